# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What scenarios in the guest do with drives and with the module.

CLASS=/sys/class/blk_spdm
PARAMETERS=/sys/module/blk_spdm/parameters

# attach [--no-wait] SPEC...: set $drives to their names and $drive to the first.
# shellcheck disable=SC2034 # for the caller
attach() {
	drives=$(bench attach "$@") || fail "cannot attach $*"
	drive=${drives%%[[:space:]]*}
}

# attr DRIVE FILE: print one of its sysfs files.
attr() {
	cat "$CLASS/$1/$2" || fail "$1 has no readable $2"
}

# attr_is DRIVE FILE VALUE: a condition, as for "eventually".
attr_is() {
	local value

	read -r value 2>/dev/null <"$CLASS/$1/$2" && [ "$value" = "$3" ]
}

# assert_attr DRIVE FILE VALUE
assert_attr() {
	asserted
	attr_is "$@" || assert_eq "$(attr "$1" "$2")" "$3" "$1/$2"
}

# assert_state DRIVE STATE [REASON]: the reason is "none" unless given.
assert_state() {
	local state reason

	read -r state <"$CLASS/$1/state" || fail "there is no drive '$1'"
	read -r reason <"$CLASS/$1/reason"
	assert_eq "$state $reason" "$2 ${3:-none}" "$1"
}

# stat_is NAME VALUE: a condition on one of $drive's counters.
stat_is() {
	[ "$(bench stats "$drive" "$1")" = "$2" ]
}

# assert_stat NAME VALUE
assert_stat() {
	assert_eq "$(bench stats "$drive" "$1")" "$2" "$1"
}

# stat_of DRIVE NAME: print one of its counters. DRIVE may end in /genuine or /impostor.
stat_of() {
	bench stats "$1" "$2" || fail "$1 has no counter $2"
}

# assert_untouched DRIVE: no READ or WRITE has arrived, nor any other command for user data.
assert_untouched() {
	[ "$(stat_of "$1" data-commands)" = 0 ] ||
		fail "$1 received:" "$(bench stats "$1" | sed -n '/^reads/,/^verifies/p' | xargs)"
	asserted
}

# has_disk DRIVE: a condition. It does not wait, and opens nothing.
has_disk() {
	local disk

	for disk in "/sys/class/nvme/$1"/nvme*n* /sys/bus/scsi/devices/"$1"/block/* \
		/sys/bus/mmc/devices/"$1"/block/*; do
		[ ! -e "$disk" ] || return 0
	done
	return 1
}

assert_no_disk() {
	refute has_disk "$1"
}

# attest DRIVE [new-identity]: attest it again, and return when that is done.
attest() {
	echo "${2:-1}" >"$CLASS/$1/attest" || fail "cannot attest $1"
}

# set_param NAME VALUE
set_param() {
	echo "$2" >"$PARAMETERS/$1" || fail "blk_spdm refuses $1=$2"
}

# trust MAKER: add its root, and print the key's number.
trust() {
	bench root "$1" | openssl x509 -outform DER | keyctl padd asymmetric '' %:.spdm_roots ||
		fail "cannot trust the maker $1"
}

# assert_disk_works DRIVE: random data that bypasses the page cache comes back unchanged.
assert_disk_works() {
	local disk data="$VERDICT/disk"

	disk=$(bench disk "$1") || fail "$1 has no disk"
	assert test -b "$disk"
	head -c 65536 /dev/urandom >"$data"
	assert dd if="$data" of="$disk" bs=64k seek=1 oflag=direct status=none
	assert dd if="$disk" of="$data.read" bs=64k skip=1 count=1 iflag=direct status=none
	assert cmp "$data" "$data.read"
}

# unload_modules: all but the network's, each after its users. False if one stays.
unload_modules() {
	local name users rest idle busy

	while :; do
		idle='' busy=''
		while read -r name _ users rest; do
			case $name:$users in
			virtio*:* | *failover:* | dimlib:*) ;;
			*:0) idle="$idle $name" ;;
			*) busy="$busy $name" ;;
			esac
		done </proc/modules
		[ -n "$idle" ] || break
		# shellcheck disable=SC2086 # a list
		rmmod $idle || return
	done
	for name in $busy; do
		# A cipher stays in use by the kernel's own random generator, for example.
		case $name in
		*spdm* | secproto | nvme* | sd_mod | libata | mmc_block)
			echo "still in use:$busy" >&2
			return 1
			;;
		esac
	done
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $members and the like
#
# Requests that have to wait in a SCSI disk's queue, which the attestation needs too: those of
# dm-multipath, and writes to zones.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/stacks.sh
. "$TESTS/scenarios/lib/stacks.sh"

kernels stock
vm_options --tools=storage

# begin STACK
begin() {
	describe "$1"
	set_param policy enforce
	defer "echo report >$PARAMETERS/policy"
}

# make_map TABLE: of all of the first disk's blocks. Sets $volume.
make_map() {
	local first="${disks%% *}"

	assert modprobe -a dm-multipath dm-round-robin
	defer 'dmsetup remove_all'
	assert dmsetup create paths --table "0 $(blockdev --getsz "$first") multipath $1"
	assert dmsetup mknodes
	volume=/dev/mapper/paths
}

# flood if|of DISK: keep more requests outstanding than any queue here has tags.
flood() {
	local number

	number=$(stat -Lc '0x%t 0x%T' "$2")
	echo 4 >"/sys/dev/block/$((${number% *})):$((${number#* }))/queue/max_sectors_kb"
	case $1 in
	if) set -- "if=$2" of=/dev/null iflag=direct ;;
	of) set -- if=/dev/zero "of=$2" oflag=direct ;;
	esac
	job flood sh -c "until [ -e stop ]; do dd $* bs=4M count=1 status=none || exit; done"
}

# assert_flood_survives KIND COUNTER: a reset of all members, whose first attestations fail.
assert_flood_survives() {
	for drive in $members; do
		eventually 30 has_counted "$drive" "$2" 100
		assert bench clear "$drive"
		assert bench set "$drive" fault=command-error at=6 times=1
	done
	for drive in $members; do
		reset_drive "$1"
	done
	for drive in $members; do
		eventually 60 has_counted "$drive" signatures
	done
	: >stop
	assert_succeeds flood
}

variants test_dm_multipath_under_a_flood 'iscsi-multipath itself' 'dm-multipath host'
test_dm_multipath_under_a_flood() {
	begin "$1"
	options=$options,io-delay-ms=1
	attach_members
	make_map "0 0 1 1 round-robin 0 2 1 ${disks% *} 1 ${disks#* } 1"
	flood of "$volume"
	assert_flood_survives "$2" writes
}

# While a session is down its queue is stopped, and dm-multipath would go on filling that. One
# path has fewer tags than the map has requests, and two may have more.
test_a_flood_that_begins_while_the_session_is_down() {
	local iscsid

	begin iscsi
	attach_members
	make_map "0 0 1 1 round-robin 0 1 1 $disks 1"
	read -r iscsid </run/iscsid.process
	defer "kill -CONT $iscsid"
	assert kill -STOP "$iscsid"
	assert bench clear "$drive"
	reset_drive itself
	eventually 30 grep -qx blocked "/sys/bus/scsi/devices/$drive/state"
	flood of "$volume"
	eventually 30 pidof dd
	sleep 1
	assert_waits flood

	assert kill -CONT "$iscsid"
	: >stop
	assert_succeeds flood
	assert has_counted "$drive" writes
	assert_counted "$drive" early-commands=0
	refute_match "$(dmsetup status)" ' F '
}

test_reads_do_not_pile_up_behind_a_zone_write() {
	begin zoned
	attach_members
	job writer sh -c "until [ -e stop ]; do blkzone reset -o 131072 -c 1 $disks &&
		dd if=/dev/zero of=$disks bs=4k seek=16384 count=4096 oflag=direct status=none ||
		exit; done"
	eventually 30 has_counted "$drive" writes
	flood if "$disks"
	assert_flood_survives device reads
	eventually 100 test -s writer
	assert_succeeds writer
}

# The second path has been on standby for longer than hold_ms, and the next retry is far off.
test_a_failover_to_a_standby_path_loses_nothing() {
	begin dm-multipath
	assert modprobe scsi_dh_alua
	options=$options,alua=active
	attach_members
	make_map "0 1 alua 2 1 round-robin 0 1 1 ${disks% *} 1 round-robin 0 1 1 ${disks#* } 1"
	start_load "$volume" reading
	assert_load_reaches "${members% *}"

	set_param hold_ms 1000
	assert bench set "$drive" alua=standby
	reset_by_host "$drive"
	eventually 30 has_counted "$drive" not-ready 12
	assert_verdict failed/standby/held
	set_param retry_ms 3600000
	set_param hold_ms 60000
	attest "$drive"

	assert dmsetup message paths 0 switch_group 2
	assert_load_reaches "$drive"
	assert_counted "$drive" early-commands=0
	refute_match "$(dmsetup status)" ' F '
}

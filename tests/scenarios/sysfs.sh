# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# /sys/class/blk_spdm and the parameters: what exists when, what it says, and who may use it.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

ALWAYS='access authority detail generation model reason serial state transport trigger'
EVIDENCE='attest protocols certificate_chain hash_algorithm identity device_identity signature_algorithm'
EVIDENCE="$EVIDENCE slot version"
MEASURED='measurement_hash_algorithm measurements'

# assert_files FILE...: $drive has these, and beyond them only what every drive has.
assert_files() {
	local file found='' expected=" $ALWAYS $* "

	for file in $expected; do
		assert test -e "$CLASS/$drive/$file"
	done
	for file in "$CLASS/$drive"/*; do
		case "$expected device power subsystem uevent session " in
		*" ${file##*/} "*) ;;
		*) found="$found ${file##*/}" ;;
		esac
	done
	assert_eq "$found" '' "files that should not exist"
}

row_of_files() {
	row "$1" "$2"
	shift 2
	assert_files "$@"
}

test_files_come_and_go_with_the_verdict() {
	table nvme row_of_files <<-EOF
	maker=bench		authenticated		$EVIDENCE $MEASURED root
	fault=forged		failed/bad-signature	attest protocols
	maker=other		unanchored/*		$EVIDENCE $MEASURED
	measurements=none	authenticated		$EVIDENCE root
	measurements=unsigned	authenticated		$EVIDENCE $MEASURED root
	fault=no-spdm		unsupported/no-spdm	attest protocols
	EOF
}

test_a_drive_without_a_verdict_or_security_has_no_evidence() {
	attach scsi,fault=no-security
	assert_files

	attach --no-wait nvme,fault=stall,at=4
	eventually 20 test -e "$CLASS/$drive/protocols"
	assert_state "$drive" pending
	assert_attr "$drive" access allowed
	assert_files attest protocols
}

variants test_a_drive_is_named_after_its_device <<EOF
nvme	/sys/class/nvme
scsi	/sys/bus/scsi/devices
ata	/sys/bus/scsi/devices
EOF
kernels stock test_a_drive_is_named_after_its_device
test_a_drive_is_named_after_its_device() {
	attach "$1,$CHEAP,serial=S 42"
	assert test "$CLASS/$drive/device" -ef "$2/$drive"
	expect authenticated "transport:$1" 'serial:S 42' 'model:?*' 'protocols:00 e8'
}

# assert_measurement INDEX TYPE FORMAT VALUE
assert_measurement() {
	assert_attr "$drive" "measurements/$1/type" "$2"
	assert_attr "$drive" "measurements/$1/format" "$3"
	assert_attr "$drive" "measurements/$1/value" "${4%% *}"
}

test_files_hold_what_the_drive_sent() {
	local generation

	# The chain and the last block are each longer than a page.
	attach "nvme,$CHEAP,firmware=7.1,chain-size=9000,raw-size=5007"
	expect authenticated access:allowed version:1.4 slot:0 'root:*bench root*' \
		authority:policy trigger:probe
	generation=$(attr "$drive" generation)
	bench chain "$drive" |
		awk '/^-----END/ { close("base64 -d") } !/^-/ { print | "base64 -d" }' >sent
	assert cmp sent "$CLASS/$drive/certificate_chain"
	assert_measurement 1 immutable-rom digest "$(printf rom | sha256sum)"
	assert_measurement 2 mutable-firmware digest "$(printf 'firmware 7.1' | sha256sum)"
	assert_measurement 16 firmware-version raw 372e31
	assert_measurement 32 firmware-configuration raw "$(printf '%5000s' '' | sed 's/ /20/g')"

	with firmware=7.2,raw-size=0 authenticated generation:$((generation + 1)) trigger:request \
		measurements/16/value:372e32
	refute test -e "$CLASS/$drive/measurements/32"
	with fault=forged failed/bad-signature generation:$((generation + 2)) access:allowed
}

# refuses FILE VALUE
refuses() {
	! echo "$2" 2>/dev/null >"$1"
}

row_of_refusal() {
	local before after file="$PARAMETERS/${1%%=*}"

	read -r before <"$file"
	assert refuses "$file" "${1#*=}"
	read -r after <"$file"
	assert_eq "$after" "$before"
}

kernels stock test_parameters_refuse_what_they_cannot_mean
test_parameters_refuse_what_they_cannot_mean() {
	printf '%s\n' policy=lenient policy= challenge=never challenge=alway timeout_ms=0 \
		timeout_ms=-1 timeout_ms=3600001 timeout_ms=5s connection=4 usb=maybe \
		hold_ms=-1 hold_ms=soon interval=-1 interval=1h |
		each_row row_of_refusal
	set_param timeout_ms 1
	set_param timeout_ms 3600000
}

as_nobody() {
	su -s /bin/sh -c "$1" nobody
}

test_anybody_reads_and_only_the_administrator_attests() {
	local attest

	attach "nvme,$CHEAP"
	attest=$CLASS/$drive/attest
	assert_status 0 as_nobody "cd $CLASS/$drive && cat state identity measurements/16/value"
	assert_eq "$out" "authenticated$NL$(attr "$drive" identity)${NL}312e30"
	refute as_nobody "echo 1 >$attest"
	refute as_nobody "echo 1000 >$PARAMETERS/timeout_ms"
	# Neither the file's mode nor uid 0 is enough.
	assert chmod 666 "$attest"
	refute as_nobody "echo 1 >$attest"
	assert unshare -r true
	refute unshare -r sh -c "echo 1 >$attest"

	assert refuses "$attest" 0
	assert refuses "$attest" 11
	expect authenticated trigger:probe get-version=1
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Drives and modules that come and go, at the worst moments.

debug_rows 0 test_stalled_drives_hold_up_none_of_many

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

has_counted() {
	[ "$(bench stats "$drive" "$1")" -gt 0 ]
}

# Sets $writer to the process, which fails if no verdict came.
attest_in_background() {
	sh -c "echo 1 >$CLASS/$drive/attest" &
	writer=$!
}

# The kernel is in a command, or asleep between two, and holds evidence from before.
variants test_a_drive_is_removed_while_somebody_waits_for_its_verdict <<EOF
nvme	fault=stall,at=12	struck
scsi	fault=stall,at=11	struck
ata	fault=stall,at=12	struck
nvme	fault=huge-rdt-exponent	error-response-not-ready
EOF
test_a_drive_is_removed_while_somebody_waits_for_its_verdict() {
	attach "$1,$CHEAP"
	set_param timeout_ms 300000
	assert bench set "$drive" "$2"
	exec 5<"$CLASS/$drive/certificate_chain"
	attest_in_background
	eventually 20 has_counted "$3"
	assert_state "$drive" pending
	assert_eq "$(keyctl rlist %:.spdm_drives)" '' "keys while it is pending"

	# Well before the deadline
	assert timeout 60 bench detach "$drive"
	wait $writer || true
	refute test -e "$CLASS/$drive"
	refute cat <&5
}

test_a_writer_can_be_killed_and_the_attestation_goes_on() {
	attach "nvme,$CHEAP"
	generation=$(attr "$drive" generation)
	assert bench set "$drive" fault=not-ready-forever
	attest_in_background
	eventually 20 has_counted respond-if-ready
	kill $writer
	wait $writer || true
	assert_state "$drive" pending
	assert bench set "$drive" fault=none
	assert bench settle
	expect authenticated generation:$((generation + 1))
}

read_files_for_ever() {
	while :; do
		cat "$CLASS/$drive"/[cirv]* "$CLASS/$drive"/measurements/*/* >/dev/null 2>&1 || true
	done
}

test_readers_and_writers_race_with_verdicts() {
	local writers=''

	attach "scsi,$CHEAP"
	read_files_for_ever &
	for _ in 1 2 3; do
		for fault in forged none; do
			assert bench set "$drive" fault=$fault
			attest_in_background
			writers="$writers $writer"
		done
	done
	for writer in $writers; do
		assert wait "$writer"
	done
	expect authenticated
	assert bench detach "$drive"
}

test_the_modules_are_unloaded_in_mid_attestation_and_come_back() {
	attach --no-wait "nvme,$CHEAP,fault=busy-forever" "scsi,$CHEAP,fault=not-ready-forever" \
		"ata,$CHEAP"
	eventually 20 has_counted error-busy
	refute rmmod blk_spdm
	# nvme-tcp stays in use for as long as it has a controller.
	assert bench detach "$drive"
	assert unload_modules
	refute test -e "$CLASS"
	refute keyctl describe %:.spdm_roots
	assert bench detach --all

	assert modprobe -a sd_mod sg
	attach "nvme,$CHEAP" "scsi,$CHEAP" "ata,$CHEAP"
	trust bench
	for drive in $drives; do
		expect unanchored/unknown-root
		again authenticated
	done
}

test_a_disk_is_attested_anew_when_its_driver_returns() {
	attach "ata,$CHEAP"
	generation=$(attr "$drive" generation)
	assert rmmod sd_mod
	refute test -e "$CLASS/$drive"
	assert_eq "$(keyctl rlist %:.spdm_drives)" '' .spdm_drives
	assert bench clear "$drive"
	assert modprobe sd_mod
	eventually 30 attr_is "$drive" state authenticated
	expect authenticated trigger:probe exchanges=6
	assert test "$(attr "$drive" generation)" -gt "$generation"
	assert_disk_works "$drive"
}

test_stalled_drives_hold_up_none_of_many() {
	local stalled kind

	set_param timeout_ms 300000
	attach --no-wait nvme,fault=stall scsi,fault=stall ata,fault=busy-forever
	stalled=$drives
	for kind in nvme scsi ata; do
		set -- "$@" "$kind,$CHEAP" "$kind,$CHEAP" "$kind,$CHEAP"
	done
	attach "$@"
	for drive in $drives; do
		assert_state "$drive" authenticated
	done
	assert_eq "$(keyctl rlist %:.spdm_drives | wc -w)" 9 keys
	for drive in $stalled; do
		assert_state "$drive" pending
	done
}

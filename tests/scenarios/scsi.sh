# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What only SCSI drives do, checked from what the drive saw.

# shellcheck source=tests/scenarios/lib/relay.sh
. "$TESTS/scenarios/lib/relay.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

# The checkers are slow, so they watch only the tests that go through error handling.
kernels stock
kernels stock,debug test_a_command_that_never_ends_is_aborted
kernels stock,debug test_a_drive_that_keeps_resetting_fails

# Byte 4 of each CDB that the drive took, without repeats.
forms() {
	field cdb | cut -c 9-10 | sort -u
}

test_a_drive_is_asked_once_whether_it_has_security_commands() {
	attach scsi
	assert_state "$drive" authenticated
	attest "$drive"
	assert_stat opcode-questions 1
}

variants test_a_drive_that_does_not_say_yes_gets_none no-security no-opcode-report
test_a_drive_that_does_not_say_yes_gets_none() {
	attach "scsi,fault=$1"
	assert_state "$drive" unsupported no-security-commands
	assert_stat security-commands 0
	assert_disk_works "$drive"
}

test_an_error_is_not_taken_for_a_no() {
	attach scsi,fault=opcode-report-error
	assert_state "$drive" unsupported io-error
	assert_stat security-commands 0
	assert bench set "$drive" fault=none
	attest "$drive"
	assert_state "$drive" authenticated
}

variants test_the_form_is_found_once_and_kept <<EOF
no-inc-512	00	0
only-inc-512	80	1
EOF
test_the_form_is_found_once_and_kept() {
	attach "scsi,fault=$1"
	assert_state "$drive" authenticated
	attest "$drive"
	assert bench reset "$drive"
	attest "$drive"
	assert_state "$drive" authenticated
	assert_eq "$(forms)" "$2" INC_512
	assert_stat refused-forms "$3"
	assert_stat overruns 0
}

test_a_drive_that_takes_neither_form_is_left_alone() {
	attach scsi,fault=no-inc-512,fault=only-inc-512
	assert_state "$drive" unsupported no-spdm
	assert_stat refused-forms 2
}

# Commands 1 and 2 are the protocol list and Discovery; then IF-SEND and IF-RECV take turns.
variants test_a_unit_attention_restarts_from_get_version <<EOF
4	'84 84 e1 e3 81 e0'
5	'84 84 e1 e3 81 e0'
8	'84 e1 e3 84 e1 e3 81 e0'
11	'84 e1 e3 81 84 e1 e3 81 e0'
12	'84 e1 e3 81 e0 84 e1 e3 81 e0'
EOF
test_a_unit_attention_restarts_from_get_version() {
	attach scsi
	assert bench clear "$drive"
	assert bench set "$drive" fault=reset "at=$1"
	attest "$drive"
	assert_state "$drive" authenticated
	assert_stat unit-attentions 1
	assert_eq "$(all_requests)" "$2"
}

test_a_drive_that_keeps_resetting_fails() {
	attach scsi,fault=reset,at=3,times=0
	assert_state "$drive" failed too-many-restarts
	assert_disk_works "$drive"
}

variants test_a_failed_command_is_not_repeated 5 6
test_a_failed_command_is_not_repeated() {
	attach "scsi,fault=command-error,at=$1"
	assert_state "$drive" failed io-error
	assert_stat security-commands "$1"
}

test_a_drive_is_attested_after_the_host_resets_it() {
	attach scsi
	assert bench clear "$drive"
	assert sg_reset --device --no-esc "$(bench disk "$drive")"
	assert_stat lun-resets 1
	attest "$drive"
	assert_state "$drive" authenticated
	assert_stat unit-attentions 1
}

test_a_command_that_never_ends_is_aborted() {
	attach scsi
	assert bench clear "$drive"
	assert_recovers_from_a_stall aborts assert_stat security-commands 1
}

test_reads_and_writes_pass_a_slow_security_command() {
	attach --no-wait scsi,fault=stall
	eventually 20 stat_is struck 1
	assert_disk_works "$drive"
	assert_attr "$drive" state pending
	assert_stat aborts 0
}

test_lun_1_is_not_asked() {
	local second

	attach scsi,luns=2
	second=${drive%:0}:1
	eventually 20 attr_is "$second" state authenticated
	assert_state "$drive" authenticated
	assert_stat other-lun-commands 0

	# The drive does count what reaches that LUN.
	refute sg_raw -r 512 "/dev/$(ls "$CLASS/$second/device/block")" \
		a2 00 00 00 00 00 00 00 02 00 00 00
	assert_stat other-lun-commands 1

	# Without LUN 0 nothing vouches for it, and still it is not asked.
	echo "$drive" >/sys/bus/scsi/drivers/sd/unbind
	eventually 20 attr_is "$second" reason not-lun-0
	assert_state "$second" unsupported not-lun-0
	assert_stat other-lun-commands 1
}

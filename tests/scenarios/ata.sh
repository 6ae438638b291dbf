# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What only ATA drives do behind libata, checked from the taskfiles that the drive saw.

# shellcheck source=tests/scenarios/lib/relay.sh
. "$TESTS/scenarios/lib/relay.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

# The checkers are slow, so they watch only the tests that go through error handling.
kernels stock
debug_rows 1
kernels stock,debug test_a_command_that_never_ends_costs_one_reset
kernels stock,debug test_a_lost_link_restarts_from_get_version

variants test_a_drive_that_libata_does_not_trust_gets_no_command no-security no-security-log
test_a_drive_that_libata_does_not_trust_gets_no_command() {
	attach "ata,fault=$1"
	assert_state "$drive" unsupported no-security-commands
	assert_stat security-commands 0
	assert_disk_works "$drive"
}

variants test_trusted_commands_follow_the_transfer_mode <<EOF
none		'5d 5f'
pio-only	'5c 5e'
EOF
test_trusted_commands_follow_the_transfer_mode() {
	attach "ata,fault=$1"
	assert_state "$drive" authenticated
	assert_eq "$(field command | sort -u | xargs)" "$2"
	assert_disk_works "$drive"
}

test_requests_fill_whole_blocks_with_zeros() {
	attach ata
	assert_state "$drive" authenticated
	assert_stat overruns 0
	assert_eq "$(bench commands "$drive" | sed -n 's/^send .* data=//p')" \
		"$(bench log "$drive" | sed -n 's/^> //p' |
			awk '{ while (length($0) % 1024) $0 = $0 "00"; print }')"

	# The drive does notice when libata rounds a length up past the buffer.
	refute sg_raw -r 32 "$(bench disk "$drive")" a2 00 00 00 00 00 00 00 00 20 00 00
	assert_stat overruns 1
}

# libata has misread INC_512. Taskfiles do not show it, so this looks at the CDBs.
test_inc_512_stays_clear() {
	[ -e $TRACING/trace ] || assert mount -t tracefs tracefs $TRACING
	defer "echo 0 >$TRACING/events/scsi/scsi_dispatch_cmd_start/enable"
	attach ata
	: >$TRACING/trace
	echo 1 >$TRACING/events/scsi/scsi_dispatch_cmd_start/enable
	attest "$drive"
	assert_match "$(cat $TRACING/trace)" 'raw=b5 e8 00 14 00 00 00 00 02 00'
	refute_match "$(cat $TRACING/trace)" 'raw=(a2|b5) .. .. .. 80'
}

variants test_a_failed_command_is_not_repeated 5 6
test_a_failed_command_is_not_repeated() {
	attach ata
	assert bench clear "$drive"
	assert bench set "$drive" fault=command-error "at=$1"
	attest "$drive"
	assert_state "$drive" failed io-error
	assert_stat security-commands "$1"
	assert_disk_works "$drive"
}

# Commands 1 and 2 are the protocol list and Discovery; then IF-SEND and IF-RECV take turns.
variants test_a_lost_link_restarts_from_get_version <<EOF
5	'84 84 e1 e3 81 e0'
8	'84 e1 e3 84 e1 e3 81 e0'
EOF
test_a_lost_link_restarts_from_get_version() {
	attach ata
	assert bench clear "$drive"
	assert bench set "$drive" fault=reset "at=$1"
	attest "$drive"
	assert_stat bus-resets 1
	assert_state "$drive" authenticated
	assert_eq "$(all_requests)" "$2"
}

test_a_command_that_never_ends_costs_one_reset() {
	attach ata
	assert bench clear "$drive"
	# A reset, unlike an abort, starts an attestation.
	assert_recovers_from_a_stall bus-resets eventually 30 attr_is "$drive" trigger link-reset
}

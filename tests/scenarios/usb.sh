# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $status and $err
#
# Drives behind USB bridges, which are asked only on request and may answer with nothing.

# shellcheck source=tests/scenarios/lib/relay.sh
. "$TESTS/scenarios/lib/relay.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock

test_a_drive_is_not_asked_until_the_operator_opts_in() {
	attach scsi,usb=1
	assert_state "$drive" unsupported usb-not-enabled
	assert_stat opcode-questions 0
	assert_stat security-commands 0
	assert_disk_works "$drive"

	set_param usb Y
	attest "$drive"
	assert_state "$drive" authenticated
}

test_opting_out_again_stops_every_command() {
	local request

	set_param usb Y
	attach scsi,usb=1,echo=yes
	assert spdmctl session open "$drive"
	set_param usb N
	assert bench clear "$drive"
	for request in "security recv $drive --protocol 0xf0 --tunnel" "session open $drive" \
		"evidence $drive --nonce $(printf %064d 0)"; do
		# shellcheck disable=SC2086 # its words
		run spdmctl $request
		assert_ne "$status" 0 "$request"
		assert_match "$err" 'only under blk_spdm.usb=Y'
	done
	assert_stat security-commands 0
}

test_lengths_are_whole_blocks_for_the_bridge() {
	set_param usb Y
	attach scsi,usb=1
	assert_state "$drive" authenticated
	assert_eq "$(field cdb | grep -Ec '[02468ace]000000$')" \
		"$(bench stats "$drive" security-commands)"
}

variants test_an_empty_reply_is_no_reply <<EOF
1	unsupported
2	failed
4	failed
EOF
test_an_empty_reply_is_no_reply() {
	set_param usb Y
	attach "scsi,usb=1,fault=empty-reply,at=$1"
	assert_state "$drive" "$2" empty-reply
	assert_disk_works "$drive"
}

test_a_bridge_that_refuses_security_commands_gets_one() {
	set_param usb Y
	attach scsi,usb=1,fault=no-security
	assert_state "$drive" unsupported no-spdm
	assert_stat security-commands 1
}

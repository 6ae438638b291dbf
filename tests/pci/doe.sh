# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $err
#
# What is special to a drive that is attested through its DOE mailbox.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

vm_options --bays=3

assert_left_alone() {
	assert bench clear "$drive"
	attest "$drive"
	assert_state "$drive" unsupported "$1"
	assert_attr "$drive" transport nvme
	assert_counted "$drive" security-commands=0
}

# assert_known_and_left_alone CAUSE: for a drive that has proved itself.
assert_known_and_left_alone() {
	assert bench clear "$drive"
	assert_status 2 spdmctl evidence "$drive" --nonce "$(printf %064d 7)"
	assert_match "$err" "$1"
	attest "$drive"
	assert_state "$drive" failed io-error
	assert_match "$(attr "$drive" detail)" "$1"
	assert_counted "$drive" security-commands=0
}

test_the_operator_can_have_mailboxes_left_alone() {
	set_param doe N
	attach_under report nvme-pci,doe=1
	assert_left_alone doe-not-enabled

	set_param doe Y
	attest "$drive"
	assert_state "$drive" authenticated
	assert_attr "$drive" transport doe

	set_param doe N
	assert_known_and_left_alone doe=N
}

kernels latest test_a_mailbox_that_a_tsm_owns_is_left_alone
test_a_mailbox_that_a_tsm_owns_is_left_alone() {
	set_param doe N
	attach_under report nvme-pci,doe=1
	assert modprobe fake_tsm "device=$(cat "/sys/class/nvme/$drive/address")"
	defer '[ ! -d /sys/module/fake_tsm ] || rmmod fake_tsm'
	set_param doe Y
	assert_left_alone doe-owned

	assert rmmod fake_tsm
	attest "$drive"
	assert_state "$drive" authenticated

	# It may also connect after the verdict.
	assert modprobe fake_tsm "device=$(cat "/sys/class/nvme/$drive/address")"
	assert_known_and_left_alone TSM
}

test_there_are_no_sessions() {
	attach_under report nvme-pci,doe=1
	assert_status 2 spdmctl session open "$drive"
	assert_match "$err" 'has only DOE'
	assert_state "$drive" authenticated
}

variants test_a_bad_mailbox_fails_the_drive <<EOF
fault=stall,times=0		io-error
fault=empty-reply		empty-reply
fault=busy-forever		timeout
EOF
test_a_bad_mailbox_fails_the_drive() {
	set_param timeout_ms 8000
	set_param hold_ms 1000
	attach_under enforce "nvme-pci,doe=1,$1"
	eventually 30 attr_is "$drive" access denied
	assert_verdict "$drive" "failed/$2/denied"
	assert_attr "$drive" transport doe
	assert_untouched "$drive"

	set_param timeout_ms 30000
	assert bench set "$drive" fault=none
	attest "$drive"
	assert_disk_works "$drive"
}

debug_rows 0 test_a_rule_for_nvme_takes_in_doe
test_a_rule_for_nvme_takes_in_doe() {
	attach_under userspace nvme-pci,doe=1 nvme-pci
	printf '%s\n' 'spdm-rules 1' 'deny every-nvme' '  transport nvme' >rules
	spdm-policyd --dry-run --rules rules >judged || true
	assert_eq "$(grep -c every-nvme judged)" 2 "drives under the rule for nvme"

	printf '%s\n' 'spdm-rules 1' 'deny only-doe' '  transport doe' >rules
	spdm-policyd --dry-run --rules rules >judged || true
	assert_match "$(grep "^$drive" judged)" only-doe
	refute_match "$(grep -v "^$drive" judged)" 'rule.*only-doe'
}

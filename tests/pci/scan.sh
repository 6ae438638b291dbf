# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $out
#
# spdmctl scan and setup, through Debian's own nvme driver.

# shellcheck source=tests/scenarios/lib/setup.sh
. "$TESTS/scenarios/lib/setup.sh"

kernels plain
vm_options --bays=2

test_a_mailbox_is_reported_and_not_used() {
	attach nvme-pci,doe=1 nvme-pci
	bench root bench >root.pem
	assert_status 0 spdmctl scan --json --root root.pem
	assert_members state unsupported authenticated
	assert_members reason doe-not-enabled none
	assert_members doe true
	assert_status 0 spdmctl scan --report "$drive"
	assert_match "$out" '^DOE mailbox +present$'
	assert_stat signatures 0
}

test_setup_leaves_a_mailbox_to_the_trial() {
	fresh_installation
	attach nvme-pci,doe=1,serial=A
	assert_status 1 spdmctl setup --yes
	assert_match "$err" "$drive: cannot tell whether it would be denied"
	assert_nothing_written
	assert_status 0 spdmctl setup --yes --root maker.pem
	assert_eq "$(grep -E '^ *(state|serial)' $RULES | xargs)" 'state authenticated serial A'
}

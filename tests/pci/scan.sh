# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $out
#
# spdmctl scan, through Debian's own nvme driver.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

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

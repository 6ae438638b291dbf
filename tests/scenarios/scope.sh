# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $out
#
# blk_spdm.scope: optical drives, and logical units that may be drives of their own.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

kernels stock test_an_optical_drive_is_gated_only_under_all test_a_genuine_optical_drive_is_let_in

test_an_optical_drive_is_gated_only_under_all() {
	attach_under enforce scsi,optical=1,fault=no-security
	disk=$(bench disk "$drive")
	assert read_block "$disk"
	refute test -e "$CLASS/$drive"

	set_param scope all
	assert bench settle
	assert_verdict unsupported/no-security-commands/denied
	assert bench clear "$drive"
	refute read_block "$disk"
	assert_untouched "$drive"
	assert_status 0 spdmctl list --all
	refute_match "$out" 'optical'
	decide allow "$drive"
	assert read_block "$disk"

	decide deny "$drive"
	set_param scope disks
	refute test -e "$CLASS/$drive"
	assert read_block "$disk"
}

test_a_genuine_optical_drive_is_let_in() {
	set_param scope all
	attach_under enforce scsi,optical=1
	assert_verdict authenticated/none/allowed
	disk=$(bench disk "$drive")
	assert read_block "$disk"

	assert bench swap --at reset "$drive"
	reset_by_host "$drive"
	refute read_block "$disk"
	assert_verdict failed/identity-changed/denied
	assert_untouched "$drive/impostor"
}

test_under_all_no_lun_borrows_a_verdict() {
	local unit

	set_param scope all
	attach_under enforce scsi,luns=2
	unit=${drive%:0}:1
	assert_verdict authenticated/none/allowed
	assert_verdict "$unit" unsupported/not-lun-0/denied
	assert_no_disk "$unit"

	set_param scope disks
	eventually 20 has_disk "$unit"
	assert bench settle
	assert_disk_works "$unit"
	assert_verdict "$unit" authenticated/none/allowed

	set_param scope all
	assert bench settle
	assert_verdict "$unit" unsupported/not-lun-0/denied
	assert_io_fails "$(bench disk "$unit")"
	assert_disk_works "$drive"
	assert_status 0 spdmctl list --all
	refute_match "$out" 'borrowed'

	decide allow "$unit"
	decide deny "$drive"
	assert_disk_works "$unit"
	assert_counted "$drive" other-lun-commands=0
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Several paths to one drive, each judged alone (DSP0286 6.5), and several logical units behind
# one target, judged together (7.2.2.3). An ATA drive has one of each.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 0
debug_rows 1 test_nvme_io_goes_round_a_path_that_is_held test_lun_1_gets_no_io_after_a_swap \
	test_lun_1_shares_the_verdict_and_the_decisions_of_its_target \
	test_lun_1_has_io_only_while_lun_0_is_there

# attach_paths TRANSPORT FIRST SECOND: with these options. Set $first and $second. They come in turn,
# since nvme_mpath_revalidate_paths() can disable a path that is being scanned at the same moment.
attach_paths() {
	attach_under enforce "$1,multipath=shared,$2"
	first=$drive
	attach_under enforce "$1,multipath=shared,$3"
	second=$drive
}

# use IOPOLICY: how the kernel chooses among the paths of $disk.
use() {
	echo "$1" >"/sys/block/${disk##*/}/device/iopolicy"
}

# Longer than any test waits, so that I/O which is stuck on the held path stays stuck.
hold_for_long() {
	set_param timeout_ms 300000
	set_param hold_ms 300000
}

variants test_a_forged_path_gets_no_disk nvme scsi
test_a_forged_path_gets_no_disk() {
	attach_paths "$1" fault=forged fault=none
	assert_verdict "$first" failed/bad-signature/denied
	assert_verdict "$second" authenticated/none/allowed
	assert_disk_works "$second"
	assert_no_disk "$first"
	assert_untouched "$first"

	assert bench set "$first" fault=none
	attest "$first"
	assert_attr "$first" identity "$(attr "$second" identity)"
	assert_disk_works "$first"
}

test_each_path_has_a_session_of_its_own() {
	attach_paths nvme fault=none fault=none
	assert spdmctl session open "$first"
	assert spdmctl session open "$second"
	assert spdmctl session close "$first"
	assert_counted "$first" sessions-opened=1 sessions-active=0
	assert_counted "$second" sessions-opened=1 sessions-active=1
}

variants test_nvme_io_goes_round_a_path_that_is_denied numa round-robin queue-depth
test_nvme_io_goes_round_a_path_that_is_denied() {
	attach_paths nvme io-delay-ms=10 io-delay-ms=10
	disk=$(bench disk "$first")
	assert_eq "$(bench disk "$second")" "$disk"
	use "$1"
	start_load "$disk" reading

	decide deny "$first"
	assert_load_reaches "$second"
	assert bench clear "$first"
	assert_load_reaches "$second"
	assert_untouched "$first"

	decide allow "$first"
	decide deny "$second"
	assert_load_reaches "$first"
	assert bench clear "$second"
	assert_load_reaches "$first"
	assert_untouched "$second"

	decide deny "$first"
	assert_fails writer
	assert_fails reader
}

# Linux 6.12 does not wait for a path to come back.
kernels latest test_nvme_io_does_not_wait_for_a_denied_path_to_return
test_nvme_io_does_not_wait_for_a_denied_path_to_return() {
	attach_under enforce nvme,multipath=shared
	disk=$(bench disk "$drive")
	echo 1 >"/sys/block/${disk##*/}/delayed_removal_secs"
	decide deny "$drive"
	assert_io_fails "$disk"
	echo 0 >"/sys/block/${disk##*/}/delayed_removal_secs"
}

test_nvme_io_goes_round_a_path_that_is_held() {
	local generation

	attach_paths nvme io-delay-ms=10 io-delay-ms=10
	disk=$(bench disk "$first")
	use round-robin
	start_load "$disk" reading
	assert_load_reaches "$first"
	generation=$(attr "$second" generation)

	hold_for_long
	assert bench swap "$first" fault=not-ready-forever
	eventually 20 has_counted "$first" respond-if-ready
	assert_load_reaches "$second"
	assert_load_reaches "$second"
	assert_verdict "$first" pending/none/held

	assert bench set "$first" fault=none
	eventually 30 attr_is "$first" access denied
	assert_verdict "$first" failed/identity-changed/denied
	assert_load_reaches "$second"
	assert_untouched "$first/impostor"
	assert_attr "$second" generation "$generation"

	await_live "$first"
	assert bench restore "$first"
	eventually 30 attr_is "$first" access allowed
	assert_load_reaches "$first"
	assert_counted "$first" early-commands=0
}

# Each SCSI path is a disk, and it is for a layer above to fail over when one returns errors.
test_a_swap_on_one_scsi_path_leaves_the_other_alone() {
	local generation

	attach_paths scsi io-delay-ms=10 io-delay-ms=10
	disk=$(bench disk "$first")
	start_load "$(bench disk "$second")"
	generation=$(attr "$second" generation)

	hold_for_long
	assert bench swap --at reset "$first" fault=not-ready-forever
	reset_by_host "$first"
	job held read_block "$disk"
	eventually 20 has_counted "$first" respond-if-ready
	assert_load_reaches "$second"
	assert_verdict "$first" pending/none/held
	assert_waits held

	assert bench set "$first" fault=none
	assert_fails held
	assert_verdict "$first" failed/identity-changed/denied
	assert_load_reaches "$second"
	assert_untouched "$first/impostor"
	assert_attr "$second" generation "$generation"
}

# attach_units POLICY OPTIONS: set $unit to LUN 1 of $drive.
attach_units() {
	attach_under "$1" "scsi,luns=2,$2"
	unit=${drive%:0}:1
}

test_lun_1_shares_the_verdict_and_the_decisions_of_its_target() {
	attach_units enforce fault=forged
	assert_verdict "$unit" failed/bad-signature/denied
	assert_no_disk "$unit"
	assert_untouched "$drive"

	assert bench set "$drive" fault=none
	attest "$unit"
	# Its probe meets the UNIT ATTENTION from the power-on, which has the target attested again.
	eventually 20 has_disk "$unit"
	eventually 20 has_disk "$drive"
	assert bench settle
	assert_verdict "$drive" authenticated/none/allowed
	assert_verdict "$unit" authenticated/none/allowed
	assert_attr "$unit" generation "$(attr "$drive" generation)"
	assert_attr "$unit" identity "$(attr "$drive" identity)"
	assert_disk_works "$unit"
	assert_counted "$drive" lun1-writes=1 lun0-writes=0 other-lun-commands=0

	decide deny "$unit"
	assert_verdict "$drive" authenticated/none/denied
	assert bench clear "$drive"
	assert_io_fails "$(bench disk "$drive")"
	assert_io_fails "$(bench disk "$unit")"
	assert_untouched "$drive"
}

test_lun_1_has_io_only_while_lun_0_is_there() {
	local sd=/sys/bus/scsi/drivers/sd generation

	attach_units enforce fault=none
	eventually 20 has_disk "$unit"
	eventually 20 has_disk "$drive"
	assert bench settle
	generation=$(attr "$unit" generation)

	echo "$drive" >$sd/unbind
	await_verdict "$unit" "$generation" unsupported/not-lun-0/denied
	assert bench clear "$drive"
	assert_io_fails "$(bench disk "$unit")"
	assert_untouched "$drive"

	# A decision on the verdict that it has now must fit none that it shares later.
	generation=$(attr "$unit" generation)
	echo "$drive" >/sys/bus/scsi/drivers_probe
	await_verdict "$unit" "$generation" authenticated/none/allowed
	assert_disk_works "$unit"

	echo "$unit" >$sd/unbind
	assert_disk_works "$drive"
	echo "$unit" >/sys/bus/scsi/drivers_probe
	assert_disk_works "$unit"
	assert_attr "$unit" identity "$(attr "$drive" identity)"
}

# Only LUN 1 has I/O, so only it can meet the UNIT ATTENTION, with one command.
variants test_lun_1_gets_no_io_after_a_swap <<EOF
lun-0		0
lun-1		0
attention	1
EOF
test_lun_1_gets_no_io_after_a_swap() {
	local generation

	attach_units enforce io-delay-ms=50,sign-delay-ms=400
	# Its own UNIT ATTENTION from the power-on has the target attested once more.
	eventually 20 has_disk "$unit"
	assert bench settle
	start_load "$(bench disk "$unit")"
	assert_load_reaches "$drive"
	generation=$(attr "$unit" generation)
	assert bench swap --at reset "$drive"
	case $1 in
	lun-0) reset_by_host "$drive" ;;
	lun-1) reset_by_host "$unit" ;;
	attention) assert bench reset "$drive" ;;
	esac
	await_verdict "$unit" "$generation" failed/identity-changed/denied
	assert_verdict "$drive" failed/identity-changed/denied
	assert_fails writer
	assert test "$(stat_of "$drive/impostor" data-commands)" -le "$2"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# SCSI and ATA drives coming and going on the test host adapters.

# shellcheck source=tests/scenarios/lib/relay.sh
. "$TESTS/scenarios/lib/relay.sh"

kernels stock,debug
debug_rows 1

assert_all_gone() {
	assert_eq "$(ls "$CLASS")" '' drives
	refute_match "$(ls /sys/devices)" '^relay'
}

variants test_a_drive_is_removed_in_mid_command scsi ata
test_a_drive_is_removed_in_mid_command() {
	attach --no-wait "$1,fault=stall,at=3"
	eventually 20 stat_is struck 1
	assert timeout 10 bench detach "$drive"
	assert_all_gone
}

variants test_a_drive_is_removed_under_reads scsi ata
test_a_drive_is_removed_under_reads() {
	local reader

	attach "$1"
	assert bench clear "$drive"
	dd if="$(bench disk "$drive")" of=/dev/null bs=4k iflag=direct &
	reader=$!
	eventually 20 eval '! stat_is reads 0'
	assert timeout 10 bench detach "$drive"
	refute wait $reader
	assert_all_gone
}

test_unloading_the_adapters_removes_their_drives() {
	attach scsi ata scsi,usb=1
	assert rmmod drive_relay
	assert_all_gone
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# A flush is a promise about data, so it waits and fails as a write does.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 0
debug_rows 2 test_a_flush_waits_for_the_proof

SYNCERS='1 2 3 4'

# An ATA disk here has two requests, so the flushes that wait must not keep theirs.
start_syncers() {
	local each

	for each in $SYNCERS; do
		job "syncer$each" dd if=/dev/null of="$disk" conv=fsync,notrunc status=none
	done
}

# DRIVE, and its I/O scheduler
variants test_a_flush_waits_for_the_proof <<EOF
ata			mq-deadline
nvme,multipath=one	none
nvme			none
scsi			mq-deadline
scsi			none
EOF
test_a_flush_waits_for_the_proof() {
	local each

	set_param hold_ms 300000
	attach_under enforce "$1,write-cache=1"
	disk=$(bench disk "$drive")
	[ "${1%%,*}" = nvme ] || echo "$2" >"/sys/block/${disk##*/}/queue/scheduler"
	assert bench clear "$drive"
	assert bench set "$drive" fault=command-error at=4 times=0
	reset_by_host "$drive"
	eventually 20 has_counted "$drive" struck
	start_syncers
	eventually 20 has_counted "$drive" struck $(($(stat_of "$drive" struck) + 2))
	for each in $SYNCERS; do
		assert_waits "syncer$each"
	done
	assert_counted "$drive" flushes=0

	assert bench set "$drive" fault=none
	for each in $SYNCERS; do
		assert_succeeds "syncer$each"
	done
	assert has_counted "$drive" flushes

	assert bench swap --at reset "$drive" sign-delay-ms=500
	job reset reset_by_host "$drive"
	eventually 20 has_counted "$drive/impostor" security-commands
	start_syncers
	for each in $SYNCERS; do
		assert_fails "syncer$each"
	done
	assert_untouched "$drive/impostor"
}

test_a_flush_goes_round_an_nvme_path_that_is_denied() {
	local first

	attach_under enforce nvme,multipath=two,write-cache=1
	first=$drive
	attach_under enforce nvme,multipath=two,write-cache=1
	disk=$(bench disk "$first")
	decide deny "$first"
	assert bench clear "$first"
	assert dd if=/dev/null of="$disk" conv=fsync,notrunc status=none
	assert has_counted "$drive" flushes
	assert_untouched "$first"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $drives
#
# Healthy SCSI and ATA drives that cannot be asked just now, or that must not be.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 0
debug_rows 1 test_io_wakes_a_standby_path

await_proof() {
	eventually 40 attr_is "$drive" state authenticated
	assert_verdict authenticated/none/allowed
}

test_a_standby_path_is_attested_when_it_becomes_active() {
	local attempts

	set_param hold_ms 1000
	attach_under enforce scsi,alua=standby
	eventually 30 has_counted "$drive" not-ready 10
	assert_verdict failed/standby/held
	# Each attempt costs it one command, and they come ever more seldom.
	attempts=$(stat_of "$drive" not-ready)
	sleep 3
	assert test $(($(stat_of "$drive" not-ready) - attempts)) -le 6
	assert_untouched "$drive"

	assert bench set "$drive" alua=active
	await_proof
	assert_disk_works "$drive"
}

# As at a failover: the path has been on standby for longer than hold_ms, and gets I/O at once.
test_io_wakes_a_standby_path() {
	attach_under enforce scsi,alua=active
	disk=$(bench disk "$drive")
	set_param hold_ms 1000
	assert bench set "$drive" alua=standby
	reset_by_host "$drive"
	eventually 30 has_counted "$drive" not-ready 12
	assert_verdict failed/standby/held

	set_param hold_ms 60000
	assert bench set "$drive" alua=active
	assert write_block "$disk"
	assert_counted "$drive" early-commands=0
}

test_a_drive_that_only_claims_standby_fails_its_io_in_time() {
	attach_under enforce scsi,alua=active
	disk=$(bench disk "$drive")
	set_param hold_ms 2000
	assert bench set "$drive" alua=standby
	attest "$drive"
	assert bench clear "$drive"
	job writer write_block "$disk"
	assert_fails writer
	assert_untouched "$drive"
}

test_a_disk_that_is_slow_to_spin_up_is_attested_when_it_is_ready() {
	set_param timeout_ms 2000
	attach_under enforce scsi,spin-up-ms=3600000
	assert_attr "$drive" access held
	assert bench set "$drive" spin-up-ms=1000
	await_proof
	assert_disk_works "$drive"

	assert bench clear "$drive"
	assert bench set "$drive" spin-up-ms=5000
	assert bench power-cycle "$drive"
	assert write_block "$(bench disk "$drive")"
	assert_counted "$drive" writes=2 early-commands=1
	assert test "$(stat_of "$drive" not-ready)" -lt 40
}

test_only_the_volumes_of_a_raid_adapter_are_not_asked() {
	attach_under report scsi,raid=volume
	assert_verdict unsupported/no-security-commands/allowed
	assert_counted "$drive" opcode-questions=0 security-commands=0

	attach_under enforce scsi,raid=member
	assert_verdict authenticated/none/allowed
}

test_a_link_drop_while_libata_reads_its_logs_costs_no_io() {
	local generation

	attach_under enforce ata,io-delay-ms=20
	start_load "$(bench disk "$drive")" reading
	generation=$(attr "$drive" generation)
	assert bench set "$drive" fault=drop-on-log
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_match "$(dmesg)" 'Read log 0x00 page 0x00 failed'
	assert_load_reaches "$drive"
}

test_a_link_drop_at_the_first_reading_of_the_logs_is_survived() {
	attach_under enforce ata,fault=drop-on-log
	assert_match "$(dmesg)" 'Read log 0x00 page 0x00 failed'
	assert_verdict authenticated/none/allowed
}

# A command that waits in the queue during a reset must not go out after it.
variants test_a_burst_of_resets_keeps_the_order_of_commands report enforce
time_limit 300 test_a_burst_of_resets_keeps_the_order_of_commands
test_a_burst_of_resets_keeps_the_order_of_commands() {
	# No attestation need get through during the burst, which can outlast the usual hold.
	set_param hold_ms 300000
	attach_under "$1" ata
	start_load "$(bench disk "$drive")"
	job scanner sh -c "while [ ! -e stop ]; do
		echo '0 0 0' >/sys/class/scsi_host/host${drive%%:*}/scan; usleep 20000; done"
	for _ in $(seq 20); do
		eventually 20 has_counted "$drive" bus-resets $(($(stat_of "$drive" bus-resets) + 2))
		assert bench reset "$drive"
	done
	: >stop
	assert_succeeds scanner
	assert_load_reaches "$drive"
	await_proof
	assert_counted "$drive" bad-sequence=0
}

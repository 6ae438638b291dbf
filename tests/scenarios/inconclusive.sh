# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $now and $out
#
# Attempts that say nothing of who is there. A genuine drive loses nothing by them, and an
# impostor gains hold_ms at most.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"

debug_rows 0
debug_rows 1 test_an_impostor_with_only_errors_is_denied_in_time

await_proof() {
	eventually 30 attr_is "$drive" state authenticated
	assert_verdict authenticated/none/allowed
}

# NUMBER: that command of a requested attestation fails.
row_of_failed_commands() {
	assert bench clear "$drive"
	assert bench set "$drive" fault=command-error "at=$1" times=1
	run spdmctl attest "$drive"
	assert_attr "$drive" access allowed
	await_proof
	assert_counted "$drive" struck=1
	assert_load_reaches "$drive"
}

# Without the chain that the host remembers, an attestation has more commands than these.
variants test_one_failed_command_costs_no_io nvme scsi ata
test_one_failed_command_costs_no_io() {
	attach_under enforce "$1,io-delay-ms=20"
	start_load "$(bench disk "$drive")" reading
	seq 12 >rows
	each_row row_of_failed_commands <rows
}

test_a_request_shows_the_attempt_that_failed() {
	attach_under enforce nvme
	assert bench set "$drive" fault=command-error at=4 times=0
	assert_status 1 spdmctl attest "$drive"
	assert_match "$out" 'failed.*io-error'
	assert_verdict failed/io-error/allowed
	assert_disk_works "$drive"
	assert_status 1 spdmctl session open "$drive"

	assert bench set "$drive" fault=none
	await_proof
	assert_status 0 spdmctl session open "$drive"
}

test_the_timer_denies_no_drive_for_one_command() {
	attach_under enforce scsi,io-delay-ms=20
	start_load "$(bench disk "$drive")" reading
	assert bench set "$drive" fault=command-error at=6 times=1
	set_param interval 1
	eventually 20 has_counted "$drive" struck
	set_param interval 0
	await_proof
	assert_load_reaches "$drive"
}

variants test_one_failed_command_after_a_reset_costs_no_io nvme scsi ata
test_one_failed_command_after_a_reset_costs_no_io() {
	local at

	attach_under enforce "$1,io-delay-ms=20"
	start_load "$(bench disk "$drive")" reading
	for at in 1 2 5; do
		assert bench clear "$drive"
		assert bench set "$drive" fault=command-error "at=$at" times=1
		reset_by_host "$drive"
		eventually 20 has_counted "$drive" struck
		await_proof
		assert_load_reaches "$drive"
		assert_counted "$drive" early-commands=0
	done
}

variants test_one_failed_command_at_probe_only_delays_the_disk nvme scsi ata
test_one_failed_command_at_probe_only_delays_the_disk() {
	attach_under enforce "$1,fault=command-error,at=1" "$1,fault=command-error,at=7"
	for drive in $drives; do
		await_proof
		assert_disk_works "$drive"
		assert_counted "$drive" struck=1 early-commands=0
	done
}

variants test_a_known_drive_that_seems_to_have_no_spdm_is_asked_again \
	fault=no-spdm fault=no-common-version fault=empty-reply,at=1
test_a_known_drive_that_seems_to_have_no_spdm_is_asked_again() {
	attach_under enforce nvme
	assert bench set "$drive" "$1"
	assert_status 1 spdmctl attest "$drive"
	assert_attr "$drive" state failed
	assert_disk_works "$drive"
	assert bench set "$drive" fault=none
	await_proof
}

# Neither requests nor resets give it more time.
variants test_an_impostor_with_only_errors_is_denied_in_time scsi nvme ata
test_an_impostor_with_only_errors_is_denied_in_time() {
	local start commands

	set_param hold_ms 4000
	attach_under enforce "$1"
	disk=$(bench disk "$drive")
	assert bench set "$drive" fault=command-error at=4 times=0
	clock
	start=$now
	attest "$drive"
	until attr_is "$drive" access denied; do
		clock
		assert test $((now - start)) -lt 4000
		attest "$drive"
	done
	clock
	assert test $((now - start)) -ge 400
	assert bench clear "$drive"
	reset_by_host "$drive"
	assert_io_fails "$disk"
	assert_attr "$drive" access denied
	assert_untouched "$drive"

	# It is still asked, so a drive that recovers needs nobody.
	commands=$(stat_of "$drive" security-commands)
	eventually 20 has_counted "$drive" security-commands "$commands"
	assert bench set "$drive" fault=none
	await_proof
	assert_disk_works "$drive"
}

variants test_io_after_a_reset_waits_for_hold_ms enforce userspace
test_io_after_a_reset_waits_for_hold_ms() {
	local start

	attach_under enforce scsi
	set_param policy "$1"
	set_param hold_ms 4000
	disk=$(bench disk "$drive")
	assert bench swap --at reset "$drive" fault=command-error at=3 times=0
	clock
	start=$now
	reset_by_host "$drive"
	job writer write_block "$disk"
	assert_fails writer
	clock
	assert test $((now - start)) -ge 400
	eventually 5 attr_is "$drive" access denied
	assert_verdict failed/io-error/denied
	assert_untouched "$drive/impostor"
}

variants test_the_rules_deny_no_drive_for_a_failed_command enforce userspace
test_the_rules_deny_no_drive_for_a_failed_command() {
	write_rules 'allow genuine' '  state authenticated'
	start_daemon
	attach_under "$1" nvme,io-delay-ms=20
	decided "$drive" allowed
	start_load "$(bench disk "$drive")" reading
	assert bench set "$drive" fault=command-error at=4 times=0
	attest "$drive"
	logged 'would be denied.*inconclusive'
	assert bench set "$drive" fault=none
	await_proof
	assert_load_reaches "$drive"

	set_param hold_ms 2000
	assert bench set "$drive" fault=command-error at=4 times=0
	attest "$drive"
	decided "$drive" denied
	assert_fails writer
	assert bench set "$drive" fault=none
	decided "$drive" allowed
}

test_an_operator_can_allow_a_drive_that_never_answers() {
	local generation

	set_param hold_ms 2000
	attach_under enforce scsi,fault=command-error,at=3,times=0
	decide allow "$drive"
	# Another retry fails when hold_ms has passed.
	sleep 2
	generation=$(attr "$drive" generation)
	eventually 30 has_verdict_after "$drive" "$generation"
	assert_verdict failed/io-error/allowed
	assert_disk_works "$drive"

	reset_by_host "$drive"
	eventually 20 attr_is "$drive" access denied
}

# sed-opal sends a saved PIN just once, so the drive must not stay locked for one failed command.
variants test_a_pin_waits_for_a_retry_and_no_longer nvme scsi ata
test_a_pin_waits_for_a_retry_and_no_longer() {
	attach_under enforce "$1,opal=yes,opal-pin=sesame"
	disk=$(bench disk "$drive")
	set_param retry_ms 30000
	assert bench set "$drive" fault=command-error at=4 times=0
	attest "$drive"
	refute opal "$disk" unlock sesame
	assert_counted "$drive" opal-pins=0

	assert bench set "$drive" fault=command-error at=4 times=1
	attest "$drive"
	assert_attr "$drive" state failed
	assert opal "$disk" unlock sesame
	assert_verdict authenticated/none/allowed
}

test_overlapping_requests_each_get_a_verdict() {
	attach_under enforce nvme,sign-delay-ms=1000
	assert bench clear "$drive"
	job first spdmctl attest "$drive" >verdicts
	eventually 20 has_counted "$drive" security-commands
	job second spdmctl attest "$drive" >>verdicts
	assert_succeeds first
	assert_succeeds second
	assert_counted "$drive" signatures=2
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $drives, $err and $now
#
# The policies enforce and userspace: who gets a disk, and whose I/O passes, waits or fails.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 0
debug_rows 1 test_a_denial_fails_io_in_use test_a_drive_is_pulled_while_its_io_waits

# assert_shut_out DRIVE VERDICT
assert_shut_out() {
	assert_verdict "$1" "$2"
	assert_no_disk "$1"
	assert_untouched "$1"
}

# The genuine drive comes last, so a scan of the others would have begun by the time it works.
variants test_only_an_authenticated_drive_gets_a_disk nvme scsi ata
test_only_an_authenticated_drive_gets_a_disk() {
	local kind="$1"

	attach_under enforce "$kind,fault=forged" "$kind,maker=other" "$kind,fault=no-spdm" \
		"$kind,fault=no-security"
	# shellcheck disable=SC2086 # a list
	set -- $drives
	attach_under enforce "$kind,sign-delay-ms=300"
	assert_verdict "$drive" authenticated/none/allowed
	assert_attr "$drive" authority policy
	assert_attr "$drive" trigger probe
	assert_disk_works "$drive"
	assert_counted "$drive" early-commands=0

	assert_shut_out "$1" failed/bad-signature/denied
	assert_shut_out "$2" unanchored/unknown-root/denied
	assert_shut_out "$3" unsupported/no-spdm/denied
	assert_shut_out "$4" unsupported/no-security-commands/denied
}

test_a_drive_that_never_answers_holds_up_no_other() {
	local silent

	set_param policy enforce
	set_param timeout_ms 300000
	attach --no-wait nvme,fault=stall scsi,fault=stall ata,fault=stall
	silent=$drives
	attach_under enforce nvme scsi ata
	for drive in $drives; do
		assert_disk_works "$drive"
	done
	for drive in $silent; do
		assert_shut_out "$drive" pending/none/held
	done
}

test_a_later_allowance_makes_the_disk_appear() {
	attach_under enforce nvme,fault=no-security scsi,fault=no-security ata,fault=no-security
	for drive in $drives; do
		assert_shut_out "$drive" unsupported/no-security-commands/denied
		decide allow "$drive"
		assert_attr "$drive" authority operator
		assert_disk_works "$drive"

		reset_by_host "$drive"
		assert_disk_works "$drive"
		assert_verdict "$drive" unsupported/no-security-commands/allowed
	done
}

test_a_later_root_makes_the_disk_appear() {
	attach_under enforce nvme,maker=late scsi,maker=late ata,maker=late
	trust late
	for drive in $drives; do
		assert_shut_out "$drive" unanchored/unknown-root/denied
		attest "$drive"
		assert_verdict "$drive" authenticated/none/allowed
		assert_disk_works "$drive"
	done
}

variants test_a_denial_fails_io_in_use scsi nvme ata
test_a_denial_fails_io_in_use() {
	attach_under enforce "$1,io-delay-ms=20"
	disk=$(bench disk "$drive")
	start_load "$disk" reading
	assert_load_reaches "$drive"
	decide deny "$drive"
	assert_fails writer
	assert_fails reader

	assert bench clear "$drive"
	attest "$drive"
	assert_verdict "$drive" authenticated/none/denied
	assert_attr "$drive" authority operator
	assert has_disk "$drive"
	assert_io_fails "$disk"
	assert_untouched "$drive"

	decide allow "$drive"
	assert_disk_works "$drive"
}

test_under_userspace_a_drive_waits_for_a_fresh_decision() {
	local judged

	attach_under userspace nvme scsi ata
	for drive in $drives; do
		judged=$(attr "$drive" generation)
		attest "$drive"
		assert_status 2 spdmctl allow "$drive" --generation "$judged"
		assert_match "$err" stale
		assert_shut_out "$drive" authenticated/none/held

		decide allow "$drive" --generation "$(attr "$drive" generation)"
		assert_disk_works "$drive"
		attest "$drive"
		assert_verdict "$drive" authenticated/none/allowed
	done
}

# Give $drive the disk $disk, and then firmware that nobody has judged.
change_firmware() {
	decide allow "$drive"
	disk=$(bench disk "$drive")
	assert bench set "$drive" firmware=unheard-of
	attest "$drive"
	assert_verdict "$drive" authenticated/none/held
	assert_attr "$drive" authority policy
	assert bench clear "$drive"
}

# hold TRANSPORT
hold() {
	attach_under userspace "$1"
	change_firmware
}

is_submitted() {
	local reads writes

	read -r reads writes <"/sys/block/${disk##*/}/inflight"
	[ $((reads + writes)) -gt 0 ] || grep -qs '^[0-9]* (dd) D' /proc/[0-9]*/stat
}

variants test_held_io_waits_for_the_decision nvme scsi ata
test_held_io_waits_for_the_decision() {
	hold "$1"
	job writer write_block "$disk"
	eventually 20 is_submitted
	# An attestation must get past what is held.
	attest "$drive"
	assert_verdict "$drive" authenticated/none/held
	assert_waits writer
	assert_untouched "$drive"
	decide allow "$drive"
	assert_succeeds writer
	assert_counted "$drive" writes=1

	assert bench set "$drive" firmware=worse
	attest "$drive"
	job writer write_block "$disk"
	eventually 20 is_submitted
	decide deny "$drive"
	assert_fails writer
	assert_counted "$drive" writes=1
}

variants test_with_no_daemon_held_io_fails_in_time nvme scsi ata
test_with_no_daemon_held_io_fails_in_time() {
	local start

	set_param hold_ms 5000
	attach_under userspace "$1"
	clock
	start=$now
	change_firmware
	job writer write_block "$disk"
	assert_fails writer
	clock
	assert test $((now - start)) -ge 500
	assert_verdict "$drive" authenticated/none/held
	assert_untouched "$drive"

	decide allow "$drive"
	assert_disk_works "$drive"
}

variants test_a_drive_is_pulled_while_its_io_waits nvme scsi ata
test_a_drive_is_pulled_while_its_io_waits() {
	set_param hold_ms 300000
	hold "$1"
	job writer write_block "$disk"
	eventually 20 is_submitted
	# Well before hold_ms
	assert timeout 60 bench detach "$drive"
	assert_fails writer
}

variants test_a_new_policy_applies_at_once nvme scsi ata
test_a_new_policy_applies_at_once() {
	local genuine forged late

	attach_under report "$1" "$1,fault=forged"
	genuine=$drive forged=${drives##*[[:space:]]}
	disk=$(bench disk "$forged")
	assert write_block "$disk"
	assert_status 2 spdmctl deny "$forged"

	attach_under enforce "$1,fault=forged"
	late=$drive
	assert bench clear "$forged"
	assert_verdict "$forged" failed/bad-signature/denied
	assert_io_fails "$disk"
	assert_untouched "$forged"
	assert write_block "$(bench disk "$genuine")"
	assert_shut_out "$late" failed/bad-signature/denied

	set_param policy userspace
	assert_verdict "$genuine" authenticated/none/allowed
	assert_verdict "$forged" failed/bad-signature/held

	set_param policy report
	for drive in $genuine $forged $late; do
		assert write_block "$(bench disk "$drive")"
	done
}

is_on_timer() {
	attr_is "$drive" state pending && attr_is "$drive" trigger timer
}

# An ATA drive takes one command at a time, so this one is slow between commands.
variants test_the_timer_holds_no_io_and_catches_a_silent_swap nvme scsi ata
test_the_timer_holds_no_io_and_catches_a_silent_swap() {
	local generation

	assert_eq "$(cat "$PARAMETERS/interval")" 0 "the default interval"
	attach_under enforce "$1"
	generation=$(attr "$drive" generation)
	assert bench set "$drive" fault=not-ready-forever
	set_param interval 1
	eventually 20 is_on_timer
	assert_disk_works "$drive"
	assert_verdict "$drive" pending/none/allowed
	assert_attr "$drive" generation "$generation"
	assert bench set "$drive" fault=none
	eventually 30 has_verdict_after "$drive" "$generation"
	assert_attr "$drive" access allowed

	disk=$(bench disk "$drive")
	assert bench set "$drive" identity=another
	eventually 30 attr_is "$drive" access denied
	set_param interval 0
	assert bench settle
	assert_verdict "$drive" failed/identity-changed/denied
	assert bench clear "$drive"
	assert_io_fails "$disk"
	assert_untouched "$drive"
}

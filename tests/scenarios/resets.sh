# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Every kind of reset (DSP0286 6.3), first with the genuine drive and then with an impostor
# behind it. Both sign slowly, and early-commands counts the I/O that did not wait for that.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

debug_rows 0
debug_rows 3 test_io_waits_for_the_same_drive

SLOW=io-delay-ms=50,sign-delay-ms=400

# note: save the values that a later verdict is compared with.
note() {
	generation=$(attr "$drive" generation)
	assert bench clear "$drive"
}

# SPEC, cause, trigger, the drive's counter, and how many commands may go before the host can know
variants test_io_waits_for_the_same_drive <<EOF
nvme		host-driven	controller-reset	controller-resets	0
scsi		host-driven	lun-reset		lun-resets		0
ata		host-driven	link-reset		bus-resets		0
nvme		subsystem	subsystem-reset		subsystem-resets	0
nvme		reset		reconnect		controller-resets	0
scsi		target		target-reset		target-resets		0
scsi		bus		bus-reset		bus-resets		0
scsi		host		host-reset		host-resets		0
scsi		reset		unit-attention		unit-attentions		1
scsi,attention=1 power-cycle	power-on		power-cycles		1
ata		reset		link-reset		bus-resets		0
EOF
test_io_waits_for_the_same_drive() {
	local impostor=fault=no-attention

	# The impostor keeps quiet about a reset that the host knows of anyway.
	case $1:$2 in nvme:* | *:reset | *:power-cycle) impostor=fault=none ;; esac
	attach_under enforce "$1,$SLOW"
	assert_status 0 spdmctl session open "$drive"
	assert test -e "$CLASS/$drive/session"
	disk=$(bench disk "$drive")
	if [ "$5" = 0 ]; then
		start_load "$disk" reading
	else
		start_load "$disk"
	fi
	assert_load_reaches "$drive"

	note
	cause "$2"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_load_reaches "$drive"
	assert_counted "$drive" "$4=1" first-violation=none
	assert test "$(stat_of "$drive" early-commands)" -le "$5"
	assert_attr "$drive" trigger "$3"
	refute test -e "$CLASS/$drive/session"

	note
	assert bench swap --at reset "$drive" $impostor
	cause "$2"
	await_verdict "$drive" "$generation" failed/identity-changed/denied
	assert_fails writer
	assert_io_fails "$disk"
	# The command that meets a UNIT ATTENTION is refused, but it has arrived.
	assert_counted "$drive/impostor" "unit-attentions=$5"
	assert test "$(stat_of "$drive/impostor" data-commands)" -le "$5"
}

# With no I/O in flight, nothing but the drive's answer to the next command tells of it.
test_a_reset_of_an_idle_disk_is_seen_as_a_unit_attention() {
	attach_under enforce "scsi,$SLOW"
	disk=$(bench disk "$drive")
	note
	assert bench reset "$drive"
	assert write_block "$disk"
	assert_verdict "$drive" authenticated/none/allowed
	assert_counted "$drive" unit-attentions=1 early-commands=1

	assert bench swap "$drive"
	job writer write_block "$disk"
	assert_fails writer
	assert_verdict "$drive" failed/identity-changed/denied
	assert_counted "$drive/impostor" unit-attentions=1 data-commands=1
}

test_a_disk_that_was_offline_is_attested_again() {
	attach_under enforce "scsi,$SLOW"
	disk=$(bench disk "$drive")
	note
	echo offline >"$CLASS/$drive/device/state"
	assert bench swap "$drive" fault=no-attention
	echo running >"$CLASS/$drive/device/state"
	assert_io_fails "$disk"
	await_verdict "$drive" "$generation" failed/identity-changed/denied
	assert_attr "$drive" trigger reconnect
	assert_untouched "$drive/impostor"
}

is_suspended() {
	attr_is "$drive" device/power/runtime_status suspended
}

# nvme-tcp has no runtime power management.
variants test_io_waits_after_a_runtime_suspend scsi ata
test_io_waits_after_a_runtime_suspend() {
	attach_under enforce "$1,$SLOW,fault=no-attention"
	disk=$(bench disk "$drive")
	echo 1 >"/sys/class/scsi_disk/$drive/manage_runtime_start_stop"
	echo 300 >"$CLASS/$drive/device/power/autosuspend_delay_ms"
	echo auto >"$CLASS/$drive/device/power/control"
	eventually 20 is_suspended

	note
	assert bench power-cycle "$drive"
	assert write_block "$disk"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	# libata spins a disk up with READ VERIFY, which moves no data.
	assert_counted "$drive" writes=1 "early-commands=$(stat_of "$drive" verifies)"
	assert_attr "$drive" trigger resume

	eventually 20 is_suspended
	note
	assert bench swap "$drive" fault=no-attention
	assert_io_fails "$disk"
	await_verdict "$drive" "$generation" failed/identity-changed/denied
	# sd flushes the cache of whatever it suspends.
	assert_counted "$drive/impostor" reads=0 writes=0
}

# OPTIONS VERDICT: an impostor of this sort follows a reset.
row_of_impostors() {
	note
	assert bench swap --at reset "$drive" "$1"
	reset_by_host "$drive"
	eventually 30 has_verdict_after "$drive" "$generation"
	eventually 30 attr_is "$drive" access denied
	assert_verdict "$2/denied"
	assert_io_fails "$disk"
	assert_untouched "$drive/impostor"
}

variants test_no_impostor_is_let_in_until_the_genuine_drive_is_back nvme scsi ata
test_no_impostor_is_let_in_until_the_genuine_drive_is_back() {
	attach_under enforce "$1,identity=mine"
	set_param hold_ms 2000
	disk=$(bench disk "$drive")
	echo "$1's own data" | dd of="$disk" bs=4k conv=sync oflag=direct status=none
	each_row row_of_impostors <<-EOF
	fault=no-security		failed/identity-changed
	fault=no-spdm			failed/identity-changed
	maker=other			failed/identity-changed
	identity=mine,fault=forged	failed/bad-signature
	EOF

	note
	assert bench restore --at reset "$drive"
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_eq "$(dd if="$disk" bs=4k count=1 iflag=direct status=none | head -n 1)" \
		"$1's own data"
}

variants test_a_swap_in_mid_attestation_lets_nothing_through nvme scsi ata
test_a_swap_in_mid_attestation_lets_nothing_through() {
	attach_under enforce "$1,$SLOW"
	start_load "$(bench disk "$drive")" reading
	assert_load_reaches "$drive"
	[ "$1" != nvme ] || shorten_timeouts
	note
	assert bench set "$drive" fault=not-ready-forever
	if [ "$1" = nvme ]; then
		# This fails, and a reconnect takes over.
		job reset nvme reset "/dev/$drive"
	else
		reset_by_host "$drive"
	fi
	eventually 20 has_counted "$drive" respond-if-ready
	# NVMe's shortened attempt may have ended, and its retry be under way.
	assert_verdict "$drive" pending/none/held failed/timeout/held
	assert bench swap "$drive"
	eventually 30 attr_is "$drive" reason identity-changed
	assert_fails writer
	assert_fails reader
	assert_untouched "$drive/impostor"
	assert_counted "$drive/genuine" early-commands=0
}

variants test_a_command_that_is_lost_after_a_reset_costs_no_io nvme scsi ata
test_a_command_that_is_lost_after_a_reset_costs_no_io() {
	attach_under enforce "$1,io-delay-ms=50"
	start_load "$(bench disk "$drive")"
	note
	set_param timeout_ms 4000
	assert bench set "$drive" fault=stall
	job reset reset_by_host "$drive"
	eventually 20 has_counted "$drive" struck
	set_param timeout_ms 30000
	assert bench set "$drive" fault=none
	await_verdict "$drive" $((generation + 1)) authenticated/none/allowed
	assert_load_reaches "$drive"
	assert_counted "$drive" early-commands=0
}

variants test_under_userspace_the_same_drive_needs_no_second_decision nvme scsi ata
test_under_userspace_the_same_drive_needs_no_second_decision() {
	attach_under userspace "$1,$SLOW"
	decide allow "$drive"
	start_load "$(bench disk "$drive")"
	note
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_load_reaches "$drive"
	assert_counted "$drive" early-commands=0

	note
	assert bench swap --at reset "$drive"
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" failed/identity-changed/held
	assert_waits writer
	decide deny "$drive"
	assert_fails writer
	assert_untouched "$drive/impostor"
}

# This also shows that the counters see I/O that does not wait.
variants test_under_report_a_swap_is_only_reported nvme scsi ata
test_under_report_a_swap_is_only_reported() {
	attach_under report "$1,$SLOW"
	start_load "$(bench disk "$drive")"
	note
	assert bench swap --at reset "$drive"
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" failed/identity-changed/allowed
	assert_load_reaches "$drive/impostor"
	assert has_counted "$drive/impostor" early-commands
	refute test -e "$CLASS/$drive/identity"

	echo new-identity >"$CLASS/$drive/attest"
	assert_verdict "$drive" authenticated/none/allowed
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# eMMC and SD cards under the real MMC core and mmc_block. The bytes of a command are its index
# and its argument, and the expected ones are written from TCG SIIS Tables 31, 32, 42 and 43.

# shellcheck source=tests/scenarios/lib/protocols.sh
. "$TESTS/scenarios/lib/protocols.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock
kernels stock,debug test_a_card_is_attested_and_carries_commands
kernels stock,debug test_a_card_is_removed_in_mid_command
kernels stock,debug test_recovery_is_announced_and_attests_again
debug_rows 1

# SPEC, and the commands after CMD23 of an IF-SEND and of an IF-RECV
variants test_a_card_is_attested_and_carries_commands <<EOF
emmc			36-1234f000		35-1234f000
emmc,host-cmd23=0	36-1234f000		35-1234f000
sd			37-00010000-36-f0123400	37-00010000-35-f0123400
sd,host-cmd23=0		37-00010000-36-f0123400	37-00010000-35-f0123400
EOF
test_a_card_is_attested_and_carries_commands() {
	attach_under report "$1,echo=yes,busy-polls=2"
	assert_state "$drive" authenticated
	assert_attr "$drive" transport "${1%%,*}"
	assert_attr "$drive" protocols '00 e8 f0'
	assert_round_trip 258 "17-00000102-$2" "17-00000102-$3"
	assert_disk_works "$drive"
	assert_counted "$drive" card-mistakes=0 violations=0
}

# SPEC, the reason, and how many security commands the card gets
variants test_a_card_is_asked_only_for_what_it_offers <<EOF
emmc,fault=no-security	no-security-commands	0
sd,fault=no-security	no-security-commands	0
sd,fault=no-spdm	no-spdm			1
EOF
test_a_card_is_asked_only_for_what_it_offers() {
	attach "$1"
	assert_state "$drive" unsupported "$2"
	assert_counted "$drive" "security-commands=$3"
	assert_disk_works "$drive"
}

test_no_policy_gates_a_card() {
	attach_under enforce emmc,fault=forged
	assert_verdict "$drive" failed/bad-signature/allowed
	assert_status 2 spdmctl deny "$drive"
	assert_match "$err" 'no policy gates a memory card'
	printf '%s\n' 'spdm-rules 1' 'deny all' >rules
	assert_status 0 spdm-policyd --rules rules --dry-run
	assert_match "$out" "^$drive .* allowed +no policy gates a memory card"
	assert_disk_works "$drive"
}

# A rule cannot name these transports, so one that did would spoil the file that it is added to.
variants test_a_card_is_not_enrolled emmc,fault=no-spdm sd,fault=no-spdm sd
test_a_card_is_not_enrolled() {
	attach "$1"
	assert_status 2 spdmctl enroll "$drive"
	assert_eq "$out" '' rule
	assert_match "$err" "$drive: no policy gates a memory card"
}

test_a_card_has_no_tunnel_and_no_empty_command() {
	attach_under report sd,echo=yes
	assert bench clear "$drive"
	assert_status 2 vendor recv --tunnel
	assert_match "$err" 'no tunnel for a memory card'
	assert_status 2 vendor recv --length 0
	assert_match "$err" 'zero is invalid on a memory card'
	assert_counted "$drive" security-commands=0 card-mistakes=0
}

# A refused read leaves an error in the card's status, which must not fail the next command.
variants test_a_locked_card_still_takes_security_commands emmc sd
test_a_locked_card_still_takes_security_commands() {
	attach "$1,opal=yes,fault=no-spdm"
	assert bench set "$drive" opal-pin=open-sesame
	refute write_block "$(bench disk "$drive")"
	refute read_block "$(bench disk "$drive")"
	# mmc_block has answered those errors with resets.
	assert bench settle
	run spdmctl show "$drive" --json
	assert_match "$out" '"locked": true'
}

# Tables 28 and 39. The card falls idle, so that a write fails and mmc_block resets it.
variants test_recovery_is_announced_and_attests_again <<EOF
emmc		link-reset/hardware-reset	pin-resets=1 power-cycles=0
emmc,rst-n=0	power-on/power-cycle		pin-resets=0 power-cycles=1
sd		power-on/power-cycle		pin-resets=0 power-cycles=1
EOF
test_recovery_is_announced_and_attests_again() {
	local generation

	attach_under report "$1"
	start_monitor
	generation=$(attr "$drive" generation)
	assert bench clear "$drive"
	assert bench reset "$drive"
	assert_disk_works "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_resets "$2"
	assert_counted "$drive" "$3" "$4" card-mistakes=0
}

# The impostor has the genuine card's CID, which is all that the MMC core compares.
test_a_card_that_is_swapped_in_suspend_is_exposed() {
	local generation

	attach_under report emmc
	start_monitor
	generation=$(attr "$drive" generation)
	assert bench swap --at power-off "$drive"
	defer 'echo none >/sys/power/pm_test'
	echo devices >/sys/power/pm_test || fail "cannot set pm_test"
	echo freeze >/sys/power/state || fail "cannot suspend"
	await_verdict "$drive" "$generation" failed/identity-changed/allowed
	assert_resets resume/power-cycle
}

test_a_card_that_stays_busy_times_out() {
	attach_under report sd
	set_param timeout_ms 1000
	assert bench set "$drive" busy-polls=1000000
	attest "$drive"
	assert_state "$drive" failed timeout
}

test_a_card_is_removed_in_mid_command() {
	set_param timeout_ms 300000
	attach --no-wait emmc,fault=stall,at=3
	eventually 20 stat_is struck 1
	assert timeout 60 bench detach "$drive"
	assert_eq "$(ls "$CLASS")" '' drives
}

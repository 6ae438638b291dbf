# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What goes wrong with security commands on any transport, and the kernel's answer to each.
#
# A storage fault's at= counts an attestation's commands: 1 is the protocol list, 2 Discovery,
# 3 and 4 GET_VERSION's IF-SEND and IF-RECV, 5 and 6 GET_CAPABILITIES', and so on.

# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

debug_rows 0
debug_rows 1 test_a_short_receive_shows_nothing_past_the_message \
	test_an_nvme_reset_restarts_from_get_version \
	test_a_stalling_drive_times_out_and_keeps_its_data

# This reads the text of the first violation and not their count, for a clearer failure.
assert_no_violation() {
	assert_stat first-violation none
}

# commands_after STATUS: the commands that followed the first to end that way.
commands_after() {
	bench commands "$drive" | sed "1,/ status=$1 /d"
}

variants test_a_drive_that_advertises_no_security_commands_is_sent_none nvme scsi ata
test_a_drive_that_advertises_no_security_commands_is_sent_none() {
	attach "$1,fault=no-security"
	assert_state "$drive" unsupported no-security-commands
	assert_disk_works "$drive"
	assert_stat security-commands 0
}

test_the_bench_would_see_an_unadvertised_command() {
	attach nvme,fault=no-security
	refute nvme security-recv "/dev/$drive" --secp=0 --size=512 --al=512
	assert_stat security-commands 1
	assert_stat unadvertised 1
}

variants test_an_empty_reply_is_not_a_reply nvme scsi ata
test_an_empty_reply_is_not_a_reply() {
	local at

	attach "$1,fault=empty-reply"
	assert_state "$drive" unsupported empty-reply

	# From here on the drive has listed SPDM.
	for at in 2 4 10; do
		assert bench set "$drive" at=$at
		attest "$drive"
		assert_state "$drive" failed empty-reply
	done
	assert_disk_works "$drive"
}

# The buffer past the message differs between the two drives, and must not show in sysfs.
variants test_a_short_receive_shows_nothing_past_the_message nvme scsi ata
test_a_short_receive_shows_nothing_past_the_message() {
	local chain

	attach "$1,identity=twin,fault=dirty-padding" "$1,identity=twin,fault=short-recv"
	chain=$CLASS/$drive/certificate_chain
	drive=${drives##*[[:space:]]}
	assert_state "$drive" authenticated
	assert_attr "$drive" protocols '00 e8'
	assert cmp "$chain" "$CLASS/$drive/certificate_chain"
}

variants test_sp_specific_holds_the_operation_and_the_connection <<EOF
nvme	0	0014
nvme	3	0017
scsi	2	0016
ata	1	0015
EOF
test_sp_specific_holds_the_operation_and_the_connection() {
	set_param connection "$2"
	attach "$1,connections=4,pending-info=no"
	assert_state "$drive" authenticated
	assert_eq "$(bench commands "$drive" | grep protocol=e8 | cut -d ' ' -f 1,3 | sort -u)" \
		"recv specific=0004
recv specific=$3
send specific=$3"
	assert_no_violation
}

# The drive's replies are as long as the kernel lets them be, for the chain and in chunks.
variants test_transfers_stay_within_qemus_limits nvme scsi ata
test_transfers_stay_within_qemus_limits() {
	attach "$1,fault=qemu-limits,transfer-size=65536,chain-size=20000,raw-size=20000"
	assert_state "$drive" authenticated
	assert_stat over-limit 0
	assert_no_violation
}

test_the_bench_would_see_a_transfer_over_qemus_limits() {
	attach nvme,fault=qemu-limits
	refute nvme security-recv "/dev/$drive" --secp=0 --size=8 --al=8
	head -c 16384 /dev/zero >"$VERDICT/request"
	refute nvme security-send "/dev/$drive" --secp=0xe8 --spsp=0x14 --tl=16384 \
		--file="$VERDICT/request"
	assert_stat over-limit 2
}

# The drive has carried the command out, so a second try would break DSP0286's sequence.
# The suites for SCSI and ATA have their own forms of this test and the next.
test_a_failed_nvme_command_is_not_repeated() {
	local at

	attach nvme
	for at in 5 6; do
		assert bench set "$drive" fault=command-error at=$at
		assert bench clear "$drive"
		attest "$drive"
		assert_state "$drive" failed io-error
		assert_stat security-commands $at
	done
	attest "$drive"
	assert_state "$drive" authenticated
	assert_no_violation
	assert_disk_works "$drive"
}

variants test_an_nvme_reset_restarts_from_get_version 7 8
test_an_nvme_reset_restarts_from_get_version() {
	attach "nvme,fault=reset,at=$1"
	assert_state "$drive" authenticated
	assert_match "$(commands_after reset | grep -m 1 protocol=e8)" '^send .* data=10840000'
	assert_no_violation
	assert_disk_works "$drive"
}

variants test_a_stalling_drive_times_out_and_keeps_its_data <<EOF
nvme	1
nvme	6
scsi	5
ata	6
EOF
test_a_stalling_drive_times_out_and_keeps_its_data() {
	local started

	attach "$1"
	set_param timeout_ms 2000
	assert bench set "$drive" fault=stall at="$2" times=0
	clock
	started=$now
	attest "$drive"
	clock
	assert_state "$drive" failed timeout
	# The driver gives up on the command two seconds later. The verdict must not wait for that.
	assert test $((now - started)) -ge 199 -a $((now - started)) -lt 380
	assert_disk_works "$drive"

	assert bench set "$drive" fault=none
	set_param timeout_ms 30000
	attest "$drive"
	assert_state "$drive" authenticated
	assert_disk_works "$drive"
}

test_a_stalling_drive_holds_up_neither_its_disk_nor_other_drives() {
	local stalling

	attach --no-wait nvme,fault=stall,at=6
	stalling=$drive
	eventually 20 stat_is struck 1
	assert_disk_works "$stalling"
	attach nvme
	assert_state "$drive" authenticated
	assert_attr "$stalling" state pending
}

test_an_nvme_drive_is_removed_in_mid_attestation() {
	local started

	attach --no-wait nvme,fault=stall,at=12
	eventually 20 stat_is struck 1
	assert_attr "$drive" state pending
	clock
	started=$now
	assert bench detach "$drive"
	clock
	refute test -e "$CLASS/$drive"
	# Well before the command would have timed out.
	assert test $((now - started)) -lt 1500
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# Commands inside a session: what arrives, what a broken record does, and when a command may
# go in clear.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock,debug
debug_rows 0
debug_rows all test_a_broken_record_ends_the_session \
	test_racing_callers_are_served_one_at_a_time
debug_rows 1 test_data_of_any_length_goes_through

SECRET=correct-horse-battery

# assert_round_trip BYTES
assert_round_trip() {
	head -c "$1" /dev/urandom >sent
	assert spdmctl security send "$drive" --protocol $ECHO --specific 0x1234 sent
	assert spdmctl security recv "$drive" --protocol $ECHO --specific 0x1234 --length "$1" >back
	assert cmp sent back
}

variants test_data_of_any_length_goes_through nvme scsi scsi,fault=only-inc-512 ata
test_data_of_any_length_goes_through() {
	set_param tunnel required
	attach_quick "$1"
	assert_round_trip 1
	assert bench clear "$drive"
	assert_round_trip 2047
	assert_stats security-commands=4 tunnelled=2 clear-commands=0
	assert_round_trip 65024

	head -c 65500 /dev/zero >long
	assert_status 2 spdmctl security send "$drive" --protocol $ECHO long
	assert_match "$err" 'too many for one command'
	assert_status 2 recv --length 65500
	assert_match "$err" 'too many for one command'
	assert_stats sessions-opened=0 sessions-active=1 violations=0
}

test_the_longest_command_fills_the_record() {
	local longest

	set_param tunnel required
	attach_quick scsi
	# Length is 65535: 4 bytes before the data, 4 + 32 of descriptors, the CDB and the MAC.
	longest=$((65535 - 4 - 36 - 12 - 16))
	head -c $longest /dev/urandom >long
	assert spdmctl security send "$drive" --protocol $ECHO long
	echo >>long
	assert_status 2 spdmctl security send "$drive" --protocol $ECHO long
	assert_stats echo-sends=1

	assert send short
	assert recv --length $longest
	assert_status 2 recv --length $((longest + 1))
}

test_each_status_reaches_the_caller() {
	local fault name

	attach_quick nvme
	assert_echoes first --tunnel
	while read -r fault name; do
		assert bench set "$drive" fault=none "fault=$fault"
		assert_status 2 send refused --tunnel
		assert_match "$err" "$name"
	done <<-EOF
		status-general-error general-error
		status-invalid-command invalid-command
		status-invalid-field invalid-field
		status-vendor vendor-defined
	EOF
	run spdmctl security recv "$drive" --protocol $ECHO --tunnel --json
	assert_match "$out" '"vendor_status"'

	assert bench set "$drive" fault=none
	assert_echoes last --tunnel
	assert_stats sessions-opened=1
}

test_spdm_itself_is_not_carried() {
	attach_quick nvme
	open_session
	assert bench clear "$drive"
	assert_status 2 spdmctl security recv "$drive" --protocol 0xe8 --specific 0x18 --tunnel
	assert_match "$err" "the kernel's own"
	assert_status 2 spdmctl security recv "$drive" --protocol 0xe8 --specific 0x04
	assert_stats security-commands=0
}

variants test_a_broken_record_ends_the_session <<EOF
record 'replayed-record out of sequence' 'reordered-record out of sequence' 'cut-record wrong MAC|cut short'
record2 'reflected-record wrong MAC' 'altered-record wrong MAC' 'wrong-session-id not of this session'
descriptors 'no-descriptors unsound' 'overlapping-descriptors unsound' 'descriptor-out-of-bounds unsound'
contents 'nested-record another command' 'wrong-command-echo no status' 'status-reserved reserved status'
outcome 'status-vendor-overrun wrong length' 'lost-response IF-RECV|no response' 'rejected-record IF-SEND'
EOF
test_a_broken_record_ends_the_session() {
	local row

	shift
	set_param tunnel auto
	attach_quick nvme
	for row; do
		assert send "$SECRET"
		assert bench clear "$drive"
		assert bench set "$drive" fault=none "fault=${row%% *}" strikes=once
		assert_status 2 spdmctl security recv "$drive" --protocol $ECHO
		assert_match "$err" "${row#* }"
		assert_eq "$out" '' "what the caller got"
		assert no_session
		assert_stats security-sends=1 clear-commands=0

		assert_status 0 recv
		assert_eq "$out" "$SECRET"
		assert_stats sessions-opened=1 clear-commands=0
	done
	assert_state "$drive" authenticated
}

variants test_a_command_of_unknown_outcome_is_not_sent_again <<EOF
nvme	fault=lost-response strikes=once
scsi	fault=lost-response strikes=once
ata	fault=lost-response strikes=once
scsi	fault=command-error at=1
scsi	fault=reset at=2
EOF
test_a_command_of_unknown_outcome_is_not_sent_again() {
	set_param tunnel auto
	attach_quick "$1"
	shift
	open_session
	assert bench set "$drive" "$@"
	assert_status 2 send once
	assert no_session
	assert_stats echo-sends=1 sessions-opened=1
	assert_echoes again
}

test_racing_callers_are_served_one_at_a_time() {
	local caller pids=''

	set_param tunnel required
	attach_quick nvme
	assert bench clear "$drive"
	for caller in 1 2 3 4; do
		(for _ in 1 2 3; do send "caller $caller" || exit; done) &
		pids="$pids $!"
	done
	attest "$drive"
	assert spdmctl session update "$drive"
	for caller in $pids; do
		assert wait "$caller"
	done
	assert_stats echo-sends=12 bad-records=0 violations=0 clear-commands=0
}

# Each row: a drive, and how its commands go under off, auto and required.
variants test_each_mode_chooses_a_way <<EOF
tunnel=yes		clear	tunnel	tunnel
fault=unknown-maker	clear	tunnel	refused
fault=no-spdm		clear	clear	refused
sessions=no		clear	clear	refused
encrypt=no		clear	clear	refused
layout=libspdm		clear	clear	refused
tunnel=no		clear	clear	refused
sessions=no,fault=forged clear	clear	refused
fault=forged		clear	refused	refused
fault=garbage-protocols	clear	refused	refused
fault=refuse-session	clear	refused	refused
fault=rejected-record	clear	refused	refused
mutual=encapsulated	clear	refused	refused
EOF
test_each_mode_chooses_a_way() {
	local mode way

	attach_quick "nvme,$1"
	for mode in off auto required; do
		shift
		set_param tunnel $mode
		assert bench clear "$drive"
		run send "$SECRET"
		case $status:$(bench commands "$drive") in
		0:*"$(to_hex $SECRET)"*) way=clear ;;
		*"$(to_hex $SECRET)"*) way=leaked ;;
		0:*) way=tunnel ;;
		*) way=refused ;;
		esac
		assert_eq $way "$1" "under $mode"
		[ $way != refused ] || assert_stats echo-sends=0
	done
	# Discovery holds no secret.
	assert spdmctl security recv "$drive" --protocol 0 >list
}

# An attacker who rewrites Level 0 Discovery must not get sed-opal to read its answers in clear.
test_nothing_is_sent_to_the_comid_of_discovery() {
	set_param tunnel required
	attach_quick nvme,opal=yes
	echo method >method
	assert_status 2 spdmctl security send "$drive" --protocol 1 --specific 1 method
	assert_match "$err" 'takes no IF-SEND'
	assert_stats tunnelled=0
}

test_a_mac_only_session_does_not_tunnel() {
	attach_quick nvme,encrypt=no
	open_session
	assert_status 2 send "$SECRET" --tunnel
	assert_match "$err" 'not encrypted'
	refute on_the_wire "$SECRET"
}

test_a_drive_that_has_tunnelled_never_goes_back_to_clear() {
	local change

	set_param tunnel auto
	attach_quick nvme
	assert_echoes first
	for change in tunnel=no layout=libspdm encrypt=no sessions=no; do
		become $change
		assert_status 2 send "$SECRET"
		assert_stats clear-commands=0
	done

	become fault=no-spdm
	assert_state "$drive" failed identity-changed
	assert_status 1 send "$SECRET"
	attest "$drive" new-identity
	assert_state "$drive" unsupported no-spdm
	assert_status 2 send "$SECRET"
	assert_stats clear-commands=0
}

test_a_drive_without_sessions_is_asked_once() {
	set_param tunnel auto
	attach_quick nvme,sessions=no
	assert_echoes first
	assert bench clear "$drive"
	assert_echoes second
	assert_stats security-commands=2
	assert_eq "$(dmesg | grep -c "$drive: security commands go in clear")" 1
}

test_a_drive_without_security_commands_is_sent_none() {
	attach nvme,fault=no-security
	assert_status 2 send "$SECRET"
	assert_status 2 spdmctl security recv "$drive" --protocol 0
	assert_stats unadvertised=0
}

test_no_secret_is_shown_anywhere() {
	local psk='thirty-two bytes of shared key..' secret secrets count=0

	echo 1 >$TRACING/events/spdm/enable
	echo 1 >$TRACING/events/blk_spdm/enable
	attach_quick "nvme,psk=$(to_hex "$psk")"
	assert_echoes "$SECRET" --tunnel
	stat_of "$drive" secrets >keys
	assert spdmctl session close "$drive"
	share_psk "$psk"
	assert_echoes "$SECRET" --tunnel
	stat_of "$drive" secrets >>keys

	{
		# That one file cannot be read on any device that has no autosuspend.
		find "$CLASS/$drive/" "$PARAMETERS" -type f -perm -400 \
			! -name autosuspend_delay_ms -exec cat {} +
		cat $TRACING/trace /proc/keys
		dmesg
		spdmctl show "$drive" --json
	} >shown
	assert_match "$(grep -a PSK_EXCHANGE shown)" spdm_request
	# A secret could be there in binary, or as hex with anything between its bytes.
	od -An -v -tx1 shown | tr -d ' \n' >digits
	tr A-F a-f <shown | tr -d ' :\n' >>digits
	secrets=$(cat keys)
	for secret in $secrets "$(to_hex $SECRET)" "$(to_hex "$psk")"; do
		refute grep -aq "$(echo "$secret" | cut -c 1-24)" digits
		count=$((count + 1))
	done
	assert test $count -gt 8
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# Opening, keeping and ending secure sessions.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock,debug
debug_rows 0
debug_rows all test_a_bad_handshake_opens_nothing test_removal_with_a_session_open \
	test_the_layout_is_found_once_and_remembered
debug_rows 3 test_sessions_of_every_shape
debug_rows 1 test_a_reset_ends_the_session

variants test_a_session_opens_and_closes nvme scsi ata
test_a_session_opens_and_closes() {
	attach "$1"
	assert no_session
	open_session
	assert_session kind=key-exchange version=1.2 layout=dsp0286 dhe=secp384r1 aead=aes-256-gcm \
		encrypted=1 mutual=0 heartbeat_period=0 key_updates=0
	open_session
	assert_stats sessions-opened=1 sessions-active=1

	assert_status 0 spdmctl session close "$drive"
	assert no_session
	assert_stats sessions-active=0 bad-records=0 violations=0
	assert_state "$drive" authenticated
	assert_attr "$drive" trigger probe
}

# Each row: the drive's options, then after "--" what the session must show. Each session must
# carry a key update and signed measurements.
variants test_sessions_of_every_shape <<EOF
ciphers 'aead=aes-128-gcm -- aead=aes-128-gcm' 'aead=chacha20-poly1305 -- aead=chacha20-poly1305'
ffdhe 'dhe=ffdhe2048 -- dhe=ffdhe2048' 'dhe=ffdhe3072 -- dhe=ffdhe3072' 'dhe=ffdhe4096 -- dhe=ffdhe4096'
mac-only 'encrypt=no -- encrypted=0' 'aead=chacha20-poly1305 layout=libspdm -- encrypted=0 layout=libspdm'
chunks 'transfer-size=64 -- layout=dsp0286' 'fault=bare-large-response layout=libspdm -- layout=libspdm'
spdm 'version=1.1 -- dhe=secp256r1' 'version=1.2 -- encrypted=1' 'version=1.3 -- encrypted=1'
secured 'secured-version=1.0 -- version=1.0' 'secured-version=1.1 version=1.1 -- version=1.1'
hashes 'hash=sha256 -- encrypted=1' 'hash=sha512 -- encrypted=1' 'hash=sha3-384 -- encrypted=1'
clear 'clear-handshake=yes -- layout=dsp0286' 'layout=libspdm version=1.2 -- layout=libspdm'
multi-key 'multi-key=yes -- encrypted=1' 'multi-key=negotiated maker=unknown slot3=bench -- encrypted=1'
delays 'fault=busy repeat=1 -- encrypted=1' 'fault=none fault=not-ready -- encrypted=1'
quirks 'fault=opaque-elements fault=dirty-padding fault=reserved-set -- version=1.2'
EOF
test_sessions_of_every_shape() {
	local row

	shift
	attach_quick nvme
	for row; do
		# shellcheck disable=SC2086 # lists
		become ${row% -- *}
		open_session
		# shellcheck disable=SC2086
		assert_session ${row#* -- }
		assert_status 0 spdmctl session update "$drive"
		assert_status 0 spdmctl evidence "$drive" --nonce "$(printf '5a%.0s' $(seq 32))"
		assert_match "$(bench log "$drive")" '^\} 1.e001ff5a5a'
		assert_session key_updates=1
		assert_stats sessions-active=1 key-updates=1
	done
}

variants test_a_drive_without_sessions_says_so <<EOF
sessions=no		'no secured messages|no secure sessions'
version=1.0		'no secured messages|no secure sessions'
dhe=secp521r1		'none of our algorithms'
key-exchange=no,psk=00	'only with a PSK'
fault=no-spdm		'SPDM is not among'
fault=no-security	'advertises no security commands'
EOF
test_a_drive_without_sessions_says_so() {
	attach_quick "nvme,$1"
	refuses_session "$2"
	assert_eq "$status" 2 "exit status"
}

test_a_bad_handshake_opens_nothing() {
	local fault message

	attach_quick nvme
	while read -r fault message; do
		assert bench set "$drive" fault=none "fault=$fault"
		refuses_session "$message"
	done <<-EOF
		refuse-session KEY_EXCHANGE drew SPDM error 0x0a
		forged-key-exchange signature is not by the key
		bad-dhe-point malformed ExchangeData
		bad-verify-data does not have the session's keys
		unoffered-secured-version none of our secured message versions
		wrong-finish-kind FINISH was answered with code 0x67
	EOF
	assert bench set "$drive" fault=none fault=bad-dhe-point dhe=ffdhe2048
	refuses_session 'malformed ExchangeData'
	assert bench set "$drive" fault=none fault=bad-verify-data dhe=secp256r1 clear-handshake=yes
	refuses_session "does not have the session's keys"

	assert bench set "$drive" fault=none
	open_session
}

test_a_session_is_bound_to_the_attested_key() {
	attach_quick nvme
	assert bench set "$drive" identity=another-genuine-drive
	refuses_session 'no longer has the chain that was attested'
	assert_stats sessions-opened=0

	become fault=forged
	assert_state "$drive" failed bad-signature
	refuses_session 'has proved no key'
	assert_stats sessions-opened=0
}

test_attesting_again_ends_the_session() {
	attach_quick nvme
	open_session
	attest "$drive"
	assert no_session
	assert_stats sessions-active=0
}

test_the_layout_is_found_once_and_remembered() {
	attach_quick nvme,layout=libspdm
	assert bench clear "$drive"
	open_session
	assert_session layout=libspdm
	# Two handshakes, each with a key of its own; the first record of each is FINISH.
	assert_eq "$(bench log "$drive" | grep '^> 14e4' | sort -u | wc -l)" 2 "key exchanges"

	assert spdmctl session close "$drive"
	assert bench clear "$drive"
	open_session
	assert_stats bad-records=0

	become layout=standard
	open_session
	assert_session layout=dsp0286
}

variants test_a_big_endian_nonce_is_learnt_below_1_2 1.0 1.1
test_a_big_endian_nonce_is_learnt_below_1_2() {
	attach_quick "nvme,secured-version=$1,fault=big-endian-sequence"
	assert_echoes first --tunnel
	assert_echoes second --tunnel

	assert spdmctl session close "$drive"
	assert bench clear "$drive"
	assert_echoes third --tunnel
	assert_stats sessions-opened=1 bad-records=0
}

test_a_big_endian_nonce_is_refused_in_1_2() {
	attach_quick nvme,fault=big-endian-sequence
	assert send first --tunnel
	assert_status 2 send second --tunnel
	assert no_session
	assert_stats sessions-opened=1 echo-sends=1
}

test_heartbeats_keep_a_session_open() {
	local id

	# The drive ends a session after two periods of silence.
	attach_quick nvme,heartbeat-period=4
	open_session
	assert_session heartbeat_period=4
	id=$(attr "$drive" session/id)
	sleep 9
	assert_echoes alive --tunnel
	assert_session "id=$id"
	assert test "$(stat_of "$drive" heartbeats)" -ge 2
	assert_stats sessions-expired=0

	assert bench set "$drive" fault=altered-record
	eventually 10 no_session
	eventually 10 eval "dmesg | grep -q '$drive: its session has ended: .*wrong MAC'"
}

variants test_keys_are_replaced_before_their_limit key-update=yes key-update=no
test_keys_are_replaced_before_their_limit() {
	local round

	set_param records_per_key 8
	attach_quick "nvme,$1"
	for round in 1 2 3 4 5 6 7 8; do
		assert_echoes "round $round" --tunnel
	done
	assert test "$(stat_of "$drive" most-records-per-key)" -le 8
	if [ "$1" = key-update=yes ]; then
		assert_stats sessions-opened=1 key-updates=2
	else
		assert_stats sessions-opened=3 key-updates=0
		assert_status 2 spdmctl session update "$drive"
		assert_match "$err" 'cannot update'
		assert_echoes 'still open' --tunnel
		assert_stats sessions-opened=3
	fi
}

variants test_a_reset_ends_the_session <<EOF
nvme	'nvme reset /dev/\$drive'
ata	'echo - - - >/sys/class/scsi_host/host\${drive%%:*}/scan'
EOF
test_a_reset_ends_the_session() {
	attach_quick "$1"
	assert_echoes before --tunnel
	assert eval "$2"
	eventually 20 no_session
	assert_echoes after --tunnel
	assert_stats sessions-opened=2 bad-records=0
}

variants test_removal_with_a_session_open nvme scsi ata
test_removal_with_a_session_open() {
	local sender

	attach_quick "$1,heartbeat-period=1"
	open_session
	set_param timeout_ms 2000
	assert bench set "$drive" fault=stall times=0
	send stalled --tunnel &
	sender=$!
	eventually 10 eval "[ \"\$(stat_of $drive struck)\" != 0 ]"
	assert bench detach "$drive"
	refute wait $sender
	refute test -e "$CLASS/$drive"
}

test_a_session_is_announced() {
	local monitor

	attach_quick nvme
	spdmctl monitor --json --current >events &
	monitor=$!
	defer "kill $monitor"
	eventually 10 test -s events
	open_session
	assert_match "$(cat "$CLASS/$drive/uevent")" '^BLK_SPDM_SESSION=open$'
	assert spdmctl session update "$drive"
	assert spdmctl session close "$drive"
	assert_match "$(cat "$CLASS/$drive/uevent")" '^BLK_SPDM_SESSION=closed$'
	eventually 10 eval "[ \"\$(grep -c '\"event\": *\"session\"' events)\" = 3 ]"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# What is kept of a failed attempt, how spdmctl show explains it, and spdmctl capture.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

debug_rows 0
debug_rows 1 test_show_names_the_certificate_and_its_rule
debug_rows 1 test_a_capture_has_the_whole_exchange
debug_rows 1 test_an_attempt_is_kept_within_a_bound

test_show_names_the_certificate_and_its_rule() {
	attach "nvme,$CHEAP,fault=no-cert-sign"
	assert_status 1 spdmctl show "$drive"
	assert_match "$out" "^Certificate +number 2, '.*CN=.*'\$"
	assert_match "$out" '^Rule +RFC 5280 4\.2\.1\.3$'
	assert_match "$out" "^What to do +.*'spdmctl capture $drive FILE'"
	assert_match "$out" '^Unverified certificates'

	# Nothing of it appears under a name that stands for proof.
	refute test -e "$CLASS/$drive/certificate_chain"
	assert_status 2 spdmctl evidence "$drive"
	assert_status 1 spdmctl show "$drive" --json
	assert_json '"chain": \[ ?\],"refusal": \{"certificate": 2,"rule": "RFC 5280 4.2.1.3"'
	assert_eq "$(members subject | wc -l)" 3 "the unverified certificates"
	assert_json '"unverified_messages": \["GET_VERSION",.*"CERTIFICATE"\]'

	assert_status 1 as_nobody show "$drive" --json
	assert_members certificate 2
	assert_json '"unverified_messages": \[ ?\]'

	assert bench set "$drive" fault=none
	attest "$drive"
	assert_status 0 spdmctl show "$drive" --json
	refute_match "$out" refusal
}

# OPTIONS REASON LINE REGEX
variants test_show_says_where_it_went_wrong <<EOF
fault=forged			bad-signature	Message		MEASUREMENTS,.*GET_MEASUREMENTS
fault=forged,version=1.1	bad-signature	Message		CHALLENGE_AUTH,.*CHALLENGE
fault=forged,challenge=no,measurements=none	bad-signature	Message	KEY_EXCHANGE_RSP
fault=certificate-error		drive-error	Message		ERROR.Unspecified.,.*GET_CERTIFICATE
fault=wrong-context		bad-response	Rule		DSP0274
fault=trailing-bytes		bad-chain	Certificate	number.4,.which.cannot.be.read
fault=wrong-digest		bad-chain	Rule		DSP0274.*DIGESTS
slot1=unsound:bench,fault=leaf-is-ca	bad-chain	Rule	DSP0274.*Leaf
EOF
test_show_says_where_it_went_wrong() {
	attach "scsi,$CHEAP,$1"
	assert_state "$drive" failed "$2"
	assert_status 1 spdmctl show "$drive"
	assert_match "$out" "^$3 +$4"
	assert_match "$out" '^What to do +[A-Z]'
}

test_show_says_how_to_accept_a_replaced_drive() {
	attach "nvme,$CHEAP"
	assert bench set "$drive" identity=another
	attest "$drive"
	assert_status 1 spdmctl show "$drive"
	assert_match "$out" "^What to do .*'spdmctl attest $drive --new-identity'"
	assert_match "$out" 'another'
}

# packets FILE: print each packet of a pcap as its source and its message, in hex.
packets() {
	od -A n -v -t u1 "$1" | awk '
		{ for (i = 1; i <= NF; i++) b[n++] = $i }
		END {
			for (at = 24; at < n; at += 16 + len) {
				len = b[at + 8] + 256 * b[at + 9] + 65536 * b[at + 10]
				if (at + 16 + len > n || b[at + 20] != 5)
					exit 1
				printf "%s ", b[at + 18] == 8 ? ">" : "<"
				for (i = 21; i < 16 + len; i++)
					printf "%02x", b[at + i]
				print ""
			}
		}'
}

# ATA pads each response, and the capture must still have just what the drive says it has sent.
variants test_a_capture_has_the_whole_exchange <<EOF
nvme
ata,version=1.1
ata,transfer-size=300,fault=not-ready,repeat=1
EOF
test_a_capture_has_the_whole_exchange() {
	attach "$1,$CHEAP"
	assert bench clear "$drive"
	assert_status 0 spdmctl capture "$drive" saved.pcap
	assert_match "$out" "^$drive: authenticated"
	assert_eq "$(head -c 24 saved.pcap | hex)" d4c3b2a10200040000000000000000000000010023010000 \
		"the file's header"
	assert_eq "$(packets saved.pcap)" "$(bench log "$drive" | grep '^[<>] ')" "the messages"
	assert_match "$(packets saved.pcap)" '^> 1.82'
}

test_a_refused_drive_is_captured_too() {
	attach "scsi,$CHEAP,fault=forged"
	assert_status 1 spdmctl capture "$drive" saved.pcap --json
	assert_members reason bad-signature
	assert_match "$(packets saved.pcap | tail -n 1)" '^< 1460'
}

test_a_drive_that_never_finishes_is_captured() {
	attach "scsi,$CHEAP"
	# All that comes before the signature must fit in this time.
	set_param timeout_ms 4000
	assert bench set "$drive" sign-delay-ms=4500
	assert_status 1 spdmctl capture "$drive" saved.pcap
	assert_match "$out" 'failed \(timeout\)'
	assert_match "$(packets saved.pcap | tail -n 1)" '^> 14e0'
	assert_status 1 spdmctl show "$drive"
	assert_match "$out" '^Message +GET_MEASUREMENTS, which got no response'
}

test_an_attempt_is_kept_within_a_bound() {
	attach "nvme,$CHEAP,raw-size=200000,fault=forged"
	assert_status 1 spdmctl capture "$drive" saved.pcap
	assert_match "$err" 'its end is missing'
	assert test "$(wc -c <saved.pcap)" -gt 90000
	assert test "$(wc -c <saved.pcap)" -lt 100000
	assert_status 1 spdmctl show "$drive"
	refute_match "$out" '^Message'
}

test_what_cannot_be_captured_is_explained() {
	attach nvme,fault=no-spdm
	refused 'was sent no SPDM message: it is unsupported' spdmctl capture "$drive" none.pcap
	refute test -e none.pcap
	attach "nvme,$CHEAP"
	refused 'missing/file: No such file' spdmctl capture "$drive" missing/file
	refused '/dev/full: No space' spdmctl capture "$drive" /dev/full
	refused '(root|CAP_SYS_ADMIN)' as_nobody capture "$drive" /tmp/nobody.pcap
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $out
#
# Honest drives that refuse the usual way to ask. The suites rig_fallbacks, rig_usages and
# rig_interposer in tests/fuzz/kunit have the corner cases, and count every exchange.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"
# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

NONCE=00112233445566778899aabbccddeeff0f1e2d3c4b5a69788796a5b4c3d2e1f0

kernels stock
kernels stock,debug test_a_drive_that_signs_only_key_exchange test_each_key_signs_what_it_may

assert_all_measurements() {
	assert_eq "$(cd "$CLASS/$drive/measurements" && echo *)" '1 16 2 4'
}

assert_no_measurement() {
	refute test -e "$CLASS/$drive/measurements/1"
}

# assert_verifies [NONCE]: the drive's evidence does, with all its blocks.
assert_verifies() {
	local index

	bench root bench >root.pem
	spdmctl evidence "$drive" ${1:+--nonce "$1"} >file
	assert_status 0 spdmctl verify file --root root.pem ${1:+--nonce "$1"}
	for index in 1 2 4 16; do
		assert_match "$out" "^$index "
	done
}

test_a_summary_without_headers_counts_only_below_1_2() {
	attach "nvme,$CHEAP,measurements=unsigned,fault=headless-summary,version=1.1"
	expect authenticated exchanges=7 signatures=1
	assert_all_measurements
	with version=1.2 authenticated
	assert_no_measurement
}

test_measurements_that_do_not_match_their_summary_are_unproved() {
	local fault

	attach "scsi,$CHEAP,measurements=unsigned"
	assert_all_measurements
	for fault in changing-measurement altered-measurements wrong-summary-hash; do
		with "fault=none,fault=$fault" authenticated signatures=1
		assert_no_measurement
	done
}

test_unproved_measurements_appear_only_under_new_names() {
	local value

	attach "nvme,$CHEAP,measurements=unsigned,fault=changing-measurement"
	assert_state "$drive" authenticated
	assert_eq "$(cd "$CLASS/$drive/unproved_measurements" && echo *)" '1 16 2 4'
	value=$(attr "$drive" unproved_measurements/1/value)
	refute test -e "$CLASS/$drive/measurements"
	refute test -e "$CLASS/$drive/measurement_hash_algorithm"
	refute test -s "$CLASS/$drive/transcript"
	assert_status 0 spdmctl show "$drive" --json
	assert_json "\"measurements\": \[ ?\].*\"unproved_measurements\": \[.*$value"
	run spdmctl measurements "$drive" --json
	refute_match "$out" "$value"
	run spdmctl evidence "$drive"
	refute_match "$out" '"SignedMeasurements": *"[^"]'

	with fault=none authenticated
	assert_all_measurements
	refute test -e "$CLASS/$drive/unproved_measurements"
}

# FAULT, and the Lengths that are refused before one is taken
variants test_the_length_that_a_drive_takes_is_remembered <<EOF
short-length-only	4
full-length-only	5
EOF
test_the_length_that_a_drive_takes_is_remembered() {
	attach "nvme,$CHEAP,fault=$1"
	expect authenticated "errors=$2" get-version=1
	replaced identity=other authenticated 'get-certificate>0' errors=0
}

variants test_measurements_by_index_are_whole_evidence 1.1 1.4
test_measurements_by_index_are_whole_evidence() {
	attach "ata,$CHEAP,fault=by-index-only,version=$1"
	expect authenticated get-version=2
	assert_all_measurements
	again authenticated get-measurements=5 errors=0
	assert_verifies
	assert_verifies $NONCE
}

test_a_late_drive_without_pending_info_is_polled() {
	attach "scsi,$CHEAP,pending-info=no,fault=late-response,late-ms=200"
	expect authenticated exchanges=6
}

# Each response takes nearly all of ST1.
test_a_drive_that_may_not_be_polled_is_waited_for() {
	local late=fault=late-response,late-ms=90

	attach "nvme,$CHEAP,pending-info=no,$late,fault=early-receive-cancels"
	expect authenticated
	again authenticated exchanges=5 if-recv=7
}

variants test_a_discarded_request_is_sent_again nvme scsi,pending-info=no ata
test_a_discarded_request_is_sent_again() {
	attach "$1,$CHEAP,fault=discarded-request"
	expect authenticated get-version=1 signatures=1
}

test_a_request_that_may_have_been_carried_out_needs_a_new_connection() {
	attach "nvme,$CHEAP,fault=ignored-request"
	expect authenticated get-version=2 signatures=1
}

test_each_key_signs_what_it_may() {
	attach "nvme,$CHEAP,dhe=secp256r1,multi-key=yes,slot1=bench,slot2=bench,key-usage=c+m+k"
	expect authenticated slot:0 exchanges=7 signatures=1
	assert_all_measurements
	open_session
	assert_verifies $NONCE
	with fault=changing-measurement authenticated slot:0 signatures=2
	assert_all_measurements
}

test_an_owners_chain_of_another_algorithm() {
	attach "nvme,$CHEAP,multi-key=yes,maker=other,slot1=owner,owner-asym=rsassa-2048"
	expect unanchored/unknown-root slot:0 signatures=1
	trust owner
	# The old slot's key signs for the new one, under its own algorithm.
	again authenticated slot:1 challenge=1
	again authenticated slot:1 exchanges=5 signatures=1
	open_session
}

test_a_drive_that_signs_only_key_exchange() {
	attach "nvme,$CHEAP,dhe=secp256r1,challenge=no,measurements=unsigned"
	expect authenticated signatures=1 sessions-opened=0
	assert_all_measurements
	again authenticated exchanges=7
	assert_eq "$(bench log "$drive" | grep '^>' | tail -n 2 | cut -c 5-6 | xargs)" 'e4 84'
	open_session
	with fault=forged failed/bad-signature
}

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

# FAULT, and the Lengths that are refused before one is taken
variants test_the_length_that_a_drive_takes_is_remembered <<EOF
short-length-only	4
full-length-only	5

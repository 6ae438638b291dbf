# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# KUnit suites as an ordinary program, which tests/fuzz builds.

time_limit 900

# run_in_shim PREFIX...: run the suites whose names begin so. Each of their cases counts as a test.
run_in_shim() {
	local result name reason status=0

	env -C "$TESTS/.." build/fuzz/bin/kunit "$@" >cases || status=$?
	while IFS=$'\t' read -r result name reason; do
		subtest "$result" "${name#rig_*/}" "$reason"
	done <cases
	assert_eq "$status" 0 "the status of kunit"
	assert test -s cases
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out
#
# The tools and a netlink reply from another version of the kernel. Attribute 2 is the drive's
# name, a string, and 10 its generation, a number.

variants test_a_malformed_attribute_is_an_error_that_is_returned 2 10
test_a_malformed_attribute_is_an_error_that_is_returned() {
	assert_status 0 "$TOP/build/tests/reply" short "$1"
	assert_eq "$out" "error: the kernel sent a malformed attribute $1; update reply"
}

variants test_a_missing_attribute_is_an_error_that_is_returned 2 10
test_a_missing_attribute_is_an_error_that_is_returned() {
	assert_status 0 "$TOP/build/tests/reply" absent "$1"
	assert_eq "$out" "error: the kernel sent no attribute $1; update reply"
}

test_a_new_state_is_shown_by_its_number() {
	assert_status 0 "$TOP/build/tests/reply" state 4
	assert_eq "$out" "text is failed"
	assert_status 0 "$TOP/build/tests/reply" state 5
	assert_eq "$out" "text is unknown-5"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The kernel's KUnit suites in userspace, under ASan and UBSan, so that they need no debug kernel.

# shellcheck source=tests/host/lib/shim.sh
. "$TESTS/host/lib/shim.sh"

variants test_suites secproto spdm_ blk_spdm_
test_suites() {
	run_in_shim "$1"
}

time_limit 900 test_the_walk_with_every_event
test_the_walk_with_every_event() {
	run_in_shim whole_walk
}

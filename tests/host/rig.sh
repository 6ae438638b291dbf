# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The suites of tests/fuzz/kunit, which take the kernel's code through whole conversations with
# spdm-drive in one process. Each of their cases counts as a test.

# shellcheck source=tests/host/lib/shim.sh
. "$TESTS/host/lib/shim.sh"

variants test_suite allocations checks fallbacks flips interposer nonces usages
test_suite() {
	run_in_shim "rig_$1"
}

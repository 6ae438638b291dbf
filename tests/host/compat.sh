# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What each release offered to programs and modules still works, and its files still open. See
# tests/compat/README.rst.

# shellcheck source=tests/compat/suite.sh
. "$TESTS/compat/suite.sh"

variants test_release_still_holds < <(releases_with exports uapi files clients)
test_release_still_holds() {
	assert_facts_hold "$@"
}

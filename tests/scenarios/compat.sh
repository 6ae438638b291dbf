# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What each release offered in a running system still works. See tests/compat/README.rst.

# shellcheck source=tests/compat/suite.sh
. "$TESTS/compat/suite.sh"

kernels stock

variants test_release_still_holds <<EOF
$(releases_with parameters sysfs events drive-verbs decisions)
EOF
test_release_still_holds() {
	assert_facts_hold "$@"
}

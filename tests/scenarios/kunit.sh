# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Every KUnit module that a Makefile names. Each of its cases counts as a test.

kernels debug
time_limit 600

# The list is made on the host; the guest has no sources.
variants test_module <<EOF
$(grep -rhs --include=Makefile '^obj-' "$TESTS/../lib" "$TESTS/../drivers" |
	sed -n 's/.*[ 	]\([a-z0-9_-]*_kunit\)\.o.*/\1/p' | sort -u | grep . || echo none_kunit)
EOF
test_module() {
	local result name reason

	assert modprobe "$1"
	dmesg | awk -f "$TESTS/lib/ktap.awk" >cases
	while IFS='	' read -r result name reason; do
		subtest "$result" "$name" "$reason"
	done <cases
	assert rmmod "$1"
	refute grep -q '^fail' cases
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Tests whose assertions hold while the kernel reports a bug, for tests/host/harness.sh.

kernels debug

# lockdep is first because the others' reports switch it off.
variants test_bug lockdep ubsan kasan warn leak
test_bug() {
	assert modprobe canary "bug=$1"
	assert rmmod canary
}

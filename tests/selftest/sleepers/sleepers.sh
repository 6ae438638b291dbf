# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# A test that never ends, in a guest and on the host, for tests/host/harness.sh to interrupt.

kernels stock,host
time_limit 900

test_sleeps() {
	trap '' TERM
	if [ "$SPDM_KERNEL" = host ]; then
		: >"$ASLEEP"
	else
		echo '<3>asleep' >/dev/kmsg
	fi
	assert sleep 999
}

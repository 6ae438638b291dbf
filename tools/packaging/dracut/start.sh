#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Start blk-spdm, and do not let a kernel that cannot enforce the policy boot as if it did. udev
# waits for this.

# emergency_shell exits if it cannot halt, which would end init or let the boot go on.
until @LIBEXEC@/early start; do
	(emergency_shell -n blk-spdm \
		"blk-spdm: stopping. Boot another kernel, or this one with blk_spdm.policy=report.")
	sleep 1
done

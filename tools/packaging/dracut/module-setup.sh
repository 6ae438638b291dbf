#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2154 # dracut sets $kernel, $initdir and $moddir
#
# Put blk-spdm, its roots and its rules in the initramfs, so that the root disk is judged before
# it is read.

# The warnings come from installkernel, unless the module is left out.
check() {
	@LIBEXEC@/vet kernel "$kernel" &>/dev/null
	(($? == 3)) || return 0
	@LIBEXEC@/vet kernel "$kernel"
	return 1
}

installkernel() {
	local modules

	modules=$(@LIBEXEC@/vet kernel "$kernel") || exit 1
	[[ -n $modules ]] || return 0
	# shellcheck disable=SC2086 # a list
	hostonly='' instmods $modules
}

install() {
	local file

	# The check below runs the daemon, so its libraries cannot wait for the end of the build.
	DRACUT_RESOLVE_DEPS=1 inst_multiple @LIBEXEC@/{start,early} @PREFIX@/bin/spdmctl \
		@PREFIX@/sbin/spdm-policyd mkdir rm sleep || exit 1
	inst_hook pre-udev 01 "$moddir/start.sh"
	inst_hook cleanup 99 "$moddir/stop.sh"

	# An image that is not for this host alone gets none of /etc/modprobe.d, and so no policy.
	for file in /etc/modprobe.d/*.conf; do
		! grep -qs 'blk[-_]spdm' "$file" || inst_simple "$file"
	done
	mkdir -p "$initdir/etc"
	[[ ! -d /etc/blk-spdm ]] || cp -RL /etc/blk-spdm "$initdir/etc" || exit 1
	@LIBEXEC@/vet image "$initdir" || exit 1
}

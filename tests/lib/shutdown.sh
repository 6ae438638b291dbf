# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The last test of every boot.

KMEMLEAK=/sys/kernel/debug/kmemleak

test_modules_unload_and_nothing_is_left() {
	local modules leaks

	modules=$(cat /proc/modules)
	if [ -n "${BOOT_DRIVE-}" ]; then
		# The root file system needs them. An error would have made it read-only.
		assert sync
		assert_match "$(cat /proc/mounts)" "^$BOOT_ROOT / ext2 rw"
	else
		# The last test's processes and drives may let go of a module a moment late.
		eventually 20 unload_modules
	fi
	case $SPDM_KERNEL in stock | plain | debian13 | latest) return 0 ;; esac

	# kmemleak suspects only what is over five seconds old, and the same in two scans.
	sleep 5
	echo scan >$KMEMLEAK
	echo scan >$KMEMLEAK
	leaks=$(cat $KMEMLEAK)
	[ -z "$leaks" ] || fail "kmemleak found a leak
$leaks
The modules were at:
$modules"
	assert_match "$(cat /proc/lockdep_stats)" '^ *debug_locks: +1$'
}

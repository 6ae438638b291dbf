# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The last test of every boot.

KMEMLEAK=/sys/kernel/debug/kmemleak

# kmemleak suspects only an object that is the same in two scans.
assert_no_leak() {
	local leaks

	echo scan >$KMEMLEAK
	echo scan >$KMEMLEAK
	leaks=$(cat $KMEMLEAK)
	[ -z "$leaks" ] || fail "kmemleak found a leak $1
$leaks"
	asserted
}

test_modules_unload_and_nothing_is_left() {
	if [ "$SPDM_KERNEL" = stock ]; then
		assert unload_modules
		return
	fi
	# It also spares whatever is younger than five seconds.
	sleep 5
	# Only now can its backtraces name the modules' functions.
	assert_no_leak "before the modules were unloaded"
	assert unload_modules
	assert_no_leak "after the modules were unloaded"
	assert_match "$(cat /proc/lockdep_stats)" '^ *debug_locks: +1$'
}

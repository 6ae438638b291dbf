# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Fails slab allocations that have chosen code on their stack, in whichever task: the next few, or
# the Nth.
#
# fail-nth is per task, and any worker may attest, so this uses failslab's global "interval". An
# allocation fails when a hidden count reaches a multiple of it. The count stops while "times" is 0,
# so after a failure it equals the interval, and adding N to the interval selects the Nth from now.

FAILSLAB=/sys/kernel/debug/failslab
# "interval" and "times" as the last test left them. Other suites want the defaults.
LAST_AIM=/run/failslab-aim

# modules_text MODULE...: set $range to two addresses that have their code between them.
modules_text() {
	range=$(sort -k 6 /proc/modules | awk -v names=" $* " '
		inside { end = $6 }
		{ inside = index(names, " " $1 " ") }
		inside && !start { start = $6 }
		END { if (start) print start, inside ? "0xffffffffff000000" : end }')
}

# functions_text FUNCTION [FUNCTION]: the same. Listing the symbols takes seconds.
functions_text() {
	# A module's symbols are in no order, and so the next one could be any of them.
	range=$(grep -F -A 1 -e "$1" -e "${2:-$1}" -e '[spdm]' -e '[blk_spdm]' -e '[sd_mod]' \
		/proc/kallsyms | sort | awk -v names=" $* " '
			inside { end = $1 }
			{ inside = index(names, " " $3 " ") }
			inside && !start { start = $1 }
			END { if (start) print "0x" start, "0x" end }')
}

# tune FILE=VALUE...
tune() {
	local pair

	for pair; do
		echo "${pair#*=}" >"$FAILSLAB/${pair%=*}"
	done
}

# filter require|reject: by $range
filter() {
	[ -n "$range" ] || fail "the code to $1 is not in this kernel"
	tune "$1-start=${range% *}" "$1-end=${range#* }"
}

was_injected() {
	local left

	read -r left <$FAILSLAB/times
	[ "$left" = 0 ]
}

# If the last step failed no allocation, the count is somewhere below the interval. Advance it with
# reads of a sysfs file, each of which allocates once, until one fails.
find_the_count() {
	local interval=2 times=1

	[ ! -e $LAST_AIM ] || read -r interval times <$LAST_AIM
	tune "interval=$interval" "times=$times"
	! was_injected || return 0
	if [ ! -s /run/uevent-text ]; then
		functions_text uevent_show
		echo "$range" >/run/uevent-text
	fi
	read -r range </run/uevent-text
	filter require
	tune probability=100
	until was_injected; do
		read -r _ </sys/class/mem/null/uevent || true
	done
	disarm
}

# mark_tasks 0|1: a new task inherits its mark.
mark_tasks() {
	local file

	for file in /proc/[0-9]*/make-it-fail; do
		echo "$1" 2>/dev/null >"$file" || [ ! -e "$file" ]
	done
}

put_failslab_back() {
	local interval times

	disarm
	read -r interval <$FAILSLAB/interval
	read -r times <$FAILSLAB/times
	[ "$interval" = 1 ] || echo "$interval $times" >$LAST_AIM
	tune interval=1 times=1 verbose=2 cache-filter=N task-filter=N ignore-gfp-wait=Y \
		require-start=0 require-end=0xffffffffffffffff reject-start=0 reject-end=0
	mark_tasks 0
}

# Until the test ends, allocations that may sleep can fail too, and the log does not tell of it.
set_up_failslab() {
	defer ". $TESTS/scenarios/lib/failslab.sh; put_failslab_back"
	tune ignore-gfp-wait=N verbose=0
}

# fail_only_under modules|functions NAME...
fail_only_under() {
	local range kind="$1"
	shift

	"${kind}_text" "$@"
	filter require
}

# fail_allocations FUNCTION COUNT: the next so many that it makes.
fail_allocations() {
	set_up_failslab
	fail_only_under functions "$1"
	tune "times=$2" probability=100
}

# Exempt kmemleak's and debugobjects' own allocations, and those of interrupts, which run on top of
# any task's stack.
spare_checkers_and_interrupts() {
	local file

	for file in /sys/kernel/slab/*/failslab; do
		case $file in */kmemleak_* | */debug_objects_*) ;; *) echo 1 >"$file" ;; esac
	done
	mark_tasks 1
	tune cache-filter=Y task-filter=Y stacktrace-depth=32 space=0
}

# aim_at modules|functions NAME...: call it once in a test, after attach has loaded the driver.
aim_at() {
	local range

	set_up_failslab
	spare_checkers_and_interrupts
	# nvme-tcp sends in its caller's task only at times, which would shift the numbering, so its
	# allocations are exempt. Not so for functions: they send nothing, and nvme-tcp calls one.
	range=''
	[ "$1" = functions ] || modules_text nvme_tcp
	range=${range:-0 0}
	filter reject
	find_the_count
	fail_only_under "$@"
	tune verbose=2
}

# with_failslab COMMAND...: run it, and fail allocation number $nth meanwhile.
with_failslab() {
	local interval ended=0

	read -r interval <$FAILSLAB/interval
	tune interval=$((interval + nth)) times=1 probability=100
	"$@" || ended=$?
	disarm
	return $ended
}

disarm() {
	tune probability=0
}

# failed_stack INTERVAL: print the callers of the failed allocation, unless it had __GFP_NOWARN.
failed_stack() {
	dmesg | tail -n 300 | awk -v mark="interval $1," '
		BEGIN { depth = 9 }
		index($0, mark) { depth = 0 }
		/\]  [a-z_][a-z_0-9.]*\+0x/ && !/dump_stack|should_fail/ && depth++ < 9 {
			sub(/^.*\]  /, ""); sub(/\+.*/, ""); stack = stack " " $0
		}
		END { print stack }'
}

# try_point STEP: call this function, which calls with_failslab once. Its failure does not end the
# test, so that the later points are still tried.
try_point() {
	local ended before after

	read -r before <$FAILSLAB/interval
	# On the left of || the subshell would ignore -e.
	set +e
	(
		set -e
		"$1"
	)
	ended=$?
	set -e
	disarm
	read -r after <$FAILSLAB/interval
	[ $ended = 0 ] || echo "at allocation $nth:$(failed_stack "$after")" >>"$VERDICT/failed"
	assert_eq "$after" $((before + nth)) "the interval after allocation $nth"
}

# fail_first_under FUNCTION STEP: the step once more, failing the first allocation under this
# function of the kernel. An interval of 1 leaves the hidden count alone.
fail_first_under() {
	local interval times nth=1 missed=false

	read -r interval <$FAILSLAB/interval
	read -r times <$FAILSLAB/times
	fail_only_under functions "$1"
	tune interval=0
	try_point "$2"
	was_injected || missed=true
	tune "interval=$interval" "times=$times"
	! $missed || fail "no allocation failed under $1"
	points=$((points + 1))
}

# sweep STRIDE STEP [FUNCTION]...: try the step with $nth = 1, 1 + STRIDE, ... until no allocation
# is left to fail. An allocation must fail under each of these functions of the kernel. With a
# stride over 1, each that was passed over gets a step of its own.
sweep() {
	local name nth=1 points=0 stride="$1" step="$2"
	shift 2

	while :; do
		try_point "$step"
		was_injected || break
		points=$((points + 1)) nth=$((nth + stride))
	done
	assert_ne $points 0 "allocations that were failed"
	[ $# = 0 ] || dmesg >stacks
	for name; do
		! grep -qF "]  $name" stacks || continue
		[ "$stride" != 1 ] || fail "no allocation failed under $name"
		fail_first_under "$name" "$step"
	done
	[ -e "$VERDICT/failed" ] || subtest pass "$TEST" "$points allocations failed"
}

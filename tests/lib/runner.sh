# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# runner.sh PLAN: run the tests in PLAN, in the guest or on the host, and tell tests/run:
#
#	begin	NAME	TIME LIMIT
#	log	LINE			what a failing test printed
#	case	RESULT	NAME	REASON	one of its subtests
#	tally	WHAT			it has done one of these
#	end	RESULT	REASON		pass, fail or skip
#
# If the guest cannot be made clean again this stops early, and tests/run boots another.

TESTS=${0%/lib/*}
WORK=${TMPDIR:-/tmp}/tests.$$
VERDICT=$WORK/verdict
export TESTS VERDICT
TAB=$(printf '\t')

if [ "$SPDM_KERNEL" = host ]; then
	shell=bash
	prepare() { :; }
	restore() { :; }
	check_kernel_log() { :; }
else
	shell='sh'
	# shellcheck source=tests/lib/guest.sh
	. "$TESTS/lib/guest.sh"
fi

# execute LIMIT FILE FUNCTION ROW: in a process group that does not outlive it.
execute() {
	local limit="$1" status=0
	shift

	setsid timeout -s TERM "$limit" $shell "$TESTS/lib/one-test.sh" "$@" &
	group=$!
	wait $group || status=$?
	kill -KILL -$group 2>/dev/null
	[ ! -e "$VERDICT/deferred" ] || $shell "$VERDICT/deferred"

	[ ! -e "$VERDICT/failed" ] || return 0
	if [ $status = 124 ] || [ $status = 143 ]; then
		echo "not finished after $limit s"
	elif [ $status != 0 ]; then
		echo "a command outside any assertion failed with status $status"
	elif [ -e "$VERDICT/skipped" ]; then
		return
	elif [ ! -e "$VERDICT/finished" ]; then
		echo "it exited before its end"
	elif [ ! -e "$VERDICT/asserted" ]; then
		echo "it asserted nothing"
	fi >"$VERDICT/failed"
}

report() {
	local result=pass reason=''

	if [ -s "$VERDICT/failed" ]; then
		result=fail
		read -r reason <"$VERDICT/failed"
		sed 1d "$VERDICT/failed" | awk '{ print "log\t" $0 }' - "$VERDICT/output"
	elif [ -e "$VERDICT/skipped" ]; then
		result=skip
		read -r reason <"$VERDICT/skipped"
	fi
	[ ! -e "$VERDICT/subtests" ] || sed "s/^/case$TAB/" "$VERDICT/subtests"
	[ ! -e "$VERDICT/tally" ] || sed "s/^/tally$TAB/" "$VERDICT/tally"
	printf 'end\t%s\t%s\n' $result "$reason"
}

# The test has a session of its own, which a signal to the runner's process group does not reach.
abort() {
	trap '' TERM
	[ -z "$group" ] || kill -KILL "$group" -$group
	exit 143
}

group=
trap abort TERM
prepare || exit
while IFS=$TAB read -r name limit file function row <&3; do
	printf 'begin\t%s\t%s\n' "$name" "$limit"
	cd / && rm -rf "$WORK" && mkdir -p "$VERDICT" "$WORK/cwd" && cd "$WORK/cwd" || exit
	clean=true
	export TEST="${name#*:}"
	{
		execute "$limit" "$file" "$function" "$row"
		restore || clean=false
		check_kernel_log
	} >>"$VERDICT/output" 2>&1 </dev/null 3<&-
	report
	$clean || break
done 3<"$1"
[ "$SPDM_KERNEL" != debug ] || "$TESTS/coverage/send" || exit
cd / && rm -rf "$WORK"

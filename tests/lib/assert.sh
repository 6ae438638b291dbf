# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Assertions, for scenarios in the guest and on the host. Outcomes are files in $VERDICT, so
# that one reached in a subshell or a pipeline still counts.

# fail MESSAGE...
fail() {
	printf '%s\n' "$*" >>"$VERDICT/failed"
	exit 1
}

# skip REASON...
skip() {
	[ -n "$*" ] || fail "skip needs a reason"
	printf '%s\n' "$*" >"$VERDICT/skipped"
	exit 0
}

asserted() {
	echo >"$VERDICT/asserted"
}

# assert COMMAND...
assert() {
	asserted
	"$@" || fail "status $? from: $*"
}

# refute COMMAND...: it exits with a status from 1 to 125. A missing program or a signal fails.
refute() {
	local refusal=0

	asserted
	"$@" || refusal=$?
	[ $refusal != 0 ] || fail "unexpected success of: $*"
	[ $refusal -lt 126 ] || fail "status $refusal from: $*"
}

# assert_eq ACTUAL EXPECTED [WHAT]
assert_eq() {
	asserted
	[ "$1" = "$2" ] || fail "${3:+$3: }got '$1', expected '$2'"
}

# assert_ne ACTUAL UNWANTED [WHAT]
assert_ne() {
	asserted
	[ "$1" != "$2" ] || fail "${3:+$3: }got '$1', expected anything else"
}

# assert_match TEXT REGEX: some line matches this extended regular expression.
assert_match() {
	asserted
	grep -Eq -e "$2" <<-EOF || fail "no line matches '$2' in: $1"
		$1
	EOF
}

# refute_match TEXT REGEX
refute_match() {
	local found=0

	asserted
	grep -E -e "$2" <<-EOF || found=$?
		$1
	EOF
	[ $found = 1 ] || fail "'$2' matches, or is malformed"
}

# run COMMAND...: set $status, $out and $err. This asserts nothing.
# shellcheck disable=SC2034 # for the caller
run() {
	status=0
	out=$("$@" 2>"$VERDICT/stderr") || status=$?
	err=
	[ ! -s "$VERDICT/stderr" ] || err=$(cat "$VERDICT/stderr")
}

# assert_status STATUS COMMAND...: as run, and the status must be this one.
assert_status() {
	local wanted="$1"
	shift

	asserted
	run "$@"
	[ "$status" = "$wanted" ] || fail "status $status, expected $wanted, from: $*
stdout: $out
stderr: $err"
}

# clock: set $now to hundredths of a second since boot.
clock() {
	read -r now _ </proc/uptime
	now=$((${now%.*} * 100 + 1${now#*.} - 100))
}

# eventually SECONDS COMMAND...: it comes to succeed. Only the pauses between its tries count as
# time, so the limit stretches on a slow guest, and a stall does not use it up.
eventually() {
	local pauses=0 seconds="$1"
	shift

	asserted
	until "$@"; do
		[ $((pauses += 1)) -le $((seconds * 10)) ] || fail "still false after $seconds s: $*"
		sleep 0.1
	done
}

# defer SCRIPT: run it after the test, however that ends.
defer() {
	printf '%s\n' "$*" >>"$VERDICT/deferred"
}

# subtest pass|fail|skip NAME [REASON]: count this case, in place of the test that found it.
subtest() {
	asserted
	printf '%s\t%s\t%s\n' "$1" "$2" "${3-}" >>"$VERDICT/subtests"
}

# tally WHAT: count one more of these. tests/run prints the sum over all tests.
tally() {
	printf '%s\n' "$*" >>"$VERDICT/tally"
}

# each_row FUNCTION: call it with the words of each line of input, as a subtest named after the
# first. Unlike variants, rows share what the test has set up, so they are much cheaper.
each_row() {
	local row ended reason row_count=0

	[ ! -e "$VERDICT/failed" ] || exit 1
	while read -r row; do
		case $row in '' | '#'*) continue ;; esac
		row_count=$((row_count + 1))
		: >"$VERDICT/asserted"
		# On the left of || the subshell would ignore -e.
		set +e
		(
			set -ef
			# shellcheck disable=SC2086 # its words
			set -- "$1" $row
			set +f
			"$@"
		) </dev/null
		ended=$? reason=''
		set -e
		[ -s "$VERDICT/asserted" ] || reason="it asserted nothing"
		[ $ended = 0 ] || reason="a command outside any assertion failed with status $ended"
		if [ -e "$VERDICT/failed" ]; then
			read -r reason <"$VERDICT/failed"
			rm "$VERDICT/failed"
		fi
		row=$TEST/${row%%[[:space:]]*}
		if [ -n "$reason" ]; then
			subtest fail "$row" "$reason"
		else
			subtest pass "$row"
		fi
	done
	[ $row_count != 0 ] || fail "its table has no rows"
}

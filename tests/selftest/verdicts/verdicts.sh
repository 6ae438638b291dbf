# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Tests that go wrong on purpose, for tests/host/harness.sh. They run in this order.

kernels stock

variants test_false_assertion <<'EOF'
assert false
refute true
refute no-such-command
assert_eq a b
assert_ne a a
assert_match a b
refute_match a a
assert_status 1 true
eventually 0 false
EOF
test_false_assertion() {
	"$@" || true
}

test_fails_in_a_subshell() {
	(assert false) || true
	assert true
}

test_stray_failure() {
	assert true
	false
	assert true
}

row() {
	case $1 in
	false) assert false ;;
	stray) assert true && false ;;
	idle) return ;;
	esac
	assert true
}

test_rows() {
	printf '%s\n' false stray idle true | each_row row
}

test_no_rows() {
	assert true
	echo '# only a comment' | each_row row
}

test_asserts_nothing() {
	true
}

test_exits_early() {
	assert true
	exit 0
}

time_limit 1 test_hangs
test_hangs() {
	assert true
	sleep 999
}

test_skips() {
	skip "for a reason"
}

test_makes_a_mess() {
	attach scsi
	set_param timeout_ms 1234
	trust stranger
	assert keyctl restrict_keyring %:.spdm_roots
	sleep 999 &
	defer 'touch /tmp/deferred'
}

test_finds_no_mess() {
	assert_eq "$(ls "$CLASS")" ''
	assert_ne "$(cat "$PARAMETERS/timeout_ms")" 1234
	assert_match "$(keyctl list %:.spdm_roots)" '^1 key'
	assert trust stranger
	refute_match "$(ps)" 'sleep 99[9]'
	assert test -e /tmp/deferred
}

test_crashes() {
	assert true
	echo c >/proc/sysrq-trigger
}

test_follows_a_crash() {
	assert true
}

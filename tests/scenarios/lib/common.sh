# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What several of these libraries share. Unlike tests/lib/drives.sh it is there when the tests are
# listed, so a suite may use its variables outside a function.

# P-256 is several times quicker than the default under emulation.
# shellcheck disable=SC2034 # for the suites
CHEAP=asym=ecdsa-p256,hash=sha256,ca-key=ecdsa-p256,ca-hash=sha256
# shellcheck disable=SC2034 # likewise
TRACING=/sys/kernel/tracing

# verdict_of DRIVE: set $verdict to STATE/REASON/ACCESS.
verdict_of() {
	local state reason access

	read -r state <"$CLASS/$1/state" || fail "there is no drive '$1'"
	read -r reason <"$CLASS/$1/reason"
	read -r access <"$CLASS/$1/access"
	verdict=$state/$reason/$access
}

# assert_verdict [DRIVE] STATE/REASON/ACCESS...: it has one of these. DRIVE is $drive by default.
assert_verdict() {
	local name

	case $1 in
	*/*/*) name=$drive ;;
	*) name=$1 && shift ;;
	esac
	asserted
	verdict_of "$name"
	case " $* " in
	*" $verdict "*) ;;
	*) fail "$name is $verdict ($(attr "$name" detail)), expected one of: $*" ;;
	esac
}

# await_live DRIVE: before it drops its connection again. After a reconnect I/O and the verdict can
# come before the controller is live, and nvme-tcp overlooks a connection that is lost until then.
await_live() {
	case $1 in nvme*) eventually 30 attr_is "$1" device/state live ;; esac
}

# From now on netlink's events go to the file "events".
start_monitor() {
	spdmctl monitor --current --json >events &
	eventually 30 grep -qs synced events
}

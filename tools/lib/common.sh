# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the host's scripts share: where things are, messages, locks, and child processes and
# scratch folders that go away with the script, even when it is killed.

set -euo pipefail
export LC_ALL=C
PATH=$PATH:/usr/sbin:/sbin
# The kernel's build must not inherit the variables and job server of a make above us.
unset CDPATH MAKEFLAGS MAKELEVEL MFLAGS

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
# shellcheck disable=SC2034 # for the scripts that source this
BUILD=$TOP/build
if [[ -n ${BLK_SPDM_CACHE:-} ]]; then
	CACHE=$(realpath -m -- "$BLK_SPDM_CACHE")
elif [[ -n ${XDG_CACHE_HOME:-} ]]; then
	CACHE=$XDG_CACHE_HOME/blk-spdm
else
	# Without HOME, bash takes ~ from the password file.
	CACHE=~/.cache/blk-spdm
fi
export BLK_SPDM_CACHE=$CACHE
PATH=$PATH:$CACHE/bin
# The status of a script that cannot download what only some tests need, which are then skipped.
# shellcheck disable=SC2034 # for the scripts that source this
UNREACHABLE=75

say() {
	printf '%s: %s\n' "${0#"$TOP"/}" "$*" >&2
}

die() {
	say "$@"
	exit 1
}

# lock FILE: hold it until this shell or subshell exits.
lock() {
	local fd

	mkdir -p "${1%/*}" || die "cannot create ${1%/*}; BLK_SPDM_CACHE moves the cache"
	exec {fd}>>"$1"
	flock -w 3 "$fd" && return
	say "waiting for another build, which holds $1"
	flock "$fd"
}

# step TITLE LOG COMMAND...: run a long command into LOG, and report progress on stderr.
step() {
	local title=$1 log=$2 start=$SECONDS status=0
	shift 2

	say "$title"
	"$@" 2>&1 </dev/null | tee "$log" | heartbeat "$title" || status=$?
	((status)) || return 0
	grep -vE '^  [A-Z]+ ' "$log" | tail -n 60 >&2 || true
	die "$title: failed after $((SECONDS - start)) s; the whole log is $log"
}

heartbeat() {
	local start=$SECONDS next=$((SECONDS + 20)) lines=0

	while read -r -t 5 && ((++lines)) || (($? > 128)); do
		((SECONDS >= next)) || continue
		say "$1: $((SECONDS - start)) s, $lines steps"
		next=$((SECONDS + 20))
	done
}

# digest PATH...: one short hash over the names and contents of files in the checkout.
digest() {
	(cd "$TOP" && find "$@" -type f -print0 | sort -z | xargs -0 sha256sum) |
		sha256sum | cut -c 1-16
}

# spawn COMMAND...: start it in the background ($!). It and its descendants get SIGTERM when
# $! does, or when this script dies.
spawn() {
	# shellcheck disable=SC2016 # the inner shell expands these
	setsid setpriv --pdeathsig TERM bash -c \
		'trap "trap : TERM; kill 0; wait; exit 143" TERM; "$@" <&0 & wait $!' spawn "$@" <&0 &
}

# supervise COMMAND...: run it to its end. bash puts off a trap until a foreground command has
# ended, so a long one must run this way. It has no terminal, and so sudo cannot ask for a password.
supervise() {
	spawn "$@"
	wait $!
}

# await_exit PID...: children of this shell. A trapped signal that interrupts "wait" can make bash
# lose a child's status. Waiting for that child again then blocks for as long as any other lives.
await_exit() {
	local pid

	for pid; do
		while kill -0 "$pid" 2>/dev/null; do
			sleep 0.02
		done
	done
}

# For a shell that is about to exit: send SIGTERM to all background jobs, and wait for their end.
end_jobs() {
	local pids

	trap '' HUP INT TERM
	pids=$(jobs -p)
	# shellcheck disable=SC2086 # a list
	kill $pids 2>/dev/null || true
	# shellcheck disable=SC2086 # a list
	await_exit $pids
}

# scratch: set SCRATCH to a new folder, and arrange to end all background jobs and remove it at
# exit. No trap sees SIGKILL, so a process outside our group also waits for a pipe to close.
scratch() {
	SCRATCH=$(mktemp -d --tmpdir blk-spdm.XXXXXX)
	# shellcheck disable=SC2016 # the inner shell expands it
	exec {SWEEPER_FD}> >(exec setsid sh -c 'read -r _; rm -rf "$0"' "$SCRATCH" &>/dev/null)
	SWEEPER=$!
	trap sweep EXIT
	trap 'exit 129' HUP
	trap 'exit 130' INT
	trap 'exit 143' TERM
}

sweep() {
	end_jobs
	echo >&"$SWEEPER_FD"
	await_exit "$SWEEPER"
}

# pack DIR: write it to stdout as an initramfs layer.
pack() {
	(cd "$1" && find . -mindepth 1 -print0 | sort -z | cpio --quiet -0 -o -H newc -R 0:0)
}

# copy_libraries ROOT PROGRAM...: those that they load. ldd fails on a script, which has none.
copy_libraries() {
	{ ldd "${@:2}" 2>/dev/null || true; } | sed -n 's,^\t\(.* => \)\?\(/.*\) (0x.*,\2,p' |
		sort -u | xargs -r -d '\n' cp -L --parents -t "$1"
}

# Opening the device is not enough: nested or foreign hosts refuse a machine later. A KVM without
# the processor's help, such as PVM, accepts one and then cannot run an ordinary kernel.
has_kvm() {
	[[ -w /dev/kvm ]] && grep -qwE 'vmx|svm' /proc/cpuinfo &&
		qemu-system-x86_64 -nodefaults -display none -accel kvm -cpu host \
			-S -monitor stdio <<<quit &>/dev/null
}

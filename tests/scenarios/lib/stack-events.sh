# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $members, $daemon and the like
#
# What happens to a storage stack under load. Each event checks that it took place.
#
#	reset:KIND[:all]		a reset of the next member that has this kind, or of all
#	error:STEP:request|reset	the next member fails this command of an attestation
#	stall:STEP:request|reset	or never completes it
#	policy:POLICY			a change of policy
#	reload, restart			of spdm-policyd

# shellcheck source=tests/scenarios/lib/stacks.sh
. "$TESTS/scenarios/lib/stacks.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"

# The security commands of an attestation of a drive whose chain is known
STEPS=12
STALL_MS=1500
# The events so far. They choose the member, and name the rules.
turn=0

# kinds_of TRANSPORT: set $kinds to its resets. The host causes the first, at once.
kinds_of() {
	case $1 in
	nvme) kinds='controller itself subsystem' ;;
	scsi) kinds='device itself target bus host' ;;
	iscsi) kinds='device itself target' ;;
	ata) kinds='link itself' ;;
	esac
}

# choose INDEX: set $drive and $kinds to those of a member. They count from 0, in a circle.
# shellcheck disable=SC2086 # lists
choose() {
	local index="$1"

	set -- $members
	shift $((index % $#))
	drive=$1
	set -- $transports
	shift $((index % $#))
	kinds_of "$1"
}

has_kind() {
	case " $kinds " in *" $1 "*) ;; *) return 1 ;; esac
}

# Remember $drive's generation and counters.
mark() {
	local generation

	read -r generation <"$CLASS/$drive/generation"
	echo "generation $generation" >"$drive.mark"
	bench stats "$drive" >>"$drive.mark"
}

# look_up FILE NAME: set $value.
look_up() {
	local name

	while read -r name value; do
		[ "$name" != "$2" ] || return 0
	done <"$1"
	fail "$drive has no counter $2"
}

# has_grown COUNTER: a condition on $drive, since its mark.
has_grown() {
	look_up "$drive.mark" "$1"
	[ "$(stat_of "$drive" "$1")" -gt "$value" ]
}

# $drive has a new verdict, on a new signature.
await_proof() {
	eventually 60 has_grown signatures
	look_up "$drive.mark" generation
	(eventually 60 is_back_since "$value") || { verdict_of "$drive" && fail "it is $verdict"; }
}

await_reset() {
	case $1 in
	itself) ;;
	device) eventually 60 has_grown lun-resets ;;
	link) eventually 60 has_grown bus-resets ;;
	*) eventually 60 has_grown "$1-resets" ;;
	esac
	await_proof
	refute attr_is "$drive" trigger request
}

# With "all", a member that lacks this kind gets its first.
event_reset() {
	local index pid pids='' kind

	if [ $# = 1 ]; then
		choose $turn
		has_kind "$1" || choose $((turn + 1))
		mark
		reset_drive "$1"
		await_progress "after the reset"
		await_reset "$1"
		return
	fi
	for drive in $members; do
		mark
	done
	for index in 0 1; do
		choose $index
		has_kind "$1" && kind=$1 || kind=${kinds%% *}
		reset_drive "$kind" &
		pids="$pids $!"
	done
	for pid in $pids; do
		assert wait "$pid"
	done
	await_progress "after the resets"
	for index in 0 1; do
		choose $index
		has_kind "$1" && kind=$1 || kind=${kinds%% *}
		await_reset "$kind"
	done
}

# strike FAULT STEP request|reset [TIMEOUT_MS]: nothing but the kernel's own retry brings the next
# proof. That retry has the usual timeout, since a loaded guest may need longer than this one.
strike() {
	local usual

	read -r usual <"$PARAMETERS/timeout_ms"
	choose $turn
	assert bench set "$drive" fault="$1" at="$2" times=1
	mark
	set_param timeout_ms "${4:-$usual}"
	case $3 in
	request) attest "$drive" ;;
	reset) reset_drive "${kinds%% *}" ;;
	esac
	eventually 60 has_grown struck
	set_param timeout_ms "$usual"
	await_progress "after the fault"
	await_proof
	assert bench set "$drive" fault=none
}

event_error() {
	strike command-error "$@"
}

event_stall() {
	strike stall "$@" $STALL_MS
}

# Only its rule admits $plain, the drive without SPDM. The name shows which file is in force.
renew_rules() {
	local name

	edition=edition-$turn
	set -- "allow $edition"
	for name in $members; do
		set -- "$@" "identity $(attr "$name" identity)"
	done
	write_rules "$@" "allow $edition-plain" 'state unsupported' 'serial PLAIN'
}

# Since its log was emptied, the daemon has judged every drive.
await_decisions() {
	local name policy

	read -r policy <"$PARAMETERS/policy"
	for name in $members $plain; do
		if [ "$policy" = report ]; then
			logged "$name: would be allowed by rule '$edition(-plain)?'"
			assert_attr "$name" authority policy
		else
			logged "$name: allowed by rule '$edition(-plain)?'"
			decided "$name" allowed
		fi
	done
}

# The daemon is late, so that the load always meets the new policy before any decision.
event_policy() {
	assert_ne "$(cat "$PARAMETERS/policy")" "$1" "the policy before"
	: >log
	kill -STOP "$daemon"
	set_param policy "$1"
	sleep 0.3
	kill -CONT "$daemon"
	await_decisions
}

event_reload() {
	renew_rules
	: >log
	kill -HUP "$daemon"
	await_decisions
}

event_restart() {
	stop_daemon
	await_progress "without the daemon"
	renew_rules
	# The load ends when its input does, so the daemon must not hold that open.
	start_daemon 7>&-
	await_decisions
}

# announce TEXT: in the kernel's log, and before the reason of a failure from now on.
announce() {
	stage=$1
	trap '[ ! -e "$VERDICT/failed" ] || sed -i "1s/^/at $stage: /" "$VERDICT/failed"' EXIT
	echo "stacks: $1" >/dev/kmsg
}

# endure EVENT: afterwards the load goes on, and reaches every member.
endure() {
	local verb first second

	announce "event $turn, $1"
	IFS=: read -r verb first second <<-EOF
		$1
	EOF
	# shellcheck disable=SC2086 # those that it has
	"event_$verb" $first $second
	await_progress "after the event"
	(eventually 30 is_whole) || fail "a member is lost: $(cat /proc/mdstat; dmsetup status)"
	for drive in $members; do
		mark
		eventually 30 has_grown writes
	done
	turn=$((turn + 1))
	tally events endured by storage stacks
}

list_resets() {
	local transport kind seen=''

	for transport in $transports; do
		kinds_of "$transport"
		for kind in $kinds; do
			case "$seen " in *" $kind "*) continue ;; esac
			seen="$seen $kind"
			echo "reset:$kind"
			# One subsystem reset takes every path down.
			[ "$layer/$kind" != nvme_paths/subsystem ] || continue
			[ "$transports" = "$transport" ] || echo "reset:$kind:all"
		done
	done
}

# list_faults error|stall: members take turns, so the order alternates to give each both causes.
list_faults() {
	local step

	for step in $(seq $STEPS); do
		case $((step % 2)) in
		0) printf '%s\n' "$1:$step:request" "$1:$step:reset" ;;
		1) printf '%s\n' "$1:$step:reset" "$1:$step:request" ;;
		esac
	done
}

# list_events COUNT: every kind under enforce, every change of policy, and then more under
# userspace.
list_events() {
	{
		list_resets
		list_faults error
		list_faults stall
		printf '%s\n' reload restart
		printf 'policy:%s\n' report userspace report enforce userspace enforce userspace
		for _ in 1 2; do
			printf '%s\n' reload restart stall:4:request stall:11:reset
			list_resets
			list_faults error
		done
	} | sed -n "1,$1p"
}

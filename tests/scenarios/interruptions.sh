# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2153,SC2154 # the libraries set $TEST, $drive and the like
#
# A timeout, a reset or a removal at each command of an attestation and of a session. An NVMe, a
# SCSI and an ATA drive get each fault together, since most of the time is spent in error handling.
# A row is the event and a stride.

# shellcheck source=tests/scenarios/lib/points.sh
. "$TESTS/scenarios/lib/points.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

time_limit 400
[ -z "${THOROUGH-}" ] || time_limit 1800
debug_rows 0
debug_rows 1 test_a_session

AMPLE_MS=90000
NL='
'

# rows TEST EVENT[:STRIDE]...: those that have a stride or, if thorough, all at every point.
rows() {
	local row test="$1"
	shift

	for row; do
		[ -z "${THOROUGH-}" ] || row=${row%:*}:1
		case $row in *:*) variants "$test" "${row%:*} ${row#*:}" ;; esac
	done
}

# each COMMAND...: for each drive as $drive.
each() {
	for drive in $drives; do
		"$@"
	done
}

# plug OPTIONS [--no-wait]
plug() {
	local options="$QUICK,$1"
	shift

	attach "$@" "nvme,$options" "scsi,$options" "ata,$options"
}

unplug() {
	# shellcheck disable=SC2086 # a list
	assert bench detach $drives
	each assert_gone
	drives=''
}

assert_gone() {
	refute test -e "$CLASS/$drive"
}

# The operations. Each is about $drive.
do_probe() {
	until is_settled; do
		sleep 0.2
	done
}

do_attest() {
	echo 1 >"$CLASS/$drive/attest"
}

do_open() {
	spdmctl session open "$drive"
}

do_send() {
	send once --tunnel
}

do_update() {
	spdmctl session update "$drive"
}

do_close() {
	spdmctl session close "$drive"
}

# Leaves the drive as $operation needs it, with fresh counters.
prepare() {
	if [ "$operation" = open ]; then
		no_session || assert do_close >/dev/null
	else
		! no_session || assert do_open >/dev/null
	fi
	assert bench set "$drive" "fault=none,$1"
	assert bench clear "$drive"
	read -r generation <"$CLASS/$drive/generation"
	echo "$generation" >"$drive.generation"
}

# Its status goes to the file DRIVE.status.
start() {
	: >"$drive.status"
	{
		set +e
		# nvme-tcp raises it in a writer whose link has just closed.
		trap '' PIPE
		"do_$operation"
		echo $? >"$drive.status"
	} </dev/null >/dev/null 2>"$drive.log" &
}

has_ended() {
	[ -s "$drive.status" ]
}

# launch OPTIONS TIMEOUT_MS: begin $operation on each drive, with these options.
launch() {
	if [ "$operation" = probe ]; then
		[ -z "$drives" ] || unplug
		old_keys=''
	else
		[ -n "$drives" ] || plug fault=none
		each prepare "$1"
		old_keys=$(keyctl rlist %:.spdm_drives)
		[ "$operation" = open ] || refute no_session_keys
	fi
	: >$TRACING/trace
	set_param timeout_ms "$2"
	[ "$operation" != probe ] || plug "$1" --no-wait
	each start
}

# Run $operation without a fault. Sets $commands to the number that at= counts, and $short_ms to a
# timeout within which all of them are sent.
calibrate() {
	local count began ms

	launch fault=none $AMPLE_MS
	clock
	began=$now commands=''
	each eventually 100 has_ended
	clock
	short_ms=$((500 + (now - began) * 10))
	for drive in $drives; do
		assert_eq "$(cat "$drive.status" "$drive.log")" 0 "$operation on $drive"
		assert is_in_use
		count=$(bench commands "$drive" | grep -cE '^[a-z]+ protocol=(00|e8) ')
		assert_eq "$count" "${commands:=$count}" "commands to $drive"
	done
	[ "$operation" = probe ] || return 0
	# Those attestations began while the drives were being attached.
	ms=$(sed -n 's/.*duration_us=\(.*\)...$/\1/p' $TRACING/trace | sort -n | tail -n 1)
	short_ms=$((500 + ms))
}

is_injected_or_over() {
	local over=false

	! has_ended || over=true
	stat_is struck 1 || { $over && missed=true; }
}

# Inject $event at command $at. On a busy host a short deadline can pass before that command is
# sent. That is judged as a timeout too, and then the fault is injected under a longer deadline.
inject_fault() {
	local missed

	while :; do
		missed=false
		case $event in
		timeout) launch "fault=stall,at=$at" "$short_ms" ;;
		reset) launch "fault=reset,at=$at" $AMPLE_MS ;;
		removal) launch "fault=stall,at=$at" $AMPLE_MS ;;
		esac
		each eventually 100 is_injected_or_over
		set_param timeout_ms $AMPLE_MS
		$missed || return 0
		assert_eq "$event" timeout "a fault that was not injected"
		assert test "$short_ms" -lt 20000
		each assert_outcome
		each assert_verdicts
		short_ms=$((short_ms * 2))
		unplug
	done
}

# Check the operation's exit status. A handshake may restart after a reset and then succeed, and
# closing a session succeeds even if END_SESSION fails.
assert_outcome() {
	local status

	eventually 100 has_ended
	read -r status <"$drive.status"
	case $operation:$event:$status in
	probe:*:0 | attest:*:0 | attest:removal:1 | close:*:0 | open:reset:[02]) ;;
	open:timeout:2 | send:timeout:2 | update:timeout:2)
		assert_match "$(cat "$drive.log")" 'status (timeout|not-ready|reset)|timeout_ms'
		;;
	open:removal:2 | send:*:2 | update:*:2) ;;
	*) fail "$drive: status $status: $(cat "$drive.log")" ;;
	esac
}

has_newer_verdict() {
	local before now

	read -r before <"$drive.generation"
	read -r now <"$CLASS/$drive/generation"
	[ "$now" -gt "$before" ] && is_in_use
}

# The drive recovers by itself, but here an attestation that timed out waits for a request.
assert_recovery() {
	case $operation:$event in
	probe:timeout | attest:timeout) attest "$drive" ;;
	probe:*) ;;
	*:reset) eventually 100 has_newer_verdict ;;
	esac
	eventually 100 is_in_use
	eventually 30 no_session
}

# No verdict reports a bad proof, and a drive that was removed is not authenticated.
assert_verdicts() {
	local verdicts allowed='authenticated/none'

	verdicts=$(traced_verdicts "$drive")
	case $operation:$event in
	probe:timeout | attest:timeout)
		assert_eq "${verdicts%%"$NL"*}" failed/timeout "the first verdict on $drive"
		allowed="$allowed failed/timeout"
		;;
	*:removal) allowed='failed/io-error failed/too-many-restarts' ;;
	esac
	for verdict in $verdicts; do
		case " $allowed " in
		*" $verdict "*) ;;
		*) fail "$drive was $verdict" ;;
		esac
	done
}

assert_old_keys_gone() {
	local key keys

	keys=$(keyctl rlist %:.spdm_drives)
	for key in $old_keys; do
		case " $keys " in *" $key "*) fail "key $key is still in .spdm_drives" ;; esac
	done
}

# No command was sent twice or under old keys, and the drive takes a new session.
assert_service() {
	local counter counters

	assert send again --tunnel
	counters=$(bench stats "$drive")
	for counter in 'struck 1' 'bad-records 0' 'first-violation none'; do
		case $NL$counters$NL in
		*"$NL$counter$NL"*) ;;
		*) fail "$drive counted $(echo "$counters" | grep "^${counter% *} ")" ;;
		esac
	done
	case $operation:$counters in
	*"${NL}echo-sends 1$NL"* | send:*"${NL}echo-sends 2$NL"*) ;;
	*) fail "$drive counted $(echo "$counters" | grep ^echo-sends)" ;;
	esac
	[ "$operation" != probe ] || assert_match "$counters" '^early-commands 0$'
	eventually 100 has_disk "$drive"
}

interrupt() {
	local removed

	inject_fault
	if [ "$event" = removal ]; then
		[ "$operation" != probe ] || each assert_not_in_use
		removed=$drives
		unplug
		for drive in $removed; do
			assert_outcome
			assert_verdicts
		done
		assert keys_are
		assert no_session_keys
		return
	fi

	each assert_outcome
	each assert_recovery
	eventually 30 no_session_keys
	each assert_verdicts
	case $operation:$event in attest:* | *:reset) assert_old_keys_gone ;; esac
	# shellcheck disable=SC2086 # a list
	assert keys_are $drives
	each assert_service
}

assert_not_in_use() {
	assert_verdict pending/none/held
	assert_no_disk "$drive"
}

# sweep EVENT STRIDE OPERATION...: the stride runs on from each operation into the next.
sweep() {
	local at commands short_ms points=0 seen=0 event="$1" stride="$2"
	shift 2

	drives=''
	echo blk_spdm_verdict >$TRACING/set_event
	for operation; do
		calibrate
		for at in $(seq "$commands"); do
			seen=$((seen + 1))
			[ $((seen % stride)) = 0 ] || continue
			echo "$event at command $at of $operation"
			interrupt
			points=$((points + 1))
		done
	done
	assert_ne $points 0 "commands that were interrupted"
	[ -n "$drives" ] || plug fault=none
	each assert_all_works
	subtest pass "$TEST" "$points of $seen commands, on each of three drives"
}

assert_all_works() {
	assert_echoes last --tunnel
	assert_disk_works "$drive"
}

rows test_the_first_attestation removal reset:11 timeout
test_the_first_attestation() {
	set_param policy enforce
	sweep "$1" "$2" probe
}

# Each begins with a session open.
rows test_a_later_attestation removal reset timeout:12
test_a_later_attestation() {
	sweep "$1" "$2" attest
}

rows test_a_session removal:15 reset:17 timeout
test_a_session() {
	set_param policy enforce
	sweep "$1" "$2" open send update close
}

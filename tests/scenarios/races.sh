# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $drives
# shellcheck disable=SC3028 # busybox has $RANDOM
#
# Everything that can be done to drives, all at once. Any step may be refused, since its drive may
# be going, but some of each kind must succeed. A row is the least number of seconds.

# shellcheck source=tests/scenarios/lib/points.sh
. "$TESTS/scenarios/lib/points.sh"

SECONDS_OF_RACE=30
[ -z "${THOROUGH-}" ] || SECONDS_OF_RACE=600

kernels debug
[ -z "${THOROUGH-}" ] || kernels stock,debug
time_limit $((SECONDS_OF_RACE + 900))

RACERS='read_sysfs write_attest attest_forged list_drives get_evidence keep_session
	send_and_receive decide change_roots change_policy reset_drive replug use_disk'
NONCE=5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a
FORGED=serial=forged,fault=forged

# pick WORD...: set $picked to one at random.
pick() {
	shift $((RANDOM % $#))
	picked=$1
}

# Sets $drive to any that is there now.
pick_drive() {
	pick "$CLASS"/*
	drive=${picked##*/}
}

# The racers. Each takes one step, and says whether that succeeded. $round counts its steps.
read_sysfs() {
	local state

	read -r state <"$CLASS/$forged/state"
	case $state in pending | failed) ;; *) fail "sysfs had the forged drive as '$state'" ;; esac
	! has_disk "$forged" || [ -e reported ] || fail "the forged drive got a disk"
	pick_drive
	set -- "$CLASS/$drive"
	cat "$1"/* "$1"/measurements/*/* "$1"/session/* >sysfs
	grep -aq BLK_SPDM_STATE sysfs
}

write_attest() {
	pick_drive
	echo 1 >"$CLASS/$drive/attest"
}

# A short race has so few verdicts that chance may give this drive none.
attest_forged() {
	echo 1 >"$CLASS/$forged/attest" && sleep 5
}

list_drives() {
	spdmctl list --json >>lists
}

get_evidence() {
	pick_drive
	if [ $((round % 2)) = 0 ]; then
		spdmctl evidence "$drive"
	else
		spdmctl evidence "$drive" --nonce $NONCE
	fi || return
	[ "$drive" != "$forged" ] || fail "the forged drive gave evidence"
}

keep_session() {
	pick_drive
	pick open update update close
	spdmctl session "$picked" "$drive" || return
	[ "$drive" != "$forged" ] || [ "$picked" = close ] || fail "the forged drive got a session"
}

# Nobody else uses the echo, but a reset empties it and a name may pass to another drive.
send_and_receive() {
	pick_drive
	send "round $round" --tunnel || return
	[ "$drive" != "$forged" ] || fail "a command was tunnelled to the forged drive"
	[ "$(recv --tunnel)" = "round $round" ]
}

decide() {
	pick_drive
	pick allow allow deny withdraw
	[ "$drive" != "$forged" ] || [ "$picked" != allow ] || return
	spdmctl "$picked" "$drive"
}

change_roots() {
	keyctl clear %:.spdm_roots && keyctl padd asymmetric '' %:.spdm_roots <root.der &&
		sleep 2
}

# The first half of the race has no policy under which the forged drive may get a disk.
change_policy() {
	pick enforce userspace enforce
	if [ -e half-time ] && [ $((round % 3)) = 0 ]; then
		picked=report
		: >reported
	fi
	echo "$picked" >"$PARAMETERS/policy" && sleep 1
}

reset_drive() {
	pick_drive
	pick by-host by-host by-drive
	case $picked:$drive in
	by-drive:*) bench reset "$drive" ;;
	*:nvme*) echo 1 >"/sys/class/nvme/$drive/reset_controller" ;;
	*)
		if attr_is "$drive" transport ata; then
			echo '0 0 0' >"/sys/class/scsi_host/host${drive%%:*}/scan"
		else
			set -- "$CLASS/$drive"/device/scsi_generic/*
			pick device target bus host
			sg_reset --no-esc "--$picked" "/dev/${1##*/}"
		fi
		;;
	esac && sleep 1
}

# Replaces the longest-serving of the drives in $visitors by one of its transport.
replug() {
	local transport

	# shellcheck disable=SC2086 # a list
	set -- $visitors
	read -r transport <"$CLASS/$1/transport"
	bench detach "$1" || fail "cannot detach $1"
	shift
	attach --no-wait "$transport,$QUICK"
	visitors="$* $drive"
}

use_disk() {
	local disk

	set -- /sys/block/sd* /sys/block/nvme?n?
	pick "$@"
	disk=/dev/${picked##*/}
	[ -b "$disk" ] && dd if="$disk" of=/dev/null bs=4k count=4 iflag=direct status=none
}

# race NAME SEED: a line in NAME.won for each step that succeeds.
race() {
	local round=0

	set +e
	# nvme-tcp raises it in a writer whose link has just closed.
	trap '' PIPE
	RANDOM=$2
	until [ -e stop ]; do
		! "$1" || echo >>"$1.won"
		round=$((round + 1))
		# Without a pause, steps that start no program would starve the others of CPU time.
		[ $((round % 2)) = 1 ] || usleep 100000
	done >/dev/null 2>"$1.log" </dev/null
}

all_have_won() {
	local racer

	[ ! -e "$VERDICT/failed" ] || exit 1
	for racer in $RACERS; do
		[ ! -e "$racer.won" ] || continue
		echo "$racer has not yet succeeded"
		sleep 1
		return 1
	done
}

# Prints "SERIAL STATE REASON" for each drive in the lists and events.
sightings() {
	tr ',' '\n' <events | cat - lists | awk -F '"' '
		$2 == "serial" { kind = $4 == "forged" ? $4 : "genuine" }
		$2 == "state" { state = $4 }
		$2 == "reason" { print kind, state, $4 }' | sort -u
}

# A reset or a removal may fail any attestation, but only with a transport's reason.
assert_sightings() {
	local seen right='[a-z]+ (pending none|failed (timeout|io-error|too-many-restarts))'

	seen=$(sightings)
	assert_match "$seen" '^forged failed bad-signature$'
	assert_match "$seen" '^genuine authenticated none$'
	right="$right|forged failed bad-signature|genuine (authenticated none|unanchored .*)"
	assert_eq "$(echo "$seen" | grep -vxE "$right")" '' "wrong verdicts"
	# A netlink listener can miss verdicts, and the trace cannot.
	assert_traced 'failed/(bad-signature|timeout|io-error|too-many-restarts)' "$forged"
}

is_withdrawn() {
	is_settled && spdmctl withdraw "$drive" >/dev/null
}

assert_final_states() {
	local genuine=''

	set_param policy enforce
	set_param hold_ms 60000
	set -- "$CLASS"/*
	assert_eq $# 7 "drives"
	for drive; do
		drive=${drive##*/}
		eventually 200 is_settled
		attr_is "$drive" authority policy || eventually 100 is_withdrawn
		attest "$drive"
		[ "$drive" != "$forged" ] || continue
		eventually 200 is_in_use
		assert_disk_works "$drive"
		assert_echoes last --tunnel
		genuine="$genuine $drive"
	done
	drive=$forged
	eventually 200 is_settled
	assert_verdict failed/bad-signature/denied
	# shellcheck disable=SC2086 # a list
	eventually 100 keys_are $genuine
}

variants test_everything_at_once $SECONDS_OF_RACE
test_everything_at_once() {
	local racer monitor seed pids='' steps=''

	set_param policy enforce
	set_param hold_ms 5000
	set_param timeout_ms 120000
	set_param records_per_key 8
	cp /run/bench/roots/0.der root.der
	attach "scsi,$QUICK,$FORGED" "nvme,$QUICK,heartbeat-period=8" "scsi,$QUICK" "ata,$QUICK" \
		"nvme,$QUICK" "scsi,$QUICK,heartbeat-period=8" "ata,$QUICK"
	forged=$drive
	visitors=$(echo "$drives" | tail -n 3)
	echo blk_spdm_verdict >$TRACING/set_event
	spdmctl monitor --current --json >events &
	monitor=$!
	eventually 60 grep -q synced events

	for racer in $RACERS; do
		seed=$RANDOM
		race "$racer" "$seed" &
		pids="$pids $!"
	done
	sleep $(($1 / 2))
	: >half-time
	sleep $(($1 / 2))
	eventually 300 all_have_won
	: >stop
	for racer in $pids; do
		assert wait "$racer"
	done

	assert kill $monitor
	assert wait $monitor
	assert_match "$(grep -m 1 '"event": *"remove"' events)" remove
	assert_sightings
	assert_final_states
	assert bench detach --all
	assert keys_are
	assert no_session_keys

	for racer in $RACERS; do
		steps="$steps, $racer $(wc -l <"$racer.won")"
	done
	subtest pass "$TEST" "$(grep -c '"verdict"' events) verdicts$steps"
}

# For make test, which has no debug kernel. It too goes on until each kind of step has succeeded.
kernels stock test_a_short_race
test_a_short_race() {
	test_everything_at_once 6
}

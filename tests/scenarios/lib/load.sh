# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2153,SC2154 # the library sets $VERDICT and $drive
#
# A verified load beside the test, and the resets that it must survive. Each function is about
# $drive. A fork is slow under emulation, so the waits use builtins where they can.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"

# The drive's count of early-commands that is accounted for
early=0

# start_verified_load FOLDER files|memory|squeeze|paging MIB [BALLAST]
start_verified_load() {
	mkfifo "$VERDICT/ask" "$VERDICT/answer"
	(cd "$1" && shift && exec load "$@") <"$VERDICT/ask" >"$VERDICT/answer" 2>"$VERDICT/load" &
	load=$!
	exec 7<>"$VERDICT/ask" 8<"$VERDICT/answer"
}

# log_lines FILE PATTERN: copy the lines that match to the console, as one.
log_lines() {
	local key values text=''

	[ -r "$1" ] || return 0
	while read -r key values; do
		# shellcheck disable=SC2254 # a pattern
		case $key in $2) text="$text $key $values" ;; esac
	done <"$1"
	printf '<4>stall: %s:%.900s\n' "$1" "$text" >/dev/kmsg
}

# Log what shows whether the drive's I/O is stuck, or the load only asks for none. It uses builtins
# and the console alone, because the stalled drive may hold the root file system.
log_stall() {
	local file

	for file in "$CLASS/$drive/state" "$CLASS/$drive/access" "$CLASS/$drive/generation" \
		/sys/block/[sn]*/inflight /sys/block/[sn]*/stat /proc/"$load"/task/*/stack; do
		log_lines "$file" '*'
	done
	log_lines /proc/"$load"/status '[RV][sm][sS][Aw]*'
	log_lines /proc/meminfo '[MCS][eaw][mca]*'
	log_lines /proc/zoneinfo 'count:'
	log_lines /proc/vmstat 'pswp*'
}

# has_progressed SECONDS: within them each of its workers writes something new and reads it back.
has_progressed() {
	echo >&7
	# shellcheck disable=SC3045 # busybox has it
	read -r -t "$1" _ <&8
}

# await_progress WHEN: the same within the test's time limit. A long wait is logged.
await_progress() {
	has_progressed 60 && return
	log_stall
	read -r _ <&8 && return
	wait "$load" || fail "$1 the load ended with status $?: $(cat "$VERDICT/load")"
	fail "$1 the load ended early"
}

# finish_load: it checks every block once more.
finish_load() {
	asserted
	exec 7>&-
	wait "$load" || fail "the load ended with status $?: $(cat "$VERDICT/load")"
}

# resets TRANSPORT COUNT: print that many kinds of reset, taking the transport's in turn.
resets() {
	case $1 in
	nvme) yes 'controller itself subsystem' ;;
	pci) yes 'controller function' ;;
	scsi) yes 'host itself device target bus' ;;
	ata) yes 'link itself' ;;
	esac | tr ' ' '\n' | head -n "$2"
}

# reset_drive KIND
reset_drive() {
	case $1 in
	itself) bench reset "$drive" ;;
	controller) echo 1 >"/sys/class/nvme/$drive/reset_controller" ;;
	function) echo 1 >"/sys/class/nvme/$drive/device/reset" ;;
	subsystem) nvme subsystem-reset "/dev/$drive" ;;
	link) echo '0 0 0' >"/sys/class/scsi_host/host${drive%%:*}/scan" ;;
	*)
		set -- "$1" "/sys/bus/scsi/devices/$drive"/scsi_generic/*
		sg_reset --no-esc "--$1" "/dev/${2##*/}"
		;;
	esac || fail "cannot reset $drive ($1)"
}

is_back_since() {
	! attr_is "$drive" generation "$1" && attr_is "$drive" state authenticated &&
		attr_is "$drive" access allowed &&
		{ [ "$drive" != "${drive#*:}" ] || is_live; }
}

is_live() {
	local state

	read -r state <"/sys/class/nvme/$drive/state" && [ "$state" = live ]
}

# survive_reset KIND WHEN: the drive proves itself anew, I/O waits for that, and the load goes on.
survive_reset() {
	local generation before="$early" unstoppable=0

	# Only a UNIT ATTENTION reports this reset, and a full queue may be in flight.
	if [ "$1" = itself ] && attr_is "$drive" transport scsi; then
		read -r unstoppable <"/sys/bus/scsi/devices/$drive/queue_depth"
	fi
	read -r generation <"$CLASS/$drive/generation"
	reset_drive "$1"
	await_progress "$2"
	eventually 60 is_back_since "$generation"
	await_progress "$2"

	early=$(stat_of "$drive" early-commands)
	[ $((early - before)) -le "$unstoppable" ] ||
		fail "$2 $((early - before)) commands did not wait for the verdict"
}

# has_io_in_flight DISK: a condition.
has_io_in_flight() {
	local reads writes

	read -r reads writes <"/sys/class/block/${1##*/}/inflight" && [ $((reads + writes)) -gt 0 ]
}

# No driver retries a read-ahead (80700h) that a reset cuts off: the page is read when it is needed.
assert_no_io_error() {
	refute_match "$(dmesg | grep -v '(READ) flags 0x8\?8[04]700 ')" \
		'error,? (on )?dev |-error on swap|EXT[24]-fs.*(error|warning)|Out of memory'
}

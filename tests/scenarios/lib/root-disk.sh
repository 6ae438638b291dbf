# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # init sets the BOOT_ variables
#
# Guests whose programs and swap are on the drive that is being attested. If attesting it needs
# a page from that drive, or one that only swapping to it can free, the guest hangs.

# shellcheck source=tests/scenarios/lib/load.sh
. "$TESTS/scenarios/lib/load.sh"

# The load cycles through this much, and leaves itself room for half.
MIB=32
LRU_GEN=/sys/kernel/mm/lru_gen/enabled
RESETS=2
# shellcheck disable=SC2034 # for the suites
[ -z "${THOROUGH-}" ] || RESETS=10

vm_options --param=policy=enforce --memory=384 "--boot-from=%1,$CHEAP"
time_limit 900

# number FILE KEY: set $value.
number() {
	local key

	while read -r key value _; do
		[ "$key" != "$2" ] || return 0
	done <"$1"
	fail "$1 has no $2"
}

has_grown() {
	number /proc/vmstat "$1"
	[ "$value" -gt "$2" ]
}

# await_swapping IN [OUT]: pswpin passes IN, or pswpout passes OUT, within a minute.
await_swapping() {
	local now deadline

	asserted
	clock
	deadline=$((now + 6000))
	until has_grown pswpin "$1" || { [ $# = 2 ] && has_grown pswpout "$2"; }; do
		clock
		[ "$now" -lt $deadline ] || swap_stalled "swapping stopped for 60 s"
		sleep 0.1
	done
}

# swap_stalled SYMPTOM: fail, and say whether I/O is stuck or the test has not made memory short.
swap_stalled() {
	log_stall
	has_progressed 60 || fail "$1, and the load is stuck"
	fail "$1, but the load goes on: memory is not short"
}

# Pages go out and come in. After a hold, the load's squeeze has freed some 10 MiB, and nothing need
# go out until the load has read that much back. That can take minutes on a slow guest, so the wait
# for a swap-out is limited in pages, and only a pause in all swapping is limited in time.
assert_swapping() {
	local first_in first_out pages_in

	number /proc/vmstat pswpin
	first_in=$value
	number /proc/vmstat pswpout
	first_out=$value
	until has_grown pswpout "$first_out"; do
		number /proc/vmstat pswpin
		pages_in=$value
		[ $((pages_in - first_in)) -le $((2 * MIB * 256)) ] ||
			swap_stalled "$((pages_in - first_in)) pages were swapped in and none out"
		await_swapping "$pages_in" "$first_out"
	done
	number /proc/vmstat pswpin
	await_swapping "$value"
}

# reset_while_swapping TRANSPORT squeeze|memory|paging KINDS
reset_while_swapping() {
	local kind sums value stalls

	drive=$BOOT_DRIVE
	assert_eq "$(cat "$PARAMETERS/policy")" enforce policy
	assert_attr "$drive" transport "$1"
	assert_state "$drive" authenticated
	assert_eq "$(stat -Lc %d /proc/1/exe)" "$(($(stat -c '0x%t << 8 | 0x%T' "$BOOT_ROOT")))" \
		"the device that init runs from"
	sums=$(md5sum /bin/busybox /bin/spdmctl)

	# With most memory locked, the multi-generational LRU kills the load before it tries swap.
	[ ! -e $LRU_GEN ] || echo n >$LRU_GEN
	# The bench's drives are reached by TCP. Writes to swap may use up a small reserve, and then
	# the network card has no buffer for their answers.
	echo 16384 >/proc/sys/vm/min_free_kbytes
	defer "swapoff $BOOT_SWAP"
	assert swapon "$BOOT_SWAP"
	# Time for the load to use up whatever was free when the drive was held. QEMU would stop
	# the whole guest for a slow signature, so its drive says that it is not ready instead.
	if [ -e "/sys/class/nvme/$drive/device/vendor" ]; then
		assert bench set "$drive" fault=not-ready
	else
		assert bench set "$drive" sign-delay-ms=1000
	fi
	number /proc/meminfo MemAvailable:
	if [ "$2" = paging ]; then
		start_verified_load / paging 2
	else
		start_verified_load / "$2" $MIB $((value / 1024 - MIB / 2))
	fi
	await_progress "before any reset"

	number /proc/vmstat allocstall_movable
	stalls=$value
	# nvme-tcp raises it in any program that reads the disk just as its link closes.
	trap '' PIPE
	for kind in $3; do
		assert_swapping
		survive_reset "$kind" "at a reset ($kind)"
	done
	# Free memory fell so low that programs had to reclaim their own.
	[ "$2" != squeeze ] || assert has_grown allocstall_movable "$stalls"
	assert_swapping
	finish_load

	sync
	echo 3 >/proc/sys/vm/drop_caches
	assert_eq "$(md5sum /bin/busybox /bin/spdmctl)" "$sums" "the programs on the drive"
	assert_no_io_error
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $members and the like
#
# Real storage stacks under a checked load lose nothing to resets, faults in attestations, changes
# of policy and the daemon's restarts, and give nothing to an impostor. A row is a stack of
# lib/stacks.sh and events of lib/stack-events.sh, or a number of events from its full list.

# shellcheck source=tests/scenarios/lib/stack-events.sh
. "$TESTS/scenarios/lib/stack-events.sh"

kernels stock
time_limit 300
vm_options --tools storage
if [ -n "${THOROUGH-}" ]; then
	time_limit 1800
	# This gives each row a guest of its own, so that they run side by side.
	vm_options --append stack=%1
fi

# row STACK EVENT...: this sample or, if thorough, 100 events.
row() {
	local stack="$1"
	shift

	[ -z "${THOROUGH-}" ] || set -- 100
	variants test_nothing_is_lost "$stack '$*'"
}

row ext4 reset:link error:4:request policy:report policy:enforce
row xfs error:7:request reset:subsystem stall:2:request policy:userspace reset:itself restart
row raid1 reset:controller reset:itself:all error:12:reset error:1:request stall:9:reset reload
row raid1-failfast reset:device reset:host:all reset:itself reset:itself error:3:reset \
	stall:6:request
row lvm-crypt policy:report policy:userspace reset:bus error:2:reset restart policy:enforce
row dm-multipath reset:target reset:device:all reset:itself:all error:9:reset stall:11:reset
row nvme-multipath reset:controller:all reset:itself error:5:reset policy:userspace \
	reset:subsystem stall:8:request
row iscsi reset:itself reset:device error:6:reset stall:3:request policy:userspace policy:report
row iscsi-multipath reset:itself reset:itself:all reset:target error:10:request reload
row zoned reset:device reset:itself error:8:reset stall:5:reset policy:userspace reset:host

# Sets $plain, a drive without SPDM beside the stack, and $plain_disk.
set_up() {
	describe "$1" || fail "there is no stack '$1'"
	# After a failure, I/O that is held would keep the stack from being taken down.
	defer "echo report >$PARAMETERS/policy"
	attach "scsi,fault=no-spdm,serial=PLAIN,write-cache=1,io-delay-ms=10"
	plain=$drive
	plain_disk=$(bench disk "$plain")
	attach_members
	renew_rules
	start_daemon
	event_policy enforce
	assemble
}

# The lists of events must not stop short of an attestation's last command.
assert_steps() {
	choose 0
	mark
	attest "$drive"
	look_up "$drive.mark" security-commands
	assert_stat security-commands $((value + STEPS))
}

assert_nothing_failed() {
	assert_no_io_error
	refute_match "$(dmesg)" 'XFS.*([Ee]rror|[Ss]hut)|Disk failure|Failing path'
}

# The last member is swapped. A stack that has another goes on, and any other fails its I/O.
swap_a_member() {
	local status=0

	announce "the swap"
	[ "$(cat "$PARAMETERS/policy")" != report ] || event_policy enforce
	start_stack_load swap "$plain_disk"
	choose 1
	mark
	eventually 30 has_grown flushes
	assert bench swap --at reset "$drive"
	reset_drive "${kinds%% *}"
	eventually 60 attr_is "$drive" access denied
	eventually 30 attr_is "$drive" reason identity-changed
	assert test "$(stat_of "$drive/impostor" security-commands)" -gt 0

	if [ "$members" != "$drive" ]; then
		await_progress "after the swap"
		await_progress "after the swap"
		finish_load
		check_volume
	else
		exec 7>&-
		wait "$load" || status=$?
		assert_eq $status 1 "the load's status"
		# A zone report is not gated, so the impostor's may be what stops the load.
		assert_match "$(cat "$VERDICT/load")" \
			': cannot (read|write|sync|report|reset) |: the write pointer is at sector 0,'
	fi
	assert umount /mnt
	assert_untouched "$drive/impostor"
}

test_nothing_is_lost() {
	local event events="$2"

	set_up "$1"
	assert_steps
	case $events in [0-9]*) events=$(list_events "$events") ;; esac
	start_stack_load events "$plain_disk"
	for event in $events; do
		endure "$event"
	done
	announce "the checks"
	finish_load
	case $layer in
	raid1 | failfast) check_volume "${disks% *}" "${disks#* }" ;;
	*) check_volume ;;
	esac
	assert_nothing_failed
	swap_a_member
}

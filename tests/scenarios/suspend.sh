# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Suspend to RAM, with an Opal PIN saved in the kernel. The host changes the drives while the
# guest is off, so nothing here passes unless the guest really slept.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"

PIN=open-sesame

time_limit 240
debug_rows 0

# prepare TRANSPORT POLICY TUNNEL: an unlocked drive with data on it. Sets $disk.
prepare() {
	set_param policy "$2"
	set_param tunnel "$3"
	attach_quick "$1,opal=yes"
	disk=$(bench disk "$drive")
	assert bench set "$drive" opal-pin=$PIN
	assert opal "$disk" unlock $PIN
	assert opal "$disk" save $PIN
	head -c 4096 /dev/urandom >data
	assert dd if=data of="$disk" bs=4k seek=9 oflag=direct status=none
	# Otherwise sd leaves a SCSI disk's resume, and so its PIN, alone.
	[ "$1" != scsi ] ||
		echo 1 >"/sys/class/scsi_disk/$drive/manage_system_start_stop"
}

read_block() {
	dd if="$disk" of=read bs=4k skip=9 count=1 iflag=direct status=none
}

write_block() {
	dd if=data of="$disk" bs=4k seek=10 oflag=direct status=none
}

is_unlocked_with_its_data() {
	[ "$(stat_of "$drive" opal-good-pins)" -gt 0 ] && read_block && cmp data read
}

is_exposed() {
	attr_is "$drive" state failed && attr_is "$drive" reason identity-changed
}

# refute_pin DRIVE: it was sent no PIN, in clear or in a session, though it got other commands.
refute_pin() {
	local drive="$1"

	assert_stats opal-pins=0 tunnelled=0
	refute on_the_wire $PIN
}

test_an_opal_ioctl_wakes_a_disk_from_runtime_suspend() {
	prepare scsi report off
	echo 300 >"$CLASS/$drive/device/power/autosuspend_delay_ms"
	echo auto >"$CLASS/$drive/device/power/control"
	eventually 20 attr_is "$drive" device/power/runtime_status suspended
	assert bench clear "$drive"
	assert opal "$disk" unlock $PIN
	assert is_unlocked_with_its_data
}

# has_queued PROCESS: a condition. Its command waits in the block layer, or it has ended.
has_queued() {
	[ ! -e "/proc/$1/exe" ] || grep -Eqs 'blk_mq_get_tag|blk_execute_rq' "/proc/$1/stack"
}

# As when libata resets the link in a resume. Three commands wait for the one tag that a slow read
# holds: new firmware, which counts as a reset, then sed-opal's Discovery, then the attestation's.
test_an_attestation_that_meets_a_reset_costs_no_unlock() {
	local unlock

	prepare ata enforce off
	printf '1.0\n%508s' '' >image
	assert bench set "$drive" io-delay-ms=3000
	assert bench clear "$drive"
	read_block &
	eventually 30 eval '! stat_is reads 0'
	sg_raw -s 512 -i image "$disk" 85 0a 06 00 07 00 01 00 00 00 00 00 00 40 92 00 &
	eventually 30 has_queued $!
	opal "$disk" unlock $PIN &
	unlock=$!
	eventually 30 has_queued $unlock
	spdmctl attest "$drive" >/dev/null &
	assert bench set "$drive" io-delay-ms=0
	assert wait $unlock
	wait
	assert is_unlocked_with_its_data
}

# The control for the next test, where the same PIN would be as easy to see.
variants test_the_genuine_drive_is_unlocked <<EOF
scsi	enforce	off
ata	enforce	auto
ata	report	off
EOF
test_the_genuine_drive_is_unlocked() {
	local generation

	prepare "$@"
	generation=$(attr "$drive" generation)
	assert bench set "$drive" sign-delay-ms=500
	assert suspend "clear $drive" "power-cycle $drive"

	# The first read may wait, but must not find the drive locked.
	[ "$2" = report ] || assert read_block
	eventually 30 is_unlocked_with_its_data
	assert_stats power-cycles=1 'signatures=[1-9]' opal-bad-pins=0
	[ "$2" = report ] || assert_stat early-commands 0
	assert_state "$drive" authenticated
	assert_attr "$drive" access allowed
	assert_ne "$(attr "$drive" generation)" "$generation" generation
	if [ "$3" = off ]; then
		assert on_the_wire $PIN
	else
		refute on_the_wire $PIN
	fi
}

# The impostor is slow to sign, and a SCSI one raises no UNIT ATTENTION for its power-on.
debug_rows 2 test_a_swapped_drive_gets_nothing
variants test_a_swapped_drive_gets_nothing <<EOF
scsi	enforce	off	fault=no-attention
ata	enforce	off	fault=forged
scsi	report	auto	fault=no-attention,fault=no-spdm
ata	report	off	sessions=no
EOF
test_a_swapped_drive_gets_nothing() {
	local users=''

	prepare "$1" "$2" "$3"
	if [ "$2" = enforce ]; then
		# These are thawed with a command ready, and end at their first error.
		while read_block; do :; done &
		users=$!
		while write_block; do :; done &
		users="$users $!"
	fi
	assert suspend "swap $drive now sign-delay-ms=1000,$4"
	eventually 30 attr_is "$drive" state failed
	if [ "$2" = enforce ]; then
		assert_attr "$drive" access denied
		# shellcheck disable=SC2086 # a list
		wait $users
		refute read_block
		refute write_block
	fi
	[ "$4" = fault=forged ] || assert is_exposed

	# By the time that the genuine drive has its PIN, every chance to send it astray is past.
	assert suspend "restore $drive now" "clear $drive"
	eventually 30 is_unlocked_with_its_data
	assert_state "$drive" authenticated
	refute_pin "$drive/impostor"
	[ "$2" = report ] || assert_untouched "$drive/impostor"
}

# nvme-tcp never replays a saved PIN, so here it is a program that offers it after the reset.
variants test_an_nvme_drive_swapped_at_a_reset_gets_no_pin <<EOF
enforce	off
report	auto
EOF
test_an_nvme_drive_swapped_at_a_reset_gets_no_pin() {
	local controller

	prepare nvme "$1" "$2"
	controller=/sys/class/nvme/$drive
	assert bench swap --at reset "$drive" sign-delay-ms=1000
	echo 1 >"$controller/reset_controller"
	refute opal "$disk" unlock $PIN
	eventually 30 is_exposed
	refute opal "$disk" unlock $PIN

	assert bench restore --at reset "$drive"
	assert bench clear "$drive/genuine"
	echo 1 >"$controller/reset_controller"
	assert opal "$disk" unlock $PIN
	assert is_unlocked_with_its_data
	refute_pin "$drive/impostor"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# The kernel's own sed-opal against the emulated TPer, through the real ioctls.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"

kernels stock,debug
debug_rows 0
debug_rows all test_a_saved_pin_is_tunnelled_on_runtime_resume
debug_rows 1 test_the_pin_is_on_the_wire_only_without_the_tunnel

PIN=open-sesame

# attach_opal TRANSPORT[,OPTION]...: also sets $disk.
attach_opal() {
	attach_quick "$1,opal=yes"
	disk=$(bench disk "$drive")
}

# Lock the drive only after the partition scan, because libata retries refused reads for long.
attach_locked() {
	attach_opal "$1"
	assert bench set "$drive" opal-pin=$PIN
}

# assert_opal inactive|unlocked|locked
assert_opal() {
	assert_status 0 opal "$disk" status
	assert_eq "$out" "$1" "Opal status"
}

# assert_refused TCG_STATUS VERB PIN...
assert_refused() {
	local reason="$1"
	shift

	assert_status 1 opal "$disk" "$@"
	assert_match "$err" "\\($reason\\)"
}

read_block() {
	dd if="$disk" of="$VERDICT/read" bs=4k skip=9 count=1 iflag=direct status=none
}

# write_block FILE
write_block() {
	dd if="$1" of="$disk" bs=4k seek=9 count=1 oflag=direct status=none
}

assert_locked() {
	assert_opal locked
	refute read_block
	refute write_block /dev/zero
}

variants test_a_new_drive_is_owned_locked_and_unlocked nvme scsi ata
test_a_new_drive_is_owned_locked_and_unlocked() {
	set_param tunnel required
	attach_opal "$1"
	head -c 4096 /dev/urandom >"$VERDICT/data"
	assert write_block "$VERDICT/data"
	assert_opal inactive
	assert_refused INVALID_PARAMETER lock $PIN

	assert opal "$disk" own $PIN
	assert_refused NOT_AUTHORIZED own thief
	assert_refused NOT_AUTHORIZED activate thief
	assert opal "$disk" activate $PIN
	assert opal "$disk" enable $PIN
	assert_opal unlocked

	assert opal "$disk" lock $PIN
	assert_locked
	assert opal "$disk" unlock $PIN
	assert_opal unlocked
	assert read_block
	assert cmp "$VERDICT/data" "$VERDICT/read"
	refute on_the_wire $PIN
}

variants test_a_wrong_pin_does_not_unlock nvme scsi
test_a_wrong_pin_does_not_unlock() {
	local wrong

	attach_opal "$1,opal-pin=$PIN"
	for wrong in open-sesamE open-sesam open-sesame1; do
		assert_refused NOT_AUTHORIZED unlock $wrong
	done
	assert_locked
	assert_eq "$(bench stats "$drive" opal-bad-pins)" 3
	assert_eq "$(bench stats "$drive" opal-good-pins)" 0

	assert opal "$disk" unlock $PIN
	assert_eq "$(bench stats "$drive" opal-good-pins)" 1
	assert_disk_works "$drive"
}

variants test_a_write_lock_leaves_reads_alone nvme
test_a_write_lock_leaves_reads_alone() {
	attach_locked "$1"
	assert opal "$disk" read-only $PIN
	assert read_block
	refute write_block /dev/zero
}

variants test_a_new_pin_replaces_the_old nvme
test_a_new_pin_replaces_the_old() {
	local longest=0123456789abcdef0123456789abcdef

	attach_locked "$1"
	assert_refused NOT_AUTHORIZED set-pin thief $longest
	assert_refused INVALID_PARAMETER set-pin $PIN ${longest}0
	assert opal "$disk" set-pin $PIN $longest
	assert_refused NOT_AUTHORIZED unlock $PIN
	assert opal "$disk" unlock $longest
	assert_opal unlocked
}

variants test_a_power_cycle_locks_and_a_reset_does_not nvme ata
test_a_power_cycle_locks_and_a_reset_does_not() {
	attach_locked "$1"
	assert opal "$disk" unlock $PIN
	assert bench reset "$drive"
	eventually 30 read_block
	assert_opal unlocked

	await_live "$drive"
	assert bench power-cycle "$drive"
	eventually 30 opal "$disk" status
	assert_locked
	assert opal "$disk" unlock $PIN
	assert_disk_works "$drive"
}

# The NVMe/TCP driver has no power management, and the debug kernel no pm_test.
kernels stock test_a_saved_pin_unlocks_on_resume
variants test_a_saved_pin_unlocks_on_resume off required
test_a_saved_pin_unlocks_on_resume() {
	set_param tunnel "$1"
	attach_locked ata
	open_session
	assert opal "$disk" save $PIN
	assert_opal locked

	defer 'echo none >/sys/power/pm_test'
	echo devices >/sys/power/pm_test || fail "cannot set pm_test"
	echo freeze >/sys/power/state || fail "cannot suspend"
	eventually 30 read_block
	assert_opal unlocked
	[ "$1" = off ] || refute on_the_wire $PIN
}

test_a_saved_pin_is_tunnelled_on_runtime_resume() {
	local device

	set_param tunnel required
	attach_locked scsi,heartbeat-period=1
	device=/sys/bus/scsi/devices/$drive
	assert opal "$disk" save $PIN
	open_session

	echo 1 >"$device/scsi_disk/$drive/manage_runtime_start_stop"
	echo 100 >"$device/power/autosuspend_delay_ms"
	echo auto >"$device/power/control"
	eventually 20 grep -qx suspended "$device/power/runtime_status"
	eventually 20 no_session
	assert_stats opal-good-pins=0

	# The PIN is sent only once, so its session must not expire on a slow guest.
	assert bench set "$drive" heartbeat-period=0
	# Attesting wakes the disk, whose resume needs the verdict.
	attest "$drive"
	echo on >"$device/power/control"
	assert_state "$drive" authenticated
	assert read_block
	refute on_the_wire $PIN
}

variants test_the_pin_is_on_the_wire_only_without_the_tunnel nvme scsi ata
test_the_pin_is_on_the_wire_only_without_the_tunnel() {
	local mode

	attach_locked "$1"
	for mode in auto required off; do
		set_param tunnel $mode
		assert_locked
		assert bench clear "$drive"
		assert opal "$disk" unlock $PIN
		assert read_block
		if [ $mode = off ]; then
			assert on_the_wire $PIN
		else
			refute on_the_wire $PIN
		fi
		assert opal "$disk" lock $PIN
	done
}

variants test_the_default_unlocks_what_unlocks_without_us fault=no-spdm fault=forged \
	fault=refuse-session mutual=encapsulated
test_the_default_unlocks_what_unlocks_without_us() {
	attach_locked "nvme,$1"
	assert opal "$disk" unlock $PIN
	assert read_block
}

variants test_auto_unlocks_a_drive_without_sessions nvme scsi,fault=only-inc-512 ata
test_auto_unlocks_a_drive_without_sessions() {
	set_param tunnel auto
	attach_locked "$1,sessions=no"
	assert opal "$disk" unlock $PIN
	assert read_block
}

variants test_an_impostor_gets_no_pin <<EOF
nvme	required	fault=no-spdm
ata	required	fault=unknown-maker
scsi	auto		fault=forged
EOF
test_an_impostor_gets_no_pin() {
	set_param tunnel "$2"
	attach_locked "$1,$3"
	assert_opal locked
	assert_status 1 opal "$disk" unlock $PIN
	refute on_the_wire $PIN
	assert_stats opal-good-pins=0 tunnelled=0
	assert_match "$(dmesg)" "$drive: a security command has failed: the (drive|device) "
}

# Without a tunnel, only the verdict keeps the PIN from the drive.
test_a_drive_that_has_stopped_proving_its_key_gets_no_pin_in_clear() {
	attach_locked nvme
	assert bench set "$drive" fault=forged
	attest "$drive"
	assert_state "$drive" failed bad-signature
	assert_status 1 opal "$disk" unlock $PIN
	refute on_the_wire $PIN
	assert_stats opal-good-pins=0
}

test_a_drive_that_is_swapped_after_its_verdict_gets_no_pin() {
	set_param tunnel required
	attach_locked nvme
	assert bench set "$drive" identity=another-genuine-drive
	assert_status 1 opal "$disk" unlock $PIN
	refute on_the_wire $PIN
	assert_stats opal-good-pins=0 sessions-opened=0
}

kernels stock,debug,builtin test_an_unlock_waits_for_a_pending_verdict
test_an_unlock_waits_for_a_pending_verdict() {
	set_param tunnel required
	attach_locked nvme,maker=unknown
	trust unknown >/dev/null
	assert bench set "$drive" fault=not-ready-forever
	attest "$drive" &
	eventually 10 attr_is "$drive" state pending
	assert bench set "$drive" fault=none sign-delay-ms=1500
	assert opal "$disk" unlock $PIN
	assert_stats opal-good-pins=1
}

variants test_a_drive_without_a_tper_has_no_opal nvme scsi ata
test_a_drive_without_a_tper_has_no_opal() {
	attach "$1"
	assert_status 1 opal "$(bench disk "$drive")" status
	assert_match "$err" 'not supported'
}

# raw_read TRANSPORT: read block 0 with the drive's own command, and print how that ends.
raw_read() {
	case $1 in
	nvme) nvme read "$disk" --data-size 512 --data /dev/null ;;
	scsi) sg_raw -r 512 "$disk" 28 00 00 00 00 00 00 00 01 00 ;;
	ata) sg_raw -r 512 "$disk" 85 0d 2e 00 00 00 01 00 00 00 00 00 00 40 25 00 ;;
	esac 2>&1
}

# The Data Protection Error of TCG SIIS 3.4, 4.4 and 5.4. libata puts ATA's error 04h and status
# 51h into the sense data's INFORMATION field.
variants test_a_locked_drive_denies_access <<EOF
nvme	'Access Denied'
scsi	'Access denied - no access rights'
ata	'Info fld=0x4510000'
EOF
test_a_locked_drive_denies_access() {
	attach_opal "$1"
	refute_match "$(raw_read "$1")" "$2"
	assert bench set "$drive" opal-pin=$PIN
	assert_match "$(raw_read "$1")" "$2"
	refute read_block
	refute write_block /dev/zero
}

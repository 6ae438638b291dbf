# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Both ways in which the nvme driver suspends a controller: it shuts it down for S3, and for
# suspend-to-idle may only lower its power state, and then does not reset it.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/wire.sh
. "$TESTS/scenarios/lib/wire.sh"

PIN=open-sesame

# The driver leaves a controller powered only on a link with ASPM.
vm_options --bays=1 --append=pcie_aspm=force --append=pcie_aspm.policy=powersave
time_limit 400
debug_rows 1

# sleep_through s3|idle VERB: "power-cycle", "swap" or "restore" is done to $drive while it is off.
sleep_through() {
	local resets

	if [ "$1" = s3 ]; then
		case $2 in
		power-cycle) assert suspend "power-cycle $drive" ;;
		*) assert suspend "$2 $drive now" ;;
		esac
		return
	fi

	resets=$(dmesg | grep -c 'poll queues')
	[ "$2" = power-cycle ] || assert bench "$2" --at power-off "$drive"
	echo s2idle >/sys/power/mem_sleep
	# Nothing would wake the guest. This suspends every device, and resumes them after 5 s.
	echo platform >/sys/power/pm_test
	echo mem >/sys/power/state
	echo none >/sys/power/pm_test
	eventually 30 has_verdict_after "$drive" "$generation"
	assert_eq "$(dmesg | grep -c 'poll queues')" "$resets" "times that I/O queues were made"
}

# note: save the values that a later verdict is compared with.
note() {
	generation=$(attr "$drive" generation)
	assert bench clear "$drive/genuine"
}

variants test_io_waits_for_the_same_drive 's3 doe=0' 's3 doe=1' 'idle doe=0'
test_io_waits_for_the_same_drive() {
	[ "$1" = s3 ] || detour
	attach_under enforce "nvme-pci,$2,io-delay-ms=20"
	disk=$(bench disk "$drive")
	start_load "$disk" reading
	assert_load_reaches "$drive"

	note
	sleep_through "$1" power-cycle
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_attr "$drive" trigger resume
	assert_load_reaches "$drive"
	assert_counted "$drive" early-commands=0

	note
	sleep_through "$1" swap
	await_verdict "$drive" "$generation" failed/identity-changed/denied
	assert_fails writer
	assert_fails reader
	assert_untouched "$drive/impostor"
}

detour() {
	assert modprobe nvme_detour
	defer 'rmmod nvme_detour'
}

variants test_the_saved_pin_goes_only_to_the_same_drive 'enforce off' 'report off' 'enforce auto'
test_the_saved_pin_goes_only_to_the_same_drive() {
	detour
	set_param tunnel "$2"
	attach_under "$1" nvme-pci,opal=yes
	disk=$(bench disk "$drive")
	assert bench set "$drive" opal-pin=$PIN
	assert opal "$disk" unlock $PIN
	assert opal "$disk" save $PIN

	# The control: the drive locks as its power goes, and the kernel unlocks it.
	note
	sleep_through s3 power-cycle
	assert read_block "$disk"
	assert has_counted "$drive" opal-good-pins
	if [ "$2" = off ]; then
		assert on_the_wire $PIN
	else
		refute on_the_wire $PIN
	fi

	note
	sleep_through s3 swap
	eventually 30 attr_is "$drive" reason identity-changed

	# By the time that the genuine drive has its PIN, every chance to send it astray is past.
	note
	sleep_through s3 restore
	eventually 30 has_counted "$drive" opal-good-pins
	assert_counted "$drive/impostor" opal-pins=0 tunnelled=0
	refute on_the_wire $PIN "$drive/impostor"
	[ "$1" = report ] || assert_untouched "$drive/impostor"
}

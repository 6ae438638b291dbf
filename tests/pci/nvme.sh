# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $drives
#
# QEMU's own NVMe controller under the nvme driver, with SPDM in its security commands
# (doe=0) and in its DOE mailbox (doe=1). Every drive here is hot-plugged.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"

vm_options --bays=3

variants test_a_genuine_drive_is_authenticated 'doe=0 nvme' 'doe=1 doe'
test_a_genuine_drive_is_authenticated() {
	start_monitor
	attach "nvme-pci,$1,serial=PCI-1"
	assert_verdict "$drive" authenticated/none/allowed
	assert_attr "$drive" transport "$2"
	assert_attr "$drive" serial PCI-1
	assert_match "$(cat "$CLASS/$drive/uevent")" "^BLK_SPDM_TRANSPORT=$2\$"
	assert_match "$(readlink "/sys/class/nvme/$drive/device/driver")" '/nvme$'
	assert_counted "$drive" signatures=1 first-violation=none
	assert_status 0 keyctl search %:.spdm_drives asymmetric "$drive"
	assert_disk_works "$drive"
	eventually 20 has_announced "$drive" 'verdict authenticated allowed'
	assert_match "$(events_of "$drive" event transport)" "^verdict $2\$"

	bench root bench >root.pem
	spdmctl evidence "$drive" >evidence.json
	assert_status 0 spdmctl verify evidence.json --root root.pem
}

# The largest keys make a chain that takes several full messages, and QEMU has room for no more.
variants test_a_long_chain_passes_through_qemu doe=0 doe=1
debug_rows 0 test_a_long_chain_passes_through_qemu
test_a_long_chain_passes_through_qemu() {
	local version

	attach "nvme-pci,$1,asym=rsassa-3072,ca-key=rsassa-3072,chain-size=12000,transfer-size=8192"
	for version in 1.0 1.1 1.2 1.3 1.4; do
		assert bench set "$drive" version=$version
		attest "$drive"
		assert_state "$drive" authenticated
		assert_attr "$drive" version $version
	done
	assert test "$(wc -c <"$CLASS/$drive/certificate_chain")" -gt 9216
}

variants test_under_enforce_only_the_genuine_drive_gets_a_disk doe=0 doe=1
test_under_enforce_only_the_genuine_drive_gets_a_disk() {
	attach_under enforce "nvme-pci,$1,fault=forged" "nvme-pci,$1" nvme-pci,fault=no-security
	# shellcheck disable=SC2086 # a list
	set -- $drives
	assert_verdict "$1" failed/bad-signature/denied
	assert_verdict "$2" authenticated/none/allowed
	assert_verdict "$3" unsupported/no-spdm/denied
	assert_disk_works "$2"
	assert has_counted "$2" writes
	for drive in "$1" "$3"; do
		assert_no_disk "$drive"
		assert_untouched "$drive"
	done

	decide allow "$3"
	assert_disk_works "$3"
}

# start_reset controller|function: of $drive, as the job "reset", since it waits for the verdict.
start_reset() {
	case $1 in
	controller) job reset nvme reset "/dev/$drive" ;;
	function) job reset sh -c "echo 1 >/sys/class/nvme/$drive/device/reset" ;;
	esac
}

variants test_io_waits_for_the_same_drive <<EOF
doe=0	controller
doe=1	function
doe=0	function
doe=1	controller
EOF
debug_rows 2 test_io_waits_for_the_same_drive
test_io_waits_for_the_same_drive() {
	local generation

	attach_under enforce "nvme-pci,$1,io-delay-ms=20"
	disk=$(bench disk "$drive")
	start_load "$disk" reading
	assert_load_reaches "$drive"

	generation=$(attr "$drive" generation)
	assert bench clear "$drive"
	assert bench set "$drive" fault=not-ready-forever
	start_reset "$2"
	eventually 20 has_counted "$drive" respond-if-ready
	assert_verdict "$drive" pending/none/held
	assert bench set "$drive" fault=none
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_succeeds reset
	assert_load_reaches "$drive"
	assert_counted "$drive" early-commands=0
	assert_attr "$drive" trigger controller-reset

	generation=$(attr "$drive" generation)
	assert bench swap --at reset "$drive"
	start_reset "$2"
	await_verdict "$drive" "$generation" failed/identity-changed/denied
	assert_fails writer
	assert_fails reader
	assert_io_fails "$disk"
	assert_untouched "$drive/impostor"
}

variants test_a_bay_takes_one_drive_after_another doe=0 doe=1
test_a_bay_takes_one_drive_after_another() {
	local first

	attach_under enforce "nvme-pci,$1"
	first=$(attr "$drive" identity)
	assert bench detach "$drive"
	refute test -e "$CLASS/$drive"
	refute keyctl search %:.spdm_drives asymmetric "$drive"

	# This one goes in mid-attestation.
	attach --no-wait "nvme-pci,$1,$CHEAP,fault=not-ready-forever"
	eventually 20 has_counted "$drive" respond-if-ready
	assert_verdict "$drive" pending/none/held
	assert_untouched "$drive"
	assert bench detach "$drive"

	attach_under enforce "nvme-pci,$1"
	assert_ne "$(attr "$drive" identity)" "$first" identity
	assert_disk_works "$drive"
}

test_a_session_carries_other_protocols_through_qemu() {
	attach_under report nvme-pci,echo=yes
	echo 'by way of E8h' >message
	assert_status 0 spdmctl security send "$drive" --protocol 0xf0 --tunnel message
	assert_status 0 spdmctl security recv "$drive" --protocol 0xf0 --tunnel --json
	assert_match "$out" "$(od -An -tx1 message | tr -d ' \n')"
	assert_counted "$drive" tunnelled=2 first-violation=none
}

DETOUR=/sys/module/nvme_detour/parameters

is_live() {
	attr_is "$drive" device/state live && attr_is "$drive" state authenticated
}

# The driver gives up on a controller whose command times out while it connects. The last row
# outlasts the times that a reset begins again.
variants test_a_command_that_hangs_during_a_reset_costs_no_io 1 4
debug_rows 1 test_a_command_that_hangs_during_a_reset_costs_no_io
time_limit 300 test_a_command_that_hangs_during_a_reset_costs_no_io
test_a_command_that_hangs_during_a_reset_costs_no_io() {
	assert modprobe nvme_detour
	attach_under enforce nvme-pci
	start_load "$(bench disk "$drive")" reading
	assert_load_reaches "$drive"

	set_param timeout_ms 3000
	echo "$1" >$DETOUR/lose
	start_reset controller
	eventually 120 grep -qx 0 $DETOUR/lose
	set_param timeout_ms 30000
	eventually 60 is_live
	assert_load_reaches "$drive"
	assert_match "$(dmesg)" 'the reset begins again'
	assert_counted "$drive" early-commands=0
}

# hmb_is GRANTS WITHDRAWALS
hmb_is() {
	[ "$(cat $DETOUR/hmb_grants $DETOUR/hmb_withdrawals | xargs)" = "$*" ]
}

test_only_a_controller_that_is_allowed_has_a_host_memory_buffer() {
	assert modprobe nvme_detour
	defer "echo 0 >$DETOUR/hmb_pages"
	echo 256 >$DETOUR/hmb_pages
	attach_under enforce nvme-pci,fault=forged
	assert_verdict failed/bad-signature/denied
	assert hmb_is 0 0

	assert bench set "$drive" fault=none
	attest "$drive"
	assert_disk_works "$drive"
	assert hmb_is 1 0
	assert nvme reset "/dev/$drive"
	assert hmb_is 2 0

	decide deny "$drive"
	eventually 20 hmb_is 2 1
	decide withdraw "$drive"
	eventually 20 hmb_is 3 1

	assert bench swap "$drive"
	assert nvme reset "/dev/$drive"
	assert_verdict failed/identity-changed/denied
	assert_attr "$drive" device/state live
	assert hmb_is 3 1
}

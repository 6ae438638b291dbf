# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# QEMU's own USB disk under the real usb-storage driver, whereas usb.sh emulates a bridge.

kernels stock
qemu_args -device qemu-xhci -blockdev null-co,node-name=stick,read-zeroes=on \
	-device usb-storage,drive=stick

find_stick() {
	set -- /sys/bus/usb/drivers/usb-storage/*/host*/target*/*/blk_spdm/*
	stick=${1##*/}
	[ -e "$1" ]
}

test_it_is_known_for_usb() {
	local stick

	assert modprobe xhci-pci
	assert modprobe sd_mod
	assert modprobe usb-storage delay_use=0
	eventually 30 find_stick
	assert bench settle
	assert_state "$stick" unsupported usb-not-enabled
	assert_match "$(spdmctl scan "$stick")" ' unsupported +usb-not-enabled$'
	assert_match "$(spdmctl scan "$stick" --usb)" ' unsupported +no-spdm$'

	set_param usb Y
	attest "$stick"
	assert_state "$stick" unsupported no-spdm
}

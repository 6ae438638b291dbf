# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# The shortest way through each driver, on every kernel.

kernels stock,debug,builtin
kernels stock test_other_drives_are_not

variants test_a_genuine_drive_is_authenticated nvme scsi ata
test_a_genuine_drive_is_authenticated() {
	attach "$1"
	assert_state "$drive" authenticated
	assert_attr "$drive" transport "$1"
	assert_disk_works "$drive"
}

variants test_other_drives_are_not <<EOF
nvme	unknown-maker	unanchored	unknown-root
scsi	forged		failed		bad-signature
ata	no-spdm		unsupported	no-spdm
EOF
test_other_drives_are_not() {
	attach "$1,fault=$2"
	assert_state "$drive" "$3" "$4"
}

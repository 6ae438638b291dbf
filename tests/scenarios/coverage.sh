# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# spdmctl list --all and spdm-policyd --dry-run name each block device that no policy covers, or
# that borrows the verdict of a LUN 0.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

kernels stock
qemu_args -blockdev null-co,node-name=plain,read-zeroes=on -device virtio-blk-pci,drive=plain

list_all() {
	assert_status 0 spdmctl list --all "$@"
}

# The rules deny every drive.
dry_run() {
	write_rules 'deny all'
	assert_status 0 spdm-policyd --rules rules --dry-run "$@"
}

# assert_object NAME REGEX: it matches within the object of $out that has this name.
assert_object() {
	assert_match "$(printf '%s\n' "$out" | sed -n "/^    \"name\": \"$1\",/,/^  }/s/^ *//p" |
		tr -d '\n')" "$2"
}

# assert_uncovered DEVICE DRIVER GAP WHY: both programs say so, in text and in JSON.
assert_uncovered() {
	local command

	for command in list_all dry_run; do
		$command
		assert_match "$out" "^$1 +$2 +[^ ]+ +none +$4"
		$command --json
		assert_object "$1" "\"coverage\": \"none\",\"gap\": \"$3\",\"driver\": \"$2\""
	done
}

# assert_gaps [DEVICE]...: the second table of spdmctl list --all has exactly these rows.
assert_gaps() {
	list_all
	assert_eq "$(printf '%s\n' "$out" | sed '1,/^DEVICE /d; /^$/,$d; s/ .*//' | xargs)" "$*"
}

# shown COMMAND...: print its output without the lines that the coverage adds to a drive's JSON.
shown() {
	"$@" | grep -Ev '^    "(coverage|gap|borrows_from)":' | sed 's/,$//'
}

# attach_luns POLICY OPTIONS: set $unit to LUN 1 of $drive.
attach_luns() {
	attach_under "$1" "scsi,luns=2,$2"
	unit=${drive%:0}:1
}

# Replaces /sys/block with an empty folder, for devices that the guest has no driver for.
mock_sys_block() {
	mkdir block
	assert mount --bind block /sys/block
	defer 'umount /sys/block'
}

# mock_device NAME [SUBSYSTEM [DRIVER]]: without a subsystem it has no parent device.
mock_device() {
	mkdir "block/$1"
	[ $# -gt 1 ] || return 0
	mkdir "block/$1/device"
	ln -s "../bus/$2" "block/$1/device/subsystem"
	[ $# -lt 3 ] || ln -s "../drivers/$3" "block/$1/device/driver"
}

test_drives_with_their_own_verdict_are_no_gap() {
	attach_under enforce nvme nvme,multipath=shared scsi ata
	assert_gaps
	assert_match "$out" '^No block device is outside the policy or borrows a verdict'
	list_all --json
	assert_members coverage own own own own
	dry_run --json
	assert_members coverage own own own own
	dry_run
	refute_match "$out" 'DEVICE|scope'
}

test_a_lun_borrows_the_verdict_of_lun_0() {
	attach_luns report fault=none
	disk=$(bench disk "$unit")
	for command in list_all dry_run; do
		$command
		assert_match "$out" "^${disk##*/} +sd +$unit +borrowed +.*LUN 0, $drive"
		assert_match "$out" 'blk_spdm.scope=all .*LUN'
		$command --json
		assert_members name "$drive" "$unit"
		assert_members coverage own borrowed
		assert_object "$unit" "\"borrows_from\": \"$drive\""
	done

	assert_status 0 spdmctl list
	refute_match "$out" 'borrow|DEVICE'
	assert_eq "$(spdmctl list --all | head -n 3)" "$out"
	assert_status 0 spdmctl list --json
	refute_match "$out" 'coverage|borrow'
	assert_eq "$(shown spdmctl list --all --json)" "$(spdmctl list --json | sed 's/,$//')"

	echo "$drive" >/sys/bus/scsi/drivers/sd/unbind
	eventually 20 attr_is "$unit" reason not-lun-0
	assert_gaps
	list_all --json
	assert_members coverage own
}

test_a_lun_borrows_before_it_has_a_disk() {
	attach_luns enforce fault=forged
	assert_no_disk "$unit"
	list_all
	assert_match "$out" "^- +- +$unit +borrowed "
	list_all --json
	assert_members coverage own borrowed
}

test_a_memory_card_is_not_covered() {
	attach_under enforce emmc
	disk=$(bench disk "$drive")
	assert_uncovered "${disk##*/}" mmcblk memory-card 'no policy gates a memory card'
	list_all --json
	assert_object "$drive" '"state": "authenticated".*"coverage": "none"'
	assert_object "${disk##*/}" "\"drive\": \"$drive\""
	list_all
	refute_match "$out" scope
}

test_an_optical_drive_is_not_covered() {
	assert modprobe sr_mod
	attach_under enforce scsi,optical=1
	eventually 20 test -e /sys/block/sr0
	assert_uncovered sr0 sr optical '.*optical drive'
	list_all
	assert_match "$out" 'blk_spdm.scope=all .*optical'
}

test_a_virtio_disk_is_not_covered() {
	assert modprobe virtio_blk
	defer 'rmmod virtio_blk'
	eventually 20 test -b /dev/vda
	attach_under enforce nvme
	assert_uncovered vda virtio_blk unhooked-driver 'blk-spdm does not hook'
	assert_status 0 as_nobody list --all
	assert_match "$out" '^vda '
	refute_match "$out" scope
	assert_status 0 spdmctl list --json
	assert_members name "$drive"

	# No rule can deny it, so its use does not change the exit status.
	dry_run --json
	for key in transport model serial disks access authority used_for state reason rule why; do
		assert_object vda "\"$key\": "
	done
	assert_members decision denied allowed

	# The disk keeps no data, so a table of swap areas stands in for a real use.
	echo '/dev/vda partition 1024 0 -2' >swaps
	assert mount --bind swaps /proc/swaps
	defer 'umount /proc/swaps'
	dry_run
	assert_match "$out" '^vda is used for swap, and no rule can deny it'
	dry_run --json
	assert_object vda '"used_for": \["swap"\]'
}

test_stacked_devices_are_left_out_and_unknown_ones_are_not() {
	mock_sys_block
	for name in dm-0 md127 md_home bcache0 loop0 ram0 zram0 nbd10 nbd2 mdisk0 ramp0; do
		mock_device $name
	done
	mock_device loop9 platform impostor
	mock_device pmem0 nd nd_pmem
	mock_device xvda xen vbd
	ln -s gone block/removed0
	assert_gaps loop9 mdisk0 nbd2 nbd10 pmem0 ramp0 xvda
	assert_uncovered nbd2 nbd unhooked-driver 'blk-spdm does not hook'
	assert_uncovered xvda vbd unhooked-driver 'blk-spdm does not hook'
}

test_a_disk_of_a_stock_driver_is_not_covered() {
	mock_sys_block
	mock_device sdz scsi sd
	mock_device nvme7n1 nvme
	mock_device nvme8n1 nvme-subsystem
	mock_device nvme8c8n1 nvme
	mock_device nvme8c9n1 nvme
	assert_gaps nvme7n1 nvme8n1 sdz
	assert_uncovered sdz sd stock-driver '.*stock'
	assert_uncovered nvme8n1 nvme stock-driver '.*stock'
}

test_names_from_sysfs_are_only_text() {
	mock_sys_block
	mock_device "$(printf 'a\033[2J\n"%%s\377')" platform "$(printf 'b\033\n*')"
	for command in list_all dry_run; do
		$command
		assert_match "$out" '^a\\x1b\[2J\\x0a"%s\\xff +b\\x1b\\x0a\* '
		$command --json
		assert_match "$out" '"name": "a\\\\x1b\[2J\\\\x0a\\"%s\\\\xff",'
		refute_match "$out" '[^ -~]'
	done
}

test_an_unreadable_sys_block_is_not_taken_for_an_empty_one() {
	mock_sys_block
	chmod 700 block
	refused '/sys/block: Permission denied' as_nobody list --all
	assert_status 0 as_nobody list
	write_rules 'deny all'
	assert_status 0 su -s /bin/sh -c 'exec spdm-policyd --rules - --dry-run' nobody <rules
	assert_match "$err" '/sys/block: Permission denied'
}

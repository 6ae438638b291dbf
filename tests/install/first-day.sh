# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # plug_in_root sets drive and cmdline, and power_on sets console
#
# spdmctl setup and its trial, in a copy that boots with GRUB. The firmware cannot reach the root
# disk, so /boot is a virtio disk, and QEMU stands in for GRUB's boot sector.

# stock_initramfs FILE: as the machine had it before the installation
stock_initramfs() {
	local ours

	ours=$ROOT/lib/modules/$(release)/updates
	mv "$ours" "$SCRATCH/updates"
	inside "$ROOT" depmod "$(release)"
	assert inside "$ROOT" mkinitramfs -o /root/stock.img "$(release)"
	mv "$ROOT/root/stock.img" "$1"
	mv "$SCRATCH/updates" "$ours"
	inside "$ROOT" depmod "$(release)"
}

make_boot_disk() {
	mkdir -p "$ROOT/boot/grub"
	cp -r "$ROOT/usr/lib/grub/i386-pc" "$ROOT/boot/grub"
	# shellcheck disable=SC2016 # GRUB expands it
	printf '%s\n' 'search.fs_label boot root' 'set prefix=($root)/grub' >"$ROOT/root/early.cfg"
	assert inside "$ROOT" grub-mkimage -O i386-pc -p /grub -c /root/early.cfg -o /root/core.img \
		biosdisk ext2 search_label
	cat "$ROOT/usr/lib/grub/i386-pc/lnxboot.img" "$ROOT/root/core.img" >"$SCRATCH/grub.img"
	mke2fs -q -t ext4 -L boot -d "$ROOT/boot" "$SCRATCH/boot.img" 256M
}

# with_boot_disk CHECK [QEMU'S ARGUMENT]...
with_boot_disk() {
	power_on "$@" -drive "file=$SCRATCH/boot.img,format=raw,if=virtio"
}

boot_by_grub() {
	with_boot_disk "$1" -kernel "$SCRATCH/grub.img"
	[[ $1 == none ]] || assert_checked "$1"
}

step_first_day() {
	local before

	work_on_copy first-day
	assert apt_inside install grub2-common grub-pc-bin
	echo 'LABEL=boot /boot ext4 defaults 0 0' >>"$ROOT/etc/fstab"
	stock_initramfs "$SCRATCH/stock.img"
	assert renew_initramfs
	make_boot_disk
	plug_in_root
	printf '%s\n' GRUB_TIMEOUT=0 GRUB_TERMINAL=serial 'GRUB_SERIAL_COMMAND=serial' \
		"GRUB_CMDLINE_LINUX='$cmdline'" >"$SCRATCH/grub"
	debugfs -w -R "write $SCRATCH/grub /etc/default/grub" "$SCRATCH/ROOT.img"

	with_boot_disk first_day -kernel "$ROOT/boot/vmlinuz-$(release)" \
		-initrd "$SCRATCH/stock.img" -append "$cmdline"
	assert_checked first_day

	# The trial meets a forged root disk, and ends by itself.
	drives set "$drive" fault=forged
	before=$(drives stats "$drive" data-commands)
	boot_by_grub none
	assert_match "$console" 'blk_spdm nvme[0-9]+: failed \(bad-signature\)'
	assert_match "$console" 'Rebooting automatically'
	assert_eq "$(drives stats "$drive" data-commands)" "$before" "reads and writes"

	drives set "$drive" fault=none
	boot_by_grub after_bad_trial
	boot_by_grub good_trial
	boot_by_grub permanent
	rm -rf "$ROOT"
}

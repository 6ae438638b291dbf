# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err, and boot sets console
#
# What must go on working as the machine changes: a kernel that boots, its crash dump, and the
# initramfs's shell.

# replacement PACKAGE: make /root/replacement.deb, with the next version and another image.
replacement() {
	local tree=$ROOT/root/replacement

	inside "$ROOT" sh -c "cd /root && apt-get -q download $1"
	dpkg-deb --raw-extract "$ROOT/root/$1"_*.deb "$tree"
	sed -i 's/^Version: .*/&+1/' "$tree/DEBIAN/control"
	echo >>"$tree/boot/vmlinuz-$(release)"
	(cd "$tree" && md5sum boot/vmlinuz-* >"$SCRATCH/sum")
	sed -i '\,  boot/vmlinuz-,d' "$tree/DEBIAN/md5sums"
	cat "$SCRATCH/sum" >>"$tree/DEBIAN/md5sums"
	dpkg-deb -Znone --build "$tree" "$tree.deb"
	rm -r "$tree"
}

# No headers fit the replacement, so its build fails.
step_replaced_kernel() {
	local release image version

	work_on_copy replaced
	release=$(release) image=$ROOT/boot/vmlinuz-$release
	version=$(inside "$ROOT" dpkg-query -W -f "\${Version}" "linux-image-$release")
	cp "$image" "$SCRATCH/vmlinuz"
	replacement "linux-image-$release"
	trust_bench
	set_policy enforce
	assert renew_initramfs
	# As if the first installation had failed after its build
	rm -r "$ROOT/var/lib/blk-spdm/$release/last-good"
	assert inside "$ROOT" /usr/libexec/blk-spdm/modules update

	assert_status 100 apt_inside install /root/replacement.deb
	assert_match "$(tail -n 12 <<<"$err")" "^Linux ${release//+/.} is HELD BACK"
	assert_eq "$(inside "$ROOT" dpkg --audit)" '' "dpkg --audit"
	assert cmp "$image" "$SCRATCH/vmlinuz"
	assert_drivers ours
	rm "$ROOT"/root/{replacement,linux-image-*}.deb
	boot_and_check held_back

	# Later runs of apt say it again, and do not fail. The last kernel cannot be removed.
	assert_status 0 apt_inside install keyutils
	assert_match "$err" 'HELD BACK'
	assert_status 100 apt_inside remove "linux-image-$release"
	assert_match "$out$err" 'the last kernel that boots'
	assert_installed ours

	# If no initramfs can be made, the kept one stands in.
	: >"$ROOT/boot/initrd.img-$release"
	set_policy enforce
	echo nonsense >"$ROOT/etc/blk-spdm/rules"
	assert_status 2 inside "$ROOT" /usr/libexec/blk-spdm/modules update
	assert_drivers ours
	rm "$ROOT/etc/blk-spdm/rules"

	# Without our modules the package's own files are back.
	assert inside "$ROOT" /usr/libexec/blk-spdm/modules remove
	assert_eq "$(inside "$ROOT" dpkg --verify "linux-image-$release")" '' "the stock files"
	assert_installed stock
	assert_status 1 inside "$ROOT" /usr/libexec/blk-spdm/modules update
	assert cmp "$image" "$SCRATCH/vmlinuz"

	# A kernel that can be built for ends it.
	assert_status 0 apt_inside --allow-downgrades install "linux-image-$release=$version" \
		"linux-headers-$release=$version"
	refute_match "$(tail -n 12 <<<"$err")" 'HELD BACK'
	assert_match "$(inside "$ROOT" dkms status blk-spdm)" ': installed$'
	assert_eq "$(inside "$ROOT" dpkg --verify "linux-image-$release")" '' "the stock files"
	assert_drivers ours

	mkdir -p "$ROOT/lib/modules/99.0.0-amd64/kernel"
	assert_status 100 apt_inside remove keyutils
	assert_match "$err" '^Linux 99.0.0-amd64, the newest kernel, WILL NOT BOOT'
	rm -rf "$ROOT"
}

# dump_under POLICY AUTHORITY: only update-initramfs follows the change, as the manual says.
dump_under() {
	local crash_boot dump

	set_policy "$1"
	echo "$2" >"$ROOT/root/authority"
	assert inside "$ROOT" update-initramfs -u -k all
	boot_and_check crash crashkernel=192M
	refute_match "$console" 'Generating /var/lib/kdump'
	crash_boot=${console#*sysrq triggered crash}
	assert_match "${crash_boot%%EXT4-fs*}" 'blk_spdm nvme[0-9]+: authenticated'
	[[ $1 == report ]] || refute_match "$crash_boot" 'Attached SCSI disk'

	rm -rf "$SCRATCH/crash"
	debugfs -R "rdump /var/crash $SCRATCH" "$SCRATCH/ROOT.img"
	dump=("$SCRATCH"/crash/*/dump.*)
	assert_eq "$(head -c 12 "${dump[0]}")" makedumpfile "the start of ${dump[*]}"
	assert grep -q 'sysrq triggered crash' "$SCRATCH"/crash/*/dmesg.*
}

# Its initramfs is first made with no root and no policy.
step_kdump() {
	work_on_copy kdump
	assert apt_inside install kdump-tools makedumpfile
	echo USE_KDUMP=1 >>"$ROOT/etc/default/kdump-tools"
	echo BUSYBOX=y >>"$ROOT/etc/initramfs-tools/conf.d/small"
	assert inside "$ROOT" /etc/kernel/postinst.d/kdump-tools "$(release)"
	# As after its first start, which would make the initramfs again
	cp "$ROOT/etc/kdump/sysctl.conf" "$ROOT/var/lib/kdump/latest_sysctls-$(release)"

	trust_bench
	dump_under report policy
	dump_under enforce policy
	allow_root_disk
	dump_under userspace rules
	rm -rf "$ROOT"
}

# type_at_prompts LINE...: each at the next prompt of the initramfs's shell
type_at_prompts() {
	local line prompts=0

	for line; do
		((++prompts))
		until (($(grep -ac '^(initramfs)' "$SCRATCH/console") >= prompts)); do
			sleep 0.5
		done
		echo "$line"
	done
}

# shell_despite FILE CONTENT: with that in the initramfs's FILE, and no panic= to end the boot
shell_despite() {
	local overlay=$SCRATCH/overlay

	rm -rf "$overlay" "$SCRATCH/keys"
	printf '%s\n' '#!/bin/sh' "$2" | install -D /dev/stdin "$overlay/$1"
	cp "$ROOT/boot/initrd.img-$(release)" "$SCRATCH/initrd"
	truncate -s %4 "$SCRATCH/initrd"
	(cd "$overlay" && echo "$1" | cpio --quiet -o -H newc) >>"$SCRATCH/initrd"

	: >"$SCRATCH/console"
	mkfifo "$SCRATCH/keys"
	type_at_prompts exit 'exit 1' 'echo o >/proc/sysrq-trigger' >"$SCRATCH/keys" &
	KEYBOARD=$SCRATCH/keys power_on none -kernel "$ROOT/boot/vmlinuz-$(release)" \
		-initrd "$SCRATCH/initrd" -append "$cmdline rootdelay=1"
	kill $! 2>/dev/null || true
	refute_match "$console" 'Kernel panic'
	assert_match "$console" 'reboot: Power down'
	assert_eq "$(drives stats "$drive" data-commands)" 0 "reads and writes"
}

# Leaving the shell, with any status, leads to another.
step_initramfs_shell() {
	local busybox

	work_on_copy shell
	trust_bench
	set_policy userspace
	allow_root_disk
	plug_in_root
	for busybox in n y; do
		echo BUSYBOX=$busybox >>"$ROOT/etc/initramfs-tools/conf.d/small"
		assert renew_initramfs
		shell_despite usr/libexec/blk-spdm/start 'exit 1'
	done
	shell_despite usr/libexec/blk-spdm/early 'kill -SEGV $$'
	shell_despite usr/sbin/spdm-policyd 'exit 1'
	rm -rf "$ROOT"
}

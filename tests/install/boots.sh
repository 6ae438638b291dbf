# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err
#
# The steps that boot the installed system, with its own kernel and initramfs, from an emulated
# NVMe drive. QEMU's own NVMe and AHCI disks are there too, and have no SPDM. What is checked
# inside is in guest/checks.

drives() {
	"$BUILD/bin/spdm-drive" ctl "$@"
}

start_drives() {
	SPDM_DRIVE_IMAGES=$SCRATCH spawn "$BUILD/bin/spdm-drive" serve --port-file "$SCRATCH/port" \
		</dev/null
	until [[ -s $SCRATCH/port ]]; do
		kill -0 $! 2>/dev/null || die "spdm-drive did not start"
		sleep 0.1
	done
	SPDM_BENCH=127.0.0.1:$(<"$SCRATCH/port")
	export SPDM_BENCH
}

# What the system needs to find its root disk on the host
add_bench() {
	install -D "$TOP/tests/install/guest/connect" \
		"$ROOT/etc/initramfs-tools/scripts/local-top/connect"
	printf '%s\n' virtio_pci virtio_net nvme-tcp ext4 crc32c_generic \
		>>"$ROOT/etc/initramfs-tools/modules"
	echo RESUME=none >"$ROOT/etc/initramfs-tools/conf.d/resume"
	echo 'LABEL=root / ext4 defaults 0 0' >"$ROOT/etc/fstab"
}

set_policy() {
	echo "options blk_spdm policy=$1" >"$ROOT/etc/modprobe.d/blk-spdm.conf"
}

renew_initramfs() {
	inside "$ROOT" /usr/libexec/blk-spdm/renew
}

trust_bench() {
	drives root bench >"$ROOT/etc/blk-spdm/roots/bench.pem"
}

allow_root_disk() {
	printf '%s\n' 'spdm-rules 1' 'allow root-disk' '    root roots/bench.pem' '    serial ROOT' \
		>"$ROOT/etc/blk-spdm/rules"
}

# It is quicker to make, and holds only what the hook asks for: not even busybox.
use_small_initramfs() {
	printf '%s\n' MODULES=list BUSYBOX=n >"$ROOT/etc/initramfs-tools/conf.d/small"
}

# The drive has 1 GiB, so what only builds modules stays out.
make_disk() {
	local tree=$WORK/disk

	rm -rf "$tree" "$SCRATCH/ROOT.img"
	cp -al "$ROOT" "$tree"
	rm -rf "${tree:?}"/{usr/{src/linux*,include,lib/gcc},var/{cache,lib}/apt,boot/initrd*}
	install -t "$tree/usr/local/bin" "$BUILD/bin/spdm-drive" "$TOP/tests/install/guest/checks"
	cp "$TOP/tests/lib/assert.sh" "$tree/usr/local/lib"
	cp "$TOP/tests/install/guest/checks.service" "$tree/etc/systemd/system"
	mke2fs -q -t ext4 -L root -d "$tree" "$SCRATCH/ROOT.img" 1G
	rm -rf "$tree"
}

# plug_in_root [OPTIONS]: sets drive, and cmdline for a kernel that is to boot from it.
plug_in_root() {
	make_disk
	drive=$(drives add "nvme,serial=ROOT${1:+,$1}")
	cmdline="root=LABEL=root console=ttyS0 oops=panic net.ifnames=0"
	# QEMU's user network shows the host's loopback at 10.0.2.2.
	cmdline+=" ip=10.0.2.15:::255.255.255.0::eth0:off root_drive=$drive"
	cmdline+=" SPDM_BENCH=10.0.2.2:${SPDM_BENCH#*:} systemd.wants=checks.service"
	# These only shorten the boot.
	cmdline+=" cryptomgr.notests mitigations=off no_timer_check tsc=reliable norandmaps"
	cmdline+=" systemd.mask=getty.target systemd.mask=timers.target"
}

# power_on CHECK [QEMU'S ARGUMENT]...: sets console. The guest finds CHECK as its serial number.
power_on() {
	local accel=(-accel 'tcg,thread=single' -cpu 'max,la57=off')

	! has_kvm || accel=(-accel kvm -cpu host)
	spawn timeout 1800 qemu-system-x86_64 -nodefaults -no-user-config -display none -no-reboot \
		-M q35 "${accel[@]}" -m 1024 -serial stdio -smbios "type=1,serial=$1" "${@:2}" \
		-netdev user,id=net,ipv6=off -device virtio-net-pci,netdev=net,romfile= \
		-blockdev null-co,node-name=a,read-zeroes=on -device ide-hd,drive=a,serial=QEMU-ATA \
		-blockdev null-co,node-name=b,read-zeroes=on -device nvme,drive=b,serial=QEMU-NVME \
		<"${KEYBOARD:-/dev/null}" > >(tee "$SCRATCH/console")
	wait $! || fail "QEMU ended with status $?"
	console=$(tr -d '\r' <"$SCRATCH/console")
	refute_match "$console" 'Oops|BUG:|WARNING: CPU|Unknown symbol|disagrees about version'
}

# boot CHECK OPTIONS [KERNEL ARGUMENT]...: OPTIONS are the root drive's.
boot() {
	plug_in_root "$2"
	power_on "$1" -kernel "$ROOT/boot/vmlinuz-$(release)" -append "$cmdline panic=-1 ${*:3}" \
		-initrd "${INITRAMFS_ROOT:-$ROOT}/boot/initrd.img-$(release)"
}

guest_file() {
	debugfs -R "cat /var/tmp/verdict/$1" "$SCRATCH/ROOT.img" 2>/dev/null
}

assert_checked() {
	guest_file log
	assert_eq "$(guest_file failed)" '' "in the guest"
	assert_eq "$(guest_file finished)" "$1" "the check that finished"
}

# boot_and_check CHECK [KERNEL ARGUMENT]...
boot_and_check() {
	boot "$1" '' "${@:2}"
	assert_checked "$1"
}

# work_on_copy NAME: of the installed system, with a small initramfs and no settings
work_on_copy() {
	rm -rf "${WORK:?}/$1"
	cp -a --reflink=auto "$ROOT" "$WORK/$1"
	ROOT=$WORK/$1
	rm -f "$ROOT"/etc/{modprobe.d/blk-spdm.conf,blk-spdm/{rules,roots/*}}
	use_small_initramfs
}

apt_inside() {
	inside "$ROOT" apt-get -qy --no-install-recommends "$@"
}

step_boot_report() {
	trust_bench
	boot_and_check report
}

step_boot_userspace() {
	trust_bench
	set_policy userspace
	allow_root_disk
	use_small_initramfs
	assert renew_initramfs
	boot_and_check userspace
	assert_match "${console%%EXT4-fs*}" 'nvme[0-9]+.* allow.*root-disk'
	assert_eq "$(drives stats "$drive" early-commands)" 0 "I/O before the drive had signed"
}

step_boot_enforce() {
	trust_bench
	set_policy 'enforce timeout_ms=soon hold_ms="77000"'
	rm -f "$ROOT/etc/blk-spdm/rules"
	assert renew_initramfs
	boot_and_check enforce
	assert_match "$console" 'ignoring the invalid option timeout_ms=soon'
	assert_eq "$(drives stats "$drive" early-commands)" 0 "I/O before the drive had signed"
}

step_boot_forged_root() {
	boot none fault=forged
	assert_match "$console" 'blk_spdm nvme[0-9]+: failed \(bad-signature\)'
	assert_match "$console" 'LABEL=root does not exist'
	assert_eq "$(drives stats "$drive" data-commands)" 0 "reads and writes"
}

# The refusals have left a system whose kernel has no modules of ours.
step_boot_without_modules() {
	ROOT=$WORK/refused
	set_policy enforce
	assert_status 0 inside "$ROOT" update-initramfs -u -k all
	assert_match "$err" 'has no blk_spdm, and with policy=enforce it WILL NOT BOOT'
	boot none ''
	assert_match "$console" 'blk-spdm: policy=enforce is NOT in force'
	assert_match "$console" 'blk-spdm: stopping'
	assert_eq "$(drives stats "$drive" data-commands)" 0 "reads and writes"
	boot_and_check overridden blk_spdm.policy=report
}

# The root file system has the modules here, but the stock driver has the disk by then.
step_boot_fail_open() {
	INITRAMFS_ROOT=$WORK/refused
	set_policy enforce
	touch "$INITRAMFS_ROOT/etc/blk-spdm/fail-open"
	echo scsi_mod >>"$INITRAMFS_ROOT/etc/initramfs-tools/modules"
	assert_status 0 inside "$INITRAMFS_ROOT" update-initramfs -u -k all
	assert_match "$err" 'will boot WITHOUT policy=enforce'
	boot_and_check fail_open
}

# As after an installation: the stock nvme-core and scsi_mod run, and no drive has needed more yet.
step_boot_before_reboot() {
	INITRAMFS_ROOT=$WORK/refused
	boot_and_check before_reboot systemd.mask=blk-spdm.service modprobe.blacklist=nvme,sd_mod \
		nvme.io_queue_depth=77
}

step_boot_removed() {
	boot_and_check removed
}

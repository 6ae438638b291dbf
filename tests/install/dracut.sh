# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err, and boot sets drive and console
#
# The steps on a copy of the installed system in which dracut makes the initramfs, and the RPMs.

# The machine is to power off where dracut would offer a shell.
NO_SHELL=(rd.shell=0 rd.emergency=poweroff)

add_bench_to_dracut() {
	local module=$ROOT/usr/lib/dracut/modules.d/95bench

	install -D "$TOP/tests/install/guest/connect-dracut" "$module/connect"
	echo /sbin/connect >"$module/job.sh"
	# shellcheck disable=SC2016 # dracut expands it
	printf '%s\n' 'install() {' 'inst_multiple ip' 'inst "$moddir/connect" /sbin/connect' \
		'inst_hook initqueue/settled 10 "$moddir/job.sh"' 'dracut_need_initqueue' '}' \
		>"$module/module-setup.sh"
	install -D /dev/stdin "$ROOT/etc/dracut.conf.d/bench.conf" <<-EOF
		add_drivers+=" virtio_pci virtio_net nvme-tcp crc32c_generic "
		compress="zstd -1"
	EOF
}

step_dracut_install() {
	local listing

	work_on_copy dracut
	add_bench_to_dracut
	assert apt_inside install dracut
	refute test -e "$ROOT/usr/sbin/update-initramfs"
	listing=$(inside "$ROOT" lsinitrd "/boot/initrd.img-$(release)")
	assert_match "$listing" '^blk-spdm$'
	assert_lists ours "$listing"
}

step_dracut_report() {
	ROOT=$WORK/dracut
	step_boot_report
}

step_dracut_userspace() {
	ROOT=$WORK/dracut
	step_boot_userspace
}

step_dracut_enforce() {
	ROOT=$WORK/dracut
	step_boot_enforce
}

step_dracut_forged_root() {
	ROOT=$WORK/dracut
	boot none fault=forged "${NO_SHELL[@]}" rd.retry=20
	assert_match "$console" 'blk_spdm nvme[0-9]+: failed \(bad-signature\)'
	assert_match "$console" 'Could not boot'
	assert_eq "$(drives stats "$drive" data-commands)" 0 "reads and writes"
}

step_dracut_bad_settings() {
	ROOT=$WORK/dracut
	step_bad_settings
}

# The RPMs' files take the place of the Debian package's. This image has no systemd.
step_rpm() {
	local packaged rpms

	ROOT=$WORK/dracut
	assert on_builder make -C "$WORK/$CLONE" rpm
	rpms=("$WORK/$CLONE"/build/blk-spdm-{tools,dracut}-[0-9]*.rpm)
	packaged=$(dpkg-deb --fsys-tarfile "$WORK/$CLONE"/build/blk-spdm-tools_*.deb | tar -t |
		sed -E '\,/$|doc/blk-spdm-|lintian|initramfs(-tools|/),d; s,^\./lib/,./usr/lib/,; s,^\.,,')
	assert_eq "$(rpm -qp --qf '[%{FILEMODES:perms} %{FILENAMES}\n]' "${rpms[@]}" |
		sed -nE '\,/licenses/,d; s,\.gz$,,; s,^-[^ ]* ,,p' | sort)" \
		"$(sort <<<"${packaged//.gz/}")" "the packages' files"

	inside "$ROOT" xargs rm -f <<<"$packaged"
	assert rpm --root "$ROOT" --dbpath /var/lib/rpm --nodeps --install "${rpms[@]}"
	echo 'omit_dracutmodules+=" systemd systemd-initrd dracut-systemd "' \
		>"$ROOT/etc/dracut.conf.d/plain.conf"
	step_boot_userspace
	refute_match "$console" 'Running in init(ial RAM disk|rd)'
	rm "$ROOT/etc/dracut.conf.d/plain.conf"
}

step_dracut_without_modules() {
	ROOT=$WORK/dracut
	set_policy enforce
	rm -f "$ROOT/etc/blk-spdm/rules"
	assert inside "$ROOT" /usr/libexec/blk-spdm/modules remove
	assert_status 0 renew_initramfs
	assert_match "$err" 'has no blk_spdm, and with policy=enforce it WILL NOT BOOT'
	boot none '' "${NO_SHELL[@]}"
	assert_match "$console" 'blk-spdm: stopping'
	assert_eq "$(drives stats "$drive" data-commands)" 0 "reads and writes"
	boot_and_check overridden blk_spdm.policy=report
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err, and boot sets drive and console
#
# The steps on a Debian 13 that has the kernel of its backports, which lacks CONFIG_MODVERSIONS.

# shellcheck disable=SC2034 # for run
BACKPORTS_STEPS=(backports_install backports_enforce backports_other_kernel backports_held_back
	backports_refusals)

# The system has only this kernel, and its source comes last, so that dpkg's trigger must build.
step_backports_install() {
	local series version module needs

	ROOT=$WORK/backports
	clean_debian "$ROOT"
	add_bench
	use_small_initramfs
	echo "deb $(debian_archive) $NEWER main" >>"$ROOT/etc/apt/sources.list"
	apt_inside update
	apt_inside purge "linux-image-$(release)"
	apt_inside -t "$NEWER" install linux-{image,headers}-amd64 initramfs-tools
	series=$(release | cut -d . -f 1,2)
	version=$(inside "$ROOT" dpkg-query -W -f "\${Version}" "linux-image-$(release)")
	refute grep -x CONFIG_MODVERSIONS=y "$ROOT/boot/config-$(release)"

	cp "$WORK/$CLONE"/build/*.deb "$ROOT/root"
	assert_status 0 inside "$ROOT" sh -c \
		'apt-get -qy --no-install-recommends install /root/blk-spdm-*.deb'
	assert_match "$out$err" "linux-source-$series is not installed; install linux-source-$series="
	assert apt_inside install "linux-source-$series=$version" linux-source-6.12-
	assert_match "$(inside "$ROOT" dkms status blk-spdm)" ': installed$'
	assert_installed ours
	assert_eq "$(inside "$ROOT" dpkg --verify "linux-modules-$(release)")" '' "the stock files"

	for module in "${OURS[@]:1}" "${HOOKED[@]}"; do
		xz -dc "$ROOT/lib/modules/$(release)/updates/dkms/${module##*/}.ko.xz" >"$SCRATCH/ko"
		needs=$(nm -u "$SCRATCH/ko" | grep blk_spdm_abi_) || true
		assert_match "$module:$needs" 'blk_spdm_abi_[0-9a-f]{16}$'
	done
}

step_backports_enforce() {
	ROOT=$WORK/backports
	trust_bench
	set_policy 'enforce hold_ms=77000'
	assert renew_initramfs
	boot_and_check backports
	assert_eq "$(drives stats "$drive" early-commands)" 0 "I/O before the drive had signed"
}

# As when Debian has replaced the kernel under its name, and the old modules are still there
step_backports_other_kernel() {
	local secproto

	ROOT=$WORK/backports
	secproto=$ROOT/lib/modules/$(release)/updates/dkms/secproto.ko.xz
	cp -a "$secproto" "$SCRATCH/secproto"
	xz -dc "$SCRATCH/secproto" | sed 's/#1 SMP/#0 SMP/' | xz --check=crc32 >"$secproto"
	assert renew_initramfs
	cp -a "$SCRATCH/secproto" "$secproto"
	boot none ''
	assert_match "$console" 'built for "#0 SMP .*", and this kernel is "#1 SMP '
	assert_match "$console" 'blk-spdm: stopping'
	assert_eq "$(drives stats "$drive" data-commands)" 0 "reads and writes"
}

# The image is among the modules here. It may reach /boot only after they have been built.
step_backports_held_back() {
	local release image

	ROOT=$WORK/backports
	release=$(release) image=$ROOT/lib/modules/$release/vmlinuz
	trust_bench
	cp "$image" "$SCRATCH/vmlinuz"
	rm -f "$ROOT/var/lib/blk-spdm/$release/last-good/vmlinuz-$release"
	echo | tee -a "$image" >>"$ROOT/boot/vmlinuz-$release"
	cp "$ROOT/var/lib/dpkg/status" "$SCRATCH/status"
	sed -i "$(another_version "linux-image-$release")" "$ROOT/var/lib/dpkg/status"
	assert_status 1 inside "$ROOT" "$MODULES" update
	assert cmp "$ROOT/boot/vmlinuz-$release" "$SCRATCH/vmlinuz"
	boot_and_check held_back

	assert inside "$ROOT" "$MODULES" remove
	refute cmp "$image" "$SCRATCH/vmlinuz"
	assert cmp "$image" "$ROOT/boot/vmlinuz-$release"
	cp "$SCRATCH/status" "$ROOT/var/lib/dpkg/status"
}

step_backports_refusals() {
	local release hooks genksyms

	ROOT=$WORK/backports
	release=$(release)
	hooks=$(echo "$ROOT"/usr/src/blk-spdm-*)/drivers/hooks/9999-field.hooks
	set_policy report
	rm -f "$ROOT/boot/initrd.img-$release"

	print_breaking_hook >"$hooks"
	refused 'another CRC, such as .*nvme_'
	rm "$hooks"

	genksyms=$ROOT/usr/lib/linux-kbuild-${release%-amd64}/scripts/genksyms/genksyms
	mv "$genksyms" "$SCRATCH/genksyms"
	refused 'cannot be computed'
	mv "$SCRATCH/genksyms" "$genksyms"
}

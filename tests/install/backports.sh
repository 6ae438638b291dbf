# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err, and boot sets drive and console
#
# The steps on a Debian 13 that has the kernel of its backports, which lacks CONFIG_MODVERSIONS.

# shellcheck disable=SC2034 # for run
BACKPORTS_STEPS=(backports_install backports_enforce backports_other_kernel backports_refusals)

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

step_backports_refusals() {
	local release module hooks genksyms

	ROOT=$WORK/backports
	release=$(release)
	module=$(inside "$ROOT" dkms status blk-spdm | cut -d , -f 1)
	hooks=$ROOT/usr/src/${module/\//-}/drivers/hooks/9999-field.hooks
	rm -f "$ROOT/boot/initrd.img-$release"
	inside "$ROOT" dkms remove "$module" -k "$release"

	print_breaking_hook >"$hooks"
	refused 'another CRC, such as .*nvme_'
	rm "$hooks"

	genksyms=$ROOT/usr/lib/linux-kbuild-${release%-amd64}/scripts/genksyms/genksyms
	mv "$genksyms" "$SCRATCH/genksyms"
	refused 'cannot be computed'
	mv "$SCRATCH/genksyms" "$genksyms"
}

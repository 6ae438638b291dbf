# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err
#
# Every reason for which a kernel keeps its stock drivers, provoked in a copy of the installed
# system. Those that need built modules come first.

MODULES=/usr/libexec/blk-spdm/modules

# refused REASON [RELEASE]
refused() {
	assert_status 1 inside "$ROOT" $MODULES update "${2:-$release}"
	assert_match "$err" "Linux .* keeps its stock drivers"
	assert_match "$err" "$1"
	echo "$err"
	[[ -n ${2-} ]] || assert_installed stock
}

# refused_with FILE SED-SCRIPT REASON: while FILE is edited so
refused_with() {
	cp -a "$ROOT/$1" "$SCRATCH/saved"
	sed -i "$2" "$ROOT/$1"
	refute cmp -s "$ROOT/$1" "$SCRATCH/saved"
	refused "$3"
	cp -a "$SCRATCH/saved" "$ROOT/$1"
}

# another_version PACKAGE: the script that gives it one in dpkg's status
another_version() {
	echo "/^Package: $1\$/,/^\$/ s/^Version: .*/&+1/"
}

refuse_installing() {
	local rival=$ROOT/lib/modules/$release/updates/libata.ko.xz

	inside "$ROOT" dkms uninstall "$module" -k "$release"
	assert_installed stock

	mkdir -p "${rival%/*}"
	cp "$ROOT/lib/modules/$release/kernel/drivers/ata/libata.ko.xz" "$rival"
	assert_status 1 inside "$ROOT" $MODULES update
	assert_match "$err" 'updates/libata.ko.xz already replaces the stock libata'
	rm "$rival"
	assert_installed stock

	# The root has no sysfs, so a file can stand for the kernel's.
	mkdir -p "$ROOT/sys/kernel/security"
	echo 'none [integrity] confidentiality' >"$ROOT/sys/kernel/security/lockdown"
	refused "does not know DKMS's key; run 'mokutil --import /var/lib/dkms/mok.pub'"
	cp "$ROOT/etc/blk-spdm/roots/bench.pem" "$ROOT/root/other.pem"
	refused_with etc/dkms/framework.conf "\$a mok_certificate=/root/other.pem" \
		'is not signed with /root/other.pem'

	# With the key listed as the kernel would list it, they go in.
	openssl x509 -in "$ROOT/var/lib/dkms/mok.pub" -noout -ext subjectKeyIdentifier | tail -n 1 |
		tr -d ' :' | tr A-F a-f |
		sed 's/.*/1a I------ 1 perm 1f010000 0 0 asymmetri DKMS: &: X509.rsa 1 []/' \
			>"$ROOT/root/keys"
	assert inside "$ROOT" sh -c "mount --bind /root/keys /proc/keys && $MODULES update"
	assert_installed ours
	rm -r "$ROOT/sys/kernel"
}

refuse_other_kernels() {
	local other reason

	while read -r other reason; do
		mkdir -p "$ROOT/lib/modules/$other"/{kernel,build/include}
		refused "$reason" "$other"
		# Neither hook may fail the installation of that kernel.
		assert inside "$ROOT" run-parts --exit-on-error --regex 'blk-spdm|dkms' \
			--arg "$other" /etc/kernel/postinst.d
		rm -r "${ROOT:?}/lib/modules/$other"
	done <<-EOF
		6.1.0-99-amd64 no hooks for Linux 6.1, only for 6.12
		6.12.0-homemade not from a Debian package
	EOF

	mkdir -p "$ROOT/lib/modules/6.12.0-rt-amd64"/{kernel,build/include}
	cp "$ROOT/var/lib/dpkg/status" "$SCRATCH/status"
	sed -i "s/^Package: linux-image-$release\$/Package: linux-image-6.12.0-rt-amd64/" \
		"$ROOT/var/lib/dpkg/status"
	refused 'real-time kernel' 6.12.0-rt-amd64
	cp "$SCRATCH/status" "$ROOT/var/lib/dpkg/status"
	rm -r "$ROOT/lib/modules/6.12.0-rt-amd64"
}

refuse_building() {
	local headers=usr/src/linux-headers-$release hooks=usr/src/${module/\//-}/drivers/hooks
	local archive=$ROOT/usr/src/linux-source-6.12.tar.xz kept=$ROOT/var/lib/blk-spdm/$release

	# A new kernel under the old name must also lose the modules that it has.
	assert_installed ours
	refused_with var/lib/dpkg/status "$(another_version "linux-image-$release")" \
		"the kernel is Debian's .*\\+1, but its headers are"
	assert_match "$err" 'removing modules that were built for an earlier'

	mv "$ROOT/$headers" "$ROOT/$headers.away"
	refused "its headers are missing; install linux-headers-"
	mv "$ROOT/$headers.away" "$ROOT/$headers"
	refused_with "$headers/.config" "\$a CONFIG_SPDM=m" 'an SPDM library of its own'
	refused_with "lib/modules/$release/modules.order" '/\/sd_mod.ko/d' 'sd_mod is not a module'

	mv "$kept" "$SCRATCH/kept"
	refused_with var/lib/dpkg/status "$(another_version linux-source-6.12)" \
		'but linux-source-6.12 is .*\+1; install linux-source-6.12='
	refused_with var/lib/dpkg/status '/^Package: linux-source-6.12$/,/^$/d' \
		'linux-source-6.12 is not installed'
	echo >>"$archive"
	refused 'is not what its package installed'
	mv "$SCRATCH/kept" "$kept"

	# From here on the archive is damaged, and what was kept of it serves.
	refused_with "$hooks/0002-nvme.hooks" 's/nvme_hwmon_exit/nvme_hwmon_end/' \
		'needs a newer blk-spdm: .*core.c: nvme_uninit_ctrl.*nvme_hwmon_end'
	refused_with "${hooks%/drivers/*}/Kbuild" "\$a obj-m := absent.o" 'do not compile'
}

print_breaking_hook() {
	printf '%s\n' '--- drivers/nvme/host/nvme.h' @@ ' struct nvme_ctrl {' $'+\tlong one_more_field;'
}

# This one comes by dpkg's trigger, as when a kernel's source arrives after the kernel.
refuse_changed_exports() {
	print_breaking_hook >"$ROOT/usr/src/${module/\//-}/drivers/hooks/9999-field.hooks"
	assert_status 0 inside "$ROOT" apt-get -qy --reinstall install linux-source-6.12
	assert_match "$out$err" 'another CRC, such as .*nvme_'
	assert_installed stock
	assert_eq "$(inside "$ROOT" dpkg --audit)" '' "dpkg --audit"
}

step_refusals() {
	local release module

	release=$(release)
	rm -rf "$WORK/refused"
	cp -a --reflink=auto "$ROOT" "$WORK/refused"
	ROOT=$WORK/refused
	module=$(inside "$ROOT" dkms status blk-spdm | cut -d , -f 1)
	set_policy report
	sed -i 's/^update_initramfs=.*/update_initramfs=no/' \
		"$ROOT/etc/initramfs-tools/update-initramfs.conf"

	refuse_installing
	refuse_other_kernels
	refuse_building
	refuse_changed_exports
	sed -i 's/^update_initramfs=.*/update_initramfs=yes/' \
		"$ROOT/etc/initramfs-tools/update-initramfs.conf"
}

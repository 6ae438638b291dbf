# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # assert_status sets out and err
#
# The steps that build, install and remove the packages. None needs a guest.

CLONE='a clone/of it'

release() {
	ls "$ROOT/lib/modules"
}

# assert_lists ours|stock PATHS: each hooked driver is among them, from that source.
assert_lists() {
	local module

	for module in "${HOOKED[@]}"; do
		if [[ $1 == ours ]]; then
			assert_match "$2" "/updates/dkms/${module##*/}\\.ko"
		else
			assert_match "$2" "/kernel/$module\\.ko"
		fi
	done
}

# assert_installed ours|stock: what modprobe would load
assert_installed() {
	local files

	files=$(inside "$ROOT" modinfo -k "$(release)" -n "${HOOKED[@]##*/}")
	assert_lists "$1" "$files"
	[[ $1 == ours ]] || refute inside "$ROOT" modinfo -k "$(release)" blk_spdm
}

# assert_drivers ours|stock: that, and what the initramfs holds
assert_drivers() {
	local listing

	assert_installed "$1"
	listing=$(inside "$ROOT" lsinitramfs "/boot/initrd.img-$(release)")
	assert_lists "$1" "$listing"
	[[ $1 == ours ]] || refute_match "$listing" '/updates/dkms/'
}

files_under() {
	find "$1" -type f -printf '%P\n' | sort
}

step_make_deb() {
	add_builder "$WORK/${CLONE%/*}"
	rm -rf "${WORK:?}/$CLONE"
	mkdir -p "$WORK/$CLONE"
	tar -C "$TOP" --exclude=./build --exclude=./.git -c . | tar -C "$WORK/$CLONE" -x
	assert on_builder make -C "$WORK/$CLONE" deb
	assert_eq "$(<"$WORK/$CLONE/build/lintian.log")" '' lintian
}

step_make_install() {
	local to="$WORK/$CLONE/build/staged here" packaged=$SCRATCH/packaged deb
	local make=(on_builder make -s -C "$WORK/$CLONE" DESTDIR="$to" CFLAGS=-O0)

	rm -rf "$to"
	for deb in "$WORK/$CLONE"/build/*.deb; do
		dpkg-deb -x "$deb" "$packaged"
	done
	assert "${make[@]}" install PREFIX=/usr
	assert_eq "$(files_under "$to")" "$(files_under "$packaged" |
		sed -E '\,doc/blk-spdm-|lintian,d; s,\.gz$,,; s,^lib/,usr/&,' | sort)" "the packages' files"
	assert "${make[@]}" uninstall PREFIX=/usr
	assert_eq "$(files_under "$to")" '' "left by uninstall"

	assert "${make[@]}" install PREFIX=/opt/spdm
	assert_eq "$(files_under "$to" | grep -v ^opt/spdm/)" '' "outside PREFIX"
	assert on_builder "$to/opt/spdm/bin/spdmctl" --version
	assert grep -qx ExecStart=/opt/spdm/sbin/spdm-policyd \
		"$to/opt/spdm/lib/systemd/system/spdm-policyd.service"
	refute grep -rIE '@(PREFIX|VERSION|LIBEXEC|DKMS_SOURCE)@' "$to"

	assert_status 2 "${make[@]}" install PREFIX=relative
	assert_match "$err" 'PREFIX must be an absolute path'
}

step_apt_install() {
	clean_debian "$ROOT"
	add_bench
	mkdir "$ROOT/root/build"
	cp "$WORK/$CLONE"/build/*.deb "$ROOT/root/build"
	assert inside "$ROOT" sh -c "cd /root && apt-get -qy --no-install-recommends install \
		linux-image-$FLAVOUR linux-headers-$FLAVOUR ./build/blk-spdm-*.deb"
	assert_match "$(inside "$ROOT" dkms status blk-spdm)" ': installed$'
	assert_drivers ours
	assert_eq "$(inside "$ROOT" dpkg --verify "linux-image-$(release)")" '' "the stock files"
	assert inside "$ROOT" systemctl is-enabled blk-spdm
	assert inside "$ROOT" systemctl is-enabled spdm-policyd
}

step_manuals() {
	local page word

	apt_inside install man-db
	while read -r page word; do
		assert_status 0 inside "$ROOT" man --warnings "$page"
		assert_eq "$err" '' "$page"
		assert_match "$out" "$word"
		refute_match "$out" ':doc:|``|==='
	done <<-EOF
		spdmctl.8 trust add
		spdmctl.8 SignedMeasurements
		spdm-policyd.8 --dry-run
		blk-spdm-rules.5 spdm-rules
		blk-spdm.7 SECURE BOOT
	EOF
}

# completions LINE: what the tab key offers at its end
completions() {
	# shellcheck disable=SC2016 # the inner shell expands these
	inside "$ROOT" bash -c '. /usr/share/bash-completion/bash_completion
		__load_completion spdmctl
		COMP_LINE=$0 COMP_POINT=${#0}
		read -ra COMP_WORDS <<<"$0"
		[[ $0 != *" " ]] || COMP_WORDS+=("")
		COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
		_spdmctl spdmctl
		echo "${COMPREPLY[*]}"' "$1"
}

step_completion() {
	local line wanted

	apt_inside install bash-completion
	while IFS='|' read -r line wanted; do
		assert_eq "$(completions "$line")" "$wanted" "$line"
	done <<-EOF
		spdmctl tr|trust
		spdmctl --json se|security session setup
		spdmctl setup --policy u|userspace
		spdmctl trust |add list reload remove
		spdmctl dry-run en|enforce
		spdmctl trust add /etc/debian_v|/etc/debian_version
		spdmctl trust list |
		spdmctl decode |certificates esc level0 measurements protocols
		spdmctl decode level0 /etc/debian_v|/etc/debian_version
		spdmctl security recv sda --protocol tr|trustedflash
		spdmctl security send sda --la|--layer
		spdmctl evidence nvme0 --n|--nonce
		spdmctl evidence nvme0 --nonce |
		spdmctl list --n|
		spdmctl verify x --root /etc/debian_v|/etc/debian_version
	EOF
}

step_bad_settings() {
	local initramfs before

	initramfs=$ROOT/boot/initrd.img-$(release)
	before=$(sha256sum <"$initramfs")
	set_policy userspace
	cp "$ROOT/etc/blk-spdm/roots/bench.pem" "$ROOT/root/outside.pem"
	printf '%s\n' 'spdm-rules 1' 'allow all' 'root /root/outside.pem' >"$ROOT/etc/blk-spdm/rules"
	assert inside "$ROOT" spdm-policyd --check
	assert_status 1 renew_initramfs
	assert_match "$err" 'outside\.pem'
	assert_match "$err" 'might not boot'
	rm "$ROOT/etc/blk-spdm/rules"
	set_policy enforcing
	assert_status 1 renew_initramfs
	assert_match "$err" 'policy=enforcing would not boot'
	assert_eq "$(sha256sum <"$initramfs")" "$before" "the initramfs"
}

# The policy stays behind, as it would if somebody forgot it.
step_apt_remove() {
	set_policy enforce
	rm -f "$ROOT/etc/initramfs-tools/conf.d/small"
	assert inside "$ROOT" apt-get -qy purge blk-spdm-dkms blk-spdm-tools
	assert_drivers stock
	assert_eq "$(inside "$ROOT" dkms status)" ''
	assert_eq "$(inside "$ROOT" dpkg --verify "linux-image-$(release)")" '' "the stock files"
	refute_match "$(inside "$ROOT" lsinitramfs "/boot/initrd.img-$(release)")" \
		'spdmctl|policyd|scripts/.*spdm'
	# man-db expires the pages that it has formatted by itself.
	assert_eq "$(cd "$ROOT" && find etc usr var -name '*spdm*' \
		! -path 'var/tmp/*' ! -path 'var/cache/man/*' |
		grep -vxE 'etc/(blk-spdm|modprobe.d/blk-spdm.conf)|usr/local/bin/spdm-drive')" '' \
		"left behind"
}

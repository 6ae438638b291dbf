# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# spdmctl doctor, on kernels and images that the tests set up.

# shellcheck source=tests/scenarios/lib/installed.sh
. "$TESTS/scenarios/lib/installed.sh"

kernels stock

KERNEL=/lib/modules/6.12.1
IMAGE=/boot/initrd.img-6.12.1
OPTIONS=/etc/modprobe.d/blk-spdm.conf
BUILDER=/usr/libexec/blk-spdm/modules
RENEW=/usr/libexec/blk-spdm/renew

# stage: put in ./image what the hook would.
stage() {
	rm -rf image
	mkdir -p image/etc image/usr/bin "image/usr$KERNEL"
	cp -r /etc/blk-spdm /etc/modprobe.d image/etc
	touch image/usr/bin/spdmctl "image/usr$KERNEL/blk_spdm.ko"
}

archive() {
	(cd "$1" && find . | sort | cpio -o -H newc 2>/dev/null)
}

pack() {
	archive image | gzip >$IMAGE
}

rebuild() {
	stage
	pack
}

# install_kernel: a sound 6.12.1 with its initramfs, and enforce for the next boot.
install_kernel() {
	defer "rm -rf $KERNEL /boot /etc/modprobe.d /usr/libexec /usr/lib/dracut /var/lib/blk-spdm"
	mkdir -p $KERNEL/updates $KERNEL/build/include /boot /etc/modprobe.d ${BUILDER%/*} modules
	touch $KERNEL/modules.order $KERNEL/updates/blk_spdm.ko
	printf 'updates/%s\n' blk_spdm.ko: 'sd_mod.ko: updates/blk_spdm.ko' >$KERNEL/modules.dep
	write_script $BUILDER
	write_script $RENEW
	echo 'options blk_spdm policy=enforce' >$OPTIONS
	rebuild
}

# Without the guest's own kernel, which has no initramfs.
# shellcheck disable=SC2016 # the inner shell expands it
doctor() {
	unshare -m sh -c 'mount --bind modules "/lib/modules/$(uname -r)" && exec spdmctl doctor "$@"' \
		sh "$@"
}

# finds STATUS [CHECK/KIND/SEVERITY]...: these are all the findings.
finds() {
	assert_status "$1" doctor --json
	shift
	found=$(echo "$out" | grep -E '^ *"(check|kind|severity)"' | cut -d '"' -f 4)
	assert_eq "$(echo "$found" | xargs -n 3 | tr ' ' / | xargs)" "$*" "$out"
}

sound_machine() {
	run_from_drive enforce serial=A
	install_kernel
	finds 0
}

test_a_stale_initramfs() {
	sound_machine
	assert_status 0 doctor
	assert_eq "$out" 'faults: 0, warnings: 0, skipped: 0'
	refused 'run spdmctl as root' as_nobody doctor

	bench root other >$ROOTS/other.pem
	touch $ROOTS/other.pem~
	finds 1 running/root-not-loaded/warning initramfs/stale-file/fault
	assert_members command 'systemctl reload blk-spdm' "$RENEW 6.12.1"
	reload_roots
	assert_status 1 doctor
	assert_eq "$out" "fault: $IMAGE: it lacks $ROOTS/other.pem
    $RENEW 6.12.1
faults: 1, warnings: 0, skipped: 0"

	rebuild
	echo >>$ROOTS/maker.pem
	rm $ROOTS/other.pem
	finds 1 running/root-not-removed/warning initramfs/stale-file/fault initramfs/stale-file/fault
	assert_match "$out" "has another $ROOTS/maker.pem"
	assert_match "$out" "still has $ROOTS/other.pem"
	reload_roots
	rebuild

	# The last file by name wins, and an image that still enforces is a fault.
	printf '%s\n' '# options blk_spdm policy=userspace' "options blk-spdm \\" ' policy="report"' \
		'options blk_spdm_other policy=userspace' >/etc/modprobe.d/later.conf
	finds 1 running/other-policy/warning initramfs/stale-options/fault
	assert_match "$out" "'policy=enforce', and not 'policy=enforce,policy=report'"
	assert sh -c "$(members command | head -n 1)" >/dev/null
	rebuild
	finds 0
}

test_the_forms_of_an_image() {
	sound_machine
	mkdir -p early/kernel/x86
	echo microcode >early/kernel/x86/GenuineIntel.bin
	for compress in cat gzip bzip2 lzop; do
		{ archive early && head -c 512 /dev/zero && archive image | $compress; } >$IMAGE
		finds 0
	done

	for compress in cat gzip; do
		archive image | $compress | head -c 600 >$IMAGE
		finds 1 initramfs/damaged-image/fault
	done
	: >$IMAGE
	finds 1 initramfs/damaged-image/fault
	echo MZ >$IMAGE
	finds 0 initramfs/unread-image/skipped
	printf '\050\265\057\375' >$IMAGE
	finds 0 initramfs/unread-image/skipped
	assert_match "$out" 'cannot run zstd'
	rm $IMAGE
	finds 0 initramfs/no-image/skipped
	assert_json '"command": null'

	mkdir "image/usr$KERNEL/kernel" "image/usr$KERNEL/updates"
	touch "image/usr$KERNEL/kernel/sd_mod.ko.xz"
	pack
	finds 1 initramfs/stock-drivers/fault
	touch "image/usr$KERNEL/updates/sd_mod.ko"
	pack
	finds 0

	rm "image/usr$KERNEL/blk_spdm.ko"
	pack
	finds 1 initramfs/no-modules/fault
}

test_the_image_of_kdump() {
	sound_machine
	defer 'rm -r /var/lib/kdump'
	mkdir -p /var/lib/kdump
	cp $IMAGE /var/lib/kdump
	finds 0
	echo 'options blk_spdm hold_ms=5000' >>$OPTIONS
	rebuild
	finds 1 initramfs/stale-options/fault
	assert_members subject /var/lib/kdump/initrd.img-6.12.1
}

test_an_image_of_dracuts() {
	sound_machine
	rm $IMAGE
	IMAGE=/boot/initramfs-6.12.1.img
	mkdir -p image/usr/lib/dracut
	touch image/usr/lib/dracut/modules.txt
	ln "image$ROOTS/maker.pem" image/a-link
	ln "image$ROOTS/maker.pem" image/usr/last-link
	pack
	finds 0
	echo >>image/a-link
	pack
	finds 1 initramfs/stale-file/fault

	rm image/usr/bin/spdmctl
	IMAGE=/boot/initrd.img-6.12.1
	pack
	finds 1 initramfs/no-tools/fault
	assert_members command 'make install'
	mkdir -p /usr/lib/dracut/modules.d/90blk-spdm
	finds 1 initramfs/no-tools/fault
	assert_members command "$RENEW 6.12.1"
}

test_the_modules_of_a_kernel() {
	sound_machine
	mkdir -p /var/lib/blk-spdm/6.12.1
	echo 6.12.1-1 >/var/lib/blk-spdm/6.12.1/built-from
	PATH=$PWD/bin:$PATH
	write_script bin/dpkg-query 'echo 6.12.1-1; echo; exit 1'
	finds 0
	write_script bin/dpkg-query 'echo 6.12.1-2'
	finds 1 kernels/stale-modules/fault
	assert_members command "$BUILDER update 6.12.1"
	mkdir /var/lib/blk-spdm/6.12.1/set-aside
	echo 6.12.1-2 >/var/lib/blk-spdm/6.12.1/set-aside/version
	finds 1 kernels/held-back/fault
	rm -r /var/lib/blk-spdm

	echo kernel/drivers/ata/libata.ko.xz: >>$KERNEL/modules.dep
	finds 1 kernels/stock-drivers/fault
	assert_match "$out" 'the stock libata,'
	rm $KERNEL/updates/blk_spdm.ko
	finds 1 kernels/no-modules/fault
	assert_match "$(members command)" "^dkms remove .* -k 6.12.1; $BUILDER update 6.12.1$"
	: >$KERNEL/modules.dep
	rm -r $KERNEL/build
	finds 1 kernels/no-modules/fault
	assert_members command 'apt install linux-headers-6.12.1'

	rm $OPTIONS $BUILDER
	set_param policy report
	rebuild
	finds 0 kernels/no-modules/warning
	assert_members command 'apt install blk-spdm-dkms'
	echo kernel/drivers/block/spdm/blk_spdm.ko >$KERNEL/modules.builtin
	finds 0
	rm $KERNEL/modules.order
	finds 0 kernels/no-kernels/skipped
}

test_the_rules_against_the_drives_in_use() {
	sound_machine
	attach "nvme,$CHEAP"
	write_rules 'allow a' 'serial B'
	rebuild
	finds 1 drives/would-be-denied/fault running/no-daemon/fault
	assert_match "$out" 'in use for /mnt'
	assert sh -c "$(members command | head -n 1)"
	rebuild
	start_daemon
	finds 0

	write_rules 'deny a' 'serial A'
	rm $OPTIONS
	set_param policy report
	rebuild
	finds 0 drives/would-be-denied/warning
	assert_members command 'editor /etc/blk-spdm/rules'

	# A root that was added by hand will be gone.
	rm /etc/blk-spdm/rules
	assert_status 0 spdmctl trust add $ROOTS/maker.pem
	rm $ROOTS/maker.pem
	echo 'options blk_spdm policy=enforce' >$OPTIONS
	set_param policy enforce
	rebuild
	finds 1 drives/would-be-denied/fault running/root-not-removed/warning
	assert_match "$out" "cp MAKERS-ROOT $ROOTS/"
}

# shellcheck disable=SC2016 # nothing may expand it
test_settings_that_do_not_load() {
	sound_machine
	name=$(printf 'it'"'"'s $(>x)\033.pem')
	echo words >"$ROOTS/$name"
	write_rules nonsense
	echo 'options blk_spdm policy=enforcing' >$OPTIONS
	rebuild
	finds 1 config/bad-policy/fault config/bad-root/fault config/bad-rules/fault \
		drives/not-judged/skipped

	assert_status 1 doctor
	refute_match "$out" '[^ -~]'
	bench root maker >FRESH-COPY
	assert sh -c "$(echo "$out" | grep FRESH-COPY)"
	assert cmp FRESH-COPY "$ROOTS/$name"
	refute test -e x
}

test_dates_and_lists() {
	sound_machine
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -days 29 \
		-subj /CN=Brief -addext basicConstraints=critical,CA:TRUE -out $ROOTS/brief.pem
	reload_roots
	rebuild
	finds 0 dates/expires-soon/warning
	assert_members command "cp RENEWED-ROOT $ROOTS/brief.pem"
	rm $ROOTS/brief.pem
	reload_roots

	bench crl "$drive" 0 stale >/etc/blk-spdm/maker.crl
	write_rules 'crl /etc/blk-spdm/maker.crl' 'allow a' 'serial A'
	start_daemon
	rebuild
	finds 0 dates/list-overdue/warning
	write_rules 'crl /etc/blk-spdm/maker.crl must-be-fresh' 'allow a' 'serial A'
	rebuild
	finds 1 dates/list-overdue/fault drives/would-be-denied/fault

	bench crl "$drive" 0 empty >/etc/blk-spdm/maker.crl
	rebuild
	attach "nvme,$CHEAP,fault=expired" "nvme,$CHEAP,fault=not-yet-valid"
	assert_status 0 doctor --json
	assert_eq "$(members kind | sort | xargs)" 'expired not-yet-valid'
	assert_match "$out" timedatectl
}

test_without_the_module() {
	install_package
	bench root maker >$ROOTS/maker.pem
	install_kernel
	assert unload_modules
	finds 1 drives/not-judged/skipped running/not-loaded/fault
	refute test -e /sys/module/blk_spdm
}

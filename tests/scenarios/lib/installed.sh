# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# A guest with /etc/blk-spdm and the package's scripts, which are in the current folder.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

ROOTS=/etc/blk-spdm/roots
QUESTION='\[y/N\]'

install_package() {
	local file

	mkdir -p $ROOTS bin sbin
	defer 'rm -rf /etc/blk-spdm /run/blk-spdm'
	ln -s /etc/blk-spdm/rules rules
	ln -s /bin/spdmctl bin
	ln -s /bin/spdm-policyd sbin
	for file in system/start initramfs/vet initramfs-tools/hook; do
		sed "s,@PREFIX@,$PWD,g; s,@LIBEXEC@,$PWD,g; s,/usr/share/initramfs-tools,$PWD," \
			/packaging/$file >"${file#*/}"
		chmod +x "${file#*/}"
	done
}

# What "systemctl reload blk-spdm" runs.
reload_roots() {
	assert_status 0 ./start roots
}

# run_from_drive POLICY [OPTIONS]: /mnt is on $drive, which $ROOTS/maker.pem anchors.
run_from_drive() {
	install_package
	bench root maker >$ROOTS/maker.pem
	reload_roots
	attach "scsi,$CHEAP,maker=maker${2:+,$2}"
	mount_disk "$drive" ro
	set_param policy "$1"
}

# on_terminal STATUS KEYS COMMAND: the keys are typed once it has asked. $out is the screen.
on_terminal() {
	local ended=0

	rm -f screen ended
	{
		until grep -qs "$QUESTION" screen || [ -e ended ]; do sleep 0.1; done
		[ -e ended ] || printf '%b' "$2"
		until [ -e ended ]; do sleep 0.1; done
	} | {
		SHELL=/bin/sh script -qec "$3" /dev/null >screen || ended=$?
		echo $ended >ended
	}
	out=$(cat screen)
	assert_eq "$(cat ended)" "$1" "the status after $out"
}

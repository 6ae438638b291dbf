# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $disk, $out and $err
#
# Nothing cuts off a disk in use by surprise, and nothing blocks a revocation.

# shellcheck source=tests/scenarios/lib/installed.sh
. "$TESTS/scenarios/lib/installed.sh"

kernels stock
vm_options --tools=storage

warned() {
	assert_match "$1" "warning: $drive \(${disk##*/}\) is in use for /mnt, and .* denied"
}

test_trust_remove_asks_on_a_terminal() {
	run_from_drive enforce
	for keys in '\n' 'n\n' 'yesterday\n' '\004'; do
		on_terminal 2 "$keys" "spdmctl trust remove $ROOTS/maker.pem"
		warned "$out"
		assert_match "$out" 'nothing was removed'
	done
	attest "$drive"
	assert_verdict authenticated/none/allowed

	on_terminal 0 'y\n' "spdmctl trust remove $ROOTS/maker.pem"
	assert_match "$out" "$QUESTION"
	assert_verdict unanchored/unknown-root/denied
}

test_trust_remove_warns_where_nobody_can_answer() {
	run_from_drive enforce
	assert_status 0 spdmctl trust remove $ROOTS/maker.pem --json
	warned "$err"
	assert_match "$err" 'maker.pem.* next reload'
	assert_json '^\{"roots": \[.*"result": "removed".*\]\}$'
	assert_verdict unanchored/unknown-root/denied

	for way in --yes '</dev/null' '2>&1 | cat' '<&2 & wait'; do
		reload_roots
		assert_verdict authenticated/none/allowed
		on_terminal 0 'n\n' "set -m; spdmctl trust remove $ROOTS/maker.pem $way"
		warned "$out"
		assert_verdict unanchored/unknown-root/denied
	done
}

# remove_quietly ROOT: on a terminal, with no question and no warning.
remove_quietly() {
	on_terminal 0 'n\n' "spdmctl trust remove $1"
	refute_match "$out" 'warning'
}

test_trust_remove_is_quiet_if_no_disk_in_use_is_lost() {
	run_from_drive report
	remove_quietly $ROOTS/maker.pem
	reload_roots
	set_param policy enforce

	# Another root anchors it: one that is only in its chain, and one that is in the folder.
	bench chain "$drive" | awk '/BEGIN/ { n++ } n == 2' >ca.pem
	assert_status 0 spdmctl trust add ca.pem
	remove_quietly $ROOTS/maker.pem
	assert_verdict authenticated/none/allowed
	bench set "$drive" fault=no-root
	attest "$drive"
	reload_roots
	remove_quietly ca.pem
	assert_verdict authenticated/none/allowed

	assert umount /mnt
	remove_quietly $ROOTS/maker.pem
	assert_verdict unanchored/unknown-root/denied
}

# The kernel does not show the chains that it has not chosen.
test_a_drive_that_another_slot_saves_is_warned_of_and_kept() {
	run_from_drive enforce slot1=bench
	assert_match "$(attr "$drive" root)" '^maker root'
	assert_status 0 spdmctl trust remove $ROOTS/maker.pem
	warned "$err"
	assert_match "$out" "^$drive: authenticated"
	assert_verdict authenticated/none/allowed
}

test_the_rules_count_while_the_daemon_runs() {
	run_from_drive enforce
	write_rules 'allow a' 'state authenticated unanchored' "identity $(attr "$drive" identity)"
	start_daemon
	decided "$drive" allowed
	remove_quietly $ROOTS/maker.pem
	decided "$drive" allowed

	# These rules want it unanchored, so even a new root cuts it off.
	reload 'allow a' 'state unanchored' "identity $(attr "$drive" identity)"
	logged "$drive: allowed"
	reload_roots
	warned "$err"
	decided "$drive" denied

	reload 'allow a' 'state authenticated unanchored' "identity $(attr "$drive" identity)"
	decided "$drive" allowed
	stop_daemon
	assert_status 0 spdmctl trust remove $ROOTS/maker.pem
	warned "$err"
	assert_verdict unanchored/unknown-root/denied
}

test_a_verifier_that_hangs_blocks_no_revocation() {
	run_from_drive enforce
	write_script verify "[ \$BLK_SPDM_STATE = authenticated ] || exec sleep 1000"
	write_rules 'allow a' 'state authenticated unanchored' "verifier $PWD/verify" 'timeout 300'
	start_daemon
	decided "$drive" allowed
	assert_status 0 spdmctl trust remove $ROOTS/maker.pem
	assert_match "$err" 'cannot tell whether a disk in use would be denied: no answer'
	assert_state "$drive" unanchored unknown-root
}

test_a_multipath_disk_is_lost_with_its_last_path() {
	install_package
	for maker in one two; do
		bench root $maker >$ROOTS/$maker.pem
		reload_roots
		attach "nvme,$CHEAP,multipath=shared,maker=$maker"
	done
	mount_disk "$drive" ro
	set_param policy enforce
	remove_quietly $ROOTS/one.pem
	assert_status 0 spdmctl trust remove $ROOTS/two.pem
	warned "$err"
}

test_a_reload_of_the_roots_warns_and_goes_on() {
	run_from_drive enforce
	assert_status 0 spdmctl allow "$drive"
	rm $ROOTS/maker.pem
	on_terminal 0 'n\n' './start roots'
	warned "$out"
	assert_verdict unanchored/unknown-root/denied
}

test_a_reload_of_the_rules_warns_and_goes_on() {
	run_from_drive enforce
	mounted=$drive
	attach "nvme,$CHEAP"
	idle=$drive drive=$mounted
	write_rules 'allow a' 'state authenticated'
	start_daemon
	decided "$drive" allowed
	decided "$idle" allowed
	reload 'allow a' 'transport scsi'
	decided "$idle" denied
	reload 'deny all'
	decided "$drive" denied
	logged "warning: $drive "
	warned "$(cat log)"
	refute grep "warning: $idle" log
}

test_the_dry_run_of_a_boot() {
	run_from_drive report serial=A
	assert_status 0 spdmctl dry-run enforce
	assert_status 1 spdmctl dry-run userspace
	assert_match "$out" "^$drive \(${disk##*/}\) is in use for /mnt, and would be denied"
	refused "'strict' is no policy" spdmctl dry-run strict
	refused 'absent: No such file' spdmctl dry-run enforce absent

	# Neither a root that was added by hand nor an operator's decision outlasts a boot.
	mkdir -p new/roots
	assert_status 0 spdmctl trust add $ROOTS/maker.pem
	set_param policy enforce
	assert_status 0 spdmctl allow "$drive"
	assert_status 1 spdmctl dry-run enforce new --json
	assert_members name "$drive"
	assert_members state unanchored
	assert_json '"used_for": \["/mnt"\]'
	assert_status 0 spdmctl dry-run report new --json
	assert_json '^\[ ?\]$'

	# The roots need not be in the kernel yet.
	set_param policy report
	assert_status 0 spdmctl trust remove $ROOTS/maker.pem
	cp $ROOTS/maker.pem new/roots
	printf '%s\n' 'spdm-rules 1' 'allow a' 'serial A' 'root roots/maker.pem' >new/rules
	assert_status 0 spdmctl dry-run userspace new
	sed -i 's/serial A/serial B/' new/rules
	assert_status 1 spdmctl dry-run enforce new
	assert_match "$out" 'wants another serial'
	echo nonsense >>new/rules
	refused 'new/rules:5' spdmctl dry-run enforce new
	assert_state "$drive" unanchored unknown-root

	# A key with the permissions of a built-in root counts, though no folder has it.
	rm -r new/*
	openssl x509 -in $ROOTS/maker.pem -outform DER >maker.der
	# shellcheck disable=SC2016 # the inner shell expands them
	assert keyctl session - sh -ec 'key=$(keyctl padd asymmetric "" @s <maker.der)
		keyctl setperm $key 0x1f030000; keyctl link $key %:.spdm_roots'
	attest "$drive"
	assert_status 0 spdmctl dry-run enforce new
}

# build_initramfs POLICY: the package's hook, without the rest of initramfs-tools.
build_initramfs() {
	printf '%s() { :; }\n' manual_add_modules copy_file copy_exec >hook-functions
	sed -i '1a chroot() { :; }; modprobe() { :; }' vet
	write_script start "echo $1"
	assert_status 0 env version=1 DESTDIR="$PWD/image" ./hook
}

test_a_rebuild_of_the_initramfs_warns_and_goes_on() {
	run_from_drive report
	build_initramfs enforce
	assert_eq "$out$err" ''
	rm -r $ROOTS/maker.pem image
	build_initramfs report
	assert_eq "$out$err" ''
	build_initramfs enforce
	assert_match "$err" "^W: blk-spdm: $drive .* in use for /mnt, and would be denied"
	assert_match "$err" '^W: blk-spdm: .*policy=enforce'
	assert test -d image/etc/blk-spdm/roots

	echo words >$ROOTS/damaged.pem
	build_initramfs enforce
	assert_match "$err" 'warning: .*damaged.pem: holds no certificate'
	echo nonsense >rules
	build_initramfs enforce
	assert_match "$err" '^W: blk-spdm: cannot tell whether policy=enforce'
}

test_setup_asks_for_roots_on_a_terminal() {
	install_package
	defer 'rm -rf /var/lib/spdmctl'
	bench root maker >maker.pem
	attach "scsi,$CHEAP,maker=maker"
	QUESTION='to go on:'
	on_terminal 0 'absent\n maker.pem\ny\ny\nn\ny\nn\n' 'spdmctl setup'
	assert_match "$out" 'absent: No such file'
	assert_match "$out" "^$drive .* authenticated +allowed"
	assert cmp maker.pem $ROOTS/setup-*.pem
}

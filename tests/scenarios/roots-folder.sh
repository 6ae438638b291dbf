# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# A reload makes the kernel's roots equal to those in /etc/blk-spdm/roots.

# shellcheck source=tests/scenarios/lib/installed.sh
. "$TESTS/scenarios/lib/installed.sh"

kernels stock

# put MAKER...: each one's root goes into the folder.
put() {
	local maker

	for maker; do
		bench root "$maker" >"$ROOTS/$maker.pem"
	done
}

# trusted MAKER...: the kernel has just these roots, and the bench's.
trusted() {
	assert_eq "$(keyctl list %:.spdm_roots | sed -n 's/.* \([a-z]*\) root.*/\1/p' | sort | xargs)" \
		"$(printf '%s\n' bench "$@" | sort | xargs)" "the roots"
}

test_a_root_goes_with_its_file() {
	install_package
	put one two
	for name in old~ old.bak old.dpkg-old .hidden; do
		bench root old >$ROOTS/$name
	done
	attach "nvme,$CHEAP,maker=one"
	reload_roots
	trusted one two
	assert_state "$drive" authenticated

	mv $ROOTS/one.pem $ROOTS/one.pem.bak
	reload_roots
	trusted two
	assert_state "$drive" unanchored unknown-root
	assert_match "$out" '^removed: .*one root'
	assert_eq "$err" ''

	rm $ROOTS/two.pem
	assert_status 0 spdmctl trust reload --json
	assert_members result removed
	trusted
}

test_roots_that_came_by_other_means_stay() {
	install_package
	put before after keyctl
	trust alone >/dev/null
	assert_status 0 spdmctl trust add $ROOTS/before.pem
	reload_roots
	assert_status 0 spdmctl trust add $ROOTS/after.pem
	trust keyctl >/dev/null
	reload_roots

	rm $ROOTS/*
	reload_roots
	trusted alone before after keyctl
	for maker in before after keyctl; do
		assert_match "$err" "$maker root.* stays .*other means.* 'spdmctl trust remove [0-9]+'"
	done
	reload_roots
	assert_eq "$out$err" ''
}

# The initramfs has another /etc, and hands on only /run.
test_a_root_of_the_initramfs_is_the_folders() {
	install_package
	put kept
	mkdir initramfs
	cp $ROOTS/kept.pem initramfs/other-name.pem
	bench root revoked >initramfs/revoked.pem
	assert_status 0 unshare -m sh -c "mount --bind initramfs $ROOTS && ./start roots"
	trusted kept revoked
	reload_roots
	trusted kept
	rm $ROOTS/kept.pem
	reload_roots
	trusted
}

test_a_damaged_file_keeps_its_roots_and_blocks_nothing() {
	install_package
	put cut empty dangling gone
	reload_roots
	sed -i 3d $ROOTS/cut.pem
	: >$ROOTS/empty.pem
	ln -sf /absent $ROOTS/dangling.pem
	mkfifo $ROOTS/pipe
	rm $ROOTS/gone.pem
	put new

	for _ in first again; do
		assert_status 1 ./start roots
		trusted cut empty dangling new
		for name in cut empty dangling; do
			assert_match "$err" "$name root.* stays .*$name.pem"
		done
		assert_match "$err" 'cut.pem: certificate 1 is damaged'
		assert_match "$err" 'pipe: not a regular file'
	done
	rm $ROOTS/*
	reload_roots
	trusted
}

test_a_missing_folder_removes_nothing() {
	install_package
	rmdir $ROOTS
	reload_roots
	mkdir $ROOTS
	put one
	reload_roots
	rm -r $ROOTS
	assert_status 1 ./start roots
	assert_match "$err" 'roots: No such file.* empty'
	trusted one
	mkdir $ROOTS
	reload_roots
	trusted
}

test_a_record_that_is_damaged_or_cannot_be_written_is_named() {
	install_package
	put one two
	reload_roots
	echo nonsense >>/run/blk-spdm/roots
	rm $ROOTS/one.pem
	assert_status 1 ./start roots
	assert_match "$err" '/run/blk-spdm/roots:3: '
	trusted two

	rm $ROOTS/two.pem
	put three
	assert_status 1 unshare -m sh -c 'mount --bind /run/blk-spdm /run/blk-spdm &&
		mount -o remount,bind,ro /run/blk-spdm && ./start roots'
	assert_match "$err" 'Read-only file system'
	trusted three
}

# reissue FILE: print a certificate of the same CA that lasts for a day.
reissue() {
	openssl ecparam -name prime256v1 -genkey -out key.pem
	openssl req -x509 -key key.pem -subj /CN=Signer -out signer.pem
	openssl x509 -in "$1" -noout -pubkey >public.pem
	identifier=$(openssl x509 -in "$1" -noout -ext subjectKeyIdentifier | tail -n 1)
	printf '%s\n' basicConstraints=critical,CA:TRUE "subjectKeyIdentifier=$identifier" >extensions
	openssl req -new -key key.pem -subj '/O=maker/CN=maker CA 1' |
		openssl x509 -req -force_pubkey public.pem -CA signer.pem -CAkey key.pem -days 1 \
			-extfile extensions
}

test_a_renamed_or_renewed_root_costs_no_io() {
	run_from_drive enforce
	start_monitor
	generation=$(attr "$drive" generation)
	mv $ROOTS/maker.pem "$ROOTS/a new
name.pem"
	reload_roots
	assert_attr "$drive" generation "$generation"

	# Another certificate takes over, and then a renewal of that: the same name and key.
	rm $ROOTS/*
	bench chain "$drive" | awk '/BEGIN/ { n++ } n == 2' >renewed.pem
	reissue renewed.pem >$ROOTS/short-lived.pem
	reload_roots
	assert_match "$out" '^removed: .*maker root'
	assert_eq "$err" ''
	assert_verdict authenticated/none/allowed
	cp renewed.pem $ROOTS
	generation=$(attr "$drive" generation)
	reload_roots
	assert_eq "$err" ''
	refute_match "$out" '^(added|removed)'
	assert_ne "$(attr "$drive" generation)" "$generation"
	assert_verdict authenticated/none/allowed

	# The two files do not displace each other at each reload.
	generation=$(attr "$drive" generation)
	reload_roots
	assert_attr "$drive" generation "$generation"
	refute grep -E 'denied|unanchored' events

	rm $ROOTS/*
	reload_roots
	assert_state "$drive" unanchored unknown-root
}

test_a_sealed_keyring_still_loses_a_root() {
	run_from_drive enforce
	keyctl restrict_keyring %:.spdm_roots
	reload_roots
	rm $ROOTS/maker.pem
	bench chain "$drive" | awk '/BEGIN/ { n++ } n == 2' >$ROOTS/ca.pem
	assert_status 1 ./start roots
	assert_match "$err" 'ca.pem: not added: .* is sealed'
	assert_match "$err" "warning: $drive .* in use for /mnt"
	trusted
}

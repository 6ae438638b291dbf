# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# When the crypto API is first asked for each algorithm, which may load and test it. That happens
# once in a boot, so each test has a guest of its own.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"

kernels stock
vm_options --append preparation=%1

# Prints the instances of templates that the crypto API has made.
instances() {
	sed -n 's/^name *: \(.*(.*\)/\1/p' /proc/crypto | sort -u
}

has_instance() {
	instances | grep -q "$1"
}

# replace_modprobe LINE...: the kernel runs this script instead.
replace_modprobe() {
	printf '%s\n' '#!/bin/sh' "$@" >modprobe
	chmod +x modprobe
	defer "echo $(cat /proc/sys/kernel/modprobe) >/proc/sys/kernel/modprobe"
	echo "$PWD/modprobe" >/proc/sys/kernel/modprobe
}

variants test_only_a_drive_with_spdm_has_algorithms_prepared needs
test_only_a_drive_with_spdm_has_algorithms_prepared() {
	local before

	attach nvme,fault=no-spdm
	assert_state "$drive" unsupported no-spdm
	refute_match "$(instances)" 'sha3-|ffdhe|rfc7539'
	refute test -e /sys/module/ecdh_generic

	attach_quick nvme,sessions=no
	assert_state "$drive" authenticated
	assert_match "$(instances)" '^pkcs1.*sha3-512'
	refute_match "$(instances)" 'hmac.sha3-|ffdhe|rfc7539'

	attach_quick scsi
	eventually 60 has_instance rfc7539
	open_session
	before=$(instances)
	refute_match "$before" ffdhe

	# New firmware may choose anew, and the disk that has the modules may be held for it.
	: >requested
	replace_modprobe "echo \"\$*\" >>$PWD/requested"
	assert bench set "$drive" hash=sha3-384 aead=chacha20-poly1305 dhe=secp384r1
	assert sg_reset --device "$(bench disk "$drive")"
	assert bench settle
	assert_state "$drive" authenticated
	open_session
	assert_session aead=chacha20-poly1305 dhe=secp384r1
	assert_eq "$(instances)" "$before"

	become dhe=ffdhe2048
	open_session
	assert_eq "$(instances | grep ffdhe)" 'ffdhe2048(dh)'
	assert_eq "$(cat requested)" '' "what modprobe was asked for"
}

opens_session() {
	spdmctl session open "$drive"
}

variants test_a_modprobe_that_hangs_and_fails_costs_only_sessions modprobe
test_a_modprobe_that_hangs_and_fails_costs_only_sessions() {
	local real

	# An attestation may need this one, which is a module in Debian's later kernels.
	modprobe -q sha3 || true
	read -r real </proc/sys/kernel/modprobe
	replace_modprobe "case \"\$*\" in *crypto-*) ;; *) exec $real \"\$@\" ;; esac" \
		"until [ -e $PWD/fail ]; do sleep 0.1; done" \
		"[ -e $PWD/work ] && exec $real \"\$@\""
	defer "touch $PWD/fail"
	attach_quick nvme
	assert_state "$drive" authenticated

	set_param timeout_ms 1000
	refuses_session 'time'
	set_param timeout_ms 30000
	touch fail
	refuses_session 'the kernel has no cipher|none of our algorithms'
	assert_state "$drive" authenticated

	# A refusal has the kernel look again, without waiting for that.
	touch work
	eventually 60 opens_session
}

has_every_group() {
	[ "$(instances | grep -c '^ffdhe')" = 3 ]
}

# The drive comes back from a reset with another group, which must have been prepared before.
assert_reset_prepares_nothing() {
	local before

	eventually 60 has_every_group
	before=$(instances)
	assert bench set "$drive" dhe=ffdhe3072
	assert sg_reset --device "$(bench disk "$drive")"
	assert bench settle
	assert_state "$drive" authenticated
	open_session
	assert_session dhe=ffdhe3072
	assert_eq "$(instances)" "$before"
}

variants test_the_tunnel_waits_for_a_drive_with_sessions tunnel
test_the_tunnel_waits_for_a_drive_with_sessions() {
	set_param tunnel auto
	attach_quick nvme,sessions=no
	assert_echoes secret
	refute_match "$(instances)" 'hmac.sha3-|ffdhe|rfc7539'

	attach_quick scsi
	assert_reset_prepares_nothing
}

variants test_every_group_is_prepared_where_a_reset_may_need_it late-tunnel key-exchange
test_every_group_is_prepared_where_a_reset_may_need_it() {
	if [ "$1" = key-exchange ]; then
		attach_quick scsi,multi-key=yes,key-usage=k
	else
		attach_quick scsi
		eventually 60 has_instance rfc7539
		set_param tunnel required
	fi
	assert_reset_prepares_nothing
}

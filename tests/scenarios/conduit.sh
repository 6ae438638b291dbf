# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# The conduit on each transport, the rules for lengths, and what spdmctl show reads through it.

# shellcheck source=tests/scenarios/lib/conduit.sh
. "$TESTS/scenarios/lib/conduit.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

kernels stock
kernels stock,debug test_a_round_trip
debug_rows 2 test_a_round_trip

# 131500 bytes are three netlink attributes, and 257 blocks of which the last is padded.
variants test_a_round_trip scsi emmc nvme ata sd
test_a_round_trip() {
	attach "$1,fault=no-spdm,echo=yes,opal=yes"
	head -c 131500 /dev/urandom >data
	comes_back $ECHO data --specific 0x1234

	disk=$(bench disk "$drive")
	assert_status 1 spdmctl show "$disk" --json
	assert_members transport "$1"
	assert_json "\"disks\": \[\"${disk#/dev/}\"\]"
	assert_members siis_version 1.11
	assert_json '"certificate_data": \{[^}]*"certificates": \[\]'

	unsent "E8h is the kernel's own" if_send spdm data
	assert_stat violations 0
}

test_lengths_on_scsi() {
	attach scsi,fault=no-spdm,echo=yes,opal=yes,protocol-06=yes
	assert if_recv tcg --specific 1 --length 513 >level0
	saw command a2 01 0001 80 00 00000002 00 00
	assert_status 0 spdmctl decode level0 level0
	assert_match "$out" '0005h SIIS'

	printf 'five!' >data
	comes_back 6 data --specific 0x7fe
	saw command a2 06 07fe 00 00 00000005 00 00
	assert if_send $ECHO --empty
	saw command b5 f0 0000 00 00 00000000 00 00
	assert_status 0 if_recv information --length 0 --json
	assert_json '"status": "ok",.*"data": ""'

	unsent 'not defined for IF-SEND' if_send 0 data
	unsent 'a length of zero is invalid' if_send 1 --empty
	unsent 'a length of zero is invalid' if_recv 2 --length 0
	assert_stat violations 0
}

variants test_a_length_of_zero <<EOF
nvme sent sent
ata sent refused
sd refused refused
EOF
test_a_length_of_zero() {
	attach "$1,fault=no-spdm,echo=yes,opal=yes"
	for case in "$2 if_send $ECHO --empty" "$2 if_recv $ECHO --length 0" \
		"$3 if_recv 1 --specific 1 --length 0"; do
		# shellcheck disable=SC2086 # several words
		if [ "${case%% *}" = sent ]; then
			assert_status 0 ${case#* }
			assert_eq "$out$err" ''
		else
			unsent 'a length of zero is invalid' ${case#* }
		fi
	done
	unsent "not defined for this drive's interface" if_recv 6
	assert_stat violations 0
}

# certificates KIND REGEX: with such data, show says this and still tells the rest.
certificates() {
	assert bench set "$drive" "certificates=$1"
	assert_status 0 spdmctl show "$drive"
	shift
	assert_match "$out" "^Certificate data \(protocol 00h\)$*"
	assert_match "$out" '^Measurements:'
	assert_match "$out" '^  0005h SIIS'
}

test_certificate_data_changes_no_verdict() {
	attach_quick nvme,opal=yes
	each_row certificates <<-EOF
		none : none
		chain , which is no proof
		cut .* left out: certificate [0-9], .* runs past CERTIFICATE LENGTH
		garbage .* left out: certificate 1, at byte 4,
		overlong .* left out: certificate [0-9], .* is no DER SEQUENCE
	EOF
}

test_a_chain_is_shown_and_proves_nothing() {
	attach scsi,fault=no-spdm,trustedflash=yes,certificates=chain
	assert_status 1 spdmctl show "$drive" --json
	assert_members state unsupported
	assert_members verified false
	assert_members kind public-key public-key public-key
	assert_match "$(members sha256)" \
		"$(bench root bench | openssl x509 -outform DER | sha256sum | cut -c -64)"
	assert_json '"protocol_names": \["Security protocol information","TrustedFlash"\]'
	refute_match "$out" level0
}

test_show_says_what_it_leaves_out() {
	attach_quick nvme,opal=yes
	assert_status 0 as_nobody show "$drive"
	assert_match "$out" '^  e8h SPDM$'
	assert_match "$out" '^Level 0 Discovery is left out: that needs CAP_SYS_ADMIN'

	assert bench set "$drive" tper-error=operation-denied
	assert_status 0 spdmctl show "$drive" --json
	assert_json '"left_out": \{"level0": "[^"]*operation-denied \(Operation Denied\)"\}'
	assert_members verified false
}

test_show_does_not_wait_for_a_drive_that_stalls() {
	attach_quick nvme,opal=yes
	assert bench set "$drive" fault=not-ready-forever
	attest "$drive" &
	eventually 10 attr_is "$drive" state pending
	assert_status 1 spdmctl show "$drive"
	assert_match "$out" 'Discovery is left out: the drive is being attested'
	assert bench set "$drive" fault=none
	wait $!

	set_param timeout_ms 1000
	assert bench set "$drive" fault=not-ready-forever
	attest "$drive"
	assert_state "$drive" failed timeout
	assert_status 1 spdmctl show "$drive"
	assert_match "$out" 'Discovery is left out: the drive has timed out'
	refute_match "$(bench commands "$drive")" 'protocol=00 specific=0001'
}

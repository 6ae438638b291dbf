# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# Sessions that use the host's own keys from .spdm_host: a PSK, or mutual authentication.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"

kernels stock,debug
debug_rows 0
debug_rows 1 test_a_psk_session_tunnels test_the_host_proves_its_key

PSK='thirty-two bytes of shared key..'
HOST=/tmp/host-identity

attach_with_psk() {
	attach_quick "nvme,psk=$(to_hex "$PSK")${1:+,$1}"
}

variants test_a_psk_opens_a_session version=1.1 version=1.2,psk-context=no version=1.3 \
	psk-context=no,layout=libspdm key-exchange=no,multi-key=yes
test_a_psk_opens_a_session() {
	attach_with_psk "$1"
	share_psk "$PSK"
	open_session
	assert_session kind=psk dhe=none encrypted=1
	# The attested key has signed inside it.
	assert_match "$(bench log "$drive")" '^\} 1.e001ff'
	assert_status 0 spdmctl session update "$drive"
}

test_a_psk_session_tunnels() {
	attach_with_psk psk-hint=rack-7
	share_psk "$PSK"
	refuses_session 'PSK_EXCHANGE drew SPDM error'

	printf rack-7 | host_key user "psk-hint:$(attr "$drive" identity)"
	assert_echoes 'a secret' --tunnel
	assert_session kind=psk
	refute on_the_wire 'a secret'
	refute on_the_wire "$PSK"
}

test_a_wrong_psk_is_no_reason_to_use_the_other_handshake() {
	attach_with_psk
	share_psk "not $PSK"
	refuses_session 'does not have the same PSK'
	refute_match "$(bench log "$drive")" '^> 1.e4'
}

test_a_psk_is_for_one_drive() {
	attach_with_psk
	printf %s "$PSK" | host_key logon "psk:$(printf '00%.0s' $(seq 32))"
	open_session
	assert_session kind=key-exchange
}

test_a_dice_drives_psk_outlasts_an_update() {
	bench case-roots 1 dice-layers >roots.pem
	assert spdmctl trust add roots.pem
	attach_with_psk chain-case=dice-layers
	printf %s "$PSK" | host_key logon "psk:$(attr "$drive" device_identity)"
	bench update "$drive" 2.0
	attest "$drive"
	open_session
	assert_session kind=psk
}

test_a_psk_does_not_stand_for_the_attested_key() {
	attach_with_psk
	share_psk "$PSK"
	assert bench set "$drive" fault=forged
	refuses_session 'signature is not by the key'
}

test_a_psk_handshake_keeps_its_kind() {
	attach_with_psk fault=wrong-finish-kind
	share_psk "$PSK"
	refuses_session 'PSK_FINISH was answered with code 0x65'
}

test_a_removed_psk_is_not_used() {
	attach_with_psk key-exchange=no
	share_psk "$PSK"
	open_session
	assert spdmctl session close "$drive"
	assert keyctl unlink "%logon:psk:$(attr "$drive" identity)" %:.spdm_host
	refuses_session 'only with a PSK'
}

# Once for each boot: an RSA key takes seconds under emulation.
make_host() {
	[ ! -f $HOST/chain ] || return 0
	mkdir -p $HOST && cd $HOST || return
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj /CN=fleet \
		-addext basicConstraints=critical,CA:true -keyout ca.key -out ca.pem &&
		openssl req -x509 -newkey rsa:2048 -noenc -subj /CN=host -CA ca.pem -CAkey ca.key \
			-addext keyUsage=digitalSignature -keyout host.key -outform DER -out leaf &&
		openssl pkcs8 -topk8 -nocrypt -in host.key -outform DER -out key &&
		openssl x509 -in ca.pem -outform DER | cat - leaf >chain
}

give_host_key() {
	(make_host) 2>/dev/null || fail "cannot make the host's key"
	modprobe pkcs8_key_parser
	host_key asymmetric host-key <$HOST/key
	host_key user host-chain <$HOST/chain
}

variants test_the_host_proves_its_key <<EOF
mutual=encapsulated,host-asym=rsapss-2048,portion=300
mutual=implicit,version=1.3,clear-handshake=yes
mutual=known,version=1.2
mutual=encapsulated,version=1.1,portion=100,fault=no-host-slot
mutual=encapsulated,host-asym=rsassa-2048,transfer-size=64,layout=libspdm
EOF
test_the_host_proves_its_key() {
	give_host_key
	attach_quick "nvme,$1"
	open_session
	assert_session kind=key-exchange mutual=1
	assert_stats "host-certificate=$(sha256sum <$HOST/leaf | cut -d ' ' -f 1)"

	# A drive that knows the host's chain does not ask for it again.
	assert spdmctl session close "$drive"
	open_session
	assert_stats hosts-authenticated=2
}

test_a_host_key_is_used_only_when_asked_for() {
	give_host_key
	attach_quick nvme
	open_session
	assert_session mutual=0
}

test_a_host_that_the_drive_does_not_know_gets_no_session() {
	attach_quick nvme,mutual=encapsulated
	refuses_session 'KEY_EXCHANGE drew SPDM error|wants the host to sign'

	give_host_key
	assert bench set "$drive" "host-pin=$(printf '00%.0s' $(seq 32))"
	refuses_session .
	assert_stats hosts-authenticated=0
}

test_unfit_host_keys_are_named() {
	give_host_key
	attach_quick nvme,mutual=encapsulated
	assert keyctl unlink %user:host-chain %:.spdm_host
	host_key user host-chain <$HOST/ca.pem
	refuses_session "the host's chain is missing, or is not certificates in DER"

	keyctl clear %:.spdm_host
	host_key asymmetric host-key <$HOST/leaf
	refuses_session "the host's key is no private RSA key"
}

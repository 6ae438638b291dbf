# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What an attestation asks of drives of each version and capability.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"
# shellcheck source=tests/scenarios/lib/certificates.sh
. "$TESTS/scenarios/lib/certificates.sh"

# The debug kernel takes the same paths in other tests.
kernels stock
kernels stock,debug test_slots test_portions_and_chunks
debug_rows 0
debug_rows all test_portions_and_chunks

# VERSIONS CHOSEN REQUESTS: all of them the first time, and then all but GET_CERTIFICATE.
row_of_requests() {
	local offered="$1" chosen="$2"
	shift 2

	row "version=$offered" authenticated "version:$chosen"
	assert_eq "$(requests)" "84 e1 e3 81 82 $*"
	again authenticated "signatures=$#"
	assert_eq "$(requests)" "84 e1 e3 81 $*"
}

test_each_version_gets_the_fewest_requests() {
	table nvme row_of_requests <<-EOF
	1.0		1.0	83 e0
	1.0+1.1		1.1	83 e0
	1.2		1.2	e0
	1.3+1.0		1.3	e0
	1.1+1.2+1.4	1.4	e0
	EOF
}

test_every_attestation_has_a_new_nonce() {
	attach "nvme,$CHEAP,version=1.1"
	attest "$drive"
	bench log "$drive" | grep -E '^> 11(83|e0)' | cut -c 11-74 >nonces
	assert_eq "$(sort -u nonces | wc -l)" 4
}

test_capabilities_decide_what_is_signed() {
	table nvme <<-EOF
	measurements=unsigned			authenticated	challenge=1 signatures=1
	measurements=unsigned,version=1.0	authenticated	measurements/16/format:raw
	measurements=none			authenticated	challenge=1 get-measurements=0
	challenge=no				authenticated	challenge=0 signatures=1
	challenge=no,version=1.1		authenticated	challenge=0 signatures=1
	pending-info=no,version=1.1		authenticated	pending-infos=0
	large-certificates=no			authenticated	version:1.4
	challenge=no,measurements=unsigned,sessions=no	failed/cannot-sign
	challenge=no,measurements=none,sessions=no	failed/cannot-sign
	EOF
}

test_challenge_always() {
	set_param challenge always
	table nvme <<-EOF
	version=1.2		authenticated		challenge=1 signatures=2
	version=1.4		authenticated		challenge=1 signatures=2
	fault=wrong-chain-hash	failed/bad-chain
	challenge=no		failed/cannot-sign
	EOF
}

test_a_drive_that_wants_a_challenge_first_is_remembered() {
	attach "nvme,$CHEAP,fault=challenge-first"
	expect authenticated get-version=2 challenge=1 error-unexpected-request=1
	again authenticated get-version=1 challenge=1 errors=0
}

# The search starts at the slot that was anchored last, so only some rows can count fetches.
test_slots() {
	table nvme <<-EOF
	slot1=bench				authenticated		slot:0 get-certificate=1
	maker=other,slot2=bench,slot7=bench	authenticated		slot:2 get-certificate=2
	maker=other,slot7=bench,version=1.1	authenticated		slot:7
	maker=other,slot1=another		unanchored/unknown-root	slot:0 get-certificate=2
	maker=other,slot1=unsound:bench		unanchored/unknown-root	slot:0
	fault=bad-link-signature,slot1=bench	authenticated		slot:1
	maker=other,slot1=copy:bench		failed/bad-signature
	maker=other,slot1=bench,version=1.0	authenticated		slot:1 challenge=1
	multi-key=yes,maker=other,slot2=bench	authenticated		slot:2
	multi-key=negotiated,version=1.3,maker=other,slot1=bench authenticated	slot:1
	multi-key=yes,maker=other,slot1=copy:bench	failed/bad-signature
	EOF
}

# The two slots have different keys, so the one that is known must sign for the other.
test_a_drive_moves_to_the_slot_of_a_new_root() {
	local slots="$CHEAP,multi-key=yes,maker=other,slot1=later"

	attach "nvme,$slots,challenge=no,sessions=no" "nvme,$slots"
	trust later
	for drive in $drives; do
		expect unanchored/unknown-root slot:0
	done
	again authenticated slot:1 challenge=1
	drive=${drives%%[[:space:]]*}
	again failed/identity-changed
}

test_portions_and_chunks() {
	table scsi <<-EOF
	portion=100,chain-size=2000			authenticated	get-certificate=20
	portion=500,chain-size=2001,version=1.1		authenticated	get-certificate=5
	chunking=no,transfer-size=300	authenticated	get-certificate>3 chunk-get=0
	transfer-size=42				authenticated	chunk-send>1 chunk-get>30
	transfer-size=42,version=1.3			authenticated	chunk-send>1 chunk-get>30
	transfer-size=42,fault=bare-large-response	authenticated	chunk-send>1
	raw-size=20000,version=1.2			authenticated	chunk-get=5
	raw-size=20000,version=1.1			authenticated	short-receives=0
	raw-size=20000,version=1.1,pending-info=no	authenticated	short-receives=0
	raw-size=20000,chunking=no			authenticated	chunk-get=0
	EOF
}

test_identity_is_the_hardware_key() {
	local identity alias

	attach "nvme,$CHEAP,cert-model=alias"
	identity=$(key_digest 3) alias=$(key_digest 4)
	expect authenticated "identity:$identity"
	with firmware=2.0 authenticated "identity:$identity" measurements/16/value:322e30
	assert_ne "$(key_digest 4)" "$alias" "the alias key"

	# The leaf's key is now the hardware's, and it is not the one that the device CA had.
	with cert-model=device failed/identity-changed
	replaced cert-model=device authenticated
	assert_attr "$drive" identity "$(key_digest 3)"
}

row_of_connection() {
	set_param connection "${1%-of-*}"
	row "connections=${1#*-of-}" authenticated "connection-$2>11"
}

test_a_connection_that_the_drive_lacks_becomes_its_highest() {
	table nvme row_of_connection <<-EOF
	2-of-4	2
	3-of-2	1
	3-of-1	0
	EOF
}

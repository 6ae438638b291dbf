# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# From spdmctl evidence to spdmctl verify: the verifier agrees with the kernel, also in a race.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

NONCE=00112233445566778899aabbccddeeff0f1e2d3c4b5a69788796a5b4c3d2e1f0

kernels stock

agree() {
	row "$1" authenticated
	read -r identity <"$CLASS/$drive/identity"
	spdmctl evidence "$drive" --nonce $NONCE >file
	assert_status 0 spdmctl verify file --root root.pem --nonce $NONCE --identity "$identity"
	for index in 1 2; do
		read -r value <"$CLASS/$drive/measurements/$index/value"
		assert_match "$out" "^$index .* $value$"
	done
}

test_what_the_kernel_accepts_verifies() {
	bench root bench >root.pem
	table nvme agree <<-EOF
	version=1.0,asym=rsassa-2048,fault=reversed-signature
	version=1.1,fault=no-root,fault=no-akid,fault=foreign-purposes
	version=1.2,hash=sha3-256,ca-hash=sha3-384,cert-model=alias,fault=critical-dice
	version=1.3,fault=reserved-set,fault=opaque-elements,fault=generalized-time
	version=1.4,maker=unknown,slot2=bench,multi-key=yes,fault=explicit-not-ca,raw-size=9000
	EOF
}

test_the_form_that_keeps_to_redfishs_schema() {
	attach "nvme,$CHEAP"
	bench root bench >root.pem
	spdmctl evidence "$drive" >released
	spdmctl evidence "$drive" --redfish >strict
	assert_eq "$(sed -n 's/^  "\([^"]*\)":.*/\1/p' strict | xargs)" \
		'Version HashingAlgorithm SigningAlgorithm SignedMeasurements Oem'
	assert grep -q '^  "CertificateString":' released
	assert_status 0 spdmctl verify strict --root root.pem --json
	assert_eq "$out" "$(spdmctl verify released --root root.pem --json)"
}

# interrupted COMMAND [NONCE]: evidence that was requested before it verifies, with the old state.
interrupted() {
	read -r before <"$CLASS/$drive/measurements/2/value"
	slow-reader "$drive" "$@" >file
	assert_status 0 spdmctl verify file --root root.pem ${2:+--nonce "$2"}
	assert_match "$out" "^2 .* $before$"
}

# Each firmware has its own alias key, so a mix of two attestations cannot verify.
test_evidence_is_never_a_mix_of_two() {
	attach "nvme,$CHEAP,cert-model=alias,chain-padding=60000,raw-size=100000"
	bench root bench >root.pem
	again="echo 1 >$CLASS/$drive/attest"

	interrupted "bench set $drive firmware=2.0 && $again"
	refute attr_is "$drive" measurements/2/value "$before"
	interrupted "bench set $drive firmware=3.0 && $again" $NONCE
	refute attr_is "$drive" measurements/2/value "$before"
	interrupted "bench detach $drive"
	refute test -e "$CLASS/$drive"
}

# The drive has one connection, and a slow signature keeps each exchange on it for a while.
test_signing_and_attesting_take_turns() {
	attach "scsi,$CHEAP,sign-delay-ms=200"
	bench root bench >root.pem
	other=$(echo $NONCE | tr 0 f)

	spdmctl evidence "$drive" --nonce $NONCE >one &
	attest "$drive" &
	spdmctl evidence "$drive" --nonce "$other" >two &
	attest "$drive"
	wait
	assert_status 0 spdmctl verify one --root root.pem --nonce $NONCE
	assert_status 0 spdmctl verify two --root root.pem --nonce "$other"
	again authenticated violations=0

	# GET_VERSION would end a session, so there the drive signs inside it.
	spdmctl session open "$drive"
	spdmctl evidence "$drive" --nonce $NONCE >three
	assert_status 0 spdmctl verify three --root root.pem --nonce $NONCE
	assert_stat sessions-active 1
}

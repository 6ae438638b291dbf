# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the libraries set $out, $err, $root and $nonce
#
# What spdmctl verify accepts and refuses, on a machine without the module.

# shellcheck source=tests/host/lib/evidence.sh
. "$TESTS/host/lib/evidence.sh"

test_the_report_of_real_hardware() {
	need_vectors nvidia
	report=$(<"$VECTORS/nvidia/hopperAttestationReport.txt")
	awk '/BEGIN/ { n++ } n == 5' "$VECTORS/nvidia/hopperCertChain.txt" >root.pem
	set -- --root root.pem --chain "$VECTORS/nvidia/hopperCertChain.txt"

	verdict none - "$@" --nonce "${report:8:64}" <<<"$report"
	assert_members version 1.1
	assert_members hash_algorithm sha384
	assert_eq "$(members index)" "$(seq 64)"
	verdict wrong-nonce - "$@" --nonce $NONCE <<<"$report"
	# The nonce, a measurement's type and value, the opaque data, r and s
	for byte in 4 49 110 -100 -96 -1; do
		verdict bad-signature - "$@" <<<"$(flip "$report" $byte)"
		refute_match "$out" measurements
	done
}

# recording NAME
recording() {
	cut_recording "$folder/transcripts/$1.txt"
	set -- --root "$root" --chain chain --nonce "$nonce" --at 2030-01-01
	verdict none transcript "$@"
	verdict bad-signature - "$@" <<<"$(flip "$(<transcript)" -1)"
}

# Those that hold a signed GET_MEASUREMENTS in clear.
each_recording() {
	folder=$1
	grep -lE '^> 1.e001' "$folder"/transcripts/*.txt | xargs basename -s .txt >names
	each_row recording <names
}

test_recordings_of_libspdm() {
	need_vectors libspdm
	each_recording "$VECTORS/libspdm"
}

test_recordings_of_the_emulated_drive() {
	each_recording "$TESTS/vectors"
}

test_one_request_or_several_in_each_version() {
	make_drive
	for version in 10 11 12 13 14; do
		for exchanges in "$(exchange $version 01ff 0000 "$ROM" "$SVN")" \
			"$(exchange $version 0000 0200)$(exchange $version 0010 0000 "$SVN")$(
				exchange $version 0101 0000 "$ROM")"; do
			evidence $version "$exchanges" >file
			verdict none file --root root.pem --chain chain.pem --nonce $NONCE
			assert_members version "1.${version#1}"
			assert_members type immutable-rom security-version
			assert_members format digest raw
			assert_members value "$ROM_DIGEST" 07
			assert_members complete true
		done
	done
}

# signed NAME REGEX VERSION EXCHANGES
signed() {
	evidence "$3" "$4" >file
	verdict "bad-transcript/$2" file --root root.pem --chain chain.pem
}

# Each has a good signature. The host writes the requests, so it can make a drive sign some.
test_signed_transcripts_that_prove_nothing() {
	make_drive
	all=$(exchange 13 01ff 0000 "$ROM") first=$(exchange 12 0001 0000 "$ROM")
	each_row signed <<-EOF
		pending-update	pending.update	13 $(exchange 13 05ff 0000 "$ROM")
		changed		changed.while	12 $first$(exchange 12 0102 0010 "$FIRMWARE")
		two-values	two.values	12 $first$(exchange 12 0101 0000 "${ROM%a}b")
		repeated	twice		12 $(exchange 12 01ff 0000 "$ROM" "$ROM")
		unasked		not.asked.for	12 $(exchange 12 0102 0000 "$ROM")
		miscounted	miscounts	12 $(exchange 12 01ff 0000 "$ROM$SVN")
		long-block	MeasurementSize	12 $(exchange 12 01ff 0000 "${ROM/2300/2400}")
		foreign-block	DMTF		12 $(exchange 12 01ff 0000 "0102${ROM:4}")
		other-slot	another.slot	12 $(exchange 12 01ff 0001 "$ROM")
		other-context	RequesterContext 13 ${all%??}ff
		two-versions	mixes.versions	12 $all
		no-negotiation	lacks.the.neg	11 $all
		negotiation	do.not.sign	11 10840000100400000001001111e00000
		spdm-1.5	1.0.to.1.4	11 15e001ff
		challenge	out.of.place	12 12830000$NONCE
	EOF
	exchange 11 00ff 0000 "$ROM" >file
	verdict 'bad-transcript/no signature' file --root root.pem --chain chain.pem
}

test_no_byte_of_a_transcript_can_change() {
	make_evidence
	good=$(<good.hex)
	for ((byte = 0; byte < ${#good} / 2; byte++)); do
		flip "$good" $byte >file
		refute spdmctl verify file --root root.pem --chain chain.pem &>/dev/null
	done
	verdict none good.hex --root root.pem --chain chain.pem
}

test_the_file_cannot_contradict_its_transcript() {
	make_evidence
	for edit in /Version/s/1.2/1.3/ s/SHA_256/SHA_384/ s/P256/P384/; do
		verdict 'bad-transcript/the file says' - --root root.pem < <(sed $edit good.json)
	done
	evidence 11 "$(exchange 11 01ff 0000 "$ROM")" >old.hex
	redfish 1.1.0 old.hex >old.json
	verdict none old.json --root root.pem
	verdict bad-signature - --root root.pem < <(sed s/SHA_256/SHA_384/ old.json)
}

# emulated OPTIONS REGEX: the drive's chain, with a transcript that it did not sign.
emulated() {
	number=$("$TOP/build/bin/spdm-drive" ctl add "nvme,$1")
	"$TOP/build/bin/spdm-drive" ctl chain "$number" >certs
	verdict "bad-chain/$2" good.hex --root root.pem --chain certs
}

# The kernel refuses the same chains in the scenarios faults and spdm.
test_chains_that_the_kernel_refuses() {
	make_evidence
	"$TOP/build/bin/spdm-drive" serve --port-file port &
	eventually 20 test -s port
	SPDM_BENCH=127.0.0.1:$(<port)
	export SPDM_BENCH
	each_row emulated <<-EOF
		fault=bad-link-signature	drive.*not.signed
		fault=bad-ca-signature		CA.1.*not.signed
		fault=wrong-issuer-name		another.issuer
		fault=issuer-not-ca		not.a.CA
		fault=path-too-long		path.length
		fault=no-cert-sign		keyCertSign
		fault=no-digital-signature	digitalSignature
		fault=leaf-is-ca		is.a.CA
		fault=requester-purpose		requester.only
		fault=unknown-critical		unknown.critical
		fault=sha1-certificate		weak.*algorithm
		fault=rsa1024-issuer		weak.*key
		fault=prepended-root		another.issuer
		chain-depth=17			over.16
	EOF
}

test_only_a_trusted_root_anchors() {
	make_evidence
	cat chain.pem root.pem >whole.pem
	SUBJECT=root issue lookalike - $CA
	cat lookalike.pem root.pem >both.pem
	verdict unknown-root good.hex --chain whole.pem --root lookalike.pem
	verdict none good.hex --chain whole.pem --root both.pem
	verdict none good.hex --chain whole.pem --root ca.pem
	verdict none good.hex --chain leaf.pem --root ca.pem
	verdict unknown-root good.hex --chain leaf.pem --root root.pem

	flip "$(openssl x509 -in root.pem -outform DER | hex)" -1 | unhex | cat chain.pem - >altered
	verdict none good.hex --chain altered --root root.pem

	# These have the root's name and key, and bind although the chain leaves them out.
	issue root - $CA,pathlen:0
	verdict 'bad-chain/path length' good.json --root root.pem
	issue root - $CA,pathlen:1
	verdict none good.json --root root.pem
	issue root - $CA keyUsage=digitalSignature
	verdict unknown-root good.json --root root.pem
	issue root - $CA 'nameConstraints=critical,permitted;DNS:example.com'
	verdict none good.json --root root.pem
}

test_dates() {
	make_evidence
	later=$(date -u -d '+5 days' +%F)
	verdict not-yet-valid good.json --root root.pem --at 2001-02-03T04:05:06Z
	verdict none good.json --root root.pem --at "$later"

	cp root.pem renewed.pem
	DAYS=1 issue root - $CA
	verdict "expired/'CN=root'" good.json --root root.pem --at "$later"
	verdict none good.json --root <(cat root.pem renewed.pem) --at "$later"
	verdict none good.json --root <(cat renewed.pem root.pem) --at "$later"

	DAYS=1 issue leaf ca
	verdict none good.hex --root ca.pem --chain leaf.pem
	verdict "expired/'CN=leaf'" good.hex --root ca.pem --chain leaf.pem --at "$later"
}

test_nonce_and_identity() {
	make_evidence
	assert_status 0 spdmctl verify good.json --root root.pem
	assert_match "$out" 'verified; without --nonce'
	assert_match "$out" '^2 +mutable-firmware +digest +b{64}$'
	verdict none good.json --root root.pem --nonce "0x${NONCE^^}" \
		--identity "$(identity_of leaf)"
	assert_members fresh true
	verdict wrong-nonce good.json --root root.pem --nonce "$(flip $NONCE -1)"
	verdict wrong-identity good.json --root root.pem --identity "$(identity_of ca)"

	# Firmware can mark a leaf that it issues, so the mark nearest to the root counts.
	mark=1.3.6.1.4.1.412.274.2
	issue leaf ca extendedKeyUsage=$mark
	for extension in extendedKeyUsage=$mark \
		1.3.6.1.4.1.412.274.6=DER:{300e300c,}060a2b06010401831c821202; do
		issue ca root $CA "$extension"
		verdict none good.hex --root root.pem --chain <(cat leaf.pem ca.pem)
		assert_members identity "$(identity_of ca)"
	done
}

# against REASON STATEMENT...: good.json against a reference of these lines.
against() {
	printf '%s\n' 'spdm-reference 1' "${@:2}" >reference
	verdict "$1" good.json --root root.pem --reference reference
}

test_references() {
	make_evidence
	spdmctl reference good.json --root root.pem --name 'X100 2.1' >made
	assert_status 0 spdmctl verify good.json --root root.pem --reference made
	assert_match "$out" "match the firmware 'X100 2.1'"

	sed 's/bbbbbbbb/cccccccc/; s/2\.1/2.0/' made >older
	assert_status 1 spdmctl verify good.json --root root.pem --reference older
	assert_match "$out" 'refused \(wrong-measurements\): measurement 2 \(mutable-firmware\) has'
	assert_match "$out" 'expected .* c{8}b{56}$'
	assert_match "$out" 'actual .* b{64}$'
	verdict none good.json --root root.pem --reference <(cat older made)
	assert_members firmware 'X100 2.1'

	rom="measurement 1 immutable-rom digest ${ROM_DIGEST^^}"
	against 'wrong-measurements/2 .*not listed' 'firmware a' "$rom"
	against none 'firmware a' "$rom" 'others any'
	against none 'firmware a' "$rom" 'measurement '{2,3,0x10}' any # varies'
	against 'wrong-measurements/3 .*missing' 'firmware a' "${rom/1/3}" 'others any'
	against 'wrong-measurements/another format' 'firmware a' "${rom/digest/raw}" 'others any'
	against 'wrong-measurements/another type' 'firmware a' "${rom/immutable-rom/unknown}"
	# Each measurement matches one firmware, but none matches whole.
	against wrong-measurements 'firmware a' "$rom" 'measurement 2 any' \
		'firmware b' "$rom" 'measurement 16 any'

	assert_status 1 spdmctl reference good.json --root root.pem --nonce "$(flip $NONCE 0)"
	assert_eq "$out" '' "a reference from evidence that was refused"
	assert_match "$err" wrong-nonce
}

test_a_host_cannot_hide_a_measurement() {
	make_drive
	evidence 12 "$(exchange 12 0000 0200)$(exchange 12 0101 0000 "$ROM")" >part.hex
	redfish 1.2.0 part.hex >good.json
	against incomplete-measurements 'firmware a' \
		"measurement 1 immutable-rom digest $ROM_DIGEST"

	assert_status 0 spdmctl reference good.json --root root.pem
	assert_match "$err" 'accepts others'
	against none "$out"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# Roots whose whole certificate the kernel keeps, beside those that bare keyctl adds.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"
# shellcheck source=tests/scenarios/lib/certificates.sh
. "$TESTS/scenarios/lib/certificates.sh"

CA=basicConstraints=critical,CA:TRUE

debug_rows 0
debug_rows 1 test_a_root_in_a_nested_keyring_counts_until_it_is_revoked
debug_rows 1 test_a_whole_root_outlasts_the_module

# add_whole KEYRING: standard input is a certificate in DER. Prints the key's number.
add_whole() {
	{ printf SPDM && cat; } | keyctl padd asymmetric '' "$1"
}

description_of() {
	keyctl rdescribe "$1" | cut -d ';' -f 5-
}

# reissue FILE EXTENSION...: the drive's certificate 2, with its name and key, as a root of its own.
reissue() {
	local file="$1"
	shift

	printf '%s\n' "$@" subjectKeyIdentifier=hash >extensions
	certificate 2 | openssl x509 -noout -pubkey >ca.pub
	[ -e signer.pem ] || openssl ecparam -name prime256v1 -genkey -out signer.pem
	openssl req -new -key signer.pem -subj /CN=signer -x509 -out signer.crt
	assert openssl x509 -new -force_pubkey ca.pub -subj '/O=bench/CN=bench CA 1' -CA signer.crt \
		-CAkey signer.pem -extfile extensions -days 30 -out "$file"
}

test_only_a_whole_root_binds_a_chain_that_leaves_it_out() {
	local id

	assert keyctl clear %:.spdm_roots
	attach "nvme,$CHEAP"
	reissue strict.pem $CA 'nameConstraints=excluded;dirName:all' '[all]' 'O=bench' '[default]'
	reissue lax.pem $CA
	assert bench set "$drive" fault=leaf-only

	openssl x509 -in strict.pem -outform DER | keyctl padd asymmetric '' %:.spdm_roots >/dev/null
	attest "$drive"
	assert_state "$drive" authenticated

	# The bare key is replaced, and the drive that it anchored is judged again.
	assert_status 0 spdmctl trust add strict.pem --json
	assert_members result present
	assert_state "$drive" failed bad-chain
	assert_match "$(attr "$drive" detail)" 'constraints exclude'
	id=$(keyctl rlist %:.spdm_roots)
	assert_status 0 spdmctl trust add strict.pem
	assert_eq "$(keyctl rlist %:.spdm_roots)" "$id" "the key after the same file again"

	# So is a root that has been renewed.
	assert_status 0 spdmctl trust add lax.pem
	assert_state "$drive" authenticated
	assert_eq "$(keyctl rlist %:.spdm_roots | wc -w)" 1 "the roots"
}

test_only_the_dates_of_the_path_count() {
	attach "nvme,$CHEAP,fault=expired-ca"
	assert_status 1 spdmctl show "$drive"

	# The CA is renewed, and is the only root. The drive still sends its old copy.
	reissue renewed.pem $CA
	assert keyctl clear %:.spdm_roots
	assert spdmctl trust add renewed.pem
	attest "$drive"
	assert_status 0 spdmctl show "$drive"
}

variants test_a_whole_root_has_the_description_of_a_bare_one <<EOF
/CN=Root			hash
/O=Maker/CN=Root		hash
/O=Maker/CN=MakerRoot		none
/O=Manufacturer/CN=Manufacts	hash
/O=Maker			none
/emailAddress=a@b.example	hash
/C=XX				hash
EOF
test_a_whole_root_has_the_description_of_a_bare_one() {
	local bare

	assert openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem \
		-subj "$1" -addext $CA -addext "subjectKeyIdentifier=$2" \
		-addext authorityKeyIdentifier=none -outform DER -out root.der
	bare=$(description_of "$(keyctl padd asymmetric '' %:.spdm_roots <root.der)")
	assert_eq "$(description_of "$(add_whole %:.spdm_roots <root.der)")" "$bare" "the description"
}

test_a_root_in_a_nested_keyring_counts_until_it_is_revoked() {
	local ring key

	attach "nvme,$CHEAP,maker=other"
	ring=$(keyctl newring nested @u)
	defer "keyctl unlink $ring @u >/dev/null"
	key=$(certificate_der 1 | add_whole "$ring")
	assert keyctl link "$ring" %:.spdm_roots
	defer "keyctl unlink $ring %:.spdm_roots >/dev/null"
	attest "$drive"
	assert_state "$drive" authenticated
	assert keyctl revoke "$key"
	attest "$drive"
	assert_state "$drive" unanchored unknown-root
}

test_a_keyring_that_wants_signed_keys_checks_a_whole_root() {
	local ring root

	attach "nvme,$CHEAP"
	ring=$(keyctl newring signed @u)
	defer "keyctl unlink $ring @u >/dev/null"
	root=$(certificate_der 1 | add_whole "$ring")
	assert keyctl restrict_keyring "$ring" asymmetric "key_or_keyring:$root"
	certificate_der 2 >genuine.der
	assert add_whole "$ring" <genuine.der
	assert bench set "$drive" fault=bad-ca-signature
	certificate_der 2 >forged.der
	refute add_whole "$ring" <forged.der
}

test_a_whole_root_outlasts_the_module() {
	local key

	key=$(bench root bench | openssl x509 -outform DER | add_whole @u)
	defer "keyctl unlink $key @u >/dev/null"
	defer 'modprobe -a blk_spdm sd_mod sg'
	assert unload_modules
	assert_match "$(cat /proc/keys)" 'bench root: [0-9a-f]+: SPDM-[0-9a-f]{16}\.ecdsa-nist-p384 '
	assert keyctl pkey_query "$key" 0 enc=x962 hash=sha384
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # assert_status sets $out and $err
#
# The path that spdmctl verify builds, and the profile that it holds the certificates to.

# shellcheck source=tests/host/lib/pki.sh
. "$TESTS/host/lib/pki.sh"

# sent VERDICT ROOT FILE...: of a drive that sends these certificates
sent() {
	verdict "$1" good.hex --root "$2" --chain <(cat "${@:3}")
}

# extended NAME VERDICT CA_EXTENSION|- [LEAF_EXTENSION]...: a row
extended() {
	issue ca root $CA "${3/#-/subjectKeyIdentifier=hash}"
	issue leaf ca keyUsage=digitalSignature "${@:4}"
	sent "$2" root.pem ca.pem leaf.pem
}

test_name_constraints() {
	set -- --root "$TESTS/inputs/root.pem"
	verdict none "$TESTS/inputs/constraint-critical-kept.json" "$@"
	verdict 'bad-chain/do not permit' "$TESTS/inputs/constraint-noncritical-broken.json" "$@"

	make_numbered_drive
	only=nameConstraints=permitted never=nameConstraints=excluded alt=subjectAltName
	each_row extended <<-EOF
		dns		none			$only;DNS:a.test $alt=DNS:x.A.test
		dns-outside	bad-chain/not.permit	$only;DNS:a.test $alt=DNS:xa.test
		common-name	none			$only;DNS:a.test --subj=/CN=b.test
		email		bad-chain/exclude	$never;email:a.test --subj=/emailAddress=x@a.test
		address		bad-chain/not.permit	$only;IP:10.0.0.0/255.0.0.0 $alt=IP:11.0.0.1
		uri		none			$only;URI:a.test $alt=URI:s://me:pw@a.test:1/b:c
		uri-user	bad-chain/exclude	$never;URI:a.test $alt=URI:s://me@a.test/
		uri-path	bad-chain/not.permit	$only;URI:.a.test $alt=URI:s://b.test/x.a.test:1
		uri-no-host	bad-chain/malformed	$never;URI:a.test $alt=URI:urn:a
		other-name	bad-chain/form		$never;otherName:1.2.3;UTF8:a $alt=otherName:1.2.3;UTF8:b
		other-type	none			$only;otherName:1.2.3;UTF8:a $alt=otherName:1.2.4;UTF8:b
		minimum		bad-chain/minimum	nameConstraints=DER:300aa0083006820161800101
		256-names	none			$only;DNS:a $alt=$(seq -s , -f DNS:%g.a 256)
		257-names	bad-chain/over.256	$only;DNS:a $alt=$(seq -s , -f DNS:%g.a 257)
		257-subtrees	bad-chain/over.256	nameConstraints=$(seq -s , -f 'excluded;DNS:%g' 257)
	EOF
}

test_extensions() {
	make_numbered_drive
	short=$(der 30 "$(der a6 "$(der 30 0609608648016503040201 0401aa)")")
	each_row extended <<-EOF
		dice		none				- 2.23.133.5.4.11=critical,DER:3000
		unknown-dice	bad-chain/2.23.133.5.4.10	- 2.23.133.5.4.10=critical,DER:3000
		below-dice	bad-chain/unknown.critical	- $TCB_INFO.1=critical,DER:3000
		short-digest	bad-chain/TcbInfo		- $TCB_INFO=critical,DER:$short
		short-of-several bad-chain/MultiTcbInfo		- 2.23.133.5.4.5=critical,DER:$(der 30 "$short")
		other-shape	none				- $TCB_INFO=DER:0500
		policy		bad-chain/policyConstraints	policyConstraints=critical,requireExplicitPolicy:0
		any-policy	bad-chain/inhibitAnyPolicy	inhibitAnyPolicy=critical,0
		ignored-policy	none				policyConstraints=requireExplicitPolicy:0
		wrong-key-id	none				- authorityKeyIdentifier=DER:3003800107
		malformed	bad-chain/subjectAltName	- subjectAltName=DER:0500
		trailing-bytes	bad-chain/extKeyUsage		- extendedKeyUsage=DER:300406022a0300
		foreign		none				- nsCertType=DER:0500 sbgp-autonomousSysNum=AS:1
		65-extensions	bad-chain/over.64		- $(seq -s ' ' -f 1.2.%g=DER:0500 62)
		64-extensions	none				- $(seq -s ' ' -f 1.2.%g=DER:0500 61)
		large-rdn	bad-chain/over.16		- --subj=/$(seq -s + -f CN=%g 17)
		no-subject	none				- --subj=/
	EOF
}

# signed_with NAME VERDICT ISSUER OPTION...
signed_with() {
	issue leaf "$3" "${@:4}"
	sent "$2" "$3.pem" leaf.pem
}

test_signature_algorithms() {
	make_numbered_drive
	openssl genpkey -quiet -algorithm RSA -out rsa.key
	openssl genpkey -quiet -algorithm RSA-PSS -pkeyopt rsa_pss_keygen_md:sha384 \
		-pkeyopt rsa_pss_keygen_mgf1_md:sha384 -out pss.key
	issue rsa - $CA --sha1
	issue pss - $CA --sha384
	pss=--sigopt=rsa_padding_mode:pss
	each_row signed_with <<-EOF
		sha3		none		rsa --sha3-384
		pss		none		rsa $pss
		pss-key		none		pss --sha384
		pss-sha1	bad-chain/weak	rsa $pss --sha1
		pss-mask-sha1	bad-chain/weak	rsa $pss --sigopt=rsa_mgf1_md:sha1
		sha3-224	bad-chain/weak	rsa --sha3-224
	EOF

	# OpenSSL 3.0 writes no certificate with PSS and SHA-3, so SHA-256's OID is replaced.
	issue leaf rsa keyUsage=digitalSignature $pss --sigopt=rsa_pss_saltlen:32
	cert=$(openssl x509 -in leaf.pem -outform DER | hex)
	cert=${cert//608648016503040201/608648016503040208}
	signature=$(unhex <<<"${cert:8:2 * (16#${cert:12:4} + 4)}" | openssl dgst -sha3-256 \
		-sign rsa.key $pss -sigopt rsa_pss_saltlen:32 | hex)
	sent none rsa.pem <(unhex <<<"${cert:0:-512}$signature")

	# The drive's own key may be for PSS alone, too.
	cp pss.key leaf.key
	issue leaf ca
	exchange 11 01ff 0000 "$ROM" >good.hex
	signature=$(unhex <good.hex | openssl dgst -sha384 -sign leaf.key \
		-sigopt rsa_pss_saltlen:digest | hex)
	echo "$signature" >>good.hex
	sent none ca.pem leaf.pem
	assert_members signature_algorithm rsapss-2048
}

test_what_is_above_the_anchor_has_no_say() {
	make_numbered_drive
	later=$(date -u -d '+5 days' +%F)
	cp root.key copy.key
	DAYS=1 SUBJECT=root issue copy - $CA,pathlen:0 1.2.3=critical,DER:0500
	cat copy.pem chain.pem >whole.pem
	verdict none good.hex --root root.pem --chain whole.pem --at "$later"
	sent none root.pem other.pem chain.pem
	sent none ca.pem <(spoil root) <(spoil ca) leaf.pem

	sent 'bad-chain/not signed' root.pem root.pem <(spoil ca) leaf.pem
	sent unknown-root other.pem root.pem chain.pem
	sent 'bad-chain/self-signature' other.pem <(spoil root) chain.pem
	sent 'bad-chain/unknown critical' other.pem whole.pem
}

test_the_highest_valid_anchor_wins() {
	make_numbered_drive
	sent none <(cat ca.pem root.pem) chain.pem
	assert_json '"root": \{"subject": "CN=root"'
	issue root - $CA,pathlen:0
	sent none <(cat root.pem ca.pem) chain.pem
	assert_json '"root": \{"subject": "CN=ca"'
}

# Nothing but the signatures tells these certificates apart.
test_a_ca_can_change_its_key_and_respell_its_name() {
	make_numbered_drive
	no_ids=({subject,authority}KeyIdentifier=none)
	issue root - $CA,pathlen:0 "${no_ids[@]}" 'nameConstraints=excluded;DNS:a.test'
	SUBJECT=' ROOT ' issue new root $CA "${no_ids[@]}" subjectAltName=DNS:a.test
	cp new.key signer.key
	SUBJECT=Root issue signer - $CA
	issue leaf signer "${no_ids[@]}"
	sent none root.pem new.pem leaf.pem
	sent none root.pem root.pem new.pem leaf.pem
}

# marked NAME IDENTITY DEVICE_IDENTITY CA_EXTENSION...: the leaf has TCG's marks too.
marked() {
	issue ca root $CA "${@:4}"
	sent none root.pem ca.pem leaf.pem
	assert_members identity "$(identity_of "$2")"
	assert_members device_identity "$(identity_of "$3")"
	for name in "$2" "$3"; do
		verdict none good.hex --root root.pem --chain <(cat ca.pem leaf.pem) \
			--identity "$(identity_of "$name")"
	done
}

test_the_device_identity() {
	make_numbered_drive
	purpose=extendedKeyUsage=2.23.133.5.4.100 ueid=2.23.133.5.4.4=DER:3009040701020304050607
	issue leaf ca $purpose.7 $ueid
	each_row marked <<-EOF
		initial		leaf ca		$purpose.6 $ueid
		local		leaf ca		$purpose.7 $ueid
		dmtf		ca ca		extendedKeyUsage=1.3.6.1.4.1.412.274.2
		makers-ca	leaf leaf	$purpose.6
		other-purpose	leaf leaf	$purpose.8 $ueid
		short-ueid	leaf leaf	$purpose.6 2.23.133.5.4.4=DER:30080406010203040506
	EOF

	# The drive's copy of the anchor counts only if the anchor's key has signed it.
	issue ca root $CA $purpose.6 $ueid
	sent none ca.pem ca.pem leaf.pem
	assert_members device_identity "$(identity_of leaf)"
	issue ca - $CA $purpose.6 $ueid
	sent none ca.pem ca.pem leaf.pem
	assert_members device_identity "$(identity_of ca)"
}

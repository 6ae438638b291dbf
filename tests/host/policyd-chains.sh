# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # assert_status sets $out and $err
#
# What rules make of a drive's certificates and measurements, given what the kernel tells of it.

# shellcheck source=tests/host/lib/pki.sh
. "$TESTS/host/lib/pki.sh"

ANY='allow a;transport nvme'

# judged NAME DECISION CAUSE CERTIFICATES SETTINGS WORD...: a row. The two lists have commas, and
# "-" is no setting. The words are the rules, with ; between lines.
judged() {
	local name settings=()

	for name in ${4//,/ }; do
		cat "$name.pem"
	done >sent
	[[ $5 == - ]] || IFS=, read -ra settings <<<"$5"
	tr ';' '\n' <<<"spdm-rules 1;${*:6}" >rules
	assert_status 0 "$TOP/build/tests/decide" rules sent "${settings[@]}"
	assert_match "$out" "^$2 .*$3"
}

# reissue NAME FROM ISSUER|- [EXTENSION]...: another certificate with the name and key of FROM
reissue() {
	cp "$2.key" "$1.key"
	SUBJECT=$2 issue "$1" "${@:3}"
}

# expired NAME FROM: the same, self-signed
expired() {
	openssl x509 -in "$2.pem" -signkey "$2.key" -days -1 -out "$1.pem"
}

test_a_rules_root_only_narrows() {
	make_numbered_drive
	reissue strict root - $CA,pathlen:0
	reissue flawed root - $CA 1.2.3=critical,DER:0500
	SUBJECT=root issue lookalike - $CA
	issue stray other
	cp leaf.key weak.key
	issue weak ca --sha1
	each_row judged <<-EOF
		anchor		allowed	.		chain	anchor=root.pem	allow a;root root.pem
		below		allowed	.		chain	anchor=root.pem	allow a;root ca.pem
		above		allowed	.		chain	bare=ca.pem	allow a;root root.pem
		above-left-out	allowed	.		leaf	anchor=ca.pem	allow a;root root.pem
		deny-left-out	denied	rule.'b'	leaf	anchor=ca.pem	deny b;root root.pem;$ANY
		deny-flawed	denied	rule.'b'	ca,weak	-		deny b;root root.pem;$ANY
		lookalike	denied	another.root	chain	anchor=root.pem	allow a;root lookalike.pem
		prepended	denied	another.root	root,ca,stray anchor=other.pem allow a;root root.pem
		constraints	denied	path.length	chain	anchor=root.pem	allow a;root strict.pem
		constraints-above denied path.length	leaf	anchor=ca.pem	allow a;root strict.pem
		flawed-root	denied	flawed		chain	anchor=root.pem	allow a;root flawed.pem
		kernels-binds	denied	path.length	chain	anchor=strict.pem allow a;root root.pem
		bare-copy-binds	denied	path.length	strict,chain bare=root.pem $ANY
		copy-is-ignored	allowed	.		strict,chain anchor=root.pem $ANY
		wrong-anchor	denied	cannot.anchor	chain	anchor=other.pem $ANY
		no-anchor	allowed	.		root,chain -		$ANY
		no-anchor-root	denied	path.length	chain	-		allow a;root strict.pem
	EOF
	judged start allowed . other,root,chain bare=root.pem "$ANY"
	assert_match "$out" '^path of 2$'
}

# bare NAME OPTION...: a root with this key, of which the kernel has no certificate
bare() {
	openssl genpkey -quiet "${@:2}" -out "$1.key"
	issue "$1" - $CA
	issue leaf "$1" --sha512
	judged "$1" allowed . leaf "bare=$1.pem" "allow a;root $1.pem"
	judged "$1" denied "rule 'b'" leaf "bare=$1.pem" "deny b;root $1.pem;$ANY"
}

test_a_bare_key_of_each_kind_anchors() {
	each_row bare <<-EOF
		p384	-algorithm EC -pkeyopt ec_paramgen_curve:P-384
		p521	-algorithm EC -pkeyopt ec_paramgen_curve:P-521
		rsa	-algorithm RSA
		pss	-algorithm RSA-PSS
	EOF
}

test_a_renewed_root() {
	make_numbered_drive
	expired old root
	each_row judged <<-EOF
		old-copy	allowed	.	old,chain	anchor=root.pem	$ANY
		old-copy-bare	allowed	.	old,chain	bare=root.pem	$ANY
		old-copy-no-anchor allowed .	old,chain	-		allow a;root root.pem
		old-anchor	denied	expired	root,chain	anchor=old.pem	$ANY
		renewed-in-rule	allowed	.	old,chain	anchor=old.pem	allow a;root root.pem
		old-in-rule	denied	expired	root,chain	anchor=root.pem	allow a;root old.pem
		old-first	allowed	.	chain		anchor=old.pem	allow a;root old.pem;root root.pem
		old-last	allowed	.	chain		anchor=old.pem	allow a;root root.pem;root old.pem
		ignored		allowed	.	chain		anchor=old.pem	$ANY;dates ignore
	EOF
}

test_the_host_chooses_a_lists_issuer() {
	make_numbered_drive
	SUBJECT=root issue fake - $CA
	list revoked root revoke=02
	list empty root
	list stale root "until=$RECENT"
	list fakes fake name=root key-id=07
	list forged other name=root
	list held root number=05 hold=02
	list lifted root number=06
	fresh=must-be-fresh
	each_row judged <<-EOF
		made-up-top	denied	ca..is.revoked	fake,chain anchor=root.pem crl revoked;$ANY
		made-up-signer	denied	another.key	fake,chain bare=root.pem crl fakes $fresh;$ANY
		other-key	allowed	.		chain	anchor=root.pem	crl fakes;$ANY
		both-keys	allowed	.		chain	bare=root.pem	crl fakes $fresh;crl empty;$ANY
		overdue		denied	overdue		chain	anchor=root.pem	crl stale $fresh;$ANY
		forged		denied	did.not.sign	chain	bare=root.pem	crl forged;$ANY
		anchor		denied	ca..is.revoked	leaf	anchor=ca.pem	crl revoked;$ANY
		bare-anchor	denied	ca..is.revoked	chain	bare=ca.pem	crl revoked;$ANY
		anchor-overdue	denied	overdue		leaf	anchor=ca.pem	crl stale $fresh;$ANY
		lifted		allowed	.		chain	anchor=root.pem	crl held;crl lifted;allow a;root ca.pem
		no-anchor	denied	ca..is.revoked	chain	-		crl revoked;$ANY
		no-anchor-fresh	allowed	.		root,chain -		crl empty $fresh;$ANY
		no-anchor-stale	denied	overdue		root,chain -		crl stale $fresh;$ANY
		no-anchor-hold	denied	on.hold		root,chain -		crl held;crl lifted;$ANY
	EOF

	issue top - $CA
	reissue crossed root top $CA --set_serial=9
	list tops top revoke=09
	judged above-the-anchor allowed . crossed,chain anchor=root.pem "crl tops;$ANY"
	judged above-the-rules-root denied revoked crossed,chain - 'crl tops;allow a;root ca.pem'
}

test_a_list_that_names_firmware() {
	cp "$TESTS"/inputs/{firmware.*,root.pem} .
	for kind in good revoked; do
		awk -v kind=$kind '/BEGIN/ { n++ } { print >kind n ".pem" }' \
			"$TESTS/inputs/firmware-$kind.pem"
	done
	rules=$(tr '\n' ';' <firmware.rules)
	judged good allowed maker good2,good1 anchor=root.pem "$rules"
	judged revoked denied 'firmware that is revoked' revoked2,revoked1 anchor=root.pem "$rules"
}

test_identities_and_unproved_measurements() {
	make_numbered_drive
	ids=identity=$ROM_DIGEST,device-identity=$FIRMWARE_DIGEST
	one='measurement 1 immutable-rom raw 01'
	each_row judged <<-EOF
		identity	allowed	.		chain $ids	allow a;identity $ROM_DIGEST
		device		allowed	.		chain $ids	allow a;identity $FIRMWARE_DIGEST
		by-its-name	denied	rule.'b'	chain $ids	deny b;device_identity $FIRMWARE_DIGEST;$ANY
		neither		denied	another.identity chain $ids	allow a;device_identity $NONCE
		proved		allowed	.		chain proved=01	allow a;$one
		unproved	denied	are.proved	chain unproved=01 allow a;$one
		others-any	denied	are.proved	chain unproved=01 allow a;others any
		deny-proved	allowed	.		chain proved=02	deny b;$one;$ANY
		deny-unproved	denied	rule.'b'	chain unproved=02 deny b;$one;$ANY
		other-deny	allowed	.		chain unproved=01 deny b;transport ata;$one;$ANY
	EOF
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Seeds for rules.c.

UNANCHORED=1 UNSUPPORTED=2 FAILED=3 DOE=4 ATA=12
IDENTITY=5f1c0b7e9a3d4c68b2e07f41d9a6c3580e7b12f4a9c8d3657b0e4f2a1c9d8e36

# rules_seed NAME CHOICES LINES [PART]...: a semicolon ends a line.
rules_seed() {
	tr ';' '\n' <<<"spdm-rules 1;$3" >rules
	seed "$1" "$2" rules "${@:4}"
}

seed_statements() {
	local drive=('m=X100  Pro' s=WD-WCC4N1234567 t:good.bin)

	seed example 0 "$TOP/tools/spdm-policyd/rules.example" c:leaf.der
	rules_seed names $DOE 'deny "a b";model X2* # no;deny c;transport nvme scsi;deny all' \
		"${drive[@]}"
	rules_seed stolen $FAILED "allow a;serial '\\*[1]?';deny stolen;identity 0x$IDENTITY" \
		"i=$IDENTITY"
	rules_seed no-spdm "$UNSUPPORTED | $ATA" \
		'allow old;state unsupported;transport ata;serial WD-WCC4N1234567' "${drive[@]}"
	rules_seed verifier $UNANCHORED \
		'allow a;state unanchored;dates ignore;verifier /bin/verifier -c "a b";timeout 20' \
		c:leaf.der "${drive[@]}"
	rules_seed no-evidence 0 'allow a;model *;verifier verifier' c:leaf.der
	rules_seed measurements 0 "allow a;measurement 1 any;firmware 2;others any;$(
		grep -m 1 mutable-firmware good.reference)" c:leaf.der "${drive[@]}"
	rules_seed reference 0 'allow a;reference x100.reference' f:good.reference c:leaf.der \
		"${drive[@]}"
	iconv -t UTF-16 rules >wide
	seed utf-16 0 wide f:other.reference c:leaf.der "${drive[@]}"
}

# The parser refuses these, and must go on doing so however they are respelt.
seed_mistakes() {
	rules_seed failed $FAILED 'allow a;state authenticated failed' c:leaf.der
	rules_seed any-key $UNANCHORED 'allow a;state unanchored;model *' c:leaf.der
	rules_seed any-serial $UNSUPPORTED 'allow a;state unsupported;serial A*' s=AB
	rules_seed disabled 0 'allow a;serial A;#allow b;serial B'
	rules_seed unreachable 0 'deny all;allow a;verifier verifier'
}

seed_revocation() {
	local drive kind

	drive=$(ctl add nvme,ca-key=ecdsa-p256,asym=ecdsa-p256)
	ctl chain "$drive" >emulated
	split_pem emulated
	cat emulated.*.der >whole.der
	cp emulated.10.der maker.der
	rm emulated.10.der
	cat emulated.*.der >rootless.der

	for kind in revoking empty stale forged; do
		ctl crl "$drive" 0 $kind >$kind.crl
		der_of $kind.crl >list.der
		rules_seed crl-$kind 0 'crl maker.crl must-be-fresh;allow a;root maker.pem' \
			l:list.der r:maker.der c:whole.der
	done
	# The last is from the root, which this chain leaves to be found among the rules.
	cat empty.crl list.der >lists
	ctl crl "$drive" $(($(grep -c BEGIN emulated) - 2)) revoking >>lists
	rules_seed crl-mixed 0 'crl other;deny b;root maker.pem;serial B;allow a;model *' \
		o:lists r:maker.der c:rootless.der

	sed -E '/^spdm-rules/,$ s/^#([a-z]|    )/\1/' "$TOP/tools/spdm-policyd/rules.example" >rules
	cat ca.der leaf.der >own.der
	seed whole-example 0 rules l:empty.crl r:root.pem f:good.reference c:own.der t:good.bin \
		'm=X100 Pro'
}

# A list needs no good signature to deny, so mutations reach all that reads it.
seed_paths() {
	local rules='crl maker.crl must-be-fresh;allow a;root maker.pem' scope

	scope=$(der a0 "$(der a0 "$(text 86 a:1)")")
	cp ca.key bound.key
	cp leaf.key named.key
	SUBJECT=ca issue bound root "$CA,pathlen:0" 'nameConstraints=permitted;URI:a,excluded;DNS:b'
	issue named ca --set_serial=3 subjectAltName=URI:s://u@a:1/,DNS:a,email:a@a \
		"$TCB_INFO=critical,DER:$(tcb_info X 11)" \
		"crlDistributionPoints=DER:$(der 30 "$(der 30 "$scope")")"
	der_of named.pem | cat <(der_of bound.pem) - >bound.der
	list base.crl ca number=05 hold=03 "scope=$scope" "firmware=$(tcb_info X 22)"
	list delta.crl ca number=06 base=05 remove=03 "scope=$scope"
	cat base.crl delta.crl >lists
	der 31 "$(der 30 0603550403 "$(text 0c root)")" | unhex >name
	openssl pkey -in root.key -pubout -outform DER | tail -c 65 >point

	set -- l:lists r:root.der c:bound.der
	rules_seed anchored 0 "$rules" "$@" a:root.der
	rules_seed above 0 "$rules" "$@" a:ca.der
	rules_seed bare 0 "$rules" "$@" n:name k:point
	rules_seed no-anchor 0 'crl maker.crl must-be-fresh;allow a;model *' "$@"
}

seed_rules() {
	seed_statements
	seed_mistakes
	seed_revocation
	seed_paths
	dictionary @@@{r,l,f,o,c,t,m,s,i,a,n,k} "${TEXT_WORDS[@]}" "${CERTIFICATE_WORDS[@]}" \
		"${REFERENCE_WORDS[@]}" -----{BEGIN,END}' X509 CRL-----' '\x06\x03\x55\x1d\x1c' \
		'\x0a'{spdm-rules,crl,allow,deny,transport,state,model,serial,identity,root}' ' \
		'\x0a'{reference,firmware,measurement,others,dates,verifier,timeout,'#allow'}' ' \
		' '{must-be-fresh,all,ignore,nvme,doe,scsi,ata} \
		' '{authenticated,unanchored,unsupported,failed} \
		' '{maker.pem,maker.crl,x100.reference,other,verifier,rules}
}

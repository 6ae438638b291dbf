# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # cut_recording sets $nonce and $root
#
# Seeds for evidence.c. All that is signed here must be among what "messages" prints.

REDFISH=1 HEX=2 BASE64=3 CHAIN_AS_PEM=4 AS_JSON=8 MAKE_REFERENCE=16
OWN_CHAIN=(c:leaf.der c:ca.der r:root.der)

seed_recording() {
	cut_recording "$TESTS/vectors/transcripts/$1.txt"
	unhex <transcript >binary
	seed "$1" 0 binary c:chain "r:$root" "n=$nonce" a=2030-01-01
}

seed_messages() {
	local name message choices=0

	"$HERE/messages" >messages
	while read -r name message; do
		if [[ $name == spdm* ]]; then
			seed_recording "$name"
			continue
		fi
		sign "${name%%-*}" "$message" | unhex >"$name.bin"
		seed "$name" $((choices++ % 16)) "$name.bin" "${OWN_CHAIN[@]}" f:good.reference
	done <messages
}

seed_forms() {
	local identity

	identity=$(openssl pkey -in leaf.key -pubout -outform DER | sha256sum)
	seed members $REDFISH good.bin "${OWN_CHAIN[@]}" v=1.2.0 h=TPM_ALG_SHA_256 \
		s=TPM_ALG_ECDSA_ECC_NIST_P256 "n=$NONCE" "i=${identity%% *}" \
		"a=$(date -u -d tomorrow +%FT%TZ)"
	seed json $AS_JSON good.json r:root.pem
	seed hex 0 good.hex c:chain.pem r:root.pem a=2001-01-01
	iconv -t UTF-16 good.json >wide.json
	seed utf-16 0 wide.json r:root.pem
	seed shuffled "$HEX | $CHAIN_AS_PEM" good.bin c:{ca,leaf,root,ca}.der r:root.der
	seed other-root $BASE64 good.bin c:leaf.der r:root.der
	seed make "$MAKE_REFERENCE | $AS_JSON" good.bin "${OWN_CHAIN[@]}" 'm=X100 #2'
	seed make-partial $MAKE_REFERENCE 12-partial.bin "${OWN_CHAIN[@]}"

	{
		sed 's/bbbbbbbb/cccccccc/; s/2\.1/2.0/' good.reference
		printf '%s\n' 'firmware b' 'measurement 0x3 unknown raw 00 11' 'others any'
	} >other.reference
	seed other-firmware 0 good.bin "${OWN_CHAIN[@]}" f:other.reference
	printf '%s\n' 'spdm-reference 1' 'firmware a' 'measurement 1 any' 'firmware b' \
		"measurement 1 immutable-rom digest $ROM_DIGEST" 'others any' >partial.reference
	seed tolerant 0 12-partial.bin "${OWN_CHAIN[@]}" f:partial.reference
	sed '$d' partial.reference >strict.reference
	seed incomplete 0 12-partial.bin "${OWN_CHAIN[@]}" f:strict.reference
}

# Below SPDM 1.2 a transcript names no algorithm, so any key can sign the same one.
seed_rsa() {
	local padding

	openssl genrsa -out rsa.key 2048
	issue rsa ca keyUsage=digitalSignature
	der_of rsa.pem >rsa.der
	sed -n 's/^11-all //p' messages | unhex >message
	for padding in pkcs1 pss; do
		openssl dgst -sha256 -sign rsa.key -sigopt rsa_padding_mode:$padding message |
			cat message - >binary
		seed rsa-$padding 0 binary c:rsa.der c:ca.der r:root.der
	done
}

# No mutation repairs a certificate's signature, so each later check needs a chain of its own.
seed_chains() {
	local spdm=1.3.6.1.4.1.412.274 option parts

	cp ca.key marked.key
	SUBJECT=ca issue marked root "$CA,pathlen:0" keyUsage=keyCertSign \
		extendedKeyUsage=$spdm.3,$spdm.4 2.23.133.5.4.1=critical,DER:3000 \
		$spdm.6=DER:300e300c060a2b06010401831c821202
	der_of marked.pem >marked.der
	seed marked 0 good.bin c:leaf.der c:marked.der r:root.der

	cp root.key renewed.key
	SUBJECT=root DAYS=1 issue renewed - "$CA,pathlen:1"
	cat root.pem renewed.pem >roots.pem
	seed renewed 0 good.bin c:leaf.der c:ca.der r:roots.pem

	for option in fault={issuer-not-ca,path-too-long,no-cert-sign,no-digital-signature} \
		fault={leaf-is-ca,requester-purpose,unknown-critical,prepended-root} \
		chain-depth=17; do
		ctl chain "$(ctl add "nvme,ca-key=ecdsa-p256,asym=ecdsa-p256,$option")" >"$option"
		split_pem "$option"
		parts=("$option".*.der)
		seed "${option#fault=}" 0 good.bin "${parts[@]/#/c:}" r:root.der
	done
}

seed_evidence() {
	seed_messages
	seed_forms
	seed_rsa
	seed_chains
	dictionary @@@{c,r,f,v,h,s,n,i,a,m} "${TEXT_WORDS[@]}" "${CERTIFICATE_WORDS[@]}" \
		"${REFERENCE_WORDS[@]}" '\\u0000' '\\u009b' null \
		\"{Version,{Hashing,Signing}Algorithm,SignedMeasurements,CertificateString}\": \
		TPM_ALG_{SHA_384,SHA3_256,RSASSA_2048,RSAPSS_2048,ECDSA_ECC_NIST_P384}
}

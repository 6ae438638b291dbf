# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # assert_status sets $out and $err
#
# Evidence for spdmctl verify: cut from recordings, or made and signed with the openssl command.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

NONCE=00112233445566778899aabbccddeeff0f1e2d3c4b5a69788796a5b4c3d2e1f0
CA=basicConstraints=critical,CA:TRUE
VECTORS=$TESTS/../../shared/vectors

spdmctl() {
	"$TOP/build/bin/spdmctl" "$@"
}

need_vectors() {
	[[ -d $VECTORS/$1 ]] || skip "there is no ../shared/vectors/$1 beside the checkout"
}

unhex() {
	tr a-f A-F | basenc -d --base16
}

# verdict REASON[/REGEX] ARGUMENT...: verify gives this reason, and a detail that matches.
verdict() {
	local reason=${1%%/*} wanted=1

	[[ $reason != none ]] || wanted=0
	assert_status $wanted spdmctl verify --json "${@:2}"
	assert_members reason "$reason"
	[[ $1 != */* ]] || assert_match "$(members detail)" "${1#*/}"
}

# flip HEX BYTE: print it with the lowest bit of that byte changed. -1 is the last.
flip() {
	local at=$(((2 * $2 + ${#1}) % ${#1}))

	printf '%s%02x%s\n' "${1:0:at}" $((16#${1:at:2} ^ 1)) "${1:at+2}"
}

# cut_recording FILE: write its "transcript" and "chain", and set $nonce and $root.
# shellcheck disable=SC2034 # for the caller
cut_recording() {
	awk -f "$TESTS/host/lib/recording.awk" "$1" >parts
	sed -n 1p parts >transcript
	sed -n 2p parts | unhex >chain
	nonce=$(sed -n 3p parts)
	root=${1%/*}/../roots/$(sed -n 's/^root: //p' "$1")
}

# issue NAME ISSUER|- [EXTENSION|--OPTION]...: write NAME.pem, and NAME.key unless it is there.
issue() {
	local name=$1 options=() extension

	[[ $2 == - ]] || options=(-CA "$2.pem" -CAkey "$2.key")
	for extension in "${@:3}"; do
		[[ $extension == --* ]] || options+=(-addext)
		options+=("$extension")
	done
	[[ -e $name.key ]] || openssl ecparam -genkey -name prime256v1 -out "$name.key"
	openssl req -config /dev/null -x509 -key "$name.key" -subj "/CN=${SUBJECT:-$name}" \
		-days "${DAYS:-3650}" "${options[@]}" -out "$name.pem"
}

identity_of() {
	openssl pkey -in "$1.key" -pubout -outform DER | sha256sum | cut -c 1-64
}

# make_drive: a root, a CA and a leaf, and chain.pem of the last two.
make_drive() {
	issue root - $CA
	issue ca root $CA
	issue leaf ca keyUsage=digitalSignature
	cat leaf.pem ca.pem >chain.pem
}

# sign VERSION HEX: print it with the leaf's signature. VERSION is as on the wire.
sign() {
	local prefix="dmtf-spdm-v1.${1#1}.*"

	printf %s "$2"
	if (($1 < 12)); then
		unhex <<<"$2"
	else
		printf '%s\0\0\0\0\0\0%s' "$prefix$prefix$prefix$prefix" \
			'responder-measurements signing'
		unhex <<<"$2" | openssl dgst -sha256 -binary
	fi | openssl dgst -sha256 -sign leaf.key | openssl asn1parse -inform DER |
		awk -F : '/INTEGER/ { printf "%64s", tolower($NF) }' | tr ' ' 0
	echo
}

# vca VERSION: a negotiation of ECDSA P-256 and SHA-256, from 1.2 on.
vca() {
	(($1 >= 12)) || return 0
	printf '108400001004000000 0100%s' "$1"
	printf '%se10000 00000000 00000000 00100000 00100000' "$1"
	printf '%s610000 00140000 32000000 00100000 00100000' "$1"
	printf '%se30000 20000100 10000000 01000000 %032d' "$1" 0
	printf '%s630000 24000100 02000000 10000000 01000000 %032d' "$1" 0
}

# block INDEX TYPE VALUE: a measurement block of under 250 bytes; all three are hex.
block() {
	printf '%s01%02x00%s%02x00%s' "$1" $((${#3} / 2 + 3)) "$2" $((${#3} / 2)) "$3"
}

# exchange VERSION REQUEST_PARAMS RESPONSE_PARAMS [BLOCK]...: signed if Param1 asks for that.
exchange() {
	local context='' record

	(($1 < 13)) || context=0102030405060708
	printf '%se0%s' "$1" "$2"
	if ((16#$2 & 0x100)); then
		printf %s $NONCE
		(($1 < 11)) || printf 00
	fi
	printf -v record %s "${@:4}"
	printf '%s%s60%s%02x%02x0000%s%064d0000%s' "$context" "$1" "$3" $(($# - 3)) \
		$((${#record} / 2)) "$record" 0 "$context"
}

# evidence VERSION EXCHANGES: print the signed transcript.
evidence() {
	sign "$1" "$(vca "$1" | tr -d ' ')$2"
}

# redfish VERSION TRANSCRIPT_FILE: print it as Redfish does, with chain.pem.
redfish() {
	cat <<-EOF
		{
		  "Version": "$1",
		  "HashingAlgorithm": "TPM_ALG_SHA_256",
		  "SigningAlgorithm": "TPM_ALG_ECDSA_ECC_NIST_P256",
		  "SignedMeasurements": "$(unhex <"$2" | base64 -w 0)",
		  "CertificateString": "$(awk '{ printf "%s\\n", $0 }' chain.pem)"
		}
	EOF
}

ROM_DIGEST=$(printf %064d 0 | tr 0 a)
FIRMWARE_DIGEST=${ROM_DIGEST//a/b}
ROM=$(block 01 00 "$ROM_DIGEST")
FIRMWARE=$(block 02 01 "$FIRMWARE_DIGEST")
SVN=$(block 10 87 07)

# make_evidence: a drive, and its three measurements in good.hex and good.json.
make_evidence() {
	make_drive
	evidence 12 "$(exchange 12 01ff 0000 "$ROM" "$FIRMWARE" "$SVN")" >good.hex
	redfish 1.2.0 good.hex >good.json
}

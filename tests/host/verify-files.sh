# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# The forms in which spdmctl verify takes its files, and what it says of a wrong one.

# shellcheck source=tests/host/lib/evidence.sh
. "$TESTS/host/lib/evidence.sh"

# as FORM: convert text.
as() {
	case $1 in
	crlf) sed 's/$/\r/' ;;
	cr) tr '\n' '\r' ;;
	bom) printf '\xef\xbb\xbf' && cat ;;
	padded) sed '1s/^/\n/; s/^/ \t/; s/$/ /' ;;
	unended) head -c -1 ;;
	*+bom) as bom | as crlf | iconv -f UTF-8 -t "${1%+bom}" ;;
	*) iconv -f UTF-8 -t "$1" ;;
	esac
}

# same ARGUMENT...: the result is that of the plain files.
same() {
	assert_status 0 spdmctl verify --json "$@"
	assert_eq "$out" "$plain" "the result of $*"
}

encoded() {
	for file in good.json good.hex root.pem chain.pem x100; do
		as "$1" <$file >as-$file
	done
	same as-good.json --root as-root.pem --reference as-x100
	same as-good.hex --root as-root.pem --reference as-x100 --chain as-chain.pem
}

test_encodings() {
	make_evidence
	spdmctl reference good.json --root root.pem >x100
	plain=$(spdmctl verify --json good.json --root root.pem --reference x100)
	each_row encoded < <(printf '%s\n' crlf cr bom padded unended UTF-{16,32}{LE,BE}{,+bom})
}

test_forms_of_a_transcript() {
	make_evidence
	plain=$(spdmctl verify --json good.json --root root.pem)
	mkdir forms
	unhex <good.hex >forms/binary
	base64 forms/binary >forms/base64
	base64 -w 0 forms/binary | tr -d = >forms/unpadded
	od -A n -v -t x1 forms/binary >forms/od
	tr a-f A-F <good.hex | fold -w 63 >forms/upper
	sed 's/../&:/g; s/:$//' good.hex >forms/colons
	sed 's/^/0x/' good.hex >forms/prefixed
	sed '/Algorithm/d; /Version/s/1.2.0/unknown/; s,/,\\/,g' good.json >forms/sparse.json
	for file in forms/*; do
		same "$file" --root root.pem --chain chain.pem
	done
}

test_forms_of_a_chain() {
	make_evidence
	cat root.pem ca.pem leaf.pem >forwards
	plain=$(spdmctl verify --json good.hex --root root.pem --chain forwards)
	mkdir forms
	cat leaf.pem ca.pem root.pem >forms/backwards
	cat ca.pem leaf.pem root.pem >forms/shuffled
	cat forwards chain.pem >forms/repeated
	for name in leaf ca root; do
		openssl x509 -in $name.pem -outform DER | tee -a forms/der >$name.der
		openssl x509 -in $name.pem -text >>forms/commented
	done
	cat leaf.pem ca.der root.pem >forms/mixed
	pem=$(awk '{ printf "%s\\n", $0 }' forwards)
	printf '{"CertificateString": "%s"}' "$pem" >forms/redfish
	for file in forms/*; do
		same good.hex --root root.der --chain "$file"
	done

	# The file's own chain does not count beside --chain.
	issue other ca
	verdict bad-signature good.json --root root.pem --chain <(cat other.pem ca.pem)
}

# named FILE REASON [EDIT]: a file of tests/inputs, after an edit of its names.
named() {
	sed "${3-}" "$TESTS/inputs/${1%%/*}.json" >file
	verdict "$2" file --root "$TESTS/inputs/root.pem" --at 2030-01-01
	[[ $2 != none ]] || assert_members hash_algorithm sha384
}

test_algorithms_as_bmcs_name_them() {
	each_row named <<-EOF
		measurement-hash-1.1		none
		measurement-hash-1.1/neither	bad-signature	s/SHA_512/SHA_256/
		measurement-hash-1.2		none
		measurement-hash-1.2/neither	bad-transcript	s/SHA_512/SHA3_512/
		short-names			none
		shorter-names			none
		shorter-names/hash		bad-transcript	s/SHA_384/SHA3_384/
		shorter-names/signature		bad-transcript	s/ECDSA_P384/ECDSA_P256/
	EOF
}

# sized NAME REASON VERSION TYPE SIZE: the negotiation, where there is one, selects SHA-256.
sized() {
	value=$(head -c "$5" /dev/zero | hex)
	evidence "$3" "$(exchange "$3" 01ff 0000 "$(block 01 "$4" "$value")")" >file
	verdict "$2" file --root root.pem --chain chain.pem
}

test_a_digest_has_the_size_of_its_hash() {
	make_drive
	each_row sized <<-EOF
		negotiated	none				12 01 32
		another		bad-measurements/48.*sha256	12 01 48
		one-byte	bad-measurements/size.of.1	12 01 1
		raw		none				12 81 1
		old		none				11 01 64
		old-short	bad-measurements/no.hash	11 01 20
		old-empty	bad-measurements/no.hash	10 01 0
	EOF
}

test_the_chain_may_be_under_oem() {
	make_evidence
	plain=$(spdmctl verify --json good.json --root root.pem)
	sed '/CertificateString/s/.*/"Oem": { "Other": [], "BlkSpdm": { & } }/' good.json >oem.json
	same oem.json --root root.pem
	sed '1a "CertificateString": "other",' oem.json >two.json
	refused 'two.json: .*another under Oem' spdmctl verify two.json --root root.pem
}

# flood NAME BEFORE ITEM: 15 MB of them, which would take gigabytes as a tree.
flood() {
	{ printf %s "$2" && head -c 15M < <(yes "$3") && echo '{}]}'; } >file
	refused 'file: JSON of over 10000 values' in_200_mib verify file --root root.pem
	refused 'file: JSON of over 10000 values' in_200_mib decode measurements file
}

in_200_mib() (
	ulimit -v 204800
	spdmctl "$@"
)

test_a_flood_of_json_is_refused_in_little_memory() {
	issue root - $CA
	each_row flood <<-'EOF'
		objects		{"a":[		{},
		after-a-quote	{/*"*/"a":[	0,
		nested		{"a":		[
	EOF
}

wrong_evidence() {
	refused "$1(:[0-9]+)?: .*${*:2}" spdmctl verify "$1" --root root.pem --chain chain.pem
}

test_wrong_evidence_is_explained() {
	make_evidence
	: >empty
	echo 'hello, world' >words
	echo 00112233 >other.hex
	head -c 301 good.hex >odd.hex
	head -c 300 good.hex >short.hex
	head -c -3 good.hex >unsigned.hex
	sed 's/$/0000/' good.hex >padded.hex
	sed 's/aaaaaaaa/\naaaOaaaa/' good.hex >letter.hex
	{ unhex <good.hex && head -c 2M /dev/zero; } >large
	head -c 300 good.json >short.json
	cat good.json good.json >two.json
	sed 's/"Version":/"Version"/' good.json >broken.json
	{ echo '# nvme0' && cat good.json; } >titled.json
	sed /SignedM/d good.json >lacking.json
	sed 's/"1.2.0"/1.2/' good.json >number.json
	sed /Version/s/1.2.0/2.0.0/ good.json >future.json
	sed 's/SHA_256/SHA1/' good.json >sha1.json
	sed '/SignedM/s/: "/&!/' good.json >base64.json
	sed 's/-----END/AAAA&/' good.json >pem.json
	sed 's/020000001000/020000000004/' good.hex >eddsa.hex
	openssl x509 -in leaf.pem -outform DER >leaf.der
	each_row wrong_evidence <<-EOF
		absent		No such file
		.		Is a directory
		/dev/zero	larger than 16 MiB
		large		transcript is larger than 2 MiB
		empty		is empty
		words		not a JSON object, hex or base64
		leaf.pem	holds PEM, not evidence
		leaf.der	not text
		other.hex	no SPDM transcript
		odd.hex		odd number of hex digits
		letter.hex	not a hex digit at 'Oaaaa
		short.hex	transcript is cut short
		unsigned.hex	ends in 63 bytes
		padded.hex	ends in 66 bytes
		eddsa.hex	does not support its algorithms
		short.json	JSON is cut short
		two.json	more follows
		titled.json	something stands before
		broken.json	not JSON
		lacking.json	has no SignedMeasurements
		number.json	Version is not a string
		future.json	Version is '2.0.0'
		sha1.json	HashingAlgorithm is 'TPM_ALG_SHA1'
		base64.json	not base64
		pem.json	CertificateString: certificate 1 is damaged
	EOF
}

test_wrong_options_are_explained() {
	make_evidence
	refused '--root is missing' spdmctl verify good.json
	refused '--root is given twice' spdmctl verify good.json --root ca.pem --root root.pem
	refused 'leaf.pem: holds no CA' spdmctl verify good.json --root leaf.pem
	refused 'root.key: holds a private key' spdmctl verify good.json --root root.key
	refused 'good.hex: .* --chain' spdmctl verify good.hex --root root.pem
	refused 'only one file can be standard input' spdmctl verify - --root -
	set -- spdmctl verify good.json --root root.pem
	refused '/dev/zero: larger than 1 MiB' "$@" --chain /dev/zero
	refused '/dev/zero: larger than 16 MiB' "$@" --reference /dev/zero
	refused '--nonce: has 0 hex digits' "$@" --nonce ''
	refused '--identity: has 4 hex digits' "$@" --identity abcd
	for time in 2030-02-30 01/02/2030 2030-01-01T12:00:00+01:00; do
		refused '--at: .* not a time' "$@" --at $time
	done
}

# wrong_reference NAME REGEX TEXT...: a semicolon in the text ends a line.
wrong_reference() {
	tr ';' '\n' <<<"${*:3}" >"$1"
	refused "$1$2" spdmctl verify good.json --root root.pem --reference "$1"
}

test_wrong_references_are_explained() {
	make_evidence
	start='spdm-reference 1;firmware a;'
	each_row wrong_reference <<-EOF
		headless	:.does.not.begin	firmware a
		future		:1:.format.2.is.newer	spdm-reference 2
		no-firmware	:.lists.no.firmware	spdm-reference 1
		early		:2:.*must.come.before	spdm-reference 1;measurement 1 any
		hollow		:2:.*no.measurement	$start others any
		unknown		:3:.unknown.statement	$start forbid 1
		index		:3:.*out.of.range	$start measurement 256 any
		type		:3:.*not.a.type		$start measurement 1 rom digest aa
		format		:3:.write		$start measurement 1 unknown aa
		letter		:3:.not.a.hex.digit	$start measurement 1 unknown raw aO
		odd		:3:.*odd.number		$start measurement 1 unknown raw aaa
		surplus		:3:.write		$start measurement 1 any aa
		twice		:4:.*listed.twice	$start measurement 1 any;measurement 1 any
	EOF
}

# Each row has what the file says, and what the message makes of it. 9Bh begins an escape sequence.
test_a_message_quotes_no_control_code() {
	local text shown

	make_evidence
	while read -r text shown; do
		printf '{"SignedMeasurements": "AAAA", "Version": "%b"}' "$text" >file
		refused 'Version is' spdmctl verify file --root root.pem
		assert_eq "$(cut -d "'" -f 2 <<<"$err")" "$(printf %b "$shown")"
	done <<-'EOF'
		\\u001b[2J		?[2J
		\\u009b2J		??2J
		\x9b2J			?2J
		a\\u2028b		a???b
		\xc0\x9b\xed\xa0\x80	?????
		\xf4\x90\x80\x80	????
		caf\xc3			caf?
		caf\xc3\xa9\xc3\x9b	caf\xc3\xa9\xc3\x9b
	EOF
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# Files of certificates and of revocation lists: each block is read, or the file is refused.

# shellcheck source=tests/host/lib/evidence.sh
. "$TESTS/host/lib/evidence.sh"

# make_files: for each kind, root and list, KIND.1 and KIND.2 in PEM, and KIND.der and KIND.p7 of
# the second.
make_files() {
	local name

	printf '%s\n' '[ca]' default_ca=own '[own]' database=index default_md=sha256 \
		default_crl_days=1 >cnf
	: >index
	for name in 1 2; do
		issue $name - $CA
		cp $name.pem root.$name
		openssl ca -config cnf -gencrl -cert $name.pem -keyfile $name.key -out list.$name
	done
	openssl x509 -in root.2 -outform DER -out root.der
	openssl crl -in list.2 -outform DER -out list.der
	openssl crl2pkcs7 -nocrl -certfile root.2 -out root.p7
	openssl crl2pkcs7 -in list.2 -out list.p7
	printf '%s\n' 'spdm-rules 1' 'deny a' 'root file' >root.rules
	printf '%s\n' 'spdm-rules 1' 'crl file' 'deny all' >list.rules
} 2>openssl.log

# load KIND: run the daemon's check on "file", and set $count to the roots or lists that it read.
load() {
	run "$TOP/build/bin/spdm-policyd" --check --json --rules "$1.rules"
	count=$(grep -c '"subject"\|"must_be_fresh"' <<<"$out") || true
}

# ber: turn PKCS #7 in PEM into BER with indefinite lengths, as Windows and Java write it.
ber() {
	local hex

	hex=$(openssl pkcs7 -outform DER | od -A n -v -t x1 | tr -d ' \n')
	hex=${hex#30*06092a864886f70d010702a08}
	unhex <<<"308006092a864886f70d010702a080${hex:1+2*${hex:0:1}}00000000"
}

# each_form CHECK: a row is a command that prints a file's second block, and after @ a message.
each_form() {
	local k command expected

	while IFS='@' read -r command expected; do
		for k in root list; do
			{ cat $k.1 && eval "$command"; } >file
			load $k
			"$1" "$k: $command" "$expected"
		done
	done
}

is_read() {
	assert_eq "$status $count" '0 2' "$1: $err"
	assert_match "$err" "${2:-^\$}" "$1"
}

is_refused() {
	assert_eq "$status" 2 "$1"
	assert_match "$err" "file: .*$2" "$1"
}

test_a_second_block_is_read() {
	make_files
	each_form is_read <<-'EOF'
		cat $k.der
		cat $k.p7
		sed s/PKCS7/CMS/ $k.p7
		sed s/PKCS7/CERTIFICATE/ $k.p7
		openssl pkcs7 -in $k.p7 -outform DER
		ber <$k.p7
		sed 's/X509 CRL/CRL/; s/ CERT/ X509 CERT/' $k.2
		sed 's/ /\xc2\xa0/g' $k.2
		sed 's/ /\xa0/g' $k.2
		sed 's/-----/----/g' $k.2
		sed 's/--/\xe2\x80\x94/g' $k.2
		sed 's/-/\xe2\x80\x93/g' $k.2
		sed 's/-/\xe2\x80\x93/g' $k.2 | iconv -f UTF-8 -t UTF-16
		sed 's/^/> > /' $k.2
		sed 's,/,\\/,g; s/+/\\u002B/g; s/$/\\r\\n/' $k.2 | tr -d '\n'
		{ echo '# Список отзыва' && cat $k.2; } | iconv -f UTF-8 -t UTF-16
		{ echo 'Список あもう上' && cat $k.2; } | iconv -f UTF-8 -t UTF-16BE
		echo '--- END OF PART 1 ---' && echo '# BEGIN MANAGED BLOCK' && cat $k.2
		openssl x509 -in root.2 -text -noout && cat $k.2
		openssl crl -in list.2 -text -noout && cat $k.2
		sha512sum $k.2 && cat $k.der && head -c 100 /dev/zero
		cat 1.key $k.2@file: also holds a private key
	EOF
}

test_a_second_block_that_cannot_be_read_refuses_the_file() {
	make_files
	openssl pkcs12 -export -in 2.pem -inkey 2.key -passout pass:a -out pfx
	openssl cms -sign -nodetach -in list.2 -signer 2.pem -inkey 2.key -outform PEM -out message
	each_form is_refused <<-'EOF'
		sed /-----/d $k.2@2 .*no BEGIN line
		sed /-----/d $k.2 && cat $k.1@2 .*no BEGIN line
		base64 -w 0 $k.der@2 .*no BEGIN line
		base64 -w 7 $k.der | sed 's/^/# /'@2 .*no BEGIN line
		sed /-----/d $k.p7@2 .*no BEGIN line
		sed '/-----/s/.*/\L&/' $k.2@2 .*no BEGIN line
		sed 's/ /%20/g' $k.2@unknown label '%20
		sed 's/X509 CRL\|CERTIFICATE/REVOKED/' $k.2@unknown label 'REVOKED'
		head -c 14 $k.2@unknown label
		sed '$d' $k.2@2 .*no END line
		sed '$d' 1.key && sed 1d $k.2@2 .*no END line
		sed 's/^/# /' $k.2@2 is damaged
		sed '$s/^/AAAA/; s/=//g' $k.2@2 is damaged
		sed 3d $k.p7@2 is damaged
		head -c -1 $k.der@2 is .*damaged
		tail -c +2 $k.der@2 is .*damaged
		openssl pkcs7 -in $k.p7 -outform DER | head -c -1@2 is .*damaged
		cat message@a PKCS #7 message
		openssl x509 -in root.2 -addtrust serverAuth@trust settings
		cat pfx@PKCS #12 \(.pfx
	EOF
}

test_a_container_alone() {
	make_files
	openssl crl2pkcs7 -in list.2 -certfile root.2 -outform DER -out file
	load list
	assert_eq "$status $count$err" '0 1'
	load root
	assert_eq "$status $count" '0 1'
	assert_match "$err" 'file: also holds a revocation list'

	openssl pkcs12 -export -in 2.pem -inkey 2.key -passout pass: -certpbe NONE -out file
	load root
	is_refused pfx 'PKCS #12'
}

test_what_is_of_another_kind_is_named() {
	make_files
	cat list.1 root.2 >file
	load list
	assert_eq "$status $count" '0 1'
	assert_match "$err" 'file: also holds a certificate'

	{ cat list.1 && gzip <cnf; } >file
	load list
	is_refused gzip 'binary data'
	{ cat list.1 && od -A n -v -t x1 list.der | tr -d ' '; } >file
	load list
	is_refused hex 'base64 or hex'

	# A chain as SPDM sends it: a length, and the root's hash.
	{ unhex <<<"0002000001$(printf %062d 0)" && cat root.der; } >file
	load root
	assert_eq "$status $count" '0 1'
	assert_match "$err" 'file: also holds binary data'
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# spdmctl trust: what it does to drives, and the files that it takes and refuses.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

CA=basicConstraints=critical,CA:TRUE

kernels stock
debug_rows 0
kernels stock,debug test_a_change_has_taken_effect_on_return

# make_cert FILE NAME EXTENSION...: a self-signed certificate with a new key and serial number 1.
make_cert() {
	local file="$1" name="$2" extension options=''
	shift 2

	for extension; do
		options="$options -addext $extension"
	done
	# shellcheck disable=SC2086 # a list
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem \
		-set_serial 1 -utf8 -subj "/CN=$name" $options -out "$file"
}

roots() {
	keyctl rlist %:.spdm_roots | wc -w
}

test_a_change_has_taken_effect_on_return() {
	attach nvme nvme,fault=unknown-maker scsi,fault=unknown-maker
	# shellcheck disable=SC2086 # a list
	set -- $drives
	untouched=$(attr "$1" generation)
	bench root unknown >unknown.pem

	assert_status 0 spdmctl trust add unknown.pem --json
	assert_state "$2" authenticated
	assert_state "$3" authenticated
	assert_json '^\{"roots": \[\{"id": [0-9]+,"description": .*\}\],"drives": \[\{.*\}\]\}$'
	assert_members result added
	assert_members description "$(attr "$2" root)"
	assert_members state authenticated authenticated

	assert_status 0 spdmctl trust remove unknown.pem
	assert_state "$2" unanchored unknown-root
	assert_state "$3" unanchored unknown-root
	assert_match "$out" "^removed: "
	assert_match "$out" "^$3: unanchored"
	assert_attr "$1" generation "$untouched"
}

test_a_root_is_removed_by_id_description_or_file() {
	bench root unknown >unknown.pem
	assert_status 0 spdmctl trust add unknown.pem --json
	id=$(members id)
	description=$(keyctl rdescribe "$id" | cut -d ';' -f 5-)
	assert_status 0 spdmctl trust list --json
	assert_json "\{\"id\": $id,\"description\": \"$description\"\}"
	assert_status 0 spdmctl trust list
	assert_match "$out" "^$id +$description$"

	assert_status 0 spdmctl trust add unknown.pem unknown.pem
	assert_eq "$out" "present: $description"
	for root in "$id" "$description" unknown.pem; do
		assert_eq "$(roots)" 2
		assert_status 0 spdmctl trust remove "$root"
		assert_eq "$out" "removed: $description"
		assert_eq "$(roots)" 1
		refused "$root: .*see 'spdmctl trust list'" spdmctl trust remove "$root"
		trust unknown
	done
	refused "nonsense: not a file" spdmctl trust remove unknown.pem nonsense
	assert_eq "$(roots)" 2
}

variants test_namesakes_do_not_displace_each_other none 01020304
test_namesakes_do_not_displace_each_other() {
	make_cert one.pem Twin $CA subjectKeyIdentifier="$1" authorityKeyIdentifier=none
	make_cert two.pem Twin $CA subjectKeyIdentifier="$1" authorityKeyIdentifier=none

	assert_status 0 spdmctl trust add one.pem --json
	one=$(members id)
	refused "not a trusted root" spdmctl trust remove two.pem
	assert_status 0 spdmctl trust add two.pem
	assert_eq "$(roots)" 3
	assert_status 0 spdmctl trust remove one.pem --json
	assert_members id "$one"
	assert_eq "$(roots)" 2

	# The name that keyctl gives fits either file.
	one=$(openssl x509 -in one.pem -outform DER | keyctl padd asymmetric '' %:.spdm_roots)
	refused "key $one .* may or may not be this root" spdmctl trust remove one.pem
	assert_eq "$(roots)" 3
}

# utf16 le|be: convert ASCII, with a byte-order mark.
utf16() {
	{
		echo fffe
		od -A n -v -t x1 | sed 's/[0-9a-f][0-9a-f]/&00/g'
	} | xxd -r -p | if [ "$1" = be ]; then dd conv=swab status=none; else cat; fi
}

test_files_as_people_have_them() {
	make_cert one.pem One $CA
	make_cert two.pem Two $CA
	cat one.pem two.pem >plain
	assert_status 0 spdmctl trust add plain --json
	assert_members result added added
	descriptions=$(members description)

	mkdir forms
	openssl x509 -in one.pem -outform DER >forms/der
	openssl x509 -in two.pem -outform DER >>forms/der
	echo '0 roots -----' >forms/text
	openssl x509 -in one.pem -text | cat - key.pem two.pem >>forms/text
	sed 's/$/\r/' plain >forms/crlf
	sed 's/^/\t /' plain >forms/indented
	tr -d '\n' <plain >forms/one-line
	{ printf '\357\273\277' && cat plain; } >forms/bom
	utf16 le <forms/crlf >forms/utf16le
	utf16 be <plain >forms/utf16be
	{ cat one.pem && utf16 le <two.pem; } >forms/mixed
	for file in forms/* -; do
		assert_status 0 spdmctl trust add "$file" --json <plain
		assert_eq "$(members description)" "$descriptions" "$file"
	done
	assert_eq "$(roots)" 3
}

test_of_a_drives_chain_only_the_top_is_trusted() {
	attach nvme,fault=unknown-maker,cert-model=alias
	run spdmctl evidence "$drive"
	printf '%b' "$(members CertificateString)" >leaf-first

	assert_status 0 spdmctl trust add leaf-first
	assert_match "$err" 'leaf-first: .*taking only the top'
	assert_state "$drive" authenticated
	assert_eq "$(roots)" 2
	assert_status 0 spdmctl trust remove "$CLASS/$drive/certificate_chain"
	assert_match "$out" '^removed: .*unknown root'
	assert_eq "$(roots)" 1
}

test_a_wrong_file_changes_nothing() {
	make_cert good Good $CA
	make_cert leaf Leaf basicConstraints=CA:FALSE
	make_cert no-signing Idle $CA keyUsage=digitalSignature
	openssl req -x509 -newkey ed25519 -nodes -keyout key.pem -subj /CN=Edwards \
		-addext $CA -out ed
	: >empty
	echo hello >words
	head -c 1048577 /dev/zero >huge
	cat good leaf >chain
	{ cat good && sed '$d' good; } >cut-short
	sed 1d good >headless
	sed 3d good >damaged
	openssl x509 -in good -outform DER | head -c 200 >short.der

	while read -r file cause; do
		refused "$file: .*$cause" spdmctl trust add good "$file"
	done <<-EOF
		absent		No such file
		/tmp		Is a directory
		empty		is empty
		words		holds no certificate
		huge		larger than 1 MiB
		/dev/zero	larger than 1 MiB
		key.pem		a private key
		cut-short	certificate 2 has no END line
		headless	certificate 1 has no BEGIN line
		damaged		certificate 1 is damaged
		short.der	DER that is damaged
		leaf		'CN=Leaf' is not a CA certificate
		chain		'CN=Leaf' is not a CA certificate
		no-signing	may not sign certificates
		ed		the kernel cannot use 'CN=Edwards'
	EOF
	assert_eq "$(roots)" 1
}

test_a_hostile_subject_is_escaped() {
	make_cert root.pem "$(printf 'A\033[2J\302\233"\nB')" $CA
	assert_status 0 spdmctl trust add root.pem
	assert_match "$out" '^added: A\\x1b\[2J\\xc2\\x9b"\\x0aB: [0-9a-f]+'
	description=${out#added: }
	assert_status 0 spdmctl trust list --json
	assert_match "$out" '"A\\\\x1b\[2J\\\\xc2\\\\x9b\\"\\\\x0aB: '
	assert_status 0 spdmctl trust remove "$description"
	assert_eq "$(roots)" 1
}

test_a_sealed_keyring_is_explained() {
	bench root unknown >unknown.pem
	keyctl restrict_keyring %:.spdm_roots
	refused "unknown.pem: not added: .* is sealed" spdmctl trust add unknown.pem
	assert_eq "$(roots)" 1
}

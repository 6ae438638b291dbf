# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# The verbs of spdmctl that look at drives.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

NONCE=00112233445566778899aabbccddeeff0f1e2d3c4b5a69788796a5b4c3d2e1f0

kernels stock
debug_rows 0
kernels stock,debug test_evidence_verifies_and_holds_the_nonce \
	test_anybody_may_look_and_only_root_may_act

test_what_is_no_drive_is_explained() {
	refused "nvme9: no such drive" spdmctl show nvme9
	refused "name is empty" spdmctl show ''
	refused "/dev/sdzz: No such file" spdmctl attest /dev/sdzz
	refused "/dev/null: not a disk of any drive" spdmctl show /dev/null
	refused "/etc/passwd: not a device" spdmctl show /etc/passwd
}

test_a_failed_write_is_an_error() {
	refused "standard output: No space" sh -c 'spdmctl list >/dev/full'
	refused "standard output: No space" sh -c 'spdmctl monitor --current >/dev/full'
	refused "standard output: it is closed" sh -c 'spdmctl list >&-'
}

test_list_and_exit_status_follow_the_verdicts() {
	assert_status 0 spdmctl list --json
	assert_eq "$out" '[]'

	attach nvme,serial=GOOD nvme,serial=STRANGER,fault=unknown-maker \
		nvme,serial=FORGED,fault=forged 'nvme,serial=A"B\C,fault=no-spdm'
	# shellcheck disable=SC2086 # a list
	set -- $drives

	assert_status 0 spdmctl list
	assert_match "$out" '^NAME +TRANSPORT +DISKS +SERIAL +STATE +REASON +ACCESS +AUTHORITY +TRIGGER$'
	assert_match "$out" "^$1 +nvme +nvme[0-9]+n1 +GOOD +authenticated +none +allowed +policy +probe$"
	assert_match "$out" "^$3 +nvme +nvme[0-9]+n1 +FORGED +failed +bad-signature +allowed +policy +probe$"

	assert_status 0 spdmctl list --json
	assert_eq "$(spdmctl --json list)" "$out" "--json before the verb"
	assert_eq "$(members name)" "$(printf '%s\n' "$@" | sort)"
	assert_json '^\[\{"name": .*\}\]$'
	assert_json "\{\"name\": \"$2\",\"transport\": \"nvme\",[^}]*\"serial\": \"STRANGER\",\
\"state\": \"unanchored\",\"reason\": \"unknown-root\",[^}]*\"access\": \"allowed\",\
\"authority\": \"policy\",\"policy\": \"report\",\"trigger\": \"probe\",\
\"generation\": [0-9]+,[^}]*\"failures\": \{\},\
\"disks\": \[\"$(basename "$(bench disk "$2")")\"\],\
\"device_identity\": \"[0-9a-f]{64}\"\}"
	assert_match "$out" '"serial": "A\\"B\\\\C",'

	for verb in show attest; do
		assert_status 0 spdmctl $verb "$1"
		assert_status 1 spdmctl $verb "$2"
		assert_match "$out" unanchored
		assert_status 1 spdmctl $verb "$3" --json
		assert_members reason bad-signature
		assert_json '"chain": \[\]'
		assert_json '"measurements": \[\]'
		assert_status 1 spdmctl $verb "$4"
		assert_match "$out" no-spdm
	done
	assert_status 0 spdmctl evidence "$2"
	refused "$3: has no evidence: it is failed \(bad-signature\)" spdmctl evidence "$3"
	refused "$4: cannot get evidence" spdmctl evidence "$4" --nonce $NONCE
}

test_show_agrees_with_sysfs_and_the_drive() {
	attach scsi
	assert_status 0 spdmctl show "$drive" --json
	for key in state transport model serial generation version signature_algorithm \
		hash_algorithm measurement_hash_algorithm slot identity root; do
		assert_members $key "$(attr "$drive" $key)"
	done
	assert_json '"protocols": \["00",.*"e8"\]'

	cd "$CLASS/$drive/measurements" || fail "no measurements"
	assert_eq "$(members index)" "$(printf '%s\n' * | sort -n)"
	for index in $(members index); do
		assert_json "\"index\": $index,\"type\": \"$(cat "$index/type")\",\
\"format\": \"$(cat "$index/format")\",\"value\": \"$(cat "$index/value")\""
	done

	root=$(bench root bench | openssl x509 -outform DER | sha256sum)
	assert_eq "$(members sha256 | head -n 1)" "${root%% *}" "the first certificate"
	assert_eq "$(members validity | sort -u)" valid
	leaf=$(members subject | tail -n 1)
	assert_match "$leaf" CN=

	assert_status 0 spdmctl show "$drive"
	assert_match "$out" '^State +authenticated$'
	assert_match "$out" "^  $leaf$"
	assert_match "$out" '^    [0-9T:-]+Z to [0-9T:-]+Z: valid$'
	assert_match "$out" "^1 .* $(cat 1/value)$"
}

test_certificate_dates_are_checked() {
	attach nvme
	defer hwclock -u -s
	date -u -s '1999-01-01 00:00' >/dev/null
	assert_status 1 spdmctl show "$drive" --json
	assert_members state authenticated
	assert_eq "$(members validity | sort -u)" not-yet-valid
	assert_match "$err" "$drive: certificate .* is not-yet-valid"
}

# names OPERAND DRIVE: spdmctl takes the one for the other.
names() {
	assert_status 0 spdmctl show "$1" --json
	assert_members name "$2"
}

test_a_disk_stands_for_its_drive() {
	attach nvme scsi ata
	for drive in $drives; do
		disk=$(bench disk "$drive")
		names "$disk" "$drive"
		assert_json "\"disks\": \[\"${disk#/dev/}\"\]"
		names "${disk#/dev/}" "$drive"
	done
	ln -s "$disk" by-id
	names ./by-id "$drive"
	names /dev/"$(ls "$CLASS/$drive/device/scsi_generic")" "$drive"

	drive=${drives%%[[:space:]]*}
	disk=$(bench disk "$drive")
	names "/dev/$drive" "$drive"
	printf 'o\nn\np\n1\n\n\nw\n' | fdisk "$disk" >/dev/null
	eventually 10 test -b "${disk}p1"
	names "${disk}p1" "$drive"
	names "${disk#/dev/}p1" "$drive"
}

test_attest_waits_for_a_new_verdict() {
	attach ata
	before=$(attr "$drive" generation)
	assert_status 0 spdmctl attest "$drive" --json
	assert test "$(members generation)" -gt "$before"
	assert_attr "$drive" generation "$(members generation)"

	bench set "$drive" fault=forged
	assert_status 1 spdmctl attest "$drive"
	assert_match "$out" "^$drive: failed \(bad-signature\)"
}

# assert_signed: OpenSSL agrees that $out is SPDM 1.1 evidence, signed with P-384 and SHA-384 by
# a drive of the bench's maker. Leaves what was signed in the file "signed".
assert_signed() {
	assert_members Version 1.1.0
	assert_members HashingAlgorithm TPM_ALG_SHA_384
	assert_members SigningAlgorithm TPM_ALG_ECDSA_ECC_NIST_P384

	printf '%b' "$(members CertificateString)" >chain.pem
	bench root bench >root.pem
	assert openssl verify -CAfile root.pem -untrusted chain.pem chain.pem
	openssl x509 -in chain.pem -noout -pubkey >key.pem

	members SignedMeasurements | base64 -d >transcript
	head -c $(($(wc -c <transcript) - 96)) transcript >signed
	cat >signature.conf <<-EOF
		asn1 = SEQUENCE:signature
		[signature]
		r = INTEGER:0x$(tail -c 96 transcript | head -c 48 | hex)
		s = INTEGER:0x$(tail -c 48 transcript | hex)
	EOF
	openssl asn1parse -genconf signature.conf -noout -out signature
	assert openssl dgst -sha384 -verify key.pem -signature signature signed
}

test_evidence_verifies_and_holds_the_nonce() {
	# Both the chain and the transcript are too large for one netlink message.
	attach nvme,version=1.1,chain-padding=40000,raw-size=40000
	generation=$(attr "$drive" generation)
	assert_status 0 spdmctl evidence "$drive"
	assert_signed
	stored=$out

	assert_status 0 spdmctl evidence "$drive" --nonce "0x$(echo $NONCE | tr a-f A-F)"
	assert_signed
	assert_match "$(hex <signed)" "^11e001ff$NONCE"

	assert_attr "$drive" generation "$generation"
	assert_eq "$(spdmctl evidence --json "$drive")" "$stored" "the stored evidence"
}

test_anybody_may_look_and_only_root_may_act() {
	attach scsi
	generation=$(attr "$drive" generation)
	assert_status 0 as_nobody list --json
	assert_members state authenticated
	assert_status 0 as_nobody show "$(bench disk "$drive")"
	assert_match "$out" '^Measurements:'
	assert_status 0 as_nobody evidence "$drive"

	bench root unknown >/tmp/unknown.pem
	defer rm /tmp/unknown.pem
	refused "$drive: cannot attest it: .*as root" as_nobody attest "$drive"
	refused "$drive: cannot get evidence.*as root" as_nobody evidence "$drive" --nonce $NONCE
	refused "as root" as_nobody trust add /tmp/unknown.pem
	refused "as root" as_nobody trust remove "$(attr "$drive" root)"
	refused "as root" as_nobody trust list
	for verb in 'session open' 'session update' 'session close' 'security recv --protocol 0' \
		'security send --protocol 1'; do
		# shellcheck disable=SC2086 # several words
		refused "$drive: cannot .*as root" as_nobody $verb "$drive" </tmp/unknown.pem
	done
	assert_attr "$drive" generation "$generation"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# spdmctl decode. The dumps are written from the standards' tables, but for those of real drives.

# shellcheck source=tests/host/lib/evidence.sh
. "$TESTS/host/lib/evidence.sh"

zeros() {
	printf '%0*d' $((2 * $1)) 0
}

# level0 DESCRIPTOR...: print Level 0 Discovery with these, in hex.
level0() {
	local all

	all=$(printf %s "$@")
	printf '%08x00000001%s%s\n' $((44 + ${#all} / 2)) "$(zeros 40)" "$all"
}

TPER=0001100c11$(zeros 11)
PROTOCOL_IN=a20100018000000000010000
# Types 02h, 80h and 01h around that command.
THREE_LAYERS="7e400002 801ea1a2 0100b1b2b3b4b5b6 000ec1c2 $PROTOCOL_IN d1d2d3d4 e1e2e3e4e5e6e7e8"
# Index 1, a digest of the ROM, and index 2, a raw firmware version.
RECORD=01010700000400aabbccdd02010600860300312e30

# decodes KIND HEX [OPTION]...
decodes() {
	assert_status 0 spdmctl decode "$1" - --json "${@:3}" <<<"$2"
}

# malformed KIND: each line of input is "HEX|MESSAGE[|OPTIONS]".
malformed() {
	local data message options

	while IFS='|' read -r data message options; do
		tr -d ' ' <<<"$data" | unhex >dump.bin
		# shellcheck disable=SC2086 # several words
		refused "dump.bin: .*$message" spdmctl decode "$1" dump.bin $options
	done
}

# real_drive NAME whole|short COMID FEATURE...
real_drive() {
	assert_status 0 spdmctl decode level0 --json "$VECTORS/tcg-level0/$1.bin"
	assert_members base_comid "$3"
	assert_members code "${@:4}"
	if [[ $2 == short ]]; then
		assert_match "$err" "$1.bin: warning: is 4 bytes shorter than its Length of Parameter"
		assert_json '"warnings": \["is 4 bytes shorter'
		assert_members maximum_ranges_per_namespace
	else
		assert_eq "$err" ''
	fi
}

test_level0_of_real_drives() {
	need_vectors tcg-level0
	each_row real_drive <<-EOF
		samsung-860-evo whole 0x1004 0001 0002 0003 0202 0203
		samsung-970-evo-plus whole 0x1004 0001 0002 0003 0202 0203 0402 0403
		samsung-pm983 short 0x1004 0001 0002 0003 0202 0203 0402 0403
		sabrent-rocket4 short 0x07fe 0001 0002 0302 0402
	EOF
}

test_the_siis_descriptor() {
	while read -r bytes version zones scope; do
		decodes level0 "$(level0 "$TPER" "0005100c$bytes$(zeros 10)")"
		assert_members siis_version "$version"
		assert_members key_change_zone_behavior "$zones-write-pointers"
		assert_members identifier_usage_scope "$scope"
		assert_eq "$err" ''
	done <<-EOF
		0b00 1.11 keeps not-indicated
		0a01 1.10 resets not-indicated
		0002 1.00 keeps not-used
		0bfd 1.11 resets used
		0c06 reserved keeps reserved
	EOF
	decodes level0 "$(level0 000520040b000000)"
	assert_match "$err" 'SIIS.*Version is 2 and Length 4, not 1 and 12'
}

test_level0_fields_and_unknown_features() {
	level0 "0002100c85$(zeros 11)" "0003101c01$(zeros 7)00001000$(zeros 7)08ff$(zeros 7)" \
		0203121007fe00020100040009ff00"$(zeros 5)" c0011004deadbeef >dump
	assert_status 0 spdmctl decode level0 dump
	for line in 'locked +yes' 'locking enabled +no' 'hardware reset supported +yes' \
		'logical block size +4096' 'lowest aligned lba +18374686479671623680' \
		'0203h Opal SSC V2, version 1' 'ssc minor version +2' 'number of comids +2' \
		'locking user authorities +9' 'initial sid pin indicator +255' \
		'c001h unknown, version 1' deadbeef; do
		assert_match "$out" "^ +$line\$"
	done
	decodes level0 "$(level0 "$TPER")$(zeros 448)"
	assert_members code 0001
	assert_eq "$err" ''
}

test_malformed_level0() {
	malformed level0 <<-EOF
		|is empty
		0000002c00000001|has 8 bytes, but the Level 0 Discovery header
		$(zeros 512)|Length of Parameter Data is 0,
		ffffffff$(zeros 60)|Length of Parameter Data is 4294967295, but only 60
		$(level0 "$TPER" | cut -c -118)|Length of Parameter Data is 60, but only 55
		$(level0 "$TPER" 000210ff00000000)$(zeros 300)|0002h at byte 64: Length 255 runs past
		$(level0 "$TPER" 0002)|descriptor at byte 64 ends before its Length
		$(level0 00051000)|\(SIIS\): Length 0 leaves no room for siis_revision_number
	EOF
}

# Four lines of a listing stand for half a million descriptors, of zeros or not.
test_level0_with_endless_descriptors() {
	local row

	for row in '00 00 00 00' 'c0 01 10 00'; do
		printf '%s\n' '000000 00 1f ff f0 00 00 00 01' "000008 $row" '*' \
			'1ffff0 c0 01 10 00' >dump
		refused 'more than 1024 feature descriptors' \
			timeout 60 "$TOP/build/bin/spdmctl" decode level0 dump
	done
	decodes level0 "$(level0 "$(printf 'c0011000%.0s' {1..1024})" 00000000)"
	assert_eq "$(members code | wc -l)" 1024
	assert_match "$err" 'counts 4 bytes of padding'
}

test_protocols() {
	assert_status 0 spdmctl decode protocols - <<<"$(zeros 6) 0006 00 02 42 e8 ed f1 00 00"
	assert_eq "$out$err" 'Security protocols:
  00h Security protocol information
  02h TCG
  42h unknown
  e8h SPDM
  edh TrustedFlash
  f1h Vendor specific'
	decodes protocols "$(zeros 6) 0002 e8 00 01"
	assert_json '"protocols": \["e8","00"\],"protocol_names": \["SPDM",'
	assert_match "$err" 'not in ascending order'
	assert_match "$err" 'pad bytes'
	malformed protocols <<-EOF
		$(zeros 7)|ends before LIST LENGTH
		$(zeros 512)|LIST LENGTH is 0,
		$(zeros 6)0101$(zeros 504)|LIST LENGTH is 257, but a list has 1 to 256
		$(zeros 6)000300e8|LIST LENGTH is 3, but only 2 bytes
	EOF
}

# certificate_data HEX
certificate_data() {
	printf '0000%04x%s\n' $((${#1} / 2)) "$1"
}

test_certificates() {
	local attribute=300f300702010130000500300003020000 one two

	issue one -
	openssl req -x509 -key one.key -utf8 -subj $'/CN=a\e[2J"\xc2\x9b\nb' -out two.pem
	one=$(openssl x509 -in one.pem -outform DER | hex)
	two=$(openssl x509 -in two.pem -outform DER | hex)

	decodes certificates "$(zeros 512)"
	assert_json '"length": 0,"verified": false,"certificates": \[\]'
	decodes certificates "$(certificate_data "$one$attribute$two")0000"
	assert_members kind public-key attribute public-key
	assert_match "$out" "$(unhex <<<"$two" | sha256sum | cut -c -64)"
	LC_ALL=C refute_match "$out" '[^ -~]'
	assert_status 0 spdmctl decode certificates - <<<"$(certificate_data "$two")"
	assert_match "$out" 'no proof'
	LC_ALL=C refute_match "$out" '[^ -~]'

	malformed certificates <<-EOF
		000000|ends before CERTIFICATE LENGTH
		0000ffff$one|CERTIFICATE LENGTH is 65535, but only
		$(certificate_data "$one${two%??}")|certificate 2, at byte .* runs past CERTIFICATE LENGTH
		$(certificate_data "${one}0000")|certificate 2, .* is no DER SEQUENCE
		$(certificate_data 3003020101)|certificate 1, at byte 4, is DER but no X.509
		$one|begins as bare DER
	EOF
}

test_esc_with_its_sizes() {
	decodes esc "$THREE_LAYERS" --sizes 2:4:8,0x80:8 --sizes 1:4:4
	assert_members data_transfer data-in
	assert_members type 02 80 01
	assert_members prefix a1a2 b1b2b3b4b5b6 c1c2
	assert_members postfix e1e2e3e4e5e6e7e8 d1d2d3d4
	assert_json "\"cdb\": \"$PROTOCOL_IN\",.*IN\",\"protocol\": \"01\",.*\"specific\": \"0001\",\
\"inc_512\": true,\"length\": 1\}"
	assert_eq "$err" ''
}

test_esc_without_its_sizes() {
	decodes esc "$THREE_LAYERS"
	assert_members next_type 80
	assert_members postfix e1e2e3e4e5e6e7e8
	assert_members cdb
	assert_match "$err" 'to see inside type 02h, .* --sizes 0x02:PREFIX:8$'
	assert_status 0 spdmctl decode esc - --sizes 2:4:8,0x80:8 <<<"$THREE_LAYERS"
	assert_match "$out" "^ +c1c2$PROTOCOL_IN\$"
	assert_match "$err" 'these would fit: 0x01:4:4$'
}

test_malformed_esc() {
	malformed esc <<-EOF
		$PROTOCOL_IN|OPERATION CODE is not 7Eh
		7e400000 $PROTOCOL_IN|OUTERMOST ENCAPSULATION TYPE is zero
		7e400008 $(zeros 260)|longer than 260 bytes
		7e400001 00ffa1a2 $PROTOCOL_IN d1d2d3d4|layer 1 \(type 01h\): POSTFIX PARAMETERS OFFSET
		$THREE_LAYERS|layer 1 .*POSTFIX PARAMETERS OFFSET|--sizes 2:4:4
		7e400008 0000a1a2 7e400008 0000a1a2 $PROTOCOL_IN|no ESC may be in an ESC|--sizes 8:4
		7e800008 0000a1a2 $PROTOCOL_IN|DATA TRANSFER does not match|--sizes 8:4
		7e400008 0000a1a2 ${PROTOCOL_IN}00|GROUP CODE
	EOF
}

test_measurements_in_each_form() {
	local response form

	response="1160000002150000$RECORD$(zeros 32)0000"
	for form in "$RECORD" "$response" "11e000ff$response" \
		"11e001ff${NONCE}00$response$(zeros 64)" "$(unhex <<<"11e000ff$response" | base64)" \
		"{\"SignedMeasurements\": \"$(unhex <<<"11e000ff$response" | base64 -w 0)\"}"; do
		decodes measurements "$form"
		assert_members type immutable-rom firmware-version
		assert_members value aabbccdd 312e30
		assert_members verified false
	done
	assert_status 0 spdmctl decode measurements - <<<"$RECORD"
	assert_match "$out" '^2 +firmware-version +raw +312e30$'
	assert_match "$err" 'warning: measurement 1 is a digest, but its size of 4 fits no hash'
	malformed measurements <<-EOF
		${RECORD%??}|MeasurementSize runs past the record
		01010700000500aabbccdd|DMTFSpecMeasurementValueSize
		01020700000400aabbccdd|MeasurementSpecification
		1160000003150000$RECORD$(zeros 34)|NumberOfBlocks
		1160000002ff0000$RECORD|MeasurementRecordLength runs past
		1160000002150000$RECORD|Nonce of MEASUREMENTS runs past
		1160000002150000$RECORD$(zeros 32)0100|OpaqueDataLength runs past
		11e001ff00|GET_MEASUREMENTS runs past
		108400001004000000ff|VersionNumberEntryCount runs past
	EOF
}

test_measurements_of_real_hardware() {
	need_vectors nvidia
	assert_status 0 spdmctl decode measurements "$VECTORS/nvidia/hopperAttestationReport.txt"
	assert_match "$out" '^Not verified'
	assert_match "$out" '^SPDM version +1\.1$'
	assert_match "$out" '^64 +mutable-firmware +digest +[0-9a-f]{96}$'
}

test_dumps_as_people_have_them() {
	local plain wanted file

	plain=$(level0 "$TPER" c0011004616263ff)
	unhex <<<"$plain" >binary
	wanted=$(spdmctl decode level0 binary)
	sed 's/../&:/g; s/:$//' <<<"${plain^^}" >colons
	sed 's/../0x&, /g; s/0x0\(.\)/0x\1/g' <<<"$plain" | fold -s >c-array
	fold -w 32 <<<"$plain" | sed 's/../\\x&/g' >escapes
	{ printf '\xef\xbb\xbf# from a mail\r\n' && fold -w 8 <<<"$plain" | sed 's/$/\r/'; } >windows
	iconv -t UTF-16 <<<"$plain" >utf-16
	od -A x -t x1z binary >od-listing
	cat >xxd <<-'EOF'
		00000000: 0000 0044 0000 0001 0000 0000 0000 0000  ...D............
		00000010: 0000 0000 0000 0000 0000 0000 0000 0000  ................
		00000020: 0000 0000 0000 0000 0000 0000 0000 0000  ................
		00000030: 0001 100c 1100 0000 0000 0000 0000 0000  ................
		00000040: c001 1004 6162 63ff                      ....abc.
	EOF
	cat >hexdump <<-'EOF'
		00000000  00 00 00 44 00 00 00 01  00 00 00 00 00 00 00 00  |...D............|
		00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|
		*
		00000030  00 01 10 0c 11 00 00 00  00 00 00 00 00 00 00 00  |................|
		00000040  c0 01 10 04 61 62 63 ff                           |....abc.|
		00000048
	EOF
	cat >terminal <<-'EOF'
		0000 - 00 00 00 44 00 00 00 01-00 00 00 00 00 00 00 00   ...D............
		0010 - 00 00 00 00 00 00 00 00-00 00 00 00 00 00 00 00   ................
		0020 - 00 00 00 00 00 00 00 00-00 00 00 00 00 00 00 00   ................
		0030 - 00 01 10 0c 11 00 00 00-00 00 00 00 00 00 00 00   ................
		0040 - c0 01 10 04 61 62 63 ff-                          ....abc.
	EOF
	for file in colons c-array escapes windows utf-16 od-listing xxd hexdump terminal; do
		assert_status 0 spdmctl decode level0 $file
		assert_eq "$out$err" "$wanted" $file
	done
	assert_match "$wanted" '^ +616263ff$'

	sed 2d xxd >gap
	refused "gap:2: expected the offset 10" spdmctl decode level0 gap
	od -x binary >words
	refused "words:1: has 16-bit words" spdmctl decode level0 words
	refused "standard input:2: '0g' is not hex" spdmctl decode level0 - <<<$'00\n0g'
	refused "input:1: '123' has an odd number" spdmctl decode level0 - <<<'00 123 4'
	refused "input:3: more than 2 MiB" spdmctl decode level0 - <<<$'000000 00\n*\nffffffff'
	refused "absent: No such file" spdmctl decode level0 absent
	refused "larger than 16 MiB" spdmctl decode level0 /dev/zero
}

test_dumps_of_nvme_cli_and_sedutil() {
	local inputs=$TESTS/inputs wanted file

	wanted=$(tail -n +2 "$inputs/level0-nvme-cli.txt" | spdmctl decode level0 -)
	sed '1s/$/:0/; s/$/\r/' "$inputs/level0-nvme-cli.txt" >older
	sed '1s/$/:0/' "$inputs/level0-nvme-cli-raw.bin" >older-raw
	for file in "$inputs"/level0-nvme-cli* older older-raw; do
		assert_status 0 spdmctl decode level0 "$file"
		assert_eq "$out$err" "$wanted" "$file"
	done
	tail -n +3 "$inputs/level0-sedutil.txt" >rows
	for file in "$inputs/level0-sedutil.txt" rows; do
		assert_status 0 spdmctl decode level0 "$file"
		assert_eq "$out" "$wanted" "$file"
		assert_match "$err" 'is 4 bytes shorter'
	done
	cat older older >twice
	refused 'twice:19: expected the offset 100' spdmctl decode level0 twice
	sed '1s/Success/Failed/' older >failed
	refused "failed:1: 'NVME' is not hex" spdmctl decode level0 failed
}

# rows OFFSET_FORMAT GROUP_DIGITS COLUMN_FORMAT: print "binary" as a listing. Its characters, which
# no reader may take for data, look like hex and like JSON.
rows() {
	local offset=0 row

	while read -r row; do
		# shellcheck disable=SC2059 # they are formats
		printf "$1%s$3\n" $offset "$(fold -w "$2" <<<"$row" | xargs)" 'ab cd{.'
		offset=$((offset + 16))
	done < <(od -A n -v -t x1 binary | tr -d ' ')
}

# each_tool KIND HEX...
each_tool() {
	local banner='NVME Security Receive Command Success' wanted file

	printf %s "${@:2}" | unhex >binary
	wanted=$(spdmctl decode "$1" binary --json)
	echo "$banner" | cat - binary >raw
	{ echo "$banner" && rows '%04x: ' 2 ' "%s"'; } >nvme-cli
	{ echo 'Entering hexDump' && rows '%04x ' 8 '  %s '; } >sedutil
	{ echo 'Received 16 bytes of data:' && rows ' %02x     ' 2 '    %s'; } >sg-raw
	for file in raw nvme-cli sedutil sg-raw; do
		assert_status 0 spdmctl decode "$1" $file --json
		assert_eq "$out" "$wanted" $file
	done
}

test_each_kind_of_dump_from_each_tool() {
	issue one -
	each_row each_tool <<-EOF
		level0 $(level0 "$TPER")
		protocols $(zeros 6) 0003 0001e8
		certificates $(certificate_data "$(openssl x509 -in one.pem -outform DER | hex)")
		esc $THREE_LAYERS
		measurements $RECORD
	EOF
}

test_text_with_a_stray_character_is_not_taken_for_binary() {
	local kind text cause

	for kind in level0 protocols certificates esc measurements; do
		while IFS='|' read -r text cause; do
			printf %b "$text" >dump
			refused "dump$cause" spdmctl decode $kind dump
		done <<-'EOF'
			0000 0000\n00\x0100\n|:2: '00\\x0100' is not hex
			\x1b[0m00000000\n|:1: '\\x1b\[0m0+' is not hex
			00\x7f0|:1: '00\\x7f0' is not hex
			00000000\n\0|: is text with a zero byte
		EOF
		printf '0000 0000\n\b00' | iconv -t UTF-16 >dump
		refused "dump:2: '.x0800' is not hex" spdmctl decode $kind dump
		printf '%032d\0' 0 | iconv -t UTF-16 >dump
		refused 'dump: is text with a zero byte' spdmctl decode $kind dump
	done
	decodes protocols "$(zeros 6) 0001 00 # "$'\e[0m'
	assert_json '"protocols": \["00"\]'
}

test_binary_that_is_mostly_letters_stays_binary() {
	# A record without a zero byte, whose index and value are digits.
	printf '0\x01\x33\x01\x84\x30\x01%0304d' 0 >dump
	assert_status 0 spdmctl decode measurements dump --json
	assert_members index 48
	printf '~@\0AA AA%032d' 0 >dump
	assert_status 0 spdmctl decode esc dump --json
	assert_members type 41
}

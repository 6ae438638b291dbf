# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# T13's Trusted Computing feature set, through libata. A taskfile's bytes are FEATURE, COUNT, LBA,
# DEVICE and COMMAND, and the expected ones are written from the proposal's Tables 1, 3, 4 and 11.

# shellcheck source=tests/scenarios/lib/protocols.sh
. "$TESTS/scenarios/lib/protocols.sh"

kernels stock

# BLOCKS, and the low and the high byte of TRANSFER LENGTH
row_of_length() {
	local fields="00f0-00$2-0000001234$3-.0"

	assert_round_trip "$1" "$fields-$send" "$fields-$receive"
}

# FAULT, the commands, and the counter of the other mode
variants test_a_length_is_split_between_count_and_lba <<EOF
none		5f 5d	trusted-pio
pio-only	5e 5c	trusted-dma
EOF
test_a_length_is_split_between_count_and_lba() {
	local send="$2" receive="$3"

	attach_under report "ata,echo=yes,fault=$1"
	each_row row_of_length <<-EOF
		255	ff 00
		256	00 01
		513	01 02
	EOF
	assert_counted "$drive" "$4=0" violations=0 overruns=0
}

test_a_length_of_zero_is_no_error() {
	attach_under report ata,echo=yes
	assert bench clear "$drive"
	assert vendor send --empty
	assert_last 00f0-0000-000000123400-.0-5b
	assert_status 0 vendor recv --length 0
	assert_eq "$out" ''
	assert_last 00f0-0000-000000123400-.1-5b
	assert_counted "$drive" trusted-non-data=2 security-sends=1 security-receives=1 violations=0
}

# Protocol 00h has only the pages 0 and 1. A COMRESET turns Sense Data Reporting off, and libata
# turns it on again.
variants test_an_error_is_named_only_with_sense_data '0 aborted' '1 invalid-field'
test_an_error_is_named_only_with_sense_data() {
	local generation

	attach_under report "ata,sense-data=$1"
	assert bench clear "$drive"
	assert_refusal "$2" spdmctl security recv "$drive" --protocol 0 --specific 2
	assert_counted "$drive" security-commands=1 bus-resets=0

	generation=$(attr "$drive" generation)
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_refusal "$2" spdmctl security recv "$drive" --protocol 0 --specific 2
}

# overlay c0|c2|c3 PROTOCOL FLAGS [OPTION]...: DEVICE CONFIGURATION RESTORE, IDENTIFY or SET.
overlay() {
	local cdb="85 $2 $3 00 $1 00 01 00 00 00 00 00 00 00 b1 00"
	shift 3

	# shellcheck disable=SC2086 # its bytes
	assert sg_raw "$@" "$(generic_of "$drive")" $cdb
}

test_a_feature_that_an_overlay_hides_is_left_alone() {
	attach_under report ata,fault=dco-hidden
	assert_state "$drive" unsupported no-security-commands
	assert_status 2 vendor recv
	assert_counted "$drive" security-commands=0
	assert_disk_works "$drive"

	overlay c2 08 0e -r 512 -o features
	assert_eq "$(od -An -tx2 -j 42 -N 2 features | xargs)" 1000 "word 21"
	overlay c0 06 00
	reset_by_host "$drive"
	echo 1 >"$CLASS/$drive/device/delete"
	echo '0 0 0' >"/sys/class/scsi_host/host${drive%%:*}/scan"
	eventually 30 attr_is "$drive" state authenticated
}

test_hiding_the_feature_does_not_escape_the_verdict() {
	local generation

	attach_under enforce ata
	generation=$(attr "$drive" generation)
	overlay c3 0a 06 -s 512 -i /dev/zero
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" failed/identity-changed/held
}

test_certificate_data_proves_nothing() {
	attach_under enforce ata,fault=no-spdm,certificates=copy
	assert spdmctl security recv "$drive" --protocol 0 --specific 1 --length 4096 >data
	assert_eq "$(tail -c +5 data | openssl x509 -inform DER)" "$(bench root bench)" \
		"the first certificate"
	attest "$drive"
	assert_verdict "$drive" unsupported/no-spdm/denied
	assert_counted "$drive" certificate-reads=1
}

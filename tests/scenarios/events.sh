# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# How a result is announced: uevents, the log and tracepoints.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

# shellcheck disable=SC2016 # the listener's shell expands it
LISTENER='case $SUBSYSTEM in
mem) : >listening ;;
blk_spdm) echo $ACTION $BLK_SPDM_STATE $BLK_SPDM_REASON $BLK_SPDM_ACCESS $BLK_SPDM_GENERATION \
	$BLK_SPDM_TRANSPORT $BLK_SPDM_TRIGGER ;;
esac'

hears_uevents() {
	echo change >/sys/class/mem/null/uevent
	[ -e listening ]
}

test_each_verdict_and_change_of_state_raises_a_uevent() {
	uevent sh -c "$LISTENER" >uevents &
	eventually 20 hears_uevents
	attach "ata,$CHEAP"
	first=$(attr "$drive" generation)
	again authenticated
	with fault=forged failed/bad-signature
	assert bench detach "$drive"
	eventually 20 grep -q '^remove' uevents
	assert_eq "$(cat uevents)" "add pending none allowed $((first - 1)) ata probe
change authenticated none allowed $first ata probe
change pending none allowed $first ata request
change authenticated none allowed $((first + 1)) ata request
change pending none allowed $((first + 1)) ata request
change failed bad-signature allowed $((first + 2)) ata request
remove failed bad-signature allowed $((first + 2)) ata request"
}

# OPTIONS VERDICT LEVEL PATTERN
row_of_log() {
	local lines

	echo "<7>$TEST/$1" >/dev/kmsg
	row "$1" "$2"
	lines=$(dmesg -r | sed "1,\\|$TEST/$1|d" | grep -v audit: | grep -i spdm)
	# The row's request has a line of its own, before the result.
	lines=$(echo "$lines" | sed '1{/: its identity is forgotten on request$/d}')
	assert_eq "${lines#*"$NL"}" "$lines" "the log's last lines"
	assert_match "$lines" "^<$3>.* blk_spdm $drive: $4"
}

kernels stock test_each_result_is_one_line_of_the_log
test_each_result_is_one_line_of_the_log() {
	table nvme row_of_log <<-'EOF'
	fault=busy	authenticated	6	authenticated:.SPDM.1\.4,.ecdsa-p256,.*bench.root
	maker=other	unanchored/*	5	unanchored..unknown-root.:.*\.spdm_roots
	fault=forged	failed/*	3	failed..bad-signature.:.+
	fault=no-spdm	unsupported/*	6	unsupported..no-spdm.:.+
	EOF
}

# names EVENT: print the name of each traced message of $drive.
names() {
	traced "$1" | awk -v drive="$drive" '$1 == drive { printf "%s ", $2 }'
}

test_tracepoints_show_each_command_message_and_verdict() {
	trace 'spdm:*' 'blk_spdm:*'
	attach "nvme,$CHEAP"
	assert_eq "$(names spdm_request)" "GET_VERSION GET_CAPABILITIES NEGOTIATE_ALGORITHMS \
GET_DIGESTS GET_CERTIFICATE GET_MEASUREMENTS "
	assert_eq "$(names spdm_response)" \
		'VERSION CAPABILITIES ALGORITHMS DIGESTS CERTIFICATE MEASUREMENTS '
	# Protocol 01h is the kernel's own Opal discovery.
	assert_eq "$(traced blk_spdm_command | cut -d ' ' -f 2-5)" \
		"$(bench commands "$drive" | grep -v protocol=01 | cut -d ' ' -f 1-4 |
			sed 's/^send/IF-SEND/; s/^recv/IF-RECV/; s/length=/len=/')"
	assert_match "$(traced blk_spdm_verdict)" \
		"^$drive state=authenticated reason=none duration_us=[1-9]"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# spdmctl's command line, which is checked before the kernel is asked anything.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

spdmctl() {
	"$TOP/build/bin/spdmctl" "$@"
}

test_help_and_version() {
	assert_status 0 spdmctl --help
	for verb in list scan show monitor metrics attest allow deny enroll evidence verify reference \
		'session '{open,update,close} 'security '{send,recv} 'trust '{add,remove,list} \
		'trust reload' dry-run setup doctor \
		'decode '{level0,protocols,certificates,esc,measurements}; do
		assert_match "$out" "^  $verb "
	done
	assert_match "$out" '^  list \[--all\] '
	refute_match "$out" '.{81}'
	assert_status 0 spdmctl --version
	assert_match "$out" '^spdmctl [0-9]+\.[0-9]+'
	assert_status 2 spdmctl
	assert_match "$err" '^Usage: '
}

test_an_abbreviation_means_the_oldest_option() {
	refused '--at does not apply' spdmctl list --a 2030-01-01
	refused '--all does not apply' spdmctl show none --al
	refused '--nonce does not apply' spdmctl list --n 00
}

test_mistakes_are_explained() {
	while IFS='|' read -r words message; do
		# shellcheck disable=SC2086 # several words
		refused "$message" spdmctl $words </dev/null
	done <<-EOF
		frob|unknown verb 'frob'
		trust frob|unknown verb 'trust frob'
		session|needs a second word
		list --frob|unknown option '--frob'
		list --json=yes|unknown option '--json=yes'
		list --nonce 00|--nonce does not apply; usage: spdmctl list
		show none --all|--all does not apply
		setup --undo --root x|--undo and --confirm go without
		setup --policy report|--policy takes userspace or enforce
		list none|usage: spdmctl list
		show|usage: spdmctl show DRIVE
		evidence none --nonce|--nonce needs a value
		evidence none --nonce 0011|has 4 hex digits; give 64
		evidence none --nonce $(printf %066d 0)|has 66 hex digits; give 64
		evidence none --nonce 00zz|not a hex digit at 'zz'
		evidence none --usb|apply only with --direct
		scan none --timeout 0|--timeout: .* give 1 to 3600
		scan none --root /nonexistent|/nonexistent: No such file
		scan none --nonce 00|--nonce does not apply
		session open|usage: spdmctl session open DRIVE
		session open none --tunnel|--tunnel does not apply
		security send none|--protocol is missing
		security send none --protocol 1 --length 4|--length does not apply
		security send none --protocol 1 one two|usage: spdmctl security send
		security recv none --protocol 1 file|usage: spdmctl security recv
		security recv none --protocol f0|--protocol: 'f0' is not a number; .* after 0x
		security recv none --protocol=|'' is not a number
		security recv none --protocol 0x|'0x' is not a number
		security recv none --protocol 0x0x1|is not a number
		security recv none --protocol -1|is not a number
		security recv none --protocol 256|--protocol: 256 is out of range; give 0 to 255
		security recv none --protocol 0256|out of range
		security recv none --protocol 4294967297|out of range
		security recv none --protocol 18446744073709551617|out of range
		security recv none --protocol 1 --specific 0x10000|--specific: .* give 0 to 65535
		security recv none --protocol 1 --length 1048577|--length: .* give 0 to 1048576
		security recv none --protocol opal|'opal' is no protocol; .* tcg .* trustedflash
		security recv none --protocol 1 --empty|--empty does not apply
		security send none --protocol 1 --empty file|give no FILE
		security send none --protocol 1 --layer 8|'8' is not TYPE:PREFIX
		security send none --protocol 1 --layer 1:aa:bb:cc:dd|is not TYPE:PREFIX
		security send none --protocol 1 --layer 0:aabb|TYPE: 0 is out of range; give 1 to 255
		security send none --protocol 1 --layer 8:aab|each as two hex digits
		security send none --protocol 1 --layer 8:aabbccdd|prefix descriptor, with its 2 header
		security send none --protocol 1 --layer 7:aabb|needs a postfix
		security send none --protocol 1 --layer 8:aabb:00112233|has no postfix
		decode|needs a second word
		decode level1 file|unknown verb 'decode level1'
		decode level0 file --sizes 8:4|--sizes does not apply
		decode esc file --sizes 8|'8' is not TYPE:PREFIX
		decode esc file --sizes 8:6|--sizes 8:6: prefix descriptor
		decode esc file --sizes 1:4:2|postfix descriptor must be a multiple of 4
		decode esc file --sizes 8:4 --sizes 9:4,8:8|type 08h has been given other sizes
	EOF
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# spdmctl session and spdmctl security: their flags, their output and their refusals.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

kernels stock
kernels stock,debug test_the_longest_transfers

# send|recv OPTION...: the drive's protocol F0h returns what it was last sent.
send() {
	spdmctl security send "$drive" --protocol 0xf0 "$@"
}

recv() {
	spdmctl security recv "$drive" --protocol 240 "$@"
}

test_a_session_is_shown_as_in_sysfs() {
	attach nvme,dhe=secp256r1,aead=aes-128-gcm,heartbeat-period=200
	assert_status 0 spdmctl list --json
	assert_members session null

	assert_status 0 spdmctl session open "$(bench disk "$drive")"
	id=$(attr "$drive" session/id)
	assert_eq "$out" "$drive: session $id (secp256r1, aes-128-gcm, encrypted, dsp0286 layout), \
key updates: 0"

	session="\"session\": \{\"id\": \"$id\",\"kind\": \"key-exchange\",\"version\": \"1.2\",\
\"layout\": \"dsp0286\",\"dhe\": \"secp256r1\",\"aead\": \"aes-128-gcm\",\"encrypted\": true,\
\"mutual\": false,\"heartbeat_period\": 200,\"key_updates\": 1\}"
	for words in "session update $drive" "session open $drive" "show $drive" list; do
		# shellcheck disable=SC2086 # several words
		assert_status 0 spdmctl $words --json
		assert_json "\{\"name\": \"$drive\",.*$session"
	done
	assert_status 0 spdmctl show "$drive"
	assert_match "$out" "^Session +$id$"
	assert_match "$out" '^Key updates +1$'

	assert_status 0 spdmctl session close "$drive" --json
	assert_members session null
	assert_eq "$(bench stats "$drive" sessions-active)" 0
	assert_status 0 spdmctl session close "$drive"
	assert_eq "$out" "$drive: no session"
}

test_a_drive_without_sessions_is_left_alone() {
	attach nvme,sessions=no,echo=yes
	generation=$(attr "$drive" generation)
	refused "$drive: cannot open a session: .*no secured messages" \
		spdmctl session open "$drive" --json
	refused "$drive: cannot replace the session's keys: " spdmctl session update "$drive"
	echo secret >data
	refused "$drive: cannot send: .*no encrypted sessions" send --tunnel data
	assert_eq "$(bench stats "$drive" echo-sends)" 0
	assert_state "$drive" authenticated
	assert_attr "$drive" generation "$generation"
}

test_a_session_that_does_not_encrypt_is_no_tunnel() {
	attach nvme,encrypt=no,echo=yes,dhe=secp256r1
	assert_status 0 spdmctl session open "$drive"
	assert_match "$out" ', not encrypted, '
	refused "cannot receive: .*not encrypted" recv --tunnel
}

test_a_drive_that_is_not_attested_exits_1() {
	attach nvme,fault=forged,echo=yes
	assert_status 1 spdmctl session open "$drive"
	assert_match "$err" "^spdmctl: $drive: cannot open a session: .*proved no key"
	set_param tunnel required
	assert_status 1 recv --json
	assert_match "$err" 'the drive is failed'
	assert_eq "$out" ''
}

test_data_goes_in_clear_unless_told() {
	attach nvme,echo=yes,dhe=secp256r1
	printf 'one\0\377\r\n' >data
	assert_status 0 send --specific 0x1234 <data
	assert_eq "$out$err" ''
	assert recv --specific 010 --length 7 >back
	assert cmp data back
	assert_status 0 bench commands "$drive"
	assert_match "$out" "^send protocol=f0 specific=1234 .*data=$(hex <data)"
	assert_match "$out" '^recv protocol=f0 specific=000a '

	assert_status 0 recv --json
	assert_members tunnelled false
	assert_match "$(members data)" "^$(hex <data)0{1010}$"

	bench clear "$drive"
	printf 'another secret' >data
	assert_status 0 send --tunnel --json data
	assert_json "^\{\"name\": \"$drive\",\"status\": \"ok\",\"tunnelled\": true,\
\"data\": \"\"\}$"
	assert_status 0 recv --tunnel --json --length 14
	assert_members tunnelled true
	assert_members data "$(hex <data)"
	refute_match "$(bench commands "$drive")" "$(hex <data)"

	# A virtual console is a terminal whose screen can be read back.
	assert recv --length 14 >/dev/tty2
	assert_match "$(cat /dev/vcs2)" '0000 - 61 6e 6f 74 .* another secret'
}

test_the_longest_transfers() {
	attach nvme,echo=yes
	head -c 1048576 /dev/urandom >data
	# A pipe gives it in pieces.
	dd if=data bs=10000 status=none | assert send -
	assert recv --length 1048576 >back
	assert cmp data back
	head -c 65528 data | refused "cannot send: 65528 bytes are too many" send --tunnel

	echo >>data
	refused "data: is too long; a command carries at most 1048576 bytes" send data
	assert_eq "$(bench stats "$drive" echo-sends)" 1
}

test_what_cannot_be_sent_is_explained() {
	attach nvme,echo=yes
	refused "standard input: is empty" send </dev/null
	refused "standard input: Bad file" send <&-
	refused "/dev/zero: is too long" send /dev/zero
	refused "absent: No such file" send absent
	refused "/tmp: Is a directory" send /tmp
	assert_eq "$(bench stats "$drive" echo-sends)" 0
	refused "E8h is the kernel's own" spdmctl security recv "$drive" --protocol 0xE8
	refused "No space" sh -c "spdmctl security recv $drive --protocol 0 >/dev/full"
}

test_a_refusal_names_its_status() {
	attach nvme,echo=yes,dhe=secp256r1
	refused "$drive: the drive refused the command: invalid-field \(Invalid Security Protocol" \
		spdmctl security recv "$drive" --protocol 0x42

	bench set "$drive" fault=status-general-error
	assert_status 2 recv --tunnel --json
	assert_json '"status": "general-error",.*"tunnelled": true,"data": ""\}$'

	# IANA's registry, its enterprise number for examples (32473), and the drive's words.
	words=$(printf 'worn out' | hex)
	bench set "$drive" fault=none fault=status-vendor
	refused "vendor-defined \(id=4 vendor_id=d97e0000 data=$words\)$" recv --tunnel
	assert_status 2 recv --tunnel --json
	assert_json "\"vendor_status\": \{\"id\": 4,\"vendor_id\": \"d97e0000\",\
\"data\": \"$words\"\}"
}

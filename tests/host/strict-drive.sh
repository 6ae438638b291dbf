# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# The scenarios rely on spdm-drive to count each violation of the standards by the kernel. This
# takes drive_relay's place and breaks each rule, to show that the drive counts it.

ctl() {
	"$TOP/build/bin/spdm-drive" ctl "$@"
}

# link SPEC: descriptor 5 leads to the drive, whose number is 1.
link() {
	"$TOP/build/bin/spdm-drive" serve --port-file port &
	eventually 20 test -s port
	SPDM_BENCH=127.0.0.1:$(<port)
	export SPDM_BENCH
	assert_status 0 ctl add "$1"
	exec 5<>"/dev/tcp/127.0.0.1/$(<port)"
	echo 'link 1' >&5
	assert_eq "$(take 4 | head -c 6)" 6f6b0a "the server's greeting"
}

# take COUNT: print so many bytes from the drive, in hex.
take() {
	timeout 20 head -c "$1" <&5 | od -An -v -tx1 | tr -d ' \n'
}

le32() {
	printf %02x%02x%02x%02x $(($1 & 255)) $(($1 >> 8 & 255)) $(($1 >> 16 & 255)) $(($1 >> 24))
}

# request none|in|out LENGTH COMMAND: as in tools/vm/relay/wire.h. Sets $reply, from its Status
# field on, and $data. COMMAND is hex, and its dashes are for the reader.
request() {
	local -A kinds=([none]=0 [in]=1 [out]=2)
	local command=${3//-/} frame

	printf -v frame '00000000%s%02x00%02x0000000000%-64s' "$(le32 "$2")" "${kinds[$1]}" \
		$((${#command} / 2)) "$command"
	frame=${frame// /0}
	basenc -d --base16 <<<"${frame^^}" >&5
	[[ $1 != out ]] || head -c "$2" /dev/zero >&5
	reply=$(take 32)
	data=$(take $((0x${reply:10:2}${reply:8:2})))
	reply=${reply:18}
}

# NAME, a word of the drive's objection or "none", and then as for request
row_of_cdb() {
	assert ctl clear 1
	request "${@:3}"
	assert_match "$(ctl stats 1 first-violation)" "$2"
	if [[ $2 == none ]]; then
		assert_eq "${reply:0:2}" 00 status
	else
		assert_eq "${reply:0:2} ${reply:10:2} ${reply:30:4}" '02 05 2400' 'INVALID FIELD IN CDB'
	fi
}

link_scsi() {
	link "scsi,fault=no-attention,$1"
}

test_the_rules_of_each_protocol_on_scsi() {
	link_scsi opal=yes,trustedflash=yes,protocol-06=yes
	each_row row_of_cdb <<-EOF
		00-send		no.IF-SEND	out 512	b5-00-0000-0000-00000200-0000
		01		none		in 512	a2-01-0001-8000-00000001-0000
		01-bytes	need.INC_512	in 512	a2-01-0001-0000-00000200-0000
		02-empty	need.a.length	none 0	a2-02-1000-8000-00000000-0000
		06		none		out 5	b5-06-0001-0000-00000005-0000
		06-blocks	forbids.INC_512	out 512	b5-06-0001-8000-00000001-0000
		ed		none		out 512	b5-ed-0000-8000-00000001-0000
		ed-bytes	needs.INC_512	out 512	b5-ed-0000-0000-00000200-0000
		ed-specific	no.protocol-sp	out 512	b5-ed-0001-8000-00000001-0000
		ed-empty	whole.blocks	none 0	b5-ed-0000-8000-00000000-0000
		ed-reserved	reserved	out 512	b5-ed-0000-8001-00000001-0000
		ed-control	CONTROL		out 512	b5-ed-0000-8000-00000001-0004
	EOF
}

test_the_rules_of_esc() {
	local list=a2-00-0000-0000-00000200-0000 ready=000000000000

	link_scsi esc=01:4:4+08:4
	each_row row_of_cdb <<-EOF
		any-command	none		none 0	7e000008-0000aabb-$ready
		type-zero	TYPE.is.zero	in 512	7e400000-0000aabb-$list
		unknown-type	lacks		in 512	7e400009-0000aabb-$list
		reserved	reserved.field	in 512	7e410008-0000aabb-$list
		reserved-prefix	reserved.byte	in 512	7e400008-0001aabb-$list
		direction	DATA.TRANSFER	in 512	7e800008-0000aabb-$list
		no-direction	DATA.TRANSFER	in 512	7e000008-0000aabb-$list
		offset		OFFSET		in 512	7e400001-000faabb-$list-11223344
		no-postfix	as.long		in 512	7e400001-000aaabb-$list
		no-cdb		no.room		none 0	7e000008-0000aabb
		nested		inside.another	none 0	7e000008-0000aabb-7e000008-0000aabb-$ready
		two-layers	none		in 512	7e400001-0812aabb-0000ccdd-$list-11223344
	EOF
	assert_eq "$(ctl stats 1 last-layers)" '01:aabb:11223344 08:ccdd:'
}

# card INDEX ARGUMENT [in|out LENGTH]
card() {
	request "${3:-none}" "${4:-0}" "$(le32 $((0x$2)))$(printf %02x "$1")"
}

# select_card emmc|sd: from idle to the transfer state.
select_card() {
	if [[ $1 == emmc ]]; then
		card 1 40ff8000
	else
		card 55 0
		card 41 40ff8000
	fi
	card 2 0
	card 3 10000
	card 7 10000
}

# NAME, the error's bits in the card's register, its count of mistakes, and the commands
row_of_card() {
	local command register

	assert ctl clear 1
	for command in "${@:4}"; do
		[[ $kind != sd || $command != 5[34]:* ]] || card 55 10000
		# shellcheck disable=SC2086 # its words
		card ${command//:/ }
	done
	if [[ $kind == sd ]]; then
		card 55 10000
		card 13 0 in 64
		register=${data:2:2}
	else
		card 8 0 in 512
		register=${data:1010:2}
	fi
	assert_eq "$register $(ctl stats 1 card-mistakes)" "$2 $3"
}

# The argument for protocol F0h, and the one that the other kind of card would take
variants test_the_rules_of_cards 'emmc 0000f000 f0000000' 'sd f0000000 0000f000'
test_the_rules_of_cards() {
	local kind=$1

	link "$kind,echo=yes"
	select_card "$kind"
	each_row row_of_card <<-EOF
		good		00 0	23:1 54:$2:out:512
		no-count	01 1	54:$2:out:512
		stale-count	01 1	23:1 13:10000 54:$2:out:512
		zero-count	01 1	23:0 53:$2
		wrong-count	01 1	23:2 53:$2:in:512
		reserved	01 1	23:1 53:${2%0}1:in:512
		other-layout	01 0	23:1 54:$3:out:512
		needless-stop	00 1	23:1 53:$2:in:512 12:0
	EOF
	assert ctl set 1 busy-polls=1
	row_of_card impatient 00 1 23:1 "54:$2:out:512" 23:1 13:10000
}

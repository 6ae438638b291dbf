# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# spdm-drive without a guest. "respond" stands in for the kernel's transports, and a second one
# behind it for an outside responder.

spdm_drive() {
	"$TOP/build/bin/spdm-drive" "$@"
}

# The frames of transport 4: IF-RECV of 512 bytes of the protocol list, and its answers.
LIST_PROTOCOLS=00000003000000040000000700000000020000
GOOD=0000000400000004000000020000
REFUSED=0000000400000004000000024002
PROTOCOLS=00000003000000040000000a000000000000000200e8

# start VERB [ARGUMENT]...: set $port and $pid.
start() {
	rm -f port
	"$TOP/build/bin/spdm-drive" "$1" --port-file port "${@:2}" 2>>log &
	pid=$!
	eventually 20 test -s port
	port=$(<port)
}

# assert_answer FRAMES ANSWER: both in hex, on descriptor 5.
assert_answer() {
	basenc -d --base16 <<<"${1^^}" >&5
	assert_eq "$(timeout 20 head -c $((${#2} / 2)) <&5 | basenc -w 0 --base16)" "${2^^}"
}

# start_chain SPEC [OPTION]: connect descriptor 5 to a drive whose responder, $peer, is SPEC.
start_chain() {
	start respond "$1"
	peer=$pid
	start respond "nvme,responder=$port${2:+,$2}"
	exec 5<>"/dev/tcp/127.0.0.1/$port"
}

variants test_a_bad_spec_is_explained <<'EOF'
nvm					no.kind.of.drive
nvme,					not.KEY=VALUE
scsi,colour=red				colour=red:.no.such.option
ata,serial=123456789012345678901	1.to.20
'nvme,model=a\x00b'			1.to.40
ata,multipath=shared			ata.drives.cannot
nvme-pci,fault=reset			nvme-pci.drives.cannot.reset
nvme,responder=65536			from.1.to.65535
nvme,responder=1,spdm-emu=2		not.both
sd,serial=card				hex.digits
ata,protocol-06=yes			only.SCSI
scsi,tper-error=invalid-key		only.NVMe
scsi,alua=asleep			one.of.active.standby
scsi,usb=1,raid=member			usb=.or.raid=,.not.both
scsi,iscsi=1,usb=1			usb=.or.iscsi=,.not.both
scsi,esc=01:4				:POSTFIX.up.to
scsi,esc=08:6				multiples.of.4
scsi,esc=08:4+08:8			each.TYPE.once
EOF
test_a_bad_spec_is_explained() {
	assert_status 2 spdm_drive check "$1"
	assert_match "$err" "$2"
}

test_a_request_is_carried_out_whole_or_not_at_all() {
	start serve
	export SPDM_BENCH=127.0.0.1:$port
	assert_status 2 spdm_drive ctl add nvme floppy
	assert_status 2 spdm_drive ctl stats 1
	assert_status 0 spdm_drive ctl add 'nvme,serial=with a space'
	assert_eq "$out" 2

	spdm_drive ctl chain 2 >before
	assert_status 2 spdm_drive ctl set 2 maker=other serial=new
	assert_match "$err" "for the drive's life"
	assert spdm_drive ctl set 2 at=2
	assert cmp before <(spdm_drive ctl chain 2)
	assert spdm_drive ctl set 2 at=2 maker=other
	refute cmp before <(spdm_drive ctl chain 2)
}

# serve SPEC...: a server with these drives, numbered from 1.
serve() {
	start serve
	export SPDM_BENCH=127.0.0.1:$port
	assert_status 0 spdm_drive ctl add "$@"
}

test_a_pci_drive_cannot_be_given_the_reset_fault_later() {
	serve nvme-pci nvme
	assert_status 2 spdm_drive ctl set 1 fault=reset
	assert_match "$err" 'nvme-pci drives cannot reset'
	assert_status 2 spdm_drive ctl swap 1 now fault=reset
	assert_match "$err" 'nvme-pci drives cannot reset'

	assert spdm_drive ctl set 1 fault=command-error
	assert spdm_drive ctl set 2 fault=reset
}

# connect_queue DRIVE QUEUE: over NVMe/TCP on descriptor 5, which stays open. Sets $nvme_status.
connect_queue() {
	local nqn=nqn.2026-01.test.spdm-drive:$1 answer

	exec 5<>"/dev/tcp/127.0.0.1/$port"
	{
		# ICReq, then a capsule's header and a Connect with 1,024 bytes of data
		printf '0000800080%0246d' 0
		printf '0400484848040000'
		printf '7F40000001%054d00040000%08d0000%02X00%040d' 0 0 "$2" 0
		printf '%0512d%s%0*d' 0 "$(printf %s "$nqn" | basenc -w 0 --base16)" \
			$((2 * (768 - ${#nqn}))) 0
	} | basenc -d --base16 >&5
	answer=$(timeout 20 head -c $((128 + 24)) <&5 | basenc -w 0 --base16)
	nvme_status=$(printf %04x $((16#${answer: -2}${answer: -4:2} >> 1)))
}

# Linux deletes a controller whose Connect fails with Do Not Retry, which is bit 14.
test_a_host_whose_connect_meets_a_reset_may_try_again() {
	serve nvme scsi
	connect_queue 1 0
	assert_eq "$nvme_status" 0000
	exec 6<&5
	assert spdm_drive ctl reset 1
	connect_queue 1 1
	assert_eq "$nvme_status" 0181

	connect_queue 1 0
	assert_eq "$nvme_status" 0000
	exec 6<&5
	connect_queue 1 1
	assert_eq "$nvme_status" 0000

	connect_queue 2 0
	assert_eq "$nvme_status" 4182
	connect_queue 3 0
	assert_eq "$nvme_status" 4182
}

# key_of DRIVE: its leaf's.
key_of() {
	spdm_drive ctl chain "$1" | tac | sed /BEGIN/q | tac | openssl x509 -noout -pubkey
}

test_an_impostor_takes_the_slot_at_its_moment() {
	local genuine

	serve scsi
	genuine=$(key_of 1)
	assert_status 2 spdm_drive ctl stats 1/impostor
	assert_status 2 spdm_drive ctl restore 1 now
	assert_status 2 spdm_drive ctl swap 1 soon
	assert_match "$err" 'not one of now'

	assert spdm_drive ctl swap 1 power-off
	assert_ne "$(key_of 1/impostor)" "$genuine"
	assert spdm_drive ctl reset 1
	assert_eq "$(key_of 1)" "$genuine"
	assert spdm_drive ctl power-cycle 1
	assert_eq "$(key_of 1)" "$(key_of 1/impostor)"
	assert spdm_drive ctl restore 1 reset
	assert_ne "$(key_of 1)" "$genuine"
	assert spdm_drive ctl reset 1
	assert_eq "$(key_of 1)" "$genuine"
}

test_paths_share_a_key_and_an_update() {
	local before

	serve nvme,cert-model=alias nvme,cert-model=alias,multipath=a \
		nvme,cert-model=alias,multipath=a
	before=$(key_of 2)
	assert_ne "$(key_of 1)" "$before"
	assert spdm_drive ctl update 3 2.0
	assert_ne "$(key_of 2)" "$before"
	assert_eq "$(key_of 2)" "$(key_of 3)"
}

# FAULT, the arguments of "crl", and OpenSSL's opinion of the leaf
variants test_openssl_agrees_on_dates_and_revocation <<'EOF'
none		0 empty		leaf.pem:.OK
expired		0 empty		0.depth.*has.expired
expired-ca	0 empty		1.depth.*has.expired
not-yet-valid	0 empty		0.depth.*not.yet.valid
none		0 revoking	0.depth.*revoked
none		0 stale		CRL.has.expired
none		0 forged	CRL.signature.failure
EOF
test_openssl_agrees_on_dates_and_revocation() {
	serve "nvme,fault=$1"
	spdm_drive ctl root bench >root.pem
	spdm_drive ctl chain 1 >chain.pem
	spdm_drive ctl crl 1 "$2" "$3" >crl.pem
	tac chain.pem | sed /BEGIN/q | tac >leaf.pem
	run openssl verify -CAfile root.pem -untrusted chain.pem -CRLfile crl.pem -crl_check leaf.pem
	assert_match "$out$err" "$4"
}

test_a_responders_refusal_fails_one_command() {
	start_chain nvme,fault=command-error
	assert_answer $LIST_PROTOCOLS $REFUSED
	assert_answer $LIST_PROTOCOLS $GOOD$PROTOCOLS
	exec 5>&-
	assert wait "$pid"
	assert wait "$peer"
}

test_a_silent_responder_fails_the_command() {
	start_chain nvme,fault=stall,at=2 peer-timeout-ms=2000
	assert_answer $LIST_PROTOCOLS $GOOD$PROTOCOLS
	assert_answer $LIST_PROTOCOLS $REFUSED
	assert_match "$(<log)" 'took too long'
	assert_answer $LIST_PROTOCOLS $REFUSED
}

test_a_vanished_responder_fails_every_command() {
	start_chain nvme
	assert_answer $LIST_PROTOCOLS $GOOD$PROTOCOLS
	kill "$peer"
	wait "$peer" || true
	assert_answer $LIST_PROTOCOLS$LIST_PROTOCOLS $REFUSED$REFUSED
	assert_match "$(<log)" 'hung up'

	# Its port is free now.
	assert_status 2 spdm_drive respond "nvme,spdm-emu=$(grep -oP 'port \K\d+' log)"
	assert_match "$err" 'start it first'
}

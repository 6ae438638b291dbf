# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# A request that is malformed, or that cannot be served, gets an error and an extack message.
# tests/guest/raw-request has the notation of requests and of answers.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/failslab.sh
. "$TESTS/scenarios/lib/failslab.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"

ECHO=protocol=u8:0xf0
SD=/sys/bus/scsi/drivers/sd

debug_rows 0 test_a_request_that_is_cut_short_is_answered \
	test_spdmctl_attest_gets_a_verdict_after_a_stop \
	test_attesting_a_lun_that_leaves_before_any_verdict

# well_formed GENERATION: print a request of each kind. What follows a "|" may be left out.
well_formed() {
	local name="name=text:$drive"

	cat <<-EOF
	access-set	$name generation=u64:$1 access=u32:0 | authority=u32:2
	drive-get	$name |
	evidence-get	$name |
	evidence-sign	$name nonce=zeros:32 |
	security-send	$name $ECHO | specific=u16:0 data=zeros:16
	security-recv	$name $ECHO length=u32:16 | specific=u16:0
	session-open	$name |
	session-update	$name |
	session-close	$name |
	attest		$name | new-identity=zeros:0
	EOF
}

# judge OPERATION/CASE OUTCOME MESSAGE ANSWER...: a request that fails has no replies.
judge() {
	local name="$TEST/$1" outcome="$2" pattern="${3#-}"
	shift 3

	# shellcheck disable=SC2254 # a pattern
	case "$outcome: $*" in
	'ok: ok '[1-9] | E*": $outcome 0"*$pattern*) subtest pass "$name" ;;
	*) subtest fail "$name" "got '$*', expected '$outcome $pattern'" ;;
	esac
}

# check_table [COMMAND...]: the file "table" has rows of CASE OUTCOME MESSAGE REQUEST. MESSAGE is a
# pattern for a part of it, with "?" for a space, or "-" where none is due. One process sends them
# all and "read" sees none, since either would cost the debug kernel far more than the requests.
check_table() {
	local row rows

	awk '{ $1 = $2 = $3 = ""; print }' table >requests
	[ $# != 0 ] || set -- raw-request
	assert "$@" <requests >answers
	rows=$(awk '{ answer = "none"; getline answer <"answers"
		$0 = $4 "/" $1 " " $2 " " $3 " " answer; gsub(/ /, "|"); print }' table)
	set -f
	for row in $rows; do
		IFS='|'
		# shellcheck disable=SC2086 # its words
		set -- $row
		unset IFS
		judge "$@"
	done
	set +f
}

# What is wrong in the same way for every operation
common_rows() {
	local operation name needed word others

	well_formed "$1" | while read -r operation name needed; do
		needed=${needed%|*}
		cat <<-EOF
		no-name		EINVAL	names?no?drive	$operation $needed
		unknown-drive	ENODEV	no?such?drive	$operation name=text:nvme99 $needed
		empty-name	ENODEV	no?such?drive	$operation name=text: $needed
		long-name	ENODEV	no?such?drive	$operation name=long:60000 $needed
		unterminated	EINVAL	policy		$operation name=chars:$drive $needed
		sizeless-name	EINVAL	policy		$operation name=zeros:0 $needed
		nested-name	EINVAL	NESTED		$operation name{ $name } $needed
		attribute-0	EINVAL	Unknown		$operation $name $needed 0=u32:0
		attribute-999	EINVAL	Unknown		$operation $name $needed 999=u32:0
		offset		EINVAL	Un*attribute	$operation $name $needed offset=u32:0xffffffff
		trailing-bytes	EINVAL	leftover	$operation $name $needed raw:0102
		past-the-end	EINVAL	leftover	$operation $name $needed raw:ff000200
		reserved	EINVAL	reserved	$operation $name $needed reserved:1
		flags		EINVAL	nlmsg_flags	$operation $name $needed flags:0x400
		short-header	EINVAL	-		$operation cut:3
		EOF
		for word in $needed; do
			others="${needed%%"$word"*}${needed#*"$word"}"
			echo "no-${word%%=*} EINVAL ${word%%=*} $operation $name $others"
		done
	done
}

# command_rows OPERATION ATTRIBUTE: what an IF-SEND and an IF-RECV share
command_rows() {
	local start="$1 name=text:$drive $2" layer='layer{ type=u8:8 }' many=''
	local command="$start $ECHO"

	for _ in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16; do
		many="$many $layer"
	done
	cat <<-EOF
	wide-protocol	EINVAL	length		$start protocol=u32:0xf0
	empty-protocol	EINVAL	length		$start protocol=zeros:0
	spdm-protocol	EINVAL	kernel?s?own	$start protocol=u8:0xe8
	narrow-specific	EINVAL	length		$command specific=u8:0
	wide-specific	EINVAL	length		$command specific=u32:0
	tunnel-value	ERANGE	policy		$command tunnel=u8:1
	flat-layer	EINVAL	NESTED		$command layer=zeros:8
	empty-layer	EINVAL	has?no?type	$command layer{ }
	untyped-layer	EINVAL	has?no?type	$command layer{ prefix=zeros:2 } $layer
	wide-type	EINVAL	length		$command layer{ type=u16:8 }
	layer-unknown	EINVAL	Unknown		$command layer{ type=u8:8 9=u8:0 }
	layer-in-layer	EINVAL	Unknown		$command layer{ type=u8:8 $layer }
	layer-overrun	EINVAL	leftover	$command layer{ type=u8:8 raw:40000200 }
	many-layers	EINVAL	32?bytes	$command $many
	long-prefix	EINVAL	?		$command layer{ type=u8:8 prefix=zeros:60002 }
	long-postfix	EINVAL	?		$command layer{ type=u8:1 postfix=zeros:60000 }
	EOF
}

# The rows whose message is "-" are refused by generic netlink before it looks at the family's code.
particular_rows() {
	local name="name=text:$drive" data=''
	local decision="access-set $name generation=u64:$1" allow="access-set $name access=u32:0"

	for _ in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16; do
		data="$data data=zeros:65528"
	done
	cat <<-EOF
	dump-with-name	EINVAL	attribute	drive-get dump $name
	dump-unknown	EINVAL	attribute	drive-get dump 999=u32:0
	dump-with-junk	EINVAL	attribute	drive-get dump raw:0102
	identity-value	ERANGE	policy		attest $name new-identity=u8:1
	empty-nonce	ERANGE	out?of?range	evidence-sign $name nonce=zeros:0
	short-nonce	ERANGE	out?of?range	evidence-sign $name nonce=zeros:31
	long-nonce	ERANGE	out?of?range	evidence-sign $name nonce=zeros:33
	one-too-many	EINVAL	at?most		security-send $name $ECHO $data data=zeros:129
	with-length	EINVAL	Unsupported	security-send $name $ECHO length=u32:16
	one-too-many	EINVAL	at?most		security-recv $name $ECHO length=u32:1048577
	huge-length	EINVAL	at?most		security-recv $name $ECHO length=u32:0xffffffff
	narrow-length	EINVAL	length		security-recv $name $ECHO length=u16:16
	with-data	EINVAL	Unsupported	security-recv $name $ECHO length=u32:16 data=u8:0
	narrow-access	EINVAL	length		$decision access=u8:2
	access-3	ERANGE	out?of?range	$decision access=u32:3
	wide-authority	EINVAL	length		$decision access=u32:2 authority=u64:2
	authority-0	EINVAL	rules?or	$decision access=u32:2 authority=u32:0
	authority-3	ERANGE	out?of?range	$decision access=u32:2 authority=u32:3
	narrow-generation EINVAL length		$allow generation=u32:$1
	past-generation	ESTALE	stale		$allow generation=u64:$(($1 - 1))
	next-generation	ESTALE	stale		$allow generation=u64:$(($1 + 1))
	unknown		EOPNOTSUPP -		0 $name
	unknown		EOPNOTSUPP -		255 $name
	as-request	EOPNOTSUPP -		verdict-ntf $name
	as-dump		EOPNOTSUPP -		attest $name dump
	as-do		EOPNOTSUPP -		evidence-get $name do
	EOF
}

# Anybody may read.
unprivileged_rows() {
	local operation request

	well_formed "$1" | while read -r operation request; do
		case $operation in
		*-get) echo "by-a-user ok - $operation ${request%|*}" ;;
		*) echo "by-a-user EPERM CAP_SYS_ADMIN $operation ${request%|*}" ;;
		esac
	done
}

# assert_unharmed IDENTITY
assert_unharmed() {
	assert_verdict "$drive" authenticated/none/allowed
	assert_attr "$drive" authority policy
	assert_attr "$drive" identity "$1"
	assert_stat violations 0
	assert_disk_works "$drive"
}

test_requests() {
	local generation commands

	attach_under enforce scsi,echo=yes
	generation=$(attr "$drive" generation)
	commands=$(stat_of "$drive" security-commands)
	{
		common_rows "$generation"
		command_rows security-send data=zeros:16
		command_rows security-recv length=u32:16
		particular_rows "$generation"
	} >table
	check_table
	unprivileged_rows "$generation" >table
	check_table su -s /bin/sh -c raw-request nobody

	# None of that has reached the drive, or changed what is known of it.
	assert_stat security-commands "$commands"
	assert_attr "$drive" generation "$generation"
	assert_attr "$drive" authority policy

	well_formed "$generation" | sed 's/|//; s/^/well-formed ok - /' >table
	echo 'well-formed-dump ok - drive-get dump' >>table
	echo "layered ok - security-recv name=text:$drive $ECHO length=u32:16 layer{ type=u8:8" \
		"prefix=zeros:2 }" >>table
	check_table
	assert_attr "$drive" generation $((generation + 1))
}

# Some damaged requests are still valid and are served. No single flip makes a valid decision.
test_cut_and_flipped_requests() {
	local identity flips=200

	[ "$SPDM_KERNEL" != debug ] || flips=16
	attach_under enforce scsi,echo=yes
	set_param tunnel off
	identity=$(attr "$drive" identity)
	well_formed $((3 << 40)) | sed 's/|//; /^security/s/$/ layer{ type=u8:8 prefix=zeros:2 }/' \
		>requests
	assert raw-request -s 1 -f $flips <requests >answers
	assert_eq "$(grep -c ^flip answers)" $((10 * flips)) "flipped requests"
	assert_match "$(cat answers)" '^flip [0-9]+ ok'

	# Generic netlink gives no extack message for a short header or an unknown command.
	assert_eq "$(grep -Ev -e '^[a-z]+ [0-9]+ (ok [1-9][0-9]* $|E[A-Z]+ 0 .)' \
		-e '^cut [0-3] EINVAL 0 $' -e '^flip 0 EOPNOTSUPP 0 $' answers)" '' "answers"
	assert_unharmed "$identity"
}

# stall FAULT: one that keeps an attestation of $drive from ending
stall() {
	set_param timeout_ms 300000
	assert bench set "$drive" "fault=$1"
}

# is_waiting NAME: the process whose id is in NAME.pid sleeps in blk_spdm. Sets $pid.
is_waiting() {
	local place=''

	read -r pid 2>/dev/null <"$1.pid" || return
	read -r place 2>/dev/null <"/proc/$pid/wchan" || true
	[ "${place#blk_spdm}" != "$place" ]
}

# begin OPERATION [WORD]...: return once it waits for $drive. Its answer goes to the file OPERATION.
begin() {
	rm -f "$1" "$1.pid"
	echo "$* name=text:$drive" >"$1.request"
	raw-request -p "$1.pid" <"$1.request" >"$1" &
	eventually 30 is_waiting "$1"
}

stop() {
	kill -STOP "$1"
	eventually 30 grep -q stopped "/proc/$1/status"
}

# assert_answer OPERATION REGEX
assert_answer() {
	eventually 30 test -s "$1"
	assert_match "$(cat "$1")" "$2"
}

# Only a fatal signal ends the wait for the link. The socket may well outlive its sender.
test_a_request_that_is_cut_short_is_answered() {
	local pid operation commands

	attach_under report scsi,echo=yes
	commands=$(stat_of "$drive" security-commands)
	stall huge-rdt-exponent
	begin attest
	stop "$pid"
	kill -CONT "$pid"
	assert_answer attest '^EINPROGRESS 0 .*the attestation goes on'

	# That attestation has the link.
	eventually 30 has_counted "$drive" security-commands "$commands"
	begin session-open
	kill -KILL "$pid"
	assert_answer session-open '^ECANCELED 0 .*signal'
	begin evidence-sign nonce=zeros:32
	kill -KILL "$pid"
	assert_answer evidence-sign '^ECANCELED 0 .*signal'

	begin attest
	begin session-open
	begin evidence-sign nonce=zeros:32
	begin security-send $ECHO
	begin security-recv $ECHO length=u32:16
	echo "$drive" >$SD/unbind
	for operation in attest session-open evidence-sign security-send security-recv; do
		assert_answer $operation '^ENODEV 0 .*has been removed'
	done
}

# The identity is forgotten when the operator says so, and not again when spdmctl is continued.
test_spdmctl_attest_gets_a_verdict_after_a_stop() {
	local pid status=0

	attach_under report scsi
	stall not-ready-forever
	spdmctl attest "$drive" --new-identity >verdict &
	echo $! >spdmctl.pid
	eventually 30 is_waiting spdmctl
	stop "$pid"
	assert bench set "$drive" fault=none
	eventually 30 attr_is "$drive" state authenticated

	assert bench set "$drive" identity=another
	kill -CONT "$pid"
	assert_answer verdict 'failed \(identity-changed\)'
	wait "$pid" || status=$?
	assert_eq $status 1 "exit status"
}

# The request waits for LUN 0's first verdict, of which LUN 1 is never told.
test_attesting_a_lun_that_leaves_before_any_verdict() {
	local leader pid

	set_param timeout_ms 300000
	attach --no-wait "scsi,$CHEAP,luns=2,fault=not-ready-forever"
	leader=$drive drive=${drive%:0}:1
	eventually 30 has_disk "$drive"
	begin attest
	echo "$drive" >$SD/unbind
	assert bench set "$leader" fault=none
	assert_answer attest '^ENODEV 0 .*has been removed'
	eventually 30 attr_is "$leader" state authenticated
}

kernels debug test_a_failed_allocation_is_explained
test_a_failed_allocation_is_explained() {
	local request

	attach_under report scsi,echo=yes
	set_param tunnel off
	set_up_failslab
	# Generic netlink's own allocations fail without words, so only those below our code do here.
	fail_only_under modules blk_spdm

	for request in drive-get "security-send $ECHO data=zeros:16" \
		"security-recv $ECHO length=u32:16"; do
		echo "$request name=text:$drive" | raw-request -m >answers
		assert grep -q ^ENOMEM answers
		assert_eq "$(grep -Ev '^(ok 1 $|ENOMEM 0 .*memory)' answers)" '' "$request"
	done
}

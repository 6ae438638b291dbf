# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $nth, $out, $err and $status
#
# Each allocation of an operation fails in turn. The operation succeeds, or says that memory ran
# out and does not blame the drive, and the next try succeeds. A row's first word is the stride.

# shellcheck source=tests/scenarios/lib/points.sh
. "$TESTS/scenarios/lib/points.sh"
# shellcheck source=tests/scenarios/lib/one-attempt.sh
. "$TESTS/scenarios/lib/one-attempt.sh"
# shellcheck source=tests/scenarios/lib/failslab.sh
. "$TESTS/scenarios/lib/failslab.sh"

kernels debug
time_limit 400
[ -z "${THOROUGH-}" ] || time_limit 3600

GOOD=authenticated/none/allowed
NONCE=5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a
# With two CAs each, these overflow the kernel's memory of 32.
MAKERS=18

# rows TEST STRIDE ROW...: the first row at that stride or, if thorough, all at every point.
rows() {
	local row test="$1" stride="$2"
	shift 2

	[ -n "${THOROUGH-}" ] || { variants "$test" "$stride $1" && return; }
	for row; do
		variants "$test" "1 $row"
	done
}

# begin POLICY SPEC [FUNCTION]...: aim at what these call, or else at all that our modules do.
begin() {
	set_param policy "$1"
	attach_quick "$2"
	# A try for a session waits until the kernel has prepared its algorithms in the background.
	run spdmctl session open "$drive"
	assert spdmctl session close "$drive"
	shift 2
	if [ $# = 0 ]; then
		aim_at modules spdm blk_spdm
	else
		aim_at functions "$@"
	fi
}

# After a failed allocation a verdict may lack its key or some files. The next one must have them.
assert_files() {
	local file

	assert_verdict $GOOD
	for file in protocols identity root measurement_hash_algorithm measurements/1/value; do
		assert test -e "$CLASS/$drive/$file"
	done
}

assert_whole() {
	assert_files
	assert keys_are "$drive"
}

attest_with_failslab() {
	with_failslab attest "$drive"
	assert_verdict $GOOD failed/no-memory/allowed
}

# The attestation that fails at its first command leaves no evidence, and no files for any.
first_attestation() {
	local maker=maker$((points % MAKERS))

	[ "$points" -ge $MAKERS ] || trust_maker $maker
	assert bench set "$drive" maker=$maker fault=command-error at=1
	attest "$drive" new-identity
	assert_verdict failed/io-error/allowed

	attest_with_failslab
	was_injected || assert_eq "$(tail -n 4 $TRACING/trace | grep -c certificate)" 3 \
		"certificates that were not known"
	attest "$drive"
	assert_files
}

rows test_a_first_attestation 67 nvme
test_a_first_attestation() {
	begin report "$2"
	echo spdm_verify >$TRACING/set_event
	sweep "$1" first_attestation spdm_cert_get public_key_verify_signature \
		crypto_alloc_shash blk_spdm_show_measurements key_create_or_update
	assert_disk_works "$drive"
}

repeated_attestation() {
	attest_with_failslab
	[ "$verdict" = $GOOD ] || assert keys_are
	attest "$drive"
	assert_whole
}

# With a listener, events take memory too.
rows test_a_repeated_attestation 17 scsi
test_a_repeated_attestation() {
	begin report "$2"
	spdmctl monitor --current >events &
	eventually 60 grep -q synced events
	sweep "$1" repeated_attestation __alloc_skb spdm_verify_signature
	assert_disk_works "$drive"
}

forged_attestation() {
	with_failslab attest "$drive"
	attr_is "$drive" reason "$flaw" || attest "$drive"
	assert_verdict "failed/$flaw/denied"
	assert_no_disk "$drive"
}

rows test_a_forged_drive_gains_nothing 19 'nvme,fault=forged bad-signature' \
	'ata,fault=bad-link-signature bad-chain'
test_a_forged_drive_gains_nothing() {
	flaw=$3
	begin enforce "$2"
	echo blk_spdm_verdict >$TRACING/set_event
	sweep "$1" forged_attestation
	assert_traced "failed/($flaw|no-memory)"
	assert keys_are
	assert_untouched "$drive"
}

# Sets $drive, since a controller may come back under another name.
probe() {
	bench reprobe "$drive" >name
	read -r drive <name
	eventually 60 is_settled
}

addition() {
	read -r drive <name
	with_failslab probe
	if [ ! -e "$CLASS/$drive" ]; then
		assert_no_disk "$drive"
		probe
	fi
	if attr_is "$drive" reason no-memory; then
		assert_attr "$drive" access held
		attest "$drive"
	fi
	assert_whole
	eventually 60 has_disk "$drive"
}

# A SCSI drive is asked once, after it is added, whether it has security commands.
rows test_adding_a_drive 17 'scsi blk_spdm_add' 'nvme blk_spdm_add' 'scsi sd_spdm_ask'
test_adding_a_drive() {
	begin enforce "$2" "$3"
	echo "$drive" >name
	echo blk_spdm_verdict >$TRACING/set_event
	sweep "$1" addition
	read -r drive <name
	assert_traced 'authenticated/none|failed/no-memory'
	assert_stat early-commands 0
	assert_disk_works "$drive"
}

# spdmctl_with_failslab ARGUMENT...: its output goes to the file "output". The verdict must stay.
spdmctl_with_failslab() {
	local generation

	read -r generation <"$CLASS/$drive/generation"
	status=0 err=''
	with_failslab spdmctl "$@" >output 2>complaint || status=$?
	read -r err <complaint || true
	case $status:$err in
	0:*) ;;
	# An acknowledgment that the netlink core cannot allocate shows as ENOBUFS.
	2:*'ran out of memory' | 2:*'Cannot allocate memory' | 2:*'No buffer space available')
		assert was_injected
		;;
	*) fail "status $status from spdmctl $*: $err" ;;
	esac
	assert_verdict $GOOD
	assert_attr "$drive" generation "$generation"
}

# The drive could decrypt every record, and closing the session frees its keys.
end_sessions() {
	assert_echoes last --tunnel
	refute no_session_keys
	assert spdmctl session close "$drive" >/dev/null
	assert no_session_keys
	assert_stats bad-records=0
}

# If only the netlink reply cannot be allocated, the session is open anyway, and must work.
opening() {
	assert spdmctl session close "$drive" >/dev/null
	spdmctl_with_failslab session open "$drive"
	[ "$status" = 0 ] || assert send again --tunnel
}

rows test_opening_a_session 41 nvme
test_opening_a_session() {
	begin enforce "$2"
	sweep "$1" opening crypto_alloc_kpp crypto_alloc_aead
	end_sessions
}

assert_echoed() {
	read -r out <output || true
	assert_eq "$out" "point $nth" "the echo"
}

tunnelled_send() {
	echo "point $nth" >sent
	spdmctl_with_failslab security send "$drive" --protocol $ECHO --tunnel sent
	[ "$status" = 0 ] || assert send "point $nth" --tunnel
	assert spdmctl security recv "$drive" --protocol $ECHO --tunnel >output
	assert_echoed
}

tunnelled_recv() {
	assert send "point $nth" --tunnel
	set -- security recv "$drive" --protocol $ECHO --tunnel
	spdmctl_with_failslab "$@"
	[ "$status" = 0 ] || assert spdmctl "$@" >output
	assert_echoed
}

key_update() {
	spdmctl_with_failslab session update "$drive"
	assert spdmctl session update "$drive" >/dev/null
}

closing() {
	spdmctl_with_failslab session close "$drive"
	assert no_session
	assert no_session_keys
	open_session
}

# Evidence over a nonce, inside a session. Outside one it takes the same path as an attestation.
signing() {
	spdmctl_with_failslab evidence "$drive" --nonce $NONCE
	[ "$status" = 0 ] || open_session
	! was_injected || return 0
	bench root bench >root.pem
	assert_status 0 spdmctl verify output --root root.pem --nonce $NONCE
}

rows test_a_tunnelled_command 7 'ata send' 'scsi recv'
test_a_tunnelled_command() {
	begin enforce "$2"
	open_session
	assert bench clear "$drive"
	sweep "$1" "tunnelled_$3"
	assert_stats clear-commands=0
	end_sessions
}

rows test_using_a_session 25 'scsi key_update' 'nvme closing' 'nvme signing'
test_using_a_session() {
	begin enforce "$2"
	open_session
	sweep "$1" "$3"
	end_sessions
}

# A request that succeeds returns the complete answer.
question() {
	# shellcheck disable=SC2086 # its words
	spdmctl_with_failslab $request
	[ "$status" != 0 ] || assert cmp output answer
}

# The netlink core allocates a dump's buffers, so these aim at all that is done under it.
rows test_reading_over_netlink 5 evidence dump get
test_reading_over_netlink() {
	begin enforce nvme netlink_sendmsg netlink_recvmsg
	case $2 in
	evidence) request="evidence $drive" ;;
	dump) request='list --json' ;;
	get) request="enroll $drive" ;;
	esac
	# shellcheck disable=SC2086 # its words
	assert spdmctl $request >answer
	assert_match "$(cat answer)" 'SignedMeasurements|authenticated|identity'
	sweep "$1" question netlink_dump
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $drives and $now
#
# Each limit, from both sides. Past it the reason names the limit. And what a drive costs that
# stalls, feeds chunks or resets itself without end: time, memory, lines of the log, and sleep.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"
# shellcheck source=tests/scenarios/lib/failslab.sh
. "$TESTS/scenarios/lib/failslab.sh"

debug_rows 0
debug_rows all test_a_chain_has_at_most_16_certificates

# Before SPDM 1.4 a chain's Length has 16 bits.
# The first failure after a proof is repeated in full.
test_a_chain_has_at_most_64_kib() {
	table nvme <<-EOF
	chain-size=65535,version=1.3		authenticated
	chain-size=65536			authenticated
	chain-size=65537			failed/chain-too-large	get-certificate=2
	chain-size=65537,large-certificates=no	failed/chain-too-large	get-certificate=1
	EOF
}

test_a_chain_has_at_most_16_certificates() {
	table nvme <<-EOF
	chain-depth=16			authenticated
	chain-depth=17			failed/too-many-certificates
	chain-depth=16,cert-model=alias	failed/too-many-certificates
	EOF
}

test_a_message_has_at_most_1_mib() {
	local fits

	attach "nvme,$CHEAP"
	fits=$(bench log "$drive" | awk '/^< 1460/ { print 1048576 - length($2) / 2 }')
	each_row row <<-EOF
	raw-size=$fits					authenticated	measurements/47/format:raw
	raw-size=$((fits + 1))				failed/message-too-large	chunk-get=0
	raw-size=$((fits + 1)),fault=ignore-size-limit	failed/message-too-large	chunk-get=1
	EOF
	assert_disk_works "$drive"
}

# No one wait is as long as the deadline.
kernels stock test_the_deadline_covers_all_waits_together
test_the_deadline_covers_all_waits_together() {
	assert_eq "$(cat "$PARAMETERS/timeout_ms")" 30000 "the default"
	attach "nvme,$CHEAP,version=1.1,sign-delay-ms=1100"
	expect authenticated signatures=2
	set_param timeout_ms 2000
	again failed/timeout
}

# 20,000 chunks, which no attestation has the time to fetch
TRICKLE=raw-size=1000000,transfer-size=64

# begin: mark the time, the log and $drive's generation.
begin() {
	echo "<7>$TEST begins" >/dev/kmsg
	read -r generation <"$CLASS/$drive/generation"
	clock
	began=$now
}

# measure: set $seconds, rounded up, $verdicts and $lines to what has come since then.
measure() {
	lines=$(logged | wc -l)
	read -r verdicts <"$CLASS/$drive/generation"
	verdicts=$((verdicts - generation))
	clock
	seconds=$(((now - began) / 100 + 1))
	echo "<4>$TEST: $verdicts verdicts and $lines lines in $((now - began))0 ms" >/dev/kmsg
}

logged() {
	dmesg | sed -n "\\|$TEST begins|,\$ s/.* blk_spdm $drive: //p"
}

has_logged_last() {
	logged | tail -n 1 | grep -Eq "$1"
}

# at_most NUMBER LIMIT WHAT
at_most() {
	asserted
	[ "$1" -le "$2" ] || fail "$3: $1 is over the limit of $2"
}

# The rate limits: a burst of nine verdicts and then four a second, and a burst of ten log lines and
# then one in ten seconds.
assert_paced() {
	measure
	at_most $verdicts $((10 + 4 * seconds)) "verdicts in $seconds s"
	at_most "$lines" $((11 + seconds / 10)) "lines in $seconds s"
}

# Sets $free to KiB. MemFree leaves out the pages that each processor keeps at hand.
read_free() {
	free=$(awk '/pages free/ { n += $3 } /count:/ { n += $2 } END { print n * 4 }' \
		/proc/zoneinfo)
}

kernels stock test_chunks_without_end_cost_the_deadline_and_one_message
test_chunks_without_end_cost_the_deadline_and_one_message() {
	local before least round

	attach "scsi,$CHEAP"
	set_param timeout_ms 2000
	assert bench set "$drive" $TRICKLE
	begin
	attest "$drive"
	measure
	expect failed/timeout 'chunk-get>10'
	at_most $seconds 15 "seconds to the verdict"

	set_param timeout_ms 30000
	with transfer-size=4096,fault=endless-chunks failed/bad-response 'chunk-get>240'
	read_free
	before=$free least=$free
	for round in 1 2 3 4; do
		attest "$drive"
		echo $round >round
	done &
	until [ "$(cat round 2>/dev/null)" = 4 ]; do
		usleep 100000
		read_free
		[ "$free" -ge "$least" ] || least=$free
	done
	wait
	read_free
	echo "<4>$TEST: $((before - least)) KiB at most, $((before - free)) KiB after" >/dev/kmsg
	expect failed/bad-response 'chunk-get>1200'
	# The shells count too. Four messages that were kept would be 4 MiB.
	at_most $((before - least)) 6144 "KiB while chunks come"
	at_most $((before - free)) 2048 "KiB afterwards"
}

kernels stock test_a_drive_is_attested_beside_many_that_never_finish
test_a_drive_is_attested_beside_many_that_never_finish() {
	local kind stuck

	set_param policy enforce
	set_param timeout_ms 300000
	for kind in nvme scsi ata; do
		set -- "$@" "$kind,$CHEAP,fault=stall" "$kind,$CHEAP,fault=stall,at=6" \
			"$kind,$CHEAP,fault=stall,at=12" "$kind,$CHEAP,fault=not-ready-forever"
	done
	attach --no-wait "$@" "nvme,$CHEAP,raw-size=1000000,transfer-size=42"
	stuck=$drives
	attach "scsi,$CHEAP"
	begin
	attest "$drive"
	measure
	at_most $seconds 30 "seconds to the verdict"
	assert_verdict "$drive" authenticated/none/allowed
	assert_disk_works "$drive"
	for drive in $stuck; do
		assert_verdict "$drive" pending/none/held
	done
}

test_a_drive_that_answers_only_with_resets_is_paced() {
	attach_under enforce scsi
	set_param hold_ms 4000
	assert bench set "$drive" fault=reset times=0
	begin
	reset_by_host "$drive"
	eventually 30 attr_is "$drive" access denied
	# The hold can run out while an attempt is due.
	eventually 30 attr_is "$drive" state failed
	assert_paced
	assert test $verdicts -gt 2
	assert_verdict "$drive" failed/too-many-restarts/denied
	begin
	sleep 2
	measure
	assert_eq $verdicts 0 "verdicts since the drive was given up"

	with fault=none authenticated access:allowed
}

test_a_drive_that_claims_new_firmware_and_then_fails_is_left_alone() {
	attach_under report scsi
	assert bench set "$drive" fault=microcode-changes fault=command-error times=0
	# This one leaves the first UNIT ATTENTION behind.
	attest "$drive"
	begin
	attest "$drive"
	sleep 2
	measure
	at_most $verdicts 2 verdicts
	expect failed/io-error 'unit-attentions>0'
}

# Without blk_spdm the midlayer gives such a READ up after six timeouts.
variants test_a_read_that_costs_a_reset_each_time_fails_in_the_end \
	'scsi reset-on-read' 'ata stall-on-read'
test_a_read_that_costs_a_reset_each_time_fails_in_the_end() {
	attach_under enforce "$1"
	disk=$(bench disk "$drive")
	echo 1 >"$CLASS/$drive/device/timeout"
	assert bench set "$drive" "fault=$2"
	begin
	job reader read_block "$disk"
	assert_fails reader
	assert_paced
	assert test $verdicts -gt 1 -a $seconds -gt 6

	assert bench set "$drive" fault=none
	assert_disk_works "$drive"
}

# reset_after_each_verdict: until the file "enough" exists.
reset_after_each_verdict() {
	until [ -e enough ]; do
		attr_is "$drive" state pending || { bench reset "$drive" && read_block "$disk"; }
		usleep 20000
	done
}

is_left_waiting() {
	local before

	read -r before <"$CLASS/$drive/generation"
	sleep 3
	attr_is "$drive" generation "$before" && attr_is "$drive" state pending
}

test_a_drive_that_fails_and_resets_is_asked_ever_more_seldom() {
	attach_under report scsi
	disk=$(bench disk "$drive")
	assert bench set "$drive" fault=forged
	begin
	job resets reset_after_each_verdict
	eventually 60 is_left_waiting
	assert_paced
	assert test $verdicts -gt 11
	touch enough
	assert_succeeds resets

	# A person's reset ends the wait. The log is rate-limited by now, and reports it later.
	assert bench set "$drive" fault=none
	reset_by_host "$drive"
	eventually 20 attr_is "$drive" state authenticated
	eventually 30 has_logged_last '^authenticated|it is now authenticated'
	assert_match "$(logged)" '^[0-9]+ lines left out'
}

# The commands would time out after five minutes, and the freezer gives up after 20 s.
test_suspend_waits_for_no_drive() {
	local writers=''

	attach_under enforce scsi,heartbeat-period=2 scsi ata nvme scsi
	# shellcheck disable=SC2086 # a list
	set -- $drives
	set_param timeout_ms 300000
	assert_status 0 spdmctl session open "$1"
	for drive in $1 $2 $3 $4; do
		assert bench set "$drive" fault=stall
	done
	assert bench set "$5" $TRICKLE
	# The attestations go on without those who asked for them.
	for drive in $2 $3 $4 $5; do
		sh -c "echo 1 >$CLASS/$drive/attest" 2>/dev/null &
		writers="$writers $!"
	done
	for drive in $1 $2 $3 $4; do
		eventually 20 has_counted "$drive" struck
	done
	eventually 20 has_counted "$5" chunk-get
	# shellcheck disable=SC2086 # a list
	assert kill $writers
	wait

	begin
	assert timeout 40 suspend "set $5 raw-size=0"
	measure
	at_most $seconds 18 "seconds to sleep and wake"
	for drive in $1 $2 $3 $5; do
		eventually 30 attr_is "$drive" state authenticated
		assert_disk_works "$drive"
	done
}

kernels debug test_a_want_of_memory_costs_a_drive_no_io
debug_rows all test_a_want_of_memory_costs_a_drive_no_io
test_a_want_of_memory_costs_a_drive_no_io() {
	set_param retry_ms 250
	attach_under enforce scsi,io-delay-ms=50
	start_load "$(bench disk "$drive")"
	assert_load_reaches "$drive"
	begin
	fail_allocations spdm_conn_alloc 3
	reset_by_host "$drive"
	await_verdict "$drive" $((generation + 3)) authenticated/none/allowed
	assert_match "$(logged)" '^failed \(no-memory\)'
	assert_load_reaches "$drive"
	assert_counted "$drive" early-commands=0
}

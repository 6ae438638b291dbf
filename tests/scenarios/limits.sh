# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Each limit, from both sides. Past it the reason names the limit.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

debug_rows 0
debug_rows all test_a_chain_has_at_most_16_certificates

# Before SPDM 1.4 a chain's Length has 16 bits.
test_a_chain_has_at_most_64_kib() {
	table nvme <<-EOF
	chain-size=65535,version=1.3		authenticated
	chain-size=65536			authenticated
	chain-size=65537			failed/chain-too-large	get-certificate=1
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

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# What goes wrong between SPDM peers in the field, and the right answer to each.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

# The debug kernel gets the tests whose paths no other suite takes.
kernels stock
kernels stock,debug test_busy_and_not_ready_are_retried_outside_the_transcript \
	test_huge_exponents_are_clamped_to_the_deadline \
	test_a_reversed_signature_is_taken_only_below_1_2 \
	test_a_chain_without_its_root_needs_the_roots_signature \
	test_encodings_that_the_kernels_parser_refuses \
	test_dice_is_the_only_strange_critical_extension \
	test_transcripts_outlive_no_error_signature_or_other_request \
	test_opaque_data_of_any_form_is_signed_and_passed_over
debug_rows 0
debug_rows all test_encodings_that_the_kernels_parser_refuses \
	test_opaque_data_of_any_form_is_signed_and_passed_over \
	test_busy_and_not_ready_are_retried_outside_the_transcript

test_padding_is_neither_measured_nor_hashed() {
	table ata <<-EOF
	fault=dirty-padding			authenticated		exchanges=6
	fault=dirty-padding,version=1.0		authenticated		exchanges=7
	fault=dirty-padding,transfer-size=200	authenticated		chunk-get>1
	fault=signed-padding			failed/bad-signature
	fault=signed-padding,version=1.1	failed/bad-signature
	EOF
}

test_reserved_fields_are_ignored_and_hashed_as_they_came() {
	table nvme <<-EOF
	fault=reserved-set,version=1.0		authenticated	version:1.0
	fault=reserved-set,version=1.1		authenticated	version:1.1
	fault=reserved-set,version=1.2,transfer-size=42	authenticated	chunk-get>1
	fault=reserved-set,version=1.3,multi-key=yes	authenticated	version:1.3
	fault=reserved-set,transfer-size=42	authenticated	version:1.4 chunk-send>1
	fault=reserved-unsigned			failed/bad-signature
	fault=reserved-unsigned,version=1.1	failed/bad-signature	get-measurements=0
	EOF
}

# The verdict comes at the deadline: not before it, and not when the drive would like.
row_that_times_out() {
	local took

	trace blk_spdm_verdict
	row "$@"
	took=$(traced blk_spdm_verdict)
	took=${took##*duration_us=}
	assert test "$took" -ge 2000000 -a "$took" -lt 3000000
}

test_huge_exponents_are_clamped_to_the_deadline() {
	attach "nvme,$CHEAP,fault=huge-ct-exponent"
	expect authenticated
	set_param timeout_ms 2000
	each_row row_that_times_out <<-EOF
	fault=huge-rdt-exponent				failed/timeout	respond-if-ready>0
	fault=huge-ct-exponent,sign-delay-ms=3000	failed/timeout	signatures=1
	EOF
	assert_disk_works "$drive"
}

test_busy_and_not_ready_are_retried_outside_the_transcript() {
	table nvme <<-EOF
	fault=busy			authenticated	error-busy=18 signatures=1
	fault=busy,version=1.1		authenticated	error-busy=21 signatures=2
	fault=not-ready			authenticated	respond-if-ready=9 get-measurements=1
	fault=not-ready,version=1.0	authenticated	respond-if-ready=12 challenge=1
	fault=busy,fault=not-ready,repeat=1,transfer-size=300	authenticated	chunk-get>1
	EOF
}

test_busy_and_not_ready_are_retried_only_until_the_deadline() {
	attach "scsi,$CHEAP"
	set_param timeout_ms 2000
	each_row row_that_times_out <<-EOF
	fault=busy-forever		failed/timeout	error-busy>2
	fault=not-ready-forever		failed/timeout	respond-if-ready>2 get-digests=1
	EOF
	assert_disk_works "$drive"
}

test_a_reversed_signature_is_taken_only_below_1_2() {
	table nvme <<-EOF
	fault=reversed-signature,version=1.0			authenticated
	fault=reversed-signature,version=1.1			authenticated
	fault=reversed-signature,version=1.1,fault=forged	failed/bad-signature
	fault=reversed-signature,version=1.2			failed/bad-signature
	fault=reversed-signature				failed/bad-signature
	EOF
}

test_a_chain_without_its_root_needs_the_roots_signature() {
	table nvme <<-EOF
	fault=no-root				authenticated		root:*bench?root*
	fault=no-root,chain-depth=2		authenticated		root:*bench?root*
	fault=no-root,fault=no-akid		authenticated		root:*bench?root*
	fault=no-root,fault=bad-ca-signature	unanchored/unknown-root
	fault=no-root,fault=lookalike-root	unanchored/unknown-root
	fault=false-root-hash			unanchored/unknown-root
	EOF
}

test_without_roots_no_drive_is_authenticated() {
	assert keyctl clear %:.spdm_roots
	attach "nvme,$CHEAP"
	expect unanchored/unknown-root signatures=1
	assert_eq "$(keyctl rlist %:.spdm_drives)" '' .spdm_drives
	with fault=forged failed/bad-signature
}

test_the_whole_chain_is_compared_with_digests_and_challenge_auth() {
	table nvme <<-EOF
	fault=wrong-digest			failed/bad-chain	detail:*DIGESTS signatures=0
	fault=headless-digest			failed/bad-chain	detail:*DIGESTS
	fault=wrong-chain-hash,version=1.1	failed/bad-chain	detail:CHALLENGE_AUTH*
	fault=wrong-chain-hash,measurements=none failed/bad-chain	detail:CHALLENGE_AUTH*
	EOF
}

test_links_need_no_akid_and_only_a_requesters_leaf_is_refused() {
	table nvme <<-EOF
	fault=no-akid				authenticated
	fault=no-akid,fault=lookalike-root	unanchored/unknown-root
	fault=foreign-purposes			authenticated
	fault=both-purposes			authenticated
	fault=requester-purpose			failed/bad-chain	detail:*requester*
	EOF
}

test_encodings_that_the_kernels_parser_refuses() {
	table nvme <<-EOF
	fault=generalized-time,fault=bad-link-signature	failed/bad-chain	detail:*not?signed*
	fault=generalized-time,fault=bad-ca-signature	failed/bad-chain	detail:*not?signed*
	fault=generalized-time,fault=wrong-root-hash	failed/bad-chain	detail:*RootHash*
	fault=generalized-time,fault=lookalike-root	unanchored/unknown-root
	fault=generalized-time,fault=no-root		authenticated
	fault=explicit-not-ca				authenticated
	fault=generalized-time,fault=explicit-not-ca	authenticated
	EOF
	assert_match "$(keyctl list %:.spdm_drives)" "asymmetric: $drive\$"
}

test_dice_is_the_only_strange_critical_extension() {
	table nvme <<-EOF
	fault=critical-dice		authenticated
	cert-model=alias		authenticated
	fault=unknown-extension		authenticated
	fault=unknown-critical		failed/bad-chain	detail:*critical*
	EOF
}

# The drive follows DSP0274's rules for resets, so a signature verifies only if the kernel does.
test_transcripts_outlive_no_error_signature_or_other_request() {
	table nvme <<-EOF
	fault=resynch			authenticated		get-version=2 get-measurements=2
	fault=resynch,version=1.1	authenticated		get-version=2 challenge=2
	fault=certificate-error,slot1=bench,version=1.1	authenticated	slot:1 errors=1
	fault=error-once,version=1.1	failed/drive-error	signatures=0
	version=1.1			authenticated		signatures=2
	fault=error-once		authenticated		get-version=2 challenge=1
	EOF
}

test_a_drive_that_keeps_its_transcripts_fails_until_it_is_reset() {
	attach "scsi,$CHEAP,fault=stale-transcript"
	expect authenticated
	again failed/bad-signature
	assert bench reset "$drive"
	again authenticated
}

test_all_measurements_are_asked_for_at_once() {
	attach "nvme,$CHEAP"
	expect authenticated get-measurements=1 errors=0
	assert_match "$(bench log "$drive")" '^> 14e001ff'
	assert_eq "$(cd "$CLASS/$drive/measurements" && echo *)" '1 16 2 4'
}

test_opaque_data_of_any_form_is_signed_and_passed_over() {
	table nvme <<-EOF
	fault=opaque-elements				authenticated
	fault=opaque-elements,version=1.1		authenticated	challenge=1
	fault=opaque-no-format				authenticated
	fault=opaque-no-format,measurements=unsigned	authenticated	challenge=1
	fault=opaque-overrun				failed/bad-response
	fault=opaque-overrun,version=1.1		failed/bad-response
	EOF
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Drives that lie or talk nonsense. Each ends with a reason, and its disk goes on working.
# spdm.sh has the faults that are known from the field.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

test_unsound_chains() {
	table nvme <<-EOF
	fault=bad-link-signature	failed/bad-chain	detail:*3*not?signed* signatures=0
	fault=bad-ca-signature		failed/bad-chain	detail:*2*not?signed*
	fault=wrong-issuer-name		failed/bad-chain	detail:*another?issuer
	fault=issuer-not-ca		failed/bad-chain	detail:*not?a?CA
	fault=path-too-long		failed/bad-chain	detail:*path?length*
	fault=no-cert-sign		failed/bad-chain	detail:*keyCertSign*
	fault=no-digital-signature	failed/bad-chain	detail:*digitalSignature*
	fault=leaf-is-ca		failed/bad-chain	detail:*is?a?CA*
	fault=sha1-certificate		failed/bad-chain	detail:*weak*
	fault=rsa1024-issuer		failed/bad-chain	detail:certificate?2*
	fault=pss-certificate		failed/bad-chain	detail:*unsupported*
	fault=prepended-root		failed/bad-chain
	fault=wrong-root-hash		failed/bad-chain	detail:*RootHash*
	fault=trailing-bytes		failed/bad-chain	detail:*4*malformed
	fault=lookalike-root		unanchored/unknown-root
	fault=unknown-maker		unanchored/unknown-root
	EOF
}

test_false_proofs() {
	table scsi <<-EOF
	fault=forged				failed/bad-signature
	fault=forged,fault=unknown-maker	failed/bad-signature
	fault=replay				failed/bad-signature
	fault=replay,version=1.1		failed/bad-signature
	fault=forged,version=1.0		failed/bad-signature	get-measurements=0
	fault=tampered-negotiation		failed/bad-signature
	fault=tampered-negotiation,version=1.1	failed/bad-signature
	fault=altered-measurements		failed/bad-signature
	fault=altered-measurements,version=1.1	failed/bad-signature	signatures=2
	fault=altered-measurements,measurements=unsigned	failed/bad-measurements
	fault=wrong-summary-hash,measurements=unsigned		failed/bad-measurements
	fault=wrong-context			failed/bad-response	detail:MEAS*context*
	fault=wrong-context,measurements=none	failed/bad-response	detail:CHAL*context*
	fault=wrong-slot			failed/bad-response	detail:MEAS*slot*
	fault=wrong-slot,version=1.1		failed/bad-response	detail:CHAL*slot*
	EOF
}

# Here the drive replays an answer that was once good, under the very same chain.
test_an_earlier_answer_is_no_proof() {
	attach "nvme,$CHEAP,version=1.2"
	expect authenticated
	with fault=replay failed/bad-signature
}

test_breaches_of_the_protocol() {
	table ata <<-EOF
	fault=no-common-version		failed/no-common-version	exchanges=1
	fault=no-common-algorithm	failed/no-common-algorithm	exchanges=3
	fault=unoffered-algorithm	failed/bad-response		exchanges=3
	fault=two-algorithms		failed/bad-response		exchanges=3
	fault=certificate-error		failed/drive-error
	fault=empty-portions		failed/bad-response		get-certificate=1
	fault=duplicate-index		failed/bad-response		detail:*MEASUREMENTS
	fault=wrong-block-count		failed/bad-response		detail:*MEASUREMENTS
	fault=resynch-forever		failed/too-many-restarts	get-version>2
	fault=endless-chunks,raw-size=9000		failed/bad-response	chunk-get=3
	fault=empty-chunks,raw-size=9000		failed/bad-response	chunk-get=1
	fault=chunk-out-of-sequence,raw-size=9000	failed/bad-response	chunk-get=2
	EOF
}

# Without Pending Info, a second IF-RECV would be a blind retry.
test_responses_that_are_late_or_never_come() {
	table nvme <<-EOF
	fault=late-response,late-ms=200		authenticated		pending-infos>0 exchanges=6
	fault=late-response,late-ms=60000,pending-info=no failed/empty-reply	exchanges=1
	fault=no-response			failed/empty-reply	pending-infos>1 exchanges=1
	fault=huge-pending-length,version=1.1	failed/message-too-large
	fault=no-spdm				unsupported/no-spdm	discoveries=0 if-send=0
	EOF
}

# Where random bytes still parse, what they happen to say decides the reason.
test_garbage_at_each_step() {
	table scsi <<-EOF
	fault=garbage-protocols		failed/bad-response	if-send=0
	fault=garbage-discovery		failed/no-common-version if-send=0
	$(for n in 1 2 3 4 5 6; do
		echo "fault=garbage,fault-from=$n	failed/bad-response exchanges=$n"
	done)
	fault=garbage-body,fault-from=1	failed/no-common-version
	$(for n in 3 4 5 6; do
		echo "fault=garbage-body,fault-from=$n	failed/bad-*"
	done)
	$(for n in 1 2 3 4 5 6; do
		echo "fault=truncated,fault-from=$n	failed/bad-response"
	done)
	EOF
}

# The kernel asks for what these promise, so to the drive its next request is a breach.
test_random_capabilities() {
	attach "nvme,$CHEAP,fault=garbage-body,fault-from=2"
	expect failed/drive-error 'detail:NEGOTIATE_ALGORITHMS*'
	assert_disk_works "$drive"
}

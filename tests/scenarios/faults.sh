# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Drives that send false or malformed responses. Each gets a reason, and its disk goes on working.
# spdm.sh has the faults that are known from the field.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

test_unsound_chains() {
	table nvme <<-EOF
	fault=bad-link-signature	failed/bad-chain	detail:*3*not?signed* signatures=0
	fault=bad-ca-signature		failed/bad-chain	detail:*2*not?signed*
	fault=wrong-issuer-name		failed/bad-chain	detail:*another?issuer
	fault=issuer-not-ca		failed/bad-chain	detail:*not?a?CA
	fault=issuer-explicit-not-ca	failed/bad-chain	detail:*2*not?a?CA
	fault=no-basic-constraints	failed/bad-chain	detail:*2*not?a?CA
	fault=name-constraints		authenticated
	fault=duplicate-extension	failed/bad-chain	detail:*3*twice
	fault=malformed-extension	failed/bad-chain	detail:*3*malformed?extension
	fault=bad-root-signature	failed/bad-chain	detail:*1*self-signature
	fault=path-too-long		failed/bad-chain	detail:*path?length*
	fault=no-cert-sign		failed/bad-chain	detail:*keyCertSign*
	fault=no-digital-signature	failed/bad-chain	detail:*digitalSignature*
	fault=leaf-is-ca		failed/bad-chain	detail:*is?a?CA*
	fault=sha1-certificate		failed/bad-chain	detail:*weak*
	fault=sha1-certificate,ca-key=rsassa-2048 failed/bad-chain	detail:*3*weak*algorithm
	fault=md5-certificate		failed/bad-chain	detail:*3*weak*algorithm
	fault=rsa1024-issuer		failed/bad-chain	detail:certificate?2*
	fault=p192-issuer		failed/bad-chain	detail:*2*weak*key
	fault=exponent-one-issuer	failed/bad-chain	detail:*2*weak*key
	fault=wrong-leaf-key		failed/bad-chain	detail:*negotiated?algorithm
	fault=wrong-leaf-key,asym=rsapss-2048	failed/bad-chain	detail:*negotiated?algorithm
	fault=pss-certificate		authenticated
	fault=prepended-root		failed/bad-chain
	fault=wrong-root-hash		failed/bad-chain	detail:*RootHash*
	fault=trailing-bytes		failed/bad-chain	detail:*4*malformed
	fault=wrong-chain-length	failed/bad-chain	detail:*wrong?length
	fault=no-certificates		failed/bad-chain	detail:*wrong?length
	fault=reversed-chain		failed/bad-chain	detail:*3*is?a?CA*
	fault=swapped-cas		failed/bad-chain	detail:*2*another?issuer
	fault=missing-ca		failed/bad-chain	detail:*2*another?issuer
	fault=leaf-only			unanchored/unknown-root
	fault=self-signed-leaf		unanchored/unknown-root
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
	fault=tampered-offer			failed/bad-signature
	fault=tampered-selection		failed/bad-signature
	fault=tampered-selection,version=1.1	failed/bad-signature	get-measurements=0
	fault=downgraded-version		failed/bad-signature
	fault=downgraded-version,version=1.2+1.4	failed/bad-signature
	fault=hidden-challenge			failed/bad-signature
	fault=altered-measurements		failed/bad-signature
	fault=altered-measurements,version=1.1	failed/bad-signature	signatures=2
	fault=short-digest			failed/bad-measurements	detail:*wrong?size*
	fault=short-digest,measurements=unsigned	failed/bad-measurements
	fault=wrong-context			failed/bad-response	detail:MEAS*context*
	fault=wrong-context,measurements=none	failed/bad-response	detail:CHAL*context*
	fault=wrong-slot			failed/bad-response	detail:MEAS*slot*
	fault=wrong-slot,version=1.1		failed/bad-response	detail:CHAL*slot*
	EOF
}

# OPTIONS CODE: the drive replays a response that was once good, under the very same chain.
row_of_replay() {
	local answers

	assert bench clear "$drive"
	row "$1" authenticated
	with fault=replay failed/bad-signature
	answers=$(bench log "$drive" | grep "^< ..$2")
	# The host repeats a failure once, in full.
	assert_eq "$(echo "$answers" | uniq -c | awk '{ print $1 }')" 3 "the times of one answer"
}

test_an_earlier_answer_is_no_proof() {
	table nvme row_of_replay <<-EOF
	version=1.2			60
	version=1.0,challenge=no	60
	version=1.1			03
	measurements=unsigned		03
	EOF
}

test_breaches_of_the_protocol() {
	table ata <<-EOF
	fault=no-common-version		failed/no-common-version	exchanges=1
	fault=no-common-algorithm	failed/no-common-algorithm	exchanges=3
	fault=unoffered-algorithm	failed/bad-response		exchanges=3
	fault=unoffered-hash		failed/bad-response		detail:*not?offered*
	fault=unoffered-extended	failed/bad-response		detail:*not?offered*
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

# A drive that is silent for longer than it has declared gets two more connections.
test_responses_that_are_late_or_never_come() {
	table nvme <<-EOF
	fault=late-response,late-ms=200		authenticated		pending-infos>0 exchanges=6
	fault=late-response,late-ms=60000,pending-info=no failed/empty-reply	exchanges=3
	fault=no-response			failed/empty-reply	pending-infos>1 exchanges=3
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

# The kernel uses the capabilities that the drive claims, so the drive may count a violation.
test_random_capabilities() {
	attach "nvme,$CHEAP,fault=garbage-body,fault-from=2"
	expect failed/drive-error 'detail:NEGOTIATE_ALGORITHMS*'
	assert_disk_works "$drive"
}

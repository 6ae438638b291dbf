/* SPDX-License-Identifier: GPL-2.0 */
/* The snapshot of a drive that the core hands to the other layers. */
#ifndef _BLK_SPDM_STATUS_H
#define _BLK_SPDM_STATUS_H

#include <linux/blk-spdm.h>
#include <linux/spdm_session.h>
#include <linux/string.h>
#include <uapi/linux/blk_spdm.h>

/**
 * struct blk_spdm_verdict - how an attestation ended
 * @state: the state that it leads to
 * @reason: a static token
 * @failure: the same as a number, if something has failed; else %SPDM_OK
 * @detail: the reason in words
 * @same_drive: the drive has proved its known identity too, from another slot
 * @duration_us: from the request to the verdict
 * @evidence: a reference, in the states unanchored and authenticated only
 */
struct blk_spdm_verdict {
	enum blk_spdm_state state;
	const char *reason;
	enum spdm_reason failure;
	char detail[SPDM_DETAIL_SIZE];
	bool same_drive;
	u64 duration_us;
	struct spdm_evidence *evidence;
};

/**
 * struct blk_spdm_status - all that userspace sees of a drive and that can change
 * @verdict: the last one; its evidence stays visible while the next is pending
 * @pending: an attestation is due, queued or running, and is no mere retry
 * @doubted: the verdict is inconclusive, and nobody has allowed the drive on it
 * @repeated: a retry has given it, with the reason of the one before
 * @attestable: it can be asked for another
 * @doe: the drive is attested through its DOE mailbox
 * @trigger: why the pending attestation was begun, or else the last
 * @access: whether the drive gets I/O
 * @authority: who has decided that
 * @attestations: counts verdicts
 * @generation: grows with each verdict, from beyond that of any drive that has gone
 * @protocols: as last read; empty before that
 * @session: the open session, else all zero
 */
struct blk_spdm_status {
	struct blk_spdm_verdict verdict;
	bool pending;
	bool doubted;
	bool repeated;
	bool attestable;
	bool doe;
	enum blk_spdm_trigger trigger;
	enum blk_spdm_access access;
	enum blk_spdm_authority authority;
	u64 attestations;
	u64 generation;
	struct secproto_list protocols;
	struct spdm_session_info session;
};

DEFINE_FREE(blk_spdm_status, struct blk_spdm_status, spdm_evidence_put(_T.verdict.evidence))

static inline bool blk_spdm_has_session(const struct blk_spdm_status *status)
{
	return status->session.layout;
}

/* In these three comparisons NULL is no evidence, and is the same only as itself. */
static inline bool blk_spdm_same_identity(const struct spdm_evidence *a,
					  const struct spdm_evidence *b)
{
	if (!a || !b)
		return a == b;
	return spdm_chain_same_device(a->chain, b->chain);
}

static inline bool blk_spdm_same_root(const struct spdm_evidence *a, const struct spdm_evidence *b)
{
	if (!a || !b)
		return a == b;
	return !strcmp(a->chain->root ?: "", b->chain->root ?: "");
}

/* An alias key is derived from the firmware, so it counts as one more measurement. */
static inline bool blk_spdm_same_firmware(const struct spdm_evidence *a,
					  const struct spdm_evidence *b)
{
	if (!a || !b)
		return a == b;
	return !memcmp(a->chain->leaf_key, b->chain->leaf_key, sizeof(a->chain->leaf_key)) &&
	       a->record.len == b->record.len &&
	       (!a->record.len || !memcmp(a->record.data, b->record.data, a->record.len));
}

#endif /* _BLK_SPDM_STATUS_H */

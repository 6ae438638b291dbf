/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BLK_SPDM_POLICY_H
#define _BLK_SPDM_POLICY_H

#include "../params.h"
#include "../status.h"

/**
 * struct blk_spdm_decision - an access decision
 * @access: allowed or denied; held means that nobody has decided
 * @authority: who has decided
 */
struct blk_spdm_decision {
	enum blk_spdm_access access;
	enum blk_spdm_authority authority;
};

/**
 * struct blk_spdm_subject - the verdict that a decision was made on
 * @state: its state
 * @evidence: its evidence, or NULL
 */
struct blk_spdm_subject {
	enum blk_spdm_state state;
	struct spdm_evidence *evidence;
};

/**
 * enum blk_spdm_match - how much a verdict has in common with a decision's subject
 * @BLK_SPDM_MATCH_NONE: too little for any policy
 * @BLK_SPDM_MATCH_IDENTITY: the state, the identity and the root
 * @BLK_SPDM_MATCH_ALL: the firmware too, or it is that very verdict
 */
enum blk_spdm_match {
	BLK_SPDM_MATCH_NONE,
	BLK_SPDM_MATCH_IDENTITY,
	BLK_SPDM_MATCH_ALL,
};

/**
 * struct blk_spdm_standing - all but the epoch that a drive's access depends on
 * @policy: the one that applies to the drive
 * @state: of its last verdict
 * @provisional: that verdict may say more about the path to the drive than about the drive
 * @decision: the last one from userspace
 * @match: of the verdict with that decision's subject
 */
struct blk_spdm_standing {
	enum blk_spdm_policy policy;
	enum blk_spdm_state state;
	bool provisional;
	struct blk_spdm_decision decision;
	enum blk_spdm_match match;
};

/**
 * enum blk_spdm_pin - whether a drive may be sent a PIN
 * @BLK_SPDM_PIN_ALLOWED: it may, in the current epoch
 * @BLK_SPDM_PIN_NO_VERDICT: it has never been attested
 * @BLK_SPDM_PIN_STALE: it has to be attested again first
 * @BLK_SPDM_PIN_UNPROVED: it has not proved the identity that it had
 * @BLK_SPDM_PIN_NO_ACCESS: it is held or denied
 */
enum blk_spdm_pin {
	BLK_SPDM_PIN_ALLOWED,
	BLK_SPDM_PIN_NO_VERDICT,
	BLK_SPDM_PIN_STALE,
	BLK_SPDM_PIN_UNPROVED,
	BLK_SPDM_PIN_NO_ACCESS,
};

static inline bool blk_spdm_is_proof(enum blk_spdm_state state)
{
	return state == BLK_SPDM_STATE_AUTHENTICATED || state == BLK_SPDM_STATE_UNANCHORED;
}

/* Whether a failure may be the fault of the path or of the host. */
static inline bool blk_spdm_is_transient(enum spdm_reason failure)
{
	return failure == SPDM_TIMEOUT || failure == SPDM_IO_ERROR || failure == SPDM_RESTART ||
	       failure == SPDM_NO_MEMORY;
}

bool blk_spdm_is_another_drive(const struct spdm_evidence *known,
			       const struct blk_spdm_verdict *verdict);
enum blk_spdm_match blk_spdm_match(const struct blk_spdm_subject *subject,
				   const struct blk_spdm_verdict *verdict);

struct blk_spdm_decision blk_spdm_judge(const struct blk_spdm_standing *standing);
enum blk_spdm_access blk_spdm_access(const struct blk_spdm_standing *standing, bool is_current);
enum blk_spdm_pin blk_spdm_pin(const struct blk_spdm_standing *standing, bool is_current,
			       bool known);

void blk_spdm_take_verdict(struct blk_spdm_standing *standing, enum blk_spdm_state state,
			   bool provisional, enum blk_spdm_match match);
void blk_spdm_take_decision(struct blk_spdm_standing *standing, struct blk_spdm_decision decision);
void blk_spdm_take_policy(struct blk_spdm_standing *standing, enum blk_spdm_policy policy);

#endif /* _BLK_SPDM_POLICY_H */

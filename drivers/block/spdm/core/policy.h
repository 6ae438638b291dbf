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
 * enum blk_spdm_doubt - what the attempts since the last conclusive one have led to
 * @BLK_SPDM_DOUBT_NONE: there has been none
 * @BLK_SPDM_DOUBT_OPEN: the verdict before them stands, and blk_spdm.hold_ms runs
 * @BLK_SPDM_DOUBT_DORMANT: the drive is on standby, and that time runs only once I/O comes
 * @BLK_SPDM_DOUBT_EXPIRED: that time has passed
 * @BLK_SPDM_DOUBT_WAIVED: userspace has allowed the drive on such an attempt's verdict
 */
enum blk_spdm_doubt {
	BLK_SPDM_DOUBT_NONE,
	BLK_SPDM_DOUBT_OPEN,
	BLK_SPDM_DOUBT_DORMANT,
	BLK_SPDM_DOUBT_EXPIRED,
	BLK_SPDM_DOUBT_WAIVED,
};

/**
 * struct blk_spdm_standing - all but the epoch that a drive's access depends on
 * @policy: the one that applies to the drive
 * @state: of the verdict that stands
 * @last_state: of the last verdict, which differs while a doubt is unsettled
 * @doubt: whether that was inconclusive
 * @has_rules: a daemon with rules was listening when the rest last changed
 * @decision: the last one from userspace
 * @match: of the verdict that stands with that decision's subject
 */
struct blk_spdm_standing {
	enum blk_spdm_policy policy;
	enum blk_spdm_state state;
	enum blk_spdm_state last_state;
	enum blk_spdm_doubt doubt;
	bool has_rules;
	struct blk_spdm_decision decision;
	enum blk_spdm_match match;
};

/**
 * enum blk_spdm_pin - whether a drive may be sent a PIN
 * @BLK_SPDM_PIN_ALLOWED: it may, in the current epoch
 * @BLK_SPDM_PIN_NO_VERDICT: it has never been attested
 * @BLK_SPDM_PIN_STALE: it has to be attested again first
 * @BLK_SPDM_PIN_DOUBTED: its last attempt was inconclusive, and the next may not be
 * @BLK_SPDM_PIN_UNPROVED: it has not proved the identity that it had
 * @BLK_SPDM_PIN_NO_ACCESS: it is held or denied
 */
enum blk_spdm_pin {
	BLK_SPDM_PIN_ALLOWED,
	BLK_SPDM_PIN_NO_VERDICT,
	BLK_SPDM_PIN_STALE,
	BLK_SPDM_PIN_DOUBTED,
	BLK_SPDM_PIN_UNPROVED,
	BLK_SPDM_PIN_NO_ACCESS,
};

static inline bool blk_spdm_is_proof(enum blk_spdm_state state)
{
	return state == BLK_SPDM_STATE_AUTHENTICATED || state == BLK_SPDM_STATE_UNANCHORED;
}

/* Whether the last verdict is inconclusive, and does not stand. */
static inline bool blk_spdm_is_unsettled(const struct blk_spdm_standing *standing)
{
	return standing->doubt == BLK_SPDM_DOUBT_OPEN || standing->doubt == BLK_SPDM_DOUBT_DORMANT;
}

/* Whether a failure rests on no answer, so that any reset during its attempt may have caused it. */
static inline bool blk_spdm_is_transient(enum spdm_reason failure)
{
	return failure == SPDM_TIMEOUT || failure == SPDM_IO_ERROR || failure == SPDM_RESTART ||
	       failure == SPDM_NO_MEMORY;
}

bool blk_spdm_is_conclusive(const struct blk_spdm_verdict *verdict, bool known);
bool blk_spdm_is_another_drive(const struct spdm_evidence *known,
			       const struct blk_spdm_verdict *verdict);
enum blk_spdm_match blk_spdm_match(const struct blk_spdm_subject *subject,
				   const struct blk_spdm_verdict *verdict);

struct blk_spdm_decision blk_spdm_judge(const struct blk_spdm_standing *standing);
enum blk_spdm_access blk_spdm_access(const struct blk_spdm_standing *standing, bool is_current);
enum blk_spdm_pin blk_spdm_pin(const struct blk_spdm_standing *standing, bool is_current,
			       bool known);

void blk_spdm_take_verdict(struct blk_spdm_standing *standing, enum blk_spdm_state state,
			   enum blk_spdm_match match);
void blk_spdm_take_doubt(struct blk_spdm_standing *standing, enum blk_spdm_doubt doubt);
void blk_spdm_take_decision(struct blk_spdm_standing *standing, struct blk_spdm_decision decision);
void blk_spdm_take_policy(struct blk_spdm_standing *standing, enum blk_spdm_policy policy);

#endif /* _BLK_SPDM_POLICY_H */

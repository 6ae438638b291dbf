// SPDX-License-Identifier: GPL-2.0
/* Who gets I/O and who gets a PIN. These functions have no lock, clock or I/O. */

#include <kunit/visibility.h>
#include <linux/export.h>

#include "policy.h"

static const struct blk_spdm_decision blk_spdm_undecided = {
	.access = BLK_SPDM_ACCESS_HELD,
	.authority = BLK_SPDM_AUTHORITY_POLICY,
};

/*
 * Whether @verdict says who is in the slot. @known says that the drive has proved an identity
 * at some time. What such a drive seems to lack may be a command that went wrong.
 */
bool blk_spdm_is_conclusive(const struct blk_spdm_verdict *verdict, bool known)
{
	switch (verdict->failure) {
	case SPDM_OK:
		return verdict->evidence || !known;
	case SPDM_CANNOT_SIGN:
	case SPDM_NO_COMMON_ALGORITHM:
	case SPDM_NO_COMMON_VERSION:
		return !known;
	case SPDM_BAD_CHAIN:
	case SPDM_BAD_MEASUREMENTS:
	case SPDM_BAD_SIGNATURE:
	case SPDM_BLACKLISTED:
	case SPDM_CHAIN_TOO_LARGE:
	case SPDM_IDENTITY_CHANGED:
	case SPDM_TOO_MANY_CERTIFICATES:
		return true;
	default:
		return false;
	}
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_is_conclusive);

/*
 * Whether @verdict shows another drive than the one that gave the evidence @known. A drive
 * without SPDM is another drive. A failure shows no drive at all.
 */
bool blk_spdm_is_another_drive(const struct spdm_evidence *known,
			       const struct blk_spdm_verdict *verdict)
{
	return known && verdict->state != BLK_SPDM_STATE_FAILED && !verdict->same_drive &&
	       !blk_spdm_same_identity(known, verdict->evidence);
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_is_another_drive);

/* Compares a new verdict with an earlier one. A failure names no drive, so it matches none. */
enum blk_spdm_match blk_spdm_match(const struct blk_spdm_subject *subject,
				   const struct blk_spdm_verdict *verdict)
{
	const struct spdm_evidence *then = subject->evidence, *now = verdict->evidence;

	if (verdict->state != subject->state || verdict->state == BLK_SPDM_STATE_FAILED ||
	    !blk_spdm_same_identity(then, now) || !blk_spdm_same_root(then, now))
		return BLK_SPDM_MATCH_NONE;
	/* Measurements that anybody may have written do not show that nothing has changed. */
	if (now && (now->unproved.len || then->unproved.len))
		return BLK_SPDM_MATCH_IDENTITY;
	return blk_spdm_same_firmware(then, now) ? BLK_SPDM_MATCH_ALL : BLK_SPDM_MATCH_IDENTITY;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_match);

/* A denial applies to any verdict, and an allowance to those that match its subject. */
static bool blk_spdm_decision_applies(const struct blk_spdm_standing *standing)
{
	const bool by_firmware = standing->policy == BLK_SPDM_POLICY_USERSPACE;

	if (standing->decision.access != BLK_SPDM_ACCESS_ALLOWED)
		return standing->decision.access == BLK_SPDM_ACCESS_DENIED;
	return standing->match >= (by_firmware ? BLK_SPDM_MATCH_ALL : BLK_SPDM_MATCH_IDENTITY);
}

/* The access of a gated drive that no decision applies to. */
static enum blk_spdm_access blk_spdm_default_access(const struct blk_spdm_standing *standing)
{
	const bool enforce = standing->policy == BLK_SPDM_POLICY_ENFORCE;

	if (standing->state == BLK_SPDM_STATE_PENDING)
		return BLK_SPDM_ACCESS_HELD;
	if (standing->state == BLK_SPDM_STATE_AUTHENTICATED)
		return enforce ? BLK_SPDM_ACCESS_ALLOWED : BLK_SPDM_ACCESS_HELD;
	/* Rules can allow any drive that has not failed, and its I/O must last until they do. */
	if (standing->has_rules && standing->state != BLK_SPDM_STATE_FAILED)
		return BLK_SPDM_ACCESS_HELD;
	return enforce || standing->doubt == BLK_SPDM_DOUBT_EXPIRED ? BLK_SPDM_ACCESS_DENIED :
								      BLK_SPDM_ACCESS_HELD;
}

/* The drive's access for as long as its verdict is current. */
struct blk_spdm_decision blk_spdm_judge(const struct blk_spdm_standing *standing)
{
	struct blk_spdm_decision decision = blk_spdm_undecided;

	if (standing->policy == BLK_SPDM_POLICY_REPORT)
		decision.access = BLK_SPDM_ACCESS_ALLOWED;
	else if (blk_spdm_decision_applies(standing))
		decision = standing->decision;
	else
		decision.access = blk_spdm_default_access(standing);
	return decision;
}

/* The drive's access now. @is_current says that its verdict is of the current epoch. */
enum blk_spdm_access blk_spdm_access(const struct blk_spdm_standing *standing, bool is_current)
{
	const enum blk_spdm_access access = blk_spdm_judge(standing).access;

	/* A denial outlasts the epoch. */
	if (is_current || standing->policy == BLK_SPDM_POLICY_REPORT ||
	    access == BLK_SPDM_ACCESS_DENIED)
		return access;
	return BLK_SPDM_ACCESS_HELD;
}

/* @known says that the drive has proved an identity at some time. */
enum blk_spdm_pin blk_spdm_pin(const struct blk_spdm_standing *standing, bool is_current,
			       bool known)
{
	const enum blk_spdm_access access = blk_spdm_judge(standing).access;

	if (blk_spdm_is_unsettled(standing))
		return BLK_SPDM_PIN_DOUBTED;
	if (standing->state == BLK_SPDM_STATE_PENDING)
		return BLK_SPDM_PIN_NO_VERDICT;
	if (standing->doubt == BLK_SPDM_DOUBT_EXPIRED)
		return BLK_SPDM_PIN_UNPROVED;
	if (!is_current)
		return BLK_SPDM_PIN_STALE;
	if (known && !blk_spdm_is_proof(standing->state))
		return BLK_SPDM_PIN_UNPROVED;
	/* The same drive need not wait for the daemon, which is frozen during a resume. */
	if (access == BLK_SPDM_ACCESS_ALLOWED || (access == BLK_SPDM_ACCESS_HELD && known))
		return BLK_SPDM_PIN_ALLOWED;
	return BLK_SPDM_PIN_NO_ACCESS;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_pin);

/* Only a conclusive verdict ends an allowance: the drive that had it may be back with the next. */
static void blk_spdm_expire_decision(struct blk_spdm_standing *standing)
{
	if (!standing->doubt && !blk_spdm_decision_applies(standing))
		standing->decision = blk_spdm_undecided;
}

/* For a verdict that is conclusive. */
void blk_spdm_take_verdict(struct blk_spdm_standing *standing, enum blk_spdm_state state,
			   enum blk_spdm_match match)
{
	standing->state = state;
	standing->doubt = BLK_SPDM_DOUBT_NONE;
	standing->match = match;
	blk_spdm_expire_decision(standing);
}

/* Moves the doubt about the last verdict. Once that is settled, the verdict stands. */
void blk_spdm_take_doubt(struct blk_spdm_standing *standing, enum blk_spdm_doubt doubt)
{
	standing->doubt = doubt;
	if (doubt == BLK_SPDM_DOUBT_DORMANT)
		standing->state = BLK_SPDM_STATE_PENDING;
	else if (doubt != BLK_SPDM_DOUBT_OPEN)
		standing->state = standing->last_state;
	if (doubt == BLK_SPDM_DOUBT_EXPIRED)
		standing->match = BLK_SPDM_MATCH_NONE;
}

/* The decision's subject is the verdict that stands. */
void blk_spdm_take_decision(struct blk_spdm_standing *standing, struct blk_spdm_decision decision)
{
	standing->decision = decision;
	standing->match = BLK_SPDM_MATCH_ALL;
}

void blk_spdm_take_policy(struct blk_spdm_standing *standing, enum blk_spdm_policy policy)
{
	const struct blk_spdm_decision before = blk_spdm_judge(standing);

	if (policy == BLK_SPDM_POLICY_USERSPACE) {
		/* The daemon that is to take over may have to be read from this drive. */
		if (before.access == BLK_SPDM_ACCESS_ALLOWED &&
		    standing->state == BLK_SPDM_STATE_AUTHENTICATED)
			blk_spdm_take_decision(standing, before);
	} else if (policy == BLK_SPDM_POLICY_REPORT ||
		   before.authority == BLK_SPDM_AUTHORITY_POLICY) {
		/* Under enforce, only what the rules or an operator have decided stands. */
		standing->decision = blk_spdm_undecided;
	}
	standing->policy = policy;
	blk_spdm_expire_decision(standing);
}

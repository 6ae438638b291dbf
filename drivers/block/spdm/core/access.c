// SPDX-License-Identifier: GPL-2.0
/* Changes of policy and scope, access decisions from userspace, and the release of a PIN. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/notifier.h>

#include "internal.h"

/* Serialises changes of policy and scope, and protects the two that follow. */
static DEFINE_MUTEX(blk_spdm_policy_lock);
static RAW_NOTIFIER_HEAD(blk_spdm_gating_watchers);
static bool blk_spdm_started;

DEFINE_STATIC_KEY_FALSE(blk_spdm_gating);
EXPORT_SYMBOL_GPL(blk_spdm_gating);

static int blk_spdm_refuse(int err, const char *reason, const char **why)
{
	*why = reason;
	return err;
}

/* @generation is the leader's own. */
static int blk_spdm_check_decision(struct blk_spdm_drive *drive, u64 generation,
				   struct blk_spdm_decision decision, const char **why)
{
	const bool by_rules = decision.authority == BLK_SPDM_AUTHORITY_RULES;
	const struct blk_spdm_machine m = blk_spdm_machine(drive);

	if (m.phase == BLK_SPDM_DEAD)
		return blk_spdm_refuse(-ENODEV, "no such drive", why);
	if (secproto_is_card(drive->info.transport))
		return blk_spdm_refuse(-EOPNOTSUPP, "no policy gates a memory card", why);
	if (m.standing.policy == BLK_SPDM_POLICY_REPORT)
		return blk_spdm_refuse(-EOPNOTSUPP,
				       "the policy 'report' gates no drive; set blk_spdm.policy",
				       why);
	if (generation != drive->status.generation || blk_spdm_follows(drive))
		return blk_spdm_refuse(-ESTALE,
				       "the decision is stale: the drive has another generation",
				       why);
	/* An operator can deny a drive at any moment, even one that never answers. */
	if ((by_rules || decision.access == BLK_SPDM_ACCESS_ALLOWED) && !blk_spdm_is_answered(&m))
		return blk_spdm_refuse(-ESTALE,
				       "the decision is stale: the drive is being attested again",
				       why);
	if (by_rules && blk_spdm_judge(&m.standing).authority == BLK_SPDM_AUTHORITY_OPERATOR)
		return blk_spdm_refuse(-EBUSY, "an operator has decided on the drive", why);
	/* No rule can allow a drive that has failed, so one lost command would deny any. */
	if (by_rules && decision.access == BLK_SPDM_ACCESS_DENIED &&
	    blk_spdm_is_unsettled(&m.standing))
		return blk_spdm_refuse(-EINPROGRESS,
				       "the verdict is inconclusive, and hold_ms has not passed",
				       why);
	return 0;
}

static void blk_spdm_set_subject(struct blk_spdm_drive *drive, enum blk_spdm_state state,
				 struct spdm_evidence *evidence)
{
	drive->subject.state = state;
	blk_spdm_replace_evidence(&drive->subject.evidence, evidence);
}

static struct blk_spdm_decision blk_spdm_judgement(struct blk_spdm_drive *drive)
{
	const struct blk_spdm_machine m = blk_spdm_machine(drive);

	return (struct blk_spdm_decision){ m.access, blk_spdm_judge(&m.standing).authority };
}

/*
 * Decides on the verdict of @generation, for the LUN's whole target. To say held is to
 * hand the drive back to the policy. Returns 0, or an error that @why then explains.
 */
int blk_spdm_decide(struct blk_spdm_drive *lun, u64 generation, struct blk_spdm_decision decision,
		    const char **why)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_leader(lun);
	struct blk_spdm_decision old, new;
	int ret;

	guard(blk_spdm_noio)();
	guard(mutex)(&drive->lock);
	if (drive != lun)
		generation -= READ_ONCE(lun->generation_offset);
	ret = blk_spdm_check_decision(drive, generation, decision, why);
	if (ret)
		return ret;

	old = blk_spdm_judgement(drive);
	blk_spdm_set_subject(drive, drive->status.verdict.state, drive->status.verdict.evidence);
	blk_spdm_step(drive, blk_spdm_event(DECISION, .decision = decision));
	new = blk_spdm_judgement(drive);
	if (old.access == new.access && old.authority == new.authority)
		return 0;

	if (decision.authority == BLK_SPDM_AUTHORITY_OPERATOR || blk_spdm_may_log(&drive->report))
		dev_info(&drive->dev, "%s by the %s\n", blk_spdm_access_name(new.access),
			 blk_spdm_authority_name(new.authority));
	blk_spdm_announce(drive, BLK_SPDM_CMD_CHANGE_NTF);
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_decide);

/* A drive that has proved an identity has its PIN guarded under every policy. */
bool blk_spdm_pin_is_guarded(struct blk_spdm_drive *drive)
{
	return blk_spdm_enforces() || READ_ONCE(drive->known);
}

/* Whether the drive may be sent a PIN, and for which @epoch that answer holds. */
enum blk_spdm_pin blk_spdm_check_pin(struct blk_spdm_drive *drive, u32 *epoch)
{
	struct blk_spdm_machine m;

	guard(mutex)(&drive->lock);
	m = blk_spdm_machine(drive);
	*epoch = m.epoch;
	return blk_spdm_pin(&m.standing, blk_spdm_is_current(&m), drive->known);
}

static void blk_spdm_adopt_policy(struct blk_spdm_drive *drive)
{
	struct blk_spdm_standing standing;

	blk_spdm_step(drive, blk_spdm_event(POLICY, .policy = blk_spdm_policy_of(drive)));
	/* The change may have made an allowance of the last proof. */
	standing = blk_spdm_machine(drive).standing;
	if (standing.state == BLK_SPDM_STATE_AUTHENTICATED &&
	    standing.match == BLK_SPDM_MATCH_ALL && drive->known)
		blk_spdm_set_subject(drive, standing.state, drive->known);
	blk_spdm_announce(drive, BLK_SPDM_CMD_CHANGE_NTF);
}

static void blk_spdm_set_gating(bool on)
{
	if (on)
		static_branch_enable(&blk_spdm_gating);
	else
		static_branch_disable(&blk_spdm_gating);
	raw_notifier_call_chain(&blk_spdm_gating_watchers, on, NULL);
}

/* The gate is in the I/O path before any drive is held, and until none is. */
void blk_spdm_set_policy(unsigned int policy)
{
	guard(mutex)(&blk_spdm_policy_lock);
	if (!blk_spdm_started || policy == blk_spdm_params.policy) {
		blk_spdm_params.policy = policy;
		return;
	}

	blk_spdm_set_gating(true);
	WRITE_ONCE(blk_spdm_params.policy, policy);
	blk_spdm_for_each(blk_spdm_adopt_policy);
	blk_spdm_set_gating(blk_spdm_enforces());
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_set_policy);

/* No optical drive leads other LUNs: it comes after they have parted, and goes before they join. */
void blk_spdm_set_scope(unsigned int scope)
{
	guard(mutex)(&blk_spdm_policy_lock);
	if (!blk_spdm_started || scope == blk_spdm_params.scope) {
		blk_spdm_params.scope = scope;
		return;
	}

	WRITE_ONCE(blk_spdm_params.scope, scope);
	if (blk_spdm_covers_all())
		blk_spdm_regroup_luns();
	raw_notifier_call_chain(&blk_spdm_gating_watchers, blk_spdm_is_gating(), NULL);
	if (!blk_spdm_covers_all())
		blk_spdm_regroup_luns();
}

void __init blk_spdm_policy_init(void)
{
	guard(mutex)(&blk_spdm_policy_lock);
	blk_spdm_started = true;
	blk_spdm_set_gating(blk_spdm_enforces());
}

/**
 * blk_spdm_watch_gating() - keep a copy of blk_spdm_is_gating()
 * @nb: called with the value as its action, at once and whenever that or
 *	blk_spdm_covers_all() may change
 *
 * This is for a driver whose I/O path is in a module that cannot depend on this one.
 */
void blk_spdm_watch_gating(struct notifier_block *nb)
{
	guard(mutex)(&blk_spdm_policy_lock);
	raw_notifier_chain_register(&blk_spdm_gating_watchers, nb);
	nb->notifier_call(nb, blk_spdm_is_gating(), NULL);
}
EXPORT_SYMBOL_GPL(blk_spdm_watch_gating);

/**
 * blk_spdm_unwatch_gating() - undo blk_spdm_watch_gating()
 * @nb: as it was given. It is called a last time, with false.
 */
void blk_spdm_unwatch_gating(struct notifier_block *nb)
{
	guard(mutex)(&blk_spdm_policy_lock);
	raw_notifier_chain_unregister(&blk_spdm_gating_watchers, nb);
	nb->notifier_call(nb, false, NULL);
}
EXPORT_SYMBOL_GPL(blk_spdm_unwatch_gating);

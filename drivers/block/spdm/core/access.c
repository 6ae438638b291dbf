// SPDX-License-Identifier: GPL-2.0
/* Changes of policy, access decisions from userspace, and the release of a PIN. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/notifier.h>

#include "internal.h"

/* Serialises changes of policy, and protects the two that follow. */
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
	if ((by_rules || decision.access == BLK_SPDM_ACCESS_ALLOWED) &&
	    (blk_spdm_is_pending(&m) || !blk_spdm_is_current(&m)))
		return blk_spdm_refuse(-ESTALE,
				       "the decision is stale: the drive is being attested again",
				       why);
	if (by_rules && blk_spdm_judge(&m.standing).authority == BLK_SPDM_AUTHORITY_OPERATOR)
		return blk_spdm_refuse(-EBUSY, "an operator has decided on the drive", why);
	return 0;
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

	/* The standing changes only under the mutex. */
	old = blk_spdm_judge(&drive->machine.standing);
	blk_spdm_step(drive, blk_spdm_event(DECISION, .decision = decision));
	new = blk_spdm_judge(&drive->machine.standing);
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
	blk_spdm_step(drive, blk_spdm_event(POLICY, .policy = blk_spdm_policy_of(drive)));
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

void __init blk_spdm_policy_init(void)
{
	guard(mutex)(&blk_spdm_policy_lock);
	blk_spdm_started = true;
	blk_spdm_set_gating(blk_spdm_enforces());
}

/**
 * blk_spdm_watch_gating() - keep a copy of blk_spdm_is_gating()
 * @nb: called with the value as its action, at once and whenever that may change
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

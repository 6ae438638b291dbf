// SPDX-License-Identifier: GPL-2.0
/*
 * Exclusive use of a drive's link. A drive that resumes may have sed-opal send it a
 * PIN in a transaction, so it is resumed before the link is locked, never after.
 */

#include <linux/pm_runtime.h>

#include "internal.h"

/* Keeps the drive out of runtime suspend, and its parent in memory, until blk_spdm_pm_put(). */
int blk_spdm_pm_get(struct blk_spdm_drive *drive)
{
	int ret;

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		if (drive->machine.phase == BLK_SPDM_DEAD)
			return -ENODEV;
		drive->pm_users++;
	}

	/* -EACCES says that it has no runtime power management. */
	ret = pm_runtime_get_sync(drive->info.dev);
	if (ret >= 0 || ret == -EACCES)
		return 0;
	blk_spdm_pm_put(drive);
	return ret;
}

void blk_spdm_pm_put(struct blk_spdm_drive *drive)
{
	pm_runtime_put(drive->info.dev);
	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		if (!--drive->pm_users && drive->machine.phase == BLK_SPDM_DEAD)
			wake_up_all(&drive->wait);
	}
}

/*
 * Runs @fn with the link of a drive that is awake, after any attestation that is
 * due. Returns what that does, or -EINTR; @error accounts for a failure.
 */
int blk_spdm_transact_awake(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
			    struct spdm_error *error)
{
	int ret;

	guard(blk_spdm_noio)();
	ret = mutex_lock_killable(&drive->link_lock);
	if (ret)
		return ret;

	blk_spdm_attest_if_due(drive);
	blk_spdm_link_renew(&drive->link);
	ret = blk_spdm_is_dead(drive) ? -ENODEV : fn(drive, arg);
	*error = drive->link.spdm.error;
	blk_spdm_sessions->review(drive);
	mutex_unlock(&drive->link_lock);

	if (ret < 0)
		spdm_error_complete(error, ret);
	return ret;
}

/* The same for a drive that may be in runtime suspend. */
int blk_spdm_transact(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
		      struct spdm_error *error)
{
	int ret = blk_spdm_pm_get(drive);

	if (ret) {
		spdm_error_complete(error, ret);
		return ret;
	}
	ret = blk_spdm_transact_awake(drive, fn, arg, error);
	blk_spdm_pm_put(drive);
	return ret;
}

static bool blk_spdm_has_pm_users(struct blk_spdm_drive *drive)
{
	bool has = false;

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		has = drive->pm_users;
	return has;
}

/* For a drive that is dead: ends its transactions and its session, and waits for that. */
void blk_spdm_transactions_stop(struct blk_spdm_drive *drive)
{
	blk_spdm_link_cut(&drive->link);
	wait_event(drive->wait, !blk_spdm_has_pm_users(drive));
	scoped_guard(mutex, &drive->link_lock)
		blk_spdm_sessions->end(drive);
}

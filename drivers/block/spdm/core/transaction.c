// SPDX-License-Identifier: GPL-2.0
/*
 * Exclusive use of a drive's link. A drive that resumes may have sed-opal send it a
 * PIN in a transaction, so it is resumed before the link is locked, never after.
 */

#include <linux/pm_runtime.h>

#include "internal.h"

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

	blk_spdm_attest_if_due(drive, false);
	blk_spdm_link_renew(&drive->link);
	ret = blk_spdm_is_dead(drive) ? -ENODEV : fn(drive, arg);
	*error = drive->link.spdm.error;
	blk_spdm_sessions->review(drive);
	mutex_unlock(&drive->link_lock);

	if (ret < 0)
		spdm_error_complete(error, ret);
	return ret;
}

/* The same for a drive that may be in runtime suspend. Its parent stays in memory meanwhile. */
int blk_spdm_transact(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
		      struct spdm_error *error)
{
	int ret = -ENODEV;

	if (!blk_spdm_is_dead(drive) && refcount_inc_not_zero(&drive->users)) {
		/* -EACCES says that it has no runtime power management. */
		ret = pm_runtime_get_sync(drive->info.dev);
		if (ret >= 0 || ret == -EACCES)
			ret = blk_spdm_transact_awake(drive, fn, arg, error);
		pm_runtime_put(drive->info.dev);
		if (refcount_dec_and_test(&drive->users))
			wake_up_all(&drive->wait);
	}
	if (ret < 0)
		spdm_error_complete(error, ret);
	return ret;
}

/* For a drive that is dead: ends its transactions and its session, and waits for that. */
void blk_spdm_transactions_stop(struct blk_spdm_drive *drive)
{
	blk_spdm_link_cut(&drive->link);
	if (!refcount_dec_and_test(&drive->users))
		wait_event(drive->wait, !refcount_read(&drive->users));
	scoped_guard(mutex, &drive->link_lock)
		blk_spdm_sessions->end(drive);
}

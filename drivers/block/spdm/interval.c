// SPDX-License-Identifier: GPL-2.0
/* Attesting a drive again when blk_spdm.interval has passed since its last verdict. */

#include <linux/pm_runtime.h>

#include "internal.h"

void blk_spdm_interval_restart(struct blk_spdm_drive *drive)
{
	const unsigned long seconds = READ_ONCE(blk_spdm_interval);

	lockdep_assert_held(&drive->lock);

	if (seconds && !drive->resets.inert)
		mod_delayed_work(blk_spdm_freezable_wq, &drive->interval_work, seconds * HZ);
	else
		cancel_delayed_work(&drive->interval_work);
}

static void blk_spdm_interval_work(struct work_struct *work)
{
	struct blk_spdm_drive *drive = container_of(work, struct blk_spdm_drive,
						    interval_work.work);

	guard(blk_spdm_noio)();
	guard(mutex)(&drive->lock);
	if (drive->gone || drive->status.pending || blk_spdm_follows(drive))
		return;

	/* Either will be attested when it is back, and a disk is not spun up for this. */
	if (blk_spdm_check_stale(drive) || pm_runtime_suspended(drive->info.dev))
		blk_spdm_interval_restart(drive);
	else
		blk_spdm_attest_begin(drive, BLK_SPDM_TIMER);
}

void blk_spdm_interval_setup(struct blk_spdm_drive *drive)
{
	INIT_DELAYED_WORK(&drive->interval_work, blk_spdm_interval_work);
}

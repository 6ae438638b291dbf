// SPDX-License-Identifier: GPL-2.0
/*
 * System sleep and shutdown. A stalled command would last until its attestation's
 * deadline, and must hold up neither.
 */

#include <linux/notifier.h>
#include <linux/pm_runtime.h>
#include <linux/reboot.h>

#include "internal.h"

/* Time enough for a signature. A drive that needs more is attested again when it resumes. */
#define BLK_SPDM_ABORT_AFTER	(3 * HZ)

static void blk_spdm_pm_event(struct device *dev, struct blk_spdm_event event)
{
	struct blk_spdm_drive *drive = to_blk_spdm_drive(dev);

	if (!blk_spdm_follows(drive))
		blk_spdm_interrupt(drive->info.dev, event, SECPROTO_NO_RESET);
}

/*
 * A drive's object suspends before its parent and resumes after it. That covers
 * drivers that resume without a reset, or know nothing of suspend.
 */
static int blk_spdm_suspend(struct device *dev)
{
	blk_spdm_pm_event(dev, blk_spdm_event(SUSPEND));
	blk_spdm_link_drain(&to_blk_spdm_drive(dev)->link, BLK_SPDM_ABORT_AFTER);
	return 0;
}

/*
 * The hold begins only now, when the parent has drained its queue. A parent in runtime
 * suspend stays there, and its driver reports the resume when it comes.
 */
static int blk_spdm_suspend_late(struct device *dev)
{
	if (!pm_runtime_suspended(dev->parent))
		blk_spdm_pm_event(dev, blk_spdm_event(SLEEP));
	return 0;
}

static int blk_spdm_resume(struct device *dev)
{
	/* The driver may have reported the resume already. */
	if (!blk_spdm_machine(to_blk_spdm_drive(dev)).suspended)
		return 0;
	if (pm_runtime_suspended(dev->parent))
		blk_spdm_pm_event(dev, blk_spdm_event(WAKE));
	else
		blk_spdm_reset(dev->parent, BLK_SPDM_RESUME, SECPROTO_NO_RESET);
	return 0;
}

const struct dev_pm_ops blk_spdm_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(blk_spdm_suspend, blk_spdm_resume)
	LATE_SYSTEM_SLEEP_PM_OPS(blk_spdm_suspend_late, NULL)
};

/* No attestation can follow, so neither I/O nor a driver's reset may wait for one. */
static void blk_spdm_cut_off(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *lun;

	blk_spdm_link_cut(&drive->link);
	blk_spdm_leaving(drive->info.dev);
	blk_spdm_for_each_follower(lun, drive)
		blk_spdm_leaving(lun->info.dev);
}

/* All drives share one wait, so that a shelf of them takes no longer than one. */
static void blk_spdm_drain(struct blk_spdm_drive *drive)
{
	static long timeout = BLK_SPDM_ABORT_AFTER;

	timeout = blk_spdm_link_drain(&drive->link, timeout);
}

static int blk_spdm_shut_down(struct notifier_block *nb, unsigned long action, void *unused)
{
	blk_spdm_for_each(blk_spdm_cut_off);
	blk_spdm_for_each(blk_spdm_drain);
	return NOTIFY_DONE;
}

/* Last, since those before it may write to the drives. */
static struct notifier_block blk_spdm_reboot_watcher = {
	.notifier_call = blk_spdm_shut_down,
	.priority = INT_MIN,
};

void __init blk_spdm_power_init(void)
{
	register_reboot_notifier(&blk_spdm_reboot_watcher);
}

void blk_spdm_power_exit(void)
{
	unregister_reboot_notifier(&blk_spdm_reboot_watcher);
}

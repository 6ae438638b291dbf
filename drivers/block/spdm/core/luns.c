// SPDX-License-Identifier: GPL-2.0
/*
 * Only LUN 0 of a target is asked (DSP0286 7.2.2.3). It leads, and the others follow:
 * its machine answers for their status, their I/O and their resets. But LUNs may be
 * different drives, so under blk_spdm.scope=all none follows.
 */

#include <linux/export.h>

#include "internal.h"

/* Serialises joining and leaving. Outside the lock of any drive. */
static DEFINE_MUTEX(blk_spdm_luns_lock);

/**
 * blk_spdm_covers_all() - whether blk_spdm.scope is all
 *
 * Return: true if a driver is to add its optical drives too.
 */
bool blk_spdm_covers_all(void)
{
	return blk_spdm_param(scope) == BLK_SPDM_SCOPE_ALL;
}
EXPORT_SYMBOL_GPL(blk_spdm_covers_all);

static void blk_spdm_follow(struct blk_spdm_drive *drive, struct blk_spdm_drive *leader)
{
	struct blk_spdm_status status;
	u64 least;

	guard(mutex)(&leader->lock);
	guard(mutex)(&drive->lock);
	if (blk_spdm_is_dead(leader) || blk_spdm_is_dead(drive) || blk_spdm_follows(drive))
		return;

	/* Its generation must not go back, nor stay that of a verdict of its own. */
	least = drive->status.generation + !!drive->status.attestations;
	WRITE_ONCE(drive->generation_offset, least - min(least, leader->status.generation));
	status = blk_spdm_lun_status(drive, leader->status);
	blk_spdm_report_show(&drive->report, &status);

	get_device(&leader->dev);
	list_add_tail(&drive->luns, &leader->luns);
	rcu_assign_pointer(drive->leader, leader);
	blk_spdm_restart(drive);
	blk_spdm_kick_gate(drive);
	blk_spdm_report_event(&drive->report, BLK_SPDM_CMD_CHANGE_NTF);

	/* Release those in blk_spdm_attest(), who wait for one or two verdicts of its own. */
	WRITE_ONCE(drive->concluded, drive->concluded + 2);
	wake_up_all(&drive->wait);
}

static bool blk_spdm_is_other_lun(const struct blk_spdm_drive *drive)
{
	return drive->info.support == BLK_SPDM_OTHER_LUN;
}

/* For device_for_each_child(). The walk ends once @newcomer has found its leader. */
static int blk_spdm_meet(struct device *sibling, void *newcomer)
{
	struct blk_spdm_drive *other __free(blk_spdm_put) = blk_spdm_drive_of(sibling);
	struct blk_spdm_drive *drive = newcomer;

	if (!other || blk_spdm_is_other_lun(other) == blk_spdm_is_other_lun(drive))
		return 0;
	if (blk_spdm_is_other_lun(drive))
		blk_spdm_follow(drive, other);
	else
		blk_spdm_follow(other, drive);
	return blk_spdm_follows(drive);
}

/* Logical units are probed in any order. */
void blk_spdm_join_target(struct blk_spdm_drive *drive)
{
	guard(mutex)(&blk_spdm_luns_lock);
	/* The target stays until the drive has left it, under this lock. */
	if (drive->info.target && !blk_spdm_covers_all() && !blk_spdm_is_dead(drive))
		device_for_each_child(drive->info.target, drive, blk_spdm_meet);

	guard(mutex)(&drive->lock);
	if (blk_spdm_is_other_lun(drive) && !blk_spdm_follows(drive))
		blk_spdm_step(drive, blk_spdm_event(START));
}

/* The gate uses a LUN's own access as soon as it has no leader, so that is set first. */
static void blk_spdm_orphan(struct blk_spdm_drive *drive, const struct blk_spdm_drive *leader)
{
	const struct blk_spdm_status status = {
		.pending = true,
		.generation = leader->status.generation + drive->generation_offset + 1,
	};
	const bool alive = !blk_spdm_is_dead(drive);

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		drive->status = status;
	if (alive) {
		blk_spdm_report_show(&drive->report, &status);
		blk_spdm_restart(drive);
	}
	list_del_init(&drive->luns);
	RCU_INIT_POINTER(drive->leader, NULL);
	if (!alive)
		return;

	blk_spdm_kick_gate(drive);
	blk_spdm_step(drive, blk_spdm_event(START));
	blk_spdm_announce(drive, BLK_SPDM_CMD_CHANGE_NTF);
}

static void blk_spdm_dismiss_followers(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *lun, *next;

	guard(mutex)(&drive->lock);
	list_for_each_entry_safe(lun, next, &drive->luns, luns) {
		scoped_guard(mutex, &lun->lock)
			blk_spdm_orphan(lun, drive);
		put_device(&drive->dev);
	}
}

/* For a drive that is dead. If it follows, it keeps its leader until it is freed. */
void blk_spdm_leave_target(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *leader;

	guard(mutex)(&blk_spdm_luns_lock);
	leader = rcu_dereference_protected(drive->leader, lockdep_is_held(&blk_spdm_luns_lock));
	if (!leader) {
		blk_spdm_dismiss_followers(drive);
		return;
	}
	guard(mutex)(&leader->lock);
	list_del_init(&drive->luns);
}

/* After a change of scope. */
void blk_spdm_regroup_luns(void)
{
	struct blk_spdm_drive *drive;
	unsigned long id = 0;
	unsigned int seq;

	guard(blk_spdm_noio)();
	for (; (drive = blk_spdm_next(&id, &seq)); id++) {
		if (blk_spdm_is_other_lun(drive)) {
			blk_spdm_join_target(drive);
		} else if (blk_spdm_covers_all()) {
			scoped_guard(mutex, &blk_spdm_luns_lock)
				blk_spdm_dismiss_followers(drive);
		}
		put_device(&drive->dev);
	}
}

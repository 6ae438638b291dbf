// SPDX-License-Identifier: GPL-2.0
/*
 * What the machine asks for and that needs to sleep. The worker sends commands, and one
 * may be stuck for as long as its driver recovers. So the event work, which sends none,
 * announces changes and gives the verdict at the deadline.
 */

#include <linux/pm_runtime.h>

#include "internal.h"

/* Sends a heartbeat if one is due, or drops a session that is no longer good. */
static void blk_spdm_tend_session(struct blk_spdm_drive *drive)
{
	/* This is negative for a drive without runtime power management. */
	const int active = pm_runtime_get_if_active(drive->info.dev);
	struct spdm_error error = {};
	int ret;

	/* A session is cheaper to open again than a disk is to keep spinning. */
	if (!active) {
		guard(mutex)(&drive->link_lock);
		blk_spdm_sessions->end(drive);
		return;
	}

	ret = blk_spdm_transact_awake(drive, blk_spdm_sessions->heartbeat, NULL, &error);
	if (ret && ret != -ENODEV && blk_spdm_may_log(&drive->report))
		dev_notice(&drive->dev, "its session has ended: %s\n", error.detail);
	if (active > 0)
		pm_runtime_put(drive->info.dev);
}

static void blk_spdm_work(struct work_struct *work)
{
	struct blk_spdm_drive *drive = container_of(work, struct blk_spdm_drive, work);
	const struct blk_spdm_machine m = blk_spdm_machine(drive);
	struct spdm_error error = {};
	int ret = 0;

	/* Nothing may resume the drive while the system suspends. Its resume queues this again. */
	if (m.suspended)
		return;

	/* Every transaction begins with the attestation that is due, which ends the session. */
	guard(blk_spdm_noio)();
	if (m.phase == BLK_SPDM_QUEUED)
		ret = blk_spdm_transact(drive, blk_spdm_sessions->heartbeat, NULL, &error);
	else if (READ_ONCE(drive->status.session.layout))
		blk_spdm_tend_session(drive);
	/* The deadline gives the verdict, which cannot name this cause. */
	if (ret && ret != -ENODEV && blk_spdm_may_log(&drive->report))
		dev_warn(&drive->dev, "cannot be resumed to be attested: error %d\n", ret);
}

static void blk_spdm_event_work(struct work_struct *work)
{
	struct blk_spdm_drive *drive = container_of(work, struct blk_spdm_drive, event_work);
	struct blk_spdm_verdict verdict = {};

	CLASS(blk_spdm_memalloc, flags)(drive);
	guard(mutex)(&drive->lock);
	if (blk_spdm_log_due(&drive->report) <= ktime_get())
		blk_spdm_log_summary(&drive->report);
	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		if (drive->heartbeat <= ktime_get()) {
			drive->heartbeat = BLK_SPDM_NEVER;
			blk_spdm_kick_worker(drive);
		}
	}

	/* This also arms the timer again. */
	if (blk_spdm_handle(drive, blk_spdm_event(TICK)) & BLK_SPDM_DO_TIME_OUT) {
		blk_spdm_fail_verdict(&verdict, SPDM_TIMEOUT, BLK_SPDM_TIMEOUT_DETAIL);
		blk_spdm_conclude(drive, &verdict, BLK_SPDM_NO_EPOCH, false);
	}
}

static enum hrtimer_restart blk_spdm_timer(struct hrtimer *timer)
{
	blk_spdm_kick_events(container_of(timer, struct blk_spdm_drive, timer));
	return HRTIMER_NORESTART;
}

void blk_spdm_workers_setup(struct blk_spdm_drive *drive)
{
	drive->heartbeat = BLK_SPDM_NEVER;
	INIT_WORK(&drive->work, blk_spdm_work);
	INIT_WORK(&drive->event_work, blk_spdm_event_work);
	spdm_hrtimer_setup(&drive->timer, blk_spdm_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

/* For a drive that is dead and whose link is cut. Its last state is logged without delay. */
void blk_spdm_workers_stop(struct blk_spdm_drive *drive)
{
	hrtimer_cancel(&drive->timer);
	disable_work_sync(&drive->event_work);
	disable_work_sync(&drive->work);

	guard(mutex)(&drive->lock);
	blk_spdm_log_summary(&drive->report);
}

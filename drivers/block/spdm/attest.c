// SPDX-License-Identifier: GPL-2.0
/*
 * When attestations run, and the promise that each ends in one verdict by its
 * deadline. A command can outlast any timeout while its driver recovers, so a
 * timer gives the verdict if the worker cannot, and the worker's is then dropped.
 */

#include "internal.h"

/* Two, so that no number of stalled drives can hold up a timeout. */
static struct workqueue_struct *blk_spdm_wq;
static struct workqueue_struct *blk_spdm_timeout_wq;

/* Queues an attestation of a drive that is shown as pending. */
void blk_spdm_attest_begin(struct blk_spdm_drive *drive)
{
	lockdep_assert_held(&drive->lock);

	drive->run++;
	drive->run_started = false;
	drive->run_again = false;
	drive->run_queued = ktime_get();
	drive->run_deadline = ktime_add_ms(drive->run_queued, READ_ONCE(blk_spdm_timeout_ms));
	hrtimer_start(&drive->timer, drive->run_deadline, HRTIMER_MODE_ABS);
	queue_work(blk_spdm_wq, &drive->work);
}

static bool blk_spdm_is_pending(const struct blk_spdm_drive *drive, u64 run)
{
	return !drive->gone && drive->status.generation < run;
}

/* Ends the pending attestation, and takes over the verdict's evidence. */
static void blk_spdm_conclude(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict)
{
	hrtimer_cancel(&drive->timer);
	verdict->duration_us = ktime_us_delta(ktime_get(), drive->run_queued);
	blk_spdm_set_verdict(drive, verdict);
	wake_up_all(&drive->verdict_wait);

	if (drive->run_again) {
		blk_spdm_set_pending(drive);
		blk_spdm_attest_begin(drive);
	}
}

/* Whoever holds the link next runs a pending attestation, and so never waits for a worker. */
void blk_spdm_attest_if_due(struct blk_spdm_drive *drive)
{
	struct blk_spdm_verdict verdict = {};
	u64 run;

	lockdep_assert_held(&drive->link_lock);

	scoped_guard(mutex, &drive->lock) {
		run = drive->run;
		if (!blk_spdm_is_pending(drive, run) || drive->run_started)
			return;
		drive->run_started = true;
		drive->link.deadline = drive->run_deadline;
	}

	blk_spdm_session_drop(drive);

	/* A drive that is on its way out gets no verdict. If it lingers, the timer gives one. */
	if (blk_spdm_examine(drive, &verdict) == -ENODEV)
		return;

	guard(mutex)(&drive->lock);
	if (blk_spdm_is_pending(drive, run))
		blk_spdm_conclude(drive, &verdict);
	else
		spdm_evidence_put(verdict.evidence);
}

static void blk_spdm_work(struct work_struct *work)
{
	struct blk_spdm_drive *drive = container_of(work, struct blk_spdm_drive, work);

	guard(blk_spdm_noio)();
	if (!blk_spdm_wake(drive)) {
		scoped_guard(mutex, &drive->link_lock) {
			blk_spdm_attest_if_due(drive);
			blk_spdm_session_review(drive);
		}
		blk_spdm_rest(drive);
	}
}

static void blk_spdm_timeout_work(struct work_struct *work)
{
	struct blk_spdm_drive *drive = container_of(work, struct blk_spdm_drive, timeout_work);
	struct blk_spdm_verdict verdict = {
		.state = BLK_SPDM_STATE_FAILED,
		.reason = spdm_reason_name(SPDM_TIMEOUT),
		.detail = BLK_SPDM_TIMEOUT_DETAIL,
	};

	guard(blk_spdm_noio)();
	scoped_guard(mutex, &drive->lock) {
		/* The timer may have fired for the attestation before this one. */
		if (blk_spdm_is_pending(drive, drive->run) &&
		    !ktime_before(ktime_get(), drive->run_deadline))
			blk_spdm_conclude(drive, &verdict);
	}
}

static enum hrtimer_restart blk_spdm_timer(struct hrtimer *timer)
{
	struct blk_spdm_drive *drive = container_of(timer, struct blk_spdm_drive, timer);

	queue_work(blk_spdm_timeout_wq, &drive->timeout_work);
	return HRTIMER_NORESTART;
}

static bool blk_spdm_is_over(struct blk_spdm_drive *drive, u64 run)
{
	bool over;

	spin_lock(&drive->status_lock);
	over = drive->status.generation >= run;
	spin_unlock(&drive->status_lock);
	return over;
}

/*
 * Attests the drive, and waits for the verdict of an attestation that started
 * after this call did. Returns 0 whatever that is, or -ENODEV or -EINTR.
 */
int blk_spdm_attest(struct blk_spdm_drive *drive)
{
	u64 run;

	guard(blk_spdm_noio)();
	scoped_guard(mutex, &drive->lock) {
		if (drive->gone)
			return -ENODEV;
		if (!drive->status.pending) {
			blk_spdm_set_pending(drive);
			blk_spdm_attest_begin(drive);
		}
		drive->run_again = drive->run_started;
		run = drive->run + drive->run_again;
	}

	if (wait_event_interruptible(drive->verdict_wait,
				     blk_spdm_is_over(drive, run) || READ_ONCE(drive->gone)))
		return -EINTR;
	return blk_spdm_is_over(drive, run) ? 0 : -ENODEV;
}

void blk_spdm_attest_setup(struct blk_spdm_drive *drive)
{
	init_waitqueue_head(&drive->verdict_wait);
	INIT_WORK(&drive->work, blk_spdm_work);
	INIT_WORK(&drive->timeout_work, blk_spdm_timeout_work);
	hrtimer_init(&drive->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	drive->timer.function = blk_spdm_timer;
}

/* For a drive that is gone. Cuts its link, and waits for the workers. */
void blk_spdm_attest_stop(struct blk_spdm_drive *drive)
{
	wake_up_all(&drive->verdict_wait);
	blk_spdm_link_cut(&drive->link);
	hrtimer_cancel(&drive->timer);
	cancel_work_sync(&drive->timeout_work);
	cancel_work_sync(&drive->work);
}

int __init blk_spdm_attest_init(void)
{
	const unsigned int flags = WQ_UNBOUND | WQ_MEM_RECLAIM;

	blk_spdm_wq = alloc_workqueue("blk_spdm", flags, WQ_MAX_ACTIVE);
	if (!blk_spdm_wq)
		return -ENOMEM;
	blk_spdm_timeout_wq = alloc_workqueue("blk_spdm_timeout", flags, 0);
	if (!blk_spdm_timeout_wq) {
		destroy_workqueue(blk_spdm_wq);
		return -ENOMEM;
	}
	return 0;
}

void blk_spdm_attest_exit(void)
{
	destroy_workqueue(blk_spdm_timeout_wq);
	destroy_workqueue(blk_spdm_wq);
}

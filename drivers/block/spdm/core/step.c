// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a drive's state machine under its lock, and does at once what needs no sleep.
 * So a reset closes the gate before the driver's call returns, and a verdict can never
 * open it over a later reset.
 */

#include <linux/pm_runtime.h>

#include "internal.h"

/* A queue for each kind of work, so that stalled drives cannot use up the others' rescuers. */
static struct workqueue_struct *blk_spdm_wq;
static struct workqueue_struct *blk_spdm_event_wq;
static struct workqueue_struct *blk_spdm_gate_wq;

/* The four that follow may be called in any context. */
void blk_spdm_kick_worker(struct blk_spdm_drive *drive)
{
	queue_work(blk_spdm_wq, &drive->work);
}

void blk_spdm_kick_events(struct blk_spdm_drive *drive)
{
	queue_work(blk_spdm_event_wq, &drive->event_work);
}

void blk_spdm_kick_gate(struct blk_spdm_drive *drive)
{
	mod_delayed_work(blk_spdm_gate_wq, &drive->gate.work, 0);
}

/* Leaves alone a kick that is pending. */
void blk_spdm_kick_gate_at(struct blk_spdm_drive *drive, ktime_t when)
{
	const s64 ms = max_t(s64, ktime_ms_delta(when, ktime_get()), 0);

	queue_delayed_work(blk_spdm_gate_wq, &drive->gate.work, msecs_to_jiffies(ms + 1));
}

/* A timer wheel would be seconds late for a timeout of the default length. */
static void blk_spdm_arm_timer(struct blk_spdm_drive *drive)
{
	const struct blk_spdm_machine *m = &drive->machine;
	const ktime_t heartbeat = m->suspended ? BLK_SPDM_NEVER : drive->heartbeat;
	const ktime_t log = blk_spdm_log_due(&drive->report);
	const ktime_t next = min3(blk_spdm_next_tick(m), heartbeat, log);

	if (next == BLK_SPDM_NEVER || m->phase == BLK_SPDM_DEAD)
		hrtimer_try_to_cancel(&drive->timer);
	else
		hrtimer_start(&drive->timer, next, HRTIMER_MODE_ABS);
}

/* Returns the machine's actions, of which %BLK_SPDM_DO_ATTEST and _TIME_OUT are the caller's. */
unsigned int blk_spdm_step_locked(struct blk_spdm_drive *drive, struct blk_spdm_event event)
{
	struct blk_spdm_machine *m = &drive->machine;
	struct blk_spdm_env env;
	unsigned int actions;

	lockdep_assert_held(&drive->state_lock);

	/* The parent of a dead drive may have been freed. */
	if (m->phase == BLK_SPDM_DEAD)
		return 0;

	env = (struct blk_spdm_env){
		.now = ktime_get(),
		.timeout_ms = blk_spdm_param(timeout_ms),
		.hold_ms = blk_spdm_param(hold_ms),
		.retry_ms = blk_spdm_param(retry_ms),
		.interval = blk_spdm_param(interval),
		.busy = blk_spdm_link_is_busy(&drive->link),
		.runtime_suspended = pm_runtime_suspended(drive->info.dev),
		.has_rules = blk_spdm_param(has_rules),
	};
	actions = blk_spdm_machine_step(m, &event, &env);

	WRITE_ONCE(drive->gate.open, blk_spdm_machine_gate(m, env.now) == BLK_SPDM_OPEN);
	blk_spdm_link_update(&drive->link, m->epoch, blk_spdm_is_paused(m));
	blk_spdm_arm_timer(drive);
	if (actions & BLK_SPDM_DO_MOVE_GATE)
		blk_spdm_kick_gate(drive);
	if (actions & BLK_SPDM_DO_QUEUE ||
	    (actions & BLK_SPDM_DO_END_SESSION && blk_spdm_has_session(&drive->status)))
		blk_spdm_kick_worker(drive);
	return actions;
}

unsigned int blk_spdm_step(struct blk_spdm_drive *drive, struct blk_spdm_event event)
{
	unsigned int actions = 0;

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		actions = blk_spdm_step_locked(drive, event);
	return actions;
}

/* Leaves the drive passive, with no verdict and no decision, under the present policy. */
void blk_spdm_restart(struct blk_spdm_drive *drive)
{
	const enum blk_spdm_policy policy = blk_spdm_policy_of(drive);

	lockdep_assert_held(&drive->lock);

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		blk_spdm_machine_init(&drive->machine);
		blk_spdm_step_locked(drive, blk_spdm_event(POLICY, .policy = policy));
		drive->status.access = drive->machine.access;
		drive->reset_pending = false;
	}
}

/* Returns a copy of the drive's state. */
struct blk_spdm_machine blk_spdm_machine(struct blk_spdm_drive *drive)
{
	struct blk_spdm_machine m;

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		m = drive->machine;
	return m;
}

/* The answer holds for as long as the drive's mutex does. */
bool blk_spdm_is_dead(struct blk_spdm_drive *drive)
{
	return blk_spdm_machine(drive).phase == BLK_SPDM_DEAD;
}

/* Has &blk_spdm_session_ops.heartbeat called in @ms at the latest, unless the system sleeps. */
void blk_spdm_schedule_heartbeat(struct blk_spdm_drive *drive, unsigned int ms)
{
	const ktime_t when = ktime_add_ms(ktime_get(), ms);

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		if (when < drive->heartbeat) {
			drive->heartbeat = when;
			blk_spdm_arm_timer(drive);
		}
	}
}

int __init blk_spdm_queues_init(void)
{
	const unsigned int flags = WQ_UNBOUND | WQ_MEM_RECLAIM;

	blk_spdm_wq = alloc_workqueue("blk_spdm", flags, WQ_MAX_ACTIVE);
	if (!blk_spdm_wq)
		return -ENOMEM;
	blk_spdm_event_wq = alloc_workqueue("blk_spdm_event", flags, 0);
	if (!blk_spdm_event_wq)
		goto out_wq;
	blk_spdm_gate_wq = alloc_workqueue("blk_spdm_gate", flags, WQ_MAX_ACTIVE);
	if (!blk_spdm_gate_wq)
		goto out_event_wq;
	return 0;

out_event_wq:
	destroy_workqueue(blk_spdm_event_wq);
out_wq:
	destroy_workqueue(blk_spdm_wq);
	return -ENOMEM;
}

void blk_spdm_queues_exit(void)
{
	destroy_workqueue(blk_spdm_gate_wq);
	destroy_workqueue(blk_spdm_event_wq);
	destroy_workqueue(blk_spdm_wq);
}

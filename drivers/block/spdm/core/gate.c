// SPDX-License-Identifier: GPL-2.0
/* A drive's gate: whether it is open, and the bios that wait at it. */

#include <linux/blk-mq.h>
#include <linux/export.h>
#include <linux/pm_runtime.h>

#include "internal.h"

/* Under RCU; @drive may be NULL. For one that is held, @until is &blk_spdm_machine.hold_until. */
enum blk_spdm_gate_state blk_spdm_read_gate(struct blk_spdm_drive *drive, ktime_t *until)
{
	enum blk_spdm_gate_state state = BLK_SPDM_SHUT;
	struct blk_spdm_drive *leader;

	if (!drive)
		return blk_spdm_enforces() ? BLK_SPDM_SHUT : BLK_SPDM_OPEN;

	/* The I/O of a drive that is allowed takes no lock. */
	leader = rcu_dereference(drive->leader) ?: drive;
	if (READ_ONCE(leader->gate.open))
		return BLK_SPDM_OPEN;

	scoped_guard(spinlock_irqsave, &leader->state_lock) {
		state = blk_spdm_machine_gate(&leader->machine, ktime_get());
		*until = leader->machine.hold_until;
	}
	return state == BLK_SPDM_HELD && READ_ONCE(drive->gate.leaving) ? BLK_SPDM_SHUT : state;
}

/**
 * blk_spdm_gate_state() - what would become of a drive's I/O now
 * @dev: as given to blk_spdm_add()
 *
 * Context: any.
 * Return: the state. Under an enforcing policy a drive that was never added is shut.
 */
enum blk_spdm_gate_state blk_spdm_gate_state(struct device *dev)
{
	enum blk_spdm_gate_state state;
	ktime_t until;

	rcu_read_lock();
	state = blk_spdm_read_gate(blk_spdm_lookup(dev), &until);
	rcu_read_unlock();
	return state;
}
EXPORT_SYMBOL_GPL(blk_spdm_gate_state);

/* A held drive looks idle. Were it to suspend, its I/O would wake it into another hold. */
void blk_spdm_keep_awake(struct blk_spdm_drive *drive)
{
	lockdep_assert_held(&drive->state_lock);

	if (!drive->gate.awake)
		pm_runtime_get_noresume(drive->info.dev);
	drive->gate.awake = true;
}

/* Under RCU: tells the machine that I/O waits, where that changes anything. */
void blk_spdm_demand(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *leader = rcu_dereference(drive->leader) ?: drive;

	scoped_guard(spinlock_irqsave, &leader->state_lock) {
		if (blk_spdm_heeds_demand(&leader->machine))
			blk_spdm_step_locked(leader, blk_spdm_event(DEMAND));
	}
}

/* Whether the drive is held for something that needs only time, and that its driver allows. */
static bool blk_spdm_is_worth_waiting(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *leader __free(blk_spdm_put) = blk_spdm_leader(drive);
	const struct blk_spdm_machine m = blk_spdm_machine(leader);

	return blk_spdm_machine_gate(&m, ktime_get()) == BLK_SPDM_HELD &&
	       !blk_spdm_is_paused(&m) && !blk_spdm_heeds_demand(&m) &&
	       !READ_ONCE(drive->gate.leaving);
}

/**
 * blk_spdm_wait_gate() - wait for the end of a drive's hold
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 *
 * The wait ends early at a fatal signal, or if the drive is reset, on standby or leaving.
 *
 * Context: sleeps, for as long as I/O would.
 */
void blk_spdm_wait_gate(struct device *dev)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);

	/* A follower is not woken by its leader's reset, and a long sleep would count as a hang. */
	while (drive && !wait_event_killable_timeout(drive->wait, !blk_spdm_is_worth_waiting(drive),
						     HZ))
		continue;
}
EXPORT_SYMBOL_GPL(blk_spdm_wait_gate);

static void blk_spdm_submit_all(struct bio_list *list)
{
	struct blk_plug plug;
	struct bio *bio;

	blk_start_plug(&plug);
	while ((bio = bio_list_pop(list)))
		submit_bio_noacct(bio);
	blk_finish_plug(&plug);
}

static void blk_spdm_fail_all(struct blk_spdm_drive *drive, struct bio_list *list)
{
	struct bio *bio;

	if (!bio_list_empty(list) && blk_spdm_may_log(&drive->report))
		dev_err(&drive->dev, "failing the I/O that waited for it\n");
	while ((bio = bio_list_pop(list)))
		bio_io_error(bio);
}

/* Submits or fails the bios that need wait no longer, and tells the driver. */
static void blk_spdm_gate_run(struct blk_spdm_drive *drive)
{
	struct bio_list go = BIO_EMPTY_LIST, parked = BIO_EMPTY_LIST;
	struct blk_spdm_gate *gate = &drive->gate;
	enum blk_spdm_gate_state state;
	bool was_awake = false;
	ktime_t until;

	/* Take the bios first: one that is parked after the gate was read must not fail for it. */
	guard(blk_spdm_noio)();
	scoped_guard(spinlock_irq, &drive->state_lock) {
		bio_list_merge_init(&go, &gate->bounced);
		bio_list_merge_init(&parked, &gate->parked);
		swap(was_awake, gate->awake);
	}
	rcu_read_lock();
	if (!bio_list_empty(&parked))
		blk_spdm_demand(drive);
	state = blk_spdm_read_gate(drive, &until);
	rcu_read_unlock();
	wake_up_all(&drive->wait);

	if (state != BLK_SPDM_HELD) {
		WRITE_ONCE(gate->queued, false);
	} else {
		scoped_guard(spinlock_irq, &drive->state_lock) {
			bio_list_merge_head(&gate->parked, &parked);
			blk_spdm_keep_awake(drive);
		}
		/* During a reset the hold outlasts @until, and the reset's end starts it again. */
		if (until <= ktime_get())
			until = ktime_add_ms(ktime_get(), blk_spdm_param(hold_ms));
		blk_spdm_kick_gate_at(drive, until);
	}

	/* A hold can come and go between two runs of this, and the driver may have seen it. */
	if (!blk_spdm_is_dead(drive) && drive->info.ops->gate_moved)
		drive->info.ops->gate_moved(drive->info.dev);

	if (state == BLK_SPDM_OPEN)
		bio_list_merge(&go, &parked);
	else if (state == BLK_SPDM_SHUT)
		blk_spdm_fail_all(drive, &parked);
	blk_spdm_submit_all(&go);
	if (was_awake)
		pm_runtime_put(drive->info.dev);
}

static void blk_spdm_gate_work(struct work_struct *work)
{
	blk_spdm_gate_run(container_of(work, struct blk_spdm_drive, gate.work.work));
}

static void blk_spdm_stop_waiting(struct blk_spdm_drive *drive)
{
	scoped_guard(spinlock_irqsave, &drive->state_lock)
		WRITE_ONCE(drive->gate.leaving, true);
	blk_spdm_kick_gate(drive);
	wake_up_all(&drive->wait);
}

/**
 * blk_spdm_leaving() - say that a drive is about to be removed
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 *
 * Its I/O fails from now on where it would have been held. Call this before removing
 * its disks, which waits for their I/O, and blk_spdm_remove() after.
 *
 * Context: any.
 */
void blk_spdm_leaving(struct device *dev)
{
	struct blk_spdm_drive *drive;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (drive)
		blk_spdm_stop_waiting(drive);
	rcu_read_unlock();
}
EXPORT_SYMBOL_GPL(blk_spdm_leaving);

void blk_spdm_gate_setup(struct blk_spdm_drive *drive)
{
	INIT_DELAYED_WORK(&drive->gate.work, blk_spdm_gate_work);
}

/* For a drive that is dead. No bio waits at its gate once this returns. */
void blk_spdm_gate_stop(struct blk_spdm_drive *drive)
{
	blk_spdm_stop_waiting(drive);
	disable_delayed_work_sync(&drive->gate.work);
	blk_spdm_gate_run(drive);
}

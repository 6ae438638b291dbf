// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping I/O from a drive. A request that waited in its queue would keep a tag
 * that the attestation needs, and would hang every reset and suspend, which drain
 * the queue. So it is ended, and its bios wait here to be submitted afresh.
 */

#include <linux/blk-crypto.h>
#include <linux/blk-mq.h>
#include <linux/export.h>
#include <linux/pm_runtime.h>

#include "internal.h"

/* Under RCU; @drive may be NULL. For one that is held, @until is &blk_spdm_machine.hold_until. */
static enum blk_spdm_gate_state blk_spdm_read_gate(struct blk_spdm_drive *drive, ktime_t *until)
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
static void blk_spdm_keep_awake(struct blk_spdm_drive *drive)
{
	lockdep_assert_held(&drive->state_lock);

	if (!drive->gate.awake)
		pm_runtime_get_noresume(drive->info.dev);
	drive->gate.awake = true;
}

/* Leaves @rq empty, so that ending it completes nothing. */
static void blk_spdm_take_bios(struct blk_spdm_drive *drive, struct bio_list *list,
			       struct request *rq)
{
	struct bio *bio;

	/* Their submitter has returned, and can neither poll for them nor try again. */
	__rq_for_each_bio(bio, rq) {
		bio->bi_opf &= ~(REQ_POLLED | REQ_NOWAIT);
		WRITE_ONCE(bio->bi_cookie, BLK_QC_T_NONE);
	}
	blk_steal_bios(list, rq);
	blk_spdm_keep_awake(drive);
}

/* Zone write plugs and inline encryption keep state that a bio cannot be submitted with. */
static bool blk_spdm_can_take_bios(struct request *rq)
{
	return rq->bio && !bio_has_crypt_ctx(rq->bio) &&
	       (!blk_queue_is_zoned(rq->q) || req_op(rq) == REQ_OP_READ);
}

/**
 * blk_spdm_holds_in_queue() - whether some of a disk's I/O is held as requests
 * @q: its queue, which cannot be frozen while they wait
 *
 * Return: true if so.
 */
bool blk_spdm_holds_in_queue(struct request_queue *q)
{
#ifdef CONFIG_BLK_INLINE_ENCRYPTION
	if (q->crypto_profile)
		return true;
#endif
	return blk_queue_is_zoned(q);
}
EXPORT_SYMBOL_GPL(blk_spdm_holds_in_queue);

/*
 * Whether all who submitted @rq would rather try another path or copy than wait. Read-ahead
 * marks a request as fail-fast too, and has no such choice, so each bio is looked at.
 */
static bool blk_spdm_fails_fast(struct request *rq)
{
	struct bio *bio;

	__rq_for_each_bio(bio, rq)
		if ((bio->bi_opf & (REQ_FAILFAST_TRANSPORT | REQ_RAHEAD)) != REQ_FAILFAST_TRANSPORT)
			return false;
	return rq->cmd_flags & REQ_FAILFAST_TRANSPORT;
}

static void blk_spdm_park(struct blk_spdm_drive *drive, struct request *rq)
{
	struct bio_list taken = BIO_EMPTY_LIST;
	struct bio *bio;

	/* The gate may have moved since the caller looked, so the work looks again. */
	if (bio_list_empty(&drive->gate.parked))
		blk_spdm_kick_gate(drive);
	blk_spdm_take_bios(drive, &taken, rq);
	while ((bio = bio_list_pop(&taken)))
		bio_list_add(&drive->gate.parked, blk_spdm_clone_for_retry(bio, rq));
}

/* For a drive that is held until @until. Returns as blk_spdm_gate() does. */
static blk_status_t blk_spdm_hold(struct blk_spdm_drive *drive, struct request *rq, ktime_t until)
{
	/* Outside a flush sequence, ->end_io marks a clone that dm-multipath can reroute. */
	const bool clone = rq->end_io && !(rq->rq_flags & RQF_FLUSH_SEQ);

	if (clone || blk_spdm_fails_fast(rq))
		return BLK_STS_TRANSPORT;
	/* A flush carries no data, and has no bio that could wait in its place. */
	if (req_op(rq) == REQ_OP_FLUSH)
		return BLK_STS_OK;
	/* A driver may drain its queue in mid-reset, so this hold runs out even during one. */
	if (!blk_spdm_can_take_bios(rq))
		return ktime_get() > until ? BLK_STS_IOERR : BLK_STS_RESOURCE;

	/* Once the bios are parked, the error ends an empty request, and nobody sees it. */
	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		if (!drive->gate.leaving && !blk_spdm_is_out_of_tries(rq))
			blk_spdm_park(drive, rq);
	}
	return BLK_STS_IOERR;
}

/**
 * blk_spdm_gate() - let a request through to a drive, or not
 * @dev: as given to blk_spdm_add()
 * @rq: not a passthrough. Call this each time that it is dispatched, retries too.
 *
 * Context: any; from &blk_mq_ops.queue_rq, before the request is started.
 * Return: %BLK_STS_OK if it may go to the drive. Anything else is to be returned to
 * the block layer; after an error the request may have lost its bios, which wait.
 */
blk_status_t blk_spdm_gate(struct device *dev, struct request *rq)
{
	enum blk_spdm_gate_state state;
	struct blk_spdm_drive *drive;
	blk_status_t ret;
	ktime_t until;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	state = blk_spdm_read_gate(drive, &until);
	if (state == BLK_SPDM_HELD)
		ret = blk_spdm_hold(drive, rq, until);
	else
		ret = state == BLK_SPDM_OPEN ? BLK_STS_OK : BLK_STS_IOERR;
	rcu_read_unlock();
	return ret;
}
EXPORT_SYMBOL_GPL(blk_spdm_gate);

/**
 * blk_spdm_resubmit() - have a request's bios submitted again, without waiting
 * @dev: as given to blk_spdm_add()
 * @rq: its bios have been pointed at a multi-path disk, which will choose again
 *
 * Context: as blk_spdm_gate().
 * Return: the error to end the request with.
 */
blk_status_t blk_spdm_resubmit(struct device *dev, struct request *rq)
{
	struct blk_spdm_drive *drive;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (drive) {
		scoped_guard(spinlock_irqsave, &drive->state_lock)
			blk_spdm_take_bios(drive, &drive->gate.bounced, rq);
		blk_spdm_kick_gate(drive);
	}
	rcu_read_unlock();
	return BLK_STS_IOERR;
}
EXPORT_SYMBOL_GPL(blk_spdm_resubmit);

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
	state = blk_spdm_read_gate(drive, &until);
	rcu_read_unlock();

	if (state == BLK_SPDM_HELD) {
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

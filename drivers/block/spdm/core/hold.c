// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping I/O from a drive. A request that waited in its queue would keep a tag
 * that the attestation needs, and would hang every reset and suspend, which drain
 * the queue. So it is ended, and its bios wait at the gate to be submitted afresh.
 * Only where they cannot be does the request itself wait.
 */

#include <linux/blk-mq.h>
#include <linux/export.h>

#include "internal.h"

/* How long requests that wait may keep a security command from getting one */
#define BLK_SPDM_STARVED_MS	1000

/* Whether the attestation can only go on if a request that waits for it gives way. */
static bool blk_spdm_must_give_way(struct blk_spdm_drive *leader, ktime_t now)
{
	struct blk_spdm_gate *gate = &leader->gate;

	lockdep_assert_held(&leader->state_lock);

	if (gate->starved == BLK_SPDM_NEVER)
		gate->starved = now;
	return gate->starved && ktime_ms_delta(now, gate->starved) > BLK_SPDM_STARVED_MS;
}

/* Under RCU, for a drive that is held. Returns as blk_spdm_gate() does. */
blk_status_t blk_spdm_hold_in_queue(struct blk_spdm_drive *drive, struct request *rq)
{
	struct blk_spdm_drive *leader = rcu_dereference(drive->leader) ?: drive;
	const ktime_t now = ktime_get();
	bool waits = false;

	blk_spdm_demand(drive);
	WRITE_ONCE(drive->gate.queued, true);

	/* A driver may drain its queue in mid-reset, so this hold runs out even during one. */
	scoped_guard(spinlock_irqsave, &leader->state_lock)
		waits = now < leader->machine.hold_until && !blk_spdm_must_give_way(leader, now);
	if (waits)
		return BLK_STS_RESOURCE;
	/* This has dm-multipath try another path. */
	return blk_spdm_is_clone(rq) ? BLK_STS_TRANSPORT : BLK_STS_IOERR;
}

/* Once the bios are parked, the error ends an empty request, and nobody sees it. */
static blk_status_t blk_spdm_park(struct blk_spdm_drive *drive, struct request *rq)
{
	struct blk_spdm_gate *gate = &drive->gate;

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		if (gate->leaving)
			break;
		/* The gate may have moved since the caller looked, so the work looks again. */
		if (bio_list_empty(&gate->parked))
			blk_spdm_kick_gate(drive);
		blk_spdm_take_bios(&gate->parked, rq);
		blk_spdm_keep_awake(drive);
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
	if (state != BLK_SPDM_HELD)
		ret = state == BLK_SPDM_OPEN ? BLK_STS_OK : BLK_STS_IOERR;
	else if (blk_spdm_can_take_bios(rq))
		ret = blk_spdm_park(drive, rq);
	else
		ret = blk_spdm_hold_in_queue(drive, rq);
	rcu_read_unlock();
	return ret;
}
EXPORT_SYMBOL_GPL(blk_spdm_gate);

/**
 * blk_spdm_reroute() - have a request's bios submitted to another disk, without waiting
 * @dev: as given to blk_spdm_add()
 * @rq: the request, which may be a flush
 * @bdev: a multi-path disk, which will choose again; or NULL to keep each bio's own
 *
 * Context: as blk_spdm_gate().
 * Return: the same, but never %BLK_STS_OK.
 */
blk_status_t blk_spdm_reroute(struct device *dev, struct request *rq, struct block_device *bdev)
{
	struct bio_list taken = BIO_EMPTY_LIST;
	struct blk_spdm_drive *drive;
	struct bio *bio;

	if (!blk_spdm_can_take_bios(rq))
		return blk_spdm_gate(dev, rq) ?: BLK_STS_RESOURCE;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (drive) {
		blk_spdm_take_bios(&taken, rq);
		bio_list_for_each(bio, &taken)
			bio_set_dev(bio, bdev ?: bio->bi_bdev);
		scoped_guard(spinlock_irqsave, &drive->state_lock) {
			bio_list_merge(&drive->gate.bounced, &taken);
			blk_spdm_keep_awake(drive);
		}
		blk_spdm_kick_gate(drive);
	}
	rcu_read_unlock();
	return BLK_STS_IOERR;
}
EXPORT_SYMBOL_GPL(blk_spdm_reroute);

/**
 * blk_spdm_resubmit() - blk_spdm_reroute() for bios that have been pointed at the other disk
 * @dev: as given to blk_spdm_add()
 * @rq: the request
 *
 * Return: the same.
 */
blk_status_t blk_spdm_resubmit(struct device *dev, struct request *rq)
{
	return blk_spdm_reroute(dev, rq, NULL);
}
EXPORT_SYMBOL_GPL(blk_spdm_resubmit);

/**
 * blk_spdm_outlasts_reset() - whether a fail-fast request is to be treated as any other
 * @dev: as given to blk_spdm_add()
 * @rq: a request that a reset, which is not over yet, has cut off or keeps from the drive
 *
 * md takes the failure of one for a dead member, and the reset may be blk-spdm's own doing.
 * So it waits too, but for blk_spdm.hold_ms at most, however long the reset takes.
 *
 * Context: any.
 * Return: true if so.
 */
bool blk_spdm_outlasts_reset(struct device *dev, struct request *rq)
{
	struct blk_spdm_drive *drive;
	struct blk_spdm_machine m;
	bool waits = false;

	if (blk_rq_is_passthrough(rq) || blk_spdm_is_clone(rq))
		return false;

	/* A drive that is attested in mid-reset is allowed before its driver takes I/O again. */
	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (drive) {
		m = blk_spdm_machine(rcu_dereference(drive->leader) ?: drive);
		waits = m.access != BLK_SPDM_ACCESS_DENIED && ktime_get() < m.hold_until;
	}
	rcu_read_unlock();
	return waits;
}
EXPORT_SYMBOL_GPL(blk_spdm_outlasts_reset);

/**
 * blk_spdm_defers_io() - ask the gate on behalf of I/O that is not sent if it would wait
 * @dev: as given to blk_spdm_add()
 *
 * Context: any.
 * Return: true if a request would wait in the queue. The drive knows then that I/O is waiting.
 */
bool blk_spdm_defers_io(struct device *dev)
{
	struct blk_spdm_drive *drive;
	ktime_t until;
	bool held;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	held = blk_spdm_read_gate(drive, &until) == BLK_SPDM_HELD;
	if (held)
		blk_spdm_demand(drive);
	rcu_read_unlock();
	return held && ktime_get() < until;
}
EXPORT_SYMBOL_GPL(blk_spdm_defers_io);

/**
 * blk_spdm_awaiting_request() - say that a security command waits for a request, or has got one
 * @dev: as given to blk_spdm_add()
 * @waits: which
 *
 * This is for a driver whose security commands share the disk's queue. If requests that are
 * held have taken all its tags, they fail after a second, and not when the hold runs out.
 *
 * Context: any.
 */
void blk_spdm_awaiting_request(struct device *dev, bool waits)
{
	struct blk_spdm_drive *drive;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (drive) {
		scoped_guard(spinlock_irqsave, &drive->state_lock)
			drive->gate.starved = waits ? BLK_SPDM_NEVER : 0;
	}
	rcu_read_unlock();
}
EXPORT_SYMBOL_GPL(blk_spdm_awaiting_request);

/**
 * blk_spdm_holds_in_queue() - whether a disk's ordinary I/O may be held as requests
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

/**
 * blk_spdm_before_freeze() - wait for the end of a hold that a freeze would never let end
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 * @q: the queue that is to be frozen
 *
 * A freeze waits for the requests that are held, and may keep out the attestation.
 *
 * Context: as blk_spdm_wait_gate().
 */
void blk_spdm_before_freeze(struct device *dev, struct request_queue *q)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);

	if (drive && (blk_spdm_holds_in_queue(q) || READ_ONCE(drive->gate.queued)))
		blk_spdm_wait_gate(dev);
}
EXPORT_SYMBOL_GPL(blk_spdm_before_freeze);

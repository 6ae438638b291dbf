// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the bios out of a request that is being dispatched, so that they can be submitted afresh.
 *
 * A flush has none of its own. It stands for a list of requests that have taken tags, and that
 * the block layer ends when it ends the flush. So their bios are taken instead.
 */

#include <linux/blk-crypto.h>
#include <linux/blk-mq.h>

#include "internal.h"

/*
 * A flush borrows the tag of the first request that waits for it; see blk_kick_flush(). No other
 * joins or leaves that list until the flush has ended, so its dispatcher needs no lock.
 */
static struct list_head *blk_spdm_flush_waiters(struct request *flush)
{
	const struct blk_mq_hw_ctx *hctx = flush->mq_hctx;
	const struct request *first = flush->q->elevator ?
				      hctx->sched_tags->static_rqs[flush->internal_tag] :
				      hctx->tags->static_rqs[flush->tag];

	return first->queuelist.prev;
}

/* Zone write plugs and inline encryption keep state that a bio cannot be submitted with. */
static bool blk_spdm_can_resubmit(struct bio *bio)
{
	return bio && !bio_has_crypt_ctx(bio) && !bio_flagged(bio, BIO_ZONE_WRITE_PLUGGING);
}

bool blk_spdm_can_take_bios(struct request *rq)
{
	struct request *waiter;

	if (blk_spdm_is_clone(rq))
		return false;
	if (req_op(rq) != REQ_OP_FLUSH)
		return blk_spdm_can_resubmit(rq->bio);

	list_for_each_entry(waiter, blk_spdm_flush_waiters(rq), queuelist)
		if (!blk_spdm_can_resubmit(waiter->biotail))
			return false;
	return true;
}

/* Takes the bios of @from, which is @rq or waits for it, unless the drive has had its tries. */
static void blk_spdm_take_from(struct bio_list *list, struct request *from, struct request *rq)
{
	struct bio_list taken = BIO_EMPTY_LIST;
	struct bio *bio;

	__rq_for_each_bio(bio, from)
		if (blk_spdm_is_out_of_tries(bio, rq))
			return;

	blk_steal_bios(&taken, from);
	while ((bio = bio_list_pop(&taken))) {
		/* Its submitter has returned, and can neither poll for it nor try again. */
		bio->bi_opf &= ~(REQ_POLLED | REQ_NOWAIT);
		WRITE_ONCE(bio->bi_cookie, BLK_QC_T_NONE);
		bio_list_add(list, blk_spdm_clone_for_retry(bio, rq));
	}
}

/* A write whose data has gone to the drive, and that lacks only the flush for its FUA, is that. */
static void blk_spdm_make_empty_flush(struct request *waiter)
{
	struct bio *bio = waiter->biotail;

	bio->bi_opf = (bio->bi_opf & ~REQ_FUA) | REQ_PREFLUSH;
	/* Its iterator has run past the last vector. */
	bio->bi_iter = (struct bvec_iter){ .bi_sector = bio->bi_iter.bi_sector };
	waiter->bio = bio;
}

/*
 * For a request that blk_spdm_can_take_bios(). Ending it with an error then fails only the bios
 * that are out of tries.
 */
void blk_spdm_take_bios(struct bio_list *list, struct request *rq)
{
	struct request *waiter;

	if (req_op(rq) != REQ_OP_FLUSH) {
		blk_spdm_take_from(list, rq, rq);
		return;
	}
	list_for_each_entry(waiter, blk_spdm_flush_waiters(rq), queuelist) {
		if (!waiter->bio)
			blk_spdm_make_empty_flush(waiter);
		blk_spdm_take_from(list, waiter, rq);
	}
}

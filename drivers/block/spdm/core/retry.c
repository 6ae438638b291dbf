// SPDX-License-Identifier: GPL-2.0
/*
 * A driver counts a request's tries, and a bio that waits at the gate leaves its request
 * behind. One that brings about a reset each time would then be tried for ever. So a clone
 * waits in its place, and carries the time at which to give up.
 */

#include <linux/blk-mq.h>

#include "internal.h"

/* sd and nvme both try a command six times unless they are told otherwise. */
#define BLK_SPDM_TRIES		6

struct blk_spdm_retry {
	unsigned long deadline;
	struct bio clone;
};

static struct bio_set blk_spdm_retries;

static void blk_spdm_end_retry(struct bio *clone)
{
	struct bio *bio = clone->bi_private;

	/* A bio that has been split may have failed in another part. */
	if (clone->bi_status)
		bio->bi_status = clone->bi_status;
	bio_put(clone);
	bio_endio(bio);
}

static struct blk_spdm_retry *blk_spdm_retry_of(struct bio *bio)
{
	if (bio->bi_end_io != blk_spdm_end_retry)
		return NULL;
	return container_of(bio, struct blk_spdm_retry, clone);
}

/* The block layer gives a request its timeout when it is first started. */
static bool blk_spdm_was_tried(const struct request *rq)
{
	return rq->timeout;
}

/* Whether the drive has had @rq once more, after the time of its @bio was up. */
bool blk_spdm_is_out_of_tries(struct bio *bio, const struct request *rq)
{
	const struct blk_spdm_retry *retry = blk_spdm_retry_of(bio);

	return blk_spdm_was_tried(rq) && retry && time_is_before_jiffies(retry->deadline);
}

/*
 * Returns what is to wait for @bio, which has been taken from @rq. In any context. Without
 * memory that is @bio itself, and its time begins at a later try.
 */
struct bio *blk_spdm_clone_for_retry(struct bio *bio, const struct request *rq)
{
	const unsigned long tries = bio->bi_opf & REQ_FAILFAST_DEV ? 1 : BLK_SPDM_TRIES;
	struct bio *clone;

	if (!blk_spdm_was_tried(rq) || blk_spdm_retry_of(bio))
		return bio;
	clone = bio_alloc_clone(bio->bi_bdev, bio, GFP_NOWAIT | __GFP_NOWARN, &blk_spdm_retries);
	if (!clone)
		return bio;

	clone->bi_private = bio;
	clone->bi_end_io = blk_spdm_end_retry;
	blk_spdm_retry_of(clone)->deadline = jiffies + tries * rq->timeout;
	return clone;
}

int __init blk_spdm_retries_init(void)
{
	return bioset_init(&blk_spdm_retries, BIO_POOL_SIZE, offsetof(struct blk_spdm_retry, clone),
			   0);
}

void blk_spdm_retries_exit(void)
{
	bioset_exit(&blk_spdm_retries);
}

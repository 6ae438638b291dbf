// SPDX-License-Identifier: GPL-2.0
/* The driver that fake.h describes. */

#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>

#include "fake.h"

#define FAKE_LONG_MS		(10 * 60 * MSEC_PER_SEC)

static enum secproto_status fake_security(struct device *dev, const struct secproto_cmd *cmd,
					  unsigned long timeout, u32 *resid)
{
	static const u8 discovery[32] = { sizeof(discovery), [3] = 0xf0 };
	struct fake *fake = dev_get_drvdata(dev);
	/* The answer is that of the drive which got the command, whatever replaces it. */
	const u8 list[] = { [7] = 1 + READ_ONCE(fake->impostor), SECPROTO_INFORMATION,
			    READ_ONCE(fake->impostor) ? SECPROTO_SPDM : 0 };

	WRITE_ONCE(fake->used_reserves, current->flags & PF_MEMALLOC);
	atomic_inc_return(&fake->commands);
	wake_up_all(&fake->wait);
	wait_event_idle(fake->wait, !READ_ONCE(fake->stalled));

	if (cmd->send)
		return SECPROTO_INVALID_FIELD;
	if (cmd->protocol == SECPROTO_INFORMATION)
		memcpy(cmd->buf, list, min_t(size_t, cmd->len, sizeof(list)));
	else
		memcpy(cmd->buf, discovery, min_t(size_t, cmd->len, sizeof(discovery)));
	return SECPROTO_OK;
}

static const struct blk_spdm_ops fake_ops = {
	.submit = fake_security,
};

static void fake_serve(struct fake *fake, struct request *rq)
{
	atomic_inc(&fake->served);
	atomic_add(req_op(rq) == REQ_OP_FLUSH, &fake->flushes);
	if (READ_ONCE(fake->resets_after)) {
		WRITE_ONCE(fake->resets_after, false);
		fake_begin_reset(fake);
	}
	blk_mq_start_request(rq);
	if (READ_ONCE(fake->crashes)) {
		blk_spdm_reset(fake->dev, BLK_SPDM_LUN_RESET, SECPROTO_NO_RESET);
		blk_mq_requeue_request(rq, true);
	} else {
		blk_mq_end_request(rq, BLK_STS_OK);
	}
}

static blk_status_t fake_queue_rq(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *bd)
{
	struct fake *fake = hctx->queue->queuedata;
	const blk_status_t ret = blk_spdm_is_gating() ? blk_spdm_gate(fake->dev, bd->rq) :
							BLK_STS_OK;

	if (ret == BLK_STS_OK)
		fake_serve(fake, bd->rq);
	else
		bd->rq->rq_flags |= RQF_QUIET;
	atomic_inc_return(&fake->gated);
	wake_up_all(&fake->wait);
	return ret;
}

static const struct blk_mq_ops fake_mq_ops = {
	.queue_rq = fake_queue_rq,
};

static const struct block_device_operations fake_disk_ops = {
	.owner = THIS_MODULE,
};

static void fake_restore_params(void *saved)
{
	const struct blk_spdm_params *params = saved;

	blk_spdm_set_policy(params->policy);
	WRITE_ONCE(blk_spdm_params.hold_ms, params->hold_ms);
	WRITE_ONCE(blk_spdm_params.timeout_ms, params->timeout_ms);
}

/* Begins a test under the policy enforce. */
int fake_test_init(struct kunit *test)
{
	struct blk_spdm_params *saved = kunit_kmalloc(test, sizeof(*saved), GFP_KERNEL);
	struct blk_spdm_drive *real;
	unsigned long id = 0;
	unsigned int seq;

	if (!saved)
		return -ENOMEM;
	real = blk_spdm_next(&id, &seq);
	if (real) {
		put_device(&real->dev);
		kunit_skip(test, "it changes the policy, which would apply to real drives too");
	}

	*saved = blk_spdm_params;
	WRITE_ONCE(blk_spdm_params.hold_ms, FAKE_LONG_MS);
	WRITE_ONCE(blk_spdm_params.timeout_ms, FAKE_LONG_MS);
	blk_spdm_set_policy(BLK_SPDM_POLICY_ENFORCE);
	return kunit_add_action_or_reset(test, fake_restore_params, saved);
}

static void fake_release(struct device *dev)
{
	kfree(dev);
}

KUNIT_DEFINE_ACTION_WRAPPER(fake_put_device, put_device, struct device *);
KUNIT_DEFINE_ACTION_WRAPPER(fake_del_device, device_del, struct device *);
KUNIT_DEFINE_ACTION_WRAPPER(fake_free_tags, blk_mq_free_tag_set, struct blk_mq_tag_set *);
KUNIT_DEFINE_ACTION_WRAPPER(fake_put_disk, put_disk, struct gendisk *);
KUNIT_DEFINE_ACTION_WRAPPER(fake_del_disk, del_gendisk, struct gendisk *);

static void fake_defer(struct kunit *test, kunit_action_t *action, void *arg)
{
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, action, arg), 0);
}

/* Returns a device that lasts for the test. @parent may be NULL. */
struct device *fake_device(struct kunit *test, struct device *parent)
{
	struct device *dev = kzalloc(sizeof(*dev), GFP_KERNEL);
	static unsigned int count;

	KUNIT_ASSERT_NOT_NULL(test, dev);
	device_initialize(dev);
	dev->parent = parent;
	dev->release = fake_release;
	fake_defer(test, fake_put_device, dev);
	KUNIT_ASSERT_EQ(test, dev_set_name(dev, "spdmfake%u", count++), 0);
	KUNIT_ASSERT_EQ(test, device_add(dev), 0);
	fake_defer(test, fake_del_device, dev);
	return dev;
}

static void fake_make_disk(struct fake *fake)
{
	struct queue_limits limits = { .features = BLK_FEAT_WRITE_CACHE };
	struct kunit *test = fake->test;

	fake->tags = (struct blk_mq_tag_set){
		.ops = &fake_mq_ops,
		.nr_hw_queues = 1,
		.queue_depth = 1,
		.numa_node = NUMA_NO_NODE,
		.flags = BLK_MQ_F_NO_SCHED_BY_DEFAULT,
	};
	KUNIT_ASSERT_EQ(test, blk_mq_alloc_tag_set(&fake->tags), 0);
	fake_defer(test, fake_free_tags, &fake->tags);

	fake->disk = blk_mq_alloc_disk(&fake->tags, &limits, fake);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fake->disk);
	fake_defer(test, fake_put_disk, fake->disk);
	strscpy(fake->disk->disk_name, dev_name(fake->dev));
	fake->disk->flags = GENHD_FL_HIDDEN;
	fake->disk->fops = &fake_disk_ops;
	set_capacity(fake->disk, PAGE_SECTORS);
	KUNIT_ASSERT_EQ(test, add_disk(fake->disk), 0);
	fake_defer(test, fake_del_disk, fake->disk);
}

/* Returns a drive that has a disk and is yet to be added. @target may be NULL. */
struct fake *fake_create(struct kunit *test, struct device *target)
{
	struct fake *fake = kunit_kzalloc(test, sizeof(*fake), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, fake);
	fake->test = test;
	init_waitqueue_head(&fake->wait);
	fake->dev = fake_device(test, target);
	dev_set_drvdata(fake->dev, fake);
	fake_make_disk(fake);
	return fake;
}

static void fake_remove(void *arg)
{
	struct fake *fake = arg;

	fake_stall(fake, false);
	blk_spdm_remove(fake->dev);
}

/* Hands the drive to the core. */
void fake_add(struct fake *fake, enum blk_spdm_support support)
{
	const struct blk_spdm_info info = {
		.dev = fake->dev,
		.target = fake->dev->parent,
		.ops = &fake_ops,
		.transport = SECPROTO_SCSI,
		.support = support,
		.align = 1,
		.max_len = SZ_64K,
		.max_cdb = 16,
	};

	KUNIT_ASSERT_EQ(fake->test, blk_spdm_add(&info), 0);
	fake_defer(fake->test, fake_remove, fake);
	fake->drive = blk_spdm_drive_of(fake->dev);
	KUNIT_ASSERT_NOT_NULL(fake->test, fake->drive);
	fake_defer(fake->test, fake_put_device, &fake->drive->dev);
}

/* Returns a drive that has had one verdict, on which an operator has allowed it. */
struct fake *fake_allowed(struct kunit *test, struct device *target)
{
	struct fake *fake = fake_create(test, target);

	fake_add(fake, BLK_SPDM_YES);
	fake_wait_verdict(fake);
	fake_allow(fake);
	return fake;
}

/* No fake gives evidence, so the status holds no reference. */
struct blk_spdm_status fake_status(struct fake *fake)
{
	return blk_spdm_snapshot(fake->drive);
}

int fake_decide(struct fake *fake, u64 generation, enum blk_spdm_access access)
{
	const struct blk_spdm_decision decision = { access, BLK_SPDM_AUTHORITY_OPERATOR };
	const char *why;

	return blk_spdm_decide(fake->drive, generation, decision, &why);
}

void fake_allow(struct fake *fake)
{
	const u64 generation = fake_status(fake).generation;

	KUNIT_ASSERT_EQ(fake->test, fake_decide(fake, generation, BLK_SPDM_ACCESS_ALLOWED), 0);
}

void fake_stall(struct fake *fake, bool stalled)
{
	WRITE_ONCE(fake->stalled, stalled);
	wake_up_all(&fake->wait);
}

void fake_begin_reset(struct fake *fake)
{
	blk_spdm_reset_begin(fake->dev, BLK_SPDM_LUN_RESET, SECPROTO_NO_RESET);
}

/* Waits until no attestation is due. */
void fake_wait_verdict(struct fake *fake)
{
	fake_await(fake, !fake_status(fake).pending);
}

static void fake_end_io(struct bio *bio)
{
	struct fake_io *io = bio->bi_private;
	struct fake *fake = io->fake;

	bio_uninit(bio);
	/* Pairs with fake_io_result(), which goes on to read the status. */
	smp_store_release(&io->ended, true);
	wake_up_all(&fake->wait);
}

/* Submits a bio, and returns when the gate has decided on it. */
struct fake_io *fake_submit(struct fake *fake, blk_opf_t opf)
{
	struct fake_io *io = kunit_kzalloc(fake->test, sizeof(*io), GFP_KERNEL);
	const int gated = atomic_read(&fake->gated);

	KUNIT_ASSERT_NOT_NULL(fake->test, io);
	/* If the test ends early, the bio may still wait at the gate, and must end first. */
	fake_defer(fake->test, fake_remove, fake);
	io->fake = fake;
	bio_init(&io->bio, fake->disk->part0, &io->vec, 1, opf);
	/* The fake moves no data. */
	__bio_add_page(&io->bio, ZERO_PAGE(0), SECTOR_SIZE, 0);
	io->bio.bi_private = io;
	io->bio.bi_end_io = fake_end_io;
	submit_bio(&io->bio);
	fake_await(fake, atomic_read(&fake->gated) > gated);
	return io;
}

/* Whether the bio is still to end, once the gate has had another look at it. */
bool fake_io_waits(struct fake_io *io)
{
	flush_delayed_work(&io->fake->drive->gate.work);
	return !READ_ONCE(io->ended);
}

/* Waits for the bio to end, with no help to the gate. */
blk_status_t fake_io_result(struct fake_io *io)
{
	/* Pairs with fake_end_io(). */
	fake_await(io->fake, smp_load_acquire(&io->ended));
	return io->bio.bi_status;
}

MODULE_DESCRIPTION("KUnit tests for the gate, resets, attestations and LUNs of blk_spdm");
SPDM_IMPORT_KUNIT;
MODULE_LICENSE("GPL");

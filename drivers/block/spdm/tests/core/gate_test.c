// SPDX-License-Identifier: GPL-2.0
/* What becomes of a bio at the gate. */

#include <linux/delay.h>

#include "fake.h"

static void gate_is_shut_for_a_drive_that_was_never_added(struct kunit *test)
{
	struct fake *fake = fake_create(test, NULL);

	EXPECT_IO(fake_submit(fake, REQ_OP_READ), IOERR);
	EXPECT_COUNT(fake->served, 0);

	blk_spdm_set_policy(BLK_SPDM_POLICY_REPORT);
	EXPECT_GATE(fake, OPEN);
	KUNIT_EXPECT_FALSE(test, blk_spdm_is_gating());
}

static void gate_follows_each_decision(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	const u64 generation = fake_status(fake).generation;

	EXPECT_IO(fake_submit(fake, REQ_OP_WRITE), OK);
	KUNIT_ASSERT_EQ(test, fake_decide(fake, generation, BLK_SPDM_ACCESS_DENIED), 0);
	EXPECT_IO(fake_submit(fake, REQ_OP_WRITE), IOERR);
	EXPECT_IO(fake_submit(fake, REQ_OP_READ), IOERR);
	EXPECT_COUNT(fake->served, 1);

	fake_allow(fake);
	EXPECT_IO(fake_submit(fake, REQ_OP_READ), OK);
	EXPECT_COUNT(fake->served, 2);
}

/* The disk has one tag, so a bio reaches the gate only if the one before has given it up. */
static void gate_holds_bios_without_a_tag_until_the_verdict(struct kunit *test)
{
	static const blk_opf_t kinds[] = {
		REQ_OP_WRITE, REQ_OP_READ, REQ_OP_READ | REQ_RAHEAD, REQ_OP_WRITE | REQ_NOWAIT,
		REQ_OP_WRITE | REQ_FAILFAST_DEV | REQ_FAILFAST_TRANSPORT,
	};
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *ios[ARRAY_SIZE(kinds)];
	unsigned int i;

	fake_begin_reset(fake);
	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		ios[i] = fake_submit(fake, kinds[i]);
		KUNIT_EXPECT_TRUE(test, fake_io_waits(ios[i]));
		KUNIT_EXPECT_FALSE(test, ios[i]->bio.bi_opf & REQ_NOWAIT);
	}
	EXPECT_COUNT(fake->served, 0);

	blk_spdm_reset_end(fake->dev);
	for (i = 0; i < ARRAY_SIZE(kinds); i++)
		EXPECT_IO(ios[i], OK);
	EXPECT_COUNT(fake->served, ARRAY_SIZE(kinds));
}

static void gate_fails_held_bios_after_a_swap(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *io;

	fake_begin_reset(fake);
	io = fake_submit(fake, REQ_OP_WRITE);
	WRITE_ONCE(fake->impostor, true);
	blk_spdm_reset_end(fake->dev);

	EXPECT_IO(io, IOERR);
	EXPECT_GATE(fake, SHUT);
	EXPECT_COUNT(fake->served, 0);
}

static void gate_ends_a_hold_only_after_the_reset(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	const unsigned int hold_ms = 50;
	struct fake_io *io;
	ktime_t given_back;

	WRITE_ONCE(blk_spdm_params.hold_ms, hold_ms);
	fake_stall(fake, true);
	fake_begin_reset(fake);
	io = fake_submit(fake, REQ_OP_WRITE);
	msleep(2 * hold_ms);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(io));

	given_back = ktime_get();
	blk_spdm_reset_end(fake->dev);
	EXPECT_IO(io, IOERR);
	KUNIT_EXPECT_GE(test, ktime_ms_delta(ktime_get(), given_back), hold_ms);
	EXPECT_COUNT(fake->served, 0);
}

/* The block layer makes a flush of its own for each of these, and their requests wait for it. */
static void gate_holds_a_flush_without_a_tag(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *first, *second;

	fake_begin_reset(fake);
	first = fake_submit(fake, REQ_OP_WRITE | REQ_PREFLUSH);
	second = fake_submit(fake, REQ_OP_WRITE | REQ_PREFLUSH);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(first));
	KUNIT_EXPECT_TRUE(test, fake_io_waits(second));
	EXPECT_COUNT(fake->served, 0);

	blk_spdm_reset_end(fake->dev);
	EXPECT_IO(first, OK);
	EXPECT_IO(second, OK);
	EXPECT_COUNT(fake->flushes, 2);
	EXPECT_COUNT(fake->served, 4);
}

/* The disk has no FUA, so a flush follows the write. The drive is reset between the two. */
static void gate_holds_the_flush_after_a_write(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *io;

	WRITE_ONCE(fake->resets_after, true);
	io = fake_submit(fake, REQ_OP_WRITE | REQ_FUA);
	fake_await(fake, atomic_read(&fake->gated) == 2);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(io));
	EXPECT_COUNT(fake->flushes, 0);

	blk_spdm_reset_end(fake->dev);
	EXPECT_IO(io, OK);
	EXPECT_COUNT(fake->flushes, 1);
	EXPECT_COUNT(fake->served, 2);
}

static void gate_opens_with_the_policy(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *io;

	fake_begin_reset(fake);
	io = fake_submit(fake, REQ_OP_WRITE);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(io));
	blk_spdm_set_policy(BLK_SPDM_POLICY_REPORT);
	EXPECT_IO(io, OK);
}

static void gate_holds_nothing_for_a_drive_that_is_leaving(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *io;

	fake_begin_reset(fake);
	io = fake_submit(fake, REQ_OP_WRITE);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(io));
	blk_spdm_leaving(fake->dev);

	EXPECT_IO(io, IOERR);
	EXPECT_IO(fake_submit(fake, REQ_OP_WRITE), IOERR);
	EXPECT_COUNT(fake->served, 0);
}

static void gate_is_empty_after_removal(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *io;

	fake_begin_reset(fake);
	io = fake_submit(fake, REQ_OP_WRITE);
	blk_spdm_remove(fake->dev);

	KUNIT_EXPECT_TRUE(test, READ_ONCE(io->ended));
	EXPECT_IO(io, IOERR);
	KUNIT_EXPECT_FALSE(test, fake->drive->gate.awake);
}

static void gate_gives_up_on_a_bio_that_always_resets_the_drive(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);

	blk_queue_rq_timeout(fake->disk->queue, HZ / 10);
	WRITE_ONCE(fake->crashes, true);
	EXPECT_IO(fake_submit(fake, REQ_OP_WRITE), IOERR);
	KUNIT_EXPECT_GE(test, atomic_read(&fake->served), 2);

	/* It is the bio that has failed, and not the drive. */
	WRITE_ONCE(fake->crashes, false);
	EXPECT_IO(fake_submit(fake, REQ_OP_WRITE), OK);
}

static struct kunit_case gate_cases[] = {
	KUNIT_CASE(gate_is_shut_for_a_drive_that_was_never_added),
	KUNIT_CASE(gate_follows_each_decision),
	KUNIT_CASE(gate_holds_bios_without_a_tag_until_the_verdict),
	KUNIT_CASE(gate_fails_held_bios_after_a_swap),
	KUNIT_CASE(gate_ends_a_hold_only_after_the_reset),
	KUNIT_CASE(gate_holds_a_flush_without_a_tag),
	KUNIT_CASE(gate_holds_the_flush_after_a_write),
	KUNIT_CASE(gate_opens_with_the_policy),
	KUNIT_CASE(gate_holds_nothing_for_a_drive_that_is_leaving),
	KUNIT_CASE(gate_is_empty_after_removal),
	KUNIT_CASE_SLOW(gate_gives_up_on_a_bio_that_always_resets_the_drive),
	{}
};

static struct kunit_suite gate_suite = {
	.name = "blk_spdm_gate",
	.init = fake_test_init,
	.test_cases = gate_cases,
};

kunit_test_suite(gate_suite);

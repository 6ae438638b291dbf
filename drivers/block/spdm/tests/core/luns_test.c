// SPDX-License-Identifier: GPL-2.0
/* The logical units of a target, which share the verdict of its LUN 0. */

#include "fake.h"

static struct fake *luns_add(struct kunit *test, struct device *target)
{
	struct fake *lun = fake_create(test, target);

	fake_add(lun, BLK_SPDM_OTHER_LUN);
	return lun;
}

static void luns_share_a_verdict_within_their_target(struct kunit *test)
{
	struct device *target = fake_device(test, NULL);
	struct fake *leader = fake_allowed(test, target);
	struct fake *lun = luns_add(test, target);
	struct fake *stranger = luns_add(test, fake_device(test, NULL));

	KUNIT_EXPECT_STREQ(test, fake_status(lun).verdict.reason,
			   fake_status(leader).verdict.reason);
	EXPECT_IO(fake_submit(lun, REQ_OP_WRITE), OK);
	EXPECT_COUNT(lun->commands, 0);

	fake_wait_verdict(stranger);
	KUNIT_EXPECT_STREQ(test, fake_status(stranger).verdict.reason, "not-lun-0");
	EXPECT_IO(fake_submit(stranger, REQ_OP_WRITE), IOERR);
}

static void luns_lose_their_own_decision_to_a_late_leader(struct kunit *test)
{
	struct device *target = fake_device(test, NULL);
	struct fake *leader = fake_create(test, target);
	struct fake *lun = luns_add(test, target);
	u64 generation;

	fake_wait_verdict(lun);
	fake_allow(lun);
	generation = fake_status(lun).generation;

	fake_stall(leader, true);
	fake_add(leader, BLK_SPDM_YES);
	EXPECT_GATE(lun, HELD);
	KUNIT_EXPECT_GT(test, fake_status(lun).generation, generation);

	fake_stall(leader, false);
	fake_wait_verdict(leader);
	EXPECT_GATE(lun, SHUT);
	KUNIT_EXPECT_EQ(test, fake_decide(lun, generation, BLK_SPDM_ACCESS_ALLOWED), -ESTALE);

	/* A decision on any LUN is one on the target. */
	fake_allow(lun);
	EXPECT_GATE(leader, OPEN);
}

static void luns_all_wait_after_a_reset_of_one(struct kunit *test)
{
	struct device *target = fake_device(test, NULL);
	struct fake *leader = fake_allowed(test, target);
	struct fake *lun = luns_add(test, target), *other = luns_add(test, target);
	struct fake_io *io;

	fake_begin_reset(lun);
	EXPECT_GATE(leader, HELD);
	io = fake_submit(other, REQ_OP_WRITE);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(io));

	blk_spdm_reset_end(lun->dev);
	EXPECT_IO(io, OK);
	KUNIT_EXPECT_EQ(test, fake_status(leader).attestations, 2);
}

static void luns_get_no_io_after_a_swap(struct kunit *test)
{
	struct device *target = fake_device(test, NULL);
	struct fake *leader = fake_allowed(test, target);
	struct fake *lun = luns_add(test, target);
	struct fake_io *io;

	fake_begin_reset(leader);
	io = fake_submit(lun, REQ_OP_WRITE);
	WRITE_ONCE(leader->impostor, true);
	blk_spdm_reset_end(leader->dev);

	EXPECT_IO(io, IOERR);
	EXPECT_COUNT(lun->served, 0);
}

static void luns_are_judged_alone_while_lun_0_is_away(struct kunit *test)
{
	struct device *target = fake_device(test, NULL);
	struct fake *leader = fake_allowed(test, target);
	struct fake *lun = luns_add(test, target);
	const u64 generation = fake_status(lun).generation;

	blk_spdm_remove(leader->dev);
	EXPECT_IO(fake_submit(lun, REQ_OP_WRITE), IOERR);
	KUNIT_EXPECT_STREQ(test, fake_status(lun).verdict.reason, "not-lun-0");
	KUNIT_EXPECT_GT(test, fake_status(lun).generation, generation);
	EXPECT_COUNT(lun->served, 0);

	fake_allowed(test, target);
	EXPECT_IO(fake_submit(lun, REQ_OP_WRITE), OK);
}

static void luns_leave_without_harm_to_the_rest(struct kunit *test)
{
	struct device *target = fake_device(test, NULL);
	struct fake *leader = fake_allowed(test, target);
	struct fake *lun = luns_add(test, target), *other = luns_add(test, target);
	struct fake_io *lost, *kept;

	fake_begin_reset(leader);
	lost = fake_submit(lun, REQ_OP_WRITE);
	kept = fake_submit(other, REQ_OP_WRITE);
	blk_spdm_remove(lun->dev);
	EXPECT_IO(lost, IOERR);
	KUNIT_EXPECT_TRUE(test, fake_io_waits(kept));

	blk_spdm_reset_end(leader->dev);
	EXPECT_IO(kept, OK);
}

static struct kunit_case luns_cases[] = {
	KUNIT_CASE(luns_share_a_verdict_within_their_target),
	KUNIT_CASE(luns_lose_their_own_decision_to_a_late_leader),
	KUNIT_CASE(luns_all_wait_after_a_reset_of_one),
	KUNIT_CASE(luns_get_no_io_after_a_swap),
	KUNIT_CASE(luns_are_judged_alone_while_lun_0_is_away),
	KUNIT_CASE(luns_leave_without_harm_to_the_rest),
	{}
};

static struct kunit_suite luns_suite = {
	.name = "blk_spdm_luns",
	.init = fake_test_init,
	.test_cases = luns_cases,
};

kunit_test_suite(luns_suite);

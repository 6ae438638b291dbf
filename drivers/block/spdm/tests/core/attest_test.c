// SPDX-License-Identifier: GPL-2.0
/* Attestations that meet a reset, their deadline or a decision. */

#include "fake.h"

/* Resets the drive, and returns when the first command of its attestation is stuck. */
static void attest_until_stuck(struct fake *fake)
{
	const int commands = atomic_read(&fake->commands);

	fake_stall(fake, true);
	blk_spdm_reset(fake->dev, BLK_SPDM_LUN_RESET, SECPROTO_NO_RESET);
	fake_await(fake, atomic_read(&fake->commands) > commands);
}

static void attest_sends_nothing_to_a_drive_without_security_commands(struct kunit *test)
{
	struct fake *fake = fake_create(test, NULL);

	fake_add(fake, BLK_SPDM_NO);
	fake_wait_verdict(fake);
	KUNIT_EXPECT_STREQ(test, fake_status(fake).verdict.reason, "no-security-commands");
	EXPECT_GATE(fake, SHUT);
	EXPECT_COUNT(fake->commands, 0);
}

static void attest_waits_for_the_end_of_a_reset(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	const int commands = atomic_read(&fake->commands);

	fake_begin_reset(fake);
	EXPECT_GATE(fake, HELD);
	flush_work(&fake->drive->event_work);
	flush_work(&fake->drive->work);
	EXPECT_COUNT(fake->commands, commands);

	blk_spdm_reset_end(fake->dev);
	KUNIT_EXPECT_TRUE(test, blk_spdm_wait_verdict(fake->dev));
	EXPECT_GATE(fake, OPEN);
	KUNIT_EXPECT_EQ(test, fake_status(fake).trigger, BLK_SPDM_LUN_RESET);
	KUNIT_EXPECT_EQ(test, fake_status(fake).attestations, 2);
}

static void attest_trusts_no_answer_from_before_a_reset(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	struct fake_io *io;

	attest_until_stuck(fake);
	io = fake_submit(fake, REQ_OP_WRITE);
	KUNIT_EXPECT_FALSE(test, blk_spdm_is_outdated(fake->dev));
	WRITE_ONCE(fake->impostor, true);
	blk_spdm_reset(fake->dev, BLK_SPDM_POWER_ON, SECPROTO_NO_RESET);
	KUNIT_EXPECT_TRUE(test, blk_spdm_is_outdated(fake->dev));
	fake_stall(fake, false);

	EXPECT_IO(io, IOERR);
	EXPECT_COUNT(fake->served, 0);
	KUNIT_EXPECT_EQ(test, fake_status(fake).verdict.state, BLK_SPDM_STATE_FAILED);
}

static void attest_ends_at_its_deadline_while_a_command_is_stuck(struct kunit *test)
{
	struct fake *fake = fake_create(test, NULL);
	struct blk_spdm_status status;

	/* The worker must have sent its first command by then, even on a busy host. */
	WRITE_ONCE(blk_spdm_params.timeout_ms, 4 * MSEC_PER_SEC);
	fake_stall(fake, true);
	fake_add(fake, BLK_SPDM_YES);
	fake_wait_verdict(fake);

	status = fake_status(fake);
	KUNIT_EXPECT_EQ(test, status.verdict.failure, SPDM_TIMEOUT);
	EXPECT_GATE(fake, HELD);

	/* The answer comes too late to give a verdict, so it takes a retry. */
	WRITE_ONCE(blk_spdm_params.timeout_ms, 60 * MSEC_PER_SEC);
	fake_stall(fake, false);
	fake_await(fake, fake_status(fake).attestations == 2);
	EXPECT_COUNT(fake->commands, 2);
	EXPECT_GATE(fake, SHUT);
}

static void attest_on_request_sees_a_swap_that_no_reset_has_shown(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);

	WRITE_ONCE(fake->impostor, true);
	KUNIT_ASSERT_EQ(test, blk_spdm_attest(fake->drive, 0), 0);
	KUNIT_EXPECT_EQ(test, fake_status(fake).trigger, BLK_SPDM_REQUEST);
	EXPECT_GATE(fake, SHUT);

	blk_spdm_remove(fake->dev);
	KUNIT_EXPECT_EQ(test, blk_spdm_attest(fake->drive, 0), -ENODEV);
}

static void attest_makes_an_allowance_stale_but_not_a_denial(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);
	const u64 generation = fake_status(fake).generation;

	attest_until_stuck(fake);
	KUNIT_EXPECT_EQ(test, fake_decide(fake, generation, BLK_SPDM_ACCESS_ALLOWED), -ESTALE);
	KUNIT_EXPECT_EQ(test, fake_decide(fake, generation, BLK_SPDM_ACCESS_DENIED), 0);
	EXPECT_GATE(fake, SHUT);

	fake_stall(fake, false);
	fake_wait_verdict(fake);
	KUNIT_EXPECT_EQ(test, fake_decide(fake, generation, BLK_SPDM_ACCESS_ALLOWED), -ESTALE);
	EXPECT_GATE(fake, SHUT);
}

static void attest_has_the_reserves_only_while_io_is_held(struct kunit *test)
{
	struct fake *fake = fake_allowed(test, NULL);

	KUNIT_EXPECT_FALSE(test, READ_ONCE(fake->used_reserves));
	blk_spdm_reset(fake->dev, BLK_SPDM_LUN_RESET, SECPROTO_NO_RESET);
	fake_wait_verdict(fake);
	KUNIT_EXPECT_TRUE(test, READ_ONCE(fake->used_reserves));

	KUNIT_ASSERT_EQ(test, blk_spdm_attest(fake->drive, 0), 0);
	KUNIT_EXPECT_FALSE(test, READ_ONCE(fake->used_reserves));
}

static struct kunit_case attest_cases[] = {
	KUNIT_CASE(attest_sends_nothing_to_a_drive_without_security_commands),
	KUNIT_CASE(attest_waits_for_the_end_of_a_reset),
	KUNIT_CASE(attest_trusts_no_answer_from_before_a_reset),
	KUNIT_CASE_SLOW(attest_ends_at_its_deadline_while_a_command_is_stuck),
	KUNIT_CASE(attest_on_request_sees_a_swap_that_no_reset_has_shown),
	KUNIT_CASE(attest_makes_an_allowance_stale_but_not_a_denial),
	KUNIT_CASE(attest_has_the_reserves_only_while_io_is_held),
	{}
};

static struct kunit_suite attest_suite = {
	.name = "blk_spdm_attest",
	.init = fake_test_init,
	.test_cases = attest_cases,
};

kunit_test_suite(attest_suite);

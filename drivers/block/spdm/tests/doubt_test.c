// SPDX-License-Identifier: GPL-2.0
/* Inconclusive results: which they are, how long they are borne, and when they are retried. */

#include <kunit/test.h>

#include "world.h"

#define EXPECT_ACCESS(w, name)	KUNIT_EXPECT_EQ(test, (w)->m.access, BLK_SPDM_ACCESS_##name)

/* Fails the next attempt, which is one on request if none is pending. Returns its backoff in ms. */
static s64 doubt_fail(struct world *w, enum spdm_reason failure)
{
	const ktime_t start = w->env.now;

	if (w->m.phase == BLK_SPDM_BACKOFF)
		world_wait_for_deadline(w);
	else
		world_step(w, blk_spdm_event(REQUEST));
	world_step(w, blk_spdm_event(CLAIM));
	world_fail(w, failure);
	return ktime_ms_delta(w->env.now, start);
}

static const struct conclusive_case {
	const char *name;
	enum spdm_reason failure;
	bool if_new;
	bool if_known;
} conclusive_cases[] = {
#define ROW(failure, if_new, if_known) { #failure, SPDM_##failure, if_new, if_known }
	ROW(BAD_SIGNATURE, true, true),
	ROW(BAD_CHAIN, true, true),
	ROW(BLACKLISTED, true, true),
	ROW(OK, true, false),		/* no SPDM */
	ROW(NO_COMMON_VERSION, true, false),
	ROW(NO_COMMON_ALGORITHM, true, false),
	ROW(BAD_RESPONSE, false, false),
	ROW(COMMAND_REJECTED, false, false),
	ROW(DRIVE_ERROR, false, false),
	ROW(EMPTY_REPLY, false, false),
	ROW(IO_ERROR, false, false),
	ROW(NO_MEMORY, false, false),
	ROW(STANDBY, false, false),
	ROW(TIMEOUT, false, false),
#undef ROW
};

KUNIT_ARRAY_PARAM_DESC(conclusive, conclusive_cases, name);

static void doubt_follows_from_the_reason(struct kunit *test)
{
	const struct conclusive_case *row = test->param_value;
	const struct blk_spdm_verdict verdict = { .failure = row->failure };

	KUNIT_EXPECT_EQ(test, blk_spdm_is_conclusive(&verdict, false), row->if_new);
	KUNIT_EXPECT_EQ(test, blk_spdm_is_conclusive(&verdict, true), row->if_known);
}

static void doubt_leaves_io_but_no_pin_until_hold_ms(struct kunit *test)
{
	struct world w;
	ktime_t end;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	doubt_fail(&w, SPDM_IO_ERROR);
	end = ktime_add_ms(w.env.now, WORLD_HOLD_MS);
	KUNIT_EXPECT_EQ(test, world_pin(&w), BLK_SPDM_PIN_DOUBTED);
	KUNIT_EXPECT_FALSE(test, blk_spdm_is_due(&w.m));
	while (w.m.deadline < end) {
		KUNIT_EXPECT_LT(test, doubt_fail(&w, SPDM_IO_ERROR), MSEC_PER_SEC);
		EXPECT_GATE(&w, OPEN);
	}

	KUNIT_EXPECT_EQ(test, blk_spdm_next_tick(&w.m), end);
	world_wait(&w, ktime_ms_delta(end, w.env.now));
	EXPECT_ACCESS(&w, DENIED);
	world_reset(&w, BLK_SPDM_EV_RESET, BLK_SPDM_UNIT_ATTENTION);
	EXPECT_ACCESS(&w, DENIED);
	world_attest(&w);
	EXPECT_GATE(&w, OPEN);
	EXPECT_PHASE(&w, IDLE);
	KUNIT_EXPECT_EQ(test, world_pin(&w), BLK_SPDM_PIN_ALLOWED);
}

static void doubt_is_retried_for_ever_and_slowly(struct kunit *test)
{
	struct world w;
	unsigned int i;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_GENUINE);
	for (i = 0; i < 30; i++)
		doubt_fail(&w, SPDM_IO_ERROR);
	for (i = 0; i < 100; i++)
		KUNIT_EXPECT_EQ(test, doubt_fail(&w, SPDM_IO_ERROR), 30 * MSEC_PER_SEC);

	/* No disk is spun up for such a retry. */
	w.env.runtime_suspended = true;
	world_wait_for_deadline(&w);
	EXPECT_PHASE(&w, BACKOFF);
	world_reset(&w, BLK_SPDM_EV_RESET, BLK_SPDM_RESUME);
	EXPECT_PHASE(&w, QUEUED);
}

static void doubt_is_not_retried_behind_a_stuck_command(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	w.env.busy = true;
	doubt_fail(&w, SPDM_TIMEOUT);
	world_wait_for_deadline(&w);
	EXPECT_PHASE(&w, BACKOFF);
	w.env.busy = false;
	world_wait_for_deadline(&w);
	EXPECT_PHASE(&w, QUEUED);
}

static void doubt_stands_still_during_a_reset(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_USERSPACE, WORLD_GENUINE);
	world_decide(&w, BLK_SPDM_ACCESS_ALLOWED);
	doubt_fail(&w, SPDM_IO_ERROR);
	world_wait(&w, 100);
	world_reset(&w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_RECONNECT);
	world_wait(&w, 10 * WORLD_HOLD_MS);
	world_reset_end(&w);

	doubt_fail(&w, SPDM_IO_ERROR);
	world_wait(&w, WORLD_HOLD_MS - 101);
	EXPECT_GATE(&w, HELD);
	world_wait(&w, 1);
	EXPECT_ACCESS(&w, DENIED);
}

static void doubt_about_a_standby_path_waits_for_io(struct kunit *test)
{
	struct world w;
	unsigned int i;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	for (i = 0; i < 40; i++) {
		doubt_fail(&w, SPDM_STANDBY);
		EXPECT_GATE(&w, HELD);
	}
	world_step(&w, blk_spdm_event(DEMAND));
	EXPECT_PHASE(&w, QUEUED);
	doubt_fail(&w, SPDM_STANDBY);
	world_wait(&w, WORLD_HOLD_MS);
	EXPECT_GATE(&w, SHUT);
}

static void doubt_is_waived_for_one_epoch(struct kunit *test)
{
	struct world w;
	unsigned int i;

	world_begin(&w, BLK_SPDM_POLICY_ENFORCE, WORLD_GENUINE);
	doubt_fail(&w, SPDM_DRIVE_ERROR);
	world_decide(&w, BLK_SPDM_ACCESS_ALLOWED);
	for (i = 0; i < 40; i++)
		doubt_fail(&w, SPDM_DRIVE_ERROR);
	EXPECT_GATE(&w, OPEN);
	KUNIT_EXPECT_EQ(test, world_pin(&w), BLK_SPDM_PIN_UNPROVED);

	world_reset(&w, BLK_SPDM_EV_RESET, BLK_SPDM_UNIT_ATTENTION);
	doubt_fail(&w, SPDM_DRIVE_ERROR);
	EXPECT_GATE(&w, HELD);
	world_wait(&w, WORLD_HOLD_MS);
	EXPECT_ACCESS(&w, DENIED);
}

static void doubt_of_the_rules_holds_only_what_they_can_allow(struct kunit *test)
{
	struct world w;

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_PLAIN);
	w.env.has_rules = true;
	world_set_policy(&w, BLK_SPDM_POLICY_ENFORCE);
	w.env.has_rules = false;
	world_wait(&w, 1);
	EXPECT_GATE(&w, HELD);
	world_decide(&w, BLK_SPDM_ACCESS_HELD);
	EXPECT_ACCESS(&w, DENIED);

	world_begin(&w, BLK_SPDM_POLICY_REPORT, WORLD_FORGED);
	w.env.has_rules = true;
	world_set_policy(&w, BLK_SPDM_POLICY_ENFORCE);
	EXPECT_ACCESS(&w, DENIED);
}

static struct kunit_case doubt_cases[] = {
	KUNIT_CASE_PARAM(doubt_follows_from_the_reason, conclusive_gen_params),
	KUNIT_CASE(doubt_leaves_io_but_no_pin_until_hold_ms),
	KUNIT_CASE(doubt_is_retried_for_ever_and_slowly),
	KUNIT_CASE(doubt_is_not_retried_behind_a_stuck_command),
	KUNIT_CASE(doubt_stands_still_during_a_reset),
	KUNIT_CASE(doubt_about_a_standby_path_waits_for_io),
	KUNIT_CASE(doubt_is_waived_for_one_epoch),
	KUNIT_CASE(doubt_of_the_rules_holds_only_what_they_can_allow),
	{}
};

static struct kunit_suite doubt_suite = {
	.name = "blk_spdm_doubt",
	.test_cases = doubt_cases,
};

kunit_test_suite(doubt_suite);

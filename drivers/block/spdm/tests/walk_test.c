// SPDX-License-Identifier: GPL-2.0
/*
 * Walks that each mix some kinds of event. One with every kind has more states than a
 * test in the kernel has time for, and is in tests/fuzz/kunit.
 */

#include "walk.h"

#define WALK_BITS	18

static const struct walk_case walk_cases[] = {
	{ "swaps and decisions", BLK_SPDM_POLICY_REPORT,
	  WALK_SWAPS | WALK_DECISIONS | WALK_POLICIES },
	{ "swaps and sleep under report", BLK_SPDM_POLICY_REPORT, WALK_SWAPS | WALK_SLEEP },
	{ "swaps and sleep under enforce", BLK_SPDM_POLICY_ENFORCE, WALK_SWAPS | WALK_SLEEP },
	{ "faults and swaps under report", BLK_SPDM_POLICY_REPORT, WALK_FAULTS | WALK_SWAPS },
	{ "faults and swaps under enforce", BLK_SPDM_POLICY_ENFORCE, WALK_FAULTS | WALK_SWAPS },
	{ "faults and sleep under enforce", BLK_SPDM_POLICY_ENFORCE, WALK_FAULTS | WALK_SLEEP },
	{ "faults and decisions", BLK_SPDM_POLICY_REPORT,
	  WALK_FAULTS | WALK_DECISIONS | WALK_POLICIES },
};

KUNIT_ARRAY_PARAM_DESC(walk, walk_cases, name);

static void walk_keeps_the_promises(struct kunit *test)
{
	struct walk walk = { .spec = test->param_value, .bits = WALK_BITS };

	walk.nodes = kunit_kcalloc(test, BIT(WALK_BITS - 1), sizeof(*walk.nodes), GFP_KERNEL);
	walk.table = kunit_kcalloc(test, BIT(WALK_BITS), sizeof(*walk.table), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, walk.nodes);
	KUNIT_ASSERT_NOT_NULL(test, walk.table);
	walk_run(test, &walk);
}

static struct kunit_case walk_tests[] = {
	KUNIT_CASE_PARAM(walk_keeps_the_promises, walk_gen_params),
	{}
};

static struct kunit_suite walk_suite = {
	.name = "blk_spdm_walk",
	.test_cases = walk_tests,
};

kunit_test_suite(walk_suite);

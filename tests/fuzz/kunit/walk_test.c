// SPDX-License-Identifier: GPL-2.0
/* The walk of the core's state machine with every kind of event at once. */

#include "../../../drivers/block/spdm/tests/walk.h"

#define WHOLE_WALK_BITS	24

static void whole_walk_keeps_the_promises(struct kunit *test)
{
	static const struct walk_case spec = { "all", BLK_SPDM_POLICY_REPORT, WALK_ALL };
	static struct walk_node nodes[BIT(WHOLE_WALK_BITS - 1)];
	static u32 table[BIT(WHOLE_WALK_BITS)];

	walk_run(test, &(struct walk){ &spec, WHOLE_WALK_BITS, nodes, table });
}

static struct kunit_case whole_walk_cases[] = {
	KUNIT_CASE(whole_walk_keeps_the_promises),
	{}
};

static struct kunit_suite whole_walk_suite = {
	.name = "whole_walk",
	.test_cases = whole_walk_cases,
};

kunit_test_suite(whole_walk_suite);

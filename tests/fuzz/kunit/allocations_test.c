// SPDX-License-Identifier: GPL-2.0
/* Whole conversations with each of the rig's drives, in which each allocation fails in turn. */

#include "params.h"

static const char *fault_outcome(struct rig *rig, int ret)
{
	if (ret)
		return spdm_reason_name(rig->link.spdm.error.reason);
	return rig->evidence->chain->root ? "anchored" : "unanchored";
}

/* The host reports no-memory and leaks nothing, and its caches do not break the next try. */
static void fault_fails_each_allocation(struct kunit *test)
{
	const struct rig_profile *profile = test->param_value;
	const char *usual = profile->impostor ? "bad-signature" : "anchored";
	unsigned int nth = 0;
	bool injected = true;

	while (injected && test->status != KUNIT_FAILURE) {
		struct rig rig;
		int ret;

		rig_begin(&rig, profile, rig_live_wire);
		rig.drive = rig_create_drive(profile);
		shim.fail_in = ++nth;
		ret = rig_run(&rig, RIG_DONE);
		injected = !shim.fail_in;
		shim.fail_in = 0;
		if (injected && ret == -ENOMEM && rig.step <= RIG_OPEN)
			ret = rig_run(&rig, RIG_OPEN + 1);
		else if (injected && ret == -ENOMEM)
			ret = 0;
		KUNIT_EXPECT_STREQ_MSG(test, fault_outcome(&rig, ret), usual,
				       "allocation %u, in step %u: %s", nth, rig.step,
				       rig.link.spdm.error.detail);
		rig_end(&rig);
	}
	KUNIT_EXPECT_GT(test, nth, 1);
	if (test->status != KUNIT_FAILURE)
		snprintf(test->status_comment, sizeof(test->status_comment), "%u allocations",
			 nth - 1);
}

static struct kunit_case fault_test_cases[] = {
	KUNIT_CASE_PARAM(fault_fails_each_allocation, profile_gen_params),
	{}
};

static struct kunit_suite fault_suite = {
	.name = "rig_allocations",
	.test_cases = fault_test_cases,
};

kunit_test_suite(fault_suite);

// SPDX-License-Identifier: GPL-2.0
/*
 * Triggers a chosen kind of bug, so that a test can show that the debug kernel's checkers are on
 * and that their reports fail tests/run.
 */
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>

static char *bug = "";
module_param(bug, charp, 0);
MODULE_PARM_DESC(bug, "lockdep, ubsan, kasan, warn or leak");

static void invert_locks(void)
{
	static DEFINE_MUTEX(first);
	static DEFINE_MUTEX(second);

	scoped_guard(mutex, &first) {
		guard(mutex)(&second);
	}
	scoped_guard(mutex, &second) {
		guard(mutex)(&first);
	}
}

static void shift_too_far(void)
{
	unsigned int bits = 40;

	OPTIMIZER_HIDE_VAR(bits);
	pr_info("canary: %u\n", 1U << bits);
}

static void read_past_the_end(void)
{
	u8 *bytes = kzalloc(10, GFP_KERNEL);

	if (!bytes)
		return;
	OPTIMIZER_HIDE_VAR(bytes);
	pr_info("canary: %u\n", bytes[10]);
	kfree(bytes);
}

static void warn(void)
{
	WARN(1, "canary\n");
}

/* Leaks several objects, because a stale pointer on a stack can hide one from kmemleak. */
static void leak(void)
{
	for (int i = 0; i < 8; i++) {
		void *lost = kzalloc(200, GFP_KERNEL);

		barrier_data(lost);
	}
}

static const struct {
	const char *name;
	void (*commit)(void);
} bugs[] = {
	{ "lockdep", invert_locks },
	{ "ubsan", shift_too_far },
	{ "kasan", read_past_the_end },
	{ "warn", warn },
	{ "leak", leak },
};

static int __init canary_init(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(bugs); i++) {
		if (!strcmp(bug, bugs[i].name)) {
			bugs[i].commit();
			return 0;
		}
	}
	return -EINVAL;
}
module_init(canary_init);

static void __exit canary_exit(void)
{
}
module_exit(canary_exit);

MODULE_DESCRIPTION("Deliberate bugs, to test the test bench");
MODULE_LICENSE("GPL");

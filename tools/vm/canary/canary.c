// SPDX-License-Identifier: GPL-2.0
/*
 * Triggers a chosen kind of bug, so that a test can show that the debug kernel's checkers are on
 * and that their reports fail tests/run.
 */
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/string.h>

static char *bug = "";
module_param(bug, charp, 0);
MODULE_PARM_DESC(bug, "lockdep, ubsan, kasan, warn, leak or stall");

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

/* For longer than the least rcu_cpu_stall_timeout, which is 8 s with lockdep. */
static void stall_rcu(void)
{
	unsigned long end;

	/* A grace period keeps the timeout that it began with. */
	synchronize_rcu();
	end = jiffies + 12 * HZ;

	guard(rcu)();
	start_poll_synchronize_rcu();
	while (time_is_after_jiffies(end))
		cpu_relax();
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
	{ "stall", stall_rcu },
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

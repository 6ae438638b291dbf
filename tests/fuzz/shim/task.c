// SPDX-License-Identifier: GPL-2.0
/* The one task: its start, its locks, its clock and its sleeps, and its random numbers. */

#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/prandom.h>
#include <linux/random.h>
#include <linux/rwsem.h>
#include <linux/sched.h>
#include <linux/spdm_compat.h>
#include <linux/swait.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "../../../lib/spdm/internal.h"
#include "shim.h"

struct shim shim;
struct task_struct shim_task;

static struct hrtimer_sleeper *shim_sleeper;

__attribute__((no_sanitize("address"))) void *shim_next_entry(void *const **at, void *const *end)
{
	while (*at < end && !**at)
		++*at;
	return *at < end ? *(*at)++ : NULL;
}

void shim_boot(void)
{
	initcall_t initcall;

	shim.may_log = true;
	shim_for_each(initcall, shim_initcalls)
		shim_require(!initcall());
	shim.may_log = false;
	spdm_prepare_all();
}

/* The one task is the worker too. */
struct workqueue_struct *SPDM_UNBOUND_WQ;

bool queue_work_on(int cpu, struct workqueue_struct *queue, struct work_struct *work)
{
	work->func(work);
	return true;
}

bool cancel_work_sync(struct work_struct *work)
{
	return false;
}

bool flush_work(struct work_struct *work)
{
	return false;
}

void __mutex_init(struct mutex *lock, const char *name, struct lock_class_key *key)
{
	atomic_long_set(&lock->owner, 0);
}

void mutex_lock(struct mutex *lock)
{
	shim_require(!atomic_long_xchg(&lock->owner, 1));
}

void mutex_unlock(struct mutex *lock)
{
	shim_require(atomic_long_xchg(&lock->owner, 0));
}

ktime_t ktime_get(void)
{
	return shim.now;
}

ktime_t ktime_get_with_offset(enum tk_offsets offset)
{
	return shim.now;
}

ktime_t ktime_add_safe(const ktime_t a, const ktime_t b)
{
	return a + b;
}

void hrtimer_init_sleeper(struct hrtimer_sleeper *sleeper, clockid_t clock, enum hrtimer_mode mode)
{
	sleeper->task = current;
}

void hrtimer_sleeper_start_expires(struct hrtimer_sleeper *sleeper, enum hrtimer_mode mode)
{
	shim_sleeper = sleeper;
}

int hrtimer_cancel(struct hrtimer *timer)
{
	shim_sleeper = NULL;
	return 0;
}

/* Only a timer can wake the one task, so a sleep without one is a hang. */
void schedule(void)
{
	shim_require(shim_sleeper);
	shim.now += hrtimer_get_expires(&shim_sleeper->timer);
	shim_sleeper->task = NULL;
}

/* These have nothing to do without a second task. */
void __init_waitqueue_head(struct wait_queue_head *q, const char *name, struct lock_class_key *k) {}
void __init_swait_queue_head(struct swait_queue_head *q, const char *n, struct lock_class_key *k) {}
void init_wait_entry(struct wait_queue_entry *entry, int flags) {}
void finish_wait(struct wait_queue_head *q, struct wait_queue_entry *entry) {}
void down_read(struct rw_semaphore *sem) {}
void up_read(struct rw_semaphore *sem) {}
void down_write(struct rw_semaphore *sem) {}
void up_write(struct rw_semaphore *sem) {}

long prepare_to_wait_event(struct wait_queue_head *q, struct wait_queue_entry *entry, int state)
{
	return 0;
}

int __wake_up(struct wait_queue_head *q, unsigned int mode, int count, void *key)
{
	return 0;
}

int __cond_resched(void)
{
	return 0;
}

/* The same numbers follow from the same shim.random, so a recorded drive can be played again. */
void get_random_bytes(void *buf, size_t len)
{
	struct rnd_state state;

	prandom_seed_state(&state, ++shim.random);
	prandom_bytes_state(&state, buf, len);
}

u16 get_random_u16(void)
{
	u16 value;

	get_random_bytes(&value, sizeof(value));
	return value;
}

u8 get_random_u8(void)
{
	return get_random_u16();
}

int wait_for_random_bytes(void)
{
	return 0;
}

/* SPDX-License-Identifier: GPL-2.0 */
/* The one task: its clock, sleeps and random numbers. It needs no lock, and nothing wakes it. */
#ifndef SHIM_TASK_H
#define SHIM_TASK_H

typedef s64 ktime_t;

#define NSEC_PER_USEC	1000L
#define USEC_PER_MSEC	1000L
#define MSEC_PER_SEC	1000L
#define USEC_PER_SEC	(USEC_PER_MSEC * MSEC_PER_SEC)

/* A jiffy is a millisecond, as in the timeouts of passthrough. */
#define HZ			MSEC_PER_SEC
#define msecs_to_jiffies(ms)	(ms)

#define ns_to_ktime(ns)		((ktime_t)(ns))
#define ktime_add_us(time, us)	((time) + (ktime_t)(us) * NSEC_PER_USEC)
#define ktime_add_ms(time, ms)	ktime_add_us(time, (ktime_t)(ms) * USEC_PER_MSEC)
#define ktime_us_delta(a, b)	(((a) - (b)) / NSEC_PER_USEC)
#define ktime_after(a, b)	((a) > (b))
#define ktime_get_boottime	ktime_get

/* kernel.c */
ktime_t ktime_get(void);
void shim_sleep(ktime_t duration);
void get_random_bytes(void *to, size_t size);
u32 get_random_u32_inclusive(u32 low, u32 high);

#define get_random_u8()			get_random_u32_inclusive(0, U8_MAX)
#define get_random_bytes_wait(to, size)	(get_random_bytes(to, size), 0)

typedef struct {} wait_queue_head_t;

#define init_waitqueue_head(queue)			((void)(queue))
#define wake_up_all(queue)				((void)(queue))
#define wait_event_hrtimeout(queue, condition, time)	shim_sleep(time)
#define wait_event_timeout(queue, condition, jiffies)	((condition) ? (jiffies) : 0)
#define cond_resched()					((void)0)
#define memalloc_flags_restore(flags)			((void)0)

struct mutex {};

#define DEFINE_MUTEX(name)		struct mutex name
#define mutex_init(lock)		((void)(lock))
#define mutex_destroy(lock)		((void)(lock))
#define lockdep_assert_held(lock)	((void)(lock))
#define guard(kind)			(void)
#define scoped_guard(kind, lock) \
	for (const void *held_ = (lock); held_; held_ = NULL)

typedef int atomic_t;

#define atomic_inc(counter)		(++*(counter))
#define READ_ONCE(variable)		(variable)
#define WRITE_ONCE(variable, value)	((variable) = (value))
#define smp_store_mb			WRITE_ONCE
#define smp_mb()			((void)0)
#define smp_mb__before_atomic		smp_mb
#define smp_load_acquire(at)		(*(at))
#define smp_store_release(at, value)	(*(at) = (value))

/* Work is done at once, by whoever queues it. */
struct work_struct {
	void (*func)(struct work_struct *work);
};

#define DECLARE_WORK(name, function)	struct work_struct name = { function }
#define queue_work(queue, work)		((work)->func(work))
#define flush_work(work)		((void)(work))
#define cancel_work_sync(work)		((void)(work))

#endif /* SHIM_TASK_H */

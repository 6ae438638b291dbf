/* SPDX-License-Identifier: GPL-2.0 */
/* A driver with a disk, for the tests that run the real core on the real block layer. */
#ifndef _BLK_SPDM_TESTS_FAKE_H
#define _BLK_SPDM_TESTS_FAKE_H

#include <kunit/test.h>
#include <linux/blk-mq.h>

#include "../../core/core.h"

/* A test fails if what it waits for takes longer. No timeout or hold is as short. */
#define FAKE_TIMEOUT		(30 * HZ)

/**
 * struct fake - a drive and its driver; it lasts for the test
 * @test: the test
 * @dev: what the driver gives blk_spdm_add()
 * @drive: a reference to the core's object
 * @tags: one tag, which a request that is held must not keep
 * @disk: hidden, so that only the test uses it
 * @wait: woken at each change below, and at the end of each bio
 * @impostor: it lists SPDM, in a version of the binding that no host has. Otherwise it has
 *	no SPDM, so that a decision on it holds after a reset with no need of a signature.
 * @stalled: a security command waits for this to be cleared
 * @crashes: each request that passes the gate resets the drive, and is requeued
 * @resets_after: a reset begins when the next request has passed
 * @used_reserves: the last security command had the memory reserves
 * @commands: counts the security commands that have reached it
 * @gated: counts the requests on which the gate has decided
 * @served: counts those that have passed
 * @flushes: counts the flushes among those
 */
struct fake {
	struct kunit *test;
	struct device *dev;
	struct blk_spdm_drive *drive;
	struct blk_mq_tag_set tags;
	struct gendisk *disk;
	wait_queue_head_t wait;
	bool impostor;
	bool stalled;
	bool crashes;
	bool resets_after;
	bool used_reserves;
	atomic_t commands;
	atomic_t gated;
	atomic_t served;
	atomic_t flushes;
};

/* One bio, and how it has ended. It lasts for the test. */
struct fake_io {
	struct fake *fake;
	struct bio bio;
	struct bio_vec vec;
	bool ended;
};

int fake_test_init(struct kunit *test);

struct device *fake_device(struct kunit *test, struct device *parent);
struct fake *fake_create(struct kunit *test, struct device *target);
void fake_add(struct fake *fake, enum blk_spdm_support support);
struct fake *fake_allowed(struct kunit *test, struct device *target);

struct blk_spdm_status fake_status(struct fake *fake);
int fake_decide(struct fake *fake, u64 generation, enum blk_spdm_access access);
void fake_allow(struct fake *fake);
void fake_stall(struct fake *fake, bool stalled);
void fake_begin_reset(struct fake *fake);
void fake_wait_verdict(struct fake *fake);

struct fake_io *fake_submit(struct fake *fake, blk_opf_t opf);
bool fake_io_waits(struct fake_io *io);
blk_status_t fake_io_result(struct fake_io *io);

/* The core wakes no queue of the fake's, so this also looks at each tick. */
#define fake_await(which, condition) do {						\
	const unsigned long _end = jiffies + FAKE_TIMEOUT;				\
	struct fake *_fake = (which);							\
											\
	while (!wait_event_timeout(_fake->wait, condition, 1))				\
		KUNIT_ASSERT_TRUE_MSG(_fake->test, time_is_after_jiffies(_end),		\
				      "never: %s", #condition);				\
} while (0)

#define EXPECT_GATE(fake, name) \
	KUNIT_EXPECT_EQ(test, blk_spdm_gate_state((fake)->dev), BLK_SPDM_##name)
#define EXPECT_IO(io, name) \
	KUNIT_EXPECT_EQ(test, (__force int)fake_io_result(io), (__force int)BLK_STS_##name)
#define EXPECT_COUNT(counter, n)	KUNIT_EXPECT_EQ(test, atomic_read(&(counter)), n)

#endif /* _BLK_SPDM_TESTS_FAKE_H */

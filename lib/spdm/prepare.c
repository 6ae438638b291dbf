// SPDX-License-Identifier: GPL-2.0
/*
 * Preparing algorithms when the first device needs them.
 *
 * The crypto API's first lookup of an algorithm may run modprobe and a self-test. Both may wait
 * for memory or for a disk, and so for the very device that is being attested. So a worker does
 * the lookups, and a connection waits for it no longer than its transport allows.
 */

#include <kunit/visibility.h>
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/spdm_compat.h>
#include <linux/time64.h>
#include <linux/workqueue.h>

#include "internal.h"

#define SPDM_PREPARE_POLL_US	(2 * USEC_PER_MSEC)

/* By &enum spdm_alg_set: the worker is to look it up, and has done so at least once. */
static unsigned long spdm_wanted, spdm_prepared;

static void spdm_prepare_wanted(struct work_struct *work)
{
	enum spdm_alg_set set;

	for (set = 0; set < SPDM_ALG_SETS; set++) {
		/* A group stays wanted until there is a device with sessions. */
		if (!test_bit(set, &spdm_wanted) ||
		    (set > SPDM_SET_SESSIONS && !test_bit(SPDM_SET_SESSIONS, &spdm_prepared)))
			continue;
		spdm_probe_set(set);
		/* Pairs with spdm_is_prepared(), whose callers go on to read the tables. */
		smp_mb__before_atomic();
		set_bit(set, &spdm_prepared);
		clear_bit(set, &spdm_wanted);
	}
}

static DECLARE_WORK(spdm_prepare_work, spdm_prepare_wanted);

static bool spdm_is_prepared(enum spdm_alg_set set)
{
	return test_bit_acquire(set, &spdm_prepared);
}

/* For a set that lacks what a device needs: modprobe may have been out of reach before. */
void spdm_prepare_again(enum spdm_alg_set set)
{
	set_bit(set, &spdm_wanted);
	queue_work(SPDM_UNBOUND_WQ, &spdm_prepare_work);
}

/* Has @set prepared, and does not wait for that. */
void spdm_prepare(enum spdm_alg_set set)
{
	if (!spdm_is_prepared(set))
		spdm_prepare_again(set);
}

/**
 * spdm_prepare_groups() - say that a key exchange may be needed on the path of a reset
 *
 * The device may select any FFDHE group then. So all are prepared in the background, as
 * soon as some device has said that it has sessions.
 */
void spdm_prepare_groups(void)
{
	enum spdm_alg_set set;

	for (set = SPDM_SET_FFDHE2048; set < SPDM_ALG_SETS; set++)
		spdm_prepare(set);
}
EXPORT_SYMBOL_GPL(spdm_prepare_groups);

int spdm_await(struct spdm_transport *transport, enum spdm_alg_set set)
{
	int ret = 0;

	spdm_prepare(set);
	while (!ret && !spdm_is_prepared(set))
		ret = transport->sleep(transport, SPDM_PREPARE_POLL_US);
	return ret;
}

/* For tests whose transport has no clock, or that skip the negotiation. */
void spdm_prepare_all(void)
{
	enum spdm_alg_set set;

	for (set = 0; set < SPDM_ALG_SETS; set++)
		spdm_prepare(set);
	flush_work(&spdm_prepare_work);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_prepare_all);

void spdm_prepare_exit(void)
{
	cancel_work_sync(&spdm_prepare_work);
}

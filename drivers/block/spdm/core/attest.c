// SPDX-License-Identifier: GPL-2.0
/* Running an attestation, asking for one, and waiting for its verdict. */

#include <kunit/visibility.h>
#include <linux/export.h>

#include "internal.h"

const struct blk_spdm_session_ops *blk_spdm_sessions;

/* Ends an attestation for which blk_spdm_examine() has returned @ret, and takes over the rest. */
static void blk_spdm_finish(struct blk_spdm_drive *drive, int ret, struct blk_spdm_verdict *verdict,
			    struct blk_spdm_attempt *attempt, bool capture)
{
	bool in_time;

	/* The deadline gives the verdict if a command outlasts it, or if the drive is leaving. */
	guard(mutex)(&drive->lock);
	in_time = !ret && blk_spdm_machine(drive).phase == BLK_SPDM_ATTESTING;
	blk_spdm_keep_attempt(drive, attempt, drive->status.generation + in_time);
	if (in_time)
		blk_spdm_conclude(drive, verdict, drive->link.epoch_seen,
				  blk_spdm_is_inert(drive, verdict));
	else
		spdm_evidence_put(verdict->evidence);

	if (!capture && drive->status.verdict.state != BLK_SPDM_STATE_FAILED)
		blk_spdm_keep_attempt(drive, NULL, 0);
}

static void blk_spdm_run(struct blk_spdm_drive *drive)
{
	struct blk_spdm_link *link = &drive->link;
	struct blk_spdm_verdict verdict = {};
	struct blk_spdm_attempt *attempt;
	bool capture = false;
	int ret;

	CLASS(blk_spdm_memalloc, flags)(drive);
	scoped_guard(mutex, &drive->lock) {
		blk_spdm_step(drive, blk_spdm_event(HASTEN));
		if (!(blk_spdm_handle(drive, blk_spdm_event(CLAIM)) & BLK_SPDM_DO_ATTEST))
			return;
		blk_spdm_link_begin(link, blk_spdm_machine(drive).deadline);
		swap(capture, drive->capture);
	}

	blk_spdm_sessions->end(drive);
	attempt = blk_spdm_attempt_alloc();
	link->spdm.log = attempt ? &attempt->log : NULL;
	blk_spdm_link_ration(link, flags & PF_MEMALLOC);
	ret = blk_spdm_examine(drive, &verdict, capture);
	blk_spdm_link_ration(link, false);
	link->spdm.log = NULL;
	blk_spdm_finish(drive, ret, &verdict, attempt, capture);
}

/*
 * Whoever holds the link runs a pending attestation, and so never waits for the worker. A retry
 * is left in its backoff unless the caller has to have a proof, which @insist says.
 */
void blk_spdm_attest_if_due(struct blk_spdm_drive *drive, bool insist)
{
	const struct blk_spdm_machine m = blk_spdm_machine(drive);

	lockdep_assert_held(&drive->link_lock);

	if (m.phase == BLK_SPDM_QUEUED || (insist ? blk_spdm_is_pending(&m) : blk_spdm_is_due(&m)))
		blk_spdm_run(drive);
}

static bool blk_spdm_has_concluded(struct blk_spdm_drive *drive, unsigned long count)
{
	/* Pairs with blk_spdm_conclude(). */
	return smp_load_acquire(&drive->concluded) >= count;
}

/*
 * Attests the drive, or its LUN 0, and waits for the verdict of an attestation that
 * started after this call did. Returns 0 whatever that is, or an error.
 * @flags is a mask of &enum blk_spdm_attest_flag.
 */
int blk_spdm_attest(struct blk_spdm_drive *lun, unsigned int flags)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_leader(lun);
	unsigned long count;

	scoped_guard(blk_spdm_noio) {
		guard(mutex)(&drive->lock);
		if (blk_spdm_is_dead(drive))
			return -ENODEV;
		if (blk_spdm_follows(drive))
			return -EAGAIN;
		if (flags & BLK_SPDM_NEW_IDENTITY && drive->known) {
			dev_notice(&drive->dev, "its identity is forgotten on request\n");
			blk_spdm_replace_evidence(&drive->known, NULL);
		}
		drive->capture |= !!(flags & BLK_SPDM_CAPTURE);
		blk_spdm_handle(drive, blk_spdm_event(REQUEST));
		count = drive->concluded + 1 + blk_spdm_machine(drive).requested;
	}

	if (wait_event_interruptible(drive->wait,
				     blk_spdm_has_concluded(drive, count) ||
				     blk_spdm_is_dead(drive)))
		return -EINTR;
	return blk_spdm_has_concluded(drive, count) ? 0 : -ENODEV;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_attest);

/**
 * blk_spdm_wait_verdict() - wait for the attestation that a reset has made due
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 *
 * This is for a driver that lets the drive be attested in the middle of a reset.
 * The wait ends early if the drive is reset again or is leaving.
 *
 * Context: sleeps, for blk_spdm.timeout_ms at most once the attestation has its turn.
 * Return: false if there is still no verdict that covers the last reset.
 */
bool blk_spdm_wait_verdict(struct device *dev)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);
	struct blk_spdm_machine m;
	unsigned long count;

	if (!drive || blk_spdm_follows(drive))
		return true;

	guard(blk_spdm_noio)();
	scoped_guard(mutex, &drive->lock) {
		m = blk_spdm_machine(drive);
		count = drive->concluded + blk_spdm_is_due(&m);
	}
	wait_event_idle(drive->wait,
			blk_spdm_has_concluded(drive, count) ||
			blk_spdm_link_is_paused(&drive->link) || READ_ONCE(drive->gate.leaving));
	m = blk_spdm_machine(drive);
	return blk_spdm_is_current(&m);
}
EXPORT_SYMBOL_GPL(blk_spdm_wait_verdict);

/**
 * blk_spdm_scanned() - say that a scan for a drive's disks is over
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 *
 * With &blk_spdm_info.scan_follows, the first attestation waits for this, for half a
 * second at most, unless the policy makes the disks wait for the verdict.
 *
 * Context: sleeps.
 */
void blk_spdm_scanned(struct device *dev)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);

	/* A drive can cause scans, and must not end a later backoff with them. */
	if (drive && !blk_spdm_has_concluded(drive, 1))
		blk_spdm_step(drive, blk_spdm_event(HASTEN));
}
EXPORT_SYMBOL_GPL(blk_spdm_scanned);

static void blk_spdm_restart_interval(struct blk_spdm_drive *drive)
{
	blk_spdm_step(drive, blk_spdm_event(INTERVAL));
}

void blk_spdm_set_interval(unsigned int interval)
{
	WRITE_ONCE(blk_spdm_params.interval, interval);
	blk_spdm_for_each(blk_spdm_restart_interval);
}

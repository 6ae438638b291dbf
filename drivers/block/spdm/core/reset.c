// SPDX-License-Identifier: GPL-2.0
/* The resets that drivers report, from any context. */

#include <linux/export.h>

#include "internal.h"

/* Merges a reset into the event for userspace, before the machine hears of it. */
static void blk_spdm_record_reset(struct blk_spdm_drive *drive, struct blk_spdm_reset_event reset)
{
	const struct blk_spdm_machine *m = &drive->machine;
	struct blk_spdm_reset_event *last = &drive->reset;

	/*
	 * The UNIT ATTENTION that follows a reset is no second reset. An attestation meets
	 * it while the verdict is stale; an inert drive has none, and raises it at any time.
	 */
	if (blk_spdm_is_attention(reset.trigger) && last->trigger && reset.tcg <= last->tcg &&
	    (!blk_spdm_is_current(m) || (m->inert && m->expects_attention)))
		return;

	if (drive->reset_pending) {
		reset.trigger = max(reset.trigger, last->trigger);
		reset.tcg = max(reset.tcg, last->tcg);
	}
	*last = reset;
	drive->reset_pending = true;
}

static void blk_spdm_interrupt_locked(struct blk_spdm_drive *drive, struct blk_spdm_event event,
				      enum secproto_reset tcg)
{
	/* SCSI reports an end at each change of a device's state. */
	if (event.type == BLK_SPDM_EV_RESET_END && !drive->machine.resetting)
		return;
	if (event.type == BLK_SPDM_EV_RESET || event.type == BLK_SPDM_EV_RESET_BEGIN)
		blk_spdm_record_reset(drive,
				      (struct blk_spdm_reset_event){ event.reset.trigger, tcg });
	blk_spdm_step_locked(drive, event);
	blk_spdm_kick_events(drive);
	wake_up_all(&drive->wait);
}

/*
 * Hands a reset or a step of system sleep to the drive of @dev, in any context. Through
 * any LUN the whole target may have been swapped, so a follower's goes to its leader.
 */
void blk_spdm_interrupt(struct device *dev, struct blk_spdm_event event, enum secproto_reset tcg)
{
	struct blk_spdm_drive *drive, *leader = NULL;

	rcu_read_lock();
	/* A LUN that is just becoming a follower is seen as one under its lock, or is restarted. */
	for (drive = blk_spdm_lookup(dev); drive; drive = leader) {
		scoped_guard(spinlock_irqsave, &drive->state_lock) {
			leader = rcu_dereference(drive->leader);
			if (!leader)
				blk_spdm_interrupt_locked(drive, event, tcg);
		}
	}
	rcu_read_unlock();
}

/**
 * blk_spdm_reset() - say that a drive has been reset, or has resumed
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 * @trigger: what has happened
 * @tcg: its class by SIIS, or the strongest that it may have if the driver cannot tell
 *
 * The drive loses its session and is attested again. Under an enforcing policy the
 * gate is closed when this returns. Call it before sed-opal unlocks the drive.
 *
 * Context: any.
 */
void blk_spdm_reset(struct device *dev, enum blk_spdm_trigger trigger, enum secproto_reset tcg)
{
	blk_spdm_interrupt(dev, blk_spdm_event(RESET, .reset = { trigger }), tcg);
}
EXPORT_SYMBOL_GPL(blk_spdm_reset);

/**
 * blk_spdm_reset_begin() - say that a drive is about to be reset
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 * @trigger: what is happening
 * @tcg: its class
 *
 * As blk_spdm_reset(), but the drive is sent nothing, and neither blk_spdm.timeout_ms
 * nor blk_spdm.hold_ms begins to run, until blk_spdm_reset_end(). Calls do not nest.
 *
 * Context: any.
 */
void blk_spdm_reset_begin(struct device *dev, enum blk_spdm_trigger trigger,
			  enum secproto_reset tcg)
{
	blk_spdm_interrupt(dev, blk_spdm_event(RESET_BEGIN, .reset = { trigger }), tcg);
}
EXPORT_SYMBOL_GPL(blk_spdm_reset_begin);

/**
 * blk_spdm_user_reset_begin() - as blk_spdm_reset_begin(), for a reset that a user asks for
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 * @trigger: what is happening
 * @tcg: its class
 *
 * No drive can cause such a reset, so it ends the drive's backoff and restores its retries.
 *
 * Context: any.
 */
void blk_spdm_user_reset_begin(struct device *dev, enum blk_spdm_trigger trigger,
			       enum secproto_reset tcg)
{
	const struct blk_spdm_reset reset = { .trigger = trigger, .by_user = true };

	blk_spdm_interrupt(dev, blk_spdm_event(RESET_BEGIN, .reset = reset), tcg);
}
EXPORT_SYMBOL_GPL(blk_spdm_user_reset_begin);

/**
 * blk_spdm_reset_end() - say that a drive takes security commands again
 * @dev: as given to blk_spdm_add(). Nothing happens unless a reset has begun.
 *
 * Context: any.
 */
void blk_spdm_reset_end(struct device *dev)
{
	blk_spdm_interrupt(dev, blk_spdm_event(RESET_END), SECPROTO_NO_RESET);
}
EXPORT_SYMBOL_GPL(blk_spdm_reset_end);

/**
 * blk_spdm_download() - say that a drive is taking a segment of firmware, or has taken one
 * @dev: as given to blk_spdm_add(). Nothing happens if it was never added.
 * @busy_ms: how long the command may still take; 0 if it has ended
 *
 * Any segment may be the last and activate the firmware, and a command between two may end the
 * download. So this is a reset that lasts until no segment has come for a while, or until
 * blk_spdm_end_download().
 *
 * Context: any.
 */
void blk_spdm_download(struct device *dev, unsigned int busy_ms)
{
	blk_spdm_user_reset_begin(dev, BLK_SPDM_FIRMWARE, SECPROTO_NO_RESET);
	blk_spdm_interrupt(dev, blk_spdm_event(RESET_END, .delay_ms = busy_ms + BLK_SPDM_QUIET_MS),
			   SECPROTO_NO_RESET);
}
EXPORT_SYMBOL_GPL(blk_spdm_download);

/**
 * blk_spdm_end_download() - say that a drive gets a command that is no segment of firmware
 * @dev: as given to blk_spdm_add(). Nothing happens unless it is in a download.
 *
 * Context: any.
 */
void blk_spdm_end_download(struct device *dev)
{
	struct blk_spdm_drive *drive;
	bool downloading = false;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (drive) {
		drive = rcu_dereference(drive->leader) ?: drive;
		downloading = blk_spdm_machine(drive).reset_until != BLK_SPDM_NEVER;
	}
	rcu_read_unlock();
	if (downloading)
		blk_spdm_reset_end(dev);
}
EXPORT_SYMBOL_GPL(blk_spdm_end_download);

/**
 * blk_spdm_is_outdated() - whether the command that is being submitted has met a reset
 * @dev: as given to blk_spdm_add()
 *
 * An IF-SEND may hold a PIN, and an IF-RECV would follow no IF-SEND. A driver in whose queue
 * a command can wait out a reset asks this each time that it dispatches it, and fails it if so.
 *
 * Context: any.
 * Return: true if it was meant for the drive as that was before a reset.
 */
bool blk_spdm_is_outdated(struct device *dev)
{
	struct blk_spdm_drive *drive;
	bool outdated;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	outdated = drive && blk_spdm_link_is_busy(&drive->link) &&
		   blk_spdm_link_was_reset(&drive->link);
	rcu_read_unlock();
	return outdated;
}
EXPORT_SYMBOL_GPL(blk_spdm_is_outdated);

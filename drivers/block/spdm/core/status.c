// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps what userspace sees of a drive, and of the LUNs that follow it, in step with its
 * machine. Files and the key are in place before the state that promises them is seen.
 */

#include <kunit/visibility.h>
#include <linux/export.h>

#include "internal.h"

/* Turns a leader's status into that of its follower @lun. Security commands are LUN 0's alone. */
struct blk_spdm_status blk_spdm_lun_status(const struct blk_spdm_drive *lun,
					   struct blk_spdm_status status)
{
	status.protocols = (struct secproto_list){};
	status.session = (struct spdm_session_info){};
	status.generation += READ_ONCE(lun->generation_offset);
	return status;
}

/* Returns the drive's status with its last verdict, for __free(blk_spdm_status). */
struct blk_spdm_status blk_spdm_snapshot(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *leader __free(blk_spdm_put) = blk_spdm_leader(drive);
	const struct blk_spdm_machine *m = &leader->machine;
	struct blk_spdm_status status;

	scoped_guard(spinlock_irqsave, &leader->state_lock) {
		status = leader->status;
		spdm_evidence_get(status.verdict.evidence);
		status.access = m->access;
		status.doubted = m->standing.doubt && m->standing.doubt != BLK_SPDM_DOUBT_WAIVED;
		status.authority = blk_spdm_judge(&m->standing).authority;
		/* A verdict that a reset has outdated is not shown, even for a moment. */
		status.pending |= blk_spdm_is_due(m) && !blk_spdm_is_current(m);
		if (status.pending)
			status.trigger = m->trigger;
	}
	return leader == drive ? status : blk_spdm_lun_status(drive, status);
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_snapshot);

/* This and the next spare each tunnelled command a whole snapshot. */
u64 blk_spdm_generation(struct blk_spdm_drive *drive)
{
	u64 generation;

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		generation = drive->status.generation;
	return generation;
}

bool blk_spdm_has_listed(struct blk_spdm_drive *drive, u8 protocol)
{
	bool listed;

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		listed = test_bit(protocol, drive->status.protocols.bits);
	return listed;
}

/* Gives a drive that follows none, and its followers, the files and the key for @status. */
void blk_spdm_show(struct blk_spdm_drive *drive, const struct blk_spdm_status *status)
{
	struct blk_spdm_status lun_status;
	struct blk_spdm_drive *lun;

	lockdep_assert_held(&drive->lock);

	if (blk_spdm_is_dead(drive) || blk_spdm_follows(drive))
		return;
	blk_spdm_report_show(&drive->report, status);
	blk_spdm_for_each_follower(lun, drive) {
		guard(mutex)(&lun->lock);
		lun_status = blk_spdm_lun_status(lun, *status);
		if (!blk_spdm_is_dead(lun))
			blk_spdm_report_show(&lun->report, &lun_status);
	}
}

/* Makes @status, which has the drive's present verdict, the one that userspace sees. */
void blk_spdm_publish(struct blk_spdm_drive *drive, const struct blk_spdm_status *status)
{
	blk_spdm_show(drive, status);
	scoped_guard(spinlock_irqsave, &drive->state_lock)
		drive->status = *status;
}

/* A follower's I/O waits at its own gate, for its leader's access. */
void blk_spdm_kick_followers(struct blk_spdm_drive *drive)
{
	struct blk_spdm_drive *lun;

	lockdep_assert_held(&drive->lock);

	blk_spdm_for_each_follower(lun, drive)
		blk_spdm_kick_gate(lun);
}

/* Raises the event @cmd for a drive that follows none, and for its followers. */
void blk_spdm_announce(struct blk_spdm_drive *drive, u8 cmd)
{
	struct blk_spdm_drive *lun;

	scoped_guard(spinlock_irqsave, &drive->state_lock)
		drive->status.access = drive->machine.access;
	blk_spdm_kick_followers(drive);

	blk_spdm_report_event(&drive->report, cmd);
	blk_spdm_for_each_follower(lun, drive) {
		guard(mutex)(&lun->lock);
		if (!blk_spdm_is_dead(lun))
			blk_spdm_report_event(&lun->report, cmd);
	}
}

/* Announces what the machine has done meanwhile: a reset, an attestation that is due, a hold. */
void blk_spdm_sync(struct blk_spdm_drive *drive)
{
	struct blk_spdm_reset_event reset = {};
	struct blk_spdm_status status;
	struct blk_spdm_machine m;

	lockdep_assert_held(&drive->lock);

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		m = drive->machine;
		if (drive->reset_pending && !blk_spdm_is_paused(&m)) {
			reset = drive->reset;
			drive->reset_pending = false;
		}
	}
	if (m.phase == BLK_SPDM_DEAD || blk_spdm_follows(drive))
		return;

	if (reset.trigger)
		blk_spdm_report_reset(&drive->report, reset);
	if (blk_spdm_is_due(&m) && !drive->status.pending) {
		status = drive->status;
		status.pending = true;
		blk_spdm_publish(drive, &status);
	} else if (m.access == drive->status.access) {
		return;
	}
	blk_spdm_announce(drive, BLK_SPDM_CMD_CHANGE_NTF);
}

/* Steps the machine and announces the change. Returns as blk_spdm_step() does. */
unsigned int blk_spdm_handle(struct blk_spdm_drive *drive, struct blk_spdm_event event)
{
	const unsigned int actions = blk_spdm_step(drive, event);

	blk_spdm_sync(drive);
	return actions;
}

/* Announces that a session has opened or ended, or has new keys. NULL is none. */
void blk_spdm_set_session(struct blk_spdm_drive *drive, const struct spdm_session_info *session)
{
	const struct spdm_session_info now = session ? *session : (struct spdm_session_info){};
	const struct spdm_session_info *shown = &drive->status.session;
	struct blk_spdm_status status;

	guard(mutex)(&drive->lock);
	if (shown->layout == now.layout && shown->key_updates == now.key_updates)
		return;

	status = drive->status;
	status.session = now;
	blk_spdm_publish(drive, &status);
	blk_spdm_report_event(&drive->report, BLK_SPDM_CMD_SESSION_NTF);
}

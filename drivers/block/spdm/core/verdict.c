// SPDX-License-Identifier: GPL-2.0
/* The end of an attestation: its verdict is compared with earlier ones, applied and reported. */

#include <linux/audit.h>

#include "internal.h"

void blk_spdm_fail_verdict(struct blk_spdm_verdict *verdict, enum spdm_reason reason,
			   const char *detail)
{
	verdict->state = BLK_SPDM_STATE_FAILED;
	verdict->failure = reason;
	verdict->reason = spdm_reason_name(reason);
	strscpy(verdict->detail, detail);
}

void blk_spdm_replace_evidence(struct spdm_evidence **slot, struct spdm_evidence *evidence)
{
	struct spdm_evidence *old __free(spdm_evidence_put) = *slot;

	WRITE_ONCE(*slot, spdm_evidence_get(evidence));
}

/*
 * Fails a verdict that shows another drive than the known one, under every policy, since
 * a PIN is at stake under each. Returns true if the same drive has other firmware.
 */
static bool blk_spdm_check_identity(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict)
{
	bool new_firmware;

	if (blk_spdm_is_another_drive(drive->known, verdict)) {
		blk_spdm_fail_verdict(verdict, SPDM_IDENTITY_CHANGED, verdict->evidence ?
				      "this is another drive than the one that was here before" :
				      "the drive that was here before had SPDM, and this has none");
		blk_spdm_replace_evidence(&verdict->evidence, NULL);
	}
	if (!verdict->evidence)
		return false;

	new_firmware = drive->known && !blk_spdm_same_firmware(drive->known, verdict->evidence);
	blk_spdm_replace_evidence(&drive->known, verdict->evidence);
	return new_firmware;
}

/* Compares a new verdict with the one that was allowed, if any was. */
static enum blk_spdm_match blk_spdm_match_decision(struct blk_spdm_drive *drive,
						   const struct blk_spdm_standing *standing,
						   const struct blk_spdm_verdict *verdict)
{
	if (standing->decision.access == BLK_SPDM_ACCESS_ALLOWED)
		return blk_spdm_match(&drive->subject, verdict);
	blk_spdm_replace_evidence(&drive->subject.evidence, NULL);
	return BLK_SPDM_MATCH_NONE;
}

/* Steps the machine with @result, and makes @status the drive's. */
static void blk_spdm_set_verdict(struct blk_spdm_drive *drive, const struct blk_spdm_status *status,
				 struct blk_spdm_event result)
{
	/*
	 * I/O goes on no sooner than the state says that it may, with one exception. Adding
	 * a key calls IMA, which may wait for an audit log on the disk that is held.
	 */
	const bool io_first = audit_enabled && drive->status.attestations &&
			      status->verdict.state == BLK_SPDM_STATE_AUTHENTICATED;

	if (io_first) {
		blk_spdm_step(drive, result);
		blk_spdm_kick_followers(drive);
	}
	blk_spdm_show(drive, status);
	blk_spdm_report_verdict(&drive->report, status);

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		drive->status = *status;
		if (!io_first)
			blk_spdm_step_locked(drive, result);
	}
}

/*
 * Ends the present attempt, and takes over the verdict's evidence. @epoch and @inert
 * are as in &struct blk_spdm_outcome.
 */
void blk_spdm_conclude(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict, u32 epoch,
		       bool inert)
{
	const struct blk_spdm_machine m = blk_spdm_machine(drive);
	const bool conclusive = blk_spdm_is_conclusive(verdict, drive->known);
	const bool new_firmware = blk_spdm_check_identity(drive, verdict);
	const struct blk_spdm_verdict old = drive->status.verdict;
	const struct blk_spdm_outcome outcome = {
		.state = verdict->state,
		.failure = verdict->failure,
		.match = blk_spdm_match_decision(drive, &m.standing, verdict),
		.epoch = epoch,
		.conclusive = conclusive,
		.inert = inert && verdict->state == BLK_SPDM_STATE_UNSUPPORTED,
	};
	struct blk_spdm_status status = drive->status;

	lockdep_assert_held(&drive->lock);

	status.verdict = *verdict;
	status.verdict.duration_us = ktime_us_delta(ktime_get(), m.since);
	status.pending = false;
	status.repeated = m.retrying && verdict->state == old.state &&
			  verdict->failure == old.failure;
	status.trigger = m.trigger;
	status.attestations++;
	status.generation++;
	blk_spdm_set_verdict(drive, &status, blk_spdm_event(RESULT, .outcome = outcome));

	blk_spdm_ima_measure(&drive->report, &old, &status);
	spdm_evidence_put(old.evidence);
	blk_spdm_announce(drive, BLK_SPDM_CMD_VERDICT_NTF);
	if (new_firmware) {
		if (blk_spdm_may_log(&drive->report))
			dev_notice(&drive->dev, "its measurements or its alias key have changed\n");
		blk_spdm_announce(drive, BLK_SPDM_CMD_MEASUREMENTS_NTF);
	}
	blk_spdm_compare_keys(&drive->report, verdict->evidence);

	/* Pairs with blk_spdm_has_concluded(), whose callers go on to read the verdict. */
	smp_store_release(&drive->concluded, drive->concluded + 1);
	wake_up_all(&drive->wait);
	blk_spdm_sync(drive);
}

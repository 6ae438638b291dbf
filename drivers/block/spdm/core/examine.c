// SPDX-License-Identifier: GPL-2.0
/* What a drive is asked in an attestation, and the verdict that its answers earn. */

#include "internal.h"

static void blk_spdm_set_state(struct blk_spdm_verdict *verdict, enum blk_spdm_state state,
			       const char *reason, const char *detail)
{
	verdict->state = state;
	verdict->reason = reason;
	strscpy(verdict->detail, detail);
}

/* Shows, before the verdict, that the drive can be attested, and its protocols unless NULL. */
static void blk_spdm_set_offer(struct blk_spdm_drive *drive, const struct secproto_list *protocols)
{
	struct blk_spdm_status status;

	guard(mutex)(&drive->lock);
	status = drive->status;
	status.attestable = true;
	status.doe = drive->link.doe;
	if (protocols)
		status.protocols = *protocols;
	blk_spdm_publish(drive, &status);
}

/* Returns -EOPNOTSUPP, with which a step below says that it has given this verdict. */
static int blk_spdm_unsupported(struct blk_spdm_verdict *verdict, const char *reason,
				const char *detail)
{
	blk_spdm_set_state(verdict, BLK_SPDM_STATE_UNSUPPORTED, reason, detail);
	return -EOPNOTSUPP;
}

static int blk_spdm_may_ask(struct blk_spdm_drive *drive, struct blk_spdm_absence *absence)
{
	const struct blk_spdm_info *info = &drive->info;
	struct blk_spdm_link *link = &drive->link;
	const bool advertised = link->advertised;
	int ret;

	/* The operator may opt in later, and then ask again. */
	if (info->usb && info->support != BLK_SPDM_OTHER_LUN)
		blk_spdm_set_offer(drive, NULL);
	ret = blk_spdm_find_commands(link, absence);
	if (advertised || info->usb)
		return ret;

	/* Only a refusal is final. After any other failure a user may ask again. */
	if (!ret || (info->support == BLK_SPDM_ASK && !blk_spdm_link_refused(link)))
		blk_spdm_set_offer(drive, NULL);
	return ret;
}

static int blk_spdm_offers_spdm(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict)
{
	struct blk_spdm_absence absence = {};
	struct secproto_list list = {};
	const int ret = blk_spdm_may_ask(drive, &absence) ?:
			blk_spdm_find_spdm(&drive->link, &list, &absence);

	if (!bitmap_empty(list.bits, U8_MAX + 1))
		blk_spdm_set_offer(drive, &list);
	if (!absence.reason)
		return ret;
	verdict->failure = absence.failure;
	return blk_spdm_unsupported(verdict, absence.reason, absence.detail);
}

/* For a drive that is unsupported so far. Clears that verdict if its mailbox will do. */
static int blk_spdm_offers_doe(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict)
{
	struct blk_spdm_link *link = &drive->link;
	const struct blk_spdm_doe_bar *bar;

	if (!blk_spdm_has_doe(link))
		return -EOPNOTSUPP;

	/* A drive that has proved itself is to fail for this cause, and not as another drive. */
	bar = blk_spdm_doe_bar(link);
	if (bar && !READ_ONCE(drive->known))
		return blk_spdm_unsupported(verdict, bar->reason, bar->detail);

	*verdict = (struct blk_spdm_verdict){};
	link->spdm.error.reason = SPDM_OK;
	blk_spdm_use_doe(link);
	return 0;
}

/* Protocol E8h comes first, since only its sessions can carry a PIN. */
static int blk_spdm_choose_binding(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict)
{
	int ret = blk_spdm_offers_spdm(drive, verdict);

	if (ret && verdict->state != BLK_SPDM_STATE_UNSUPPORTED)
		return ret;

	blk_spdm_use_commands(&drive->link);
	if (ret)
		ret = blk_spdm_offers_doe(drive, verdict);
	if (blk_spdm_has_doe(&drive->link))
		blk_spdm_set_offer(drive, NULL);
	return ret;
}

static struct spdm_evidence *blk_spdm_prove_once(struct blk_spdm_link *link,
						 struct spdm_attest_args args)
{
	const int ret = link->doe ? 0 : blk_spdm_discover(link, blk_spdm_param(connection));

	args.roots = blk_spdm_roots;
	args.quirks = &link->quirks;
	args.always_challenge = blk_spdm_param(challenge) == BLK_SPDM_CHALLENGE_ALWAYS;
	return ret ? ERR_PTR(ret) : spdm_attest(&link->spdm, &args);
}

/* Attests the drive with whatever is special in @args, and the usual for the rest. */
struct spdm_evidence *blk_spdm_prove(struct blk_spdm_drive *drive, struct spdm_attest_args args)
{
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_snapshot(drive);
	struct spdm_evidence *evidence;

	args.held = status.verdict.evidence;
	evidence = blk_spdm_prove_once(&drive->link, args);
	if (evidence != ERR_PTR(-EKEYREJECTED) || !args.held)
		return evidence;

	/* No drive is condemned on an exchange in which the host has supplied the chain. */
	args.held = NULL;
	return blk_spdm_prove_once(&drive->link, args);
}

/* Returns a reference to the evidence that fixes the drive's identity, or NULL. */
static struct spdm_evidence *blk_spdm_known(struct blk_spdm_drive *drive)
{
	guard(mutex)(&drive->lock);
	return spdm_evidence_get(drive->known);
}

/*
 * Each slot may have its own key, and which slot is chosen depends on the roots. So a
 * drive that answers from a new slot may show that it is the same: its known key signs
 * that the new chain is its own too. Two mere proofs could come from two drives.
 */
static int blk_spdm_ask_old_slot(struct blk_spdm_drive *drive, const struct spdm_evidence *new,
				 bool *same_drive)
{
	struct spdm_evidence *known __free(spdm_evidence_put) = blk_spdm_known(drive);
	struct spdm_evidence *old __free(spdm_evidence_put) = NULL;
	struct spdm_error *error = &drive->link.spdm.error;
	const u32 epoch = drive->link.epoch_seen;

	if (!known || known->slot == new->slot || blk_spdm_same_identity(known, new))
		return 0;

	old = blk_spdm_prove(drive, (struct spdm_attest_args){
		.also_holds = new,
		.skip_slots = ~BIT(known->slot) & U8_MAX,
	});
	/* The verdict rests on @new, so a reset since then makes it stale. */
	WRITE_ONCE(drive->link.epoch_seen, epoch);
	if (!IS_ERR(old)) {
		*same_drive = blk_spdm_same_identity(known, old);
		return 0;
	}
	spdm_error_complete(error, PTR_ERR(old));
	/* Only a slot that is empty, or that has failed to prove it, shows another drive. */
	return old == ERR_PTR(-EKEYREJECTED) || error->reason == SPDM_CANNOT_SIGN ? 0 :
										    PTR_ERR(old);
}

/*
 * Fills in the zeroed @verdict, all but its duration, by the link's deadline. With @in_full
 * nothing that is known is left out. Returns 0, or -ENODEV if the drive is going away.
 */
int blk_spdm_examine(struct blk_spdm_drive *drive, struct blk_spdm_verdict *verdict, bool in_full)
{
	struct spdm_evidence *evidence __free(spdm_evidence_put) = NULL;
	const int intrusions = atomic_read(&drive->link.intrusions);
	struct spdm_error *error = &drive->link.spdm.error;
	int ret;

	lockdep_assert_held(&drive->link_lock);

	ret = blk_spdm_choose_binding(drive, verdict);
	if (verdict->state == BLK_SPDM_STATE_UNSUPPORTED)
		return 0;

	if (ret)
		evidence = ERR_PTR(ret);
	else if (in_full)
		evidence = blk_spdm_prove_once(&drive->link, (struct spdm_attest_args){});
	else
		evidence = blk_spdm_prove(drive, (struct spdm_attest_args){});
	ret = PTR_ERR_OR_ZERO(evidence) ?:
	      blk_spdm_ask_old_slot(drive, evidence, &verdict->same_drive);
	if (ret == -ENODEV)
		return ret;
	if (ret && intrusions != atomic_read(&drive->link.intrusions))
		ret = spdm_fail(error, SPDM_RESTART, "a passthrough has used the same connection");
	if (ret) {
		spdm_error_complete(error, ret);
		blk_spdm_fail_verdict(verdict, error->reason, error->detail);
		return 0;
	}

	verdict->evidence = spdm_evidence_get(evidence);
	if (evidence->chain->root)
		blk_spdm_set_state(verdict, BLK_SPDM_STATE_AUTHENTICATED, spdm_reason_name(SPDM_OK),
				   evidence->unproved.len ?
				   "its chain is trusted, but its measurements are unproved" :
				   "the drive holds the key of a chain that ends at a trusted root");
	else
		blk_spdm_set_state(verdict, BLK_SPDM_STATE_UNANCHORED, "unknown-root",
				   "the chain ends at no trusted root; add its maker's to .spdm_roots");
	return 0;
}

/* Whether the drive is sent no commands, so that another attestation would show nothing. */
bool blk_spdm_is_inert(const struct blk_spdm_drive *drive, const struct blk_spdm_verdict *verdict)
{
	if (verdict->state != BLK_SPDM_STATE_UNSUPPORTED || drive->link.advertised ||
	    blk_spdm_has_doe(&drive->link))
		return false;
	/* One whose probe has failed without a refusal is probed again. */
	return drive->info.support != BLK_SPDM_ASK || drive->info.usb ||
	       blk_spdm_link_refused(&drive->link);
}

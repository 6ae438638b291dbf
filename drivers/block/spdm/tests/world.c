// SPDX-License-Identifier: GPL-2.0
/* What the core's other files do with the machine, without their locks and their I/O. */

#include "world.h"

static struct spdm_chain world_chains[] = {
	[WORLD_GENUINE]	= { .device_identity = { 1 }, .leaf_key = { 1 }, .root = "maker" },
	[WORLD_UPDATED]	= { .device_identity = { 1 }, .leaf_key = { 2 }, .root = "maker" },
	[WORLD_OTHER]	= { .device_identity = { 3 }, .leaf_key = { 3 }, .root = "maker" },
};

static struct spdm_evidence world_evidences[] = {
	[WORLD_GENUINE]	= { .chain = &world_chains[WORLD_GENUINE] },
	[WORLD_UPDATED]	= { .chain = &world_chains[WORLD_UPDATED] },
	[WORLD_OTHER]	= { .chain = &world_chains[WORLD_OTHER] },
};

/* NULL for a drive that can prove nothing. */
struct spdm_evidence *world_evidence(enum world_drive drive)
{
	return drive < ARRAY_SIZE(world_evidences) ? &world_evidences[drive] : NULL;
}

/* The genuine drive has been added, and is not started yet. */
void world_init(struct world *w, enum blk_spdm_policy policy)
{
	*w = (struct world){
		.env = {
			.now = NSEC_PER_SEC,
			.timeout_ms = WORLD_TIMEOUT_MS,
			.hold_ms = WORLD_HOLD_MS,
		},
		.slot = WORLD_GENUINE,
		.heard = WORLD_NOBODY,
		.judged = WORLD_NOBODY,
		.shown = WORLD_NOBODY,
		.known = WORLD_NOBODY,
		.subject = WORLD_NOBODY,
	};
	blk_spdm_machine_init(&w->m);
	world_step(w, blk_spdm_event(POLICY, .policy = policy));
}

unsigned int world_step(struct world *w, struct blk_spdm_event event)
{
	const unsigned int actions = blk_spdm_machine_step(&w->m, &event, &w->env);

	w->actions |= actions;
	return actions;
}

/* Ends the attempt with a verdict on @drive, as blk_spdm_conclude() does. */
static void world_give_verdict(struct world *w, struct blk_spdm_verdict verdict,
			       enum world_drive drive)
{
	const struct blk_spdm_subject subject = { w->subject_state, world_evidence(w->subject) };
	struct blk_spdm_outcome outcome = {
		.epoch = w->heard_epoch,
		.conclusive = blk_spdm_is_conclusive(&verdict, w->known != WORLD_NOBODY),
	};

	if (blk_spdm_is_another_drive(world_evidence(w->known), &verdict))
		verdict = (struct blk_spdm_verdict){
			.state = BLK_SPDM_STATE_FAILED,
			.failure = SPDM_IDENTITY_CHANGED,
		};
	if (verdict.evidence)
		w->known = drive;

	if (w->m.standing.decision.access == BLK_SPDM_ACCESS_ALLOWED)
		outcome.match = blk_spdm_match(&subject, &verdict);
	outcome.state = verdict.state;
	outcome.failure = verdict.failure;

	w->shown = verdict.evidence ? drive : WORLD_NOBODY;
	w->shown_state = verdict.state;
	w->doubted = !outcome.conclusive || (w->doubted && !w->heard_since_reset);
	if (outcome.conclusive) {
		w->judged = w->shown;
		w->judged_since_reset = verdict.evidence && w->heard_since_reset;
	}
	w->heard = WORLD_NOBODY;
	w->heard_since_reset = false;
	world_step(w, blk_spdm_event(RESULT, .outcome = outcome));
}

void world_fail(struct world *w, enum spdm_reason failure)
{
	const struct blk_spdm_verdict verdict = { BLK_SPDM_STATE_FAILED, .failure = failure };

	if (w->heard == WORLD_NOBODY)
		w->heard_epoch = w->m.attempt_epoch;
	world_give_verdict(w, verdict, WORLD_NOBODY);
}

/* The drive in the slot answers every command of the running attempt. */
void world_hear(struct world *w)
{
	w->heard = w->slot;
	w->heard_epoch = w->m.epoch;
	w->heard_since_reset = true;
}

/* The worker reports what it has heard. */
void world_conclude(struct world *w)
{
	struct blk_spdm_verdict verdict = { .evidence = world_evidence(w->heard) };

	if (w->heard == WORLD_FORGED) {
		world_fail(w, SPDM_BAD_SIGNATURE);
		return;
	}
	verdict.state = verdict.evidence ? BLK_SPDM_STATE_AUTHENTICATED :
					   BLK_SPDM_STATE_UNSUPPORTED;
	world_give_verdict(w, verdict, w->heard);
}

/* Lets @ms pass, and then the timer fire. */
void world_wait(struct world *w, unsigned int ms)
{
	w->env.now = ktime_add_ms(w->env.now, ms);
	if (world_step(w, blk_spdm_event(TICK)) & BLK_SPDM_DO_TIME_OUT)
		world_fail(w, SPDM_TIMEOUT);
}

void world_wait_for_deadline(struct world *w)
{
	w->env.now = max(w->env.now, w->m.deadline);
	world_wait(w, 0);
}

/* Runs the pending attestation to its end, after any backoff. */
void world_attest(struct world *w)
{
	if (w->m.phase == BLK_SPDM_BACKOFF)
		world_wait_for_deadline(w);
	world_step(w, blk_spdm_event(CLAIM));
	world_hear(w);
	world_conclude(w);
}

/* @drive has had its first verdict, a minute ago. */
void world_begin(struct world *w, enum blk_spdm_policy policy, enum world_drive drive)
{
	world_init(w, policy);
	w->slot = drive;
	world_step(w, blk_spdm_event(START));
	world_attest(w);
	world_wait(w, 60 * MSEC_PER_SEC);
}

static void world_may_swap(struct world *w)
{
	w->heard_since_reset = false;
	w->judged_since_reset = false;
}

/* @type is %BLK_SPDM_EV_RESET or %BLK_SPDM_EV_RESET_BEGIN. */
void world_reset(struct world *w, enum blk_spdm_event_type type, enum blk_spdm_trigger trigger)
{
	world_may_swap(w);
	world_step(w, (struct blk_spdm_event){ .type = type, .reset = { trigger } });
}

void world_reset_end(struct world *w)
{
	if (w->m.resetting)
		world_may_swap(w);
	world_step(w, blk_spdm_event(RESET_END));
}

void world_resume(struct world *w)
{
	w->slept = false;
	world_reset(w, BLK_SPDM_EV_RESET, BLK_SPDM_RESUME);
}

void world_decide(struct world *w, enum blk_spdm_access access)
{
	const struct blk_spdm_decision decision = { access, BLK_SPDM_AUTHORITY_OPERATOR };

	w->subject = w->shown;
	w->subject_state = w->shown_state;
	if (access == BLK_SPDM_ACCESS_ALLOWED && w->m.standing.doubt) {
		w->judged = WORLD_NOBODY;
		w->doubted = false;
	}
	world_step(w, blk_spdm_event(DECISION, .decision = decision));
}

/* As blk_spdm_adopt_policy() does. */
void world_set_policy(struct world *w, enum blk_spdm_policy policy)
{
	const struct blk_spdm_standing *standing = &w->m.standing;

	world_step(w, blk_spdm_event(POLICY, .policy = policy));
	if (standing->state == BLK_SPDM_STATE_AUTHENTICATED &&
	    standing->match == BLK_SPDM_MATCH_ALL && w->known != WORLD_NOBODY) {
		w->subject = w->known;
		w->subject_state = standing->state;
	}
}

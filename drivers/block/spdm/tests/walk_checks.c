// SPDX-License-Identifier: GPL-2.0
/* The core's promises, as a walk checks them. */

#include "walk.h"

static bool walk_is_gated(const struct world *w)
{
	return w->m.standing.policy != BLK_SPDM_POLICY_REPORT;
}

static const char *check_io(const struct world *w)
{
	const struct blk_spdm_standing *s = &w->m.standing;

	if (!walk_is_gated(w) || world_gate(w) != BLK_SPDM_OPEN)
		return NULL;
	if (!blk_spdm_is_current(&w->m))
		return "I/O without a verdict of the current epoch";
	if (s->decision.access == BLK_SPDM_ACCESS_DENIED)
		return "I/O to a drive that an operator has denied";
	if (s->decision.access != BLK_SPDM_ACCESS_ALLOWED &&
	    (s->policy == BLK_SPDM_POLICY_USERSPACE || s->state != BLK_SPDM_STATE_AUTHENTICATED))
		return "I/O to a drive that nobody has allowed";
	/* A drive that was allowed without a proof cannot be told from another. */
	if (w->judged != WORLD_NOBODY && (!w->judged_since_reset || w->judged != w->slot))
		return "I/O on a proof from before a reset";
	return NULL;
}

static const char *check_pin(const struct world *w)
{
	if (world_pin(w) != BLK_SPDM_PIN_ALLOWED)
		return NULL;
	if (w->m.access == BLK_SPDM_ACCESS_DENIED)
		return "a PIN for a drive that is denied";
	if (w->doubted && w->m.standing.doubt != BLK_SPDM_DOUBT_WAIVED)
		return "a PIN after an inconclusive result";
	if (w->known == WORLD_NOBODY)
		return world_gate(w) == BLK_SPDM_OPEN ? NULL : "a PIN for an unknown, held drive";
	if (!blk_spdm_same_identity(world_evidence(w->slot), world_evidence(w->known)))
		return "a PIN for another identity";
	return w->judged_since_reset ? NULL : "a PIN on a proof from before a reset";
}

/* What the core's other files rely on, for a move from @was to @w. */
static const char *check_actions(const struct world *was, const struct world *w)
{
	const struct blk_spdm_machine *m = &w->m;

	if (was->known != WORLD_NOBODY && w->known != WORLD_NOBODY &&
	    !blk_spdm_same_identity(world_evidence(was->known), world_evidence(w->known)))
		return "the known identity has changed by itself";
	if (m->phase == BLK_SPDM_QUEUED && was->m.phase != BLK_SPDM_QUEUED &&
	    !(w->actions & BLK_SPDM_DO_QUEUE))
		return "an attestation is queued, and the worker is not told";
	if (m->access != was->m.access && !(w->actions & BLK_SPDM_DO_MOVE_GATE))
		return "the access has changed, and the gate is not told";
	if (was->judged_since_reset && !w->judged_since_reset && was->judged == w->judged &&
	    was->heard == w->heard && !(w->actions & BLK_SPDM_DO_END_SESSION))
		return "a session outlasts a reset";
	if (blk_spdm_is_pending(m) && m->deadline == BLK_SPDM_NEVER)
		return "an attestation has no deadline";
	if (m->phase != BLK_SPDM_PASSIVE && !blk_spdm_is_current(m) && !blk_spdm_is_paused(m) &&
	    !blk_spdm_is_pending(m))
		return "a stale verdict, and no attestation to come";
	if (blk_spdm_is_unsettled(&m->standing) && !blk_spdm_is_paused(m) &&
	    !blk_spdm_is_pending(m))
		return "a doubt, and no attestation to come";
	return NULL;
}

/* Only proof denies, or a decision, or the end of hold_ms. */
static const char *check_denial(const struct world *was, const struct world *w)
{
	const struct blk_spdm_standing *s = &w->m.standing;

	if (was->m.access == BLK_SPDM_ACCESS_DENIED || w->m.access != BLK_SPDM_ACCESS_DENIED ||
	    s->policy != was->m.standing.policy || !s->doubt ||
	    s->decision.access != was->m.standing.decision.access)
		return NULL;
	if (was->m.standing.doubt == BLK_SPDM_DOUBT_OPEN && w->env.now >= was->m.hold_until)
		return NULL;
	/* An operator's allowance of a failure lasts for one epoch. */
	return was->m.standing.doubt == BLK_SPDM_DOUBT_WAIVED ? NULL :
	       "a denial on an inconclusive result, before hold_ms has passed";
}

const char *walk_check_move(const struct world *was, const struct world *w)
{
	return check_io(w) ?: check_pin(w) ?: check_actions(was, w) ?: check_denial(was, w);
}

static void walk_give_back(struct world *w)
{
	world_step(w, blk_spdm_event(START));
	if (w->m.suspended)
		world_resume(w);
	world_reset_end(w);
}

/* Once the driver has given the drive back, no more than time is needed. */
static const char *check_hold_ends(struct world w)
{
	walk_give_back(&w);
	world_step(&w, blk_spdm_event(DEMAND));
	w.env.now = ktime_add_ms(w.env.now, WORLD_HOLD_MS);
	return world_gate(&w) == BLK_SPDM_HELD ? "a hold outlasts hold_ms" : NULL;
}

/* A drive that answers only with errors loses its I/O in time, however often it is asked. */
static const char *check_doubt_ends(struct world w)
{
	ktime_t end;

	walk_give_back(&w);
	if (!walk_is_gated(&w) || !w.doubted || w.m.standing.doubt == BLK_SPDM_DOUBT_WAIVED)
		return NULL;
	for (end = ktime_add_ms(w.env.now, WORLD_HOLD_MS); w.env.now < end;) {
		world_step(&w, blk_spdm_event(REQUEST));
		world_step(&w, blk_spdm_event(CLAIM));
		world_fail(&w, SPDM_IO_ERROR);
		world_wait(&w, WORLD_HOLD_MS / 2);
	}
	return world_gate(&w) == BLK_SPDM_SHUT ? NULL : "a doubt outlasts hold_ms";
}

enum walk_hang {
	HANG_STALLS,		/* past the deadline, and is then reset */
	HANG_STAYS_AWAY,	/* is reset at once, and is back after the deadline */
	HANG_CRASHES,		/* is reset at once, until the requester gives up */
	HANG_KINDS,
};

/* One attempt at a drive that hangs, and the one reset that it causes. */
static void walk_hang_once(struct world *w, enum walk_hang hang)
{
	if (w->m.phase == BLK_SPDM_BACKOFF)
		world_wait_for_deadline(w);
	world_step(w, blk_spdm_event(CLAIM));

	w->env.busy = true;
	if (hang == HANG_STALLS)
		world_wait_for_deadline(w);
	world_reset(w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_LUN_RESET);
	w->env.busy = false;
	if (hang == HANG_STAYS_AWAY)
		world_wait_for_deadline(w);
	world_reset_end(w);
	if (hang == HANG_CRASHES)
		world_fail(w, SPDM_RESTART);
}

static const char *check_resets_end(const struct world *start, enum walk_hang hang)
{
	/* Three tries, a request behind them, and under a gate as many as fit in a hold. */
	const unsigned int in_hold = WORLD_HOLD_MS / (hang == HANG_STALLS ? WORLD_TIMEOUT_MS : 250);
	unsigned int resets_left = 4 + (walk_is_gated(start) ? in_hold : 0);
	struct world w = *start;

	walk_give_back(&w);
	while (blk_spdm_is_pending(&w.m)) {
		if (!resets_left--)
			return "a drive that hangs is reset without end";
		walk_hang_once(&w, hang);
	}
	return check_hold_ends(w);
}

/* What must hold of every future of a state. */
const char *walk_check_futures(const struct world *w)
{
	const char *wrong = check_hold_ends(*w) ?: check_doubt_ends(*w);
	enum walk_hang hang;

	for (hang = 0; hang < HANG_KINDS && !wrong; hang++)
		wrong = check_resets_end(w, hang);
	return wrong;
}

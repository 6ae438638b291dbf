// SPDX-License-Identifier: GPL-2.0
/* The events that a walk tries in each state. */

#include "walk.h"

static bool move_event(struct world *w, int type)
{
	world_step(w, (struct blk_spdm_event){ .type = type });
	return true;
}

static bool move_hear(struct world *w, int unused)
{
	if (w->m.phase != BLK_SPDM_ATTESTING || blk_spdm_is_paused(&w->m))
		return false;
	world_hear(w);
	return true;
}

static bool move_conclude(struct world *w, int unused)
{
	if (w->heard == WORLD_NOBODY)
		return false;
	world_conclude(w);
	return true;
}

static bool move_fail(struct world *w, int failure)
{
	if (w->m.phase != BLK_SPDM_ATTESTING)
		return false;
	world_fail(w, failure);
	return true;
}

static bool move_deadline(struct world *w, int busy)
{
	if (w->m.deadline == BLK_SPDM_NEVER)
		return false;
	w->env.busy = busy;
	world_wait_for_deadline(w);
	return true;
}

static bool move_wait(struct world *w, int ms)
{
	world_wait(w, ms);
	return true;
}

static bool move_attention(struct world *w, int busy)
{
	w->env.busy = busy;
	world_reset(w, BLK_SPDM_EV_RESET, BLK_SPDM_UNIT_ATTENTION);
	return true;
}

/* The same when earlier resets have spent the drive's budget of attestations. */
static bool move_storm(struct world *w, int unused)
{
	if (w->m.phase != BLK_SPDM_IDLE)
		return false;
	w->m.since = w->env.now;
	w->m.spent = 10;
	return move_attention(w, false);
}

static bool move_reset_begin(struct world *w, int busy)
{
	w->env.busy = busy;
	world_reset(w, BLK_SPDM_EV_RESET_BEGIN, BLK_SPDM_BUS_RESET);
	return true;
}

static bool move_user_reset(struct world *w, int unused)
{
	w->heard_since_reset = false;
	w->judged_since_reset = false;
	world_step(w, blk_spdm_event(RESET_BEGIN, .reset = { BLK_SPDM_LUN_RESET, true }));
	return true;
}

static bool move_reset_end(struct world *w, int unused)
{
	world_reset_end(w);
	return true;
}

/* A swap is out of the driver's sight during a reset or sleep, and else raises an attention. */
static bool move_swap(struct world *w, int drive)
{
	w->slot = drive;
	return w->m.resetting || w->slept || move_attention(w, false);
}

static bool move_sleep(struct world *w, int unused)
{
	if (!w->m.suspended)
		return false;
	w->slept = true;
	w->heard_since_reset = false;
	w->judged_since_reset = false;
	return move_event(w, BLK_SPDM_EV_SLEEP);
}

static bool move_resume(struct world *w, int unused)
{
	world_resume(w);
	return true;
}

static bool move_wake(struct world *w, int unused)
{
	w->slept = false;
	return move_event(w, BLK_SPDM_EV_WAKE);
}

static bool move_new_identity(struct world *w, int unused)
{
	w->known = WORLD_NOBODY;
	return move_event(w, BLK_SPDM_EV_REQUEST);
}

/* blk_spdm_decide() refuses the same decisions. */
static bool move_decide(struct world *w, int access)
{
	if (w->m.standing.policy == BLK_SPDM_POLICY_REPORT ||
	    (access == BLK_SPDM_ACCESS_ALLOWED && !blk_spdm_is_answered(&w->m)))
		return false;
	world_decide(w, access);
	return true;
}

static bool move_policy(struct world *w, int policy)
{
	if (policy == w->m.standing.policy)
		return false;
	world_set_policy(w, policy);
	return true;
}

const struct walk_move walk_moves[] = {
	{ "start", move_event, BLK_SPDM_EV_START },
	{ "claim", move_event, BLK_SPDM_EV_CLAIM },
	{ "hear", move_hear },
	{ "conclude", move_conclude },
	{ "deadline", move_deadline, false },
	{ "attention", move_attention, false },
	{ "storm", move_storm },
	{ "reset", move_reset_begin, false },
	{ "reset-end", move_reset_end },
	{ "remove", move_event, BLK_SPDM_EV_REMOVE },
	{ "genuine", move_swap, WORLD_GENUINE, WALK_SWAPS },
	{ "updated", move_swap, WORLD_UPDATED, WALK_SWAPS | WALK_DECISIONS },
	{ "other", move_swap, WORLD_OTHER, WALK_SWAPS },
	{ "plain", move_swap, WORLD_PLAIN, WALK_SWAPS },
	{ "forged", move_swap, WORLD_FORGED, WALK_SWAPS },
	{ "new-identity", move_new_identity, 0, WALK_SWAPS | WALK_SLEEP },
	{ "allow", move_decide, BLK_SPDM_ACCESS_ALLOWED, WALK_DECISIONS },
	{ "deny", move_decide, BLK_SPDM_ACCESS_DENIED, WALK_DECISIONS },
	{ "withdraw", move_decide, BLK_SPDM_ACCESS_HELD, WALK_DECISIONS },
	{ "report", move_policy, BLK_SPDM_POLICY_REPORT, WALK_POLICIES },
	{ "enforce", move_policy, BLK_SPDM_POLICY_ENFORCE, WALK_POLICIES },
	{ "userspace", move_policy, BLK_SPDM_POLICY_USERSPACE, WALK_POLICIES },
	{ "suspend", move_event, BLK_SPDM_EV_SUSPEND, WALK_SLEEP },
	{ "sleep", move_sleep, 0, WALK_SLEEP },
	{ "resume", move_resume, 0, WALK_SLEEP },
	{ "wake", move_wake, 0, WALK_SLEEP },
	{ "request", move_event, BLK_SPDM_EV_REQUEST, WALK_FAULTS },
	{ "hasten", move_event, BLK_SPDM_EV_HASTEN, WALK_FAULTS },
	{ "interval", move_event, BLK_SPDM_EV_INTERVAL, WALK_FAULTS },
	{ "io-error", move_fail, SPDM_IO_ERROR, WALK_FAULTS },
	{ "standby", move_fail, SPDM_STANDBY, WALK_FAULTS },
	{ "demand", move_event, BLK_SPDM_EV_DEMAND, WALK_FAULTS },
	{ "stall", move_deadline, true, WALK_FAULTS },
	{ "hold-passes", move_wait, WORLD_HOLD_MS, WALK_FAULTS },
	{ "provoked-attention", move_attention, true, WALK_FAULTS },
	{ "provoked-reset", move_reset_begin, true, WALK_FAULTS },
	{ "user-reset", move_user_reset, 0, WALK_FAULTS },
	{}
};

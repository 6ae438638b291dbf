// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's life as one state machine, with no lock, clock or I/O of its own.
 *
 * After a reset another drive may be in the slot (DSP0286 6.3). So a reset begins a
 * new epoch, and the drive is attested until it has a verdict of that epoch.
 *
 * An inconclusive result opens a doubt. The verdict before it stands for blk_spdm.hold_ms,
 * and the drive is attested again until a result is conclusive.
 *
 * Some drives hang or crash on security commands, and are reset for it. Such a reset
 * is "provoked", and attesting after each would never end. Once a drive's retries are
 * exhausted, its failure is carried over provoked resets. No proof ever is.
 */

#include <kunit/visibility.h>
#include <linux/export.h>

#include "machine.h"

/* The failures after which a drive's retries can be exhausted */
#define BLK_SPDM_RETRIES	2U

/* How long I/O gives way to the next segment of a download */
#define BLK_SPDM_SEGMENT_GAP_MS	500

static bool blk_spdm_doubt_is(const struct blk_spdm_machine *m, enum blk_spdm_doubt doubt)
{
	return m->standing.doubt == doubt;
}

/* Giving up costs a gated drive its I/O, so it is retried for as long as its doubt lasts. */
static bool blk_spdm_retries_exhausted(const struct blk_spdm_machine *m, unsigned int retries)
{
	return m->failures >= retries &&
	       !(blk_spdm_is_gated(m) && blk_spdm_is_unsettled(&m->standing));
}

static void blk_spdm_start_interval(struct blk_spdm_machine *m, ktime_t start,
				    const struct blk_spdm_env *env)
{
	const u64 ms = (u64)env->interval * MSEC_PER_SEC;

	m->deadline = ms && !m->inert ? ktime_add_ms(start, ms) : BLK_SPDM_NEVER;
}

/* Enters @phase, and starts its clock. */
static void blk_spdm_enter(struct blk_spdm_machine *m, enum blk_spdm_phase phase,
			   const struct blk_spdm_env *env)
{
	m->phase = phase;
	m->deadline = BLK_SPDM_NEVER;

	if (phase == BLK_SPDM_IDLE) {
		blk_spdm_start_interval(m, m->since, env);
	} else if (phase == BLK_SPDM_BACKOFF) {
		/* A retry keeps the name of the attempt before it. */
		m->trigger = m->reset ?: m->trigger;
		m->deadline = blk_spdm_backoff_end(m, env);
		if (!m->retrying)
			blk_spdm_charge_attempt(m);
	} else if (phase == BLK_SPDM_QUEUED) {
		m->since = env->now;
		m->attempt_epoch = m->epoch;
		m->deadline = ktime_add_ms(env->now, env->timeout_ms);
	}
}

/* Queues an attestation for a user or for the timer. */
static void blk_spdm_queue(struct blk_spdm_machine *m, enum blk_spdm_trigger trigger,
			   const struct blk_spdm_env *env)
{
	m->trigger = trigger;
	m->requested = false;
	m->retrying = false;
	blk_spdm_enter(m, BLK_SPDM_QUEUED, env);
}

/* The phase of a drive that has been started and is in no attempt. */
static enum blk_spdm_phase blk_spdm_resting_phase(const struct blk_spdm_machine *m)
{
	if (m->suspended)
		return BLK_SPDM_SUSPENDED;
	if (m->resetting)
		return BLK_SPDM_RESETTING;
	return blk_spdm_is_current(m) && !m->retrying ? BLK_SPDM_IDLE : BLK_SPDM_BACKOFF;
}

/*
 * A retry would only time out behind a command that is stuck. Nor is a disk spun up for one,
 * unless the drive's access depends on it.
 */
static bool blk_spdm_retry_must_wait(const struct blk_spdm_machine *m,
				     const struct blk_spdm_env *env)
{
	return m->retrying &&
	       (env->busy ||
		(env->runtime_suspended && !blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_OPEN)));
}

/* Enters the phase that an event has led to, unless the present one has yet to run out. */
static void blk_spdm_settle(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	const enum blk_spdm_phase next = blk_spdm_resting_phase(m);

	if (m->phase != next && (m->phase == BLK_SPDM_IDLE || m->phase == BLK_SPDM_RESETTING ||
				 m->phase == BLK_SPDM_SUSPENDED))
		blk_spdm_enter(m, next, env);
	if (m->phase != BLK_SPDM_BACKOFF || env->now < m->deadline)
		return;
	/* The timeout does not begin to run while the drive is away. */
	if (blk_spdm_is_paused(m) || blk_spdm_retry_must_wait(m, env))
		blk_spdm_enter(m, next, env);
	else
		blk_spdm_enter(m, BLK_SPDM_QUEUED, env);
}

static void blk_spdm_hasten(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	if (m->phase == BLK_SPDM_BACKOFF)
		m->deadline = env->now;
}

/* Drops a retry that is in backoff. One that has begun goes on as an ordinary attempt. */
static void blk_spdm_stop_retrying(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	if (m->retrying && m->phase == BLK_SPDM_BACKOFF)
		blk_spdm_enter(m, BLK_SPDM_IDLE, env);
	m->retrying = false;
}

static void blk_spdm_open_doubt(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	blk_spdm_take_doubt(&m->standing, BLK_SPDM_DOUBT_OPEN);
	m->doubt_since = env->now;
	m->hold_until = ktime_add_ms(env->now, env->hold_ms);
}

/* Lets the last failure stand for the present epoch. */
static void blk_spdm_give_up(struct blk_spdm_machine *m)
{
	if (blk_spdm_is_unsettled(&m->standing))
		blk_spdm_take_doubt(&m->standing, BLK_SPDM_DOUBT_EXPIRED);
	m->verdict_epoch = m->epoch;
}

/* Begins the next epoch. With @carry, a verdict that is current stays so. */
static void blk_spdm_next_epoch(struct blk_spdm_machine *m, bool carry)
{
	const u32 next = m->epoch + 1 ?: BLK_SPDM_NO_EPOCH + 1;

	if (carry && blk_spdm_is_current(m))
		m->verdict_epoch = next;
	m->epoch = next;
}

/* Whether a command of blk-spdm's may have caused a reset that no user has asked for. */
static bool blk_spdm_is_provoked(const struct blk_spdm_machine *m, enum blk_spdm_trigger trigger,
				 const struct blk_spdm_env *env)
{
	if (env->busy)
		return true;
	if (blk_spdm_is_attention(trigger))
		return m->expects_attention;
	/*
	 * Recovery from another drive's command resets this one too. Two drives that hang
	 * on one adapter must not restart each other's attestations.
	 */
	return (trigger == BLK_SPDM_BUS_RESET || trigger == BLK_SPDM_HOST_RESET) && m->timed_out &&
	       !(blk_spdm_is_gated(m) && blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_WAIVED));
}

/* Starts an epoch for a reset. Returns false if the verdict has been carried over it. */
static bool blk_spdm_count_reset(struct blk_spdm_machine *m, struct blk_spdm_reset reset,
				 const struct blk_spdm_env *env)
{
	const bool deliberate = reset.by_user || reset.trigger == BLK_SPDM_RESUME;
	const bool provoked = !deliberate && blk_spdm_is_provoked(m, reset.trigger, env);
	const bool settled = (blk_spdm_is_current(m) || m->retrying) && !blk_spdm_in_attempt(m);
	const bool ignored = settled && (m->inert || (provoked &&
			     blk_spdm_retries_exhausted(m, BLK_SPDM_RETRIES)));

	blk_spdm_stop_retrying(m, env);
	if (ignored)
		blk_spdm_give_up(m);
	blk_spdm_next_epoch(m, ignored);
	if (blk_spdm_is_attention(reset.trigger))
		m->expects_attention = false;
	else if (ignored && reset.trigger != BLK_SPDM_FIRMWARE)
		m->expects_attention = true;
	if (ignored)
		return false;

	if (deliberate) {
		m->spent = 0;
		blk_spdm_hasten(m, env);
	} else if (settled) {
		blk_spdm_refund_attempts(m, env->now);
	}
	if (!provoked)
		m->failures = 0;
	return true;
}

static void blk_spdm_on_reset(struct blk_spdm_machine *m, struct blk_spdm_reset reset,
			      const struct blk_spdm_env *env)
{
	/* One recovery is reported many times. Only a resume or new firmware adds to it. */
	const bool repeat = m->resetting && reset.trigger < BLK_SPDM_RESUME;

	if (repeat ? blk_spdm_is_current(m) : !blk_spdm_count_reset(m, reset, env))
		return;

	m->reset = max(m->reset, reset.trigger);
	if (blk_spdm_is_pending(m) && m->trigger >= BLK_SPDM_UNIT_ATTENTION)
		m->trigger = m->reset;
}

/* Whether an outcome speaks of the drive that is in the slot now. */
static bool blk_spdm_covers_epoch(const struct blk_spdm_machine *m,
				  const struct blk_spdm_outcome *outcome)
{
	const u32 epoch = blk_spdm_is_transient(outcome->failure) ? m->attempt_epoch :
								    outcome->epoch;

	return outcome->inert || (!blk_spdm_is_paused(m) && epoch == m->epoch);
}

/* Takes a result that does not say who is in the slot now. */
static void blk_spdm_on_doubt(struct blk_spdm_machine *m, const struct blk_spdm_outcome *outcome,
			      bool covers, const struct blk_spdm_env *env)
{
	struct blk_spdm_standing *standing = &m->standing;
	const bool waived = blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_WAIVED);
	const bool fresh = !standing->doubt || (waived && !blk_spdm_is_current(m));

	if (!standing->doubt)
		m->doubt_since = env->now;

	if (outcome->match && covers) {
		/* It has been allowed without SPDM, and shows none again. */
		standing->match = outcome->match;
		blk_spdm_take_doubt(standing, BLK_SPDM_DOUBT_WAIVED);
		m->verdict_epoch = m->epoch;
	} else if (waived && !fresh) {
		/* The allowance lasts for the epoch. */
	} else if (outcome->failure == SPDM_STANDBY && covers &&
		   !blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_OPEN)) {
		blk_spdm_take_doubt(standing, BLK_SPDM_DOUBT_DORMANT);
		m->verdict_epoch = BLK_SPDM_NO_EPOCH;
	} else if (fresh || blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_DORMANT)) {
		blk_spdm_open_doubt(m, env);
	} else {
		blk_spdm_take_doubt(standing, standing->doubt);
	}
}

static void blk_spdm_on_result(struct blk_spdm_machine *m, const struct blk_spdm_outcome *outcome,
			       const struct blk_spdm_env *env)
{
	/* One outage can time out both an attempt and its retry, so it gets one try more. */
	const unsigned int retries = BLK_SPDM_RETRIES + blk_spdm_is_paused(m);
	const bool covers = blk_spdm_covers_epoch(m, outcome);
	const bool proof = blk_spdm_is_proof(outcome->state);
	bool give_up;

	m->failures = proof ? 0 : min(m->failures + 1, BLK_SPDM_RETRIES + 1);
	if (!covers)
		m->verdict_epoch = BLK_SPDM_NO_EPOCH;
	/* A proof from before a reset counts for nothing. */
	if (covers || !proof)
		m->standing.last_state = outcome->state;
	if (covers && outcome->conclusive) {
		blk_spdm_take_verdict(&m->standing, outcome->state, outcome->match);
		m->verdict_epoch = m->epoch;
	} else if (!proof) {
		blk_spdm_on_doubt(m, outcome, covers, env);
	}

	give_up = !covers && blk_spdm_retries_exhausted(m, retries);
	if (give_up)
		blk_spdm_give_up(m);
	if (covers || give_up)
		m->reset = BLK_SPDM_PROBE;
	m->retrying = covers && m->standing.doubt;
	m->expects_attention = give_up;
	m->timed_out = outcome->failure == SPDM_TIMEOUT;
	m->inert = outcome->inert;
	m->since = env->now;
}

static void blk_spdm_on_request(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	if (m->phase == BLK_SPDM_ATTESTING) {
		m->requested = true;
		m->retrying = false;
	} else if (!blk_spdm_is_due(m)) {
		blk_spdm_queue(m, BLK_SPDM_REQUEST, env);
	} else if (m->phase == BLK_SPDM_BACKOFF) {
		blk_spdm_enter(m, BLK_SPDM_QUEUED, env);
	}
}

static void blk_spdm_on_demand(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	/* A longer wait than the quiet period is for a segment that is with the drive. */
	if (m->reset_until <= ktime_add_ms(env->now, BLK_SPDM_QUIET_MS))
		m->reset_until = min(m->reset_until,
				     ktime_add_ms(env->now, BLK_SPDM_SEGMENT_GAP_MS));
	if (blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_DORMANT)) {
		blk_spdm_open_doubt(m, env);
		blk_spdm_hasten(m, env);
	}
}

static void blk_spdm_on_decision(struct blk_spdm_machine *m, struct blk_spdm_decision decision)
{
	if (decision.access == BLK_SPDM_ACCESS_ALLOWED && m->standing.doubt) {
		blk_spdm_take_doubt(&m->standing, BLK_SPDM_DOUBT_WAIVED);
		m->verdict_epoch = m->epoch;
	}
	blk_spdm_take_decision(&m->standing, decision);
}

static void blk_spdm_end_reset(struct blk_spdm_machine *m, unsigned int delay_ms,
			       const struct blk_spdm_env *env)
{
	m->resetting = m->resetting && delay_ms;
	m->reset_until = m->resetting ? ktime_add_ms(env->now, delay_ms) : BLK_SPDM_NEVER;
}

static unsigned int blk_spdm_on_tick(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	if (blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_OPEN) && !blk_spdm_is_paused(m) &&
	    env->now >= m->hold_until)
		blk_spdm_take_doubt(&m->standing, BLK_SPDM_DOUBT_EXPIRED);
	if (env->now >= m->reset_until)
		blk_spdm_end_reset(m, 0, env);

	if (env->now < m->deadline)
		return 0;
	if (blk_spdm_in_attempt(m))
		return BLK_SPDM_DO_TIME_OUT;

	/* A disk is not spun up for the timer. It is attested when it resumes. */
	if (m->phase == BLK_SPDM_IDLE && env->runtime_suspended)
		blk_spdm_start_interval(m, env->now, env);
	else if (m->phase == BLK_SPDM_IDLE)
		blk_spdm_queue(m, BLK_SPDM_TIMER, env);
	return 0;
}

/* Returns the actions that do not follow from the change of state. */
static unsigned int blk_spdm_on_event(struct blk_spdm_machine *m,
				      const struct blk_spdm_event *event,
				      const struct blk_spdm_env *env)
{
	switch (event->type) {
	case BLK_SPDM_EV_START:
		if (m->phase != BLK_SPDM_PASSIVE)
			break;
		m->phase = BLK_SPDM_BACKOFF;
		m->deadline = ktime_add_ms(env->now, event->delay_ms);
		break;
	case BLK_SPDM_EV_HASTEN:
		blk_spdm_hasten(m, env);
		break;
	case BLK_SPDM_EV_DEMAND:
		blk_spdm_on_demand(m, env);
		break;
	case BLK_SPDM_EV_REQUEST:
		blk_spdm_on_request(m, env);
		break;
	case BLK_SPDM_EV_CLAIM:
		if (m->phase != BLK_SPDM_QUEUED)
			break;
		m->phase = BLK_SPDM_ATTESTING;
		m->attempt_epoch = m->epoch;
		return BLK_SPDM_DO_ATTEST;
	case BLK_SPDM_EV_RESULT:
		if (blk_spdm_in_attempt(m))
			blk_spdm_on_result(m, &event->outcome, env);
		break;
	case BLK_SPDM_EV_TICK:
		return blk_spdm_on_tick(m, env);
	case BLK_SPDM_EV_INTERVAL:
		if (m->phase == BLK_SPDM_IDLE)
			blk_spdm_start_interval(m, env->now, env);
		break;
	case BLK_SPDM_EV_RESET:
	case BLK_SPDM_EV_RESET_BEGIN:
		blk_spdm_on_reset(m, event->reset, env);
		if (event->type == BLK_SPDM_EV_RESET_BEGIN) {
			m->resetting = true;
			m->reset_until = BLK_SPDM_NEVER;
		}
		m->suspended &= event->reset.trigger != BLK_SPDM_RESUME;
		break;
	case BLK_SPDM_EV_RESET_END:
		blk_spdm_end_reset(m, event->delay_ms, env);
		break;
	case BLK_SPDM_EV_SUSPEND:
		m->suspended = true;
		break;
	case BLK_SPDM_EV_SLEEP:
		if (m->suspended)
			blk_spdm_on_reset(m, (struct blk_spdm_reset){ BLK_SPDM_RESUME }, env);
		break;
	case BLK_SPDM_EV_WAKE:
		m->suspended = false;
		break;
	case BLK_SPDM_EV_DECISION:
		blk_spdm_on_decision(m, event->decision);
		break;
	case BLK_SPDM_EV_POLICY:
		blk_spdm_take_policy(&m->standing, event->policy);
		break;
	case BLK_SPDM_EV_REMOVE:
		blk_spdm_enter(m, BLK_SPDM_DEAD, env);
		break;
	}
	return 0;
}

/* Sets the access and the end of the hold, after a step from @old. */
static void blk_spdm_update_hold(struct blk_spdm_machine *m, const struct blk_spdm_machine *old,
				 const struct blk_spdm_env *env)
{
	const bool unpaused = blk_spdm_is_paused(old) && !blk_spdm_is_paused(m);

	m->access = blk_spdm_access(&m->standing, blk_spdm_is_current(m));
	if (!blk_spdm_is_paused(old))
		m->paused_since = env->now;

	/* A doubt's time only stands still while the drive is away, and is never restarted. */
	if (!blk_spdm_doubt_is(m, BLK_SPDM_DOUBT_OPEN)) {
		if (m->access != old->access || blk_spdm_is_paused(m) != blk_spdm_is_paused(old))
			m->hold_until = ktime_add_ms(env->now, env->hold_ms);
	} else if (unpaused) {
		m->hold_until += env->now - max(m->paused_since, m->doubt_since);
	}
}

void blk_spdm_machine_init(struct blk_spdm_machine *m)
{
	*m = (struct blk_spdm_machine){
		.phase = BLK_SPDM_PASSIVE,
		.deadline = BLK_SPDM_NEVER,
		.reset_until = BLK_SPDM_NEVER,
		.epoch = BLK_SPDM_NO_EPOCH + 1,
		.standing.policy = BLK_SPDM_POLICY_REPORT,
		.standing.state = BLK_SPDM_STATE_PENDING,
		.standing.decision.access = BLK_SPDM_ACCESS_HELD,
		.access = BLK_SPDM_ACCESS_ALLOWED,
	};
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_machine_init);

/**
 * blk_spdm_machine_step() - take a drive to its next state
 * @m: the state
 * @event: what has happened; any event may come in any phase
 * @env: the time, the parameters and the link
 *
 * Return: a mask of &enum blk_spdm_action.
 */
unsigned int blk_spdm_machine_step(struct blk_spdm_machine *m, const struct blk_spdm_event *event,
				   const struct blk_spdm_env *env)
{
	const struct blk_spdm_machine old = *m;
	const bool ends_attempt = event->type == BLK_SPDM_EV_RESULT && blk_spdm_in_attempt(m);
	unsigned int actions;
	bool unpaused;

	if (m->phase == BLK_SPDM_DEAD)
		return 0;
	/* A drive that waits for the rules goes on waiting while their daemon restarts. */
	if (ends_attempt || event->type == BLK_SPDM_EV_DECISION ||
	    event->type == BLK_SPDM_EV_POLICY)
		m->standing.has_rules = env->has_rules;
	actions = blk_spdm_on_event(m, event, env);

	/* What an attempt has heard during a pause may come from the drive before it. */
	unpaused = blk_spdm_is_paused(&old) && !blk_spdm_is_paused(m);
	if (unpaused)
		blk_spdm_next_epoch(m, true);
	if (m->epoch != old.epoch)
		actions |= BLK_SPDM_DO_END_SESSION;

	blk_spdm_update_hold(m, &old, env);
	if (m->access != old.access || m->hold_until != old.hold_until ||
	    m->standing.doubt != old.standing.doubt || m->reset_until != old.reset_until)
		actions |= BLK_SPDM_DO_MOVE_GATE;

	if (ends_attempt && m->requested)
		blk_spdm_queue(m, BLK_SPDM_REQUEST, env);
	else if (ends_attempt)
		blk_spdm_enter(m, blk_spdm_resting_phase(m), env);
	blk_spdm_settle(m, env);
	if (m->phase == BLK_SPDM_QUEUED && (old.phase != m->phase || ends_attempt || unpaused))
		actions |= BLK_SPDM_DO_QUEUE;
	return actions;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_machine_step);

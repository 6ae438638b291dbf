// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's life as one state machine, with no lock, clock or I/O of its own.
 *
 * After a reset another drive may be in the slot (DSP0286 6.3). So a reset begins a
 * new epoch, and the drive is attested until it has a verdict of that epoch.
 *
 * Some drives hang or crash on security commands, and are reset for it. Such a reset
 * is "provoked", and attesting after each would never end. Once a drive's retries are
 * exhausted, its verdict is carried over provoked resets. A proof restores the
 * retries, so no verdict with a proof is ever carried over.
 */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/minmax.h>

#include "machine.h"

/* After a burst of attempts each waits twice as long as the last, up to 32 s. */
#define BLK_SPDM_BURST		8U
#define BLK_SPDM_MAX_ATTEMPTS	16U
#define BLK_SPDM_FIRST_DELAY_MS	125U
#define BLK_SPDM_SHORT_DELAY_MS	250U

/* The failures after which a drive's retries can be exhausted */
#define BLK_SPDM_RETRIES	2U

static bool blk_spdm_is_gated_and_allowed(const struct blk_spdm_machine *m)
{
	return blk_spdm_is_gated(m) &&
	       blk_spdm_judge(&m->standing).access == BLK_SPDM_ACCESS_ALLOWED;
}

/* Giving up costs a gated drive its I/O, so it is retried for as long as that would wait. */
static bool blk_spdm_retries_exhausted(const struct blk_spdm_machine *m,
				       const struct blk_spdm_env *env)
{
	if (!m->failures)
		return false;
	return !blk_spdm_is_gated(m) ||
	       (m->failures >= BLK_SPDM_RETRIES &&
		env->now >= ktime_add_ms(m->failing_since, env->hold_ms));
}

/*
 * The wait before an attestation that no user or timer has asked for. A drive can report
 * a reset whenever it likes, so even the attestations that succeed come from a budget.
 */
static unsigned int blk_spdm_backoff_ms(const struct blk_spdm_machine *m)
{
	const unsigned int attempts = max(m->failures, m->spent);
	unsigned int ms;

	if (attempts < BLK_SPDM_BURST)
		return 0;
	ms = BLK_SPDM_FIRST_DELAY_MS << (attempts - BLK_SPDM_BURST);
	/* A good drive on a bad link must not wait long for its I/O, or for its key. */
	if (blk_spdm_is_proof(m->standing.state) || m->access == BLK_SPDM_ACCESS_HELD)
		return min(ms, BLK_SPDM_SHORT_DELAY_MS);
	return ms;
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
		m->deadline = ktime_add_ms(env->now, blk_spdm_backoff_ms(m));
		m->spent = min(m->spent + 1, BLK_SPDM_MAX_ATTEMPTS);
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
	/* Many of these may fail in a row, and must not lengthen the backoff of a later reset. */
	m->failures = min(m->failures, BLK_SPDM_RETRIES);
	blk_spdm_enter(m, BLK_SPDM_QUEUED, env);
}

/* The phase of a drive that has been started and is in no attempt. */
static enum blk_spdm_phase blk_spdm_resting_phase(const struct blk_spdm_machine *m)
{
	if (m->suspended)
		return BLK_SPDM_SUSPENDED;
	if (m->resetting)
		return BLK_SPDM_RESETTING;
	return blk_spdm_is_current(m) ? BLK_SPDM_IDLE : BLK_SPDM_BACKOFF;
}

/* Enters the phase that an event has led to, unless the present one has yet to run out. */
static void blk_spdm_settle(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	const enum blk_spdm_phase next = blk_spdm_resting_phase(m);

	if (m->phase != next && (m->phase == BLK_SPDM_IDLE || m->phase == BLK_SPDM_RESETTING ||
				 m->phase == BLK_SPDM_SUSPENDED))
		blk_spdm_enter(m, next, env);
	/* The timeout does not begin to run while the drive is away. */
	if (m->phase == BLK_SPDM_BACKOFF && env->now >= m->deadline)
		blk_spdm_enter(m, blk_spdm_is_paused(m) ? next : BLK_SPDM_QUEUED, env);
}

static void blk_spdm_hasten(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	if (m->phase == BLK_SPDM_BACKOFF)
		m->deadline = env->now;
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
	       !blk_spdm_is_gated_and_allowed(m);
}

/* Starts an epoch for a reset. Returns false if the verdict has been carried over it. */
static bool blk_spdm_count_reset(struct blk_spdm_machine *m, struct blk_spdm_reset reset,
				 const struct blk_spdm_env *env)
{
	const bool deliberate = reset.by_user || reset.trigger == BLK_SPDM_RESUME;
	const bool provoked = !deliberate && blk_spdm_is_provoked(m, reset.trigger, env);
	const bool settled = blk_spdm_is_current(m) && !blk_spdm_in_attempt(m);
	const bool ignored = settled &&
			     (m->inert || (provoked && blk_spdm_retries_exhausted(m, env)));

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
		/* Each second from the verdict to this reset has earned one attestation. */
		m->spent -= min_t(s64, m->spent, ktime_divns(env->now - m->since, NSEC_PER_SEC));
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

/* Whether a failure is one that must not cost a gated drive its I/O at once. */
static bool blk_spdm_deserves_retry(const struct blk_spdm_machine *m, enum spdm_reason failure,
				    const struct blk_spdm_env *env)
{
	if (failure == SPDM_NO_MEMORY)
		return blk_spdm_is_gated(m);
	/* The path may have failed under the command, and the driver not have noticed yet. */
	return env->busy && blk_spdm_is_gated_and_allowed(m) && !m->failures;
}

/* Whether an outcome speaks of the drive that is in the slot now. */
static bool blk_spdm_covers_epoch(const struct blk_spdm_machine *m,
				  const struct blk_spdm_outcome *outcome,
				  const struct blk_spdm_env *env)
{
	if (blk_spdm_is_paused(m))
		return false;
	if (!blk_spdm_is_transient(outcome->failure))
		return outcome->epoch == m->epoch;
	/* Any reset during the attempt may have caused this failure. */
	return m->attempt_epoch == m->epoch && !blk_spdm_deserves_retry(m, outcome->failure, env);
}

/* Counts an attempt that has proved nothing. Returns true if it is to be the last. */
static bool blk_spdm_count_failure(struct blk_spdm_machine *m, enum spdm_reason failure,
				   const struct blk_spdm_env *env)
{
	/* One outage can time out both an attempt and its retry, so it gets one try more. */
	const unsigned int retries = BLK_SPDM_RETRIES + blk_spdm_is_paused(m);

	/* A drive that is allowed without SPDM has old failures, which say nothing of memory. */
	if (failure == SPDM_NO_MEMORY && blk_spdm_is_gated_and_allowed(m))
		m->failures = 0;
	if (!m->failures)
		m->failing_since = env->now;
	m->failures = min(m->failures + 1, BLK_SPDM_MAX_ATTEMPTS);
	return m->failures >= retries && blk_spdm_retries_exhausted(m, env);
}

static void blk_spdm_on_result(struct blk_spdm_machine *m, const struct blk_spdm_outcome *outcome,
			       const struct blk_spdm_env *env)
{
	const bool covers = outcome->inert || blk_spdm_covers_epoch(m, outcome, env);
	bool give_up = false, stands;

	if (blk_spdm_is_proof(outcome->state))
		m->failures = 0;
	else
		give_up = blk_spdm_count_failure(m, outcome->failure, env) && !covers;

	stands = covers || give_up;
	m->verdict_epoch = stands ? m->epoch : BLK_SPDM_NO_EPOCH;
	if (stands)
		m->reset = BLK_SPDM_PROBE;
	m->expects_attention = give_up;
	m->timed_out = outcome->failure == SPDM_TIMEOUT;
	m->inert = outcome->inert;
	m->since = env->now;
	blk_spdm_take_verdict(&m->standing, outcome->state,
			      !stands || blk_spdm_is_transient(outcome->failure), outcome->match);
}

static void blk_spdm_on_request(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	if (m->phase == BLK_SPDM_ATTESTING)
		m->requested = true;
	else if (m->phase == BLK_SPDM_BACKOFF)
		blk_spdm_enter(m, BLK_SPDM_QUEUED, env);
	else if (m->phase != BLK_SPDM_QUEUED)
		blk_spdm_queue(m, BLK_SPDM_REQUEST, env);
}

static unsigned int blk_spdm_on_tick(struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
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
		m->resetting |= event->type == BLK_SPDM_EV_RESET_BEGIN;
		m->suspended &= event->reset.trigger != BLK_SPDM_RESUME;
		break;
	case BLK_SPDM_EV_RESET_END:
		m->resetting = false;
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
		blk_spdm_take_decision(&m->standing, event->decision);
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

void blk_spdm_machine_init(struct blk_spdm_machine *m)
{
	*m = (struct blk_spdm_machine){
		.phase = BLK_SPDM_PASSIVE,
		.deadline = BLK_SPDM_NEVER,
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
	actions = blk_spdm_on_event(m, event, env);

	/* What an attempt has heard during a pause may come from the drive before it. */
	unpaused = blk_spdm_is_paused(&old) && !blk_spdm_is_paused(m);
	if (unpaused)
		blk_spdm_next_epoch(m, true);
	if (m->epoch != old.epoch)
		actions |= BLK_SPDM_DO_END_SESSION;

	m->access = blk_spdm_access(&m->standing, blk_spdm_is_current(m));
	if (m->access != old.access || unpaused) {
		m->hold_until = ktime_add_ms(env->now, env->hold_ms);
		actions |= BLK_SPDM_DO_MOVE_GATE;
	}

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

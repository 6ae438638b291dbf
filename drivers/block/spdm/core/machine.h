/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BLK_SPDM_MACHINE_H
#define _BLK_SPDM_MACHINE_H

#include <linux/bits.h>
#include <linux/ktime.h>
#include <linux/minmax.h>

#include "policy.h"

#define BLK_SPDM_NEVER		KTIME_MAX

/* A download of firmware is over once no segment has come for this long. */
#define BLK_SPDM_QUIET_MS	3000

/* No epoch has this number. */
#define BLK_SPDM_NO_EPOCH	0

/**
 * enum blk_spdm_phase - where a drive is in its life
 * @BLK_SPDM_PASSIVE: it is not attested: it has not been started, or it follows its LUN 0
 * @BLK_SPDM_IDLE: its verdict is current, and conclusive unless it has been given up on
 * @BLK_SPDM_RESETTING: its driver has it
 * @BLK_SPDM_SUSPENDED: the system sleeps
 * @BLK_SPDM_BACKOFF: an attestation is due, but not yet
 * @BLK_SPDM_QUEUED: an attestation waits for the link, and its timeout runs
 * @BLK_SPDM_ATTESTING: the holder of the link is asking the drive
 * @BLK_SPDM_DEAD: it has been removed
 *
 * A backoff and an attempt go on through a reset or a suspend. An attempt sends nothing
 * meanwhile and starts over afterwards, but still ends in a verdict by its deadline.
 */
enum blk_spdm_phase {
	BLK_SPDM_PASSIVE,
	BLK_SPDM_IDLE,
	BLK_SPDM_RESETTING,
	BLK_SPDM_SUSPENDED,
	BLK_SPDM_BACKOFF,
	BLK_SPDM_QUEUED,
	BLK_SPDM_ATTESTING,
	BLK_SPDM_DEAD,
};

/**
 * struct blk_spdm_machine - a drive's state; only machine.c writes it
 * @phase: the phase
 * @deadline: when the phase ends by itself: by the interval, the backoff or the timeout
 * @since: when the present attestation was queued, or else when the last verdict came
 * @resetting: the driver has begun a reset and not ended it
 * @reset_until: when that ends by itself, as a download of firmware does
 * @suspended: the system has begun to suspend the drive and not resumed it
 * @paused_since: when the present reset or suspend began
 * @retrying: the pending attestation only repeats an inconclusive one of this epoch
 * @requested: another attestation is to follow the one that is running
 * @epoch: grows at each event after which another drive may be in the slot
 * @attempt_epoch: the epoch in which the present attestation began
 * @verdict_epoch: the epoch that the verdict is good for, or %BLK_SPDM_NO_EPOCH
 * @trigger: why the pending attestation was begun, or else the last
 * @reset: the strongest reset that no verdict covers, or %BLK_SPDM_PROBE
 * @failures: counts the attempts that proved nothing, since the last proof or the last
 *	reset that blk-spdm did not provoke
 * @doubt_since: when the present doubt began
 * @spent: how much of its budget of attestations the drive has used, whatever their results
 * @timed_out: the last attempt ran out of time
 * @inert: the drive is sent no commands, so another attestation would show nothing
 * @expects_attention: the UNIT ATTENTION of a reset that was ignored is still to come
 * @standing: the policy's inputs
 * @access: what the policy makes of them
 * @hold_until: when the I/O of a drive that is held begins to fail, and an open doubt expires
 */
struct blk_spdm_machine {
	enum blk_spdm_phase phase;
	ktime_t deadline;
	ktime_t since;
	bool resetting;
	ktime_t reset_until;
	bool suspended;
	ktime_t paused_since;
	bool retrying;
	bool requested;
	u32 epoch;
	u32 attempt_epoch;
	u32 verdict_epoch;
	enum blk_spdm_trigger trigger;
	enum blk_spdm_trigger reset;
	unsigned int failures;
	ktime_t doubt_since;
	unsigned int spent;
	bool timed_out;
	bool inert;
	bool expects_attention;
	struct blk_spdm_standing standing;
	enum blk_spdm_access access;
	ktime_t hold_until;
};

/**
 * enum blk_spdm_event_type - what happens to a drive
 * @BLK_SPDM_EV_START: it is to have its first attestation, after &blk_spdm_event.delay_ms
 * @BLK_SPDM_EV_HASTEN: somebody needs the attestation that is in backoff
 * @BLK_SPDM_EV_DEMAND: I/O waits for the drive
 * @BLK_SPDM_EV_REQUEST: a user asks for an attestation that begins after this
 * @BLK_SPDM_EV_CLAIM: the holder of the link offers to run the one that is queued
 * @BLK_SPDM_EV_RESULT: it has ended with &blk_spdm_event.outcome
 * @BLK_SPDM_EV_TICK: time has passed
 * @BLK_SPDM_EV_INTERVAL: blk_spdm.interval has changed
 * @BLK_SPDM_EV_RESET: the driver learns of &blk_spdm_event.reset, which is over
 * @BLK_SPDM_EV_RESET_BEGIN: the driver begins &blk_spdm_event.reset
 * @BLK_SPDM_EV_RESET_END: the driver gives the drive back, after &blk_spdm_event.delay_ms
 * @BLK_SPDM_EV_SUSPEND: the system begins to suspend; the verdict stands
 * @BLK_SPDM_EV_SLEEP: the drive has suspended, which counts as a reset
 * @BLK_SPDM_EV_WAKE: the system is awake; a reset for %BLK_SPDM_RESUME says so too
 * @BLK_SPDM_EV_DECISION: userspace has made &blk_spdm_event.decision on the verdict
 * @BLK_SPDM_EV_POLICY: &blk_spdm_event.policy applies from now on
 * @BLK_SPDM_EV_REMOVE: the drive is removed
 */
enum blk_spdm_event_type {
	BLK_SPDM_EV_START,
	BLK_SPDM_EV_HASTEN,
	BLK_SPDM_EV_DEMAND,
	BLK_SPDM_EV_REQUEST,
	BLK_SPDM_EV_CLAIM,
	BLK_SPDM_EV_RESULT,
	BLK_SPDM_EV_TICK,
	BLK_SPDM_EV_INTERVAL,
	BLK_SPDM_EV_RESET,
	BLK_SPDM_EV_RESET_BEGIN,
	BLK_SPDM_EV_RESET_END,
	BLK_SPDM_EV_SUSPEND,
	BLK_SPDM_EV_SLEEP,
	BLK_SPDM_EV_WAKE,
	BLK_SPDM_EV_DECISION,
	BLK_SPDM_EV_POLICY,
	BLK_SPDM_EV_REMOVE,
};

/**
 * struct blk_spdm_outcome - what the machine needs to know of a verdict
 * @state: the verdict's
 * @failure: the verdict's
 * @match: of the verdict with the decision's subject
 * @epoch: the epoch of the first answer that the verdict rests on
 * @conclusive: the verdict says who was there in that epoch
 * @inert: the drive is sent no commands
 */
struct blk_spdm_outcome {
	enum blk_spdm_state state;
	enum spdm_reason failure;
	enum blk_spdm_match match;
	u32 epoch;
	bool conclusive;
	bool inert;
};

/**
 * struct blk_spdm_reset - a reset, as its driver describes it
 * @trigger: its name
 * @by_user: a user has asked for it
 */
struct blk_spdm_reset {
	enum blk_spdm_trigger trigger;
	bool by_user;
};

struct blk_spdm_event {
	enum blk_spdm_event_type type;
	union {
		unsigned int delay_ms;
		struct blk_spdm_outcome outcome;
		struct blk_spdm_reset reset;
		struct blk_spdm_decision decision;
		enum blk_spdm_policy policy;
	};
};

#define blk_spdm_event(name, ...) \
	((struct blk_spdm_event){ .type = BLK_SPDM_EV_##name, __VA_ARGS__ })

/**
 * struct blk_spdm_env - the world at the time of an event
 * @now: the monotonic time
 * @timeout_ms: blk_spdm.timeout_ms
 * @hold_ms: blk_spdm.hold_ms
 * @retry_ms: blk_spdm.retry_ms
 * @interval: blk_spdm.interval, in seconds
 * @busy: a command of blk-spdm's is with the driver
 * @runtime_suspended: the drive is in runtime suspend
 * @has_rules: a daemon with rules is listening
 */
struct blk_spdm_env {
	ktime_t now;
	unsigned int timeout_ms;
	unsigned int hold_ms;
	unsigned int retry_ms;
	unsigned int interval;
	bool busy;
	bool runtime_suspended;
	bool has_rules;
};

/**
 * enum blk_spdm_action - what the caller is to do after a step
 * @BLK_SPDM_DO_QUEUE: have the worker claim the attestation
 * @BLK_SPDM_DO_ATTEST: ask the drive, and report the result
 * @BLK_SPDM_DO_TIME_OUT: report the result %SPDM_TIMEOUT
 * @BLK_SPDM_DO_END_SESSION: the epoch is over, and its session with it
 * @BLK_SPDM_DO_MOVE_GATE: the access, or how long I/O may wait, has changed
 */
enum blk_spdm_action {
	BLK_SPDM_DO_QUEUE	= BIT(0),
	BLK_SPDM_DO_ATTEST	= BIT(1),
	BLK_SPDM_DO_TIME_OUT	= BIT(2),
	BLK_SPDM_DO_END_SESSION	= BIT(3),
	BLK_SPDM_DO_MOVE_GATE	= BIT(4),
};

static inline bool blk_spdm_is_current(const struct blk_spdm_machine *m)
{
	return m->verdict_epoch == m->epoch;
}

static inline bool blk_spdm_is_gated(const struct blk_spdm_machine *m)
{
	return m->standing.policy != BLK_SPDM_POLICY_REPORT;
}

/* Whether the drive may be sent nothing. */
static inline bool blk_spdm_is_paused(const struct blk_spdm_machine *m)
{
	return m->resetting || m->suspended;
}

/* Whether an attestation has begun, so that a verdict will come by the deadline. */
static inline bool blk_spdm_in_attempt(const struct blk_spdm_machine *m)
{
	return m->phase == BLK_SPDM_QUEUED || m->phase == BLK_SPDM_ATTESTING;
}

static inline bool blk_spdm_is_pending(const struct blk_spdm_machine *m)
{
	return m->phase == BLK_SPDM_BACKOFF || blk_spdm_in_attempt(m);
}

/* Whether userspace sees the drive as pending. During a retry it sees the attempt before. */
static inline bool blk_spdm_is_due(const struct blk_spdm_machine *m)
{
	return blk_spdm_is_pending(m) && !m->retrying;
}

/* Whether the last verdict, conclusive or not, is of this epoch, and no other is due. */
static inline bool blk_spdm_is_answered(const struct blk_spdm_machine *m)
{
	return m->retrying || (blk_spdm_is_current(m) && !blk_spdm_is_pending(m));
}

/* Whether %BLK_SPDM_EV_DEMAND can change anything. */
static inline bool blk_spdm_heeds_demand(const struct blk_spdm_machine *m)
{
	return m->standing.doubt == BLK_SPDM_DOUBT_DORMANT || m->reset_until != BLK_SPDM_NEVER;
}

/* When the machine next needs %BLK_SPDM_EV_TICK. */
static inline ktime_t blk_spdm_next_tick(const struct blk_spdm_machine *m)
{
	const bool expires = m->standing.doubt == BLK_SPDM_DOUBT_OPEN && !blk_spdm_is_paused(m);

	return min3(m->deadline, m->reset_until, expires ? m->hold_until : BLK_SPDM_NEVER);
}

/* Whether @trigger is one that a reset's UNIT ATTENTION is reported as. */
static inline bool blk_spdm_is_attention(enum blk_spdm_trigger trigger)
{
	return trigger == BLK_SPDM_UNIT_ATTENTION || trigger == BLK_SPDM_POWER_ON;
}

/* A hold does not run out during a pause: the driver decides how long a reset may take. */
static inline enum blk_spdm_gate_state blk_spdm_machine_gate(const struct blk_spdm_machine *m,
							     ktime_t now)
{
	/* A dead machine hears of no reset, so the LUNs that still follow it have to wait. */
	if (m->access == BLK_SPDM_ACCESS_ALLOWED)
		return m->phase == BLK_SPDM_DEAD && blk_spdm_is_gated(m) ? BLK_SPDM_HELD :
									   BLK_SPDM_OPEN;
	if (m->access == BLK_SPDM_ACCESS_HELD &&
	    (blk_spdm_is_paused(m) || now < m->hold_until ||
	     m->standing.doubt == BLK_SPDM_DOUBT_DORMANT))
		return BLK_SPDM_HELD;
	return BLK_SPDM_SHUT;
}

/* backoff.c */
void blk_spdm_charge_attempt(struct blk_spdm_machine *m);
void blk_spdm_refund_attempts(struct blk_spdm_machine *m, ktime_t now);
ktime_t blk_spdm_backoff_end(const struct blk_spdm_machine *m, const struct blk_spdm_env *env);

/* machine.c */
void blk_spdm_machine_init(struct blk_spdm_machine *m);
unsigned int blk_spdm_machine_step(struct blk_spdm_machine *m, const struct blk_spdm_event *event,
				   const struct blk_spdm_env *env);

#endif /* _BLK_SPDM_MACHINE_H */

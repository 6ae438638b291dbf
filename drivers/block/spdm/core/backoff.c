// SPDX-License-Identifier: GPL-2.0
/* The wait before an attestation that no user or timer has asked for. */

#include "machine.h"

/* After a burst of attempts each waits twice as long as the last, up to 32 s. */
#define BLK_SPDM_BURST		8U
#define BLK_SPDM_MAX_ATTEMPTS	16U
#define BLK_SPDM_FIRST_DELAY_MS	125U
#define BLK_SPDM_SHORT_DELAY_MS	250

#define BLK_SPDM_SLOW_RETRY_MS	(30 * MSEC_PER_SEC)

/* A drive can report a reset whenever it likes, so even attestations that succeed are rationed. */
void blk_spdm_charge_attempt(struct blk_spdm_machine *m)
{
	m->spent = min(m->spent + 1, BLK_SPDM_MAX_ATTEMPTS);
}

/* Each second since the last verdict has earned one. */
void blk_spdm_refund_attempts(struct blk_spdm_machine *m, ktime_t now)
{
	m->spent -= min_t(s64, m->spent, ktime_divns(now - m->since, NSEC_PER_SEC));
}

static s64 blk_spdm_reset_delay_ms(const struct blk_spdm_machine *m)
{
	s64 ms;

	if (m->spent < BLK_SPDM_BURST)
		return 0;
	ms = BLK_SPDM_FIRST_DELAY_MS << (m->spent - BLK_SPDM_BURST);
	/* A good drive on a bad link must not wait long for its I/O, or for its key. */
	if (blk_spdm_is_proof(m->standing.state) || m->access == BLK_SPDM_ACCESS_HELD)
		return min_t(s64, ms, BLK_SPDM_SHORT_DELAY_MS);
	return ms;
}

/*
 * A quarter of the time that the doubt has lasted, so a drive that recovers waits little more
 * than it was away. Retries close up again as the doubt is about to expire.
 */
static s64 blk_spdm_retry_delay_ms(const struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	s64 ms = ktime_ms_delta(env->now, m->doubt_since) >> 2;

	if (m->standing.doubt == BLK_SPDM_DOUBT_OPEN)
		ms = min(ms, ktime_ms_delta(m->hold_until, env->now) >> 1);
	ms = min_t(s64, ms, BLK_SPDM_SLOW_RETRY_MS);
	if (m->retrying)
		ms = max_t(s64, ms, env->retry_ms);
	/* A retry stands in for the timer. */
	if (env->interval)
		ms = min_t(s64, ms, env->interval * MSEC_PER_SEC);
	return max_t(s64, ms, BLK_SPDM_MIN_RETRY_MS);
}

/* When a backoff that begins now is to end. */
ktime_t blk_spdm_backoff_end(const struct blk_spdm_machine *m, const struct blk_spdm_env *env)
{
	s64 ms = m->retrying ? 0 : blk_spdm_reset_delay_ms(m);

	/* A reset that an attempt has provoked is no reason to try sooner. */
	if (m->standing.doubt && m->failures)
		ms = max(ms, blk_spdm_retry_delay_ms(m, env));
	return ktime_add_ms(env->now, ms);
}

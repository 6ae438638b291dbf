/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A slot with a drive in it, a driver, a clock and an operator, around the real state
 * machine and policy. The world keeps its own account of who is in the slot.
 */
#ifndef _BLK_SPDM_TESTS_WORLD_H
#define _BLK_SPDM_TESTS_WORLD_H

#include "../core/machine.h"

#define WORLD_TIMEOUT_MS	3000
#define WORLD_HOLD_MS		4000
#define WORLD_INTERVAL		60

/* WORLD_UPDATED is the genuine drive with other firmware, and WORLD_PLAIN has no SPDM. */
enum world_drive {
	WORLD_GENUINE,
	WORLD_UPDATED,
	WORLD_OTHER,
	WORLD_PLAIN,
	WORLD_FORGED,
	WORLD_NOBODY,
};

/**
 * struct world - the machine, and what is true whatever it believes
 * @m: the machine
 * @env: its environment
 * @actions: all that it has asked for since this was last cleared
 * @slot: the drive that is there
 * @slept: the system has suspended so far that the drive can be swapped
 * @heard: the drive whose answers the running attempt has, or nobody
 * @heard_epoch: the epoch that the link had for them
 * @heard_since_reset: no drive can have been swapped since those answers
 * @shown: the drive whose evidence the last verdict has, or nobody
 * @shown_state: the state of that verdict
 * @doubted: a verdict was inconclusive, and neither a conclusive one nor an operator has followed
 * @judged: the drive whose evidence the last conclusive verdict has, or nobody
 * @judged_since_reset: no drive can have been swapped since that evidence
 * @known: the drive whose evidence fixes the identity, or nobody
 * @subject: the drive whose evidence was allowed, or nobody
 * @subject_state: the state of the verdict that was allowed
 */
struct world {
	struct blk_spdm_machine m;
	struct blk_spdm_env env;
	unsigned int actions;
	enum world_drive slot;
	bool slept;
	enum world_drive heard;
	u32 heard_epoch;
	bool heard_since_reset;
	enum world_drive shown;
	enum blk_spdm_state shown_state;
	bool doubted;
	enum world_drive judged;
	bool judged_since_reset;
	enum world_drive known;
	enum world_drive subject;
	enum blk_spdm_state subject_state;
};

struct spdm_evidence *world_evidence(enum world_drive drive);
void world_init(struct world *w, enum blk_spdm_policy policy);
void world_begin(struct world *w, enum blk_spdm_policy policy, enum world_drive drive);
unsigned int world_step(struct world *w, struct blk_spdm_event event);
void world_wait(struct world *w, unsigned int ms);
void world_wait_for_deadline(struct world *w);
void world_reset(struct world *w, enum blk_spdm_event_type type, enum blk_spdm_trigger trigger);
void world_reset_end(struct world *w);
void world_resume(struct world *w);
void world_hear(struct world *w);
void world_conclude(struct world *w);
void world_fail(struct world *w, enum spdm_reason failure);
void world_attest(struct world *w);
void world_decide(struct world *w, enum blk_spdm_access access);
void world_set_policy(struct world *w, enum blk_spdm_policy policy);

static inline enum blk_spdm_gate_state world_gate(const struct world *w)
{
	return blk_spdm_machine_gate(&w->m, w->env.now);
}

static inline enum blk_spdm_pin world_pin(const struct world *w)
{
	return blk_spdm_pin(&w->m.standing, blk_spdm_is_current(&w->m), w->known != WORLD_NOBODY);
}

#define EXPECT_PHASE(w, name)	KUNIT_EXPECT_EQ(test, (w)->m.phase, BLK_SPDM_##name)
#define EXPECT_GATE(w, name)	KUNIT_EXPECT_EQ(test, world_gate(w), BLK_SPDM_##name)

#endif /* _BLK_SPDM_TESTS_WORLD_H */

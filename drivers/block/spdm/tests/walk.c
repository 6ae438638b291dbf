// SPDX-License-Identifier: GPL-2.0
/*
 * Walks every sequence of events, breadth first, until no new state appears, and checks
 * the core's promises after each event. States that differ only in an epoch's number, a
 * trigger's name, the length of a wait or a count past its thresholds are taken as one.
 */

#include <linux/hash.h>
#include <linux/sched.h>

#include "walk.h"

#define WALK_MAX_DEPTH	48

static bool walk_make(struct world *w, const struct walk_move *move)
{
	bool made;

	w->actions = 0;
	made = move->fn(w, move->arg);
	w->env.busy = false;
	return made;
}

static void walk_pack(u64 *key, unsigned int bits, unsigned int value)
{
	*key = *key << bits | value;
}

static u64 walk_key(const struct world *w, unsigned int sets)
{
	const struct blk_spdm_machine *m = &w->m;
	const struct blk_spdm_standing *s = &m->standing;
	const bool allowance = s->decision.access == BLK_SPDM_ACCESS_ALLOWED;
	const bool own_subject = allowance && (s->match != BLK_SPDM_MATCH_ALL || s->doubt);
	u64 key = 0;

	walk_pack(&key, 3, m->phase);
	if (m->phase == BLK_SPDM_DEAD)
		return key;
	walk_pack(&key, 4, m->resetting | m->suspended << 1 | m->requested << 2 | w->slept << 3);
	walk_pack(&key, 1, blk_spdm_is_current(m));
	walk_pack(&key, 1, blk_spdm_in_attempt(m) && m->attempt_epoch == m->epoch);
	walk_pack(&key, 2, s->policy);
	walk_pack(&key, 3, s->state);
	walk_pack(&key, 3, s->doubt);
	walk_pack(&key, 1, s->doubt && s->last_state == BLK_SPDM_STATE_FAILED);
	walk_pack(&key, 2, m->retrying | w->doubted << 1);
	walk_pack(&key, 2, s->decision.access);
	walk_pack(&key, 2, allowance ? s->decision.authority : 0);
	walk_pack(&key, 2, allowance ? s->match : 0);
	walk_pack(&key, 6, own_subject ? w->subject << 3 | w->subject_state : 0);
	walk_pack(&key, 3, w->slot);
	walk_pack(&key, 3, w->known);
	walk_pack(&key, 2, (w->judged != WORLD_NOBODY) << 1 | w->judged_since_reset);
	walk_pack(&key, 1, w->judged_since_reset && w->judged == w->slot);
	walk_pack(&key, 4, w->heard << 1 | w->heard_since_reset);
	walk_pack(&key, 1, w->heard != WORLD_NOBODY && w->heard_epoch == m->epoch);
	/* These matter only to a reset that the host's commands may have provoked. */
	if (sets & WALK_FAULTS) {
		walk_pack(&key, 2, m->failures);
		walk_pack(&key, 2, m->timed_out | m->expects_attention << 1);
	}
	return key << 1 | 1;
}

/* Plays the moves that lead to a node. @story, unless NULL, receives their names. */
static void walk_replay(const struct walk *walk, u32 node, struct world *w, char *story,
			size_t size)
{
	const unsigned int depth = walk->nodes[node].depth;
	u8 moves[WALK_MAX_DEPTH];
	unsigned int i;
	size_t len = 0;

	for (i = depth; i--; node = walk->nodes[node].parent)
		moves[i] = walk->nodes[node].move;

	world_init(w, walk->spec->policy);
	w->env.interval = WORLD_INTERVAL;
	for (i = 0; i < depth; i++) {
		walk_make(w, &walk_moves[moves[i]]);
		if (story)
			len += scnprintf(story + len, size - len, "%s ", walk_moves[moves[i]].name);
	}
}

/* Returns false if the state is known already. */
static bool walk_add(struct kunit *test, struct walk *walk, struct walk_node node)
{
	u32 at = hash_64(node.key, walk->bits);

	for (; walk->table[at]; at = (at + 1) & (BIT(walk->bits) - 1))
		if (walk->nodes[walk->table[at] - 1].key == node.key)
			return false;

	if (walk->count == BIT(walk->bits - 1) || node.depth == WALK_MAX_DEPTH)
		KUNIT_FAIL_AND_ABORT(test, "the walk has no room for all states");
	walk->nodes[walk->count++] = node;
	walk->table[at] = walk->count;
	return true;
}

static void walk_fail(struct kunit *test, const struct walk *walk, u32 node,
		      const struct walk_move *move, const char *wrong)
{
	char story[256] = "";
	struct world w;

	walk_replay(walk, node, &w, story, sizeof(story));
	KUNIT_FAIL_AND_ABORT(test, "%s after: %s%s", wrong, story, move->name);
}

/* Tries every move from one state. */
static void walk_expand(struct kunit *test, struct walk *walk, u32 node)
{
	const unsigned int sets = walk->spec->sets;
	struct walk_node next = { .parent = node, .depth = walk->nodes[node].depth + 1 };
	const struct walk_move *move;
	const char *wrong;
	struct world was, w;

	walk_replay(walk, node, &was, NULL, 0);
	walk->phases |= BIT(was.m.phase);
	if (was.m.phase == BLK_SPDM_DEAD)
		return;

	for (next.move = 0; walk_moves[next.move].name; next.move++) {
		move = &walk_moves[next.move];
		w = was;
		if (move->sets & ~sets || !walk_make(&w, move))
			continue;

		next.key = walk_key(&w, sets);
		if (w.m.phase == BLK_SPDM_DEAD) {
			walk_add(test, walk, next);
			continue;
		}
		wrong = walk_check_move(&was, &w);
		if (!wrong && walk_add(test, walk, next))
			wrong = walk_check_futures(&w);
		if (wrong)
			walk_fail(test, walk, node, move, wrong);
	}
}

void walk_run(struct kunit *test, struct walk *walk)
{
	unsigned long phases = GENMASK(BLK_SPDM_DEAD, 0);
	const struct walk_case *spec = walk->spec;
	struct world w;
	u32 node;

	world_init(&w, spec->policy);
	walk_add(test, walk, (struct walk_node){ .key = walk_key(&w, spec->sets) });
	for (node = 0; node < walk->count; node++) {
		walk_expand(test, walk, node);
		cond_resched();
	}

	if (!(spec->sets & WALK_SLEEP))
		phases &= ~BIT(BLK_SPDM_SUSPENDED);
	KUNIT_EXPECT_EQ_MSG(test, walk->phases, phases, "the phases that were reached");
}

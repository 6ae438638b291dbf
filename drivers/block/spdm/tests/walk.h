/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BLK_SPDM_TESTS_WALK_H
#define _BLK_SPDM_TESTS_WALK_H

#include <kunit/test.h>

#include "world.h"

/* The sets of moves, beside those that every walk has */
#define WALK_SWAPS	BIT(0)
#define WALK_DECISIONS	BIT(1)
#define WALK_POLICIES	BIT(2)
#define WALK_SLEEP	BIT(3)
#define WALK_FAULTS	BIT(4)
#define WALK_ALL	GENMASK(4, 0)

/**
 * struct walk_move - something that can happen to a drive
 * @name: for the account of a failure
 * @fn: makes it happen, or returns false if it cannot happen now
 * @arg: for @fn
 * @sets: a walk has the move if it has all of these
 */
struct walk_move {
	const char *name;
	bool (*fn)(struct world *w, int arg);
	int arg;
	unsigned int sets;
};

/**
 * struct walk_case - one walk
 * @name: for KUnit
 * @policy: at its start
 * @sets: its moves
 */
struct walk_case {
	const char *name;
	enum blk_spdm_policy policy;
	unsigned int sets;
};

/* A state is kept as the move that first led to it. */
struct walk_node {
	u64 key;
	u32 parent;
	u8 move;
	u8 depth;
};

/**
 * struct walk - a walk's progress
 * @spec: the walk
 * @bits: the order of its room
 * @nodes: room for half of BIT(@bits) states, in the order in which they are found
 * @table: BIT(@bits) zeros at first; hashes a key to its node's index plus one
 * @count: of the states so far
 * @phases: those that they are in
 */
struct walk {
	const struct walk_case *spec;
	unsigned int bits;
	struct walk_node *nodes;
	u32 *table;
	u32 count;
	unsigned long phases;
};

/* walk.c */
void walk_run(struct kunit *test, struct walk *walk);

/* walk_moves.c; the last has no name */
extern const struct walk_move walk_moves[];

/* walk_checks.c; each returns what has gone wrong, or NULL */
const char *walk_check_move(const struct world *was, const struct world *w);
const char *walk_check_futures(const struct world *w);

#endif /* _BLK_SPDM_TESTS_WALK_H */

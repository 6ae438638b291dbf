/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of evidence or of an attempt, put together from the pieces that netlink carries. */
#ifndef COMMON_PIECES_H
#define COMMON_PIECES_H

#include "netlink.h"

struct pieces {
	struct bytes *parts[BLK_SPDM_PART_UNVERIFIED_MESSAGES + 1];	/* NULL if not wanted */
	size_t missing;		/* bytes that the current part still lacks */
	bool out_of_order;
};

void pieces_add(struct pieces *pieces, struct attributes in);
uint32_t pieces_wanted(const struct pieces *pieces);
bool pieces_are_whole(const struct pieces *pieces);

#endif /* COMMON_PIECES_H */

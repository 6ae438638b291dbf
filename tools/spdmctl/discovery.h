/* SPDX-License-Identifier: GPL-2.0 */
/* What a drive says of itself outside SPDM. */
#ifndef DISCOVERY_H
#define DISCOVERY_H

#include "decode/decode.h"
#include "drive.h"

struct discovery_part {
	const char *key;		/* in JSON */
	const char *title;
	char *left_out;			/* why it could not be read; NULL if it was */
	struct decoding decoding;
};

/* The parts whose protocols the drive lists. */
struct discovery {
	LIST_OF(struct discovery_part);
};

void discover(const struct drive *drive, struct discovery *discovery);
void discovery_free(struct discovery *discovery);

#endif /* DISCOVERY_H */

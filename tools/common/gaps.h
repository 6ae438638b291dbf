/* SPDX-License-Identifier: GPL-2.0 */
/* Gaps in enforcement: block devices that no policy covers, or that borrow a verdict. */
#ifndef COMMON_GAPS_H
#define COMMON_GAPS_H

#include "drive.h"

enum gap_kind {
	GAP_OPTICAL,
	GAP_MEMORY_CARD,
	GAP_UNHOOKED_DRIVER,
	GAP_STOCK_DRIVER,
	GAP_OTHER_LUN,			/* the only kind that a policy covers */
};

struct gap {
	enum gap_kind kind;
	char *device;			/* NULL for a drive that has no disk at present */
	char *driver;			/* NULL if @device is */
	const struct drive *drive;	/* NULL if the device belongs to none */
	const struct drive *lender;	/* the LUN 0 of a GAP_OTHER_LUN, else NULL */
};

struct gaps {
	LIST_OF(struct gap);
};

/* gaps.c */
__must_check struct error *gaps_find(const struct drives *drives, struct gaps *gaps);
const struct gap *gap_of_drive(const struct gaps *gaps, const struct drive *drive);
bool gap_is_uncovered_device(const struct gap *gap);
void gaps_free(struct gaps *gaps);

/* gaps_text.c */
const char *coverage_name(const struct gap *gap);
const char *gap_name(const struct gap *gap);
char *gap_why(const struct gap *gap);
void print_gaps(const struct gaps *gaps);

#endif /* COMMON_GAPS_H */

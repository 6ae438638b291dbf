/* SPDX-License-Identifier: GPL-2.0 */
/* --dry-run: what the rules would do to the drives that are present. */
#ifndef DRYRUN_H
#define DRYRUN_H

#include "forecast/forecast.h"
#include "gaps.h"

/* A block device that no policy covers, and so no rule. */
struct uncovered_device {
	const struct gap *gap;
	struct texts used_for;
};

struct dry_run {
	struct census census;
	struct forecast rows;
	struct gaps gaps;
	struct { LIST_OF(struct uncovered_device); } uncovered;
};

/* dryrun.c: returns the exit status, and has reported any error. */
enum status dry_run(const struct policy *policy, bool json);

#endif /* DRYRUN_H */

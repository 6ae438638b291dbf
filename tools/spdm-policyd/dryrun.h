/* SPDX-License-Identifier: GPL-2.0 */
/* --dry-run: what the rules would do to the drives that are present. */
#ifndef DRYRUN_H
#define DRYRUN_H

#include "gaps.h"
#include "rules/rules.h"

/* A mount point, or "swap", that depends on a disk. */
struct disk_use {
	char *disk;
	char *use;
};

struct disk_uses {
	LIST_OF(struct disk_use);
};

/* What the rules make of a drive that is decided on for itself and for its other LUNs. */
struct prediction {
	char *leader;			/* its name */
	enum blk_spdm_state state;
	char *reason;
	enum blk_spdm_access decision;
	const struct rule *rule;	/* may be NULL */
	char *why;
};

struct dry_run_row {
	const struct drive *drive;
	const struct gap *gap;		/* NULL if it has none */
	struct texts used_for;
	struct prediction prediction;	/* a shallow copy of its leader's */
};

/* A block device that no policy covers, and so no rule. */
struct uncovered_device {
	const struct gap *gap;
	struct texts used_for;
};

struct dry_run_rows {
	LIST_OF(struct dry_run_row);	/* one for each drive */
	struct { LIST_OF(struct uncovered_device); } uncovered;
};

/* dryrun.c: returns the exit status, and has reported any error. */
enum status dry_run(const struct policy *policy, bool json);

/* uses.c */
void disk_uses_find(struct disk_uses *uses);
void disk_uses_free(struct disk_uses *uses);

#endif /* DRYRUN_H */

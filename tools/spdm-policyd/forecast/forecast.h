/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which disks in use would these roots, rules and policy deny? spdmctl links this too.
 *
 * The kernel shows only the chain that it chose, so a drive that another of its slots would save
 * counts as denied.
 */
#ifndef FORECAST_H
#define FORECAST_H

#include "../rules/rules.h"
#include "uses.h"

struct census {
	struct drives drives;
	/* Those that are decided on, for themselves and for their other LUNs */
	struct { LIST_OF(struct snapshot); } leaders;
};

/* The roots that would be trusted. The kernel gives a certificate back only as a drive's anchor. */
struct planned_roots {
	struct texts kept;		/* the descriptions of the keys that stay as they are */
	struct anchors certs;		/* of those and of new ones, as far as they are known */
};

struct plan {
	/*
	 * A value of blk_spdm.policy, under which each drive is judged anew, as at a boot. If it is
	 * NULL only the roots change, and a drive whose verdict stays keeps its access.
	 */
	const char *policy;
	const struct policy *rules;		/* NULL if no daemon would decide */
	const struct planned_roots *roots;	/* NULL if the verdicts stay */
};

/* For a leader of the census. */
struct prediction {
	char *leader;			/* its name */
	enum blk_spdm_state state;
	char *reason;
	enum blk_spdm_access decision;
	const struct rule *rule;	/* may be NULL */
	char *why;			/* to follow "allowed" or "denied" */
};

struct forecast_row {
	const struct drive *drive;
	struct prediction prediction;	/* a shallow copy of its leader's */
	struct texts used_for;
	bool cut_off;			/* a disk in use would be left with no path */
};

struct forecast {
	LIST_OF(struct forecast_row);	/* one for each drive */
	struct disk_uses uses;
	struct { LIST_OF(struct prediction); } predictions;
};

/* census.c */
__must_check struct error *census_of_kernel(struct census *census);
struct snapshot *census_leader(const struct census *census, const char *name);
void census_free(struct census *census);

/*
 * forecast.c: it runs the verifiers, and gives each leader its verdict under the plan's roots. The
 * forecast points into @census.
 */
__must_check struct error *forecast_make(const struct plan *plan, struct census *census,
					 struct forecast *forecast);
char *forecast_text(const struct forecast_row *row);
void forecast_free(struct forecast *forecast);

/* verdict.c */
__must_check struct error *verdict_under(const struct planned_roots *roots,
					 struct snapshot *snapshot, bool *changed);
void planned_roots_free(struct planned_roots *roots);

#endif /* FORECAST_H */

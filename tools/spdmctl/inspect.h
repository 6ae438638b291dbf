/* SPDX-License-Identifier: GPL-2.0 */
/* Finds drives by a DRIVE operand, and reads all that the kernel holds of one. */
#ifndef INSPECT_H
#define INSPECT_H

#include "attempt.h"
#include "evidence.h"

/* A drive with its certificates and measurements, all of one generation. */
struct inspection {
	struct drive drive;
	struct measurements measurements;
	struct measurements unproved;
	struct cert_infos chain;	/* the leaf last */
	struct cert_infos path;		/* from the host's anchor down: those whose dates count */

	/* Only if the drive has failed, and only after inspect_refusal() */
	struct attempt attempt;
	struct refusal refusal;
};

/* operand.c */
__must_check struct error *find_drives(const char *operand, struct drives *found);
__must_check struct error *several_paths(const char *operand, const char *first);
__must_check struct error *find_one_drive(const char *operand, char **name);

/* inspect.c */
__must_check struct error *inspect(const char *name, struct inspection *inspection);
__must_check struct error *inspect_refusal(struct inspection *inspection);
enum status inspection_status(const struct inspection *inspection);
void inspection_free(struct inspection *inspection);

/* parallel.c */
__must_check struct error *attest_in_parallel(const struct texts *names);

#endif /* INSPECT_H */

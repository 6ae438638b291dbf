/* SPDX-License-Identifier: GPL-2.0 */
/* The cases of spdm-drive's generator, in plain types. */
#ifndef _RIG_CASES_H
#define _RIG_CASES_H

#include "drive.h"

#define RIG_CASE_ANCHORS	2
#define RIG_IDENTITY_SIZE	32

enum rig_verdict {
	RIG_ANCHORED = 1 << 0,
	RIG_UNANCHORED = 1 << 1,
	RIG_BAD_CHAIN = 1 << 2,
	RIG_TOO_LONG = 1 << 3,
};

/**
 * struct rig_case - one case at one seed; the caller frees the first member with libc_free()
 * @certificates: as the drive sends them
 * @root: what RootHash covers
 * @anchors: what the host trusts; those that are left over are empty
 * @asym: the name of the leaf's algorithm
 * @verdicts: those that are right for the kernel
 * @identity: of a chain that is anchored
 * @device_identity: likewise
 */
struct rig_case {
	struct rig_bytes certificates;
	struct rig_bytes root;
	struct rig_bytes anchors[RIG_CASE_ANCHORS];
	const char *asym;
	unsigned int verdicts;
	unsigned char identity[RIG_IDENTITY_SIZE];
	unsigned char device_identity[RIG_IDENTITY_SIZE];
};

/* NULL past the last */
const char *rig_case_name(size_t index);
void rig_case_generate(size_t index, unsigned int seed, struct rig_case *out);

#endif /* _RIG_CASES_H */

// SPDX-License-Identifier: GPL-2.0
/* What a drive said in its last attempt, kept where that failed or was to be captured. */

#include <linux/slab.h>

#include "internal.h"

/* Returns NULL without memory, and the attestation goes on without a log. */
struct blk_spdm_attempt *blk_spdm_attempt_alloc(void)
{
	struct blk_spdm_attempt *attempt = kzalloc(sizeof(*attempt),
						   GFP_KERNEL | __GFP_NOMEMALLOC | __GFP_NOWARN);

	if (attempt)
		kref_init(&attempt->ref);
	return attempt;
}

static void blk_spdm_attempt_release(struct kref *ref)
{
	struct blk_spdm_attempt *attempt = container_of(ref, struct blk_spdm_attempt, ref);

	spdm_log_free(&attempt->log);
	kfree(attempt);
}

void blk_spdm_attempt_put(struct blk_spdm_attempt *attempt)
{
	if (attempt)
		kref_put(&attempt->ref, blk_spdm_attempt_release);
}

/* Takes over @attempt, which may be NULL, as that of the verdict of @generation. */
void blk_spdm_keep_attempt(struct blk_spdm_drive *drive, struct blk_spdm_attempt *attempt,
			   u64 generation)
{
	if (attempt)
		attempt->generation = generation;
	scoped_guard(spinlock_irqsave, &drive->state_lock)
		swap(drive->attempt, attempt);
	blk_spdm_attempt_put(attempt);
}

/*
 * Returns a reference to the attempt that gave the present verdict, or NULL. Sets @generation to
 * that verdict's, as @lun shows it.
 */
struct blk_spdm_attempt *blk_spdm_last_attempt(struct blk_spdm_drive *lun, u64 *generation)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_leader(lun);
	struct blk_spdm_attempt *attempt = NULL;

	scoped_guard(spinlock_irqsave, &drive->state_lock) {
		*generation = drive->status.generation;
		if (drive->attempt && drive->attempt->generation == *generation) {
			attempt = drive->attempt;
			kref_get(&attempt->ref);
		}
	}
	if (drive != lun)
		*generation += READ_ONCE(lun->generation_offset);
	return attempt;
}

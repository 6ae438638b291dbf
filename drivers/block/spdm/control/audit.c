// SPDX-License-Identifier: GPL-2.0
/*
 * Audit records of who has changed what protects. That of a parameter or a decision is written
 * after the change, since the audit log may be on a drive that is waiting for it.
 */

#include <linux/audit.h>

#include "control.h"

static void blk_spdm_audit_end(struct audit_buffer *ab, int err)
{
	audit_log_task_info(ab);
	audit_log_format(ab, " res=%d", !err);
	audit_log_end(ab);
}

void blk_spdm_audit_parameter(const char *name, const char *old, const char *new, int err)
{
	struct audit_buffer *ab = audit_log_start(audit_context(), GFP_KERNEL, AUDIT_KERNEL_OTHER);

	if (!ab)
		return;
	audit_log_format(ab, "op=blk_spdm-parameter name=%s old=%s new=%s", name, old, new);
	blk_spdm_audit_end(ab, err);
}

void blk_spdm_audit_decision(struct blk_spdm_drive *drive, u64 generation,
			     struct blk_spdm_decision decision)
{
	/* The daemon must not wait for the log, which may be on the next drive to decide on. */
	const gfp_t gfp = decision.authority == BLK_SPDM_AUTHORITY_RULES ? GFP_ATOMIC : GFP_KERNEL;
	struct audit_buffer *ab = audit_log_start(audit_context(), gfp, AUDIT_KERNEL_OTHER);

	if (!ab)
		return;
	audit_log_format(ab, "op=blk_spdm-decision drive=%s generation=%llu access=%s authority=%s",
			 dev_name(&drive->dev), generation, blk_spdm_access_name(decision.access),
			 blk_spdm_authority_name(decision.authority));
	blk_spdm_audit_end(ab, 0);
}

/* Forgetting a drive's identity lets another take its place. */
void blk_spdm_audit_new_identity(struct blk_spdm_drive *drive)
{
	struct audit_buffer *ab = audit_log_start(audit_context(), GFP_KERNEL, AUDIT_KERNEL_OTHER);

	if (!ab)
		return;
	audit_log_format(ab, "op=blk_spdm-new-identity drive=%s", dev_name(&drive->dev));
	blk_spdm_audit_end(ab, 0);
}

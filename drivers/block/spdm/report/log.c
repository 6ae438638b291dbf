// SPDX-License-Identifier: GPL-2.0
/*
 * Each drive's share of the kernel's log. A plain rate limit could leave a good verdict
 * as the last line about a drive that has failed, so a summary follows what is left out.
 */

#include <linux/spinlock.h>

#include "report.h"

#define BLK_SPDM_LOG_BURST	10
#define BLK_SPDM_LOG_GAP_MS	(10 * MSEC_PER_SEC)

/* Protects every drive's share, in any context. It is a leaf. */
static DEFINE_SPINLOCK(blk_spdm_log_lock);

/* When the drive may have another line. */
static ktime_t blk_spdm_next_line(const struct blk_spdm_report *report)
{
	return ktime_sub_ms(report->log_full, (BLK_SPDM_LOG_BURST - 1) * BLK_SPDM_LOG_GAP_MS);
}

static void blk_spdm_charge_line(struct blk_spdm_report *report)
{
	const ktime_t now = ktime_get();

	report->log_full = ktime_add_ms(max(report->log_full, now), BLK_SPDM_LOG_GAP_MS);
}

/* Asked before each line that the drive can bring about. In any context. */
bool blk_spdm_may_log(struct blk_spdm_report *report)
{
	unsigned long flags;
	bool may;

	spin_lock_irqsave(&blk_spdm_log_lock, flags);
	may = !report->log_left_out && blk_spdm_next_line(report) <= ktime_get();
	if (may)
		blk_spdm_charge_line(report);
	else
		report->log_left_out++;
	spin_unlock_irqrestore(&blk_spdm_log_lock, flags);

	if (!may)
		report->ops->log_due(report);
	return may;
}

/* When blk_spdm_log_summary() is to be called, or %KTIME_MAX. In any context. */
ktime_t blk_spdm_log_due(struct blk_spdm_report *report)
{
	unsigned long flags;
	ktime_t due;

	spin_lock_irqsave(&blk_spdm_log_lock, flags);
	due = report->log_left_out ? blk_spdm_next_line(report) : KTIME_MAX;
	spin_unlock_irqrestore(&blk_spdm_log_lock, flags);
	return due;
}

/* Logs the drive's state if lines have been left out. The mutex keeps out a new verdict. */
void blk_spdm_log_summary(struct blk_spdm_report *report)
{
	struct blk_spdm_status status __free(blk_spdm_status) = report->ops->snapshot(report);
	const struct blk_spdm_verdict *verdict = &status.verdict;
	unsigned int left_out = 0;

	scoped_guard(spinlock_irqsave, &blk_spdm_log_lock) {
		swap(left_out, report->log_left_out);
		blk_spdm_charge_line(report);
	}
	if (!left_out)
		return;

	dev_printk(verdict->state == BLK_SPDM_STATE_FAILED ? KERN_ERR : KERN_NOTICE, report->dev,
		   "%u lines left out; it is now %s (%s) and %s: %s\n", left_out,
		   blk_spdm_state_name(verdict->state), verdict->reason ?: "none",
		   blk_spdm_access_name(status.access), verdict->detail);
}

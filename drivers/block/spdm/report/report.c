// SPDX-License-Identifier: GPL-2.0
/* Brings a drive's files and its key in line with a snapshot, and logs its verdicts. */

#include <trace/events/blk_spdm.h>

#include "report.h"

/* Leaves just the files and the key that @status calls for. */
void blk_spdm_report_show(struct blk_spdm_report *report, const struct blk_spdm_status *status)
{
	if (status->pending || status->verdict.state != BLK_SPDM_STATE_AUTHENTICATED)
		blk_spdm_remove_key(report);
	else if (!report->key)
		blk_spdm_add_key(report, status->verdict.evidence->chain);
	blk_spdm_show_files(report, status);
}

/* Traces, counts and logs a new verdict. One that a user has asked for is always logged. */
void blk_spdm_report_verdict(struct blk_spdm_report *report, const struct blk_spdm_status *status)
{
	static const char * const levels[] = {
		[BLK_SPDM_STATE_UNSUPPORTED] = KERN_INFO,
		[BLK_SPDM_STATE_UNANCHORED] = KERN_NOTICE,
		[BLK_SPDM_STATE_FAILED] = KERN_ERR,
	};
	const struct blk_spdm_verdict *verdict = &status->verdict;
	const char *state = blk_spdm_state_name(verdict->state);
	const struct spdm_evidence *evidence = verdict->evidence;
	u32 *failures = &report->failures[verdict->failure];

	trace_blk_spdm_verdict(dev_name(report->dev), state, verdict->reason, verdict->duration_us);
	if (verdict->state == BLK_SPDM_STATE_FAILED)
		WRITE_ONCE(*failures, *failures + 1);

	if (status->repeated || (status->trigger != BLK_SPDM_REQUEST && !blk_spdm_may_log(report)))
		return;
	if (verdict->state == BLK_SPDM_STATE_AUTHENTICATED)
		dev_info(report->dev, "%s: SPDM 1.%u, %s, root \"%s\"%s\n", state,
			 evidence->version & 0xf, evidence->signature_alg, evidence->chain->root,
			 evidence->unproved.len ? ", measurements unproved" : "");
	else
		dev_printk(levels[verdict->state], report->dev, "%s (%s): %s\n", state,
			   verdict->reason, verdict->detail);
}

/* For a drive that is being removed. */
void blk_spdm_report_withdraw(struct blk_spdm_report *report)
{
	blk_spdm_report_show(report, &(struct blk_spdm_status){});
	blk_spdm_compare_keys(report, NULL);
}

/* @dev is not registered yet. */
void blk_spdm_report_setup(struct blk_spdm_report *report, struct device *dev,
			   const struct blk_spdm_info *info, const struct blk_spdm_report_ops *ops)
{
	*report = (struct blk_spdm_report){ .dev = dev, .info = info, .ops = ops };
	dev->class = &blk_spdm_class;
	dev_set_drvdata(dev, report);
}

/* Events go to @family, and @attest appears in each drive that can be attested. */
int __init blk_spdm_report_init(struct genl_family *family, const struct attribute_group *attest)
{
	int ret;

	blk_spdm_family = family;
	blk_spdm_attest_files = attest;
	ret = blk_spdm_keyrings_init();
	if (ret)
		return ret;
	ret = class_register(&blk_spdm_class);
	if (ret)
		blk_spdm_keyrings_exit();
	return ret;
}

void blk_spdm_report_exit(void)
{
	blk_spdm_ima_exit();
	class_unregister(&blk_spdm_class);
	blk_spdm_keyrings_exit();
}

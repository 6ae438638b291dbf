// SPDX-License-Identifier: GPL-2.0
/* Passthrough commands: whose obey the drive's access, and which of them change its firmware. */

#include <linux/capability.h>
#include <linux/sched.h>
#include <scsi/scsi_cmnd.h>

#include "scsi_spdm.h"
#include "sd_spdm.h"

/* A kernel thread or a vhost worker passes on the commands of a target's remote initiator. */
bool sd_spdm_must_obey(void)
{
	return blk_spdm_guards_passthrough() ||
	       (blk_spdm_is_gating() && (current->flags & (PF_KTHREAD | PF_USER_WORKER) ||
					 !ns_capable_noaudit(&init_user_ns, CAP_SYS_RAWIO)));
}

/* Called each time that the command is dispatched, the first time before it knows its device. */
blk_status_t sd_spdm_gate_passthrough(struct scsi_device *sdev, struct scsi_cmnd *cmd)
{
	struct device *dev = &sdev->sdev_gendev;
	struct request *rq = scsi_cmd_to_rq(cmd);
	struct secproto_cmd security;
	const enum secproto_payload payload = secproto_scsi_payload(cmd->cmnd, &security);

	if (!sd_spdm_covers(sdev))
		return BLK_STS_OK;
	/* Ours and sed-opal's are marked as power management, which userspace's cannot be. */
	if (rq->rq_flags & RQF_PM && payload == SECPROTO_SECURITY)
		return rq->cmd_flags & REQ_SPDM_OWN && blk_spdm_is_outdated(dev) ? BLK_STS_IOERR :
										   BLK_STS_OK;

	if (secproto_scsi_may_activate(cmd->cmnd))
		blk_spdm_download(dev, jiffies_to_msecs(rq->timeout ?: rq->q->rq_timeout));
	else
		blk_spdm_end_download(dev);

	if (!(rq->cmd_flags & REQ_SPDM_OBEYS))
		return BLK_STS_OK;
	return blk_spdm_gate_passthrough(dev, rq, payload, &security);
}

void sd_spdm_passed_through(struct scsi_cmnd *cmd)
{
	struct device *dev = &cmd->device->sdev_gendev;

	if (secproto_scsi_activates(cmd->cmnd, cmd->sense_buffer)) {
		blk_spdm_reset(dev, BLK_SPDM_FIRMWARE, SECPROTO_NO_RESET);
		blk_spdm_end_download(dev);
	} else if (secproto_scsi_may_activate(cmd->cmnd)) {
		blk_spdm_download(dev, 0);
	}
}

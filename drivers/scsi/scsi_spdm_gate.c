// SPDX-License-Identifier: GPL-2.0
/* Brings each request that the midlayer dispatches to blk_spdm's gate. */

#include <linux/cdrom.h>
#include <linux/export.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>
#include <scsi/scsi_host.h>

#include "scsi_spdm.h"

/* How often a request that has been set aside tries the gate */
#define SCSI_SPDM_POLL_MS	10

DEFINE_STATIC_KEY_FALSE(scsi_spdm_gating);

/* Under RCU: returns sd's functions, which are all NULL if it has lent none. */
static const struct scsi_spdm_ops *scsi_spdm_sd(void)
{
	static const struct scsi_spdm_ops none;

	return rcu_dereference(scsi_spdm_ops) ?: &none;
}

/**
 * scsi_spdm_set_gating() - put the gate in the path of each request, or take it out
 * @on: what blk_spdm_is_gating() says
 *
 * Context: sleeps.
 */
void scsi_spdm_set_gating(bool on)
{
	if (on)
		static_branch_enable(&scsi_spdm_gating);
	else
		static_branch_disable(&scsi_spdm_gating);
}
EXPORT_SYMBOL_GPL(scsi_spdm_set_gating);

blk_status_t __scsi_spdm_gate(struct scsi_device *sdev, struct request *rq)
{
	struct scsi_cmnd *cmd = blk_mq_rq_to_pdu(rq);
	const struct scsi_spdm_ops *ops;
	blk_status_t ret = BLK_STS_OK;

	if (!scsi_spdm_is_disk(sdev) && !scsi_spdm_is_optical(sdev))
		return BLK_STS_OK;

	rcu_read_lock();
	ops = scsi_spdm_sd();
	if (!blk_rq_is_passthrough(rq) && ops->gate)
		ret = ops->gate(&sdev->sdev_gendev, rq);
	else if (blk_rq_is_passthrough(rq) && ops->gate_passthrough)
		ret = ops->gate_passthrough(sdev, cmd);
	rcu_read_unlock();

	/* It will not reach scsi_end_request(), and the tag's next user must start afresh. */
	if (ret != BLK_STS_OK && ret != BLK_STS_RESOURCE)
		cmd->flags = 0;
	return ret;
}

static bool scsi_spdm_is_held(struct scsi_device *sdev)
{
	const struct scsi_spdm_ops *ops;

	if (!static_branch_unlikely(&scsi_spdm_gating))
		return false;

	guard(rcu)();
	ops = scsi_spdm_sd();
	return ops->is_held && ops->is_held(&sdev->sdev_gendev);
}

/*
 * dm-multipath would fill the quiesced queue of a blocked path, and leave no tag for the
 * attestation that follows. The queue stays so for a moment after the device is running again.
 * Any other path that is held must not seem busy, or it would never be activated.
 */
bool scsi_spdm_is_busy(struct scsi_device *sdev)
{
	return blk_queue_quiesced(sdev->request_queue) && scsi_spdm_is_held(sdev);
}

/*
 * Called for a request that could not be dispatched. If it stayed at the head of the queue, those
 * behind it would never reach the gate, and would keep the tags that the attestation needs. A
 * clone is given back, since dm-multipath then frees it. Returns true if the request is requeued.
 */
bool scsi_spdm_set_aside(struct scsi_device *sdev, struct request *rq)
{
	struct Scsi_Host *shost = sdev->host;

	if (blk_rq_is_passthrough(rq) && !(rq->cmd_flags & REQ_SPDM_OBEYS))
		return false;
	if (blk_spdm_is_clone(rq) || scsi_host_in_recovery(shost) || !scsi_spdm_is_held(sdev))
		return false;

	/* The block layer takes this request for sent, and with it any that it has batched. */
	if (shost->hostt->commit_rqs)
		shost->hostt->commit_rqs(shost, rq->mq_hctx->queue_num);
	blk_mq_requeue_request(rq, false);
	blk_mq_delay_kick_requeue_list(sdev->request_queue, SCSI_SPDM_POLL_MS);
	return true;
}

/* A command that has timed out has had its try. */
bool scsi_spdm_outlasts_reset(struct scsi_cmnd *cmd)
{
	const struct scsi_spdm_ops *ops;

	if (get_host_byte(cmd) == DID_TIME_OUT || !scsi_spdm_is_held(cmd->device))
		return false;

	guard(rcu)();
	ops = scsi_spdm_sd();
	return ops->outlasts_reset &&
	       ops->outlasts_reset(&cmd->device->sdev_gendev, scsi_cmd_to_rq(cmd));
}

/* sg, bsg, SG_IO and the target's pscsi all allocate their requests in the sender's task. */
void scsi_spdm_allocated(struct request *rq)
{
	const struct scsi_spdm_ops *ops;

	guard(rcu)();
	ops = scsi_spdm_sd();
	if (!IS_ERR(rq) && ops->must_obey && ops->must_obey())
		rq->cmd_flags |= REQ_SPDM_OBEYS;
}

/* A driver's own command is exempt, but for those with which an ioctl reads a medium. */
void scsi_spdm_executing(struct scsi_cmnd *cmd)
{
	switch (cmd->cmnd[0]) {
	case READ_10:
	case READ_12:
	case GPCMD_READ_CD:
	case GPCMD_READ_CD_MSF:
	case ATA_16:
		break;
	default:
		scsi_cmd_to_rq(cmd)->cmd_flags &= ~REQ_SPDM_OBEYS;
	}
}

void scsi_spdm_passed_through(struct scsi_cmnd *cmd)
{
	const struct scsi_spdm_ops *ops;

	guard(rcu)();
	ops = scsi_spdm_sd();
	if (ops->passed_through)
		ops->passed_through(cmd);
}

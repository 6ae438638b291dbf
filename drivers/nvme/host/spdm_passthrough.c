// SPDX-License-Identifier: GPL-2.0
/* Passthrough commands: whose obey the drive's access, and which of them change its firmware. */

#include <linux/capability.h>

#include "nvme.h"
#include "spdm.h"

static bool nvme_spdm_is_admin(struct request *req)
{
	return !req->q->queuedata;
}

static enum secproto_payload nvme_spdm_payload(struct request *req, struct secproto_cmd *security)
{
	return secproto_nvme_payload(nvme_req(req)->cmd, nvme_spdm_is_admin(req), security);
}

static bool nvme_spdm_activates(struct request *req)
{
	return nvme_spdm_is_admin(req) && secproto_nvme_activates(nvme_req(req)->cmd);
}

/* Called in the task that sends an ioctl or an io_uring command, or with its credentials. */
void nvme_spdm_user_request(struct request *req)
{
	if (blk_spdm_guards_passthrough() ||
	    (blk_spdm_is_gating() && !ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN)))
		nvme_req(req)->flags |= NVME_SPDM_REQ_OBEYS;
}

/* Called each time that a passthrough is dispatched, the driver's own and the target's too. */
blk_status_t nvme_spdm_gate_passthrough(struct request *req)
{
	struct nvme_request *nr = nvme_req(req);
	enum secproto_payload payload;
	struct secproto_cmd security;
	blk_status_t ret;

	if (nr->flags & NVME_REQ_USERCMD ? !(nr->flags & NVME_SPDM_REQ_OBEYS) :
					   !blk_spdm_is_gating())
		return BLK_STS_OK;
	/* The kernel's security commands are ours or sed-opal's: the target passes on none. */
	payload = nvme_spdm_payload(req, &security);
	if (payload == SECPROTO_SECURITY && !(nr->flags & NVME_REQ_USERCMD))
		return BLK_STS_OK;

	ret = blk_spdm_gate_passthrough(nr->ctrl->device, req, payload, &security);
	/* Nothing may wait in the way of a reset, or of the attestation on the admin queue. */
	if (!ret || (ret == BLK_STS_RESOURCE && !nvme_spdm_is_admin(req) &&
		     nvme_ctrl_state(nr->ctrl) == NVME_CTRL_LIVE))
		return ret;

	/* The target looks only at this. */
	nr->status = ret == BLK_STS_RESOURCE ? NVME_SC_CMD_INTERRUPTED :
					       NVME_SC_ACCESS_DENIED | NVME_STATUS_DNR;
	return BLK_STS_IOERR;
}

/* Called before an ioctl's command is sent. A controller need not give notice of an activation. */
void nvme_spdm_passing_through(struct request *req)
{
	struct device *dev = nvme_req(req)->ctrl->device;
	struct secproto_cmd security;

	if (nvme_spdm_activates(req))
		blk_spdm_user_reset_begin(dev, BLK_SPDM_FIRMWARE, SECPROTO_NO_RESET);
	else if (nvme_req(req)->flags & NVME_SPDM_REQ_OBEYS && nvme_spdm_is_admin(req) &&
		 secproto_needs_trust(nvme_spdm_payload(req, &security), &security))
		blk_spdm_wait_gate(dev);
}

/* In any context. A reset meanwhile may have ended the wait early, or may still be going on. */
void nvme_spdm_passed_through(struct request *req)
{
	struct nvme_ctrl *ctrl = nvme_req(req)->ctrl;

	if (!nvme_spdm_activates(req))
		return;

	blk_spdm_reset(ctrl->device, BLK_SPDM_FIRMWARE, SECPROTO_NO_RESET);
	if (nvme_ctrl_state(ctrl) == NVME_CTRL_LIVE)
		blk_spdm_reset_end(ctrl->device);
}

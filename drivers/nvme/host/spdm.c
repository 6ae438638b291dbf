// SPDX-License-Identifier: GPL-2.0
/* Has each NVMe controller attested over its admin queue, and again after each reset. */

#include <linux/blk-spdm.h>
#include <linux/export.h>
#include <linux/pci.h>
#include <linux/spdm_compat.h>
#include <linux/wait_bit.h>

#include "nvme.h"
#include "fabrics.h"
#include "spdm.h"

/* How often one reset begins again for a security command that hangs */
#define NVME_SPDM_RESTARTS	3

/* nvme_submit_sync_cmd() would wait for the admin timeout, whatever the deadline is. */
static int nvme_spdm_execute(struct nvme_ctrl *ctrl, const struct secproto_cmd *cmd,
			     unsigned long timeout, bool live)
{
	struct nvme_command sqe;
	struct request *req;
	int ret;

	secproto_nvme_command(cmd, &sqe);
	req = blk_mq_alloc_request(ctrl->admin_q, nvme_req_op(&sqe), 0);
	if (IS_ERR(req))
		return PTR_ERR(req);

	/* This also forbids retries. */
	nvme_init_request(req, &sqe);
	req->timeout = timeout;
	req->rq_flags |= RQF_QUIET;
	nvme_req(req)->flags |= NVME_SPDM_REQ_OURS;
	/* It may hold a PIN, and so must fail if it is still queued when a reset comes. */
	if (live)
		nvme_req(req)->flags |= NVME_REQ_USERCMD;

	ret = cmd->len ? spdm_rq_map_kern(req, cmd->buf, cmd->len, GFP_KERNEL) : 0;
	ret = ret ?: nvme_execute_rq(req, false);
	blk_mq_free_request(req);
	return ret;
}

static enum secproto_status nvme_spdm_issue(struct nvme_ctrl *ctrl, const struct secproto_cmd *cmd,
					    unsigned long timeout)
{
	const bool live = nvme_ctrl_state(ctrl) == NVME_CTRL_LIVE;
	int result;

	if (nvme_state_terminal(ctrl))
		return SECPROTO_GONE;
	/* A fabric would pass the command to a controller that is not yet enabled. */
	if (!live && !test_bit(NVME_SPDM_ENABLED, &ctrl->flags))
		return SECPROTO_NOT_READY;
	/* Another controller may have answered since the last reset. */
	if (!(ctrl->oacs & NVME_CTRL_OACS_SEC_SUPP))
		return SECPROTO_INVALID_COMMAND;

	result = nvme_spdm_execute(ctrl, cmd, timeout, live);
	/* The drive's own word counts in any state: a resume unlocks it before it is live. */
	if ((result >= 0 && !nvme_is_path_error(result)) || nvme_ctrl_state(ctrl) == NVME_CTRL_LIVE)
		return secproto_nvme_status(result);
	return nvme_state_terminal(ctrl) ? SECPROTO_GONE : SECPROTO_NOT_READY;
}

static enum secproto_status nvme_spdm_submit(struct device *dev, const struct secproto_cmd *cmd,
					     unsigned long timeout, u32 *resid)
{
	struct nvme_ctrl *ctrl = dev_get_drvdata(dev);
	enum secproto_status status;

	set_bit(NVME_SPDM_BUSY, &ctrl->flags);
	/* Pairs with nvme_spdm_configured(): that waits for the command, or else it is not sent. */
	smp_mb__after_atomic();
	status = nvme_spdm_issue(ctrl, cmd, timeout);
	clear_and_wake_up_bit(NVME_SPDM_BUSY, &ctrl->flags);
	return status;
}

static const struct blk_spdm_ops nvme_spdm_ops = {
	.submit = nvme_spdm_submit,
	.gate_moved = nvme_spdm_gate_moved,
};

/* Called each time that the controller becomes live. */
void nvme_spdm_start(struct nvme_ctrl *ctrl)
{
	struct blk_spdm_info info = {
		.dev = ctrl->device,
		.ops = &nvme_spdm_ops,
		.transport = SECPROTO_NVME,
		.support = ctrl->oacs & NVME_CTRL_OACS_SEC_SUPP ? BLK_SPDM_YES : BLK_SPDM_NO,
		.scan_follows = ctrl->tagset,
		.align = sizeof(u32),
		.max_len = queue_max_bytes(ctrl->admin_q),
	};

	/* A discovery controller is a directory of drives, and not one itself. */
	if (ctrl->opts && ctrl->opts->discovery_nqn)
		return;

	if (dev_is_pci(ctrl->dev) && !(ctrl->ops->flags & NVME_F_FABRICS))
		info.pdev = to_pci_dev(ctrl->dev);
	memcpy(info.model, ctrl->subsys->model, sizeof(ctrl->subsys->model));
	memcpy(info.serial, ctrl->subsys->serial, sizeof(ctrl->subsys->serial));
	blk_spdm_add(&info);
}

void nvme_spdm_scanned(struct nvme_ctrl *ctrl)
{
	blk_spdm_scanned(ctrl->device);
}

/* The transport has ended all commands by now, and the admin queue refuses new ones. */
void nvme_spdm_remove(struct nvme_ctrl *ctrl)
{
	blk_spdm_remove(ctrl->device);
	/* The gate may have queued a scan just as the controller stopped being live. */
	flush_work(&ctrl->scan_work);
}

/* Called under the controller's lock, with its new state. */
void nvme_spdm_state(struct nvme_ctrl *ctrl)
{
	const bool by_user = test_and_clear_bit(NVME_SPDM_USER, &ctrl->flags);
	const enum nvme_ctrl_state state = nvme_ctrl_state(ctrl);

	clear_bit(NVME_SPDM_ENABLED, &ctrl->flags);
	if (state == NVME_CTRL_LIVE)
		clear_bit(NVME_SPDM_SILENT, &ctrl->flags);
	/* SIIS Tables 20 and 21 */
	if (state == NVME_CTRL_RESETTING && test_and_clear_bit(NVME_SPDM_SUBSYSTEM, &ctrl->flags))
		blk_spdm_user_reset_begin(ctrl->device, BLK_SPDM_SUBSYSTEM_RESET,
					  SECPROTO_HARDWARE_RESET);
	else if (state == NVME_CTRL_RESETTING && by_user)
		blk_spdm_user_reset_begin(ctrl->device, BLK_SPDM_CONTROLLER_RESET,
					  SECPROTO_NO_RESET);
	else if (state == NVME_CTRL_RESETTING)
		blk_spdm_reset_begin(ctrl->device, BLK_SPDM_CONTROLLER_RESET, SECPROTO_NO_RESET);
	else if (state == NVME_CTRL_LIVE)
		blk_spdm_reset_end(ctrl->device);
	else if (nvme_state_terminal(ctrl))
		blk_spdm_leaving(ctrl->device);
}

/*
 * Called each time that the controller has been enabled and identified, before sed-opal
 * unlocks it. A fabric can connect to several in turn with no change of state.
 */
void nvme_spdm_enabled(struct nvme_ctrl *ctrl, bool was_suspended)
{
	enum blk_spdm_trigger trigger = BLK_SPDM_CONTROLLER_RESET;

	if (was_suspended)
		trigger = BLK_SPDM_RESUME;
	else if ((ctrl->ops->flags & NVME_F_FABRICS) && current_work() != &ctrl->reset_work)
		trigger = BLK_SPDM_RECONNECT;
	blk_spdm_reset_begin(ctrl->device, trigger,
			     was_suspended ? SECPROTO_POWER_CYCLE : SECPROTO_NO_RESET);
	clear_bit(NVME_SPDM_ATTESTING, &ctrl->flags);
	if (!test_bit(NVME_SPDM_SILENT, &ctrl->flags))
		set_bit(NVME_SPDM_ENABLED, &ctrl->flags);
}

static void nvme_spdm_attest_now(struct nvme_ctrl *ctrl)
{
	if (test_bit(NVME_SPDM_ENABLED, &ctrl->flags) &&
	    !test_and_set_bit(NVME_SPDM_ATTESTING, &ctrl->flags))
		blk_spdm_reset_end(ctrl->device);
}

/*
 * The transport's drain would wait for a zoned disk's writes, so their hold must end before it.
 * Returns true if it has, and the controller is allowed.
 */
static bool nvme_spdm_wait_out_doubt(struct nvme_ctrl *ctrl)
{
	const int index = srcu_read_lock(&ctrl->srcu);
	bool in_queue = false;
	struct nvme_ns *ns;

	list_for_each_entry_srcu(ns, &ctrl->namespaces, list, srcu_read_lock_held(&ctrl->srcu))
		in_queue |= blk_spdm_holds_in_queue(ns->queue);
	srcu_read_unlock(&ctrl->srcu, index);
	if (!in_queue || !blk_spdm_is_gating())
		return false;
	blk_spdm_wait_gate(ctrl->device);
	return blk_spdm_gate_state(ctrl->device) == BLK_SPDM_OPEN;
}

/*
 * Called before the transport sets up its I/O queues, which it then drains before the
 * controller is live. With the verdict in by then, no held request stands in its way.
 * The admin queue is left idle, since the transport may move its interrupt.
 */
void nvme_spdm_configured(struct nvme_ctrl *ctrl)
{
	if (blk_spdm_is_gating())
		nvme_spdm_attest_now(ctrl);
	/* If it takes another attestation, that one waits until the controller is live. */
	if (test_bit(NVME_SPDM_ATTESTING, &ctrl->flags) && !blk_spdm_wait_verdict(ctrl->device) &&
	    !nvme_spdm_wait_out_doubt(ctrl))
		blk_spdm_reset_begin(ctrl->device, BLK_SPDM_CONTROLLER_RESET, SECPROTO_NO_RESET);

	clear_bit(NVME_SPDM_ENABLED, &ctrl->flags);
	smp_mb__after_atomic(); /* see nvme_spdm_submit() */
	if (!(ctrl->ops->flags & NVME_F_FABRICS))
		wait_on_bit(&ctrl->flags, NVME_SPDM_BUSY, TASK_IDLE);
}

/*
 * Called by nvme on PCIe, which gives up for good on a controller whose command times out while
 * it connects. Returns true if the command is ours, and the controller is only to be disabled.
 */
bool nvme_spdm_timed_out(struct request *req)
{
	struct nvme_ctrl *ctrl = nvme_req(req)->ctrl;

	/* One that was sent to a live controller has no reset to begin again. */
	if ((nvme_req(req)->flags & (NVME_SPDM_REQ_OURS | NVME_REQ_USERCMD)) != NVME_SPDM_REQ_OURS)
		return false;

	dev_warn(ctrl->device, "a security command has timed out; the reset begins again\n");
	clear_bit(NVME_SPDM_ENABLED, &ctrl->flags);
	set_bit(NVME_SPDM_HUNG, &ctrl->flags);
	blk_spdm_reset_begin(ctrl->device, BLK_SPDM_CONTROLLER_RESET, SECPROTO_NO_RESET);
	nvme_req(req)->flags |= NVME_REQ_CANCELLED;
	return true;
}
EXPORT_SYMBOL_GPL(nvme_spdm_timed_out);

/* Returns true if that has happened, and the reset is to begin again. @restarts counts that. */
bool nvme_spdm_restart_reset(struct nvme_ctrl *ctrl, unsigned int *restarts)
{
	if (!test_and_clear_bit(NVME_SPDM_HUNG, &ctrl->flags))
		return false;
	if (++*restarts == NVME_SPDM_RESTARTS)
		set_bit(NVME_SPDM_SILENT, &ctrl->flags);

	/* The driver's own state machine has no way back. */
	scoped_guard(spinlock_irqsave, &ctrl->lock) {
		if (nvme_ctrl_state(ctrl) == NVME_CTRL_CONNECTING)
			WRITE_ONCE(ctrl->state, NVME_CTRL_RESETTING);
	}
	return true;
}
EXPORT_SYMBOL_GPL(nvme_spdm_restart_reset);

/* Called before a reset that comes from an ioctl or from sysfs. */
void nvme_spdm_user_reset(struct nvme_ctrl *ctrl)
{
	set_bit(NVME_SPDM_USER, &ctrl->flags);
}

/* The other controllers learn of it only as a failure, and take this for its name. */
void nvme_spdm_reset_subsystem(struct nvme_ctrl *ctrl)
{
	struct nvme_ctrl *each;

	if (!ctrl->subsystem || !ctrl->ops->subsystem_reset)
		return;

	guard(mutex)(&nvme_subsystems_lock);
	list_for_each_entry(each, &ctrl->subsys->ctrls, subsys_entry)
		set_bit(NVME_SPDM_SUBSYSTEM, &each->flags);
}

/* The controller has said that it activates firmware, and is resetting until it is done. */
void nvme_spdm_activating(struct nvme_ctrl *ctrl)
{
	blk_spdm_reset(ctrl->device, BLK_SPDM_FIRMWARE, SECPROTO_NO_RESET);
}

/* Offers a command of sed-opal's to the tunnel. Returns false if it is to go in clear. */
bool nvme_spdm_tunnel(struct nvme_ctrl *ctrl, u16 spsp, u8 secp, void *buffer, size_t len,
		      bool send, int *ret)
{
	const struct secproto_cmd cmd = secproto_cmd(send, secp, spsp, buffer, len);

	/* A resume unlocks the controller before it is live. */
	if (send)
		nvme_spdm_attest_now(ctrl);
	return blk_spdm_tunnel(ctrl->device, &cmd, ret);
}

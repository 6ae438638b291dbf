// SPDX-License-Identifier: GPL-2.0
/* Keeps I/O from a controller that is not allowed, and its namespaces from being made. */

#include "nvme.h"
#include "spdm.h"

/* As nvme_failover_req(), but the block layer ends the request, with the error from here. */
static blk_status_t nvme_spdm_try_other_paths(struct nvme_ns *ns, struct request *req)
{
	blk_status_t ret;

	nvme_mpath_clear_current_path(ns);
	ret = blk_spdm_reroute(ns->ctrl->device, req, ns->head->disk->part0);
	if (ret != BLK_STS_RESOURCE)
		nvme_mpath_end_request(req);
	return ret;
}

blk_status_t __nvme_spdm_gate(struct nvme_ns *ns, struct request *req)
{
	struct device *dev = ns->ctrl->device;

	if (blk_spdm_gate_state(dev) == BLK_SPDM_OPEN)
		return BLK_STS_OK;

	/*
	 * A request that fails in a batch is not ended but dispatched again, alone. So it
	 * must keep its bios until it has been turned away once.
	 */
	if (!(nvme_req(req)->flags & NVME_SPDM_REQ_SEEN)) {
		nvme_req(req)->flags |= NVME_SPDM_REQ_SEEN;
		return BLK_STS_RESOURCE;
	}

	if (req->cmd_flags & REQ_NVME_MPATH)
		return nvme_spdm_try_other_paths(ns, req);
	/* A reset drains the queue, so dm-multipath's clone goes back as if the path were down. */
	if (blk_spdm_is_clone(req) && nvme_ctrl_state(ns->ctrl) != NVME_CTRL_LIVE)
		return BLK_STS_TRANSPORT;
	return blk_spdm_gate(dev, req);
}

/*
 * Whether a path that is still there fails all I/O. I/O must not be queued for the return
 * of such a path, as it is for one that has gone. Under @head's SRCU.
 */
bool nvme_spdm_has_shut_path(struct nvme_ns_head *head)
{
	struct nvme_ns *ns;

	list_for_each_entry_srcu(ns, &head->list, siblings, srcu_read_lock_held(&head->srcu))
		if (nvme_spdm_path(ns) == BLK_SPDM_SHUT && !nvme_state_terminal(ns->ctrl))
			return true;
	return false;
}

/* Returns true if the scan is to be left for when the controller is allowed. */
bool nvme_spdm_defer_scan(struct nvme_ctrl *ctrl)
{
	nvme_spdm_review_hmb(ctrl);
	if (!blk_spdm_is_gating())
		return false;

	set_bit(NVME_SPDM_SCAN_DUE, &ctrl->flags);
	/* If the gate opens after we have looked, nvme_spdm_gate_moved() sees the bit. */
	smp_mb__after_atomic();
	if (blk_spdm_gate_state(ctrl->device) != BLK_SPDM_OPEN)
		return true;
	clear_bit(NVME_SPDM_SCAN_DUE, &ctrl->flags);
	return false;
}

void nvme_spdm_gate_moved(struct device *dev)
{
	struct nvme_ctrl *ctrl = dev_get_drvdata(dev);

	/* The I/O that waits for a path has one more now, or one less to hope for. */
	nvme_mpath_clear_ctrl_paths(ctrl);
	if ((blk_spdm_gate_state(dev) == BLK_SPDM_OPEN &&
	     test_and_clear_bit(NVME_SPDM_SCAN_DUE, &ctrl->flags)) || nvme_spdm_hmb_is_wrong(ctrl))
		nvme_queue_scan(ctrl);
}

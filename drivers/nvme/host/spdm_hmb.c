// SPDX-License-Identifier: GPL-2.0
/*
 * Under an enforcing policy a controller has a host memory buffer only once it is allowed. A scan
 * gives it the buffer late, or takes it away, as a write to the controller's file "hmb" does.
 */

#include <linux/export.h>
#include <linux/wait_bit.h>

#include "nvme.h"
#include "spdm.h"

/* Called by nvme on PCIe, which is to free the buffer and go without if this returns true. */
bool nvme_spdm_withhold_hmb(struct nvme_ctrl *ctrl)
{
	bool withhold;

	/* The reset has ended the command that a scan was sending. */
	if (current_work() != &ctrl->scan_work)
		wait_on_bit(&ctrl->flags, NVME_SPDM_HMB_BUSY, TASK_UNINTERRUPTIBLE);

	/* If the gate opens after we have looked, nvme_spdm_gate_moved() sees the bit. */
	set_bit(NVME_SPDM_HMB_DUE, &ctrl->flags);
	smp_mb__after_atomic(); /* see above */
	withhold = blk_spdm_is_gating() && blk_spdm_gate_state(ctrl->device) != BLK_SPDM_OPEN;
	assign_bit(NVME_SPDM_HMB_DUE, &ctrl->flags, withhold);
	return withhold;
}
EXPORT_SYMBOL_GPL(nvme_spdm_withhold_hmb);

/* The driver's file, or NULL if the controller is not on PCIe or wants no buffer. */
static struct device_attribute *nvme_spdm_hmb_file(struct nvme_ctrl *ctrl)
{
	const struct attribute_group * const *group = ctrl->ops->dev_attr_groups;
	struct attribute * const *attr;

	for (; ctrl->hmpre && group && *group; group++)
		for (attr = (*group)->attrs; attr && *attr; attr++)
			if (!strcmp((*attr)->name, "hmb"))
				return container_of(*attr, struct device_attribute, attr);
	return NULL;
}

/* One that is merely held keeps its buffer, since no reset has come between. */
bool nvme_spdm_hmb_is_wrong(struct nvme_ctrl *ctrl)
{
	const bool due = test_bit(NVME_SPDM_HMB_DUE, &ctrl->flags);

	return nvme_spdm_hmb_file(ctrl) &&
	       blk_spdm_gate_state(ctrl->device) == (due ? BLK_SPDM_OPEN : BLK_SPDM_SHUT);
}

/* Called by a scan. */
void nvme_spdm_review_hmb(struct nvme_ctrl *ctrl)
{
	struct device_attribute *file = nvme_spdm_hmb_file(ctrl);
	bool give;

	if (!file)
		return;

	/* A reset sees the bit, or else we see its state. */
	set_bit(NVME_SPDM_HMB_BUSY, &ctrl->flags);
	smp_mb__after_atomic(); /* see above */
	if (nvme_ctrl_state(ctrl) == NVME_CTRL_LIVE && nvme_spdm_hmb_is_wrong(ctrl)) {
		give = test_and_change_bit(NVME_SPDM_HMB_DUE, &ctrl->flags);
		file->store(ctrl->device, file, give ? "1" : "0", 1);
	}
	clear_and_wake_up_bit(NVME_SPDM_HMB_BUSY, &ctrl->flags);
}

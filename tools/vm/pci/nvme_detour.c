// SPDX-License-Identifier: GPL-2.0
/*
 * QEMU's NVMe controller forwards no security protocol but E8h, and has one power state. So that
 * sed-opal and the driver's host-managed suspend can run on it, this encodes their commands as E8h
 * just before they are queued, and spdm-drive decodes them. Nor can it lose a command or use a host
 * memory buffer, so this plays both parts for it.
 */

#include <linux/module.h>
#include <linux/secproto.h>
#include <linux/tracepoint.h>

#include "../../../drivers/nvme/host/nvme.h"
#include "detour.h"

#define LEVEL_0_COMID	0x0001

static struct tracepoint *detour_point;

static unsigned int lose;
module_param(lose, uint, 0644);
MODULE_PARM_DESC(lose, "How many more Security Sends hang, and with them the admin queue");

/* Until the reset, whose first command is Identify. Its deletion of queues is let through. */
static bool detour_hung;

static unsigned int hmb_pages;
module_param(hmb_pages, uint, 0644);
MODULE_PARM_DESC(hmb_pages, "The size of the host memory buffer that each controller asks for");

static unsigned int hmb_grants;
module_param(hmb_grants, uint, 0444);
MODULE_PARM_DESC(hmb_grants, "How often a controller has been given that buffer");

static unsigned int hmb_withdrawals;
module_param(hmb_withdrawals, uint, 0444);
MODULE_PARM_DESC(hmb_withdrawals, "How often it has been told to stop using it");

static void detour_to(struct nvme_command *cmd, u8 specific)
{
	cmd->common.cdw10 = cpu_to_le32((u32)SECPROTO_SPDM << 24 | specific << 8);
}

static void detour_command(void *unused, struct request *req, struct nvme_command *cmd)
{
	struct nvme_ctrl *ctrl = nvme_req(req)->ctrl;
	const u32 cdw10 = le32_to_cpu(cmd->common.cdw10);
	const u8 opcode = cmd->common.opcode;

	if (req->q != ctrl->admin_q || ctrl->ops->flags & NVME_F_FABRICS)
		return;

	ctrl->npss = 1;
	ctrl->hmpre = hmb_pages;
	if (opcode == nvme_admin_security_send && lose) {
		lose--;
		detour_hung = true;
	} else if (opcode == nvme_admin_identify) {
		detour_hung = false;
	}

	if (detour_hung && opcode != nvme_admin_delete_sq && opcode != nvme_admin_delete_cq) {
		/* The controller keeps this until it has an event to report. */
		cmd->common.opcode = nvme_admin_async_event;
	} else if (opcode == nvme_admin_set_features && cdw10 == NVME_FEAT_HOST_MEM_BUF) {
		if (le32_to_cpu(cmd->common.cdw11) & NVME_HOST_MEM_ENABLE)
			hmb_grants++;
		else
			hmb_withdrawals++;
		cmd->common.opcode = nvme_admin_get_features;
		cmd->common.cdw10 = cpu_to_le32(NVME_FEAT_ARBITRATION);
	} else if (opcode == nvme_admin_set_features && cdw10 == NVME_FEAT_POWER_MGMT) {
		cmd->common.opcode = nvme_admin_security_send;
		cmd->common.cdw11 = 0;
		detour_to(cmd, DETOUR_POWER_STATE);
	} else if ((opcode == nvme_admin_security_send || opcode == nvme_admin_security_recv) &&
		   cdw10 >> 24 == SECPROTO_TCG) {
		detour_to(cmd, (u16)(cdw10 >> 8) == LEVEL_0_COMID ? DETOUR_LEVEL_0 :
								    DETOUR_BASE_COMID);
	}
}

static void detour_find(struct tracepoint *point, void *unused)
{
	if (!strcmp(point->name, "nvme_setup_cmd"))
		detour_point = point;
}

static int detour_search(struct notifier_block *nb, unsigned long state, void *arg)
{
	const struct module *mod = ((struct tp_module *)arg)->mod;

	for (unsigned int i = 0; i < mod->num_tracepoints; i++)
		detour_find(tracepoint_ptr_deref(&mod->tracepoints_ptrs[i]), NULL);
	return NOTIFY_OK;
}

static int __init detour_init(void)
{
	struct notifier_block searcher = { .notifier_call = detour_search };

	for_each_kernel_tracepoint(detour_find, NULL);
	/* Registering calls the notifier at once for each loaded module. */
	if (!register_tracepoint_module_notifier(&searcher))
		unregister_tracepoint_module_notifier(&searcher);
	/* The reference to nvme_wq pins nvme-core, and so its tracepoint, while we are loaded. */
	if (!detour_point || !nvme_wq)
		return -ENODEV;
	return tracepoint_probe_register(detour_point, detour_command, NULL);
}
module_init(detour_init);

static void __exit detour_exit(void)
{
	tracepoint_probe_unregister(detour_point, detour_command, NULL);
	tracepoint_synchronize_unregister();
}
module_exit(detour_exit);

MODULE_DESCRIPTION("Test bench: Opal, power states and faults for QEMU's NVMe controller");
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0
/* Security commands through an NVMe controller's admin passthrough, which is never retried. */
#include <linux/nvme_ioctl.h>
#include <sys/ioctl.h>

#include "internal.h"

/* Identify Controller */
#define CNS_CONTROLLER	0x01
#define IDENTIFY_SIZE	4096
#define IDENTIFY_OACS	256
#define OACS_SECURITY	BIT(0)

static enum secproto_status nvme_execute(struct device *dev, struct nvme_passthru_cmd *command)
{
	const int result = device_ioctl(dev, NVME_IOCTL_ADMIN_CMD, command);

	return result < 0 ? device_status(dev, result) : secproto_nvme_status(result);
}

static enum secproto_status nvme_submit(struct device *dev, const struct secproto_cmd *cmd,
					unsigned long timeout, u32 *resid)
{
	struct nvme_command sqe;

	secproto_nvme_command(cmd, &sqe);
	return nvme_execute(dev, &(struct nvme_passthru_cmd){
		.opcode = sqe.common.opcode,
		.cdw10 = le32_to_cpu(sqe.common.cdw10),
		.cdw11 = le32_to_cpu(sqe.common.cdw11),
		.addr = (uintptr_t)cmd->buf,
		.data_len = cmd->len,
		.timeout_ms = timeout,
	});
}

/* The driver keeps OACS to itself. */
static enum secproto_status nvme_probe(struct device *dev, unsigned long timeout)
{
	u8 data[IDENTIFY_SIZE] = {};
	const enum secproto_status status = nvme_execute(dev, &(struct nvme_passthru_cmd){
		.opcode = nvme_admin_identify,
		.cdw10 = CNS_CONTROLLER,
		.addr = (uintptr_t)data,
		.data_len = sizeof(data),
		.timeout_ms = timeout,
	});

	if (status == SECPROTO_OK && !(data[IDENTIFY_OACS] & OACS_SECURITY))
		return SECPROTO_INVALID_COMMAND;
	return status;
}

const struct blk_spdm_ops nvme_passthrough = { .submit = nvme_submit, .probe = nvme_probe };

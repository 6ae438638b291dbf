// SPDX-License-Identifier: GPL-2.0
/* Security Send and Security Receive (DSP0286 7.1). */

#include <linux/errno.h>
#include <linux/export.h>
#include <linux/nvme.h>
#include <linux/secproto.h>

/**
 * secproto_nvme_command() - encode a command for NVMe
 * @cmd: the command
 * @sqe: receives all but the command identifier and the data pointer
 */
void secproto_nvme_command(const struct secproto_cmd *cmd, struct nvme_command *sqe)
{
	memset(sqe, 0, sizeof(*sqe));
	sqe->common.opcode = cmd->send ? nvme_admin_security_send : nvme_admin_security_recv;
	sqe->common.cdw10 = cpu_to_le32((u32)cmd->protocol << 24 | cmd->specific << 8);
	sqe->common.cdw11 = cpu_to_le32(cmd->len);
}
EXPORT_SYMBOL_GPL(secproto_nvme_command);

/**
 * secproto_nvme_status() - decode how an NVMe command ended
 * @result: the Status field without its phase tag, or a negative error number
 *
 * Return: the status.
 */
enum secproto_status secproto_nvme_status(int result)
{
	if (result == -ENOMEM)
		return SECPROTO_NO_MEMORY;
	/* The driver cancels what is outstanding when it resets a controller. */
	if (result == -EINTR)
		return SECPROTO_RESET;
	if (result < 0)
		return SECPROTO_IO_ERROR;

	switch (result & NVME_SCT_SC_MASK) {
	case NVME_SC_SUCCESS:
		return SECPROTO_OK;
	case NVME_SC_INVALID_OPCODE:
		return SECPROTO_INVALID_COMMAND;
	case NVME_SC_INVALID_FIELD:
	case NVME_SC_CMD_SEQ_ERROR:
		return SECPROTO_INVALID_FIELD;
	case NVME_SC_ADMIN_COMMAND_MEDIA_NOT_READY:
	case NVME_SC_HOST_PATH_ERROR:
		return SECPROTO_NOT_READY;
	case NVME_SC_HOST_ABORTED_CMD:
		return SECPROTO_RESET;
	case NVME_SC_ABORT_REQ:
		return SECPROTO_TIMEOUT;
	default:
		return SECPROTO_IO_ERROR;
	}
}
EXPORT_SYMBOL_GPL(secproto_nvme_status);

// SPDX-License-Identifier: GPL-2.0
/* Security Send and Security Receive (DSP0286 7.1, SIIS 5.3 and 5.4). */

#include <linux/array_size.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/nvme.h>
#include <linux/secproto.h>

/* Generic statuses of NVMe 2.1 */
#define SC_INVALID_KEY_TAG	0x25
#define SC_INCORRECT_KEY	0x28

static const struct {
	u16 code;
	enum secproto_status status;
} secproto_nvme_statuses[] = {
	{ NVME_SC_SUCCESS, SECPROTO_OK },
	{ NVME_SC_INVALID_OPCODE, SECPROTO_INVALID_COMMAND },
	{ NVME_SC_INVALID_FIELD, SECPROTO_INVALID_FIELD },
	{ NVME_SC_CMD_SEQ_ERROR, SECPROTO_SEQUENCE_ERROR },
	{ NVME_SC_ACCESS_DENIED, SECPROTO_ACCESS_DENIED },
	{ NVME_SC_INVALID_FORMAT, SECPROTO_INVALID_SECURITY_STATE },
	{ NVME_SC_OP_DENIED, SECPROTO_OPERATION_DENIED },
	{ SC_INCORRECT_KEY, SECPROTO_INCORRECT_KEY },
	{ SC_INVALID_KEY_TAG, SECPROTO_INVALID_KEY },
	{ NVME_SC_ADMIN_COMMAND_MEDIA_NOT_READY, SECPROTO_NOT_READY },
	{ NVME_SC_HOST_PATH_ERROR, SECPROTO_NOT_READY },
	{ NVME_SC_HOST_ABORTED_CMD, SECPROTO_RESET },
	{ NVME_SC_ABORT_REQ, SECPROTO_TIMEOUT },
};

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
	unsigned int i;

	if (result == -ENOMEM)
		return SECPROTO_NO_MEMORY;
	/* The driver cancels what is outstanding when it resets a controller. */
	if (result == -EINTR)
		return SECPROTO_RESET;
	if (result < 0)
		return SECPROTO_IO_ERROR;

	for (i = 0; i < ARRAY_SIZE(secproto_nvme_statuses); i++)
		if (secproto_nvme_statuses[i].code == (result & NVME_SCT_SC_MASK))
			return secproto_nvme_statuses[i].status;
	return SECPROTO_IO_ERROR;
}
EXPORT_SYMBOL_GPL(secproto_nvme_status);

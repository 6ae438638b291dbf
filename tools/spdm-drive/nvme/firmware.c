// SPDX-License-Identifier: GPL-2.0
/* The NVMe drive's one firmware slot: its commands, its log page and its event. */
#include <unistd.h>

#include "nvme.h"

/* Commit Action */
enum { REPLACE, REPLACE_AND_ACTIVATE, ACTIVATE, ACTIVATE_NOW };
enum { LOG_AT_ACTIVE_SLOT = 0, LOG_AT_REVISION = 8, REVISION_SIZE = 8 };

/* A Notice of Firmware Activation Starting, and the log page that clears it */
#define ACTIVATION_STARTING	(NVME_LOG_FIRMWARE << 16 | 0x01 << 8 | 0x2)
#define POLL_US			10000

enum nvme_status nvme_firmware_download(struct nvme_command *command)
{
	uint64_t len = ((uint64_t)nvme_dword(command, SQE_CDW10) + 1) * 4;
	uint64_t offset = (uint64_t)nvme_dword(command, SQE_CDW11) * 4;

	if (len > command->len)
		return NVME_SGL_LENGTH_INVALID;
	if (!firmware_download(command->queue->drive, offset, command->data, len))
		return NVME_INVALID_FIELD;
	return NVME_SUCCESS;
}

/* A download goes straight into the one slot, so a commit that only replaces it does nothing. */
enum nvme_status nvme_firmware_commit(struct nvme_command *command)
{
	unsigned int slot = command->sqe[SQE_CDW10] & 7, action = command->sqe[SQE_CDW10] >> 3 & 7;
	struct drive *drive = command->queue->drive;

	if (slot > 1)
		return NVME_INVALID_FIRMWARE_SLOT;
	if (action > ACTIVATE_NOW)
		return NVME_INVALID_FIELD;
	if (action == REPLACE)
		return NVME_SUCCESS;
	if (!firmware_stage_image(drive))
		return NVME_INVALID_FIRMWARE_IMAGE;
	if (action == ACTIVATE_NOW && firmware_activate(drive))
		while (firmware_is_activating(drive))
			usleep(POLL_US);
	return NVME_SUCCESS;
}

void nvme_firmware_log(struct drive *drive, uint8_t *page)
{
	page[LOG_AT_ACTIVE_SLOT] = 1;
	firmware_put_revision(drive, page + LOG_AT_REVISION, REVISION_SIZE);
}

enum nvme_status nvme_await_event(struct nvme_command *command)
{
	if (!firmware_watch_next(command->queue->drive, &command->queue->watch))
		return NVME_NO_COMPLETION;
	command->result = ACTIVATION_STARTING;
	return NVME_SUCCESS;
}

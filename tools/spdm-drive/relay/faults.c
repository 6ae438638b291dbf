// SPDX-License-Identifier: GPL-2.0
/* Faults that make the host attest a SCSI or ATA drive repeatedly. */
#include "relay/relay.h"

#define SCSI_READ_10		0x28
#define SCSI_READ_16		0x88
#define ATA_READ_DMA		0xc8
#define ATA_READ_DMA_EXT	0x25

static bool is_read(const struct task *task)
{
	const uint8_t command = task->request.taskfile.command;

	if (task->drive->kind == DRIVE_ATA)
		return command == ATA_READ_DMA || command == ATA_READ_DMA_EXT;
	return task->request.cdb[0] == SCSI_READ_10 || task->request.cdb[0] == SCSI_READ_16;
}

void inject_before_task(struct task *task)
{
	if (task->request.kind != RELAY_DATA_IN || !is_read(task))
		return;
	if (drive_has_fault(task->drive, DRIVE_FAULT_RESET_ON_READ))
		slot_reset_itself(task->drive->slot);
	task->stalled = drive_has_fault(task->drive, DRIVE_FAULT_STALL_ON_READ);
}

void inject_after_security(struct drive *drive)
{
	if (drive_has_fault(drive, DRIVE_FAULT_MICROCODE_CHANGES))
		drive_raise_attention(drive, ATTENTION_MICROCODE);
}

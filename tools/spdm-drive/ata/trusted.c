// SPDX-License-Identifier: GPL-2.0
/* The Trusted Computing feature set, and the Device Configuration Overlay that can hide it. */
#include <inttypes.h>

#include "ata/ata.h"

#define TRUSTED_RECEIVE_BIT	0x01	/* LBA bit 24, which travels in Device */
#define WIRE_SIZE		12

/* T13's proposal does not assign the DCO feature bit. This is where ACS-2 has it. */
#define DCO_AT_FEATURES		42	/* word 21 */
#define DCO_TRUSTED_COMPUTING	0x1000
#define DCO_REVISION		0x0002
#define DCO_AT_ULTRA_DMA	4
#define DCO_AT_MAX_LBA		6
#define DCO_AT_COMMAND_SETS	14
#define DCO_48_BIT		0x0100

enum { DCO_RESTORE = 0xc0, DCO_IDENTIFY = 0xc2, DCO_SET = 0xc3 };

/* Serialises the taskfile in the order of ACS, which the tunnel uses too. */
static void put_wire(uint8_t wire[WIRE_SIZE], const struct ata_fields *f)
{
	be_write(wire, f->feature, 2);
	be_write(wire + 2, f->count, 2);
	be_write(wire + 4, f->lba >> 32, 2);
	be_write(wire + 6, f->lba, 4);
	wire[10] = f->device;
	wire[11] = f->command;
}

static enum drive_stat stat_of(const struct ata_fields *f)
{
	if (f->command == TRUSTED_NON_DATA)
		return DRIVE_STAT_TRUSTED_NON_DATA;
	return f->flags & ATA_DMA ? DRIVE_STAT_TRUSTED_DMA : DRIVE_STAT_TRUSTED_PIO;
}

/* DSP0286 7.3.2.  T13 allows a length of zero, for which ACS adds TRUSTED NON-DATA. */
uint16_t ata_trusted(struct task *task, const struct ata_fields *f)
{
	const bool non_data = f->command == TRUSTED_NON_DATA;
	const size_t blocks = non_data ? 0 : (f->lba & 0xff) << 8 | (f->count & 0xff);
	uint8_t wire[WIRE_SIZE];
	char fields[80];
	struct drive_command command = {
		.send = non_data ? !(f->device & TRUSTED_RECEIVE_BIT) : f->flags & ATA_OUT,
		.protocol = f->feature,
		.specific = f->lba >> 8,
		.data = task->data,
		.len = blocks * ATA_PAGE_SIZE,
		.fields = fields,
		.wire = { wire, sizeof(wire) },
	};
	enum drive_status status;

	drive_count(task->drive, stat_of(f));
	if (!task_can_transfer(task, command.send, command.len)) {
		drive_count(task->drive, DRIVE_STAT_OVERRUNS);
		return ATA_ABORTED;
	}

	put_wire(wire, f);
	snprintf(fields, sizeof(fields), "command=%02x feature=%02x count=%02x lba=%06" PRIx64,
		 f->command, f->feature, f->count, f->lba);
	status = drive_security(task->drive, &command);
	task->stalled = status == DRIVE_STALLED;
	task->reply.dropped = status == DRIVE_WAS_RESET;
	if (status == DRIVE_PEER_STATUS)
		return command.peer_status | ATA_ERR;
	if (status == DRIVE_INTERNAL_ERROR)
		return ATA_DEVICE_FAULT;
	if (status != DRIVE_GOOD)
		return ata_abort(task, sense_of(status));
	task->returned = command.transfer;
	return ATA_GOOD;
}

bool ata_is_trusted(struct drive *drive)
{
	return !drive_has_fault(drive, DRIVE_FAULT_NO_SECURITY) &&
	       !drive_has_fault(drive, DRIVE_FAULT_DCO_HIDDEN);
}

/* DEVICE CONFIGURATION IDENTIFY reports every feature, even one that an overlay hides. */
static void identify_overlay(struct task *task)
{
	uint8_t page[ATA_PAGE_SIZE] = { 0 };

	le_write(page, DCO_REVISION, 2);
	if (!drive_has_fault(task->drive, DRIVE_FAULT_PIO_ONLY))
		le_write(page + DCO_AT_ULTRA_DMA, 0x7f, 2);
	le_write(page + DCO_AT_MAX_LBA, DRIVE_BLOCKS - 1, 4);
	le_write(page + DCO_AT_COMMAND_SETS, DCO_48_BIT, 2);
	if (!drive_has_fault(task->drive, DRIVE_FAULT_NO_SECURITY))
		le_write(page + DCO_AT_FEATURES, DCO_TRUSTED_COMPUTING, 2);
	ata_seal(page);
	task_return(task, page, sizeof(page));
}

/* Only the Trusted Computing bit of an overlay has any effect. */
uint16_t ata_overlay(struct task *task, const struct ata_fields *f)
{
	bool hidden = false;

	if (f->feature == DCO_IDENTIFY && task_can_transfer(task, false, ATA_PAGE_SIZE)) {
		identify_overlay(task);
		return ATA_GOOD;
	}
	if (f->feature == DCO_SET && task_can_transfer(task, true, ATA_PAGE_SIZE))
		hidden = !(le_read(task->data + DCO_AT_FEATURES, 2) & DCO_TRUSTED_COMPUTING);
	else if (f->feature != DCO_RESTORE)
		return ATA_ABORTED;
	drive_set_fault(task->drive, DRIVE_FAULT_DCO_HIDDEN, hidden);
	return ATA_GOOD;
}

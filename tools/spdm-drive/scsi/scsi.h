/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the emulated SCSI disk share. */
#ifndef SCSI_H
#define SCSI_H

#include "net.h"
#include "relay/relay.h"

/* How a command ended: sense key << 16 | additional sense code << 8 | qualifier. */
enum sense {
	SENSE_NONE			= 0x000000,
	SENSE_INTERNAL_TARGET_FAILURE	= 0x044400,
	SENSE_INVALID_OPERATION_CODE	= 0x052000,
	SENSE_LBA_OUT_OF_RANGE		= 0x052100,
	SENSE_INVALID_FIELD_IN_CDB	= 0x052400,
	SENSE_LUN_NOT_SUPPORTED		= 0x052500,
	SENSE_INVALID_FIELD_IN_LIST	= 0x052600,
	SENSE_COMMAND_SEQUENCE_ERROR	= 0x052c00,
	SENSE_UNIT_ATTENTION		= 0x060000,
	SENSE_RESET_OCCURRED		= 0x062900,
	SENSE_NO_ACCESS_RIGHTS		= 0x072002,
};

#define SECURITY_PROTOCOL_IN	0xa2
#define SECURITY_PROTOCOL_OUT	0xb5

/* The logical units share the drive's blocks equally. */
static inline uint32_t scsi_blocks(const struct task *task)
{
	return DRIVE_BLOCKS / drive_number(task->drive, DRIVE_LUNS);
}

/* Returns @data, cut to the CDB's ALLOCATION LENGTH. */
static inline enum sense scsi_return(struct task *task, const void *data, size_t len,
				     size_t allocation)
{
	task_return(task, data, smaller(len, allocation));
	return SENSE_NONE;
}

enum sense scsi_inquiry(struct task *task, const uint8_t *cdb);
enum sense scsi_report_luns(struct task *task, const uint8_t *cdb);
enum sense scsi_read_capacity_10(struct task *task, const uint8_t *cdb);
enum sense scsi_read_capacity_16(struct task *task, const uint8_t *cdb);
enum sense scsi_mode_sense_6(struct task *task, const uint8_t *cdb);
enum sense scsi_write_buffer(struct task *task, const uint8_t *cdb);
enum sense scsi_security(struct task *task, const uint8_t *cdb);

#endif

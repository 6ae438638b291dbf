/* SPDX-License-Identifier: GPL-2.0 */
/* Sense data, which SCSI reports and ATA borrows for its Sense Data Reporting feature set. */
#ifndef SENSE_H
#define SENSE_H

#include "drive.h"

/* How a command ended: sense key << 16 | additional sense code << 8 | qualifier. */
enum sense {
	SENSE_NONE			= 0x000000,
	SENSE_BECOMING_READY		= 0x020401,
	SENSE_PORT_IN_STANDBY		= 0x02040b,
	SENSE_INTERNAL_TARGET_FAILURE	= 0x044400,
	SENSE_LIST_LENGTH_ERROR		= 0x051a00,
	SENSE_INVALID_OPERATION_CODE	= 0x052000,
	SENSE_LBA_OUT_OF_RANGE		= 0x052100,
	SENSE_UNALIGNED_WRITE		= 0x052104,
	SENSE_WRITE_BOUNDARY_VIOLATION	= 0x052105,
	SENSE_INVALID_FIELD_IN_CDB	= 0x052400,
	SENSE_LUN_NOT_SUPPORTED		= 0x052500,
	SENSE_INVALID_FIELD_IN_LIST	= 0x052600,
	SENSE_COMMAND_SEQUENCE_ERROR	= 0x052c00,
	SENSE_UNIT_ATTENTION		= 0x060000,
	SENSE_RESET_OCCURRED		= 0x062900,
	SENSE_NO_ACCESS_RIGHTS		= 0x072002,
};

enum sense sense_of(enum drive_status status);

#endif

// SPDX-License-Identifier: GPL-2.0
/* SECURITY PROTOCOL IN and OUT (DSP0286 7.2.2), whose @cdb may have come inside an ESC CDB. */
#include <string.h>

#include "scsi/scsi.h"

#define CDB_SIZE	12

enum sense scsi_security(struct task *task, const uint8_t *cdb)
{
	const bool inc_512 = cdb[4] & INC_512;
	const uint64_t len = (uint64_t)be_read(cdb + 6, 4) * (inc_512 ? 512 : 1);
	char fields[sizeof("cdb=") + (size_t)2 * RELAY_CDB_SIZE] = "cdb=";
	struct drive_command command = {
		.send = cdb[0] == SECURITY_PROTOCOL_OUT,
		.protocol = cdb[1],
		.specific = be_read(cdb + 2, 2),
		.data = task->data,
		.len = len,
		.fields = fields,
		.wire = { cdb, CDB_SIZE },
		.whole = { task->request.cdb, task->request.cdb_len },
	};
	enum drive_status status;

	if (task->request.lun)
		return SENSE_INVALID_FIELD_IN_CDB;
	if (drive_has_fault(task->drive,
			    inc_512 ? DRIVE_FAULT_NO_INC_512 : DRIVE_FAULT_ONLY_INC_512)) {
		drive_count(task->drive, DRIVE_STAT_REFUSED_FORMS);
		return SENSE_INVALID_FIELD_IN_CDB;
	}
	if (!task_can_transfer(task, command.send, len)) {
		drive_count(task->drive, DRIVE_STAT_OVERRUNS);
		return SENSE_INVALID_FIELD_IN_CDB;
	}
	if (len > DRIVE_MAX_TRANSFER)
		return SENSE_INVALID_FIELD_IN_CDB;

	for (size_t i = 0; i < command.whole.len; i++)
		snprintf(fields + strlen("cdb=") + 2 * i, sizeof("00"), "%02x", command.whole.data[i]);
	status = drive_security(task->drive, &command);
	inject_after_security(task->drive);
	task->stalled = status == DRIVE_STALLED;
	/* SPC pads to the allocation only under INC_512; otherwise there is a residual. */
	if (status == DRIVE_GOOD)
		task->returned = smaller(command.transfer, inc_512 ? len : command.count);
	return sense_of(status);
}

// SPDX-License-Identifier: GPL-2.0
/* WRITE BUFFER, in the modes that download and activate microcode. */
#include "scsi/scsi.h"

#define MODE 0x1f

static const struct {
	uint8_t mode;
	bool downloads, has_offset, activates;
} modes[] = {
	{ 0x04, true,  false, true },
	{ 0x05, true,  false, true },	/* and save */
	{ 0x06, true,  true,  true },
	{ 0x07, true,  true,  true },	/* and save */
	{ 0x0e, true,  true,  false },	/* save, and defer */
	{ 0x0f, false, false, true },	/* activate what was deferred */
};

enum sense scsi_write_buffer(struct task *task, const uint8_t *cdb)
{
	const size_t len = be_read(cdb + 6, 3);
	size_t i = 0;

	while (i < COUNT_OF(modes) && modes[i].mode != (cdb[1] & MODE))
		i++;
	if (i == COUNT_OF(modes))
		return SENSE_INVALID_FIELD_IN_CDB;

	if (modes[i].downloads) {
		const size_t offset = modes[i].has_offset ? be_read(cdb + 3, 3) : 0;

		if (!task_can_transfer(task, true, len) ||
		    !firmware_download(task->drive, offset, task->data, len))
			return SENSE_INVALID_FIELD_IN_CDB;
		if (modes[i].has_offset && firmware_is_partial(task->drive))
			return SENSE_NONE;
		if (!firmware_stage_image(task->drive))
			return SENSE_INVALID_FIELD_IN_LIST;
	}
	if (modes[i].activates && !firmware_activate(task->drive))
		return SENSE_COMMAND_SEQUENCE_ERROR;
	return SENSE_NONE;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * REPORT and SET TARGET PORT GROUPS.  Each path with alua= is a group of one port, and the path's
 * number identifies both.
 */
#include "scsi/scsi.h"

#define DATA_FORMAT		0xe0
#define EXTENDED_FORMAT		0x20
#define EXTENDED_HEADER		0x10000000
#define ACCESS_STATE		0x0f
#define STATE_OPTIMIZED		0x00
#define STATE_STANDBY		0x02
#define SUPPORTED_STATES	0x05	/* those two */
#define GROUP_SIZE		12	/* in a report, with its port */
#define CHANGE_SIZE		4	/* of a descriptor of SET, and of the header before them */

static void report_group(struct drive *path, const void *argument)
{
	struct bytes *report = *(struct bytes *const *)argument;
	const enum drive_alua alua = drive_number(path, DRIVE_ALUA);
	uint8_t *group;

	if (alua == ALUA_ABSENT)
		return;
	group = bytes_fill(report, 0, GROUP_SIZE);
	group[0] = alua == ALUA_STANDBY ? STATE_STANDBY : STATE_OPTIMIZED;
	group[1] = SUPPORTED_STATES;
	be_write(group + 2, path->slot->path, 2);
	group[7] = 1;	/* TARGET PORT COUNT */
	be_write(group + 10, path->slot->path, 2);
}

enum sense scsi_report_port_groups(struct task *task, const uint8_t *cdb)
{
	struct bytes data = { 0 }, *report = &data;

	if (!drive_number(task->drive, DRIVE_ALUA) || (cdb[1] & DATA_FORMAT) > EXTENDED_FORMAT)
		return SENSE_INVALID_FIELD_IN_CDB;

	bytes_fill(&data, 0, 4);
	if (cdb[1] & EXTENDED_FORMAT)
		bytes_put_be(&data, EXTENDED_HEADER, 4);
	slot_each_path(task->drive, report_group, &report);
	be_write(data.data, data.len - 4, 4);
	scsi_return(task, data.data, data.len, be_read(cdb + 6, 4));
	bytes_free(&data);
	return SENSE_NONE;
}

struct change {
	const struct drive *sender;	/* the path that the command came by */
	const uint8_t *descriptor;
	bool apply;
	bool *found;
};

static void change_group(struct drive *path, const void *argument)
{
	const struct change *change = argument;
	const bool standby = (change->descriptor[0] & ACCESS_STATE) == STATE_STANDBY;
	const enum drive_alua wanted = standby ? ALUA_STANDBY : ALUA_ACTIVE;
	unsigned int *alua = &path->settings.numbers[DRIVE_ALUA];

	if (path->slot->path != be_read(change->descriptor + 2, 2))
		return;
	pthread_mutex_lock(&path->lock);
	*change->found = *alua != ALUA_ABSENT;
	if (change->apply && *change->found && *alua != wanted) {
		*alua = wanted;
		if (path != change->sender)
			drive_raise_attention_locked(path, ATTENTION_ACCESS_STATE);
	}
	pthread_mutex_unlock(&path->lock);
}

/* Whether each descriptor in the @len bytes of the list names a group and a supported state. */
static bool change_groups(struct task *task, size_t len, bool apply)
{
	for (size_t at = CHANGE_SIZE; at < len; at += CHANGE_SIZE) {
		const uint8_t state = task->data[at] & ACCESS_STATE;
		bool found = false;
		const struct change change = { task->drive, task->data + at, apply, &found };

		if (state == STATE_OPTIMIZED || state == STATE_STANDBY)
			slot_each_path(task->drive, change_group, &change);
		if (!found)
			return false;
	}
	return true;
}

enum sense scsi_set_port_groups(struct task *task, const uint8_t *cdb)
{
	const size_t len = be_read(cdb + 6, 4);

	if (!drive_number(task->drive, DRIVE_ALUA) || !task_can_transfer(task, true, len))
		return SENSE_INVALID_FIELD_IN_CDB;
	if (len % CHANGE_SIZE)
		return SENSE_LIST_LENGTH_ERROR;
	if (!change_groups(task, len, false))
		return SENSE_INVALID_FIELD_IN_LIST;
	change_groups(task, len, true);
	return SENSE_NONE;
}

// SPDX-License-Identifier: GPL-2.0
/* The emulated SCSI disk: its table of commands, unit attentions, sense data, reads and writes. */
#include <string.h>

#include "scsi/scsi.h"

#define START			0x01
#define WRITE_BIT		0x02	/* of the READ and WRITE operation codes */

/* REPORT SUPPORTED OPERATION CODES */
#define REPORTING_OPTIONS	0x07
#define REPORT_BY_CODE		1
#define REPORT_BY_ACTION	2
#define REPORT_BY_EITHER	3
#define NOT_SUPPORTED		1
#define SUPPORTED		3

static const struct data_command data_commands[] = {
	{ 0x08, DRIVE_STAT_READS }, { 0x28, DRIVE_STAT_READS },
	{ 0xa8, DRIVE_STAT_READS }, { 0x88, DRIVE_STAT_READS },
	{ 0x0a, DRIVE_STAT_WRITES }, { 0x2a, DRIVE_STAT_WRITES },
	{ 0xaa, DRIVE_STAT_WRITES }, { 0x8a, DRIVE_STAT_WRITES },
	{ 0x35, DRIVE_STAT_FLUSHES }, { 0x91, DRIVE_STAT_FLUSHES },
	{ 0x42, DRIVE_STAT_DISCARDS },
	{ 0x41, DRIVE_STAT_WRITE_SAMES }, { 0x93, DRIVE_STAT_WRITE_SAMES },
	{ 0x94, DRIVE_STAT_ZONE_OPERATIONS },
	{ 0x2f, DRIVE_STAT_VERIFIES }, { 0x8f, DRIVE_STAT_VERIFIES },
	{ }
};

static enum sense report_operation_codes(struct task *task, const uint8_t *cdb);

void scsi_put_sense(uint8_t data[RELAY_SENSE_SIZE], enum sense sense)
{
	data[0] = 0x70;	/* current, in the fixed format */
	data[2] = sense >> 16;
	data[7] = RELAY_SENSE_SIZE - 8;
	be_write(data + 12, sense & 0xffff, 2);
}

enum sense scsi_succeed(struct task *task, const uint8_t *cdb)
{
	(void)task;
	(void)cdb;
	return SENSE_NONE;
}

static enum sense start_stop_unit(struct task *task, const uint8_t *cdb)
{
	if (cdb[4] & START)
		drive_set_fault(task->drive, DRIVE_FAULT_STOPPED, false);
	else
		slot_stopped(task->drive->slot);
	return SENSE_NONE;
}

/* Sense data is returned with the status (autosense), so none is ever pending. */
static enum sense request_sense(struct task *task, const uint8_t *cdb)
{
	uint8_t data[RELAY_SENSE_SIZE] = { 0 };

	scsi_put_sense(data, SENSE_NONE);
	return scsi_return(task, data, sizeof(data), cdb[4]);
}

static enum sense transfer(struct task *task, bool write, uint64_t block, size_t count)
{
	const uint64_t blocks = scsi_blocks(task);
	const size_t size = scsi_block_size(task), scale = size / DRIVE_BLOCK_SIZE;

	if (block > blocks || count > blocks - block)
		return SENSE_LBA_OUT_OF_RANGE;
	if (!task_can_transfer(task, write, count * size))
		return SENSE_INVALID_FIELD_IN_CDB;
	if (drive_denies(task->drive, write))
		return SENSE_NO_ACCESS_RIGHTS;
	if (write && scsi_type(task) == TYPE_ZONED) {
		const enum sense sense = scsi_advance_zone(task, block, count);

		if (sense != SENSE_NONE)
			return sense;
	}

	block += task->request.lun * blocks;
	if (write ? !drive_write(task->drive, block * scale, count * scale, task->data) :
		    !drive_read(task->drive, block * scale, count * scale, task->data))
		return SENSE_LBA_OUT_OF_RANGE;
	task->returned = count * size;
	return SENSE_NONE;
}

static enum sense transfer_10(struct task *task, const uint8_t *cdb)
{
	return transfer(task, cdb[0] & WRITE_BIT, be_read(cdb + 2, 4), be_read(cdb + 7, 2));
}

static enum sense transfer_16(struct task *task, const uint8_t *cdb)
{
	return transfer(task, cdb[0] & WRITE_BIT, scsi_read_lba(cdb), be_read(cdb + 10, 4));
}

static const struct scsi_operation common_operations[] = {
	{ 0x00, NO_ACTION,  6, false, scsi_succeed },	/* TEST UNIT READY */
	{ 0x03, NO_ACTION,  6, true,  request_sense },
	{ 0x12, NO_ACTION,  6, true,  scsi_inquiry },
	{ 0x1b, NO_ACTION,  6, false, start_stop_unit },
	{ 0x25, NO_ACTION, 10, false, scsi_read_capacity_10 },
	{ 0x28, NO_ACTION, 10, false, transfer_10 },
	{ 0x35, NO_ACTION, 10, false, scsi_succeed },	/* SYNCHRONIZE CACHE */
	{ 0x3b, NO_ACTION, 10, false, scsi_write_buffer },
	{ 0xa0, NO_ACTION, 12, true,  scsi_report_luns },
	{ 0xa3, 0x0a,	   12, false, scsi_report_port_groups },
	{ 0xa3, 0x0c,	   12, false, report_operation_codes },
	{ 0xa4, 0x0a,	   12, false, scsi_set_port_groups },
	{ SECURITY_PROTOCOL_IN,  NO_ACTION, 12, false, scsi_security },
	{ SECURITY_PROTOCOL_OUT, NO_ACTION, 12, false, scsi_security },
	{ }
};

static const struct scsi_operation disk_operations[] = {
	{ 0x1a, NO_ACTION,  6, false, scsi_mode_sense_6 },
	{ 0x2a, NO_ACTION, 10, false, transfer_10 },
	{ 0x88, NO_ACTION, 16, false, transfer_16 },
	{ 0x8a, NO_ACTION, 16, false, transfer_16 },
	{ 0x91, NO_ACTION, 16, false, scsi_succeed },	/* SYNCHRONIZE CACHE */
	{ 0x9e, 0x10,	   16, false, scsi_read_capacity_16 },
	{ }
};

static const struct scsi_operation *find_operation(const struct task *task, uint8_t code,
						   int action)
{
	const enum scsi_type type = scsi_type(task);
	const struct scsi_operation *const tables[] = {
		common_operations,
		type == TYPE_OPTICAL ? scsi_optical_operations : disk_operations,
		type == TYPE_ZONED ? scsi_zone_operations : NULL,
	};

	for (size_t i = 0; i < COUNT_OF(tables); i++)
		for (const struct scsi_operation *op = tables[i]; op && op->run; op++)
			if (op->code == code && (op->action == NO_ACTION || op->action == action))
				return op;
	return NULL;
}

static bool is_security(uint8_t code)
{
	return code == SECURITY_PROTOCOL_IN || code == SECURITY_PROTOCOL_OUT;
}

/* Only the forms that ask about one command. */
static enum sense report_operation_codes(struct task *task, const uint8_t *cdb)
{
	const uint8_t options = cdb[2] & REPORTING_OPTIONS;
	const int action = options == REPORT_BY_CODE ? NO_ACTION : (int)be_read(cdb + 4, 2);
	const struct scsi_operation *op = find_operation(task, cdb[3], action);
	uint8_t data[4 + RELAY_CDB_SIZE] = { [1] = NOT_SUPPORTED };

	if (is_security(cdb[3])) {
		drive_count(task->drive, task->request.lun ? DRIVE_STAT_OTHER_LUN :
							     DRIVE_STAT_OPCODE_QUESTIONS);
		if (drive_has_fault(task->drive, DRIVE_FAULT_NO_SECURITY) ||
		    drive_number(task->drive, DRIVE_RAID) == RAID_VOLUME)
			op = NULL;
	}
	if (drive_has_fault(task->drive, DRIVE_FAULT_NO_OPCODE_REPORT))
		return SENSE_INVALID_OPERATION_CODE;
	if (drive_has_fault(task->drive, DRIVE_FAULT_OPCODE_REPORT_ERROR))
		return SENSE_INTERNAL_TARGET_FAILURE;
	if (options < REPORT_BY_CODE || options > REPORT_BY_EITHER)
		return SENSE_INVALID_FIELD_IN_CDB;

	if (op) {
		data[1] = SUPPORTED;
		data[3] = op->cdb_size;
		/* CDB USAGE DATA.  Byte 1 and CONTROL hold optional features, which are absent. */
		data[4] = op->code;
		if (op->run == scsi_security)
			data[5] = 0xff;
		else if (op->action != NO_ACTION)
			data[5] = op->action;
		memset(data + 6, 0xff, op->cdb_size - 3);
	}
	return scsi_return(task, data, 4 + data[3], be_read(cdb + 6, 4));
}

static bool may_be_security(const struct task *task)
{
	return is_security(task->request.cdb[0]) || task->request.cdb[0] == ESC_OPERATION_CODE;
}

/* The command without its layers, or NULL.  To a drive without esc=, 7Eh is just unknown. */
static const uint8_t *unwrap(const struct task *task)
{
	static const enum esc_transfer transfers[] = {
		[RELAY_NO_DATA]		= ESC_NO_DATA,
		[RELAY_DATA_IN]		= ESC_DATA_IN,
		[RELAY_DATA_OUT]	= ESC_DATA_OUT,
	};
	struct security_wire cdb = { task->request.cdb, task->request.cdb_len };

	if (cdb.data[0] != ESC_OPERATION_CODE)
		return cdb.data;
	return drive_unwrap(task->drive, &cdb, transfers[task->request.kind]) ? cdb.data : NULL;
}

static enum sense dispatch(struct task *task, const uint8_t *cdb)
{
	const struct scsi_operation *op = find_operation(task, cdb[0], cdb[1] & SERVICE_ACTION);
	uint16_t attention = 0;
	enum sense sense;

	if (drive_count_arrival(task->drive, data_commands, cdb[0], task->request.lun))
		task->delay_ms = drive_number(task->drive, DRIVE_IO_DELAY_MS);
	if (task->request.lun && is_security(cdb[0]))
		drive_count(task->drive, DRIVE_STAT_OTHER_LUN);
	if (op && op->run == report_operation_codes)
		drive_count(task->drive, DRIVE_STAT_OPCODE_REPORTS);
	if (!op || !op->always) {
		if (task->request.lun >= drive_number(task->drive, DRIVE_LUNS))
			return SENSE_LUN_NOT_SUPPORTED;
		attention = drive_take_attention(task->drive, task->request.lun);
		if (attention)
			return SENSE_UNIT_ATTENTION | attention;
	}
	sense = scsi_check_ready(task->drive, cdb);
	if (sense != SENSE_NONE)
		return sense;
	if (!op)
		return SENSE_INVALID_OPERATION_CODE;

	sense = op->run(task, cdb);
	/* The drive reset itself during the command, and reports that in this status. */
	if (sense == SENSE_RESET_OCCURRED)
		attention = drive_take_attention(task->drive, task->request.lun);
	return attention ? SENSE_UNIT_ATTENTION | attention : sense;
}

static void execute(struct task *task)
{
	const uint8_t *cdb = unwrap(task);
	const enum sense sense = cdb ? dispatch(task, cdb) : SENSE_INVALID_FIELD_IN_CDB;

	if (sense >> 16 == SENSE_UNIT_ATTENTION >> 16)
		drive_count(task->drive, DRIVE_STAT_UNIT_ATTENTIONS);
	if (sense != SENSE_NONE) {
		task->reply.status = CHECK_CONDITION;
		scsi_put_sense(task->reply.sense, sense);
	}
}

/*
 * DSP0286 Table 19 and TCG SIIS Table 5: the wider resets are hard resets of the link.  Behind a
 * bridge all are USB's own, which TCG SIIS Table 10 maps to none.  The ASCQs are SPC's.
 */
static void reset(struct task *task)
{
	static const struct {
		enum drive_stat stat;
		uint8_t qualifier;
	} resets[RELAY_POWER_OFF] = {
		[RELAY_RESET_LUN]	= { DRIVE_STAT_LUN_RESETS,	0x03 },
		[RELAY_RESET_TARGET]	= { DRIVE_STAT_TARGET_RESETS,	0x03 },
		[RELAY_RESET_BUS]	= { DRIVE_STAT_BUS_RESETS,	0x02 },
		[RELAY_RESET_HOST]	= { DRIVE_STAT_HOST_RESETS,	0x02 },
	};
	const uint8_t kind = task->request.kind;

	if (resets[kind].stat)
		slot_host_reset(task->drive->slot, resets[kind].stat,
				drive_number(task->drive, DRIVE_USB) ? RESET_SPDM : RESET_HARDWARE,
				ATTENTION_RESET | resets[kind].qualifier);
}

const struct command_set scsi_command_set = {
	.is_slow = may_be_security,
	.execute = execute,
	.reset = reset,
};

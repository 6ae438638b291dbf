/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the emulated SCSI disk share. */
#ifndef SCSI_H
#define SCSI_H

#include "relay/relay.h"
#include "sense.h"

#define CHECK_CONDITION	0x02
#define SERVICE_ACTION	0x1f	/* in byte 1 of a CDB */
#define NO_ACTION	(-1)

/* PERIPHERAL DEVICE TYPE */
enum scsi_type { TYPE_DISK = 0x00, TYPE_OPTICAL = 0x05, TYPE_ZONED = 0x14 };

/* A table of these ends with a @run of NULL. */
struct scsi_operation {
	uint8_t code;
	int16_t action;
	uint8_t cdb_size;
	bool always;	/* runs on any LUN, and leaves a unit attention pending */
	enum sense (*run)(struct task *task, const uint8_t *cdb);
};

extern const struct scsi_operation scsi_optical_operations[], scsi_zone_operations[];

static inline enum scsi_type scsi_type(const struct task *task)
{
	if (drive_number(task->drive, DRIVE_ZONED))
		return TYPE_ZONED;
	return drive_number(task->drive, DRIVE_OPTICAL) ? TYPE_OPTICAL : TYPE_DISK;
}

static inline uint32_t scsi_block_size(const struct task *task)
{
	return scsi_type(task) == TYPE_OPTICAL ? 2048 : DRIVE_BLOCK_SIZE;
}

/* The logical units share the drive's space equally. */
static inline uint32_t scsi_blocks(const struct task *task)
{
	return DRIVE_BLOCKS * DRIVE_BLOCK_SIZE / scsi_block_size(task) /
	       drive_number(task->drive, DRIVE_LUNS);
}

/* Of a CDB of 16 bytes */
static inline uint64_t scsi_read_lba(const uint8_t *cdb)
{
	return (uint64_t)be_read(cdb + 2, 4) << 32 | be_read(cdb + 6, 4);
}

/* Returns @data, cut to the CDB's ALLOCATION LENGTH. */
static inline enum sense scsi_return(struct task *task, const void *data, size_t len,
				     size_t allocation)
{
	task_return(task, data, smaller(len, allocation));
	return SENSE_NONE;
}

/* Into a zeroed buffer */
void scsi_put_sense(uint8_t data[RELAY_SENSE_SIZE], enum sense sense);

enum sense scsi_succeed(struct task *task, const uint8_t *cdb);
enum sense scsi_inquiry(struct task *task, const uint8_t *cdb);
enum sense scsi_vital_product_data(struct task *task, uint8_t code, size_t allocation);
enum sense scsi_report_luns(struct task *task, const uint8_t *cdb);
enum sense scsi_read_capacity_10(struct task *task, const uint8_t *cdb);
enum sense scsi_read_capacity_16(struct task *task, const uint8_t *cdb);
enum sense scsi_mode_sense_6(struct task *task, const uint8_t *cdb);
enum sense scsi_write_buffer(struct task *task, const uint8_t *cdb);
enum sense scsi_security(struct task *task, const uint8_t *cdb);
enum sense scsi_report_port_groups(struct task *task, const uint8_t *cdb);
enum sense scsi_set_port_groups(struct task *task, const uint8_t *cdb);

/* NOT READY, which is counted, if the drive cannot take this command in its present state. */
enum sense scsi_check_ready(struct drive *drive, const uint8_t *cdb);

/* Moves the write pointer past a write within the logical unit, or says why that is illegal. */
enum sense scsi_advance_zone(struct task *task, uint32_t block, size_t count);

#endif

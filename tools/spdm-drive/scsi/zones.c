// SPDX-License-Identifier: GPL-2.0
/*
 * The commands of ZBC for a host-managed disk.  Each logical unit begins with a few conventional
 * zones.  Any number of zones may be open, and blocks past a write pointer can be read.
 */
#include "scsi/scsi.h"

#define CONVENTIONAL_ZONES	4

/* REPORT ZONES */
#define PARTIAL			0x80
#define REPORTING_OPTIONS	0x3f
#define REPORT_ALL		0x00
#define REPORT_LAST_CONDITION	0x08	/* the options up to here each choose a condition */
#define REPORT_TO_RESET		0x10
#define REPORT_NON_SEQUENTIAL	0x11
#define REPORT_CONVENTIONAL	0x3f
#define DESCRIPTOR_SIZE		64	/* and the header's */
#define SAME_LENGTHS		0x03
#define TYPE_CONVENTIONAL	0x01
#define TYPE_SEQUENTIAL		0x02

/* ZBC OUT */
#define ALL_ZONES		0x01
enum { CLOSE_ZONE = 1, FINISH_ZONE, OPEN_ZONE, RESET_WRITE_POINTER };

#define IN(state)		(1U << (state))
#define OPEN			(IN(ZONE_IMPLICITLY_OPEN) | IN(ZONE_EXPLICITLY_OPEN))

_Static_assert(DRIVE_BLOCKS / ZONE_BLOCKS == ZONE_COUNT, "the zones cover the disk");

static const struct {
	uint8_t condition, reporting_option;
} states[] = {
	[ZONE_EMPTY]		= { 0x1, 0x01 },
	[ZONE_IMPLICITLY_OPEN]	= { 0x2, 0x02 },
	[ZONE_EXPLICITLY_OPEN]	= { 0x3, 0x03 },
	[ZONE_CLOSED]		= { 0x4, 0x04 },
	[ZONE_FULL]		= { 0xe, 0x05 },
};

static const struct {
	unsigned int from, from_if_all;	/* the states that it changes */
	enum zone_state to;
} actions[] = {
	[CLOSE_ZONE]	= { OPEN, OPEN, ZONE_CLOSED },
	[FINISH_ZONE]	= { ~0U, OPEN | IN(ZONE_CLOSED), ZONE_FULL },
	[OPEN_ZONE]	= { ~IN(ZONE_FULL), IN(ZONE_CLOSED), ZONE_EXPLICITLY_OPEN },
	[RESET_WRITE_POINTER] = { ~0U, ~0U, ZONE_EMPTY },
};

static uint32_t zone_count(const struct task *task)
{
	return scsi_blocks(task) / ZONE_BLOCKS;
}

/* @number counts within the task's logical unit. */
static struct zone *zone_of(const struct task *task, uint32_t number)
{
	return &task->drive->zones->zone[task->request.lun * zone_count(task) + number];
}

enum sense scsi_advance_zone(struct task *task, uint32_t block, size_t count)
{
	const uint32_t number = block / ZONE_BLOCKS, offset = block % ZONE_BLOCKS;
	enum sense sense = SENSE_NONE;
	struct zone *zone;

	if (!count || block + count <= (size_t)CONVENTIONAL_ZONES * ZONE_BLOCKS)
		return SENSE_NONE;
	if (number < CONVENTIONAL_ZONES || offset + count > ZONE_BLOCKS)
		return SENSE_WRITE_BOUNDARY_VIOLATION;

	zone = zone_of(task, number);
	pthread_mutex_lock(&task->drive->zones->lock);
	if (zone->state == ZONE_FULL) {
		sense = SENSE_INVALID_FIELD_IN_CDB;
	} else if (offset != zone->written) {
		sense = SENSE_UNALIGNED_WRITE;
	} else {
		zone->written += count;
		if (zone->written == ZONE_BLOCKS)
			zone->state = ZONE_FULL;
		else if (zone->state != ZONE_EXPLICITLY_OPEN)
			zone->state = ZONE_IMPLICITLY_OPEN;
	}
	pthread_mutex_unlock(&task->drive->zones->lock);
	return sense;
}

/* Appends the zone's descriptor, if @option chooses it. */
static void report_zone(const struct task *task, uint32_t number, uint8_t option, struct bytes *out)
{
	const struct zone *zone = zone_of(task, number);
	const bool conventional = number < CONVENTIONAL_ZONES;
	const uint64_t start = (uint64_t)number * ZONE_BLOCKS;

	if (option != REPORT_ALL &&
	    option != (conventional ? REPORT_CONVENTIONAL : states[zone->state].reporting_option))
		return;
	bytes_put_u8(out, conventional ? TYPE_CONVENTIONAL : TYPE_SEQUENTIAL);
	bytes_put_u8(out, conventional ? 0 : states[zone->state].condition << 4);
	bytes_fill(out, 0, 6);
	bytes_put_be(out, ZONE_BLOCKS, 8);
	bytes_put_be(out, start, 8);
	bytes_put_be(out, conventional || zone->state == ZONE_FULL ? UINT64_MAX :
								     start + zone->written, 8);
	bytes_fill(out, 0, DESCRIPTOR_SIZE - 32);
}

static enum sense report_zones(struct task *task, const uint8_t *cdb)
{
	const uint64_t block = scsi_read_lba(cdb);
	const size_t allocation = be_read(cdb + 10, 4);
	const uint8_t option = cdb[14] & REPORTING_OPTIONS;
	struct bytes data = { 0 };
	size_t listed;

	drive_count(task->drive, DRIVE_STAT_ZONE_REPORTS);
	if (block >= scsi_blocks(task))
		return SENSE_LBA_OUT_OF_RANGE;
	if (option > REPORT_LAST_CONDITION && option != REPORT_TO_RESET &&
	    option != REPORT_NON_SEQUENTIAL && option != REPORT_CONVENTIONAL)
		return SENSE_INVALID_FIELD_IN_CDB;

	bytes_fill(&data, 0, DESCRIPTOR_SIZE);
	pthread_mutex_lock(&task->drive->zones->lock);
	for (uint32_t number = block / ZONE_BLOCKS; number < zone_count(task); number++)
		report_zone(task, number, option, &data);
	pthread_mutex_unlock(&task->drive->zones->lock);

	listed = cdb[14] & PARTIAL ? smaller(data.len, allocation) : data.len;
	be_write(data.data, listed - smaller(listed, DESCRIPTOR_SIZE), 4);
	data.data[4] = SAME_LENGTHS;
	be_write(data.data + 12, scsi_blocks(task) - 1, 4);	/* MAXIMUM LBA */
	scsi_return(task, data.data, data.len, allocation);
	bytes_free(&data);
	return SENSE_NONE;
}

static void change_zone(struct task *task, uint32_t number, unsigned int from, enum zone_state to)
{
	struct zone *zone = zone_of(task, number);

	if (!(from & IN(zone->state)))
		return;
	zone->state = to == ZONE_CLOSED && !zone->written ? ZONE_EMPTY : to;
	if (to == ZONE_EMPTY) {
		drive_erase(task->drive, (zone - task->drive->zones->zone) * ZONE_BLOCKS,
			    zone->written);
		zone->written = 0;
	}
}

/* ZONE COUNT is as in ZBC-2, where 0 also means one zone. */
static enum sense manage_zones(struct task *task, const uint8_t *cdb)
{
	const uint8_t action = cdb[1] & SERVICE_ACTION;
	const bool all = cdb[14] & ALL_ZONES;
	const uint64_t block = scsi_read_lba(cdb);
	const uint64_t first = all ? CONVENTIONAL_ZONES : block / ZONE_BLOCKS;
	const uint64_t end = all ? zone_count(task) : first + (be_read(cdb + 12, 2) ?: 1);

	if (end > zone_count(task))
		return SENSE_LBA_OUT_OF_RANGE;
	if (first < CONVENTIONAL_ZONES || (!all && block % ZONE_BLOCKS))
		return SENSE_INVALID_FIELD_IN_CDB;
	if (drive_denies(task->drive, true))
		return SENSE_NO_ACCESS_RIGHTS;

	pthread_mutex_lock(&task->drive->zones->lock);
	for (uint32_t number = first; number < end; number++)
		change_zone(task, number, all ? actions[action].from_if_all : actions[action].from,
			    actions[action].to);
	pthread_mutex_unlock(&task->drive->zones->lock);
	return SENSE_NONE;
}

const struct scsi_operation scsi_zone_operations[] = {
	{ 0x94, CLOSE_ZONE,		16, false, manage_zones },
	{ 0x94, FINISH_ZONE,		16, false, manage_zones },
	{ 0x94, OPEN_ZONE,		16, false, manage_zones },
	{ 0x94, RESET_WRITE_POINTER,	16, false, manage_zones },
	{ 0x95, 0x00,			16, false, report_zones },
	{ }
};

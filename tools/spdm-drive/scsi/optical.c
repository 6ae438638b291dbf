// SPDX-License-Identifier: GPL-2.0
/* The commands of MMC for a CD-ROM drive.  Its disc has one data track, and cannot be ejected. */
#include "scsi/scsi.h"

#define MODE_PAGE_CODE		0x3f
#define MODE_PAGE_ALL		0x3f
#define MODE_PAGE_CAPABILITIES	0x2a
#define CAPABILITIES_SIZE	20
#define TRAY_WITH_LOCK		0x21
#define SINGLE_SPEED		176	/* kB/s */

/* READ TOC/PMA/ATIP */
#define MSF			0x02
#define TOC_FORMAT		0x0f
#define FORMAT_TRACKS		0
#define FORMAT_SESSIONS		1
#define DATA_TRACK		0x14	/* ADR and CONTROL */
#define LEAD_OUT		0xaa
#define TRACK_SIZE		8
#define FRAMES_PER_SECOND	75
#define PREGAP_FRAMES		150

/* GET EVENT STATUS NOTIFICATION */
#define POLLED			0x01
#define CLASS_MEDIA		4
#define NO_EVENT_AVAILABLE	0x80
#define MEDIA_PRESENT		0x02

#define PROFILE_CD_ROM		0x08

/* Both sizes of the command.  The header of MODE SENSE (10) is twice as long. */
static enum sense mode_sense(struct task *task, const uint8_t *cdb)
{
	const bool is_short = cdb[0] == 0x1a;
	const size_t header = is_short ? 4 : 8, width = header / 4;
	const uint8_t code = cdb[2] & MODE_PAGE_CODE;
	uint8_t data[8 + CAPABILITIES_SIZE] = { 0 }, *page = data + header;

	if ((code != MODE_PAGE_CAPABILITIES && code != MODE_PAGE_ALL) || cdb[3])
		return SENSE_INVALID_FIELD_IN_CDB;

	be_write(data, header + CAPABILITIES_SIZE - width, width);
	page[0] = MODE_PAGE_CAPABILITIES;
	page[1] = CAPABILITIES_SIZE - 2;
	page[6] = TRAY_WITH_LOCK;
	be_write(page + 8, SINGLE_SPEED, 2);	/* the highest */
	be_write(page + 14, SINGLE_SPEED, 2);	/* the current */
	return scsi_return(task, data, header + CAPABILITIES_SIZE,
			   is_short ? cdb[4] : be_read(cdb + 7, 2));
}

/* Returns the end of the descriptor. */
static uint8_t *put_track(uint8_t *descriptor, uint8_t number, uint32_t block, bool msf)
{
	const uint32_t frames = block + PREGAP_FRAMES, seconds = frames / FRAMES_PER_SECOND;
	const uint32_t time = seconds / 60 << 16 | seconds % 60 << 8 | frames % FRAMES_PER_SECOND;

	descriptor[1] = DATA_TRACK;
	descriptor[2] = number;
	be_write(descriptor + 4, msf ? time : block, 4);
	return descriptor + TRACK_SIZE;
}

static enum sense read_toc(struct task *task, const uint8_t *cdb)
{
	/* Linux gives the format where SFF-8020i has it, in the last byte. */
	const uint8_t format = (cdb[2] & TOC_FORMAT) ?: cdb[9] >> 6;
	const uint8_t first = format == FORMAT_TRACKS ? cdb[6] : 1;
	uint8_t data[4 + 2 * TRACK_SIZE] = { [2] = 1, [3] = 1 }, *end = data + 4;

	if (format > FORMAT_SESSIONS || (first > 1 && first != LEAD_OUT))
		return SENSE_INVALID_FIELD_IN_CDB;

	if (first != LEAD_OUT)
		end = put_track(end, 1, 0, cdb[1] & MSF);
	if (format == FORMAT_TRACKS)
		end = put_track(end, LEAD_OUT, scsi_blocks(task), cdb[1] & MSF);
	be_write(data, end - data - 2, 2);
	return scsi_return(task, data, end - data, be_read(cdb + 7, 2));
}

/* The header alone, with the current profile. */
static enum sense get_configuration(struct task *task, const uint8_t *cdb)
{
	const uint8_t data[8] = { [3] = sizeof(data) - 4, [7] = PROFILE_CD_ROM };

	return scsi_return(task, data, sizeof(data), be_read(cdb + 7, 2));
}

static enum sense get_event_status(struct task *task, const uint8_t *cdb)
{
	const bool media = cdb[4] & 1 << CLASS_MEDIA;
	const size_t len = media ? 8 : 4;
	const uint8_t data[8] = {
		[1] = len - 2,
		[2] = media ? CLASS_MEDIA : NO_EVENT_AVAILABLE,
		[3] = 1 << CLASS_MEDIA,
		[5] = MEDIA_PRESENT,
	};

	if (!(cdb[1] & POLLED))
		return SENSE_INVALID_FIELD_IN_CDB;
	return scsi_return(task, data, len, be_read(cdb + 7, 2));
}

const struct scsi_operation scsi_optical_operations[] = {
	{ 0x1a, NO_ACTION,  6, false, mode_sense },
	{ 0x1e, NO_ACTION,  6, false, scsi_succeed },	/* PREVENT ALLOW MEDIUM REMOVAL */
	{ 0x43, NO_ACTION, 10, false, read_toc },
	{ 0x46, NO_ACTION, 10, true,  get_configuration },
	{ 0x4a, NO_ACTION, 10, true,  get_event_status },
	{ 0x5a, NO_ACTION, 10, false, mode_sense },
	{ }
};

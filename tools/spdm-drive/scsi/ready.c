// SPDX-License-Identifier: GPL-2.0
/* The commands that a SCSI drive still takes until it has spun up, and on a standby path. */
#include "scsi/scsi.h"

enum { SPINNING_UP = 1, STANDBY = 2 };

/* For standby this is SPC's list, whether or not the drive has the command. */
static const struct exemption {
	uint8_t code;
	int16_t action;
	unsigned int states;
} exemptions[] = {
	{ 0x03, NO_ACTION, SPINNING_UP | STANDBY },	/* REQUEST SENSE */
	{ 0x12, NO_ACTION, SPINNING_UP | STANDBY },	/* INQUIRY */
	{ 0xa0, NO_ACTION, SPINNING_UP | STANDBY },	/* REPORT LUNS */
	{ 0x1b, NO_ACTION, SPINNING_UP },		/* START STOP UNIT */
	{ 0x15, NO_ACTION, STANDBY }, { 0x55, NO_ACTION, STANDBY },	/* MODE SELECT */
	{ 0x1a, NO_ACTION, STANDBY }, { 0x5a, NO_ACTION, STANDBY },	/* MODE SENSE */
	{ 0x1c, NO_ACTION, STANDBY }, { 0x1d, NO_ACTION, STANDBY },	/* diagnostics */
	{ 0x4c, NO_ACTION, STANDBY }, { 0x4d, NO_ACTION, STANDBY },	/* logs */
	{ 0x5e, NO_ACTION, STANDBY }, { 0x5f, NO_ACTION, STANDBY },	/* reservations */
	{ 0xa3, 0x0a, STANDBY }, { 0xa4, 0x0a, STANDBY },		/* target port groups */
	/* The echo buffer's modes of WRITE BUFFER and READ BUFFER */
	{ 0x3b, 0x0a, STANDBY }, { 0x3c, 0x0a, STANDBY }, { 0x3c, 0x0b, STANDBY },
};

static bool is_exempt(const uint8_t *cdb, unsigned int state)
{
	for (const struct exemption *e = exemptions; e < exemptions + COUNT_OF(exemptions); e++)
		if (e->code == cdb[0] &&
		    (e->action == NO_ACTION || e->action == (cdb[1] & SERVICE_ACTION)))
			return e->states & state;
	return false;
}

enum sense scsi_check_ready(struct drive *drive, const uint8_t *cdb)
{
	enum sense sense;

	if (drive_has_fault(drive, DRIVE_FAULT_STOPPED) && !is_exempt(cdb, SPINNING_UP))
		sense = SENSE_NEEDS_START;
	else if (drive_is_spinning_up(drive) && !is_exempt(cdb, SPINNING_UP))
		sense = SENSE_BECOMING_READY;
	else if (drive_number(drive, DRIVE_ALUA) == ALUA_STANDBY && !is_exempt(cdb, STANDBY))
		sense = SENSE_PORT_IN_STANDBY;
	else
		return SENSE_NONE;
	drive_count(drive, DRIVE_STAT_NOT_READY);
	return sense;
}

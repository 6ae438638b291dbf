// SPDX-License-Identifier: GPL-2.0
/*
 * SECURITY PROTOCOL OUT and IN (DSP0286 7.2, SIIS 3.3 and 3.4). An ATA drive gets
 * these too: libata or the host adapter turns them into TRUSTED SEND and TRUSTED
 * RECEIVE, and the drive's status into sense data (DSP0286 7.3).
 */

#include <linux/array_size.h>
#include <linux/bytecursor.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/secproto.h>
#include <scsi/scsi.h>
#include <scsi/scsi_common.h>

#define SCSI_INC_512		BIT(7)
#define SENSE_DEFERRED		BIT(0)
#define RSOC_ONE_COMMAND	0x01
#define RSOC_SUPPORT		GENMASK(2, 0)
#define RSOC_AS_STANDARD	0x03

#define ANY_ASC			-1

/* LOGICAL UNIT NOT ACCESSIBLE, by the state of its target port */
#define ASC_NOT_READY		0x04
#define ASCQ_STANDBY		0x0b
#define ASCQ_UNAVAILABLE	0x0c

/* The first row that matches decides. */
static const struct {
	u8 sense_key;
	int asc;
	enum secproto_status status;
} secproto_senses[] = {
	/* Success, from an ATA drive with Sense Data Reporting (SIIS Table 19) */
	{ NO_SENSE, 0x00, SECPROTO_OK },
	{ RECOVERED_ERROR, ANY_ASC, SECPROTO_OK },
	{ ILLEGAL_REQUEST, 0x20, SECPROTO_INVALID_COMMAND },
	{ ILLEGAL_REQUEST, 0x26, SECPROTO_INVALID_PARAMETER },
	{ ILLEGAL_REQUEST, 0x2c, SECPROTO_SEQUENCE_ERROR },
	{ ILLEGAL_REQUEST, ANY_ASC, SECPROTO_INVALID_FIELD },
	{ DATA_PROTECT, ANY_ASC, SECPROTO_ACCESS_DENIED },
	/* ATA's ABRT, from a drive without Sense Data Reporting (SIIS Table 18) */
	{ ABORTED_COMMAND, 0x00, SECPROTO_ABORTED },
	{ UNIT_ATTENTION, 0x29, SECPROTO_RESET },
	/* The drive reported a pending event, and did not run the command. */
	{ UNIT_ATTENTION, ANY_ASC, SECPROTO_NOT_READY },
	{ NOT_READY, ASC_NOT_READY, SECPROTO_NOT_READY },
};

/**
 * secproto_scsi_cdb() - encode a command for SCSI
 * @cmd: the command
 * @cdb: receives it
 */
void secproto_scsi_cdb(const struct secproto_cmd *cmd, u8 cdb[SECPROTO_CDB_SIZE])
{
	memset(cdb, 0, SECPROTO_CDB_SIZE);
	cdb[0] = cmd->send ? SECURITY_PROTOCOL_OUT : SECURITY_PROTOCOL_IN;
	cdb[1] = cmd->protocol;
	put_unaligned_be16(cmd->specific, &cdb[2]);
	cdb[4] = cmd->inc_512 ? SCSI_INC_512 : 0;
	put_unaligned_be32(cmd->inc_512 ? cmd->len / SECPROTO_BLOCK_SIZE : cmd->len, &cdb[6]);
}
EXPORT_SYMBOL_GPL(secproto_scsi_cdb);

/*
 * Only the drive knows the sizes of its layers. If they differ from the caller's, it reads
 * the inner CDB at another multiple of four, so no such offset may hold a CDB for SPDM.
 */
static bool secproto_may_hide_spdm(const struct secproto_cdb *cdb)
{
	const u8 *at;

	for (at = cdb->bytes; at < cdb->bytes + cdb->len; at += 4)
		if ((at[0] == SECURITY_PROTOCOL_IN || at[0] == SECURITY_PROTOCOL_OUT) &&
		    at[1] == SECPROTO_SPDM)
			return true;
	return false;
}

/**
 * secproto_scsi_command() - encode a command for SCSI, within its layers if it has any
 * @cmd: the command
 * @cdb: receives it
 *
 * Return: NULL, or a static sentence that says what is wrong with the layers.
 */
const char *secproto_scsi_command(const struct secproto_cmd *cmd, struct secproto_cdb *cdb)
{
	enum secproto_esc_transfer transfer = SECPROTO_ESC_NO_DATA;
	const char *error;
	unsigned int i;

	secproto_scsi_cdb(cmd, cdb->bytes);
	cdb->len = SECPROTO_CDB_SIZE;
	if (!cmd->layers)
		return NULL;

	if (cmd->len)
		transfer = cmd->send ? SECPROTO_ESC_DATA_OUT : SECPROTO_ESC_DATA_IN;
	for (i = 0; i < cmd->layers->count; i++) {
		error = secproto_esc_add(cdb, transfer, &cmd->layers->layer[i]);
		if (error)
			return error;
	}

	if (cdb->len > SECPROTO_MAX_CDB_SIZE)
		return SECPROTO_CDB_TOO_LONG;
	if (secproto_may_hide_spdm(cdb))
		return "the layers could hide a command of protocol E8h, the kernel's own";
	return NULL;
}
EXPORT_SYMBOL_GPL(secproto_scsi_command);

static enum secproto_status secproto_sense_status(const struct scsi_sense_hdr *sense)
{
	unsigned int i;

	if (!scsi_sense_valid(sense))
		return SECPROTO_IO_ERROR;
	/* A deferred error is about an earlier command. The drive did not run this one. */
	if (sense->response_code & SENSE_DEFERRED)
		return SECPROTO_NOT_READY;
	if (sense->sense_key == NOT_READY && sense->asc == ASC_NOT_READY &&
	    (sense->ascq == ASCQ_STANDBY || sense->ascq == ASCQ_UNAVAILABLE))
		return SECPROTO_STANDBY;
	for (i = 0; i < ARRAY_SIZE(secproto_senses); i++)
		if (secproto_senses[i].sense_key == sense->sense_key &&
		    (secproto_senses[i].asc == ANY_ASC || secproto_senses[i].asc == sense->asc))
			return secproto_senses[i].status;
	return SECPROTO_IO_ERROR;
}

/**
 * secproto_scsi_status() - decode how a SCSI command ended
 * @result: as scsi_execute_cmd() returns it
 * @sense: the sense data, which counts only after CHECK CONDITION
 *
 * Return: the status.
 */
enum secproto_status secproto_scsi_status(int result, const struct scsi_sense_hdr *sense)
{
	if (result < 0)
		return result == -ENOMEM ? SECPROTO_NO_MEMORY : SECPROTO_IO_ERROR;

	switch (host_byte(result)) {
	case DID_OK:
		break;
	case DID_TIME_OUT:
		return SECPROTO_TIMEOUT;
	case DID_RESET:
		return SECPROTO_RESET;
	case DID_TRANSPORT_DISRUPTED:
		return SECPROTO_NOT_READY;
	default:
		return SECPROTO_IO_ERROR;
	}

	if (scsi_status_is_check_condition(result))
		return secproto_sense_status(sense);
	return status_byte(result) == SAM_STAT_GOOD ? SECPROTO_OK : SECPROTO_IO_ERROR;
}
EXPORT_SYMBOL_GPL(secproto_scsi_status);

/**
 * secproto_scsi_rsoc_cdb() - encode a query for support of the security commands
 * @cdb: receives REPORT SUPPORTED OPERATION CODES for SECURITY PROTOCOL IN,
 *	with room for an answer of %SECPROTO_RSOC_SIZE bytes
 */
void secproto_scsi_rsoc_cdb(u8 cdb[SECPROTO_CDB_SIZE])
{
	memset(cdb, 0, SECPROTO_CDB_SIZE);
	cdb[0] = MAINTENANCE_IN;
	cdb[1] = MI_REPORT_SUPPORTED_OPERATION_CODES;
	cdb[2] = RSOC_ONE_COMMAND;
	cdb[3] = SECURITY_PROTOCOL_IN;
	put_unaligned_be32(SECPROTO_RSOC_SIZE, &cdb[6]);
}
EXPORT_SYMBOL_GPL(secproto_scsi_rsoc_cdb);

/**
 * secproto_scsi_rsoc_supported() - read the answer to secproto_scsi_rsoc_cdb()
 * @data: the answer
 * @len: its length
 *
 * Return: true if the drive has the command as the standard defines it.
 */
bool secproto_scsi_rsoc_supported(const void *data, size_t len)
{
	struct bytecursor c = bytecursor(data, len);

	cursor_u8(&c);
	return (cursor_u8(&c) & RSOC_SUPPORT) == RSOC_AS_STANDARD;
}
EXPORT_SYMBOL_GPL(secproto_scsi_rsoc_supported);

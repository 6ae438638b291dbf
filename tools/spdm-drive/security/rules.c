// SPDX-License-Identifier: GPL-2.0
/*
 * What each security protocol demands of a command's own fields, on each interface.  A strict drive
 * refuses a violation, in clear and in the tunnel alike.  SPDM's rules are in binding.c.
 */
#include "drive.h"

#define BLOCK_SIZE		512
#define FORM_SIZE		12	/* of a CDB, and of ATA's fields */
#define SCSI_AT_INC_512		4
#define SCSI_AT_CONTROL		11
#define ATA_AT_COMMAND		11

static const uint8_t scsi_reserved[FORM_SIZE] = { [4] = 0x7f, [5] = 0xff, [10] = 0xff };

/* DEVICE's obsolete bits are left out, since libata sets them in every command. */
static const uint8_t ata_reserved[FORM_SIZE] = {
	[0] = 0xff, [2] = 0xff, [4] = 0xff, [5] = 0xff, [6] = 0xff, [10] = 0x0f,
};

/* LBA bit 24 gives the direction.  A 28-bit command carries it in DEVICE. */
static const uint8_t ata_non_data_reserved[FORM_SIZE] = {
	[0] = 0xff, [2] = 0xff, [3] = 0xff, [4] = 0xff, [5] = 0xff, [6] = 0xfe, [9] = 0xff,
	[10] = 0x0e,
};

static bool sets_reserved_bits(const struct security_command *command)
{
	const uint8_t *raw = command->wire.data, *mask;

	if (command->transport == SECURITY_SCSI)
		mask = scsi_reserved;
	else if (command->transport == SECURITY_ATA)
		mask = raw[ATA_AT_COMMAND] == TRUSTED_NON_DATA ? ata_non_data_reserved : ata_reserved;
	else
		return false;
	for (size_t i = 0; i < FORM_SIZE; i++)
		if (raw[i] & mask[i])
			return true;
	return false;
}

static bool counts_bytes_on_scsi(const struct security_command *command)
{
	return command->transport == SECURITY_SCSI &&
	       !(command->wire.data[SCSI_AT_INC_512] & INC_512);
}

/* Each of these says what is wrong with the command, or returns NULL. */
static const char *check_information(const struct security_command *command)
{
	return command->is_send ? "protocol 00h has no IF-SEND" : NULL;
}

/* TCG SIIS Tables 12, 13, 16, 17, 23 and 24 */
static const char *check_tcg(const struct security_command *command)
{
	if (counts_bytes_on_scsi(command))
		return "protocols 01h and 02h need INC_512";
	if (!command->len && command->transport != SECURITY_NVME)
		return "protocols 01h and 02h need a length";
	return NULL;
}

static const char *check_tcg_06(const struct security_command *command)
{
	return counts_bytes_on_scsi(command) ? NULL : "protocol 06h forbids INC_512";
}

/* Tables.  CONTROL must be as in READ and WRITE, where this drive has no use for it. */
static const char *check_trustedflash(const struct security_command *command)
{
	if (command->specific)
		return "TrustedFlash has no protocol-specific field";
	if (counts_bytes_on_scsi(command))
		return "TrustedFlash needs INC_512";
	if (!command->len || command->len % BLOCK_SIZE)
		return "TrustedFlash needs one or more whole blocks";
	if (command->transport == SECURITY_SCSI && command->wire.data[SCSI_AT_CONTROL])
		return "TrustedFlash's CONTROL differs from that of READ and WRITE";
	return NULL;
}

static const char *(*const checks[UINT8_MAX + 1])(const struct security_command *command) = {
	[PROTOCOL_INFORMATION]	= check_information,
	[TPER_PROTOCOL_PACKETS]	= check_tcg,
	[TPER_PROTOCOL_COMID]	= check_tcg,
	[PROTOCOL_TCG_06]	= check_tcg_06,
	[PROTOCOL_TRUSTEDFLASH]	= check_trustedflash,
};

bool rules_admit(struct security *sec, const struct security_command *command)
{
	const char *violation = NULL;

	if (sets_reserved_bits(command))
		violation = "a reserved field of the command is not zero";
	else if (checks[command->protocol] && protocols_has(sec, command->protocol))
		violation = checks[command->protocol](command);
	if (violation)
		record_violation(&sec->record, COUNT_BAD_COMMANDS, violation);
	return !violation;
}

bool security_admit(struct security *sec, const struct security_command *command)
{
	struct security_command own = *command;

	own.transport = sec->transport;
	if (command->protocol != PROTOCOL_SPDM)
		bytes_set(&sec->record.last_command, command->whole.data, command->whole.len);
	return rules_admit(sec, &own);
}

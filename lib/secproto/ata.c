// SPDX-License-Identifier: GPL-2.0
/*
 * TRUSTED SEND and TRUSTED RECEIVE (DSP0286 7.3), for a command that travels in
 * a secured message. On the bus libata or the host adapter makes these, in PIO or DMA.
 *
 * The T13 proposal lets them have a length of zero. ACS, which drives follow, has
 * TRUSTED NON-DATA for that.
 */

#include <linux/ata.h>
#include <linux/export.h>
#include <linux/secproto.h>
#include <linux/string.h>
#include <linux/unaligned.h>
#include <scsi/scsi_proto.h>

/* Bit 24 of TRUSTED NON-DATA's LBA field */
#define ATA_TRUSTED_RECEIVE	BIT(24)

/* The PROTOCOL field of ATA PASS-THROUGH */
#define SAT_NON_DATA		(3 << 1)
#define SAT_CDB_SIZE		16

/**
 * secproto_ata_command() - encode a command for ATA
 * @cmd: the command, whose length is a whole number of blocks
 * @fields: receives FEATURE, COUNT, LBA, DEVICE and COMMAND, each big-endian
 */
void secproto_ata_command(const struct secproto_cmd *cmd, u8 fields[SECPROTO_ATA_SIZE])
{
	const u16 blocks = cmd->len / SECPROTO_BLOCK_SIZE;
	u32 lba = cmd->specific << 8 | blocks >> 8;
	u8 command = cmd->send ? ATA_CMD_TRUSTED_SND : ATA_CMD_TRUSTED_RCV;

	if (!blocks) {
		command = ATA_CMD_TRUSTED_NONDATA;
		lba |= cmd->send ? 0 : ATA_TRUSTED_RECEIVE;
	}

	memset(fields, 0, SECPROTO_ATA_SIZE);
	put_unaligned_be16(cmd->protocol, &fields[0]);
	put_unaligned_be16(blocks & 0xff, &fields[2]);
	put_unaligned_be48(lba, &fields[4]);
	fields[11] = command;
}
EXPORT_SYMBOL_GPL(secproto_ata_command);

/**
 * secproto_ata_non_data_cdb() - encode a command without data for an ATA drive behind SCSI
 * @cmd: the command
 * @cdb: receives ATA PASS-THROUGH (16) with TRUSTED NON-DATA
 *
 * libata's own translation marks such a command as a data transfer, which then fails,
 * and puts the direction in SP SPECIFIC.
 */
void secproto_ata_non_data_cdb(const struct secproto_cmd *cmd, struct secproto_cdb *cdb)
{
	*cdb = (struct secproto_cdb){
		.len = SAT_CDB_SIZE,
		.bytes = {
			ATA_16, SAT_NON_DATA,
			[4] = cmd->protocol,
			[10] = cmd->specific & 0xff,
			[12] = cmd->specific >> 8,
			/* DEVICE holds bits 27:24 of the LBA field. */
			[13] = cmd->send ? 0 : ATA_TRUSTED_RECEIVE >> 24,
			[14] = ATA_CMD_TRUSTED_NONDATA,
		},
	};
}
EXPORT_SYMBOL_GPL(secproto_ata_non_data_cdb);

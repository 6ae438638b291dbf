// SPDX-License-Identifier: GPL-2.0
/*
 * TRUSTED SEND and TRUSTED RECEIVE (DSP0286 7.3), for a command that travels in
 * a secured message. On the bus libata or the host adapter makes these.
 */

#include <linux/ata.h>
#include <linux/export.h>
#include <linux/secproto.h>
#include <linux/string.h>
#include <linux/unaligned.h>

/**
 * secproto_ata_command() - encode a command for ATA
 * @cmd: the command, whose length is a whole number of blocks
 * @fields: receives FEATURE, COUNT, LBA, DEVICE and COMMAND, each big-endian
 */
void secproto_ata_command(const struct secproto_cmd *cmd, u8 fields[SECPROTO_ATA_SIZE])
{
	const u16 blocks = cmd->len / SECPROTO_BLOCK_SIZE;

	memset(fields, 0, SECPROTO_ATA_SIZE);
	put_unaligned_be16(cmd->protocol, &fields[0]);
	put_unaligned_be16(blocks & 0xff, &fields[2]);
	put_unaligned_be48(cmd->specific << 8 | blocks >> 8, &fields[4]);
	fields[11] = cmd->send ? ATA_CMD_TRUSTED_SND : ATA_CMD_TRUSTED_RCV;
}
EXPORT_SYMBOL_GPL(secproto_ata_command);

// SPDX-License-Identifier: GPL-2.0
/*
 * Which commands activate new firmware, and so end a drive's SPDM connections
 * (DSP0286 6.3). A drive notifies every host but the one that sent the command.
 */

#include <linux/ata.h>
#include <linux/export.h>
#include <linux/nvme.h>
#include <linux/secproto.h>
#include <scsi/scsi_proto.h>

#define NVME_COMMIT_ACTION		GENMASK(5, 3)
#define NVME_COMMIT_AT_ONCE		(3 << 3)

/* WRITE BUFFER's MODE, and DOWNLOAD MICROCODE's SUBCOMMAND */
#define SCSI_BUFFER_MODE		GENMASK(4, 0)
#define SCSI_DOWNLOAD			0x04
#define SCSI_DOWNLOAD_AND_SAVE		0x05
#define SCSI_SEGMENT			0x06
#define SCSI_SEGMENT_AND_SAVE		0x07
#define ATA_DOWNLOAD_IN_SEGMENTS	0x03
#define ATA_DOWNLOAD_AND_SAVE		0x07
#define ACTIVATE_DEFERRED		0x0f

/* In the COUNT that DOWNLOAD MICROCODE returns */
#define ATA_MICROCODE_APPLIED		0x02

/* RESPONSE CODE without the bit that marks a deferred error, and SAT's DESCRIPTOR CODE */
#define SENSE_FORMAT			GENMASK(6, 1)
#define SENSE_FIXED			0x70
#define SENSE_DESCRIPTORS		0x72
#define ATA_STATUS_DESCRIPTOR		0x09

/**
 * secproto_nvme_activates() - whether an admin command activates firmware with no reset
 * @sqe: the command
 *
 * Return: true if it does.
 */
bool secproto_nvme_activates(const struct nvme_command *sqe)
{
	return sqe->common.opcode == nvme_admin_activate_fw &&
	       (le32_to_cpu(sqe->common.cdw10) & NVME_COMMIT_ACTION) == NVME_COMMIT_AT_ONCE;
}
EXPORT_SYMBOL_GPL(secproto_nvme_activates);

/* SAT puts COUNT in either format of sense data, if the caller has asked for it. */
static u8 secproto_ata_count(const u8 *sense)
{
	const u8 format = sense[0] & SENSE_FORMAT;

	if (format == SENSE_FIXED)
		return sense[6];
	return format == SENSE_DESCRIPTORS && sense[8] == ATA_STATUS_DESCRIPTOR ? sense[13] : 0;
}

/* Returns the subcommand of a DOWNLOAD MICROCODE in @cdb, or 0, which is none. */
static u8 secproto_ata_download(const u8 *cdb)
{
	const u8 command = cdb[0] == ATA_12 ? cdb[9] : cdb[0] == ATA_16 ? cdb[14] : 0;

	if (command != ATA_CMD_DOWNLOAD_MICRO && command != ATA_CMD_DOWNLOAD_MICRO_DMA)
		return 0;
	return cdb[0] == ATA_12 ? cdb[3] : cdb[4];
}

static bool secproto_ata_activates(u8 subcommand, const u8 *sense)
{
	if (subcommand == ATA_DOWNLOAD_IN_SEGMENTS)
		return secproto_ata_count(sense) == ATA_MICROCODE_APPLIED;
	return subcommand == ATA_DOWNLOAD_AND_SAVE || subcommand == ACTIVATE_DEFERRED;
}

/**
 * secproto_scsi_activates() - whether a SCSI command, or an ATA one in it, activates firmware
 * @cdb: 16 bytes or more
 * @sense: what it has ended with, zero-padded to 14 bytes or more
 *
 * A segment that may not be the last does not count; see secproto_scsi_may_activate().
 *
 * Return: true if it does.
 */
bool secproto_scsi_activates(const u8 *cdb, const u8 *sense)
{
	const u8 mode = cdb[1] & SCSI_BUFFER_MODE;

	if (cdb[0] != WRITE_BUFFER)
		return secproto_ata_activates(secproto_ata_download(cdb), sense);
	return mode == SCSI_DOWNLOAD || mode == SCSI_DOWNLOAD_AND_SAVE || mode == ACTIVATE_DEFERRED;
}
EXPORT_SYMBOL_GPL(secproto_scsi_activates);

/**
 * secproto_scsi_may_activate() - whether a command is a segment that activates if it is the last
 * @cdb: 16 bytes or more
 *
 * Return: true if it is.
 */
bool secproto_scsi_may_activate(const u8 *cdb)
{
	const u8 mode = cdb[1] & SCSI_BUFFER_MODE;

	if (cdb[0] != WRITE_BUFFER)
		return secproto_ata_download(cdb) == ATA_DOWNLOAD_IN_SEGMENTS;
	return mode == SCSI_SEGMENT || mode == SCSI_SEGMENT_AND_SAVE;
}
EXPORT_SYMBOL_GPL(secproto_scsi_may_activate);

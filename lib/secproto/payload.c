// SPDX-License-Identifier: GPL-2.0
/*
 * What a passthrough command carries. Only commands that are known to manage a drive count as
 * that, so one that a later standard or a vendor adds is taken for user data.
 */

#include <linux/ata.h>
#include <linux/export.h>
#include <linux/nvme.h>
#include <linux/secproto.h>
#include <linux/string.h>
#include <linux/unaligned.h>
#include <scsi/scsi_proto.h>

/* Stands for the protocol of a command that may hide any. It is a vendor's, and has no rights. */
#define SECPROTO_HIDDEN			0xff
/* SAT's protocol for the passwords of ATA's Security feature set */
#define SECPROTO_ATA_PASSWORD		0xef

#define SCSI_ACTION			GENMASK(4, 0)
#define SCSI_SANITIZE			0x48
#define MMC_GET_CONFIGURATION		0x46

/* The modes of WRITE BUFFER that take microcode, and those of READ BUFFER that describe it */
#define WRITE_BUFFER_MICROCODE		(GENMASK(0x07, 0x04) | GENMASK(0x0f, 0x0d))
#define READ_BUFFER_MICROCODE		(BIT(0x03) | BIT(0x0f))

#define NVME_ADMIN_MI_SEND		0x1d
#define NVME_ADMIN_MI_RECEIVE		0x1e
#define NVME_ADMIN_MIGRATION_SEND	0x41
#define NVME_ADMIN_MIGRATION_RECEIVE	0x42

static const u8 secproto_scsi_management[] = {
	TEST_UNIT_READY, REQUEST_SENSE, INQUIRY, REPORT_LUNS, READ_CAPACITY, READ_DEFECT_DATA,
	MODE_SENSE, MODE_SENSE_10, MODE_SELECT, MODE_SELECT_10, LOG_SENSE, LOG_SELECT,
	MAINTENANCE_IN, MAINTENANCE_OUT, SEND_DIAGNOSTIC, RECEIVE_DIAGNOSTIC,
	START_STOP, ALLOW_MEDIUM_REMOVAL, FORMAT_UNIT, SCSI_SANITIZE, ZBC_IN,
	PERSISTENT_RESERVE_IN, PERSISTENT_RESERVE_OUT,
	MMC_GET_CONFIGURATION, GET_EVENT_STATUS_NOTIFICATION,
};

static const u8 secproto_ata_management[] = {
	ATA_CMD_ID_ATA, ATA_CMD_ID_ATAPI, ATA_CMD_READ_NATIVE_MAX, ATA_CMD_READ_NATIVE_MAX_EXT,
	ATA_CMD_CHK_POWER, ATA_CMD_IDLE, ATA_CMD_IDLEIMMEDIATE, ATA_CMD_STANDBY,
	ATA_CMD_STANDBYNOW1, ATA_CMD_SLEEP, ATA_CMD_SET_FEATURES, ATA_CMD_REQ_SENSE_DATA,
	ATA_CMD_READ_LOG_EXT, ATA_CMD_READ_LOG_DMA_EXT, ATA_CMD_SMART, ATA_CMD_ZAC_MGMT_IN,
	ATA_CMD_DOWNLOAD_MICRO, ATA_CMD_DOWNLOAD_MICRO_DMA, ATA_CMD_SANITIZE_DEVICE,
	ATA_CMD_SEC_FREEZE_LOCK,
};

static const u8 secproto_nvme_io_management[] = {
	nvme_cmd_resv_register, nvme_cmd_resv_report, nvme_cmd_resv_acquire, nvme_cmd_resv_release,
	nvme_cmd_zone_mgmt_recv, nvme_fabrics_command,
};

static enum secproto_payload secproto_look_up(const u8 *management, size_t count, u8 opcode)
{
	return memchr(management, opcode, count) ? SECPROTO_MANAGEMENT : SECPROTO_USER_DATA;
}

static enum secproto_payload secproto_security(struct secproto_cmd *cmd, bool send, u8 protocol,
					       u16 specific)
{
	*cmd = secproto_cmd(send, protocol, specific, NULL, 0);
	return SECPROTO_SECURITY;
}

/**
 * secproto_nvme_payload() - what an NVMe command carries
 * @sqe: the command
 * @admin: it is for the admin queue
 * @cmd: receives its direction, protocol and protocol-specific field, for %SECPROTO_SECURITY
 *
 * Return: the kind of payload.
 */
enum secproto_payload secproto_nvme_payload(const struct nvme_command *sqe, bool admin,
					    struct secproto_cmd *cmd)
{
	const u32 cdw10 = le32_to_cpu(sqe->common.cdw10);
	const u8 opcode = sqe->common.opcode;

	if (!admin)
		return secproto_look_up(secproto_nvme_io_management,
					sizeof(secproto_nvme_io_management), opcode);

	switch (opcode) {
	case nvme_admin_security_send:
	case nvme_admin_security_recv:
		return secproto_security(cmd, opcode == nvme_admin_security_send, cdw10 >> 24,
					 cdw10 >> 8);
	case NVME_ADMIN_MI_SEND:
	case NVME_ADMIN_MI_RECEIVE:
	case NVME_ADMIN_MIGRATION_SEND:
	case NVME_ADMIN_MIGRATION_RECEIVE:
		return SECPROTO_USER_DATA;
	case nvme_admin_set_features:
		/* A host memory buffer is the host's own memory, and may still hold user data. */
		return (u8)cdw10 == NVME_FEAT_HOST_MEM_BUF &&
		       le32_to_cpu(sqe->common.cdw11) & NVME_HOST_MEM_ENABLE ?
		       SECPROTO_USER_DATA : SECPROTO_MANAGEMENT;
	default:
		/* The standard keeps user data off the admin queue, and a vendor need not. */
		return opcode >= nvme_admin_vendor_start ? SECPROTO_USER_DATA : SECPROTO_MANAGEMENT;
	}
}
EXPORT_SYMBOL_GPL(secproto_nvme_payload);

/* For the fields of an ATA PASS-THROUGH; @lba is bits 8 to 23 of that field. */
static enum secproto_payload secproto_ata_payload(u8 command, u8 feature, u16 lba,
						  struct secproto_cmd *cmd)
{
	switch (command) {
	case ATA_CMD_TRUSTED_RCV:
	case ATA_CMD_TRUSTED_RCV_DMA:
		return secproto_security(cmd, false, feature, lba);
	case ATA_CMD_TRUSTED_NONDATA:
	case ATA_CMD_TRUSTED_SND:
	case ATA_CMD_TRUSTED_SND_DMA:
		return secproto_security(cmd, true, feature, lba);
	case ATA_CMD_SEC_SET_PASS:
	case ATA_CMD_SEC_UNLOCK:
	case ATA_CMD_SEC_ERASE_PREP:
	case ATA_CMD_SEC_ERASE_UNIT:
	case ATA_CMD_SEC_DISABLE_PASS:
		return secproto_security(cmd, true, SECPROTO_ATA_PASSWORD, 0);
	default:
		return secproto_look_up(secproto_ata_management, sizeof(secproto_ata_management),
					command);
	}
}

/**
 * secproto_scsi_payload() - what a SCSI command, or an ATA one in it, carries
 * @cdb: 16 bytes or more
 * @cmd: as for secproto_nvme_payload()
 *
 * Return: the kind of payload.
 */
enum secproto_payload secproto_scsi_payload(const u8 *cdb, struct secproto_cmd *cmd)
{
	const unsigned long action = BIT(cdb[1] & SCSI_ACTION);
	unsigned long management;

	switch (cdb[0]) {
	case SECURITY_PROTOCOL_IN:
	case SECURITY_PROTOCOL_OUT:
		return secproto_security(cmd, cdb[0] == SECURITY_PROTOCOL_OUT, cdb[1],
					 get_unaligned_be16(cdb + 2));
	case ATA_12:
		return secproto_ata_payload(cdb[9], cdb[3], cdb[7] << 8 | cdb[6], cmd);
	case ATA_16:
		return secproto_ata_payload(cdb[14], cdb[4], cdb[12] << 8 | cdb[10], cmd);
	case SECPROTO_ESC_OPCODE:
		return secproto_security(cmd, true, SECPROTO_HIDDEN, 0);
	case VARIABLE_LENGTH_CMD:
		if (get_unaligned_be16(cdb + 8) == ATA_32)
			return secproto_security(cmd, true, SECPROTO_HIDDEN, 0);
		return SECPROTO_USER_DATA;
	case SERVICE_ACTION_IN_16:
		management = BIT(SAI_READ_CAPACITY_16);
		break;
	case WRITE_BUFFER:
		management = WRITE_BUFFER_MICROCODE;
		break;
	case READ_BUFFER:
		management = READ_BUFFER_MICROCODE;
		break;
	default:
		return secproto_look_up(secproto_scsi_management, sizeof(secproto_scsi_management),
					cdb[0]);
	}
	return action & management ? SECPROTO_MANAGEMENT : SECPROTO_USER_DATA;
}
EXPORT_SYMBOL_GPL(secproto_scsi_payload);

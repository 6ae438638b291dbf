// SPDX-License-Identifier: GPL-2.0
/* Security commands through SG_IO, which is never retried. libata translates them for ATA. */
#include <scsi/sg.h>

#include "internal.h"

#define SENSE_SIZE		32
#define SENSE_RESPONSE_CODE	GENMASK(6, 0)
#define SENSE_KEY		GENMASK(3, 0)
#define SENSE_DESCRIPTOR_FORMAT	0x72

/* LOGICAL UNIT NOT READY, INITIALIZING COMMAND REQUIRED */
#define ASC_NOT_READY		0x04
#define ASCQ_NEEDS_START	0x02
#define START_IMMED		0x01
#define START_START		0x01

/* SPC, "Sense data". What the drive has not sent is zero. */
static struct scsi_sense_hdr read_sense(const u8 data[SENSE_SIZE])
{
	const u8 code = data[0] & SENSE_RESPONSE_CODE;

	if (code >= SENSE_DESCRIPTOR_FORMAT)
		return (struct scsi_sense_hdr){ code, data[1] & SENSE_KEY, data[2], data[3] };
	return (struct scsi_sense_hdr){ code, data[2] & SENSE_KEY, data[12], data[13] };
}

/* Does not wait for the disk to spin up. */
static void start_unit(struct device *dev, unsigned long timeout)
{
	u8 cdb[6] = { START_STOP, START_IMMED, [4] = START_START };

	device_ioctl(dev, SG_IO, &(struct sg_io_hdr){
		.interface_id = 'S',
		.dxfer_direction = SG_DXFER_NONE,
		.cmdp = cdb,
		.cmd_len = sizeof(cdb),
		.timeout = timeout,
	});
}

/* Of @data only the direction and the buffer count. */
static enum secproto_status scsi_execute(struct device *dev, u8 cdb[SECPROTO_CDB_SIZE],
					 const struct secproto_cmd *data, unsigned long timeout,
					 u32 *resid)
{
	u8 sense_data[SENSE_SIZE] = {};
	struct sg_io_hdr io = {
		.interface_id = 'S',
		/* The driver's own buffer must begin as zeros too, since a reply may be short. */
		.dxfer_direction = data->send ? SG_DXFER_TO_DEV : SG_DXFER_TO_FROM_DEV,
		.cmdp = cdb,
		.cmd_len = SECPROTO_CDB_SIZE,
		.dxferp = data->buf,
		.dxfer_len = data->len,
		.sbp = sense_data,
		.mx_sb_len = sizeof(sense_data),
		.timeout = timeout,
	};
	const int ret = device_ioctl(dev, SG_IO, &io);
	const struct scsi_sense_hdr sense = read_sense(sense_data);

	if (ret < 0)
		return device_status(dev, ret);
	if (sense.sense_key == NOT_READY && sense.asc == ASC_NOT_READY &&
	    sense.ascq == ASCQ_NEEDS_START) {
		/* It has advertised nothing yet. It may be an array, which would fail over. */
		if (cdb[0] == MAINTENANCE_IN)
			return SECPROTO_STANDBY;
		start_unit(dev, timeout);
	}
	*resid = max(io.resid, 0);
	return secproto_scsi_status(SCSI_RESULT(io.host_status, io.status), &sense);
}

static enum secproto_status scsi_submit(struct device *dev, const struct secproto_cmd *cmd,
					unsigned long timeout, u32 *resid)
{
	u8 cdb[SECPROTO_CDB_SIZE];

	secproto_scsi_cdb(cmd, cdb);
	return scsi_execute(dev, cdb, cmd, timeout, resid);
}

/* For an ATA drive libata answers this itself, from IDENTIFY DEVICE and the Security log page. */
static enum secproto_status scsi_probe(struct device *dev, unsigned long timeout)
{
	u8 cdb[SECPROTO_CDB_SIZE], answer[SECPROTO_RSOC_SIZE] = {};
	const struct secproto_cmd data = { .buf = answer, .len = sizeof(answer) };
	enum secproto_status status;
	u32 resid = 0;

	secproto_scsi_rsoc_cdb(cdb);
	status = scsi_execute(dev, cdb, &data, timeout, &resid);
	if (status != SECPROTO_OK ||
	    secproto_scsi_rsoc_supported(answer, data.len - min(resid, data.len)))
		return status;
	return SECPROTO_INVALID_COMMAND;
}

const struct blk_spdm_ops scsi_passthrough = { .submit = scsi_submit, .probe = scsi_probe };

bool requester_is_volume(const uint8_t inquiry[REQUESTER_INQUIRY_SIZE], const char *driver,
			 unsigned int channel)
{
	return secproto_scsi_is_volume(inquiry, driver, channel);
}

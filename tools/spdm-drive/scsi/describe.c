// SPDX-License-Identifier: GPL-2.0
/* What the SCSI disk says about itself, in the layouts of SPC-4 and SBC-3. */
#include "scsi/scsi.h"

#define VENDOR			"BLK-SPDM"
#define VOLUME_PRODUCT		"LOGICAL VOLUME"
#define INQUIRY_EVPD		0x01
#define NO_LOGICAL_UNIT		0x7f
#define RMB			0x80
#define VERSION_SPC_4		0x06
#define SCCS			0x80
#define TPGS_BOTH		0x30	/* implicit and explicit */
#define CMDQUE			0x02
#define RC_BASIS_WHOLE		0x10	/* the capacity includes the sequential zones */
#define MODE_PAGE_CODE		0x3f
#define MODE_PAGE_ALL		0x3f
#define MODE_PAGE_CACHING	0x08
#define WCE			0x04

enum sense scsi_inquiry(struct task *task, const uint8_t *cdb)
{
	uint8_t data[36] = { [2] = VERSION_SPC_4, [3] = 2, [4] = sizeof(data) - 5, [7] = CMDQUE };
	const size_t allocation = be_read(cdb + 3, 2);
	const bool volume = drive_number(task->drive, DRIVE_RAID) == RAID_VOLUME;
	const bool present = task->request.lun < drive_number(task->drive, DRIVE_LUNS);

	if (cdb[1] & INQUIRY_EVPD)
		return scsi_vital_product_data(task, cdb[2], allocation);
	if (cdb[2])
		return SENSE_INVALID_FIELD_IN_CDB;

	data[0] = present ? scsi_type(task) : NO_LOGICAL_UNIT;
	if (scsi_type(task) == TYPE_OPTICAL)
		data[1] |= RMB;
	if (volume)
		data[5] |= SCCS;
	if (drive_number(task->drive, DRIVE_ALUA))
		data[5] |= TPGS_BOTH;
	put_text(data + 8, 8, VENDOR);
	put_text(data + 16, 16, volume ? VOLUME_PRODUCT : task->drive->label.model);
	firmware_put_revision(task->drive, data + 32, 4);
	return scsi_return(task, data, sizeof(data), allocation);
}

enum sense scsi_report_luns(struct task *task, const uint8_t *cdb)
{
	const size_t luns = drive_number(task->drive, DRIVE_LUNS);
	uint8_t data[8 + 8 * RELAY_MAX_LUNS] = { 0 };

	be_write(data, 8 * luns, 4);
	for (size_t lun = 0; lun < luns; lun++)
		be_write(data + 8 + 8 * lun, lun, 2);
	return scsi_return(task, data, 8 + 8 * luns, be_read(cdb + 6, 4));
}

enum sense scsi_read_capacity_10(struct task *task, const uint8_t *cdb)
{
	uint8_t data[8];

	(void)cdb;
	be_write(data, scsi_blocks(task) - 1, 4);
	be_write(data + 4, scsi_block_size(task), 4);
	return scsi_return(task, data, sizeof(data), sizeof(data));
}

enum sense scsi_read_capacity_16(struct task *task, const uint8_t *cdb)
{
	uint8_t data[32] = { 0 };

	be_write(data + 4, scsi_blocks(task) - 1, 4);
	be_write(data + 8, DRIVE_BLOCK_SIZE, 4);
	if (scsi_type(task) == TYPE_ZONED)
		data[12] = RC_BASIS_WHOLE;
	return scsi_return(task, data, sizeof(data), be_read(cdb + 10, 4));
}

/* The one page is the Caching page.  DPOFUA is clear in the header, so a host never sets FUA. */
enum sense scsi_mode_sense_6(struct task *task, const uint8_t *cdb)
{
	uint8_t data[24] = { sizeof(data) - 1, [4] = MODE_PAGE_CACHING, sizeof(data) - 6 };
	const uint8_t page = cdb[2] & MODE_PAGE_CODE;

	if ((page != MODE_PAGE_CACHING && page != MODE_PAGE_ALL) || cdb[3])
		return SENSE_INVALID_FIELD_IN_CDB;
	data[6] = drive_number(task->drive, DRIVE_WRITE_CACHE) ? WCE : 0;
	return scsi_return(task, data, sizeof(data), cdb[4]);
}

// SPDX-License-Identifier: GPL-2.0
/* What the SCSI disk says about itself, in the layouts of SPC-4 and SBC-3. */
#include <string.h>

#include "scsi/scsi.h"

#define VENDOR			"BLK-SPDM"
#define INQUIRY_EVPD		0x01
#define NO_LOGICAL_UNIT		0x7f
#define VERSION_SPC_4		0x06
#define CMDQUE			0x02
#define MODE_PAGE_CODE		0x3f
#define MODE_PAGE_ALL		0x3f
#define MODE_PAGE_CACHING	0x08

static size_t supported_pages(const struct drive *drive, uint8_t *body);

static size_t unit_serial_number(const struct drive *drive, uint8_t *body)
{
	const size_t len = strlen(drive->label.serial);

	put_text(body, len, drive->label.serial);
	return len;
}

static const struct {
	uint8_t code;
	size_t (*fill)(const struct drive *drive, uint8_t *body);
} vpd_pages[] = {
	{ 0x00, supported_pages },
	{ 0x80, unit_serial_number },
};

static size_t supported_pages(const struct drive *drive, uint8_t *body)
{
	(void)drive;
	for (size_t i = 0; i < COUNT_OF(vpd_pages); i++)
		body[i] = vpd_pages[i].code;
	return COUNT_OF(vpd_pages);
}

static enum sense vital_product_data(struct task *task, uint8_t code, size_t allocation)
{
	uint8_t page[4 + DRIVE_SERIAL_MAX] = { 0, code };

	for (size_t i = 0; i < COUNT_OF(vpd_pages); i++) {
		if (vpd_pages[i].code == code) {
			page[3] = vpd_pages[i].fill(task->drive, page + 4);
			return scsi_return(task, page, 4 + page[3], allocation);
		}
	}
	return SENSE_INVALID_FIELD_IN_CDB;
}

enum sense scsi_inquiry(struct task *task, const uint8_t *cdb)
{
	uint8_t data[36] = { [2] = VERSION_SPC_4, [3] = 2, [4] = sizeof(data) - 5, [7] = CMDQUE };
	const size_t allocation = be_read(cdb + 3, 2);

	if (cdb[1] & INQUIRY_EVPD)
		return vital_product_data(task, cdb[2], allocation);
	if (cdb[2])
		return SENSE_INVALID_FIELD_IN_CDB;

	if (task->request.lun >= drive_number(task->drive, DRIVE_LUNS))
		data[0] = NO_LOGICAL_UNIT;
	put_text(data + 8, 8, VENDOR);
	put_text(data + 16, 16, task->drive->label.model);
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
	be_write(data + 4, DRIVE_BLOCK_SIZE, 4);
	return scsi_return(task, data, sizeof(data), sizeof(data));
}

enum sense scsi_read_capacity_16(struct task *task, const uint8_t *cdb)
{
	uint8_t data[32] = { 0 };

	be_write(data + 4, scsi_blocks(task) - 1, 4);
	be_write(data + 8, DRIVE_BLOCK_SIZE, 4);
	return scsi_return(task, data, sizeof(data), be_read(cdb + 10, 4));
}

/* The one page says that there is no write cache. */
enum sense scsi_mode_sense_6(struct task *task, const uint8_t *cdb)
{
	const uint8_t data[24] = { sizeof(data) - 1, [4] = MODE_PAGE_CACHING, sizeof(data) - 6 };
	const uint8_t page = cdb[2] & MODE_PAGE_CODE;

	if ((page != MODE_PAGE_CACHING && page != MODE_PAGE_ALL) || cdb[3])
		return SENSE_INVALID_FIELD_IN_CDB;
	return scsi_return(task, data, sizeof(data), cdb[4]);
}

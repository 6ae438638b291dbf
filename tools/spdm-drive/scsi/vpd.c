// SPDX-License-Identifier: GPL-2.0
/* The pages of vital product data that INQUIRY returns. */
#include <openssl/sha.h>
#include <string.h>

#include "scsi/scsi.h"

#define HEADER_SIZE		4
#define MAX_BODY_SIZE		60

/* Designation descriptors */
#define CODE_SET_BINARY		0x01
#define DESIGNATOR_NAA		0x03
#define DESIGNATOR_PORT		0x14	/* these two are associated with the target port */
#define DESIGNATOR_PORT_GROUP	0x15
#define NAA_SIZE		8
#define NAA_LOCALLY_ASSIGNED	0x30

#define ROTATIONS_PER_MINUTE	7200
#define URSWRZ			0x01

static size_t supported_pages(const struct task *task, uint8_t *body);

static size_t unit_serial_number(const struct task *task, uint8_t *body)
{
	const char *serial = task->drive->label.serial;

	put_text(body, strlen(serial), serial);
	return strlen(serial);
}

/* Appends a descriptor at *@end, and returns its designator for the caller to fill. */
static uint8_t *add_designator(uint8_t **end, uint8_t type, uint8_t size)
{
	uint8_t *descriptor = *end;

	descriptor[0] = CODE_SET_BINARY;
	descriptor[1] = type;
	descriptor[3] = size;
	*end += 4 + size;
	return descriptor + 4;
}

/* A logical unit's name is a digest of the serial number, and then the LUN. */
static size_t device_identification(const struct task *task, uint8_t *body)
{
	const char *serial = task->drive->label.serial;
	uint8_t digest[SHA256_DIGEST_LENGTH], *end = body;
	uint8_t *name = add_designator(&end, DESIGNATOR_NAA, NAA_SIZE);

	must(SHA256((const uint8_t *)serial, strlen(serial), digest));
	memcpy(name, digest, NAA_SIZE);
	name[0] = NAA_LOCALLY_ASSIGNED | (name[0] & 0x0f);
	name[NAA_SIZE - 1] = task->request.lun;
	if (drive_number(task->drive, DRIVE_ALUA)) {
		const unsigned int path = task->drive->slot->path;

		be_write(add_designator(&end, DESIGNATOR_PORT, 4), path, 4);
		be_write(add_designator(&end, DESIGNATOR_PORT_GROUP, 4), path, 4);
	}
	return end - body;
}

static size_t block_characteristics(const struct task *task, uint8_t *body)
{
	(void)task;
	be_write(body, ROTATIONS_PER_MINUTE, 2);
	return MAX_BODY_SIZE;
}

static size_t zoned_characteristics(const struct task *task, uint8_t *body)
{
	(void)task;
	body[0] = URSWRZ;
	be_write(body + 12, UINT32_MAX, 4);	/* no limit on open zones */
	return MAX_BODY_SIZE;
}

static const struct page {
	uint8_t code;
	bool only_zoned;
	size_t (*fill)(const struct task *task, uint8_t *body);
} pages[] = {
	{ 0x00, false, supported_pages },
	{ 0x80, false, unit_serial_number },
	{ 0x83, false, device_identification },
	{ 0xb1, true,  block_characteristics },
	{ 0xb6, true,  zoned_characteristics },
};

static bool has_page(const struct task *task, const struct page *page)
{
	return !page->only_zoned || scsi_type(task) == TYPE_ZONED;
}

static size_t supported_pages(const struct task *task, uint8_t *body)
{
	size_t count = 0;

	for (const struct page *page = pages; page < pages + COUNT_OF(pages); page++)
		if (has_page(task, page))
			body[count++] = page->code;
	return count;
}

enum sense scsi_vital_product_data(struct task *task, uint8_t code, size_t allocation)
{
	uint8_t data[HEADER_SIZE + MAX_BODY_SIZE] = { scsi_type(task), code };

	for (const struct page *page = pages; page < pages + COUNT_OF(pages); page++) {
		if (page->code == code && has_page(task, page)) {
			data[3] = page->fill(task, data + HEADER_SIZE);
			return scsi_return(task, data, HEADER_SIZE + data[3], allocation);
		}
	}
	return SENSE_INVALID_FIELD_IN_CDB;
}

// SPDX-License-Identifier: GPL-2.0
/* What the ATA disk says about itself: IDENTIFY DEVICE and the logs, in the layouts of ACS-3. */
#include "ata/ata.h"

#define VALID			0x4000	/* bits 15:14 of the words that have them */
#define WORD(n)			((size_t)2 * (n))
#define SETTINGS_PRESERVATION	0x0040
#define SENSE_DATA		0x0040
#define SEGMENTED_MICROCODE	0x0010
#define POWER_MANAGEMENT	0x0008
#define WRITE_CACHE		0x0020

#define LOG_IDENTIFY_DEVICE	0x30
#define PAGE_LIST		0x00
#define PAGE_IDENTIFY_COPY	0x01
#define PAGE_SECURITY		0x06
#define QWORD_VALID		0x80	/* in its last byte */

static const struct {
	uint8_t word;
	uint16_t value;
} fixed_words[] = {
	{ 47, 0x8000 },			/* no READ MULTIPLE */
	{ 49, 0x0a00 },			/* IORDY, LBA */
	{ 50, VALID },
	{ 53, 0x0006 },			/* words 64 to 70 and 88 are valid */
	{ 64, 0x0003 },			/* PIO modes 3 and 4 */
	{ 67, 120 }, { 68, 120 },	/* their cycle time in ns */
	{ 76, 0x000e },			/* SATA at 1.5, 3 and 6 Gb/s, without NCQ */
	{ 80, 0x07e0 },			/* ATA/ATAPI-5 to ACS-3 */
	/* FLUSH CACHE (EXT), DCO, 48-bit addresses, DOWNLOAD MICROCODE; words 119 and 120 */
	{ 83, VALID | 0x3c01 }, { 86, 0xbc01 },
	{ 84, VALID | 0x0020 }, { 87, VALID | 0x0020 },	/* General Purpose Logging */
	{ 217, 0x0001 },		/* does not rotate */
	{ 234, 1 }, { 235, 128 },	/* the pages in a segment of microcode: least, most */
};

/* Each word holds its first character in the high byte. */
static void order_string(uint8_t *field, size_t width)
{
	for (size_t i = 0; i < width; i += 2)
		le_write(field + i, field[i] << 8 | field[i + 1], 2);
}

void ata_seal(uint8_t *page)
{
	uint8_t sum = 0;

	page[WORD(255)] = 0xa5;
	for (size_t i = 0; i < ATA_PAGE_SIZE - 1; i++)
		sum += page[i];
	page[ATA_PAGE_SIZE - 1] = -sum;
}

void ata_identify(struct drive *drive, uint8_t *page)
{
	const uint16_t preserves = drive_number(drive, DRIVE_SSP) ? SETTINGS_PRESERVATION : 0;
	const uint16_t caches = drive_number(drive, DRIVE_WRITE_CACHE) ? WRITE_CACHE : 0;
	const uint16_t senses = drive_number(drive, DRIVE_SENSE_DATA) ? SENSE_DATA : 0;
	const uint16_t reports = drive->reports_sense ? SENSE_DATA : 0;

	for (size_t i = 0; i < COUNT_OF(fixed_words); i++)
		le_write(page + WORD(fixed_words[i].word), fixed_words[i].value, 2);
	put_text(page + WORD(10), DRIVE_SERIAL_MAX, drive->label.serial);
	order_string(page + WORD(10), DRIVE_SERIAL_MAX);
	firmware_put_revision(drive, page + WORD(23), 8);
	put_text(page + WORD(27), DRIVE_MODEL_MAX, drive->label.model);
	order_string(page + WORD(23), 8 + DRIVE_MODEL_MAX);
	le_write(page + WORD(60), DRIVE_BLOCKS, 4);
	le_write(page + WORD(100), DRIVE_BLOCKS, 4);

	/* Bit 0 is the Trusted Computing feature set. */
	le_write(page + WORD(48), VALID | ata_is_trusted(drive), 2);
	/* The first of each pair says what is supported, and the second what is enabled. */
	le_write(page + WORD(78), preserves, 2);
	le_write(page + WORD(79), preserves, 2);
	le_write(page + WORD(82), POWER_MANAGEMENT | caches, 2);
	le_write(page + WORD(85), POWER_MANAGEMENT | caches, 2);
	le_write(page + WORD(119), VALID | SEGMENTED_MICROCODE | senses, 2);
	le_write(page + WORD(120), VALID | SEGMENTED_MICROCODE | reports, 2);
	if (!drive_has_fault(drive, DRIVE_FAULT_PIO_ONLY)) {
		page[WORD(49) + 1] |= 0x01;		/* DMA */
		le_write(page + WORD(88), 0x407f, 2);	/* Ultra DMA 0 to 6, and 6 is selected */
	}
	ata_seal(page);
}

static bool identify_log_page(struct drive *drive, unsigned int number, uint8_t *page)
{
	const bool has_security = !drive_has_fault(drive, DRIVE_FAULT_NO_SECURITY_LOG);

	if (number == PAGE_IDENTIFY_COPY) {
		ata_identify(drive, page);
		return true;
	}

	le_write(page, 1, 2);	/* the revision */
	page[2] = number;
	if (number == PAGE_LIST) {
		page[8] = has_security ? 3 : 2;
		page[9] = PAGE_LIST;
		page[10] = PAGE_IDENTIFY_COPY;
		page[11] = has_security ? PAGE_SECURITY : 0;
		return true;
	}

	/* The quadword at 40 is the Trusted Computing feature set's. */
	page[7] = QWORD_VALID;
	page[40] = ata_is_trusted(drive);
	page[47] = QWORD_VALID;
	return number == PAGE_SECURITY && has_security;
}

bool ata_log_page(struct drive *drive, uint8_t address, unsigned int number, uint8_t *page)
{
	if (address == LOG_IDENTIFY_DEVICE)
		return identify_log_page(drive, number, page);

	le_write(page, 1, 2);	/* the version */
	le_write(page + WORD(LOG_IDENTIFY_DEVICE), PAGE_SECURITY + 1, 2);
	return address == ATA_LOG_DIRECTORY && !number;
}

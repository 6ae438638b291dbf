/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the emulated ATA disk share. */
#ifndef ATA_H
#define ATA_H

#include "relay/relay.h"
#include "sense.h"

#define ATA_PAGE_SIZE		512
#define ATA_LOG_DIRECTORY	0x00

/* How a command ended: Status << 8 | Error, as on the responder's socket. */
#define ATA_GOOD		0x5000
#define ATA_ERR			0x0100
#define ATA_SENSE_AVAILABLE	0x0200
#define ATA_ABORTED		0x5104
#define ATA_ID_NOT_FOUND	0x5110
#define ATA_DEVICE_FAULT	0x7104

enum { ATA_OUT = 1, ATA_DMA = 2, ATA_EXT = 4 };

/* A taskfile in the host's byte order, with the flags of its command. */
struct ata_fields {
	uint8_t command;
	uint8_t device;
	uint16_t feature;
	uint16_t count;
	uint64_t lba;
	unsigned int flags;
};

/* disk.c: TCG SIIS 4.4.  Without Sense Data Reporting every error looks the same. */
uint16_t ata_abort(struct task *task, enum sense sense);

/* describe.c.  Both fill a zeroed page. */
void ata_identify(struct drive *drive, uint8_t *page);

/* False if the drive has no such page. */
bool ata_log_page(struct drive *drive, uint8_t address, unsigned int number, uint8_t *page);

/* Fills the integrity word, which makes all the bytes add up to zero. */
void ata_seal(uint8_t *page);

/* trusted.c */
bool ata_is_trusted(struct drive *drive);
uint16_t ata_trusted(struct task *task, const struct ata_fields *f);
uint16_t ata_overlay(struct task *task, const struct ata_fields *f);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the emulated ATA disk share. */
#ifndef ATA_H
#define ATA_H

#include "relay/relay.h"

#define ATA_PAGE_SIZE 512

/* Both fill a zeroed page. */
void ata_identify(struct drive *drive, uint8_t *page);

/* False if the drive has no such page. */
bool ata_log_page(struct drive *drive, uint8_t address, unsigned int number, uint8_t *page);

#endif

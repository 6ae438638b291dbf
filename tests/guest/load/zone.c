// SPDX-License-Identifier: GPL-2.0
/* The start of one sequential zone of a zoned disk. Each store has a zone of its own. */
#include <err.h>
#include <errno.h>
#include <linux/blkzoned.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "load.h"

#define SECTOR_SIZE		512
#define REPORT_TRIES		3
#define SECTORS_PER_BLOCK	(BLOCK_SIZE / SECTOR_SIZE)

static struct blk_zone zone_at(const struct store *store, uint64_t sector)
{
	struct blk_zone_report *report = calloc(1, sizeof(*report) + sizeof(report->zones[0]));
	struct blk_zone zone;

	if (!report)
		errx(2, "out of memory");
	report->sector = sector;
	report->nr_zones = 1;
	/* Under any policy sd fails a report that a reset cuts off, and one that learns of it. */
	for (int tries = 1; ioctl(store->read_fd, BLKREPORTZONE, report); tries++)
		if (errno != EIO || tries == REPORT_TRIES)
			err(1, "%s: cannot report zones", store->name);
	if (!report->nr_zones)
		errx(2, "%s: the disk has too few sequential zones", store->name);
	zone = report->zones[0];
	free(report);
	return zone;
}

static void reset_zone(struct store *store)
{
	struct blk_zone_range range = { store->offset / SECTOR_SIZE, store->zone_sectors };

	if (ioctl(store->write_fd, BLKRESETZONE, &range))
		err(1, "%s: cannot reset its zone", store->name);
}

static void create_zone(struct store *store)
{
	struct blk_zone zone = { 0 };

	open_device(store, "zoned");
	for (unsigned int found = 0; found <= store->number;) {
		zone = zone_at(store, zone.start + zone.len);
		found += zone.type == BLK_ZONE_TYPE_SEQWRITE_REQ;
	}
	/* A full zone has no write pointer to check. */
	if (zone.capacity <= (uint64_t)store->blocks * SECTORS_PER_BLOCK)
		errx(2, "%s: a zone is too small for %u blocks", store->name, store->blocks);
	store->offset = (off_t)zone.start * SECTOR_SIZE;
	store->zone_sectors = zone.len;
	reset_zone(store);
}

static void rewind_zone(struct store *store, uint32_t written)
{
	struct blk_zone zone = zone_at(store, store->offset / SECTOR_SIZE);

	if (zone.wp - zone.start != (uint64_t)written * SECTORS_PER_BLOCK)
		errx(1, "%s: the write pointer is at sector %llu, after %u blocks", store->name,
		     zone.wp - zone.start, written);
	reset_zone(store);
}

const struct store_kind store_zone = {
	.name = "zone", .create = create_zone, .write = write_and_sync, .read = read_file,
	.rewind = rewind_zone,
};

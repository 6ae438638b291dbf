// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the gaps by comparing /sys/block with the kernel's list of drives. A device is left out
 * only if it is known to be covered or to be stacked, so that a new driver shows as a gap.
 */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gaps.h"

#define SYSFS_BLOCK	"/sys/block"

/*
 * These keep their data in memory, or on other devices of this machine. Having slaves is no test
 * for that: DRBD has them, and also reads and writes over the network.
 */
static const char *const stacked_names[] = {
	"dm-[0-9]*", "md[0-9_]*", "bcache[0-9]*", "loop[0-9]*", "ram[0-9]*", "zram[0-9]*",
};

/* What it means that a device of this driver has no drive. Any other driver is not hooked. */
static const struct known_driver {
	const char *name;
	enum gap_kind kind;
} known_drivers[] = {
	{ "sr", GAP_OPTICAL },
	{ "mmcblk", GAP_MEMORY_CARD },
	{ "sd", GAP_STOCK_DRIVER },
	{ "nvme", GAP_STOCK_DRIVER },
};

/* The last part of the target of @device's @link, or NULL if it has no such link. */
static char *link_name(const char *device, const char *link)
{
	char *path __free = format(SYSFS_BLOCK "/%s/%s", device, link);
	char target[PATH_MAX] = "";

	return readlink(path, target, sizeof(target) - 1) > 0 ? printable(basename(target)) : NULL;
}

static bool parent_is_in(const char *device, const char *subsystem)
{
	char *name __free = link_name(device, "device/subsystem");

	return name && !strcmp(name, subsystem);
}

static bool is_stacked(const char *device)
{
	char *parent __free = format(SYSFS_BLOCK "/%s/device", device);

	/* A multipath head is judged by its hidden paths. */
	if (!access(parent, F_OK))
		return parent_is_in(device, "nvme-subsystem");
	for (size_t i = 0; i < ARRAY_SIZE(stacked_names); i++) {
		if (!fnmatch(stacked_names[i], device, 0))
			return true;
	}
	return false;
}

/* If sysfs names no driver, as for nbd0, the device's name up to its first digit stands for it. */
static char *driver_of(const char *device)
{
	char *stem __free = format("%.*s", (int)strcspn(device, "0123456789"), device);

	/* Whatever the transport's driver is, a namespace is nvme-core's. */
	if (parent_is_in(device, "nvme"))
		return format("nvme");
	/* The parent of an eMMC's boot area is the card's main disk. */
	return link_name(device, "device/driver") ?: link_name(device, "device/device/driver") ?:
	       printable(stem);
}

static enum gap_kind kind_of_driver(const char *driver)
{
	for (size_t i = 0; i < ARRAY_SIZE(known_drivers); i++) {
		if (!strcmp(known_drivers[i].name, driver))
			return known_drivers[i].kind;
	}
	return GAP_UNHOOKED_DRIVER;
}

static const struct drive *owner_of(const struct drives *drives, const char *folder)
{
	/* A drive is named after its device, and that cheap test spares most walks of sysfs. */
	for_each(drive, drives) {
		if (strstr(folder, drive->name) && drive_owns(drive, folder))
			return drive;
	}
	return NULL;
}

/* A LUN that is still pending does not say whether it has a LUN 0, so that must be listed too. */
static const struct drive *lender_of(const struct drives *drives, const struct drive *drive)
{
	char *leader __free = drive_leader(drive);

	for_each(other, drives) {
		if (!strcmp(other->name, leader))
			return other == drive ? NULL : other;
	}
	return NULL;
}

/* Returns false if a policy gates @drive by a verdict of its own. */
static bool describe_drive(const struct drives *drives, const struct drive *drive, struct gap *gap)
{
	gap->drive = drive;
	gap->lender = lender_of(drives, drive);
	gap->kind = gap->lender ? GAP_OTHER_LUN : GAP_MEMORY_CARD;
	return gap->lender || drive_is_card(drive);
}

static bool is_listed(const struct gaps *gaps, const char *device)
{
	for_each(gap, gaps) {
		if (gap->device && !strcmp(gap->device, device))
			return true;
	}
	return false;
}

static void examine_device(const struct drives *drives, const char *device, struct gaps *gaps)
{
	char *link __free = format(SYSFS_BLOCK "/%s", device);
	char *folder __free = realpath(link, NULL);
	const bool removed = !folder && errno == ENOENT;
	char *name __free = printable(device);
	const struct drive *drive;
	struct gap gap = {};

	if (removed || is_stacked(device))
		return;
	drive = folder ? owner_of(drives, folder) : NULL;
	if (drive && !describe_drive(drives, drive, &gap))
		return;

	/* A hidden path has no device file, so it is reported once, as the disk that it serves. */
	name_multipath_head(name);
	if (is_listed(gaps, name))
		return;
	gap.device = format("%s", name);
	gap.driver = driver_of(device);
	if (!drive)
		gap.kind = kind_of_driver(gap.driver);
	*list_add(gaps) = gap;
}

static int is_entry(const struct dirent *entry)
{
	return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static struct error *examine_devices(const struct drives *drives, struct gaps *gaps)
{
	struct dirent **entries = NULL;
	const int count = scandir(SYSFS_BLOCK, &entries, is_entry, versionsort);

	if (count < 0)
		return failure("cannot list the block devices: " SYSFS_BLOCK ": %s",
			       strerror(errno));
	for (int i = 0; i < count; i++) {
		examine_device(drives, entries[i]->d_name, gaps);
		free(entries[i]);
	}
	free(entries);
	return NULL;
}

/* @gaps points into @drives. After an error it still has the gaps that the drives alone show. */
struct error *gaps_find(const struct drives *drives, struct gaps *gaps)
{
	struct error *error = examine_devices(drives, gaps);

	/* A LUN gets no disk until its LUN 0 is allowed. */
	for_each(drive, drives) {
		struct gap gap = {};

		if (!gap_of_drive(gaps, drive) && describe_drive(drives, drive, &gap))
			*list_add(gaps) = gap;
	}
	return error;
}

/* Returns NULL if a policy gates @drive by a verdict of its own. */
const struct gap *gap_of_drive(const struct gaps *gaps, const struct drive *drive)
{
	for_each(gap, gaps) {
		if (gap->drive == drive)
			return gap;
	}
	return NULL;
}

bool gap_is_uncovered_device(const struct gap *gap)
{
	return gap->device && !gap->lender;
}

void gaps_free(struct gaps *gaps)
{
	for_each(gap, gaps) {
		free(gap->device);
		free(gap->driver);
	}
	free(gaps->items);
	*gaps = (struct gaps){};
}

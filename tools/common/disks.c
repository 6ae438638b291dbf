// SPDX-License-Identifier: GPL-2.0
/* Which disks belong to which drive. Netlink does not say, so this reads sysfs. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "drive.h"

/* Where a drive's disks are, below its parent device. */
static const struct place {
	const char *folder;
	const char *pattern;
} places[] = {
	{ "block", "[!.]*" },
	{ ".", "nvme[0-9]*n[0-9]*" },
};

/* With native multipath, controller C has a hidden nvmeScCnN for the disk nvmeSnN. */
void name_multipath_head(char *disk)
{
	char *controller = strchr(disk, 'c');
	const char *rest;

	if (fnmatch("nvme[0-9]*c[0-9]*n[0-9]*", disk, 0))
		return;
	rest = strchr(controller, 'n');
	memmove(controller, rest, strlen(rest) + 1);
}

/* @device is the sysfs folder of a controller, a logical unit or a card. */
void disks_below(const char *device, struct texts *disks)
{
	for (const struct place *place = places; place < places + ARRAY_SIZE(places); place++) {
		char *folder = format("%s/%s", device, place->folder);
		struct dirent **entries = NULL;
		int count = scandir(folder, &entries, NULL, versionsort);

		for (int i = 0; i < count; i++) {
			if (!fnmatch(place->pattern, entries[i]->d_name, 0)) {
				name_multipath_head(entries[i]->d_name);
				texts_add(disks, printable(entries[i]->d_name));
			}
			free(entries[i]);
		}
		free(entries);
		free(folder);
	}
}

void disks_of(const char *name, struct texts *disks)
{
	char *device __free = format(SYSFS_CLASS "/%s/device", name);

	disks_below(device, disks);
}

/* Frees @link. Returns NULL if it leads nowhere. */
static char *follow(char *link)
{
	char *path = realpath(link, NULL);

	free(link);
	return path;
}

/* The sysfs folder of a device file or a block device's name; for a partition, its disk's. */
struct error *disk_folder(const char *operand, char **folder)
{
	char *partition __free = NULL;
	struct stat file;

	if (!strchr(operand, '/'))
		*folder = follow(format("/sys/class/block/%s", operand));
	else if (stat(operand, &file))
		return failure("%s: %s; 'spdmctl list' shows the drives", operand, strerror(errno));
	else if (S_ISBLK(file.st_mode) || S_ISCHR(file.st_mode))
		*folder = follow(format("/sys/dev/%s/%u:%u",
					S_ISBLK(file.st_mode) ? "block" : "char",
					major(file.st_rdev), minor(file.st_rdev)));
	else
		return failure("%s: not a device; give a drive's name or a disk such as /dev/sda",
			       operand);
	if (!*folder)
		return failure("%s: no such drive or disk; 'spdmctl list' shows the drives",
			       operand);

	partition = format("%s/partition", *folder);
	if (!access(partition, F_OK))
		*strrchr(*folder, '/') = '\0';
	return NULL;
}

/* @parent is the drive's device in sysfs, or NULL. @folder is from disk_folder(). */
bool device_owns(const struct drive *drive, const char *parent, const char *folder)
{
	size_t length = parent ? strlen(parent) : 0;

	if (parent && !strncmp(folder, parent, length) &&
	    (!folder[length] || folder[length] == '/'))
		return true;
	/* A multipath head lies below its subsystem, not below any controller. */
	return texts_contain(&drive->disks, basename(folder));
}

bool drive_owns(const struct drive *drive, const char *folder)
{
	char *parent __free = follow(format(SYSFS_CLASS "/%s/device", drive->name));

	return device_owns(drive, parent, folder);
}

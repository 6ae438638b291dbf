// SPDX-License-Identifier: GPL-2.0
/* Which disks belong to which drive, according to sysfs. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "common.h"

/* Where a drive's disks are, below its parent device. */
static const struct place {
	const char *folder;
	const char *pattern;
} places[] = {
	{ "block", "[!.]*" },
	{ ".", "nvme[0-9]*n[0-9]*" },
};

/* With native multipath, controller C has a hidden nvmeScCnN for the disk nvmeSnN. */
static void name_multipath_head(char *disk)
{
	char *controller = strchr(disk, 'c');
	const char *rest;

	if (fnmatch("nvme[0-9]*c[0-9]*n[0-9]*", disk, 0))
		return;
	rest = strchr(controller, 'n');
	memmove(controller, rest, strlen(rest) + 1);
}

json_object *disks_of(const char *name)
{
	json_object *disks = new_array();

	for (const struct place *place = places; place < places + ARRAY_SIZE(places); place++) {
		char *folder = format(SYSFS_CLASS "/%s/device/%s", name, place->folder);
		struct dirent **entries = NULL;
		int count = scandir(folder, &entries, NULL, versionsort);

		for (int i = 0; i < count; i++) {
			if (!fnmatch(place->pattern, entries[i]->d_name, 0)) {
				name_multipath_head(entries[i]->d_name);
				append(disks, new_text(entries[i]->d_name));
			}
			free(entries[i]);
		}
		free(entries);
		free(folder);
	}
	return disks;
}

/* Frees @link. Returns NULL if it leads nowhere. */
static char *follow(char *link)
{
	char *path = realpath(link, NULL);

	free(link);
	return path;
}

/* The sysfs folder of a device file or a block device's name; for a partition, its disk's. */
static char *sysfs_folder(const char *operand)
{
	char *folder, *partition;
	struct stat file;

	if (!strchr(operand, '/')) {
		folder = follow(format("/sys/class/block/%s", operand));
	} else if (stat(operand, &file)) {
		die("%s: %s; 'spdmctl list' shows the drives", operand, strerror(errno));
	} else if (S_ISBLK(file.st_mode) || S_ISCHR(file.st_mode)) {
		folder = follow(format("/sys/dev/%s/%u:%u",
				       S_ISBLK(file.st_mode) ? "block" : "char",
				       major(file.st_rdev), minor(file.st_rdev)));
	} else {
		die("%s: not a device; give a drive's name or a disk such as /dev/sda", operand);
	}
	if (!folder)
		die("%s: no such drive or disk; 'spdmctl list' shows the drives", operand);

	partition = format("%s/partition", folder);
	if (!access(partition, F_OK))
		*strrchr(folder, '/') = '\0';
	free(partition);
	return folder;
}

static bool owns(json_object *drive, const char *folder)
{
	char *parent = follow(format(SYSFS_CLASS "/%s/device", text_of(drive, "name")));
	size_t length = parent ? strlen(parent) : 0;
	bool found = parent && !strncmp(folder, parent, length) &&
		     (!folder[length] || folder[length] == '/');

	free(parent);
	/* A multipath head lies below its subsystem, not below any controller. */
	for_each(disk, get(drive, "disks"))
		found |= !strcmp(json_object_get_string(disk), basename(folder));
	return found;
}

/* The drives that a DRIVE operand stands for: one, or one for each path to a multipath disk. */
json_object *find_drives(const char *operand)
{
	json_object *all = drive_list(), *found = new_array();

	if (!*operand)
		die("the drive's name is empty; 'spdmctl list' shows the drives");

	for_each(drive, all) {
		if (has_text(drive, "name", operand))
			append(found, json_object_get(drive));
	}
	if (!item_at(found, 0)) {
		char *folder = sysfs_folder(operand);

		for_each(drive, all) {
			if (owns(drive, folder))
				append(found, json_object_get(drive));
		}
		free(folder);
	}
	if (!item_at(found, 0))
		die("%s: not a disk of any drive that blk_spdm knows; 'spdmctl list' shows those",
		    operand);
	json_object_put(all);
	return found;
}

/* The name of the drive, for what cannot be done to several paths at once. The caller frees it. */
char *find_one_drive(const char *operand)
{
	json_object *paths = find_drives(operand);
	char *name = format("%s", text_of(item_at(paths, 0), "name"));

	if (item_at(paths, 1))
		die("%s: has several paths, each with its own connection; name one, such as %s",
		    operand, name);
	json_object_put(paths);
	return name;
}

// SPDX-License-Identifier: GPL-2.0
/* A DRIVE operand is the name of a drive, or any of its disks or partitions. */
#include <string.h>

#include "inspect.h"

/* Finds one drive, or one for each path to a multipath disk. */
struct error *find_drives(const char *operand, struct drives *found)
{
	struct drives all __cleanup(drives_free) = {};
	struct error *error = drive_list(&all);
	char *folder __free = NULL;

	if (error)
		return error;
	if (!*operand)
		return failure("the drive's name is empty; 'spdmctl list' shows the drives");

	for_each(drive, &all) {
		if (!strcmp(drive->name, operand)) {
			*list_add(found) = drive_move(drive);
			return NULL;
		}
	}

	error = disk_folder(operand, &folder);
	if (error)
		return error;
	for_each(drive, &all) {
		if (drive_owns(drive, folder))
			*list_add(found) = drive_move(drive);
	}
	if (found->count)
		return NULL;
	return failure("%s: not a disk of any drive that blk_spdm knows; %s", operand,
		       "'spdmctl list' shows those");
}

struct error *several_paths(const char *operand, const char *first)
{
	return failure("%s: has several paths, each with its own connection; name one, such as %s",
		       operand, first);
}

/* For what cannot be done to several paths at once. The caller frees @name. */
struct error *find_one_drive(const char *operand, char **name)
{
	struct drives paths __cleanup(drives_free) = {};
	struct error *error = find_drives(operand, &paths);

	for_each(path, &paths) {
		if (*name)
			return several_paths(operand, *name);
		*name = format("%s", path->name);
	}
	return error;
}

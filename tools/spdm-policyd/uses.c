// SPDX-License-Identifier: GPL-2.0
/* Which disks the running system uses, through partitions, mappings, arrays and loops. */
#include <glob.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "dryrun.h"

/* Ends the cycle that arises when a loop device is mounted over its own backing file. */
#define MAX_DEPTH	16

static void trace_path(struct disk_uses *uses, const char *use, const char *path, int depth);

static void add_use(struct disk_uses *uses, const char *disk, const char *use)
{
	char *shown __free = printable(use);

	for_each(known, uses) {
		if (!strcmp(known->disk, disk) && !strcmp(known->use, shown))
			return;
	}
	*list_add(uses) = (struct disk_use){ format("%s", disk), format("%s", shown) };
}

/* Frees @path. Returns NULL if it cannot be read. */
static char *first_line(char *path)
{
	FILE *file = fopen(path, "re");
	char line[4096];
	bool read = file && fgets(line, sizeof(line), file);

	if (file)
		fclose(file);
	free(path);
	return read ? format("%.*s", (int)strcspn(line, "\n"), line) : NULL;
}

/* Follows the block devices whose sysfs links match @pattern, which it frees. */
static void trace_devices(struct disk_uses *uses, const char *use, char *pattern, int depth)
{
	glob_t links = {};

	if (depth < MAX_DEPTH)
		glob(pattern, 0, NULL, &links);
	for (size_t i = 0; i < links.gl_pathc; i++) {
		char *folder = realpath(links.gl_pathv[i], NULL), *line;

		if (!folder)
			continue;
		line = first_line(format("%s/partition", folder));
		if (line)
			*strrchr(folder, '/') = '\0';
		free(line);

		add_use(uses, basename(folder), use);
		trace_devices(uses, use, format("%s/slaves/*", folder), depth + 1);
		line = first_line(format("%s/loop/backing_file", folder));
		if (line)
			trace_path(uses, use, line, depth + 1);
		free(line);
		free(folder);
	}
	globfree(&links);
	free(pattern);
}

/* The mount table names only one of the devices of a btrfs. */
static void trace_number(struct disk_uses *uses, const char *use, dev_t number, int depth)
{
	char *link = format("/sys/dev/block/%u:%u", major(number), minor(number));
	char *folder = realpath(link, NULL), *pattern;
	glob_t member = {};

	trace_devices(uses, use, link, depth);
	if (!folder)
		return;
	pattern = format("/sys/fs/btrfs/*/devices/%s", basename(folder));
	if (!glob(pattern, 0, NULL, &member)) {
		*strrchr(member.gl_pathv[0], '/') = '\0';
		trace_devices(uses, use, format("%s/*", member.gl_pathv[0]), depth);
	}
	globfree(&member);
	free(pattern);
	free(folder);
}

/* A device file stands for that device, any other for the one that holds it. */
static void trace_path(struct disk_uses *uses, const char *use, const char *path, int depth)
{
	struct stat file;

	if (*path == '/' && !stat(path, &file))
		trace_number(uses, use, S_ISBLK(file.st_mode) ? file.st_rdev : file.st_dev, depth);
}

/* /proc/swaps has the layout of a mount table as far as its first field. */
static void trace_table(struct disk_uses *uses, const char *path, const char *use)
{
	FILE *table = setmntent(path, "re");

	if (!table)
		return;
	for (struct mntent *entry; (entry = getmntent(table));) {
		/* The source of a network or virtual file system is not a local path. */
		if (use || !strncmp(entry->mnt_fsname, "/dev/", strlen("/dev/")))
			trace_path(uses, use ?: entry->mnt_dir, entry->mnt_fsname, 0);
	}
	endmntent(table);
}

void disk_uses_find(struct disk_uses *uses)
{
	/* The table may call the root's device /dev/root, which does not exist. */
	trace_path(uses, "/", "/", 0);
	trace_table(uses, "/proc/self/mounts", NULL);
	trace_table(uses, "/proc/swaps", "swap");
}

void disk_uses_free(struct disk_uses *uses)
{
	for_each(use, uses) {
		free(use->disk);
		free(use->use);
	}
	free(uses->items);
	*uses = (struct disk_uses){};
}

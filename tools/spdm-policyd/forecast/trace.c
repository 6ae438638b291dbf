// SPDX-License-Identifier: GPL-2.0
/*
 * Follows a use down to its disks: through mounts, partitions, mappings, arrays and loops. Paths
 * are looked up in the mount table, not in a file system, whose disk may be held or denied.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "trace.h"

/* Ends any cycle, such as one from names that have come to mean something else. */
#define MAX_DEPTH	16

static void add_use(struct trace *trace, const char *disk)
{
	char *shown __free = printable(trace->use);

	for_each(known, trace->uses) {
		if (!strcmp(known->disk, disk) && !strcmp(known->use, shown))
			return;
	}
	*list_add(trace->uses) = (struct disk_use){ format("%s", disk), format("%s", shown) };
}

/* @link leads to a block device's folder in sysfs. */
void trace_device(struct trace *trace, const char *link)
{
	char *folder __free = realpath(link, NULL), *partition __free = NULL, *file __free = NULL;
	struct texts slaves __cleanup(texts_free) = {};

	if (!folder || trace->depth == MAX_DEPTH)
		return;
	partition = first_line("%s/partition", folder);
	if (partition)
		*strrchr(folder, '/') = '\0';
	add_use(trace, basename(folder));

	trace->depth++;
	find_paths(&slaves, "%s/slaves/*", folder);
	for_each(slave, &slaves)
		trace_device(trace, *slave);
	file = first_line("%s/loop/backing_file", folder);
	if (file)
		trace_path(trace, file);
	trace->depth--;
}

/* The mount table names only one of the devices of a btrfs. */
static void trace_with_siblings(struct trace *trace, const char *link)
{
	struct texts own __cleanup(texts_free) = {}, all __cleanup(texts_free) = {};
	char *folder __free = realpath(link, NULL);

	if (!folder)
		return;
	trace_device(trace, folder);
	find_paths(&own, "/sys/fs/btrfs/*/devices/%s", basename(folder));
	for_each(member, &own)
		find_paths(&all, "%.*s*", (int)(basename(*member) - *member), *member);
	for_each(member, &all)
		trace_device(trace, *member);
}

void trace_number(struct trace *trace, dev_t number)
{
	char *link __free = format("/sys/dev/block/%u:%u", major(number), minor(number));

	trace_with_siblings(trace, link);
}

/* The service has no device files, and goes by the name. */
static void trace_device_name(struct trace *trace, const char *name)
{
	char *link __free = format("/sys/class/block/%s", name);
	struct texts mappings __cleanup(texts_free) = {};

	trace_with_siblings(trace, link);
	find_paths(&mappings, "/sys/block/dm-*");
	for_each(mapping, &mappings) {
		char *mapped __free = first_line("%s/dm/name", *mapping);

		if (mapped && !strcmp(mapped, name))
			trace_with_siblings(trace, *mapping);
	}
}

static bool is_device_path(const char *path)
{
	return !strncmp(path, "/dev/", strlen("/dev/"));
}

static bool is_below(const char *path, const char *folder)
{
	const size_t length = strcmp(folder, "/") ? strlen(folder) : 0;

	return !strncmp(path, folder, length) && (path[length] == '/' || !path[length]);
}

/* A mount may hide its own layers or backing file, which are then on the one beneath it. */
static struct mount *mount_of(struct trace *trace, const char *path)
{
	struct mount *found = NULL;

	for_each(mount, &trace->mounts) {
		if (!mount->tracing && is_below(path, mount->point) &&
		    (!found || strlen(mount->point) >= strlen(found->point)))
			found = mount;
	}
	return found;
}

/* A device file stands for that device, any other for the file system that holds it. */
void trace_path(struct trace *trace, const char *path)
{
	struct mount *mount = *path == '/' ? mount_of(trace, path) : NULL;
	struct stat file;

	if (!is_device_path(path)) {
		if (mount)
			trace_mount(trace, mount);
	} else if (stat(path, &file)) {
		trace_device_name(trace, basename(path));
	} else if (S_ISBLK(file.st_mode)) {
		trace_number(trace, file.st_rdev);
	}
}

void trace_pool(struct trace *trace, const char *pool)
{
	for_each(member, &trace->members) {
		if (!strcmp(member->pool, pool))
			trace_device(trace, member->device);
	}
}

/* Colons divide the layers, but for one after a backslash. */
static void trace_layers(struct trace *trace, char *layers)
{
	char *to = layers;

	for (const char *from = layers;; from++) {
		const char next = *from;

		if (next && next != ':') {
			from += next == '\\' && from[1];
			*to++ = *from;
			continue;
		}
		*to = '\0';
		trace_path(trace, layers);
		to = layers;
		if (!next)
			return;
	}
}

static void trace_overlay(struct trace *trace, const struct mount *mount)
{
	char *options __free = format("%s", mount->options), *rest = options;

	while (rest) {
		char *value = strsep(&rest, ",");
		const char *key = strsep(&value, "=");
		char *path __free = unescaped(value ?: "");

		if (!strcmp(key, "lowerdir"))
			trace_layers(trace, path);
		else if (!strcmp(key, "upperdir") || !strcmp(key, "lowerdir+") ||
			 !strcmp(key, "datadir+"))
			trace_path(trace, path);
	}
}

void trace_mount(struct trace *trace, struct mount *mount)
{
	char *pool __free = format("%.*s", (int)strcspn(mount->source, "/@"), mount->source);

	mount->tracing = true;
	if (major(mount->number))
		trace_number(trace, mount->number);
	else if (!strcmp(mount->type, "overlay"))
		trace_overlay(trace, mount);
	else if (!strcmp(mount->type, "zfs"))
		trace_pool(trace, pool);
	/* The source of a network or virtual file system is not a local path. */
	else if (is_device_path(mount->source))
		trace_path(trace, mount->source);
	mount->tracing = false;
}

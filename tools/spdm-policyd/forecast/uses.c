// SPDX-License-Identifier: GPL-2.0
/* Each way in which the running system can use a disk. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "trace.h"

#define MAX_USES_SHOWN	4

static bool is_used(const struct disk_uses *uses, const char *disk)
{
	for_each(use, uses) {
		if (!strcmp(use->disk, disk))
			return true;
	}
	return false;
}

static void find_mounts(struct trace *trace)
{
	struct stat root;

	/* In a chroot, the table may lack the root. */
	trace->use = "/";
	if (!stat("/", &root))
		trace_number(trace, root.st_dev);
	for_each(mount, &trace->mounts) {
		trace->use = mount->point;
		trace_mount(trace, mount);
	}
}

static void find_swap(struct trace *trace)
{
	struct texts lines __cleanup(texts_free) = {};

	trace->use = "swap";
	read_lines(&lines, "/proc/swaps");
	for_each(line, &lines) {
		char *field __free = format("%.*s", (int)strcspn(*line, " \t"), *line);
		char *path __free = unescaped(field);

		trace_path(trace, path);
	}
}

/* udev opens a disk for a moment after each change. */
static bool is_udev(const char *command)
{
	return !strcmp(command, "systemd-udevd") || !strcmp(command, "(udev-worker)");
}

static void find_open_devices(struct trace *trace, const char *process)
{
	char *command __free = first_line("%s/comm", process), *use __free = NULL;
	struct texts descriptors __cleanup(texts_free) = {};

	if (!command || is_udev(command))
		return;
	use = format("%s[%s]", command, basename(process));
	trace->use = use;
	find_paths(&descriptors, "%s/fd/*", process);
	for_each(descriptor, &descriptors) {
		char start[sizeof("/dev/")] = "";
		struct stat file;

		/* To stat any other file could wait for its disk or its server. */
		if (readlink(*descriptor, start, sizeof(start) - 1) > 0 &&
		    !strcmp(start, "/dev/") && !stat(*descriptor, &file) && S_ISBLK(file.st_mode))
			trace_number(trace, file.st_rdev);
	}
}

static void find_processes(struct trace *trace)
{
	struct texts processes __cleanup(texts_free) = {};

	find_paths(&processes, "/proc/[1-9]*");
	for_each(process, &processes)
		find_open_devices(trace, *process);
}

/* An imported pool uses its members whether or not a dataset is mounted. */
static void find_pools(struct trace *trace)
{
	for_each(member, &trace->members) {
		char *statistics __free = format("/proc/spl/kstat/zfs/%s", member->pool);
		char *use __free = format("zfs:%s", member->pool), *folder __free = NULL;

		error_free(disk_folder(basename(member->device), &folder));
		trace->use = use;
		if (folder && !is_used(trace->uses, basename(folder)) && !access(statistics, F_OK))
			trace_device(trace, member->device);
	}
}

/* A file system that is mounted in another namespace, or was unmounted while it was busy. */
static void find_hidden_mounts(struct trace *trace)
{
	static const struct {
		const char *type;
		const char *devices;
	} kinds[] = {
		{ "ext4", "ext4" }, { "xfs", "xfs" }, { "f2fs", "f2fs" },
		{ "btrfs", "btrfs/*/devices" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct texts devices __cleanup(texts_free) = {};

		trace->use = kinds[i].type;
		find_paths(&devices, "/sys/fs/%s/*", kinds[i].devices);
		for_each(device, &devices) {
			char *folder __free = NULL;

			error_free(disk_folder(basename(*device), &folder));
			if (folder && !is_used(trace->uses, basename(folder)))
				trace_device(trace, folder);
		}
	}
}

/* An array, a mapping or a loop device with nothing on top of it is a use in itself. */
static void find_stacks(struct trace *trace)
{
	struct texts devices __cleanup(texts_free) = {};

	find_paths(&devices, "/sys/block/*");
	for_each(device, &devices) {
		struct texts above __cleanup(texts_free) = {}, below __cleanup(texts_free) = {};
		char *mapped __free = first_line("%s/dm/name", *device);

		find_paths(&above, "%s/holders/*", *device);
		find_paths(&below, "%s/slaves/*", *device);
		find_paths(&below, "%s/loop/backing_file", *device);
		trace->use = mapped ?: basename(*device);
		if (below.count && !above.count && !is_used(trace->uses, basename(*device)))
			trace_device(trace, *device);
	}
}

/* It opens no disk. The later kinds of use are named only where the earlier have found none. */
void disk_uses_find(struct disk_uses *uses)
{
	struct trace trace __cleanup(tables_free) = { .uses = uses };

	tables_read(&trace);
	find_mounts(&trace);
	find_swap(&trace);
	find_processes(&trace);
	find_pools(&trace);
	find_hidden_mounts(&trace);
	find_stacks(&trace);
}

/*
 * Finds a holder that leaves no other sign, such as a target or an external journal. The only test
 * for a claim is to make one for a moment, so this is for a disk that is about to be denied.
 */
void disk_uses_probe(struct disk_uses *uses, const char *disk)
{
	char *path __free = format("/dev/%s", disk);
	int device;

	if (is_used(uses, disk))
		return;
	device = open(path, O_RDONLY | O_EXCL | O_NONBLOCK | O_CLOEXEC);
	if (device >= 0)
		close(device);
	else if (errno == EBUSY)
		*list_add(uses) = (struct disk_use){ format("%s", disk), format("claimed") };
}

/* Adds the uses of @disk to @used_for. */
void disk_uses_of(const struct disk_uses *uses, const char *disk, struct texts *used_for)
{
	for_each(use, uses) {
		if (!strcmp(use->disk, disk) && !texts_contain(used_for, use->use))
			texts_add(used_for, format("%s", use->use));
	}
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

/* The start of a warning. A host of containers has hundreds of mounts. The caller frees it. */
char *in_use_text(const char *drive, const struct texts *disks, const struct texts *used_for)
{
	const bool many = used_for->count > MAX_USES_SHOWN;
	const struct texts shown = { used_for->items, many ? MAX_USES_SHOWN : used_for->count };
	char *names __free = texts_join(disks), *uses __free = texts_join(&shown);

	return format("%s (%s) is in use for %s%s", drive, names, uses, many ? " and more" : "");
}

// SPDX-License-Identifier: GPL-2.0
/* Reads what the kernel has kept of a device. None of it costs the drive a command. */
#include <dirent.h>
#include <endian.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "direct.h"

#define ATTRIBUTE_SIZE		4096

/* PCI Express: extended capabilities, and the header that each begins with */
#define FIRST_CAPABILITY	0x100
#define MAX_CAPABILITIES	((4096 - FIRST_CAPABILITY) / 4)
#define CAPABILITY_ID(header)	((header) & 0xffff)
#define CAPABILITY_NEXT(header)	((header) >> 20 & 0xffc)
#define CAPABILITY_DOE		0x2e

static int open_in(const char *folder, const char *file)
{
	char *path __free = format("%s/%s", folder, file);

	return open(path, O_RDONLY | O_CLOEXEC);
}

/* Zeros follow the data, up to a page and one byte more. */
struct bytes sysfs_bytes(const char *folder, const char *file)
{
	struct bytes bytes = { .data = must(calloc(ATTRIBUTE_SIZE + 1, 1)) };
	const int fd = open_in(folder, file);

	if (fd >= 0) {
		const ssize_t size = read(fd, bytes.data, ATTRIBUTE_SIZE);

		bytes.size = size < 0 ? 0 : size;
		close(fd);
	}
	return bytes;
}

/* Without its last newline, and not yet printable */
char *sysfs_text(const char *folder, const char *file)
{
	const struct bytes bytes = sysfs_bytes(folder, file);

	if (bytes.size && bytes.data[bytes.size - 1] == '\n')
		bytes.data[bytes.size - 1] = '\0';
	return (char *)bytes.data;
}

unsigned long sysfs_number(const char *folder, const char *file)
{
	char *text __free = sysfs_text(folder, file);

	return strtoul(text, NULL, 10);
}

/* The name of what it leads to */
char *sysfs_link(const char *folder, const char *link)
{
	char *path __free = format("%s/%s", folder, link);
	char *target __free = realpath(path, NULL);

	return printable(target ? basename(target) : "");
}

/* Adds the real path of each entry that matches. */
void sysfs_list(const char *folder, const char *pattern, struct texts *paths)
{
	struct dirent **entries = NULL;
	const int count = scandir(folder, &entries, NULL, versionsort);

	for (int i = 0; i < count; i++) {
		char *link __free = format("%s/%s", folder, entries[i]->d_name);
		const int differs = fnmatch(pattern, entries[i]->d_name, FNM_PERIOD);
		char *path = differs ? NULL : realpath(link, NULL);

		if (path)
			texts_add(paths, path);
		free(entries[i]);
	}
	free(entries);
}

/* Only the headers are read, since reading a mailbox's registers may disturb its user. */
bool sysfs_has_mailbox(const char *function)
{
	const int fd = open_in(function, "config");
	off_t at = FIRST_CAPABILITY;
	bool found = false;
	uint32_t header;

	if (fd < 0)
		return false;
	for (int i = 0; i < MAX_CAPABILITIES && !found && at >= FIRST_CAPABILITY; i++) {
		if (pread(fd, &header, sizeof(header), at) != sizeof(header))
			break;
		found = CAPABILITY_ID(le32toh(header)) == CAPABILITY_DOE;
		at = CAPABILITY_NEXT(le32toh(header));
	}
	close(fd);
	return found;
}

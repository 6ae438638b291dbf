// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's measurements from sysfs. Netlink carries them only inside a signed transcript, so this
 * is the one source for a drive that does not sign its measurements.
 */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "measurements.h"
#include "scan.h"

/* Returns 0 or an errno. The caller frees @line. */
static int read_attribute(const char *folder, const char *index, const char *key, char **line)
{
	char *path __free = format("%s/%s/%s", folder, index, key);
	FILE *file = fopen(path, "re");
	size_t room = 0;
	int error = 0;

	if (!file)
		return errno;
	if (getline(line, &room, file) > 0)
		(*line)[strcspn(*line, "\n")] = '\0';
	else
		error = feof(file) ? EIO : errno;
	fclose(file);
	return error;
}

/* Returns 0 or an errno. */
static int read_block(struct measurements *blocks, const char *folder, const char *index)
{
	char *type __free = NULL, *form __free = NULL, *value __free = NULL;
	const int error = read_attribute(folder, index, "type", &type) ?:
			  read_attribute(folder, index, "format", &form) ?:
			  read_attribute(folder, index, "value", &value);
	struct measurement *block;

	/* ENODATA: the kernel has made the folder for a verdict that it has yet to publish. */
	if (error || !form)
		return error == ENODATA ? 0 : error;

	block = list_add(blocks);
	block->index = strtoul(index, NULL, 10);
	block->raw = !strcmp(form, "raw");
	measurement_type_named(type, &block->type);
	return hex_decode(value, &block->value) ? EIO : 0;
}

/* Returns 0 or an errno, which is ESTALE if the evidence was being replaced. */
int measurements_from_sysfs(const char *name, struct measurements *blocks)
{
	char *folder __free = format(SYSFS_CLASS "/%s/measurements", name);
	struct dirent **entries = NULL;
	int count = scandir(folder, &entries, NULL, versionsort);
	int error = count < 0 && errno != ENOENT ? errno : 0;

	for (int i = 0; i < count; i++) {
		if (!error && entries[i]->d_name[0] != '.')
			error = read_block(blocks, folder, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	return error == ENOENT || error == ENODEV ? ESTALE : error;
}

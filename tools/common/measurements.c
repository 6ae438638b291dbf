// SPDX-License-Identifier: GPL-2.0
/* A drive's measurement blocks, from sysfs. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"

/* A file that vanishes belongs to evidence being replaced, which the caller notices. */
static void read_attribute(json_object *block, const char *folder, const char *key)
{
	char *path = format("%s/%s/%s", folder, text_of(block, "index"), key);
	FILE *file = fopen(path, "re");
	char *line = NULL;
	size_t room = 0;

	if (file && getline(&line, &room, file) > 0) {
		line[strcspn(line, "\n")] = '\0';
		set_text(block, key, line);
	} else if (file && feof(file)) {
		set_text(block, key, "");
	} else if (errno != ENOENT && errno != ENODEV) {
		die("%s: %s", path, strerror(errno));
	}
	if (file)
		fclose(file);
	free(line);
	free(path);
}

json_object *measurements_of(const char *name)
{
	char *folder = format(SYSFS_CLASS "/%s/measurements", name);
	json_object *blocks = new_array();
	struct dirent **entries = NULL;
	int count = scandir(folder, &entries, NULL, versionsort);

	if (count < 0 && errno != ENOENT)
		die("%s: %s", folder, strerror(errno));

	for (int i = 0; i < count; i++) {
		const char *index = entries[i]->d_name;

		if (index[0] != '.') {
			json_object *block = new_object();

			set(block, "index", json_object_new_int64(strtol(index, NULL, 10)));
			read_attribute(block, folder, "type");
			read_attribute(block, folder, "format");
			read_attribute(block, folder, "value");
			append(blocks, block);
		}
		free(entries[i]);
	}
	free(entries);
	free(folder);
	return blocks;
}

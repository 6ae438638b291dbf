// SPDX-License-Identifier: GPL-2.0
/* A folder of roots. Each file is taken whole or not at all, and a bad one costs no other. */
#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "trust.h"

bool is_backup_name(const char *name)
{
	static const char *const patterns[] = { ".*", "*~", "*.bak", "*.dpkg-*" };

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++) {
		if (!fnmatch(patterns[i], name, 0))
			return true;
	}
	return false;
}

static void add_file(struct folder *folder, const char *path, bool describe)
{
	const size_t before = folder->roots.count;
	struct error *error;
	struct stat file;

	if (stat(path, &file))
		error = failure("%s: %s", path, strerror(errno));
	else if (S_ISDIR(file.st_mode))
		return;
	else if (!S_ISREG(file.st_mode))
		error = failure("%s: not a regular file", path);
	else
		error = candidates_read(path, &folder->roots);
	if (!error && describe)
		error = candidates_describe(&folder->roots);
	if (!error)
		return;
	candidates_truncate(&folder->roots, before);
	*list_add(&folder->bad_files) = (struct bad_file){ format("%s", path), error };
}

/* To @describe the roots needs the module, and also finds those that the kernel cannot use. */
void folder_read(const char *path, bool describe, struct folder *folder)
{
	struct dirent **entries __free = NULL;
	const int count = scandir(path, &entries, NULL, alphasort);

	folder->unlisted = count < 0 ? errno : 0;
	for (int i = 0; i < count; i++) {
		char *file __free = format("%s/%s", path, entries[i]->d_name);

		if (!is_backup_name(entries[i]->d_name))
			add_file(folder, file, describe);
		free(entries[i]);
	}
}

/* A folder that is not there has no roots, which is no error. */
struct error *folder_error(const char *path, const struct folder *folder)
{
	if (!folder->unlisted || folder->unlisted == ENOENT)
		return NULL;
	return failure("%s: %s", path, strerror(folder->unlisted));
}

/*
 * The roots of --root @path, or with NULL of ROOTS_FOLDER. As at boot, a bad file in a folder is
 * reported and does not cost the others their place.
 */
struct error *folder_or_file_read(const char *path, struct folder *folder)
{
	struct stat file;

	if (path && (stat(path, &file) || !S_ISDIR(file.st_mode)))
		return candidates_read(path, &folder->roots);
	folder_read(path ?: ROOTS_FOLDER, false, folder);
	for_each(bad, &folder->bad_files)
		complain("%s", bad->error->text);
	return folder_error(path ?: ROOTS_FOLDER, folder);
}

void folder_free(struct folder *folder)
{
	for_each(bad, &folder->bad_files) {
		free(bad->path);
		error_free(bad->error);
	}
	free(folder->bad_files.items);
	candidates_free(&folder->roots);
}

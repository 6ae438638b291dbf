// SPDX-License-Identifier: GPL-2.0
/* Which files hold the settings of a boot, and reading those of the system. */
#include <fnmatch.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>

#include "../trust/trust.h"
#include "lines.h"
#include "tree.h"

/* modprobe.d(5): a file hides those of its name in later folders. /run ends with this boot. */
static const char *const modprobe_files[] = {
	"/etc/modprobe.d/*.conf", "/usr/local/lib/modprobe.d/*.conf", "/lib/modprobe.d/*.conf",
	"/usr/lib/modprobe.d/*.conf",
};

const struct file_kind settings_file = { "a file of settings", 64 << 20 };

bool is_config_path(const char *path)
{
	return !fnmatch(CONFIG_FOLDER "/*", path, 0) && !is_backup_name(basename(path));
}

/* Returns -1 if modprobe does not read @path, and else the lower the more it counts. */
int modprobe_rank(const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(modprobe_files); i++) {
		if (!fnmatch(modprobe_files[i], path, FNM_PATHNAME | FNM_PERIOD))
			return (int)i;
	}
	return -1;
}

bool is_settings_path(const char *path)
{
	return is_config_path(path) || modprobe_rank(path) >= 0;
}

static void add_file(struct tree *tree, const char *path)
{
	struct tree_file *file = list_add(tree);
	struct error *error = file_read(path, &settings_file, &file->content);

	file->path = format("%s", path);
	file->has_content = !error;
	error_free(error);
}

/* It follows symbolic links, as the copy into an initramfs does. */
void tree_of_system(struct tree *tree)
{
	struct texts paths __cleanup(texts_free) = {};
	FTS *walk = must(fts_open((char *[]){ CONFIG_FOLDER, NULL }, FTS_LOGICAL, NULL));

	for (const FTSENT *entry; (entry = fts_read(walk));) {
		if (entry->fts_info == FTS_F && is_config_path(entry->fts_path))
			add_file(tree, entry->fts_path);
	}
	fts_close(walk);

	for (size_t i = 0; i < ARRAY_SIZE(modprobe_files); i++)
		find_paths(&paths, "%s", modprobe_files[i]);
	for_each(path, &paths)
		add_file(tree, *path);
}

/* Of two entries in an initramfs, the later one counts. */
const struct tree_file *tree_find(const struct tree *tree, const char *path)
{
	const struct tree_file *found = NULL;

	for_each(file, tree) {
		if (!strcmp(file->path, path))
			found = file;
	}
	return found;
}

bool tree_matches(const struct tree *tree, const char *pattern)
{
	for_each(file, tree) {
		if (!fnmatch(pattern, file->path, 0))
			return true;
	}
	return false;
}

void tree_free(struct tree *tree)
{
	for_each(file, tree) {
		free(file->path);
		bytes_free(&file->content);
	}
	free(tree->items);
}

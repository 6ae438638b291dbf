// SPDX-License-Identifier: GPL-2.0
/*
 * The only files that a tool can see. No path that it gives reaches the kernel: the last component
 * chooses among the files that the target has put in its own folder, and all else does not exist.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fuzz.h"

#define MAX_FILES	8

static struct file {
	const char *name;
	char *path;
	int descriptor;
} files[MAX_FILES];
static size_t count;
static char *folder;

static void remove_folder(void)
{
	for (size_t i = 0; i < count; i++)
		unlink(files[i].path);
	rmdir(folder);
}

static struct file *find(const char *path)
{
	for (size_t i = 0; i < count; i++) {
		if (!strcmp(basename(path), files[i].name))
			return &files[i];
	}
	errno = ENOENT;
	return NULL;
}

static struct file *create(const char *name)
{
	struct file *file = &files[count];

	if (!folder) {
		folder = format("%s/blk-spdm-fuzz.XXXXXX", getenv("TMPDIR") ?: P_tmpdir);
		require(mkdtemp(folder) && !atexit(remove_folder), "cannot make %s: %m", folder);
	}
	require(count++ < MAX_FILES, "too many scratch files");
	file->name = name;
	file->path = format("%s/%s", folder, name);
	/* A verifier has to look like a program, though none is ever run. */
	file->descriptor = open(file->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
				strcmp(name, "verifier") ? 0600 : 0700);
	require(file->descriptor >= 0, "cannot make %s: %m", file->path);
	return file;
}

/* Returns @name, which must be a constant. */
const char *scratch_put(const char *name, struct bytes content)
{
	const struct file *file = find(name) ?: create(name);

	require(pwrite(file->descriptor, content.data ?: (uint8_t *)"", content.size, 0) ==
		(ssize_t)content.size && !ftruncate(file->descriptor, (off_t)content.size),
		"cannot write %s: %m", file->path);
	return name;
}

FILE *fuzz_fopen(const char *path, const char *mode)
{
	const struct file *file = find(path);

	require(!strcmp(mode, "re"), "a parser opens a file with mode '%s'", mode);
	return file ? fopen(file->path, mode) : NULL;
}

int fuzz_stat(const char *path, struct stat *status)
{
	const struct file *file = find(path);

	return file ? stat(file->path, status) : -1;
}

int fuzz_access(const char *path, int mode)
{
	const struct file *file = find(path);

	return file ? access(file->path, mode) : -1;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The record of which roots came from the folder. It is in /run, which the initramfs hands on to
 * the system and which ends with the keyring at a reboot. A line is "ID folder|shared PATH". A key
 * that is added again has a new id, so a line lapses with its key.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "trust.h"

#define RECORD_FOLDER	"/run/blk-spdm"
#define RECORD		RECORD_FOLDER "/roots"
#define NEW_RECORD	RECORD ".new"

static const char *const kinds[] = { [false] = " folder ", [true] = " shared " };

/*
 * udev and the service may reload at the same moment. Nobody but root can open the folder, and so
 * hold up a reload. If there is no lock to be had, origins_write() says why.
 */
int origins_lock(void)
{
	int lock;

	mkdir(RECORD_FOLDER, 0700);
	lock = open(RECORD_FOLDER, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (lock >= 0)
		flock(lock, LOCK_EX);
	return lock;
}

/* Closing is not enough, since a child that is stuck on a disk has the descriptor too. */
void origins_unlock(int lock)
{
	if (lock < 0)
		return;
	flock(lock, LOCK_UN);
	close(lock);
}

void origins_add(struct origins *origins, int32_t id, bool shared, const char *path)
{
	*list_add(origins) = (struct origin){ id, shared, printable(path) };
}

const struct origin *origins_find(const struct origins *origins, int32_t id)
{
	for_each(origin, origins) {
		if (origin->id == id)
			return origin;
	}
	return NULL;
}

static bool add_line(struct origins *origins, char *line)
{
	char *rest;
	const long id = strtol(line, &rest, 10);

	line[strcspn(line, "\n")] = '\0';
	for (size_t shared = 0; shared < ARRAY_SIZE(kinds); shared++) {
		const size_t length = strlen(kinds[shared]);

		if (id > 0 && id <= INT32_MAX && !strncmp(rest, kinds[shared], length)) {
			origins_add(origins, (int32_t)id, shared, rest + length);
			return true;
		}
	}
	return false;
}

/* After an error @origins still has the lines that are sound. */
struct error *origins_read(struct origins *origins)
{
	FILE *file = fopen(RECORD, "re");
	struct error *error = NULL;
	char *line __free = NULL;
	size_t room = 0;

	if (!file)
		return errno == ENOENT ? NULL : failure(RECORD ": %s", strerror(errno));
	for (int number = 1; getline(&line, &room, file) > 0; number++) {
		if (!add_line(origins, line) && !error)
			error = failure(RECORD ":%d: damaged, so no reload removes its root; %s",
					number, "see 'spdmctl trust list'");
	}
	if (!error && ferror(file))
		error = failure(RECORD ": %s", strerror(errno));
	fclose(file);
	return error;
}

struct error *origins_write(const struct origins *origins)
{
	FILE *file = fopen(NEW_RECORD, "we");
	bool written = file;

	for_each(origin, origins)
		written = written &&
			  fprintf(file, "%d%s%s\n", origin->id, kinds[origin->shared],
				  origin->path) > 0;
	if (file && !fclose(file) && written && !rename(NEW_RECORD, RECORD))
		return NULL;
	return failure("cannot record in " RECORD " which roots are the folder's: %s",
		       strerror(errno));
}

/* Records that @roots have been added by hand, if they are the folder's too. */
struct error *origins_share(const struct root_keys *roots)
{
	struct origins origins __cleanup(origins_free) = {};
	bool changed = false;
	struct error *error;
	int lock;

	if (!roots->count)
		return NULL;
	lock = origins_lock();
	error = origins_read(&origins);
	for_each(origin, &origins) {
		for_each(root, roots) {
			if (root->id == origin->id && !origin->shared) {
				origin->shared = true;
				changed = true;
			}
		}
	}
	if (changed && !error)
		error = origins_write(&origins);
	origins_unlock(lock);
	return error;
}

void origins_free(struct origins *origins)
{
	for_each(origin, origins)
		free(origin->path);
	free(origins->items);
}

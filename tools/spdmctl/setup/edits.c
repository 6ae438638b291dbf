// SPDX-License-Identifier: GPL-2.0
/*
 * Changes to files, which are made all together or not at all. What setup adds to a file of the
 * operator's stands between two comments, by which it is found again.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "setup.h"

#define BEGIN	"\n# From here to its end mark, this is by 'spdmctl setup', and --undo removes it.\n"
#define END	"# The end of what 'spdmctl setup' has added.\n"

static struct error *read_if_there(const char *path, bool *there, struct bytes *content)
{
	struct stat file;

	*there = !lstat(path, &file) || errno != ENOENT;
	return *there ? file_read(path, &settings_file, content) : NULL;
}

/* The edit starts as no change. */
struct error *edits_add(struct edits *edits, const char *path, struct edit **added)
{
	struct edit *edit = list_add(edits);
	struct error *error = read_if_there(path, &edit->existed, &edit->before);

	edit->path = format("%s", path);
	edit->exists = edit->existed;
	bytes_append(&edit->after, edit->before.data, edit->before.size);
	*added = edit;
	return error;
}

struct error *edit_append(struct edit *edit, const char *text)
{
	char *block __free = format(BEGIN "%s" END, text);

	if (edit->after.size && memchr(edit->after.data, 0, edit->after.size))
		return failure("%s: cannot add to it unless it is UTF-8; convert it with iconv",
			       edit->path);
	bytes_append(&edit->after, block, strlen(block));
	edit->exists = true;
	return NULL;
}

/* Removes all that edit_append() has ever added, and the file if nothing else is in it. */
struct error *edit_take_back(struct edit *edit)
{
	struct bytes *text = &edit->after;
	uint8_t *from;

	while (text->size && (from = memmem(text->data, text->size, BEGIN, strlen(BEGIN)))) {
		const size_t left = text->data + text->size - from;
		const uint8_t *end = memmem(from, left, END, strlen(END));
		const size_t length = end ? end + strlen(END) - from : 0;

		if (!end)
			break;
		memmove(from, from + length, left - length);
		text->size -= length;
		edit->exists = text->size;
	}
	if (text->size && memmem(text->data, text->size, "'spdmctl setup'",
				 strlen("'spdmctl setup'")))
		return failure("%s: a mark of setup's has been changed; %s", edit->path,
			       "remove its lines and both marks yourself, and run this again");
	return NULL;
}

bool edit_changes(const struct edit *edit)
{
	return edit->existed != edit->exists || !bytes_equal(&edit->before, &edit->after);
}

/* The system's settings as @edit would leave them. */
void settings_after(const struct edit *edit, struct tree *settings)
{
	tree_of_system(settings);
	*list_add(settings) = (struct tree_file){
		.path = format("%s", edit->path),
		.content = bytes_copy(edit->after.data, edit->after.size),
	};
}

static void make_parents(const char *path)
{
	char *folder __free = format("%s", path);

	for (char *end = folder; (end = strchr(end + 1, '/')); *end = '/') {
		*end = '\0';
		mkdir(folder, 0755);
	}
}

/* A crash leaves the old file or the new. A symbolic link stays, and so do the mode and owner. */
struct error *file_replace(const char *path, const struct bytes *content)
{
	char *target __free = realpath(path, NULL) ?: format("%s", path);
	char *draft __free = format("%s.setup~", target);
	struct stat old = { .st_mode = 0644, .st_uid = -1, .st_gid = -1 };
	struct error *error;
	bool written;
	FILE *file;

	make_parents(target);
	stat(target, &old);
	file = fopen(draft, "we");
	written = file && !fchown(fileno(file), old.st_uid, old.st_gid) &&
		  !fchmod(fileno(file), old.st_mode & ALLPERMS) &&
		  (!content->size || fwrite(content->data, content->size, 1, file)) &&
		  !fflush(file) && !fsync(fileno(file));
	if (file && !fclose(file) && written && !rename(draft, target))
		return NULL;
	error = failure("cannot write %s: %s", path, strerror(errno));
	unlink(draft);
	return error;
}

static struct error *put(const char *path, bool exists, const struct bytes *content)
{
	if (exists)
		return file_replace(path, content);
	return unlink(path) ? failure("cannot remove %s: %s", path, strerror(errno)) : NULL;
}

/* The questions may have waited for a long time. */
static struct error *check_unchanged(const struct edit *edit)
{
	struct bytes now __cleanup(bytes_free) = {};
	bool there;
	struct error *error = read_if_there(edit->path, &there, &now);

	if (error || (there == edit->existed && bytes_equal(&now, &edit->before)))
		return error;
	return failure("%s has been changed meanwhile; run setup again", edit->path);
}

void edits_revert(const struct edits *edits)
{
	for_each(edit, edits) {
		if (edit_changes(edit))
			report(put(edit->path, edit->existed, &edit->before));
	}
}

struct error *edits_apply(const struct edits *edits)
{
	for_each(edit, edits) {
		struct error *error;

		if (!edit_changes(edit))
			continue;
		error = check_unchanged(edit) ?: put(edit->path, edit->exists, &edit->after);
		if (error) {
			edits_revert(&(struct edits){ edits->items, edit - edits->items });
			return error;
		}
	}
	return NULL;
}

void edits_free(struct edits *edits)
{
	for_each(edit, edits) {
		free(edit->path);
		bytes_free(&edit->before);
		bytes_free(&edit->after);
	}
	free(edits->items);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Reads an initramfs, whichever program has made it, and unpacks nothing. It is a row of cpio
 * archives with zeros between them, and from some point on it may be compressed. See the kernel's
 * Documentation/driver-api/early-userspace/buffer-format.rst.
 */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../program.h"
#include "tree.h"

#define MAGIC_SIZE	6
#define FIELD_SIZE	8
#define HEADER_SIZE	(MAGIC_SIZE + FIELD_COUNT * FIELD_SIZE)
#define ALIGNMENT	4
#define TRAILER		"TRAILER!!!"

enum field {
	FIELD_INO,
	FIELD_MODE,
	FIELD_NLINK = 4,
	FIELD_FILESIZE = 6,
	FIELD_NAMESIZE = 11,
	FIELD_COUNT = 13,
};

static const struct compression {
	const char *magic;
	const char *program;
} compressions[] = {
	{ "\x1f\x8b", "gzip" }, { "\x28\xb5", "zstd" }, { "\xfd\x37", "xz" }, { "BZ", "bzip2" },
	{ "\x02\x21", "lz4" }, { "\x89\x4c", "lzop" }, { "\x5d\x00", "lzma" },
};

/* Appends @size bytes to @to, unless that is NULL, and skips the padding after @before more. */
static bool take(FILE *from, size_t before, size_t size, struct bytes *to)
{
	const size_t padding = -(before + size) % ALIGNMENT;
	char piece[16384];

	while (size) {
		const size_t wanted = size < sizeof(piece) ? size : sizeof(piece);

		if (fread(piece, 1, wanted, from) != wanted)
			return false;
		if (to)
			bytes_append(to, piece, wanted);
		size -= wanted;
	}
	return fread(piece, 1, padding, from) == padding;
}

static bool take_header(FILE *from, unsigned long *fields)
{
	char text[FIELD_SIZE + 1] = "";

	if (!fread(text, MAGIC_SIZE, 1, from) ||
	    (strcmp(text, "070701") != 0 && strcmp(text, "070702") != 0))
		return false;
	for (int i = 0; i < FIELD_COUNT; i++) {
		if (!fread(text, FIELD_SIZE, 1, from) ||
		    strspn(text, "0123456789abcdefABCDEF") != FIELD_SIZE)
			return false;
		fields[i] = strtoul(text, NULL, 16);
	}
	return fields[FIELD_NAMESIZE] && fields[FIELD_NAMESIZE] <= PATH_MAX;
}

static bool awaits(const struct tree *tree, unsigned long inode)
{
	for_each(file, tree) {
		if (inode && file->inode == inode)
			return true;
	}
	return false;
}

/* dracut makes hard links of equal files, and only the last link has the content. */
static bool take_file(FILE *from, const char *name, const unsigned long *fields, struct tree *tree)
{
	const bool regular = S_ISREG(fields[FIELD_MODE]);
	const unsigned long inode = regular && fields[FIELD_NLINK] > 1 ? fields[FIELD_INO] + 1 : 0;
	const size_t size = fields[FIELD_FILESIZE];
	struct bytes content __cleanup(bytes_free) = {};
	struct tree_file *file = list_add(tree);

	name += strncmp(name, "./", 2) ? 0 : 2;
	file->path = format("/%s", name + strspn(name, "/"));
	file->has_content = regular && is_settings_path(file->path);
	file->inode = file->has_content ? inode : 0;
	if (!take(from, 0, size, file->has_content || awaits(tree, inode) ? &content : NULL))
		return false;

	if (file->has_content && !inode)
		bytes_append(&file->content, content.data, content.size);
	if (!inode || !size)
		return true;
	for_each(link, tree) {
		if (link->inode != inode)
			continue;
		bytes_append(&link->content, content.data, content.size);
		link->inode = 0;
	}
	return true;
}

static bool take_archive(FILE *from, struct tree *tree)
{
	for (;;) {
		struct bytes name __cleanup(bytes_free) = {};
		unsigned long fields[FIELD_COUNT];

		if (!take_header(from, fields) ||
		    !take(from, HEADER_SIZE, fields[FIELD_NAMESIZE], &name))
			return false;
		bytes_append(&name, "", 1);
		if (!strcmp((char *)name.data, TRAILER))
			break;
		if (!(S_ISDIR(fields[FIELD_MODE]) ? take(from, 0, fields[FIELD_FILESIZE], NULL) :
		      take_file(from, (char *)name.data, fields, tree)))
			return false;
	}
	/* Each archive numbers its own inodes. */
	for_each(file, tree)
		file->inode = 0;
	return true;
}

/* Stops at the end, or at the first byte that begins no archive. */
static struct error *take_archives(FILE *from, struct tree *tree)
{
	for (int next; (next = getc(from)) != EOF;) {
		if (!next)
			continue;
		ungetc(next, from);
		if (next != '0')
			return NULL;
		if (!take_archive(from, tree))
			return untrusted("an archive in it is damaged or cut short");
	}
	return ferror(from) ? failure("%s", strerror(errno)) : NULL;
}

static struct error *take_compressed(int image, off_t offset, struct tree *tree)
{
	const char *argv[] = { NULL, "-d", "-c", NULL };
	struct program program;
	struct error *error;
	char magic[2] = "";
	bool whole;

	if (pread(image, magic, sizeof(magic), offset) < 0 || lseek(image, offset, SEEK_SET) < 0)
		return failure("%s", strerror(errno));
	for (size_t i = 0; i < ARRAY_SIZE(compressions); i++) {
		if (!memcmp(magic, compressions[i].magic, sizeof(magic)))
			argv[0] = compressions[i].program;
	}
	if (!argv[0])
		return failure("what it has at byte %lld is of no known format", (long long)offset);

	error = program_start(&program, argv, image);
	if (error)
		return error;
	error = take_archives(program.output, tree);
	whole = feof(program.output);
	if (!(program_finish(&program) && whole) && !error)
		error = untrusted("%s gives no whole archive from it", argv[0]);
	return error;
}

/* Lists all but its folders, and keeps the settings. One that is damaged gets untrusted(). */
struct error *tree_of_image(const char *path, struct tree *tree)
{
	FILE *image = fopen(path, "re");
	struct error *error;

	if (!image)
		return failure("%s", strerror(errno));
	error = take_archives(image, tree);
	if (!error && !feof(image))
		error = take_compressed(fileno(image), ftello(image), tree);
	fclose(image);
	if (!error && !tree->count)
		error = untrusted("it holds no file");
	return error;
}

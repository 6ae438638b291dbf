// SPDX-License-Identifier: GPL-2.0
/*
 * The one place that reads a file that a person has named. Text may have been through editors,
 * mail and Windows, and comes out as UTF-8 with plain spaces and line feeds. iconv() is no help:
 * it loads modules for UTF-16, which an initramfs lacks.
 */
#include <errno.h>
#include <openssl/asn1.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "file.h"

#define BYTE_ORDER_MARK		0xfeff
#define REPLACEMENT_CHARACTER	0xfffd
#define MAX_UTF8_SIZE		4
#define PIECE_SIZE		32768

struct error *file_read(const char *path, const struct file_kind *kind, struct bytes *content)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	const bool mebibytes = kind->limit >= 1 << 20;
	struct error *error = NULL;
	uint8_t piece[PIECE_SIZE];

	if (!file)
		return failure("%s: %s", path, strerror(errno));
	/* The buffer has the file's exact size, so a sanitizer sees any read past the end. */
	*content = bytes_copy(NULL, 0);
	while (content->size <= kind->limit && !feof(file) && !ferror(file))
		bytes_append(content, piece, fread(piece, 1, sizeof(piece), file));

	if (ferror(file))
		error = failure("%s: %s", path, strerror(errno));
	else if (content->size > kind->limit)
		error = failure("%s: larger than %zu %s, the limit for %s", path,
				kind->limit >> (mebibytes ? 20 : 10), mebibytes ? "MiB" : "KiB",
				kind->name);
	if (file != stdin)
		fclose(file);
	return error;
}

/* UTF-32 comes first: its little-endian form begins like that of UTF-16. */
static const struct encoding {
	size_t width;
	bool big_endian;
} wide_encodings[] = { { 4, false }, { 4, true }, { 2, false }, { 2, true } };

static uint32_t code_unit(const struct encoding *encoding, const uint8_t *at)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < encoding->width; i++)
		unit = unit << 8 | at[encoding->big_endian ? i : encoding->width - 1 - i];
	return unit;
}

/* Every file that we read begins with ASCII, so the byte-order mark may be missing. */
static const struct encoding *wide_encoding(const struct bytes *content)
{
	for (size_t i = 0; i < ARRAY_SIZE(wide_encodings); i++) {
		const struct encoding *encoding = &wide_encodings[i];
		uint32_t first;

		if (content->size < encoding->width)
			continue;
		first = code_unit(encoding, content->data);
		if (first == BYTE_ORDER_MARK || (first && first < 0x80))
			return encoding;
	}
	return NULL;
}

static struct bytes to_utf8(const struct encoding *encoding, const struct bytes *content)
{
	const size_t width = encoding->width;
	struct bytes text = { .data = must(calloc(content->size / width + 1, MAX_UTF8_SIZE)) };

	for (size_t at = 0; at + width <= content->size; at += width) {
		uint32_t code = code_unit(encoding, content->data + at);
		uint32_t next = at + 2 * width <= content->size ?
				code_unit(encoding, content->data + at + width) : 0;

		/* A surrogate pair. */
		if (code >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
			code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
			at += width;
		}
		if (code > 0x10ffff || code >> 11 == 0xd800 >> 11)
			code = REPLACEMENT_CHARACTER;
		text.size += UTF8_putc(text.data + text.size, MAX_UTF8_SIZE, code);
	}
	return text;
}

/* A byte-order mark may be anywhere, since files get concatenated. */
static const struct replacement {
	const char *from;
	const char *to;
} replacements[] = {
	{ "\r\r\n", "\n" },
	{ "\r\n", "\n" },
	{ "\r", "\n" },
	{ "\ufeff", "" },
	{ "\u200b", "" },	/* zero-width space */
	{ "\u00a0", " " },	/* no-break space */
	{ "\x1a", "" },		/* the end of a DOS file */
};

static const struct replacement *replacement_at(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(replacements); i++) {
		const char *from = replacements[i].from;

		if (*text == *from && !strncmp(text, from, strlen(from)))
			return &replacements[i];
	}
	return NULL;
}

static void normalise(char *text)
{
	char *end = text;

	while (*text) {
		const struct replacement *found = replacement_at(text);

		if (found) {
			text += strlen(found->from);
			end = mempcpy(end, found->to, strlen(found->to));
		} else {
			*end++ = *text++;
		}
	}
	*end = '\0';
}

/* Returns the text of @content, for the caller to free, or NULL if it is not text. */
char *file_try_decode(const struct bytes *content)
{
	const struct encoding *encoding = wide_encoding(content);
	struct bytes text = {};

	if (encoding)
		text = to_utf8(encoding, content);
	else
		bytes_append(&text, content->data, content->size);
	bytes_append(&text, "", 1);

	if (strlen((char *)text.data) != text.size - 1 ||
	    (encoding && content->size % encoding->width)) {
		free(text.data);
		return NULL;
	}
	normalise((char *)text.data);
	return (char *)text.data;
}

/* The same, with an error if it is not text. @kind is as in "a reference file". */
struct error *file_decode(const char *path, const struct bytes *content, const char *kind,
			  char **text)
{
	*text = file_try_decode(content);
	if (*text)
		return NULL;
	return failure("%s: not text in one encoding (UTF-8, UTF-16 or UTF-32), as %s must be",
		       path, kind);
}

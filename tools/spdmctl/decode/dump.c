// SPDX-License-Identifier: GPL-2.0
/*
 * Dumps as people have them: the bytes themselves, hex from a mail or a C array, or a listing
 * with offsets from xxd, hexdump -C, od, nvme-cli, sedutil, sg_raw or "spdmctl security recv".
 */
#include <ctype.h>
#include <fnmatch.h>
#include <linux/secproto_esc.h>
#include <stdlib.h>
#include <string.h>

#include "decode.h"
#include "scan.h"

#define MAX_DUMP_SIZE	(2 << 20)
#define SEPARATORS	BLANKS ":,-"
#define COLUMN_HEADS	"0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f"
#define OPENING_LETTERS	8
#define ADVICE		"give a binary dump, or hex with nothing around it"
#define NVME_BANNER	"NVME Security Receive Command Success"

/* What tools print before the data, as patterns for fnmatch(). */
static const char *const banners[] = {
	(NVME_BANNER "*"),
	"*Dumping D0Response*",		/* sedutil, whose log may have a time and a level */
	"*Entering hexDump*",
	"SCSI Status: Good*",		/* sg_raw */
	"Received * bytes of data:*",
};

struct reader {
	struct bytes *bytes;
	bool listing;		/* each line begins with its offset */
	bool words;		/* single spaces separate its groups, without a colon */
	size_t row;		/* how many bytes the line before had */
	bool repeating;		/* that line stands for all up to the next offset */
};

/* Binary data can decode as UTF-16 or UTF-32, so @wide text must be all ASCII. */
static bool is_clean(const char *text, bool wide)
{
	for (; *text; text++) {
		const uint8_t next = *text;

		if (isascii(next) ? iscntrl(next) && !isspace(next) : wide)
			return false;
	}
	return true;
}

/*
 * Whether it begins as text, with at most one unprintable character. Every binary dump begins with
 * several small numbers, except perhaps an ESC, which is recognised by its operation code.
 */
static bool begins_as_text(const struct bytes *content)
{
	const size_t most = OPENING_LETTERS * sizeof(uint32_t);
	const struct bytes start = { content->data, content->size < most ? content->size : most };
	char *text = file_try_decode(&start);
	const struct bytes opening = text ? (struct bytes){ (uint8_t *)text, strlen(text) } : start;
	const bool possible = opening.size >= OPENING_LETTERS / 2 &&
			      *opening.data != SECPROTO_ESC_OPCODE;
	size_t strays = 0;

	for (size_t i = 0; i < opening.size && i < OPENING_LETTERS; i++)
		strays += !isprint(opening.data[i]) && !isspace(opening.data[i]);
	free(text);
	return possible && strays <= 1;
}

static bool is_text(const struct bytes *content)
{
	char *text __free = file_try_decode(content);

	return (text && is_clean(text, memchr(content->data, 0, content->size))) ||
	       begins_as_text(content);
}

/* nvme-cli prints its banner even with --raw-binary. Returns whether @content was such a dump. */
static bool drop_raw_banner(struct bytes *content)
{
	uint8_t *newline = memchr(content->data, '\n', content->size);
	struct bytes rest;

	if (!newline || strncmp((char *)content->data, NVME_BANNER, strlen(NVME_BANNER)))
		return false;
	rest = (struct bytes){ newline + 1, content->data + content->size - (newline + 1) };
	if (is_text(&rest))
		return false;
	memmove(content->data, rest.data, rest.size);
	content->size = rest.size;
	return true;
}

/* Sets @text, for the caller to free, or else leaves only the binary dump in @content. */
struct error *dump_text(const char *path, struct bytes *content, char **text)
{
	if (drop_raw_banner(content) || !is_text(content))
		return NULL;
	*text = file_try_decode(content);
	if (*text)
		return NULL;
	return failure("%s: is text with a zero byte or half a character in it; " ADVICE, path);
}

static struct error *add_bytes(struct bytes *bytes, const uint8_t *data, size_t size)
{
	if (size > MAX_DUMP_SIZE - bytes->size)
		return failure("more than %d MiB, the limit for a dump", MAX_DUMP_SIZE >> 20);
	memcpy(bytes->data + bytes->size, data, size);
	bytes->size += size;
	return NULL;
}

static struct error *take_group(struct reader *reader, const char *group)
{
	const bool marked = !strncasecmp(group, "0x", 2);
	const char *digits = marked ? group + 2 : group;
	char *whole __free = format("%s%s", marked && strlen(digits) == 1 ? "0" : "", digits);
	struct bytes bytes __cleanup(bytes_free) = {};

	if (!*digits || digits[strspn(digits, HEX_DIGITS)]) {
		char *shown __free = printable(group);

		return failure("'%.16s' is not hex; " ADVICE, shown);
	}
	if (hex_decode(whole, &bytes))
		return failure("'%.16s' has an odd number of hex digits; give two for each byte",
			       group);
	return add_bytes(reader->bytes, bytes.data, bytes.size);
}

static struct error *take_groups(struct reader *reader, char *line)
{
	struct error *error = NULL;
	char *rest;

	for (char *at = line; (at = strstr(at, "\\x"));)
		memset(at, ' ', 2);
	for (char *group = strtok_r(line, SEPARATORS, &rest); !error && group && *group != '#';
	     group = strtok_r(NULL, SEPARATORS, &rest))
		error = take_group(reader, group);
	return error;
}

/* Whether a column of characters follows the hex. The first row of every dump has a dot there. */
static bool has_characters(const char *line)
{
	const char *gap = strstr(line, "  ");

	return gap && line[strcspn(line, ".#")] == '.' && strchr(line, '.') > gap;
}

/* It is a listing if the first line begins with the offset 0, and not with bytes that are zero. */
static struct error *detect_listing(struct reader *reader, const char *line)
{
	const size_t zeros = strspn(line, "0");
	const char *after = line + zeros, *first = after + strspn(after, BLANKS);
	const size_t digits = strspn(first, HEX_DIGITS);
	const bool marked = zeros >= 4 && (!strncmp(after, ": ", 2) || !strncmp(after, " - ", 3));

	/* sedutil's offset and sg_raw's look like data, so only the characters tell. */
	reader->words = zeros == 4 && digits == 8 && has_characters(first);
	reader->listing = marked || reader->words ||
			  (zeros == 2 && digits == 2 && first - after > 2 && has_characters(first));
	if (reader->listing || first == after || zeros < 6 || zeros > 8)
		return NULL;
	if (zeros == 7 && digits == 4)
		return failure("has 16-bit words in an unknown byte order; %s",
			       "use 'hexdump -C' or 'xxd'");
	reader->listing = digits == 2;
	return NULL;
}

static struct error *go_to_offset(struct reader *reader, const char *line, size_t digits)
{
	const unsigned long long offset = strtoull(line, NULL, 16);
	struct bytes *bytes = reader->bytes;
	struct error *error = NULL;

	while (!error && reader->repeating && reader->row && bytes->size < offset)
		error = add_bytes(bytes, bytes->data + bytes->size - reader->row, reader->row);
	reader->repeating = false;
	if (error || (digits && offset == bytes->size))
		return error;
	return failure("expected the offset %zx in hex; is a line missing or changed?",
		       bytes->size);
}

static struct error *take_listing_line(struct reader *reader, char *line)
{
	const size_t digits = strspn(line, HEX_DIGITS);
	char *data = line + digits, *characters;
	/* The column of characters follows this gap. Without a colon, two spaces separate bytes. */
	const char *gap = *data == ':' || reader->words ? "  " : "   ";
	struct error *error;
	size_t before;

	if (*line == '*') {
		reader->repeating = true;
		return NULL;
	}
	error = go_to_offset(reader, line, digits);
	if (error)
		return error;

	data += strspn(data, SEPARATORS);
	data[strcspn(data, "|\">")] = '\0';
	characters = strstr(data, gap);
	if (characters)
		*characters = '\0';
	before = reader->bytes->size;
	error = take_groups(reader, data);
	reader->row = reader->bytes->size - before;
	return error;
}

static bool is_banner(const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(banners); i++) {
		if (!fnmatch(banners[i], line, 0))
			return true;
	}
	return false;
}

static struct error *take_line(struct reader *reader, char *line)
{
	struct error *error;

	line += strspn(line, BLANKS);
	if (!*line || *line == '#' || !strncmp(line, COLUMN_HEADS, strlen(COLUMN_HEADS)))
		return NULL;
	if (!reader->bytes->size && is_banner(line))
		return NULL;
	error = reader->bytes->size ? NULL : detect_listing(reader, line);
	return error ?:
	       reader->listing ? take_listing_line(reader, line) : take_groups(reader, line);
}

/* All of @text, which is modified, must be hex. */
struct error *dump_from_hex(const char *path, char *text, struct bytes *bytes)
{
	struct reader reader = { .bytes = bytes };

	bytes->data = must(malloc(MAX_DUMP_SIZE));
	for (unsigned int number = 1; text; number++) {
		struct error *error = take_line(&reader, strsep(&text, "\n"));

		if (error)
			return error_prefix(error, "%s:%u", path, number);
	}
	if (reader.repeating)
		return failure("%s: ends with '*', and no offset that says how often to repeat",
			       path);
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Reads and writes reference measurements. A statement that is not known may be a restriction, so
 * it is refused and never skipped. What format 1 means is fixed, since people store these files.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "reference.h"
#include "scan.h"

#define HEADER		"spdm-reference"
#define FORMAT		1

const struct file_kind reference_file = { "a reference file", 16 << 20 };

struct statement {
	struct reference *reference;
	const char *where;
	const char *usage;
	char *rest;
};

static struct error *usage_error(const struct statement *statement)
{
	return failure("write '%s'", statement->usage);
}

static bool is_word(const char *word, const char *wanted)
{
	return word && !strcasecmp(word, wanted);
}

static struct error *take_number(struct statement *statement, uint32_t min, uint32_t max,
				 uint32_t *number)
{
	const char *word = next_word(&statement->rest);

	return word ? parse_number(NULL, word, min, max, number) : usage_error(statement);
}

static struct firmware *last_firmware(const struct reference *reference)
{
	return reference->count ? &reference->items[reference->count - 1] : NULL;
}

static struct error *no_firmware(void)
{
	return failure("a line 'firmware NAME' must come before this one");
}

void reference_add_firmware(struct reference *reference, const char *name)
{
	list_add(reference)->name = printable(name);
}

static struct error *take_header(struct statement *statement)
{
	uint32_t number = 0;
	struct error *error = take_number(statement, 1, UINT32_MAX, &number);

	if (error || number <= FORMAT)
		return error;
	return failure("format %u is newer than this %s, which reads format %d; update it", number,
		       program_name, FORMAT);
}

static struct error *take_firmware(struct statement *statement)
{
	struct bytes name __cleanup(bytes_free) = {};

	for (const char *word; (word = next_word(&statement->rest));) {
		bytes_append(&name, word, strlen(word));
		bytes_append(&name, " ", 1);
	}
	if (!name.size)
		return usage_error(statement);
	name.data[name.size - 1] = '\0';
	reference_add_firmware(statement->reference, (char *)name.data);
	last_firmware(statement->reference)->where = printable(statement->where);
	return NULL;
}

/* The value is the rest of the line, which is empty for a measurement of no bytes. */
static struct error *take_value(struct statement *statement, struct bytes *value)
{
	for (const char *word; (word = next_word(&statement->rest));) {
		struct bytes part __cleanup(bytes_free) = {};
		const char *flaw = hex_decode(word, &part);

		if (flaw && *flaw)
			return failure("not a hex digit at '%.8s'", flaw);
		if (flaw)
			return failure("the value has an odd number of hex digits");
		bytes_append(value, part.data, part.size);
	}
	return NULL;
}

/* What follows the index: "any", or TYPE digest|raw HEX. */
static struct error *take_entry(struct statement *statement, struct reference_entry *entry)
{
	const char *word = next_word(&statement->rest);

	if (!word)
		return usage_error(statement);
	entry->any = is_word(word, "any");
	if (entry->any)
		return NULL;
	if (!measurement_type_named(word, &entry->block.type))
		return failure("'%.40s' is not a type of measurement, such as mutable-firmware, %s",
			       word, "nor 'any'");

	word = next_word(&statement->rest);
	entry->block.raw = is_word(word, "raw");
	if (!entry->block.raw && !is_word(word, "digest"))
		return usage_error(statement);
	return take_value(statement, &entry->block.value);
}

static struct error *take_measurement(struct statement *statement)
{
	struct firmware *firmware = last_firmware(statement->reference);
	struct reference_entry *entry;
	struct error *error;
	uint32_t index = 0;

	if (!firmware)
		return no_firmware();
	entry = list_add(&firmware->entries);
	error = take_number(statement, 0, UINT8_MAX, &index) ?: take_entry(statement, entry);
	if (error)
		return error;
	entry->block.index = index;

	for_each(other, &firmware->entries) {
		if (other != entry && other->block.index == index &&
		    (other->any || entry->any || other->block.raw == entry->block.raw))
			return failure("measurement %u is listed twice; %s", index,
				       "add a 'firmware' for each value");
	}
	return NULL;
}

static struct error *take_others(struct statement *statement)
{
	struct firmware *firmware = last_firmware(statement->reference);

	if (!is_word(next_word(&statement->rest), "any"))
		return usage_error(statement);
	if (!firmware)
		return no_firmware();
	firmware->others = true;
	return NULL;
}

static const struct keyword {
	const char *word;
	struct error *(*take)(struct statement *statement);
	const char *usage;
} keywords[] = {
	{ HEADER, take_header, HEADER " 1" },
	{ "firmware", take_firmware, "firmware NAME" },
	{ "measurement", take_measurement,
	  "measurement INDEX TYPE digest|raw HEX' or 'measurement INDEX any" },
	{ "others", take_others, "others any" },
};

/* Takes one statement, or a line without any. The caller puts @where, "FILE:LINE", on an error. */
struct error *reference_add_line(struct reference *reference, const char *where, const char *line)
{
	char *copy __free = format("%s", line);
	struct statement statement = { .reference = reference, .where = where, .rest = copy };
	const char *word = next_word(&statement.rest);

	if (!word)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++) {
		if (!is_word(word, keywords[i].word))
			continue;
		statement.usage = keywords[i].usage;
		return keywords[i].take(&statement) ?:
		       next_word(&statement.rest) ? usage_error(&statement) : NULL;
	}
	return failure("unknown statement '%.40s'; use 'firmware', 'measurement' or 'others'",
		       word);
}

static struct error *check_header(const char *path, const char *text)
{
	char *copy __free = format("%s", text);
	char *rest = copy, *line, *word = NULL;

	while (!word && (line = strsep(&rest, "\n")))
		word = next_word(&line);
	if (is_word(word, HEADER))
		return NULL;
	return failure("%s: does not begin with '" HEADER " %d'; see 'spdmctl reference'", path,
		       FORMAT);
}

static struct error *check_complete(const char *path, const struct reference *reference)
{
	if (!reference->count)
		return failure("%s: lists no firmware, so nothing could match it", path);
	for_each(firmware, reference) {
		if (!firmware->entries.count)
			return failure("%s: firmware '%s' lists no measurement", firmware->where,
				       firmware->name);
	}
	return NULL;
}

struct error *reference_from_bytes(const char *path, const struct bytes *content,
				   struct reference *reference)
{
	char *text __free = NULL;
	struct error *error = file_decode(path, content, reference_file.name, &text) ?:
			      check_header(path, text);
	char *rest = text, *line;

	for (unsigned int number = 1; !error && (line = strsep(&rest, "\n")); number++) {
		char *where __free = format("%s:%u", path, number);

		error = error_prefix(reference_add_line(reference, where, line), "%s", where);
	}
	return error ?: check_complete(path, reference);
}

struct error *reference_load(const char *path, struct reference *reference)
{
	struct bytes content __cleanup(bytes_free) = {};

	return file_read(path, &reference_file, &content) ?:
	       reference_from_bytes(path, &content, reference);
}

void reference_free(struct reference *reference)
{
	for_each(firmware, reference) {
		for_each(entry, &firmware->entries)
			bytes_free(&entry->block.value);
		free(firmware->entries.items);
		free(firmware->where);
		free(firmware->name);
	}
	free(reference->items);
	*reference = (struct reference){};
}

/* Returns a whole file that accepts just these measurements, for the caller to free. */
char *reference_text(const char *name, const struct measurements *measurements)
{
	char *shown __free = printable(name);
	char *text = NULL;
	size_t size;
	FILE *file = must(open_memstream(&text, &size));

	/* A # in the name would start a comment. */
	for (char *at = shown; (at = strchr(at, '#'));)
		*at = '_';

	fprintf(file, HEADER " %d\n\n", FORMAT);
	fputs("# Evidence must match one firmware in full. Append other files to accept more.\n"
	      "# For a value that may vary, write: measurement INDEX any\n", file);
	fprintf(file, "firmware %s\n", shown[strspn(shown, " ")] ? shown : "unnamed");
	for_each(block, measurements) {
		char *value __free = to_hex(block->value.data, block->value.size);

		fprintf(file, "\tmeasurement %u %s %s%s%s\n", block->index,
			measurement_type_name(block), measurement_format_name(block),
			*value ? " " : "", value);
	}
	return must(fclose(file) ? NULL : text);
}

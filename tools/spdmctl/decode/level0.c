// SPDX-License-Identifier: GPL-2.0
/* TCG Level 0 Discovery: a header, and then feature descriptors. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "decode.h"

#define HEADER_SIZE	48
#define LENGTH_SIZE	4
#define REVISION	1
#define FEATURE_SIIS	0x0005
#define SIIS_VERSION	1
#define SIIS_LENGTH	0x0c
#define MAX_FEATURES	1024	/* drives have a few dozen at most */

static void check_siis(const struct feature *feature, struct decoding *out)
{
	if (feature->version != SIIS_VERSION || feature->length != SIIS_LENGTH)
		add_warning(out, "feature 0005h (SIIS): %s is %u and Length %u, not 1 and 12",
			    "Data Structure Version", feature->version, feature->length);
}

/* @lacking bytes of the parameter data are beyond the end of @from. */
static struct error *take_feature(struct bytecursor *from, size_t lacking, struct decoding *out)
{
	const size_t at = HEADER_SIZE + from->pos, left = cursor_left(from);
	struct bytecursor header = *from;
	const uint16_t code = cursor_be16(&header);
	const size_t size = FEATURE_HEADER + (cursor_be16(&header) & UINT8_MAX);
	struct feature *feature;
	struct error *error;

	if (out->level0.features.count == MAX_FEATURES)
		return failure("has more than %d feature descriptors, the limit", MAX_FEATURES);
	if (header.overrun)
		return failure("the feature descriptor at byte %zu ends before its Length", at);
	if (size > left + lacking)
		return failure("feature %04xh at byte %zu: Length %zu runs past the parameter data",
			       code, at, size - FEATURE_HEADER);

	feature = list_add(&out->level0.features);
	error = feature_parse(code, cursor_slice(from, size < left ? size : left), feature);
	if (code == FEATURE_SIIS)
		check_siis(feature, out);
	return error;
}

static size_t trailing_zeros(struct bytecursor rest)
{
	size_t count = 0;

	while (cursor_left(&rest))
		count = cursor_u8(&rest) ? 0 : count + 1;
	return count;
}

struct error *level0_parse(const struct bytes *bytes, struct decoding *out)
{
	struct bytecursor in = bytecursor(bytes->data, bytes->size), features;
	const uint64_t length = cursor_be(&in, LENGTH_SIZE);
	const uint64_t size = LENGTH_SIZE + length;
	const uint64_t lacking = size > bytes->size ? size - bytes->size : 0;
	const uint32_t revision = cursor_be(&in, 4);
	struct error *error = NULL;
	size_t padding;

	cursor_take(&in, HEADER_SIZE - in.pos);
	if (in.overrun)
		return failure("has %zu bytes, but the Level 0 Discovery header alone has %d",
			       bytes->size, HEADER_SIZE);
	if (size < HEADER_SIZE)
		return failure("Length of Parameter Data is %u, less than the header's own %d",
			       (uint32_t)length, HEADER_SIZE - LENGTH_SIZE);
	/* A tool that takes the field for the whole size saves four bytes too few. */
	if (lacking > LENGTH_SIZE)
		return failure("Length of Parameter Data is %u, but only %zu bytes follow it",
			       (uint32_t)length, bytes->size - LENGTH_SIZE);
	if (lacking)
		add_warning(out, "is %zu bytes shorter than its %s says; %s",
			    (size_t)lacking, "Length of Parameter Data",
			    "fields in them are left out");
	if (revision != REVISION)
		add_warning(out, "Data Structure Revision is %u, and is read as %d",
			    revision, REVISION);

	out->level0.length = length;
	out->level0.revision = revision;
	features = cursor_slice(&in, size - lacking - HEADER_SIZE);
	padding = trailing_zeros(features);
	while (!error && cursor_left(&features) > padding)
		error = take_feature(&features, lacking, out);
	if (!error && cursor_left(&features))
		add_warning(out, "Length of Parameter Data counts %zu bytes of padding",
			    cursor_left(&features));
	return error;
}

static void print_feature(const struct feature *feature)
{
	char *data __free = to_hex(feature->data.data, feature->data.size);

	printf("  %04xh %s, version %u\n", feature->code, feature->name, feature->version);
	for_each(field, &feature->fields) {
		if (field->text)
			print_field(field->key, "%s", field->text);
		else if (field->is_flag)
			print_flag_field(field->key, field->value);
		else
			print_field(field->key, "%" PRIu64, field->value);
	}
	if (!feature->fields.count && *data)
		printf("    %s\n", data);
}

void level0_print(const struct decoding *decoding)
{
	printf("Level 0 Discovery, revision %u:\n", decoding->level0.revision);
	if (!decoding->level0.features.count)
		puts("  no features");
	for_each(feature, &decoding->level0.features)
		print_feature(feature);
}

void level0_free(struct decoding *decoding)
{
	for_each(feature, &decoding->level0.features) {
		for_each(field, &feature->fields)
			free(field->text);
		free(feature->fields.items);
		bytes_free(&feature->data);
	}
	free(decoding->level0.features.items);
}

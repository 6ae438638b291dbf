// SPDX-License-Identifier: GPL-2.0
/* Seals and opens secured messages, and reads and writes their descriptors. */
#include <string.h>

#include "envelope.h"

enum { AT_SEQUENCE = 8, AT_LENGTH = 10, AT_APPLICATION_LENGTH = 12 };
enum { AT_TYPE = 1, AT_STATUS = 2, AT_ELEMENT_LENGTH = 4, AT_OFFSET = 8, DESCRIPTOR_SIZE = 16 };

/* Both layouts count a descriptor's Offset as though Num Descriptors were at this byte. */
#define NOMINAL_START	16
#define COUNT_SIZE	4	/* Num Descriptors and its reserved bytes */
#define MAX_RANDOM_SIZE	32

static const struct layout {
	size_t aad;		/* where the authenticated bytes start */
	size_t start[2];	/* of Num Descriptors: without encryption, and with it */
	size_t descriptors;	/* from Num Descriptors to the first of them */
	bool tunnels;
} layouts[] = {
	[LAYOUT_STANDARD]	= { 0, { 16, 16 }, 4, true },
	[LAYOUT_LIBSPDM]	= { 4, { 12, 14 }, 3, false },
};

static size_t start_of(const struct envelope_format *format)
{
	return layouts[format->layout].start[format->encrypted];
}

static bool has_application_length(const struct envelope_format *format)
{
	return start_of(format) > AT_APPLICATION_LENGTH;
}

size_t envelope_length(const uint8_t *buf, size_t len)
{
	if (len < ENVELOPE_HEADER_SIZE)
		return ENVELOPE_HEADER_SIZE;
	return ENVELOPE_HEADER_SIZE + le_read(buf + AT_LENGTH, 2);
}

/* Sets up the cipher for the next record, and advances the sequence number. */
static struct aead_job next_job(struct bytes *record, const struct envelope_format *format,
				struct schedule *keys, enum direction direction)
{
	struct traffic *traffic = &keys->traffic[direction];
	size_t aad = layouts[format->layout].aad, tag = record->len - AEAD_TAG_SIZE;
	size_t text = format->encrypted ? ENVELOPE_HEADER_SIZE : tag;
	uint64_t sequence = traffic->sequence++;
	struct aead_job job = {
		.aead = keys->aead,
		.key = traffic->key,
		.aad = record->data + aad,
		.aad_len = text - aad,
		.text_len = tag - text,
	};

	memcpy(job.nonce, traffic->iv, AEAD_IV_SIZE);
	for (size_t i = 0; i < sizeof(sequence); i++, sequence >>= 8)
		job.nonce[format->big_endian ? AEAD_IV_SIZE - 1 - i : i] ^= (uint8_t)sequence;
	return job;
}

static void put_application_data(struct bytes *out, const struct envelope_format *format,
				 const struct contents *contents)
{
	const struct element *elements[] = { &contents->command, &contents->buffer };
	size_t count = !!contents->command.type + !!contents->buffer.type;
	size_t start = out->len, at = start + layouts[format->layout].descriptors;

	*bytes_fill(out, format->reserved, COUNT_SIZE + count * DESCRIPTOR_SIZE) = count;
	for (size_t i = 0; i < COUNT_OF(elements); i++) {
		const struct element *element = elements[i];
		size_t offset = element->len ? NOMINAL_START + out->len - start : 0;

		if (element->type) {
			out->data[at + AT_TYPE] = element->type;
			out->data[at + AT_STATUS] = element->status;
			le_write(out->data + at + AT_ELEMENT_LENGTH, element->len, 4);
			le_write(out->data + at + AT_OFFSET, offset + element->displacement, 4);
			at += DESCRIPTOR_SIZE;
		}
		bytes_put(out, element->data, element->len);
	}
}

void envelope_seal(struct bytes *out, const struct envelope_format *format, struct schedule *keys,
		   enum direction direction, const struct contents *contents)
{
	uint64_t sequence = keys->traffic[direction].sequence;
	size_t start = start_of(format);
	struct aead_job job;

	bytes_fill(out, format->reserved, start);
	put_application_data(out, format, contents);
	if (has_application_length(format))
		le_write(out->data + AT_APPLICATION_LENGTH, out->len - start, 2);
	/* The padding cycles through every length, so a host that rejects one always fails. */
	if (format->encrypted)
		bytes_put_random(out, MAX_RANDOM_SIZE - sequence % (MAX_RANDOM_SIZE + 1));
	bytes_fill(out, 0, AEAD_TAG_SIZE);

	le_write(out->data + AT_SESSION_ID, format->session_id, 4);
	le_write(out->data + AT_SEQUENCE, (uint32_t)sequence, 2);
	le_write(out->data + AT_LENGTH, out->len - ENVELOPE_HEADER_SIZE, 2);
	job = next_job(out, format, keys, direction);
	aead_seal(&job);
}

bool envelope_open(struct bytes *record, const struct envelope_format *format,
		   struct schedule *keys, enum direction direction)
{
	struct aead_job job;

	if (record->len < start_of(format) + AEAD_TAG_SIZE ||
	    le_read(record->data + AT_SEQUENCE, 2) != (uint16_t)keys->traffic[direction].sequence)
		return false;
	job = next_job(record, format, keys, direction);
	return aead_open(&job);
}

/* @data starts at Num Descriptors, and its elements lie from @first to @end. */
static const char *read_descriptor(const uint8_t *descriptor, const uint8_t *data, size_t first,
				   size_t end, struct contents *contents)
{
	size_t len = le_read(descriptor + AT_ELEMENT_LENGTH, 4);
	size_t offset = le_read(descriptor + AT_OFFSET, 4);
	uint8_t type = descriptor[AT_TYPE];
	struct element *element = type == DESCRIPTOR_DATA ? &contents->buffer : &contents->command;

	if (!type || (type > DESCRIPTOR_SPDM && type != DESCRIPTOR_DATA))
		return "a descriptor has a reserved type";
	if (element->type)
		return "a record has two descriptors of one category";
	*element = (struct element){ .type = type, .status = descriptor[AT_STATUS], .len = len };
	if (!len)
		return NULL;
	if (offset < NOMINAL_START + first || len > end || offset - NOMINAL_START > end - len)
		return "a descriptor points outside the record's data";
	element->data = data + offset - NOMINAL_START;
	return NULL;
}

const char *envelope_read(const struct bytes *record, const struct envelope_format *format,
			  struct contents *contents)
{
	const struct element *command = &contents->command, *buffer = &contents->buffer;
	const struct layout *layout = &layouts[format->layout];
	size_t room = record->len - AEAD_TAG_SIZE - start_of(format), len = room, first;
	const uint8_t *data = record->data + start_of(format);

	*contents = (struct contents){ 0 };
	if (has_application_length(format))
		len = le_read(record->data + AT_APPLICATION_LENGTH, 2);
	if (len < COUNT_SIZE || len > room)
		return "Application Data Length does not fit the record";
	first = COUNT_SIZE + (size_t)data[0] * DESCRIPTOR_SIZE;
	if (data[0] > MAX_DESCRIPTORS || first > len)
		return "a record has too many descriptors";

	for (size_t i = 0; i < data[0]; i++) {
		const uint8_t *descriptor = data + layout->descriptors + i * DESCRIPTOR_SIZE;
		const char *violation = read_descriptor(descriptor, data, first, len, contents);

		if (violation)
			return violation;
	}
	if (!command->len)
		return "a record has no command";
	if (command->type == DESCRIPTOR_SPDM && buffer->type)
		return "an SPDM message has a data buffer";
	if (command->type != DESCRIPTOR_SPDM && !layout->tunnels)
		return "a storage command in libspdm's layout";
	if (buffer->len && buffer->data != command->data + command->len)
		return "a data buffer does not directly follow its command";
	return NULL;
}

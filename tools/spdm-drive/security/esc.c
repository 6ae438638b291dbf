// SPDX-License-Identifier: GPL-2.0
/*
 * The device server's side of Encapsulated SCSI Commands, T10's proposal for SPC-4 4.3.4.  It
 * assigns no encapsulation type, so esc= gives the drive its types and their sizes.
 */
#include <ctype.h>
#include <stdlib.h>

#include "drive.h"
#include "parsers.h"

#define ESC_HEADER_SIZE		4
#define PREFIX_HEADER_SIZE	2
#define DESCRIPTOR_UNIT		4
#define MAX_DESCRIPTOR_SIZE	252
#define LAST_POSTFIX_TYPE	0x07
#define DATA_TRANSFER_SHIFT	6
#define GROUP_SHIFT		5
#define VARIABLE_LENGTH		0x7f
#define VARIABLE_HEADER_SIZE	8
#define SECURITY_AT_LENGTH	6

static bool take_size(const char **text, uint8_t *size)
{
	unsigned long number;
	char *end;

	if (**text != ':' || !isdigit((unsigned char)(*text)[1]))
		return false;
	number = strtoul(*text + 1, &end, 10);
	*text = end;
	*size = number;
	return number && number <= MAX_DESCRIPTOR_SIZE && !(number % DESCRIPTOR_UNIT);
}

bool parse_esc(const struct option_row *row, const char *value, void *field,
	       struct security_error *err)
{
	struct esc_types types = { .any = *value };

	(void)row;
	while (*value) {
		char *end;
		const unsigned long type = strtoul(value, &end, 16);

		if (!isxdigit((unsigned char)*value) || !type || type > UINT8_MAX ||
		    types.prefix[type])
			return security_fail(err, "give each TYPE once, in hex from 01 to ff");
		value = end;
		if (!take_size(&value, &types.prefix[type]) ||
		    (type <= LAST_POSTFIX_TYPE && !take_size(&value, &types.postfix[type])) ||
		    (*value && (*value++ != '+' || !*value)))
			return security_fail(err, "give TYPE:PREFIX, and :POSTFIX up to type 07; %s",
					     "sizes are multiples of 4, from 4 to 252");
	}
	*(struct esc_types *)field = types;
	return true;
}

bool security_has_esc(const struct security *sec)
{
	return sec->options.esc.any;
}

static void note_layer(struct bytes *notes, uint8_t type, const uint8_t *prefix, size_t prefix_len,
		       const uint8_t *postfix, size_t postfix_len)
{
	bytes_put_u8(notes, ' ');
	bytes_put_hex(notes, &type, 1);
	bytes_put_u8(notes, ':');
	bytes_put_hex(notes, prefix + PREFIX_HEADER_SIZE, prefix_len - PREFIX_HEADER_SIZE);
	bytes_put_u8(notes, ':');
	bytes_put_hex(notes, postfix, postfix_len);
}

/* Takes the outermost layer's descriptors off both ends of @rest, and sets @type to the next's. */
static const char *remove_layer(struct security *sec, uint8_t *type, struct security_wire *rest)
{
	const size_t prefix = sec->options.esc.prefix[*type];
	const size_t postfix = sec->options.esc.postfix[*type];
	const uint8_t *descriptor = rest->data;

	if (!prefix)
		return "an ESC layer has a type that the drive lacks";
	if (prefix + postfix >= rest->len)
		return "an ESC layer leaves no room for the encapsulated CDB";
	rest->data += prefix;
	rest->len -= prefix + postfix;
	if (postfix && descriptor[1] != prefix - PREFIX_HEADER_SIZE + rest->len)
		return "POSTFIX PARAMETERS OFFSET does not point to its layer's postfix";
	if (!postfix && descriptor[1])
		return "the reserved byte of an ESC prefix is not zero";

	note_layer(&sec->record.last_layers, *type, descriptor, prefix, rest->data + rest->len,
		   postfix);
	sec->record.count[COUNT_ESC_LAYERS]++;
	*type = descriptor[0];
	return NULL;
}

/* Table 11.  A reserved or a vendor's group may have any length. */
static bool has_its_length(const struct security_wire *cdb)
{
	static const uint8_t sizes[] = { 6, 10, 10, 0, 16, 12, 0, 0 };
	const size_t size = sizes[cdb->data[0] >> GROUP_SHIFT];

	if (cdb->data[0] == VARIABLE_LENGTH)
		return cdb->len >= VARIABLE_HEADER_SIZE &&
		       cdb->len - VARIABLE_HEADER_SIZE == cdb->data[VARIABLE_HEADER_SIZE - 1];
	return !size || size == cdb->len;
}

/* A security command of length zero can be said to have its buffer, or to have none. */
static bool transfer_agrees(enum esc_transfer said, enum esc_transfer actual, const uint8_t *cdb)
{
	if (cdb[0] != SECURITY_PROTOCOL_IN && cdb[0] != SECURITY_PROTOCOL_OUT)
		return said == actual;
	if (said == ESC_NO_DATA)
		return !le_read(cdb + SECURITY_AT_LENGTH, 4);
	return said == (cdb[0] == SECURITY_PROTOCOL_IN ? ESC_DATA_IN : ESC_DATA_OUT);
}

static const char *unwrap(struct security *sec, struct security_wire *cdb, enum esc_transfer actual)
{
	const uint8_t *header = cdb->data;
	uint8_t type;

	if (cdb->len <= ESC_HEADER_SIZE)
		return "an ESC CDB has nothing after its header";
	if ((uint8_t)(header[1] << (8 - DATA_TRANSFER_SHIFT)) || header[2])
		return "a reserved field of an ESC CDB is not zero";
	type = header[3];
	if (!type)
		return "OUTERMOST ENCAPSULATION TYPE is zero";

	cdb->data += ESC_HEADER_SIZE;
	cdb->len -= ESC_HEADER_SIZE;
	while (type) {
		const char *violation = remove_layer(sec, &type, cdb);

		if (violation)
			return violation;
	}

	if (cdb->data[0] == ESC_OPERATION_CODE)
		return "an ESC CDB is inside another";
	if (!has_its_length(cdb))
		return "the encapsulated CDB is not as long as its operation code says";
	if (!transfer_agrees(header[1] >> DATA_TRANSFER_SHIFT, actual, cdb->data))
		return "DATA TRANSFER is not that of the encapsulated CDB";
	return NULL;
}

bool security_unwrap(struct security *sec, struct security_wire *cdb, enum esc_transfer actual)
{
	const char *violation;

	sec->record.count[COUNT_ESC_COMMANDS]++;
	sec->record.last_layers.len = 0;
	violation = unwrap(sec, cdb, actual);
	if (violation)
		record_violation(&sec->record, COUNT_BAD_COMMANDS, violation);
	return !violation;
}

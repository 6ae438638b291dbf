// SPDX-License-Identifier: GPL-2.0
/* Explains the CDB of an Encapsulated SCSI Command. The rules are the kernel's own code. */
#include <linux/secproto_esc.h>
#include <scsi/scsi_proto.h>
#include <stdio.h>
#include <stdlib.h>

#include "decode.h"

#define HEADER_RESERVED	0x3fff	/* of bytes 1 and 2 */
#define INC_512		0x80
#define MAX_GUESSES	4

static const char *const transfers[] = {
	[SECPROTO_ESC_NO_DATA]	= "none",
	[SECPROTO_ESC_DATA_IN]	= "data-in",
	[SECPROTO_ESC_DATA_OUT]	= "data-out",
	[SECPROTO_ESC_BOTH]	= "both",
};

static void set_rest(json_object *object, const char *key, struct bytecursor rest)
{
	const size_t size = cursor_left(&rest);

	set(object, key, new_hex(cursor_take(&rest, size), size));
}

static json_object *describe_command(struct bytecursor cdb)
{
	json_object *command = new_object();
	uint8_t opcode, protocol;

	set_rest(command, "cdb", cdb);
	opcode = cursor_u8(&cdb);
	set_code(command, "operation_code", opcode, 2);
	if (opcode != SECURITY_PROTOCOL_IN && opcode != SECURITY_PROTOCOL_OUT)
		return command;

	protocol = cursor_u8(&cdb);
	set_text(command, "operation",
		 opcode == SECURITY_PROTOCOL_IN ? "SECURITY PROTOCOL IN" : "SECURITY PROTOCOL OUT");
	set_code(command, "protocol", protocol, 2);
	set_text(command, "protocol_name", protocol_name(protocol));
	set_code(command, "specific", cursor_be16(&cdb), 4);
	set(command, "inc_512", json_object_new_boolean(cursor_u8(&cdb) & INC_512));
	cursor_take(&cdb, 1);
	set_number(command, "length", cursor_be(&cdb, 4));
	return command;
}

/* The sizes under which this layer, the innermost, holds a sound CDB. NULL if there are none. */
static char *guess_sizes(const struct secproto_esc_walk *walk, size_t postfix)
{
	char *guesses = NULL;
	int count = 0;

	for (size_t prefix = SECPROTO_ESC_ALIGN; prefix < walk->rest.len && count < MAX_GUESSES;
	     prefix += SECPROTO_ESC_ALIGN) {
		struct secproto_esc_walk trial = *walk;
		struct secproto_esc_layer layer;
		char *before = guesses;

		if (secproto_esc_next(&trial, prefix, postfix, &layer))
			continue;
		guesses = format("%s%s0x%02x:%zu%s%.0zu", before ?: "", count++ ? " or " : "",
				 walk->type, prefix, postfix ? ":" : "", postfix);
		free(before);
	}
	return guesses;
}

/* Without its sizes, a layer still shows the next one's type and where its own postfix is. */
static char *explain_unsized(const struct secproto_esc_walk *walk, json_object *layer,
			     json_object *result)
{
	const bool has_postfix = secproto_esc_has_postfix(walk->type);
	struct bytecursor rest = walk->rest, between;
	const uint8_t next = cursor_u8(&rest), offset = cursor_u8(&rest);
	struct secproto_esc_walk trial = *walk;
	struct secproto_esc_layer found;
	char *guesses, *ending;
	size_t postfix;

	between = cursor_slice(&rest, has_postfix ? offset : cursor_left(&rest));
	postfix = cursor_left(&rest);
	if (has_postfix && (!postfix || postfix % SECPROTO_ESC_ALIGN))
		return format("POSTFIX PARAMETERS OFFSET is %u, which leaves %s", offset,
			      "no postfix descriptor of 4, 8, 12... bytes");
	guesses = next ? NULL : guess_sizes(walk, postfix);
	/* If even the smallest prefix leaves no room for the next layer, none does. */
	if (!guesses) {
		const char *flaw = secproto_esc_next(&trial, SECPROTO_ESC_ALIGN, postfix, &found);

		if (flaw)
			return format("no size of prefix descriptor fits; with 4 bytes, %s", flaw);
	}

	if (has_postfix)
		set_rest(layer, "postfix", rest);
	set_rest(result, "undecoded", between);
	ending = format("%s%s", guesses ? "; these would fit: " : "", guesses ?: "");
	add_warning(result, format("to see inside type %02xh, give %s0x%02x:PREFIX%s%.0zu%s",
				   walk->type, "its descriptors' sizes in bytes as --sizes ",
				   walk->type, postfix ? ":" : "", postfix, ending));
	free(ending);
	free(guesses);
	return NULL;
}

/* Leaves @walk where it is if the layer's sizes are not known. */
static char *take_layer(struct secproto_esc_walk *walk, struct esc_sizes sizes, json_object *result)
{
	json_object *layer = new_object();
	struct bytecursor header = walk->rest;
	struct secproto_esc_layer found;
	const char *flaw;

	append(get(result, "layers"), layer);
	set_code(layer, "type", walk->type, 2);
	set_code(layer, "next_type", cursor_u8(&header), 2);
	if (secproto_esc_has_postfix(walk->type))
		set_number(layer, "postfix_offset", cursor_u8(&header));
	else if (cursor_u8(&header))
		add_warning(result, format("type %02xh: the reserved byte of its %s is not zero",
					   walk->type, "prefix descriptor"));
	if (!sizes.prefix)
		return explain_unsized(walk, layer, result);

	flaw = secproto_esc_next(walk, sizes.prefix, sizes.postfix, &found);
	if (flaw)
		return format("%s; are its --sizes right?", flaw);
	set(layer, "prefix", new_hex(found.prefix, found.prefix_len));
	if (found.postfix_len)
		set(layer, "postfix", new_hex(found.postfix, found.postfix_len));
	return NULL;
}

char *esc_parse(const struct bytes *bytes, const struct esc_sizes by_type[UINT8_MAX + 1],
		json_object *result)
{
	struct bytecursor header = bytecursor(bytes->data, bytes->size);
	struct secproto_esc_walk walk;
	const char *unsound = secproto_esc_begin(&walk, bytes->data, bytes->size);

	if (unsound)
		return format("%s", unsound);
	if (cursor_be(&header, 3) & HEADER_RESERVED)
		add_warning(result, format("the reserved bits after DATA TRANSFER are not zero"));
	set_number(result, "size", bytes->size);
	set_text(result, "data_transfer", transfers[walk.transfer]);
	set(result, "layers", new_array());

	for (unsigned int depth = 1; walk.type && !get(result, "undecoded"); depth++) {
		const uint8_t type = walk.type;
		char *cause = take_layer(&walk, by_type[type], result), *flaw;

		if (!cause)
			continue;
		flaw = format("layer %u (type %02xh): %s", depth, type, cause);
		free(cause);
		return flaw;
	}
	if (!walk.type)
		set(result, "command", describe_command(walk.rest));
	return NULL;
}

void esc_print(json_object *result)
{
	unsigned int depth = 0;

	printf("Encapsulated SCSI Command of %s bytes, DATA TRANSFER %s:\n", text_of(result, "size"),
	       text_of(result, "data_transfer"));
	for_each(layer, get(result, "layers")) {
		printf("  Layer %u%s\n", depth + 1, depth ? "" : ", the outermost");
		print_members(layer, 4);
		depth++;
	}
	if (get(result, "command")) {
		puts("  Encapsulated CDB");
		print_members(get(result, "command"), 4);
	} else {
		printf("  Its prefix parameters and all inside them\n    %s\n",
		       text_of(result, "undecoded"));
	}
}

// SPDX-License-Identifier: GPL-2.0
/* Explains the CDB of an Encapsulated SCSI Command. The checks are the kernel's own code. */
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

static void take_cdb(struct bytecursor in, struct esc_cdb *cdb)
{
	cdb->bytes = cursor_copy(in);
	cdb->opcode = cursor_u8(&in);
	if (cdb->opcode == SECURITY_PROTOCOL_IN)
		cdb->operation = "SECURITY PROTOCOL IN";
	else if (cdb->opcode == SECURITY_PROTOCOL_OUT)
		cdb->operation = "SECURITY PROTOCOL OUT";
	else
		return;

	cdb->protocol = cursor_u8(&in);
	cdb->specific = cursor_be16(&in);
	cdb->inc_512 = cursor_u8(&in) & INC_512;
	cursor_take(&in, 1);
	cdb->length = cursor_be(&in, 4);
}

/* The sizes under which this layer, the innermost, holds a valid CDB. NULL if there are none. */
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
static struct error *explain_unsized(const struct secproto_esc_walk *walk, struct esc_layer *layer,
				     struct decoding *out)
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
		return failure("POSTFIX PARAMETERS OFFSET is %u, which leaves %s", offset,
			       "no postfix descriptor of 4, 8, 12... bytes");
	guesses = next ? NULL : guess_sizes(walk, postfix);
	/* If even the smallest prefix leaves no room for the next layer, none does. */
	if (!guesses) {
		const char *flaw = secproto_esc_next(&trial, SECPROTO_ESC_ALIGN, postfix, &found);

		if (flaw)
			return failure("no size of prefix descriptor fits; with 4 bytes, %s", flaw);
	}

	if (has_postfix)
		layer->postfix = cursor_copy(rest);
	out->esc.undecoded = cursor_copy(between);
	ending = format("%s%s", guesses ? "; these would fit: " : "", guesses ?: "");
	add_warning(out, "to see inside type %02xh, give %s0x%02x:PREFIX%s%.0zu%s",
		    walk->type, "its descriptors' sizes in bytes as --sizes ",
		    walk->type, postfix ? ":" : "", postfix, ending);
	free(ending);
	free(guesses);
	return NULL;
}

/* Leaves @walk where it is if the layer's sizes are not known. */
static struct error *take_layer(struct secproto_esc_walk *walk, struct decoding *out)
{
	const struct esc_sizes sizes = out->esc_sizes[walk->type];
	struct esc_layer *layer = list_add(&out->esc.layers);
	struct bytecursor header = walk->rest;
	struct secproto_esc_layer found;
	const char *flaw;

	layer->type = walk->type;
	layer->next_type = cursor_u8(&header);
	layer->has_postfix = secproto_esc_has_postfix(walk->type);
	if (layer->has_postfix)
		layer->postfix_offset = cursor_u8(&header);
	else if (cursor_u8(&header))
		add_warning(out, "type %02xh: the reserved byte of its %s is not zero", walk->type,
			    "prefix descriptor");
	if (!sizes.prefix)
		return explain_unsized(walk, layer, out);

	flaw = secproto_esc_next(walk, sizes.prefix, sizes.postfix, &found);
	if (flaw)
		return failure("%s; are its --sizes right?", flaw);
	layer->prefix = bytes_copy(found.prefix, found.prefix_len);
	if (found.postfix_len)
		layer->postfix = bytes_copy(found.postfix, found.postfix_len);
	return NULL;
}

struct error *esc_parse(const struct bytes *bytes, struct decoding *out)
{
	struct bytecursor header = bytecursor(bytes->data, bytes->size);
	struct secproto_esc_walk walk;
	const char *flaw = secproto_esc_begin(&walk, bytes->data, bytes->size);
	struct esc *esc = &out->esc;

	if (flaw)
		return failure("%s", flaw);
	if (cursor_be(&header, 3) & HEADER_RESERVED)
		add_warning(out, "the reserved bits after DATA TRANSFER are not zero");
	esc->size = bytes->size;
	esc->data_transfer = transfers[walk.transfer];

	while (walk.type && !esc->undecoded.data) {
		const uint8_t type = walk.type;
		struct error *error = take_layer(&walk, out);

		if (error)
			return error_prefix(error, "layer %zu (type %02xh)", esc->layers.count,
					    type);
	}
	if (!walk.type)
		take_cdb(walk.rest, &esc->cdb);
	return NULL;
}

static void print_cdb(const struct esc_cdb *cdb)
{
	puts("  Encapsulated CDB");
	print_hex_field("cdb", &cdb->bytes);
	print_field("operation code", "%02x", cdb->opcode);
	if (!cdb->operation)
		return;
	print_field("operation", "%s", cdb->operation);
	print_field("protocol", "%02x", cdb->protocol);
	print_field("protocol name", "%s", protocol_name(cdb->protocol));
	print_field("specific", "%04x", cdb->specific);
	print_flag_field("inc 512", cdb->inc_512);
	print_field("length", "%u", cdb->length);
}

void esc_print(const struct decoding *decoding)
{
	const struct esc *esc = &decoding->esc;
	char *undecoded __free = to_hex(esc->undecoded.data, esc->undecoded.size);
	unsigned int depth = 0;

	printf("Encapsulated SCSI Command of %zu bytes, DATA TRANSFER %s:\n", esc->size,
	       esc->data_transfer);
	for_each(layer, &esc->layers) {
		printf("  Layer %u%s\n", depth + 1, depth ? "" : ", the outermost");
		print_field("type", "%02x", layer->type);
		print_field("next type", "%02x", layer->next_type);
		if (layer->has_postfix)
			print_field("postfix offset", "%u", layer->postfix_offset);
		print_hex_field("prefix", &layer->prefix);
		print_hex_field("postfix", &layer->postfix);
		depth++;
	}
	if (esc->undecoded.data)
		printf("  Its prefix parameters and all inside them\n    %s\n", undecoded);
	else
		print_cdb(&esc->cdb);
}

void esc_free(struct decoding *decoding)
{
	struct esc *esc = &decoding->esc;

	for_each(layer, &esc->layers) {
		bytes_free(&layer->prefix);
		bytes_free(&layer->postfix);
	}
	free(esc->layers.items);
	bytes_free(&esc->undecoded);
	bytes_free(&esc->cdb.bytes);
}

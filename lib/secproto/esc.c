// SPDX-License-Identifier: GPL-2.0
/*
 * Adds, removes and walks the layers of an Encapsulated SCSI Command. spdmctl
 * compiles this file too, on the few headers in tools/common/shim.
 */

#include <linux/export.h>
#include <linux/secproto_esc.h>
#include <linux/string.h>
#include <scsi/scsi_proto.h>

#define ESC_TRANSFER_SHIFT	6
#define ESC_TYPE_AT		3

#define GROUP_CODE_SHIFT	5
#define GROUP_RESERVED		3
#define SHORTEST_CDB		6

#define TOO_LONG		"ESC CDB is longer than 260 bytes"

/* Table 11. A vendor's CDB may have any length. */
static const u8 group_sizes[8] = { [0] = 6, [1] = 10, [2] = 10, [4] = 16, [5] = 12 };

/* SPC-4 4.3.3 */
static const char *check_variable_length(struct bytecursor cdb)
{
	u8 additional;

	cursor_take(&cdb, 7);	/* all before ADDITIONAL CDB LENGTH */
	additional = cursor_u8(&cdb);
	if (!additional || additional % 4 || additional != cursor_left(&cdb))
		return "encapsulated CDB has a wrong ADDITIONAL CDB LENGTH";
	return NULL;
}

/*
 * Only the caller knows the buffers of other commands than these two. For one
 * that transfers no bytes, DATA TRANSFER may name its buffer or none.
 */
static bool transfer_fits(struct bytecursor cdb, enum secproto_esc_transfer transfer)
{
	u8 opcode = cursor_u8(&cdb);

	if (opcode != SECURITY_PROTOCOL_IN && opcode != SECURITY_PROTOCOL_OUT)
		return true;
	cursor_take(&cdb, 5);	/* all before the length, whose byte order is of no matter here */
	if (transfer == SECPROTO_ESC_NO_DATA)
		return !cursor_le32(&cdb);
	return transfer == (opcode == SECURITY_PROTOCOL_IN ? SECPROTO_ESC_DATA_IN :
							     SECPROTO_ESC_DATA_OUT);
}

static const char *check_encapsulated(struct bytecursor cdb, enum secproto_esc_transfer transfer)
{
	struct bytecursor first = cdb;
	u8 opcode = cursor_u8(&first), group = opcode >> GROUP_CODE_SHIFT;

	if (opcode == SECPROTO_ESC_OPCODE)
		return "encapsulated CDB has OPERATION CODE 7Eh: no ESC may be in an ESC";
	if (cdb.len < SHORTEST_CDB)
		return "encapsulated CDB is shorter than 6 bytes";
	if (opcode == VARIABLE_LENGTH_CMD)
		return check_variable_length(cdb);
	if (group == GROUP_RESERVED)
		return "encapsulated CDB has a reserved OPERATION CODE";
	if (group_sizes[group] && group_sizes[group] != cdb.len)
		return "encapsulated CDB is not as long as its GROUP CODE says";
	if (!transfer_fits(cdb, transfer))
		return "DATA TRANSFER does not match the encapsulated CDB";
	return NULL;
}

/**
 * secproto_esc_check_sizes() - whether descriptor sizes are valid for Table x3
 * @type: the encapsulation type
 * @prefix_size: of its prefix descriptor, the two header bytes included
 * @postfix_size: of its postfix descriptor
 *
 * Return: NULL, or what is wrong.
 */
const char *secproto_esc_check_sizes(u8 type, size_t prefix_size, size_t postfix_size)
{
	if (!type)
		return "ENCAPSULATION TYPE is 00h, which means no layer";
	if (prefix_size > SECPROTO_ESC_MAX_SIZE || postfix_size > SECPROTO_ESC_MAX_SIZE)
		return TOO_LONG;
	if (!prefix_size || prefix_size % SECPROTO_ESC_ALIGN)
		return "prefix descriptor, with its 2 header bytes, must be 4, 8, 12... bytes";
	if (postfix_size % SECPROTO_ESC_ALIGN)
		return "postfix descriptor must be a multiple of 4 bytes";
	if (secproto_esc_has_postfix(type) && !postfix_size)
		return "ENCAPSULATION TYPE 01h to 07h needs a postfix descriptor";
	if (!secproto_esc_has_postfix(type) && postfix_size)
		return "ENCAPSULATION TYPE 08h to FFh has no postfix descriptor";
	return NULL;
}
EXPORT_SYMBOL_GPL(secproto_esc_check_sizes);

/**
 * secproto_esc_begin() - start at the outermost layer
 * @walk: receives the position, which points into @cdb
 * @cdb: an ESC CDB, whose reserved fields are ignored
 * @len: its length
 *
 * Return: NULL, or what is wrong.
 */
const char *secproto_esc_begin(struct secproto_esc_walk *walk, const void *cdb, size_t len)
{
	struct bytecursor c = bytecursor(cdb, len);
	struct secproto_esc_walk start;

	if (cursor_u8(&c) != SECPROTO_ESC_OPCODE)
		return "OPERATION CODE is not 7Eh, that of an ESC CDB";
	start.transfer = cursor_u8(&c) >> ESC_TRANSFER_SHIFT;
	cursor_u8(&c);	/* reserved */
	start.type = cursor_u8(&c);
	start.rest = cursor_slice(&c, cursor_left(&c));

	if (c.overrun)
		return "ESC CDB ends before OUTERMOST ENCAPSULATION TYPE";
	if (len > SECPROTO_ESC_MAX_SIZE)
		return TOO_LONG;
	if (!start.type)
		return "OUTERMOST ENCAPSULATION TYPE is zero";
	if (start.rest.len < SECPROTO_ESC_ALIGN + SHORTEST_CDB)
		return "ESC CDB is too short for a prefix descriptor and an encapsulated CDB";
	*walk = start;
	return NULL;
}
EXPORT_SYMBOL_GPL(secproto_esc_begin);

/**
 * secproto_esc_next() - step inside a layer
 * @walk: the position. Stepping inside the innermost layer also checks the
 *	encapsulated CDB.
 * @prefix_size: of the prefix descriptor for @walk->type, with its header
 * @postfix_size: of the postfix descriptor for that type
 * @layer: receives the layer, which points into the CDB
 *
 * Return: NULL, or what is wrong.
 */
const char *secproto_esc_next(struct secproto_esc_walk *walk, size_t prefix_size,
			      size_t postfix_size, struct secproto_esc_layer *layer)
{
	const char *flaw = secproto_esc_check_sizes(walk->type, prefix_size, postfix_size);
	struct secproto_esc_layer found = { .type = walk->type };
	struct bytecursor c = walk->rest, inside;
	u8 next, offset;

	if (flaw)
		return flaw;
	if (prefix_size > cursor_left(&c))
		return "prefix descriptor runs past the end of its layer";
	if (prefix_size + postfix_size > cursor_left(&c))
		return "postfix descriptor overlaps its prefix descriptor";

	next = cursor_u8(&c);
	offset = cursor_u8(&c);
	if (postfix_size && offset != cursor_left(&c) - postfix_size)
		return "POSTFIX PARAMETERS OFFSET does not point to the postfix descriptor";
	found.prefix_len = prefix_size - SECPROTO_ESC_PREFIX_HEADER;
	found.prefix = cursor_take(&c, found.prefix_len);
	inside = cursor_slice(&c, cursor_left(&c) - postfix_size);
	found.postfix_len = postfix_size;
	found.postfix = cursor_take(&c, postfix_size);

	if (!next)
		flaw = check_encapsulated(inside, walk->transfer);
	else if (inside.len < SECPROTO_ESC_ALIGN + SHORTEST_CDB)
		flaw = "NEXT ENCAPSULATION TYPE names a layer for which there is no room";
	if (flaw)
		return flaw;

	walk->type = next;
	walk->rest = inside;
	*layer = found;
	return NULL;
}
EXPORT_SYMBOL_GPL(secproto_esc_next);

/* A CDB that is not an ESC CDB gives a walk with no layers left. */
static const char *open_for_layer(struct secproto_esc_walk *walk, const struct secproto_cdb *cdb,
				  enum secproto_esc_transfer transfer)
{
	const char *flaw;

	if (cdb->len && cdb->bytes[0] == SECPROTO_ESC_OPCODE) {
		flaw = secproto_esc_begin(walk, cdb->bytes, cdb->len);
		if (!flaw && walk->transfer != transfer)
			return "DATA TRANSFER differs from that of the existing ESC CDB";
		return flaw;
	}
	*walk = (struct secproto_esc_walk){ .rest = bytecursor(cdb->bytes, cdb->len) };
	return check_encapsulated(walk->rest, transfer);
}

/**
 * secproto_esc_add() - add an outermost layer (4.3.4.1.2)
 * @cdb: any CDB. An ESC CDB gains a layer, and is not wrapped in another.
 * @transfer: the buffers that the encapsulated CDB uses
 * @layer: the layer, whose bytes lie outside @cdb
 *
 * Return: NULL, or what is wrong.
 */
const char *secproto_esc_add(struct secproto_cdb *cdb, enum secproto_esc_transfer transfer,
			     const struct secproto_esc_layer *layer)
{
	const size_t prefix_size = SECPROTO_ESC_PREFIX_HEADER + layer->prefix_len;
	u8 *prefix = cdb->bytes + SECPROTO_ESC_HEADER_SIZE;
	struct secproto_esc_walk inner;
	const char *flaw;
	size_t len;

	if ((unsigned int)transfer > SECPROTO_ESC_BOTH)
		return "DATA TRANSFER is not one of its four codes";
	flaw = secproto_esc_check_sizes(layer->type, prefix_size, layer->postfix_len) ?:
	       open_for_layer(&inner, cdb, transfer);
	if (flaw)
		return flaw;
	/* Within this size, POSTFIX PARAMETERS OFFSET always fits its byte. */
	len = SECPROTO_ESC_HEADER_SIZE + prefix_size + inner.rest.len + layer->postfix_len;
	if (cdb->len > SECPROTO_ESC_MAX_SIZE || len > SECPROTO_ESC_MAX_SIZE)
		return TOO_LONG;

	memmove(prefix + prefix_size, inner.rest.data, inner.rest.len);
	if (!inner.type) {
		cdb->bytes[0] = SECPROTO_ESC_OPCODE;
		cdb->bytes[1] = transfer << ESC_TRANSFER_SHIFT;
		cdb->bytes[2] = 0;
	}
	cdb->bytes[ESC_TYPE_AT] = layer->type;
	prefix[0] = inner.type;
	prefix[1] = layer->postfix_len ? layer->prefix_len + inner.rest.len : 0;
	memcpy(prefix + SECPROTO_ESC_PREFIX_HEADER, layer->prefix, layer->prefix_len);
	if (layer->postfix_len)
		memcpy(prefix + prefix_size + inner.rest.len, layer->postfix, layer->postfix_len);
	cdb->len = len;
	return NULL;
}
EXPORT_SYMBOL_GPL(secproto_esc_add);

/**
 * secproto_esc_remove() - remove the outermost layer (4.3.4.1.2)
 * @cdb: an ESC CDB. With its last layer it loses the ESC header too.
 * @prefix_size: of that layer's prefix descriptor, with its header
 * @postfix_size: of its postfix descriptor
 *
 * Return: NULL, or what is wrong.
 */
const char *secproto_esc_remove(struct secproto_cdb *cdb, size_t prefix_size, size_t postfix_size)
{
	struct secproto_esc_layer layer;
	struct secproto_esc_walk walk;
	const char *flaw;
	size_t kept;

	flaw = secproto_esc_begin(&walk, cdb->bytes, cdb->len) ?:
	       secproto_esc_next(&walk, prefix_size, postfix_size, &layer);
	if (flaw)
		return flaw;

	kept = walk.type ? SECPROTO_ESC_HEADER_SIZE : 0;
	cdb->bytes[ESC_TYPE_AT] = walk.type;
	memmove(cdb->bytes + kept, walk.rest.data, walk.rest.len);
	cdb->len = kept + walk.rest.len;
	return NULL;
}
EXPORT_SYMBOL_GPL(secproto_esc_remove);

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Encapsulated SCSI Commands (operation code 7Eh): a CDB inside layers of
 * parameters. Clauses are those of T10's proposal for SPC-4, revision 1.
 *
 * The proposal assigns no encapsulation types, and a descriptor does not hold
 * its own size, so whoever takes a layer off must know the sizes for its type.
 *
 * A function that can fail returns NULL, or a static sentence that names the
 * field and fits a netlink error message. It has then changed nothing.
 */
#ifndef _LINUX_SECPROTO_ESC_H
#define _LINUX_SECPROTO_ESC_H

#include <linux/bytecursor.h>
#include <linux/types.h>

#define SECPROTO_ESC_OPCODE		0x7e
#define SECPROTO_ESC_MAX_SIZE		260	/* of any CDB; Note x1 */
#define SECPROTO_ESC_HEADER_SIZE	4	/* Table x1 */
#define SECPROTO_ESC_PREFIX_HEADER	2	/* Tables x4 and x5 */
#define SECPROTO_ESC_ALIGN		4

/* DATA TRANSFER (Table x2) */
enum secproto_esc_transfer {
	SECPROTO_ESC_NO_DATA,
	SECPROTO_ESC_DATA_IN,
	SECPROTO_ESC_DATA_OUT,
	SECPROTO_ESC_BOTH,
};

/**
 * struct secproto_cdb - a CDB, with or without layers
 * @bytes: its bytes
 * @len: how many there are
 */
struct secproto_cdb {
	u8 bytes[SECPROTO_ESC_MAX_SIZE];
	size_t len;
};

/**
 * struct secproto_esc_layer - one layer of encapsulation parameters
 * @type: the encapsulation type
 * @prefix: what follows the two header bytes of the prefix descriptor
 * @prefix_len: 2, 6, 10 and so on
 * @postfix: the postfix descriptor
 * @postfix_len: 4, 8, 12 and so on for types 01h to 07h, and otherwise 0
 */
struct secproto_esc_layer {
	u8 type;
	const u8 *prefix;
	size_t prefix_len;
	const u8 *postfix;
	size_t postfix_len;
};

/**
 * struct secproto_esc_walk - a position among the layers, from the outside in
 * @transfer: DATA TRANSFER
 * @type: that of the layer to be taken next, or 0 after the innermost
 * @rest: from that layer's prefix descriptor to the end of its postfix
 *	descriptor, or after the innermost, the encapsulated CDB
 */
struct secproto_esc_walk {
	enum secproto_esc_transfer transfer;
	u8 type;
	struct bytecursor rest;
};

/* Table x3 */
static inline bool secproto_esc_has_postfix(u8 type)
{
	return type >= 0x01 && type <= 0x07;
}

const char *secproto_esc_check_sizes(u8 type, size_t prefix_size, size_t postfix_size);
const char *secproto_esc_add(struct secproto_cdb *cdb, enum secproto_esc_transfer transfer,
			     const struct secproto_esc_layer *layer);
const char *secproto_esc_remove(struct secproto_cdb *cdb, size_t prefix_size, size_t postfix_size);
const char *secproto_esc_begin(struct secproto_esc_walk *walk, const void *cdb, size_t len);
const char *secproto_esc_next(struct secproto_esc_walk *walk, size_t prefix_size,
			      size_t postfix_size, struct secproto_esc_layer *layer);

#endif /* _LINUX_SECPROTO_ESC_H */

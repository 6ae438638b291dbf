// SPDX-License-Identifier: GPL-2.0
/* What a module that includes only this header could use in release 5abacb3. */

#include <linux/secproto_esc.h>

#include "released.h"

CONSTANT(SECPROTO_ESC_OPCODE, 0x7e);
CONSTANT(SECPROTO_ESC_MAX_SIZE, 260);
CONSTANT(SECPROTO_ESC_HEADER_SIZE, 4);
CONSTANT(SECPROTO_ESC_PREFIX_HEADER, 2);
CONSTANT(SECPROTO_ESC_ALIGN, 4);

ENUMERATORS(secproto_esc_transfer, SECPROTO_ESC_NO_DATA, SECPROTO_ESC_DATA_IN,
	    SECPROTO_ESC_DATA_OUT, SECPROTO_ESC_BOTH);
CONSTANT(SECPROTO_ESC_NO_DATA, 0);
CONSTANT(SECPROTO_ESC_DATA_IN, 1);
CONSTANT(SECPROTO_ESC_DATA_OUT, 2);
CONSTANT(SECPROTO_ESC_BOTH, 3);

MEMBER(secproto_cdb, bytes, u8[SECPROTO_ESC_MAX_SIZE]);
MEMBER(secproto_cdb, len, size_t);

MEMBER(secproto_esc_layer, type, u8);
MEMBER(secproto_esc_layer, prefix, const u8 *);
MEMBER(secproto_esc_layer, prefix_len, size_t);
MEMBER(secproto_esc_layer, postfix, const u8 *);
MEMBER(secproto_esc_layer, postfix_len, size_t);

MEMBER(secproto_esc_walk, transfer, enum secproto_esc_transfer);
MEMBER(secproto_esc_walk, type, u8);
MEMBER(secproto_esc_walk, rest, struct bytecursor);

FUNCTION(bool, secproto_esc_has_postfix, u8);
FUNCTION(const char *, secproto_esc_check_sizes, u8, size_t, size_t);
FUNCTION(const char *, secproto_esc_add, struct secproto_cdb *, enum secproto_esc_transfer,
	 const struct secproto_esc_layer *);
FUNCTION(const char *, secproto_esc_remove, struct secproto_cdb *, size_t, size_t);
FUNCTION(const char *, secproto_esc_begin, struct secproto_esc_walk *, const void *, size_t);
FUNCTION(const char *, secproto_esc_next, struct secproto_esc_walk *, size_t, size_t,
	 struct secproto_esc_layer *);

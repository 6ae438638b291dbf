// SPDX-License-Identifier: GPL-2.0
/* What a module that includes only this header could use in release 5abacb3. */

#include <linux/bytecursor.h>

#include "released.h"

MEMBER(bytecursor, data, const u8 *);
MEMBER(bytecursor, len, size_t);
MEMBER(bytecursor, pos, size_t);
MEMBER(bytecursor, overrun, bool);

FUNCTION(struct bytecursor, bytecursor, const void *, size_t);
FUNCTION(size_t, cursor_left, const struct bytecursor *);
FUNCTION(const void *, cursor_take, struct bytecursor *, size_t);
FUNCTION(struct bytecursor, cursor_slice, struct bytecursor *, size_t);
FUNCTION(u8, cursor_u8, struct bytecursor *);
FUNCTION(u16, cursor_le16, struct bytecursor *);
FUNCTION(u32, cursor_le24, struct bytecursor *);
FUNCTION(u32, cursor_le32, struct bytecursor *);
FUNCTION(u16, cursor_be16, struct bytecursor *);

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bounds-checked reading of untrusted bytes.
 *
 * A read past the end yields zero or NULL and marks the cursor for good, so a
 * parser reads a run of fields and then checks once. It must check before it
 * follows a pointer that a read returned.
 */
#ifndef _LINUX_BYTECURSOR_H
#define _LINUX_BYTECURSOR_H

#include <linux/types.h>
#include <linux/unaligned.h>

/**
 * struct bytecursor - a position in a buffer
 * @data: the buffer
 * @len: its size
 * @pos: how much of it has been read
 * @overrun: a read has gone past the end
 */
struct bytecursor {
	const u8 *data;
	size_t len;
	size_t pos;
	bool overrun;
};

static inline struct bytecursor bytecursor(const void *data, size_t len)
{
	return (struct bytecursor){ .data = data, .len = len };
}

static inline size_t cursor_left(const struct bytecursor *c)
{
	return c->overrun ? 0 : c->len - c->pos;
}

static inline const void *cursor_take(struct bytecursor *c, size_t len)
{
	if (c->overrun || len > cursor_left(c)) {
		c->overrun = true;
		return NULL;
	}
	c->pos += len;
	return c->data + c->pos - len;
}

/* The next @len bytes as a cursor of their own, overrun if they are not there. */
static inline struct bytecursor cursor_slice(struct bytecursor *c, size_t len)
{
	const void *data = cursor_take(c, len);

	if (c->overrun)
		return (struct bytecursor){ .overrun = true };
	return bytecursor(data, len);
}

static inline u8 cursor_u8(struct bytecursor *c)
{
	const u8 *p = cursor_take(c, 1);

	return p ? *p : 0;
}

static inline u16 cursor_le16(struct bytecursor *c)
{
	const u8 *p = cursor_take(c, 2);

	return p ? get_unaligned_le16(p) : 0;
}

static inline u32 cursor_le24(struct bytecursor *c)
{
	const u8 *p = cursor_take(c, 3);

	return p ? get_unaligned_le24(p) : 0;
}

static inline u32 cursor_le32(struct bytecursor *c)
{
	const u8 *p = cursor_take(c, 4);

	return p ? get_unaligned_le32(p) : 0;
}

static inline u16 cursor_be16(struct bytecursor *c)
{
	const u8 *p = cursor_take(c, 2);

	return p ? get_unaligned_be16(p) : 0;
}

#endif /* _LINUX_BYTECURSOR_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* DER elements on a cursor. A malformed one leaves the cursor overrun. */
#ifndef _SPDM_DER_H
#define _SPDM_DER_H

#include <linux/asn1.h>
#include <linux/bytecursor.h>
#include <linux/minmax.h>
#include <linux/string.h>

#define DER_SEQUENCE		(ASN1_CONS_BIT | ASN1_SEQ)
#define DER_SET			(ASN1_CONS_BIT | ASN1_SET)
#define DER_IMPLICIT(n)		(ASN1_CONT << 6 | (n))
#define DER_EXPLICIT(n)		(DER_IMPLICIT(n) | ASN1_CONS_BIT)

static inline u8 der_next_tag(struct bytecursor c)
{
	return cursor_u8(&c);
}

static inline bool der_next_is(struct bytecursor c, u8 tag)
{
	return der_next_tag(c) == tag;
}

/* Takes an element that must have @tag, and returns its contents. */
static inline struct bytecursor der_take(struct bytecursor *c, u8 tag)
{
	const bool tag_ok = cursor_u8(c) == tag;
	size_t len = cursor_u8(c);

	/* Nothing in a chain of 64 KiB needs a longer length than these. */
	if (len == 0x81)
		len = cursor_u8(c);
	else if (len == 0x82)
		len = cursor_be16(c);
	else if (len & 0x80)
		c->overrun = true;

	if (!tag_ok)
		c->overrun = true;
	return cursor_slice(c, len);
}

/* As der_take(), but returns the element with its tag and length. */
static inline struct bytecursor der_take_whole(struct bytecursor *c, u8 tag)
{
	struct bytecursor ahead = *c;

	der_take(&ahead, tag);
	c->overrun = ahead.overrun;
	return cursor_slice(c, ahead.pos - c->pos);
}

/* As der_take(), for any @tag of one byte but zero. */
static inline struct bytecursor der_take_any(struct bytecursor *c, u8 *tag)
{
	*tag = der_next_tag(*c);
	if (!*tag || (*tag & ASN1_LONG_TAG) == ASN1_LONG_TAG)
		c->overrun = true;
	return der_take(c, *tag);
}

/* Takes a BIT STRING that must be whole bytes, and returns those. */
static inline struct bytecursor der_take_bytes_of_bits(struct bytecursor *c)
{
	struct bytecursor bits = der_take(c, ASN1_BTS);

	if (cursor_u8(&bits) || bits.overrun)
		c->overrun = true;
	return cursor_slice(&bits, cursor_left(&bits));
}

/* Takes an INTEGER that must not be negative, and returns it or @limit, whichever is less. */
static inline unsigned int der_take_count(struct bytecursor *c, u16 limit)
{
	struct bytecursor number = der_take(c, ASN1_INT);
	unsigned int count = 0;

	if (!number.len || der_next_tag(number) & 0x80)
		c->overrun = true;
	while (cursor_left(&number))
		count = min_t(unsigned int, count << 8 | cursor_u8(&number), limit);
	return count;
}

/* As der_take(), but an absent element is returned as an empty one. */
static inline struct bytecursor der_take_optional(struct bytecursor *c, u8 tag)
{
	return der_next_is(*c, tag) ? der_take(c, tag) : cursor_slice(c, 0);
}

static inline bool der_same(const struct bytecursor *a, const struct bytecursor *b)
{
	return a->len == b->len && (!a->len || !memcmp(a->data, b->data, a->len));
}

/* Whether the contents of an OID are @encoded, which holds no zero byte. */
static inline bool der_is(struct bytecursor oid, const char *encoded)
{
	const struct bytecursor wanted = bytecursor(encoded, strlen(encoded));

	return der_same(&oid, &wanted);
}

/* Whether all of @c has been read, and no more. */
static inline bool der_done(const struct bytecursor *c)
{
	return !c->overrun && !cursor_left(c);
}

#endif /* _SPDM_DER_H */

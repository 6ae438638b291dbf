// SPDX-License-Identifier: GPL-2.0
/*
 * Distinguished names, compared as RFC 5280 7.1 says: whatever a string's type, its spacing and
 * the case of its ASCII letters. Other characters must be the same, since the kernel has no
 * tables to fold them with. Each function takes the contents of a Name.
 */

#include <kunit/visibility.h>
#include <linux/ctype.h>
#include <linux/export.h>

#include "der.h"
#include "x509.h"

#define TEXT_END	(-1)

/**
 * struct x509_text - a string that is being read as UTF-8
 * @c: the characters that are left
 * @width: the bytes of each, or 0 if they are UTF-8 already
 * @code: the present one
 * @trailing: how many of its bytes are still to come
 * @begun: something other than a space has been read
 */
struct x509_text {
	struct bytecursor c;
	unsigned int width;
	u32 code;
	unsigned int trailing;
	bool begun;
};

/* Returns false if the value is no string. T.61 is read as Latin-1, which is what CAs put there. */
static bool x509_text_of(const struct spdm_attribute *attribute, struct x509_text *text)
{
	*text = (struct x509_text){ .c = attribute->value };

	switch (attribute->tag) {
	case ASN1_UTF8STR:
		return true;
	case ASN1_PRNSTR:
	case ASN1_TEXSTR:
	case ASN1_IA5STR:
	case ASN1_VISSTR:
		text->width = 1;
		return true;
	case ASN1_BMPSTR:
		text->width = 2;
		return !(text->c.len % 2);
	case ASN1_UNISTR:
		text->width = 4;
		return !(text->c.len % 4);
	default:
		return false;
	}
}

/* What is past Unicode's range gives a number that is no byte, and so equals only itself. */
static int x509_text_byte(struct x509_text *text)
{
	static const u8 leads[] = { 0, 0xc0, 0xe0, 0xf0 };
	unsigned int i;

	if (text->trailing)
		return 0x80 | (text->code >> 6 * --text->trailing & 0x3f);
	if (!cursor_left(&text->c))
		return TEXT_END;
	if (!text->width)
		return cursor_u8(&text->c);

	for (text->code = 0, i = 0; i < text->width; i++)
		text->code = text->code << 8 | cursor_u8(&text->c);
	text->trailing = (text->code > 0x7f) + (text->code > 0x7ff) + (text->code > 0xffff);
	return leads[text->trailing] + (text->code >> 6 * text->trailing);
}

static bool x509_is_space(int byte)
{
	return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

/* The next byte, with no space at either end, one for each run of them, and no capitals. */
static int x509_text_next(struct x509_text *text)
{
	struct x509_text before;
	bool spaced = false;
	int byte;

	for (;; spaced = true) {
		before = *text;
		byte = x509_text_byte(text);
		if (!x509_is_space(byte))
			break;
	}
	if (spaced && text->begun && byte != TEXT_END) {
		*text = before;
		return ' ';
	}
	text->begun = true;
	return byte >= 'A' && byte <= 'Z' ? _tolower(byte) : byte;
}

static bool x509_same_attribute(const struct spdm_attribute *a, const struct spdm_attribute *b)
{
	struct x509_text one, other;
	int byte;

	if (!der_same(&a->type, &b->type))
		return false;
	if (a->tag == b->tag && der_same(&a->value, &b->value))
		return true;
	if (!x509_text_of(a, &one) || !x509_text_of(b, &other))
		return false;

	do {
		byte = x509_text_next(&one);
		if (byte != x509_text_next(&other))
			return false;
	} while (byte != TEXT_END);
	return true;
}

/* Returns false at the end of @rdn, and at a malformed attribute, which leaves it overrun. */
static bool x509_take_attribute(struct bytecursor *rdn, struct spdm_attribute *attribute)
{
	struct bytecursor pair;

	if (!cursor_left(rdn))
		return false;
	pair = der_take(rdn, DER_SEQUENCE);
	attribute->type = der_take(&pair, ASN1_OID);
	attribute->value = der_take_any(&pair, &attribute->tag);
	if (!der_done(&pair))
		rdn->overrun = true;
	return !rdn->overrun;
}

/* Reads the attributes of a valid @name in turn. @rdn is empty at first. */
bool spdm_next_attribute(struct bytecursor *name, struct bytecursor *rdn,
			 struct spdm_attribute *attribute)
{
	if (!cursor_left(rdn))
		*rdn = der_take(name, DER_SET);
	return x509_take_attribute(rdn, attribute);
}

bool spdm_name_is_valid(struct bytecursor name)
{
	struct spdm_attribute attribute;

	while (cursor_left(&name)) {
		struct bytecursor rdn = der_take(&name, DER_SET);
		unsigned int count = 0;

		while (x509_take_attribute(&rdn, &attribute))
			count++;
		if (rdn.overrun || !count || count > SPDM_MAX_RDN_SIZE)
			return false;
	}
	return !name.overrun;
}

/* An RDN is a set, and the order of its encoding depends on the strings' types. */
static bool x509_same_rdn(struct bytecursor a, struct bytecursor b)
{
	struct spdm_attribute ours, theirs;
	unsigned int paired = 0, i;

	while (x509_take_attribute(&a, &ours)) {
		struct bytecursor rest = b;

		for (i = 0; ; i++) {
			if (!x509_take_attribute(&rest, &theirs))
				return false;
			if (!(paired & BIT(i)) && x509_same_attribute(&ours, &theirs))
				break;
		}
		paired |= BIT(i);
	}
	for (i = 0; x509_take_attribute(&b, &theirs); i++)
		if (!(paired & BIT(i)))
			return false;
	return true;
}

/* Moves @name past the RDNs of @base, if it begins with them. Both are valid. */
static bool x509_take_prefix(struct bytecursor *name, struct bytecursor base)
{
	while (cursor_left(&base))
		if (!x509_same_rdn(der_take(&base, DER_SET), der_take(name, DER_SET)))
			return false;
	return true;
}

bool spdm_name_is_within(struct bytecursor name, struct bytecursor base)
{
	return x509_take_prefix(&name, base);
}

bool spdm_same_name(struct bytecursor a, struct bytecursor b)
{
	return der_same(&a, &b) || (x509_take_prefix(&a, b) && der_done(&a));
}
EXPORT_SYMBOL_IF_KUNIT(spdm_same_name);

// SPDX-License-Identifier: GPL-2.0
/* Walks the DER in extensions that OpenSSL has no type for. */
#include <string.h>

#include "internal.h"

struct bytecursor der_of(const ASN1_STRING *value)
{
	return bytecursor(ASN1_STRING_get0_data(value), ASN1_STRING_length(value));
}

/* Takes one element. Returns false, and leaves @in as it was, unless a whole one is there. */
bool der_next(struct bytecursor *in, uint8_t *tag, struct bytecursor *contents)
{
	struct bytecursor rest = *in;
	const long left = (long)cursor_left(&rest);
	const uint8_t *start = cursor_take(&rest, 0), *at = start;
	int number, class;
	long length;

	/* The other bits of the result stand for an error and an indefinite length. */
	if (!left || ASN1_get_object(&at, &length, &number, &class, left) & ~V_ASN1_CONSTRUCTED)
		return false;
	*tag = *start;
	cursor_take(in, at - start);
	*contents = cursor_slice(in, length);
	return true;
}

/* The same, if the element has @tag. */
bool der_take(struct bytecursor *in, uint8_t tag, struct bytecursor *contents)
{
	struct bytecursor rest = *in, inside;
	uint8_t found;

	if (!der_next(&rest, &found, &inside) || found != tag)
		return false;
	*in = rest;
	*contents = inside;
	return true;
}

/* The same, if nothing follows the element. */
bool der_unwrap(struct bytecursor in, uint8_t tag, struct bytecursor *contents)
{
	return der_take(&in, tag, contents) && !cursor_left(&in);
}

bool der_same(struct bytecursor one, struct bytecursor other)
{
	const size_t size = cursor_left(&one);

	return size == cursor_left(&other) &&
	       (!size || !memcmp(cursor_take(&one, size), cursor_take(&other, size), size));
}

/* Returns NULL unless an OID is next. The caller frees it. */
ASN1_OBJECT *der_take_oid(struct bytecursor *in)
{
	const uint8_t *start = cursor_take(in, 0), *at = start;
	ASN1_OBJECT *oid = d2i_ASN1_OBJECT(NULL, &at, (long)cursor_left(in));

	if (oid)
		cursor_take(in, at - start);
	return oid;
}

bool oid_is(const ASN1_OBJECT *oid, const char *text)
{
	char own[MAX_OID_LENGTH];

	return OBJ_obj2txt(own, sizeof(own), oid, 1) > 0 && !strcmp(own, text);
}

/* The time is quadratic, so the caller bounds their number. */
bool extensions_repeat(const STACK_OF(X509_EXTENSION) *extensions)
{
	for (int i = 0; i < sk_X509_EXTENSION_num(extensions); i++) {
		X509_EXTENSION *extension = sk_X509_EXTENSION_value(extensions, i);

		if (X509v3_get_ext_by_OBJ(extensions, X509_EXTENSION_get_object(extension), i) >= 0)
			return true;
	}
	return false;
}

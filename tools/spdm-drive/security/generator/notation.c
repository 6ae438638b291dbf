// SPDX-License-Identifier: GPL-2.0
/* The texts of a plan, and their translation into DER.  plan.h gives the notation. */
#include <openssl/objects.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "plan.h"

#define MAX_NESTING 16

const char *text(struct plan *plan, const char *format, ...)
{
	va_list args;
	char *made;

	va_start(args, format);
	must(vasprintf(&made, format, args) >= 0);
	va_end(args);
	bytes_put(&plan->texts, (const void *)&made, sizeof(made));
	return made;
}

const char *hex(struct plan *plan, const void *data, size_t len)
{
	struct bytes digits = { 0 };
	const char *made;

	bytes_put_hex(&digits, data, len);
	bytes_put_u8(&digits, '\0');
	made = text(plan, "%s", (const char *)digits.data);
	bytes_free(&digits);
	return made;
}

void texts_free(struct plan *plan)
{
	char **texts = (char **)plan->texts.data;

	for (size_t i = 0; i < plan->texts.len / sizeof(*texts); i++)
		free(texts[i]);
	bytes_free(&plan->texts);
}

/* Puts the length of all that follows @start before it. */
static void insert_length(struct bytes *out, size_t start)
{
	size_t len = out->len - start, size;
	uint8_t header[8], *end = header;

	ASN1_put_object(&end, 0, (int)len, 0, 0);
	size = end - header - 1;
	bytes_fill(out, 0, size);
	memmove(out->data + start + size, out->data + start, len);
	memcpy(out->data + start, header + 1, size);
}

static const char *put_oid(struct bytes *out, const char *at)
{
	char *name = strndup(at, strcspn(at, ">"));
	ASN1_OBJECT *oid = name ? OBJ_txt2obj(name, 0) : NULL;
	uint8_t *end;

	must(oid);
	end = bytes_fill(out, 0, i2d_ASN1_OBJECT(oid, NULL));
	must(i2d_ASN1_OBJECT(oid, &end) > 0);
	at += strlen(name) + 1;
	ASN1_OBJECT_free(oid);
	free(name);
	return at;
}

static const char *put_string(struct bytes *out, const char *at, char quote)
{
	for (; *at != quote; at++) {
		must(*at);
		bytes_put_be(out, (uint8_t)*at, quote == '|' ? 2 : 1);
	}
	return at + 1;
}

static const char *put_byte(struct bytes *out, const char *at)
{
	int high = OPENSSL_hexchar2int(at[0]), low = OPENSSL_hexchar2int(at[1]);
	char *end = (char *)at + 2;
	size_t count = *end == '*' ? strtoul(end + 1, &end, 10) : 1;

	must(high >= 0 && low >= 0);
	bytes_fill(out, high << 4 | low, count);
	return end;
}

void notation_put(struct bytes *out, const char *notation)
{
	size_t starts[MAX_NESTING], depth = 0;

	for (const char *at = notation; *at;) {
		char sign = *at++;

		if (sign == '{') {
			must(depth < MAX_NESTING);
			starts[depth++] = out->len;
		} else if (sign == '}') {
			must(depth);
			insert_length(out, starts[--depth]);
		} else if (sign == '<') {
			at = put_oid(out, at);
		} else if (sign == '\'' || sign == '|') {
			at = put_string(out, at, sign);
		} else if (sign != ' ') {
			at = put_byte(out, at - 1);
		}
	}
	must(!depth);
}

// SPDX-License-Identifier: GPL-2.0
/* The reader of the notation that hex.h describes. */

#include <kunit/visibility.h>
#include <linux/ctype.h>
#include <linux/export.h>
#include <linux/hex.h>
#include <linux/spdm_requester.h>

#include "hex.h"

#define HEX_MAX_DEPTH	16

struct blob blob_copy(struct kunit *test, const void *data, size_t len)
{
	return blob_join(test, (struct blob){ (u8 *)data, len }, (struct blob){});
}
EXPORT_SYMBOL_IF_KUNIT(blob_copy);

struct blob blob_join(struct kunit *test, struct blob first, struct blob second)
{
	struct blob both = { .len = first.len + second.len };

	both.data = kunit_kmalloc(test, both.len, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, both.data);
	memcpy(both.data, first.data, first.len);
	memcpy(both.data + first.len, second.data, second.len);
	return both;
}
EXPORT_SYMBOL_IF_KUNIT(blob_join);

/* Puts the DER length of all that follows @start in front of it. */
static int hex_close(struct spdm_buf *out, size_t start)
{
	const size_t len = out->len - start;
	const size_t size = len > 0xff ? 3 : len > 0x7f ? 2 : 1;
	u8 field[] = { 0x82, len > 0xff ? len >> 8 : 0x81, len };
	int ret = spdm_buf_append(out, field, size);

	if (ret)
		return ret;
	memmove(out->data + start + size, out->data + start, len);
	memcpy(out->data + start, field + sizeof(field) - size, size);
	return 0;
}

static int hex_byte(struct spdm_buf *out, const char **text)
{
	unsigned int count = 1;
	int ret = 0;
	u8 byte;

	if (hex2bin(&byte, *text, 1))
		return -EINVAL;
	*text += 2;
	if (**text == '[') {
		for (count = 0, ++*text; isdigit(**text); ++*text)
			count = count * 10 + **text - '0';
		if (**text != ']')
			return -EINVAL;
		++*text;
	}
	while (count-- && !ret)
		ret = spdm_buf_append(out, &byte, 1);
	return ret;
}

struct blob blob_parse(struct kunit *test, const char *text)
{
	size_t starts[HEX_MAX_DEPTH];
	struct spdm_buf out = {};
	unsigned int depth = 0;
	struct blob blob;
	int ret = 0;

	while (*text && !ret) {
		if (isspace(*text)) {
			text++;
		} else if (*text == '{' && depth < HEX_MAX_DEPTH) {
			starts[depth++] = out.len;
			text++;
		} else if (*text == '}' && depth) {
			ret = hex_close(&out, starts[--depth]);
			text++;
		} else {
			ret = hex_byte(&out, &text);
		}
	}

	blob = blob_copy(test, out.data, out.len);
	spdm_buf_free(&out);
	KUNIT_ASSERT_FALSE_MSG(test, ret || depth, "cannot read bytes at \"%.20s\"", text);
	return blob;
}
EXPORT_SYMBOL_IF_KUNIT(blob_parse);

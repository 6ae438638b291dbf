// SPDX-License-Identifier: GPL-2.0
/* The cursor and the DER reader on it, through which every byte from a device passes. */

#include <linux/spdm_requester.h>

#include "../der.h"
#include "hex.h"

static struct bytecursor cursor_on(struct kunit *test, const char *text)
{
	const struct blob blob = hex(test, text);

	return bytecursor(blob.data, blob.len);
}

static void cursor_reads_each_width(struct kunit *test)
{
	struct bytecursor c = cursor_on(test, "81 0182 010283 01020384 8102");

	KUNIT_EXPECT_EQ(test, cursor_u8(&c), 0x81);
	KUNIT_EXPECT_EQ(test, cursor_le16(&c), 0x8201);
	KUNIT_EXPECT_EQ(test, cursor_le24(&c), 0x830201);
	KUNIT_EXPECT_EQ(test, cursor_le32(&c), 0x84030201);
	KUNIT_EXPECT_EQ(test, cursor_left(&c), 2);
	KUNIT_EXPECT_EQ(test, cursor_be16(&c), 0x8102);
	KUNIT_EXPECT_EQ(test, cursor_left(&c), 0);
	KUNIT_EXPECT_NOT_NULL(test, cursor_take(&c, 0));
	KUNIT_EXPECT_FALSE(test, c.overrun);
}

static void cursor_stays_overrun(struct kunit *test)
{
	struct bytecursor c = cursor_on(test, "ff ff ff");

	KUNIT_EXPECT_EQ(test, cursor_le32(&c), 0);
	KUNIT_EXPECT_TRUE(test, c.overrun);
	KUNIT_EXPECT_EQ(test, cursor_left(&c), 0);
	KUNIT_EXPECT_EQ(test, cursor_u8(&c), 0);
	KUNIT_EXPECT_NULL(test, cursor_take(&c, 0));
	KUNIT_EXPECT_TRUE(test, cursor_slice(&c, 0).overrun);
}

static void cursor_refuses_a_length_that_wraps(struct kunit *test)
{
	struct bytecursor c = cursor_on(test, "01 02");

	cursor_u8(&c);
	KUNIT_EXPECT_NULL(test, cursor_take(&c, SIZE_MAX));
	KUNIT_EXPECT_EQ(test, c.pos, 1);
}

static void cursor_slice_ends_where_it_says(struct kunit *test)
{
	struct bytecursor c = cursor_on(test, "01 02 03");
	struct bytecursor slice = cursor_slice(&c, 1);

	KUNIT_EXPECT_EQ(test, cursor_le16(&slice), 0);
	KUNIT_EXPECT_TRUE(test, slice.overrun);
	KUNIT_EXPECT_EQ(test, cursor_u8(&c), 2);
	KUNIT_EXPECT_TRUE(test, cursor_slice(&c, 2).overrun);
	KUNIT_EXPECT_TRUE(test, c.overrun);
}

/* @head is the size of tag and length, or 0 if the OCTET STRING is refused. */
static const struct der_case {
	const char *name;
	const char *der;
	size_t head;
	size_t len;
} der_cases[] = {
	{ "empty contents", "0400", 2, 0 },
	{ "the longest short length", "047f aa[127]", 2, 127 },
	{ "a length of one byte", "048180 aa[128]", 3, 128 },
	{ "a length of two bytes", "04820102 aa[258]", 4, 258 },
	{ "another element follows", "0401aa 0500", 2, 1 },
	{ "nothing", "" },
	{ "a tag alone", "04" },
	{ "another tag", "0301aa" },
	{ "the constructed form", "2401aa" },
	{ "contents cut short", "0402aa" },
	{ "a length cut short", "048201" },
	{ "an indefinite length", "0480 aa[128] 0000" },
	{ "a length of three bytes", "0483000001 aa[131]" },
	{ "a length of 4 GiB", "0484ffffffff aa[132]" },
};

KUNIT_ARRAY_PARAM_DESC(der, der_cases, name);

static void der_takes_an_element(struct kunit *test)
{
	const struct der_case *row = test->param_value;
	struct bytecursor c = cursor_on(test, row->der), again = c;
	const struct bytecursor contents = der_take(&c, ASN1_OTS);
	const struct bytecursor whole = der_take_whole(&again, ASN1_OTS);

	KUNIT_EXPECT_EQ(test, c.overrun, !row->head);
	KUNIT_EXPECT_EQ(test, contents.overrun, !row->head);
	KUNIT_EXPECT_EQ(test, again.overrun, !row->head);
	KUNIT_EXPECT_EQ(test, whole.overrun, !row->head);
	KUNIT_EXPECT_EQ(test, contents.len, row->len);
	KUNIT_EXPECT_EQ(test, whole.len, row->head + row->len);
	if (!row->head)
		return;
	KUNIT_EXPECT_PTR_EQ(test, contents.data, c.data + row->head);
	KUNIT_EXPECT_PTR_EQ(test, whole.data, c.data);
	KUNIT_EXPECT_EQ(test, der_done(&c), c.len == whole.len);
}

static void der_passes_over_what_is_absent(struct kunit *test)
{
	struct bytecursor c = cursor_on(test, "0101ff");

	KUNIT_EXPECT_EQ(test, der_take_optional(&c, ASN1_INT).len, 0);
	KUNIT_EXPECT_EQ(test, der_take_optional(&c, ASN1_BOOL).len, 1);
	KUNIT_EXPECT_EQ(test, der_take_optional(&c, ASN1_BOOL).len, 0);
	KUNIT_EXPECT_TRUE(test, der_done(&c));
}

static void buf_keeps_its_bytes_as_it_grows(struct kunit *test)
{
	struct spdm_buf buf __free(spdm_buf) = {};
	const struct blob part = hex(test, "ab[1000]");
	unsigned int i;

	KUNIT_EXPECT_EQ(test, spdm_buf_append(&buf, "\x01", 1), 0);
	for (i = 0; i < 70; i++)
		KUNIT_EXPECT_EQ(test, spdm_buf_append(&buf, part.data, part.len), 0);
	KUNIT_EXPECT_EQ(test, spdm_buf_append(&buf, NULL, 0), 0);
	EXPECT_BYTES(test, buf.data, buf.len, hex(test, "01 ab[70000]"));
	KUNIT_EXPECT_LE(test, buf.size, 2 * buf.len);
}

static struct kunit_case cursor_cases[] = {
	KUNIT_CASE(cursor_reads_each_width),
	KUNIT_CASE(cursor_stays_overrun),
	KUNIT_CASE(cursor_refuses_a_length_that_wraps),
	KUNIT_CASE(cursor_slice_ends_where_it_says),
	KUNIT_CASE_PARAM(der_takes_an_element, der_gen_params),
	KUNIT_CASE(der_passes_over_what_is_absent),
	KUNIT_CASE(buf_keeps_its_bytes_as_it_grows),
	{}
};

static struct kunit_suite cursor_suite = {
	.name = "spdm_cursor",
	.test_cases = cursor_cases,
};

kunit_test_suite(cursor_suite);

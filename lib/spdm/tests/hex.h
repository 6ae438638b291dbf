/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bytes written as text, so that a message or a certificate is one row of a table.
 *
 * Spaces mean nothing. "ab[32]" is that byte 32 times, and "30{...}" is a DER
 * element: its length takes the place of the braces.
 */
#ifndef _SPDM_TESTS_HEX_H
#define _SPDM_TESTS_HEX_H

#include <kunit/test.h>

/* Exactly as long as it says, so that KASAN sees a read past it. It lasts for the test. */
struct blob {
	u8 *data;
	size_t len;
};

struct blob blob_copy(struct kunit *test, const void *data, size_t len);
struct blob blob_join(struct kunit *test, struct blob first, struct blob second);
struct blob blob_parse(struct kunit *test, const char *text);

static inline struct blob hex(struct kunit *test, const char *text)
{
	return blob_parse(test, text);
}

#define EXPECT_BYTES(test, got, got_len, want) do {				\
	const struct blob _want = (want);					\
	const size_t _len = (got_len);						\
	struct kunit *_test = (test);						\
										\
	KUNIT_EXPECT_EQ(_test, _len, _want.len);				\
	if (_len && _len == _want.len)						\
		KUNIT_EXPECT_MEMEQ(_test, got, _want.data, _len);		\
} while (0)

#endif /* _SPDM_TESTS_HEX_H */

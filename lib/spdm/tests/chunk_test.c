// SPDX-License-Identifier: GPL-2.0
/* Large messages in both directions, from devices that keep the rules and that do not. */

#include "mock.h"

/* A DIGESTS of 36 bytes, under the handle 7 */
#define LARGE		"> 12810000\n< 127f0f00 07\n"
#define GET_0		LARGE "> 12860007 0000\n"
#define GET_1		GET_0 "< 12060007 00000000 14000000 24000000 12010001 aa[16]\n" \
			"> 12860007 0100\n"

static const struct script_case get_cases[] = {
	{ "two chunks", "none", GET_1 "< 12060107 01000000 10000000 bb[16]" },
	{ "padding after each", "none",
	  GET_0 "< 12060007 00000000 14000000 24000000 12010001 aa[16] ff[9]\n"
	  "> 12860007 0100\n< 12060107 01000000 10000000 bb[16] ff[9]" },
	{ "one chunk", "none",
	  GET_0 "< 12060107 00000000 24000000 24000000 12010001 aa[16] bb[16]" },
	{ "reserved fields set", "none", GET_1 "< 1206ff07 0100ffff 10000000 bb[16]" },
	{ "Busy between chunks", "none",
	  GET_1 "< 127f0300\nsleep: 1000\n> 12860007 0100\n< 12060107 01000000 10000000 bb[16]" },
	{ "an error between chunks", "drive-error", GET_1 "< 127f0500" },
	{ "RequestResynch between chunks", "too-many-restarts", GET_1 "< 127f4300" },
	{ "LargeResponse for a chunk", "drive-error", GET_1 "< 127f0f00 08" },
	{ "no handle", "bad-response", "> 12810000\n< 127f0f00" },
	{ "another handle", "bad-response", GET_1 "< 12060108 01000000 10000000 bb[16]" },
	{ "another version", "bad-response", GET_1 "< 13060107 01000000 10000000 bb[16]" },
	{ "another code", "bad-response", GET_1 "< 12050107 01000000 10000000 bb[16]" },
	{ "a chunk repeated", "bad-response", GET_1 "< 12060107 00000000 10000000 bb[16]" },
	{ "a chunk skipped", "bad-response", GET_1 "< 12060107 02000000 10000000 bb[16]" },
	{ "an empty chunk", "bad-response", GET_1 "< 12060007 01000000 00000000" },
	{ "a chunk cut short", "bad-response", GET_1 "< 12060107 01000000 10000000 bb[15]" },
	{ "a header cut short", "bad-response", GET_0 "< 12060107 00000000 2400" },
	{ "more than was announced", "bad-response", GET_1 "< 12060107 01000000 11000000 bb[17]" },
	{ "LastChunk too early", "bad-response", GET_1 "< 12060107 01000000 0f000000 bb[15]" },
	{ "no LastChunk", "bad-response", GET_1 "< 12060007 01000000 10000000 bb[16]" },
	{ "a message of no bytes", "bad-response", GET_0 "< 12060107 00000000 00000000 00000000" },
	{ "a message without a header", "bad-response",
	  GET_0 "< 12060107 00000000 02000000 02000000 1201" },
	{ "a message at the limit", "timeout",
	  GET_0 "< 12060007 00000000 04000000 00001000 12010001\n> 12860007 0100" },
	{ "a message over the limit", "message-too-large",
	  GET_0 "< 12060007 00000000 04000000 01001000 12010001" },
};

KUNIT_ARRAY_PARAM_DESC(get, get_cases, name);

static void chunk_expect_digest(struct mock *mock)
{
	struct kunit *test = mock->test;
	const struct script_case *row = test->param_value;
	const bool arrived = !strcmp(row->outcome, "none");

	KUNIT_EXPECT_EQ(test, mock->conn->slots, arrived);
	if (arrived)
		EXPECT_BYTES(test, mock->conn->digests[0], 32, hex(test, "aa[16] bb[16]"));
}

static void chunk_get(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, SPDM_V12);

	mock_run_case(mock);
	chunk_expect_digest(mock);
}

#define GET_1_V14	"> 14810000\n< 147f0f00 07\n> 14860007 00000000\n"		\
			"< 14060007 00000000 14000000 24000000 14010001 aa[16]\n"	\
			"> 14860007 01000000\n"

static const struct script_case get_v14_cases[] = {
	{ "two chunks", "none", GET_1_V14 "< 14060107 01000000 10000000 bb[16]" },
	{ "another upper half", "bad-response", GET_1_V14 "< 14060107 01000100 10000000 bb[16]" },
};

KUNIT_ARRAY_PARAM_DESC(get_v14, get_v14_cases, name);

static void chunk_get_counts_in_32_bits_from_v14(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, SPDM_V14);

	mock_run_case(mock);
	chunk_expect_digest(mock);
}

/* A GET_DIGESTS made 64 bytes long, to a device that takes 42 at once and 64 in all */
#define SMALL_DEVICE	.send_size = 42, .max_size = 64
#define SEND_0		"> 12850001 00000000 1a000000 40000000 12810000 11[22]\n"
#define SEND_1		SEND_0 "< 12050001 0000\n> 12850001 01000000 1e000000 11[30]\n"
#define SEND_2		SEND_1 "< 12050001 0100\n> 12850101 02000000 08000000 11[8]\n"
#define DIGESTS		"12010001 aa[16] bb[16]"
#define FETCH		"> 12860007 0000\n< 12060107 00000000 24000000 24000000 " DIGESTS

static const struct script_case send_cases[] = {
	{ "three chunks", "none", SEND_2 "< 12050001 0200 " DIGESTS },
	{ "LargeResponse in the last ACK", "none", SEND_2 "< 12050001 0200 127f0f00 07\n" FETCH },
	{ "LargeResponse in place of it", "none", SEND_2 "< 127f0f00 07\n" FETCH },
	{ "ResponseNotReady in the last ACK", "none",
	  SEND_2 "< 12050001 0200 127f4200 00810902\n> 12ff8109\n< " DIGESTS },
	{ "Busy for one chunk", "none",
	  SEND_2 "< 127f0300\n> 12850101 02000000 08000000 11[8]\n< 12050001 0200 " DIGESTS },
	{ "Busy for the whole starts anew", "timeout",
	  SEND_2 "< 12050001 0200 127f0300\nsleep: 1000\n> 12850002 00000000 ..." },
	{ "an early error", "drive-error", SEND_1 "< 12050101 0100 127f0100" },
	{ "an early error that is none", "bad-response", SEND_1 "< 12050101 0100 " DIGESTS },
	{ "an error in place of an ACK", "drive-error", SEND_0 "< 127f0400" },
	{ "an ACK of another chunk", "bad-response", SEND_1 "< 12050001 0000" },
	{ "an ACK of another handle", "bad-response", SEND_0 "< 12050002 0000" },
	{ "an ACK cut short", "bad-response", SEND_0 "< 12050001 00" },
	{ "a last ACK without a response", "bad-response", SEND_2 "< 12050001 0200" },
};

KUNIT_ARRAY_PARAM_DESC(send, send_cases, name);

static void chunk_send(struct kunit *test)
{
	const struct script_case *row = test->param_value;
	const struct blob req = hex(test, "12810000 11[60]");
	struct mock *mock = NEGOTIATED(test, SMALL_DEVICE);

	mock_continue(mock, row->script);
	EXPECT_OUTCOME(mock, spdm_request(mock->conn, req.data, req.len), row->outcome);
	KUNIT_EXPECT_NULL(test, mock_peek(mock));
	chunk_expect_digest(mock);
}

static void chunk_send_keeps_to_the_sizes(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, SMALL_DEVICE);
	const struct blob req = hex(test, "12810000 11[61]");

	mock_continue(mock, "> 12810000 11[38]\n< " DIGESTS);
	ASSERT_OK(mock, mock_play_attestation(mock));
	EXPECT_OUTCOME(mock, spdm_request(mock->conn, req.data, req.len), "message-too-large");
}

static void chunk_needs_the_capability(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, .caps = SPDM_CERT_CAP, SMALL_DEVICE);
	const struct blob req = hex(test, "12810000 11[39]");

	mock_continue(mock, LARGE);
	EXPECT_OUTCOME(mock, mock_play_attestation(mock), "bad-response");
	EXPECT_OUTCOME(mock, spdm_request(mock->conn, req.data, req.len), "message-too-large");
}

static struct kunit_case chunk_cases[] = {
	KUNIT_CASE_PARAM(chunk_get, get_gen_params),
	KUNIT_CASE_PARAM(chunk_get_counts_in_32_bits_from_v14, get_v14_gen_params),
	KUNIT_CASE_PARAM(chunk_send, send_gen_params),
	KUNIT_CASE(chunk_send_keeps_to_the_sizes),
	KUNIT_CASE(chunk_needs_the_capability),
	{}
};

static struct kunit_suite chunk_suite = {
	.name = "spdm_chunk",
	.test_cases = chunk_cases,
};

kunit_test_suite(chunk_suite);

// SPDX-License-Identifier: GPL-2.0
/* Measurement blocks, MEASUREMENTS, and what does and does not stay in L1. */

#include "mock.h"

/* @type is NULL if the block is malformed. */
static const struct block_case {
	const char *name;
	const char *block;
	const char *type;
	const char *value;
	bool raw;
} block_cases[] = {
	{ "a digest", "fe 01 2300 01 2000 aa[32]", "mutable-firmware", "aa[32]" },
	{ "a raw value", "fe 01 0500 86 0200 3132", "firmware-version", "3132", true },
	{ "an empty value", "fe 01 0300 80 0000", "immutable-rom", "", true },
	{ "the last known type", "fe 01 0400 0a 0100 aa", "structured-manifest", "aa" },
	{ "the first unknown type", "fe 01 0400 0b 0100 aa", "unknown", "aa" },
	{ "the largest value", "fe 01 ffff ff fcff aa[65532]", "unknown", "aa[65532]", true },
	{ "another specification", "fe 02 0400 01 0100 aa" },
	{ "a header cut short", "fe 01 04" },
	{ "a block cut short", "fe 01 0500 01 0200 aa" },
	{ "a block without a value header", "fe 01 0000" },
	{ "a value longer than its block", "fe 01 0400 01 0200 aa aa" },
	{ "a value shorter than its block", "fe 01 0500 01 0100 aa aa" },
};

KUNIT_ARRAY_PARAM_DESC(block, block_cases, name);

static void measurements_read_a_block(struct kunit *test)
{
	const struct block_case *row = test->param_value;
	const struct blob bytes = hex(test, row->block);
	struct bytecursor record = bytecursor(bytes.data, bytes.len);
	struct spdm_measurement m;

	KUNIT_ASSERT_EQ(test, spdm_next_measurement(&record, &m), !!row->type);
	if (row->type) {
		KUNIT_EXPECT_EQ(test, m.index, 0xfe);
		KUNIT_EXPECT_STREQ(test, m.type, row->type);
		KUNIT_EXPECT_EQ(test, m.raw, row->raw);
		EXPECT_BYTES(test, m.value, m.len, hex(test, row->value));
	}
	KUNIT_EXPECT_FALSE(test, spdm_next_measurement(&record, &m));
	KUNIT_EXPECT_EQ(test, record.overrun, !row->type);
}

#define BLOCK(index)	index " 01 0400 01 0100 aa "
#define GET_ALL		"13e000ff c0[8]"
#define TAIL		"ee[32] 0000 c0[8]"
#define ONE_BLOCK	"13600000 01 080000 " BLOCK("01") TAIL
#define ANSWER(rsp)	"> " GET_ALL "\n< 13600000 " rsp

static const struct script_case response_cases[] = {
	{ "no blocks", "none", ANSWER("00 000000 " TAIL) },
	{ "indices with gaps", "none", ANSWER("02 100000 " BLOCK("fd") BLOCK("01") TAIL) },
	{ "opaque data", "none", ANSWER("00 000000 ee[32] 0300 010203 c0[8]") },
	{ "an index twice", "bad-response", ANSWER("02 100000 " BLOCK("01") BLOCK("01") TAIL) },
	{ "an index twice and counted once", "bad-response",
	  ANSWER("01 100000 " BLOCK("01") BLOCK("01") TAIL) },
	{ "too few blocks", "bad-response", ANSWER("02 080000 " BLOCK("01") TAIL) },
	{ "too many blocks", "bad-response", ANSWER("00 080000 " BLOCK("01") TAIL) },
	{ "a byte after the last block", "bad-response",
	  ANSWER("01 090000 " BLOCK("01") "00" TAIL) },
	{ "a record past the end", "bad-response", ANSWER("01 ffffff " BLOCK("01") TAIL) },
	{ "opaque data past the end", "bad-response", ANSWER("00 000000 ee[32] ffff c0[8]") },
	{ "a context cut short", "bad-response", ANSWER("00 000000 ee[32] 0000 c0[7]") },
	{ "a signature cut short", "bad-response",
	  "> 13e001ff dd[32] 00 c0[8]\n< " ONE_BLOCK " 55[63]" },
};

KUNIT_ARRAY_PARAM_DESC(response, response_cases, name);

static void measurements_judge_a_response(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, SPDM_V13);

	mock_run_case(mock);
	/* No signature covers these blocks, so none is kept. */
	KUNIT_EXPECT_EQ(test, mock->conn->record.len, 0);
}

/* SHA-256 of BLOCK("01") */
#define SUMMARY	"904ad599f7e74692c479afb841636731504fc95c5184af1672e185de151720ef"

static const struct script_case summary_cases[] = {
	{ "the same blocks", "none", "> " GET_ALL "\n< " ONE_BLOCK },
	{ "other blocks", "bad-measurements", ANSWER("01 080000 " BLOCK("02") TAIL) },
	{ "no blocks", "bad-measurements", ANSWER("00 000000 " TAIL) },
	{ "another context", "bad-response", ANSWER("01 080000 " BLOCK("01") "ee[32] 0000 c1[8]") },
};

KUNIT_ARRAY_PARAM_DESC(summary, summary_cases, name);

static void measurements_need_their_summary(struct kunit *test)
{
	const struct script_case *row = test->param_value;
	struct mock *mock = NEGOTIATED(test, SPDM_V13);
	struct spdm_conn *conn = mock->conn;
	int ret;

	conn->has_summary = true;
	memcpy(conn->summary, hex(test, SUMMARY).data, SHA256_DIGEST_SIZE);

	mock_continue(mock, row->script);
	ret = mock_step(mock);
	EXPECT_OUTCOME(mock, ret, row->outcome);
	EXPECT_BYTES(test, conn->record.data, conn->record.len, hex(test, ret ? "" : BLOCK("01")));
}

/* @kept is how many unsigned exchanges L1 holds after one, @between, and another. */
static const struct l1_case {
	const char *name;
	const char *between;
	unsigned int kept;
} l1_cases[] = {
	{ "another GET_MEASUREMENTS", "> " GET_ALL "\n< " ONE_BLOCK, 3 },
	{ "Busy", "> " GET_ALL "\n< 137f0300\n> " GET_ALL "\n< " ONE_BLOCK, 3 },
	{ "ResponseNotReady", "> " GET_ALL "\n< 137f4200 00e00702\n> 13ffe007\n< " ONE_BLOCK, 3 },
	{ "any other error", "> 13e00063 c0[8]\n< 137f0100", 1 },
	{ "any other request", "> 13810000\n< 13010000", 1 },
};

KUNIT_ARRAY_PARAM_DESC(l1, l1_cases, name);

static void measurements_transcript_after(struct kunit *test)
{
	const struct l1_case *row = test->param_value;
	struct mock *mock = NEGOTIATED(test, SPDM_V13);
	const struct spdm_conn *conn = mock->conn;
	struct blob l1;
	unsigned int i;

	mock->padding = 5;
	mock_continue(mock, "> " GET_ALL "\n< " ONE_BLOCK);
	ASSERT_OK(mock, mock_step(mock));
	mock_continue(mock, row->between);
	mock_play_attestation(mock);
	mock_continue(mock, "> " GET_ALL "\n< " ONE_BLOCK);
	ASSERT_OK(mock, mock_step(mock));

	l1 = blob_copy(test, conn->vca.data, conn->vca.len);
	for (i = 0; i < row->kept; i++)
		l1 = blob_join(test, l1, hex(test, GET_ALL ONE_BLOCK));
	EXPECT_BYTES(test, conn->l1.data, conn->l1.len, l1);
}

static struct kunit_case measurements_cases[] = {
	KUNIT_CASE_PARAM(measurements_read_a_block, block_gen_params),
	KUNIT_CASE_PARAM(measurements_judge_a_response, response_gen_params),
	KUNIT_CASE_PARAM(measurements_need_their_summary, summary_gen_params),
	KUNIT_CASE_PARAM(measurements_transcript_after, l1_gen_params),
	{}
};

static struct kunit_suite measurements_suite = {
	.name = "spdm_measurements",
	.test_cases = measurements_cases,
};

kunit_test_suite(measurements_suite);

// SPDX-License-Identifier: GPL-2.0
/* Measurement blocks, MEASUREMENTS, and what does and does not stay in L1. */

#include <crypto/sha2.h>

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

#define BLOCK(index)	index " 01 0400 81 0100 aa "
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
	{ "another context", "bad-response", ANSWER("01 080000 " BLOCK("01") "ee[32] 0000 c1[8]") },
	{ "another index than was asked for", "bad-response", "> 13e00002 c0[8]\n< " ONE_BLOCK },
	{ "a block with the count", "bad-response",
	  "> 13e00000 c0[8]\n< 13600100 01 080000 " BLOCK("00") TAIL },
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

#define DIGEST(size, value_size, bytes) \
	"01 01 " size "00 01 " value_size "00 aa[" #bytes "]"
#define HEADLESS	"81 0100 aa "

/* A record of 1028 bytes that also reads as one value with its type and size */
#define AMBIGUOUS	BLOCK("81") "02 01 f803 80 f503 aa[1013]"

/* The device has signed the hash of @signed_for, and gives @blocks. */
static const struct summary_case {
	const char *name;
	u8 version;
	const char *signed_for;
	const char *blocks;
	const char *result;
	bool raw_only;
} summary_cases[] = {
	{ "the same blocks", SPDM_V12, BLOCK("01"), BLOCK("01"), "proved" },
	{ "other blocks", SPDM_V12, BLOCK("01"), BLOCK("02"), "unproved" },
	{ "no blocks", SPDM_V12, BLOCK("01"), "", "bad-measurements" },
	{ "no blocks, as signed", SPDM_V12, "", "", "proved" },
	{ "no headers in 1.1", SPDM_V11, HEADLESS HEADLESS, BLOCK("01") BLOCK("fe"), "proved" },
	{ "no headers in 1.2", SPDM_V12, HEADLESS, BLOCK("01"), "unproved" },
	{ "no headers, and index 0", SPDM_V11, HEADLESS, BLOCK("00"), "unproved" },
	{ "no headers, and index FFh", SPDM_V11, HEADLESS, BLOCK("ff"), "unproved" },
	{ "two values joined", SPDM_V11, HEADLESS HEADLESS, "01 01 0800 81 0500 aa" HEADLESS,
	  "unproved" },
	{ "a whole record", SPDM_V11, AMBIGUOUS, AMBIGUOUS, "proved" },
	{ "a whole record as one value", SPDM_V11, AMBIGUOUS, "01 01 0404" AMBIGUOUS, "unproved" },
	{ "a digest", SPDM_V12, NULL, DIGEST("23", "20", 32), "proved" },
	{ "a digest of one byte", SPDM_V12, NULL, DIGEST("04", "01", 1), "bad-measurements" },
	{ "a digest of another hash", SPDM_V12, NULL, DIGEST("33", "30", 48), "bad-measurements" },
	{ "a digest of an unnamed hash", SPDM_V12, NULL, DIGEST("33", "30", 48), "proved", true },
	{ "a digest of no hash", SPDM_V12, NULL, DIGEST("17", "14", 20), "bad-measurements", true },
};

KUNIT_ARRAY_PARAM_DESC(summary, summary_cases, name);

static void measurements_need_their_summary(struct kunit *test)
{
	const struct summary_case *row = test->param_value;
	const struct blob signed_for = hex(test, row->signed_for ?: row->blocks);
	const struct blob blocks = hex(test, row->blocks);
	struct bytecursor record = bytecursor(blocks.data, blocks.len);
	struct mock *mock = NEGOTIATED(test, row->version);
	struct spdm_conn *conn = mock->conn;
	struct spdm_measurement m;
	unsigned int count = 0;
	char script[192];
	int ret;

	while (spdm_next_measurement(&record, &m))
		count++;
	snprintf(script, sizeof(script), "> %xe000ff\n< %x600000 %02x %04x00 %s ee[32] 0000",
		 row->version, row->version, count, swab16(blocks.len), row->blocks);
	mock_continue(mock, script);
	conn->has_summary = true;
	sha256(signed_for.data, signed_for.len, conn->summary);
	if (row->raw_only)
		conn->measurement_size = 0;

	ret = mock_step(mock);
	if (ret)
		EXPECT_OUTCOME(mock, ret, row->result);
	else
		KUNIT_EXPECT_STREQ(test, conn->unproved.len ? "unproved" : "proved", row->result);
	EXPECT_BYTES(test, conn->record.data, conn->record.len,
		     hex(test, strcmp(row->result, "proved") ? "" : row->blocks));
	EXPECT_BYTES(test, conn->unproved.data, conn->unproved.len,
		     hex(test, strcmp(row->result, "unproved") ? "" : row->blocks));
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

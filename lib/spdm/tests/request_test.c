// SPDX-License-Identifier: GPL-2.0
/* Errors, delays and malformed responses, from GET_VERSION to the end of an attestation. */

#include "mock.h"

#define ASK		"> 12810000\n"
#define DIGESTS		"< 12010001 aa[32]"
#define BUSY(us)	ASK "< 127f0300\nsleep: " us "\n"
#define NOT_READY(rdt, us) "< 127f4200 " rdt " 81 07 02\nsleep: " us "\n> 12ff8107\n"

static const struct script_case error_cases[] = {
	{ "Busy is asked again, ever more slowly", "none",
	  BUSY("1000") BUSY("2000") BUSY("4000") ASK DIGESTS },
	{ "Busy until the deadline", "timeout", BUSY("1000") ASK "< 127f0300" },
	{ "not ready, with a new token each time", "none",
	  ASK NOT_READY("0e", "16384") "< 127f4200 00810802\nsleep: 2000\n> 12ff8108\n" DIGESTS },
	{ "not ready for 2^255 microseconds", "none",
	  ASK NOT_READY("ff", "1000000") DIGESTS },
	{ "Busy for RESPOND_IF_READY", "none",
	  ASK NOT_READY("00", "1000") "< 127f0300\n> 12ff8107\n" DIGESTS },
	{ "not ready until the deadline", "timeout", ASK "< 127f4200 00810702" },
	{ "not ready for another request", "bad-response", ASK "< 127f4200 00820702" },
	{ "not ready without a token", "bad-response", ASK "< 127f4200 0081" },
	{ "RequestResynch", "too-many-restarts", ASK "< 127f4300" },
	{ "ResponseTooLarge", "message-too-large", ASK "< 127f0d00 00002000" },
	{ "UnsupportedRequest", "drive-error", ASK "< 127f0781" },
	{ "a reserved error code", "drive-error", ASK "< 127f0000" },
	{ "an error of another version", "drive-error", ASK "< 107f4100" },
	{ "no response", "timeout", ASK },
	{ "a header cut short", "bad-response", ASK "< 120100" },
	{ "another response", "bad-response", ASK "< 12020001 aa[32]" },
	{ "the request reflected", "bad-response", ASK "< 12810000" },
	{ "another version", "bad-response", ASK "< 13010001 aa[32]" },
};

KUNIT_ARRAY_PARAM_DESC(error, error_cases, name);

static void request_meets(struct kunit *test)
{
	mock_run_case(NEGOTIATED(test, SPDM_V12));
}

#define GET(offset)	"> 12820000 " offset " 0400\n"
#define HALF		GET("0000") "< 12020000 0400 0400 01020304\n" GET("0400")

static const struct script_case parse_cases[] = {
	{ "DIGESTS of eight slots", "none", ASK "< 120100ff aa[256]" },
	{ "DIGESTS cut short", "bad-response", ASK "< 120100ff aa[255]" },
	{ "two portions", "none", HALF "< 12020000 0400 0000 05060708" },
	{ "a portion shorter than asked", "none", HALF "< 12020000 0100 0300 05" },
	{ "a portion longer than asked", "bad-response", GET("0000") "< 12020000 0500 0000 aa[5]" },
	{ "an empty portion", "bad-response", HALF "< 12020000 0000 0400" },
	{ "a portion cut short", "bad-response", HALF "< 12020000 0400 0000 050607" },
	{ "a portion of another slot", "bad-response", HALF "< 12020100 0400 0000 05060708" },
	{ "a chain that grows", "bad-response", HALF "< 12020000 0400 0100 05060708" },
	{ "a chain at the limit", "none", GET("0000") "< 12020000 0400 fcff 01020304" },
	{ "a chain over the limit", "chain-too-large",
	  GET("0000") "< 12020000 0400 fdff 01020304" },
	{ "CHALLENGE_AUTH without its summary", "bad-response",
	  "> 128300ff dd[32]\n< 12030001 aa[32] ee[32] 0000 55[64]" },
	{ "CHALLENGE_AUTH with opaque data past its end", "bad-response",
	  "> 12830000 dd[32]\n< 12030001 aa[32] ee[32] ffff 55[64]" },
	{ "CHALLENGE_AUTH cut short", "bad-response",
	  "> 12830000 dd[32]\n< 12030001 aa[32] ee[32] 0000 55[63]" },
};

KUNIT_ARRAY_PARAM_DESC(parse, parse_cases, name);

static void request_parses(struct kunit *test)
{
	mock_run_case(NEGOTIATED(test, SPDM_V12));
}

#define MULTI_KEY_ONLY	BIT(26)

static void request_skips_slots_without_a_chain(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, SPDM_V13, SPDM_CERT_CAP | MULTI_KEY_ONLY);
	const struct spdm_conn *conn = mock->conn;

	mock_continue(mock, "> 13810000\n"
			    "< 1301ff85 aa[32] bb[32] cc[32] 010203 010002 0200 0000 0400");
	ASSERT_OK(mock, mock_step(mock));
	KUNIT_EXPECT_EQ(test, conn->slots, BIT(0) | BIT(7));
	KUNIT_EXPECT_EQ(test, conn->key_usage[0], SPDM_USE_CHALLENGE);
	KUNIT_EXPECT_EQ(test, conn->key_usage[7], SPDM_USE_MEASUREMENT);
	EXPECT_BYTES(test, conn->digests[7], 32, hex(test, "cc[32]"));
}

static void request_makes_room_for_measurements_before_v12(struct kunit *test)
{
	struct mock *mock = NEGOTIATED(test, SPDM_V11);

	KUNIT_EXPECT_FALSE(test, mock->xfer.rsp_unbounded);
	mock_continue(mock, "> 11e00000\n< 11600100 00 000000 ee[32] 0000");
	ASSERT_OK(mock, mock_step(mock));
	KUNIT_EXPECT_TRUE(test, mock->xfer.rsp_unbounded);
	KUNIT_EXPECT_GT(test, mock->xfer.rsp_size, SPDM_TRANSFER_SIZE);
}

/* From here on the requests are the requester's own. */
#define VERSION_IS(entries)	"> 10840000\n< 10040000 " entries "\n"
#define CAPS_ARE(fields)	VERSION_IS("0001 0012") "> 12e10000 ...\n< 12610000 " fields "\n"
#define FLAGS_ARE(flags)	CAPS_ARE("00000000 " flags " 00100000 00100000")
#define ALGS_ARE(fields)	FLAGS_ARE("16000000") "> 12e3 ...\n< 12630000 " fields "\n"
#define SELECTS(asym, hash)	ALGS_ARE("2400 0102 02000000 " asym " " hash " 00[16]")
#define AGREED			SELECTS("10000000", "01000000") "> 12810000\n"
#define REFUSES(length)		"> 12820000 0000 " length "\n< 127f0100\n"
#define TWO_BAD_SLOTS \
	AGREED "< 12010009 aa[64]\n> 12820000 ...\n< 12020000 0400 0400 aa[4]\n" \
	"> 12820000 ...\n< 127f0500\n> 12820300 ...\n< 12020300 4000 0000 aa[64]\n"
#define RESYNCH			"> 10840000\n< 107f4300\n"
#define RESYNCH_AFTER(us)	"sleep: " us "\n" RESYNCH

/* Where a row ends in "timeout", the requester has taken all of it and gone on. */
static const struct script_case attest_cases[] = {
	{ "1.0 asks for capabilities with a header alone", "timeout",
	  VERSION_IS("0001 0010") "> 10e10000" },
	{ "the highest common version", "timeout",
	  VERSION_IS("0005 0011 2113 0012 0015 0024") "> 13e10000 ..." },
	{ "no versions", "no-common-version", VERSION_IS("0000") },
	{ "only later versions", "no-common-version", VERSION_IS("0003 0015 001f 0020") },
	{ "VERSION cut short", "bad-response", VERSION_IS("0002 0012 00") },

	{ "CAPABILITIES cut short", "bad-response", CAPS_ARE("00000000 16000000 00100000 001000") },
	{ "too small a transfer size", "bad-response",
	  CAPS_ARE("00000000 16000000 29000000 29000000") },
	{ "a reserved MEAS_CAP", "bad-response", FLAGS_ARE("1e000000") },
	{ "no certificates", "cannot-sign", FLAGS_ARE("14000000") },
	{ "nothing that it signs", "cannot-sign", FLAGS_ARE("0a000000") },

	{ "no signature algorithm", "no-common-algorithm", SELECTS("00000000", "01000000") },
	{ "no hash", "no-common-algorithm", SELECTS("10000000", "00000000") },
	{ "two hashes", "bad-response", SELECTS("10000000", "03000000") },
	{ "a hash that was not offered", "bad-response", SELECTS("10000000", "40000000") },
	{ "a signature that was not offered", "bad-response", SELECTS("00040000", "01000000") },
	{ "an extended algorithm", "bad-response",
	  ALGS_ARE("2800 0102 02000000 10000000 01000000 00[12] 01000000 00[4]") },
	{ "measurements in no format", "no-common-algorithm",
	  ALGS_ARE("2400 0002 02000000 10000000 01000000 00[16]") },
	{ "two measurement hashes", "bad-response",
	  ALGS_ARE("2400 0102 06000000 10000000 01000000 00[16]") },
	{ "ALGORITHMS shorter than its fields", "bad-response",
	  ALGS_ARE("2300 0102 02000000 10000000 01000000 00[16]") },
	{ "ALGORITHMS longer than it is", "bad-response",
	  ALGS_ARE("2500 0102 02000000 10000000 01000000 00[16]") },

	{ "no slots", "cannot-sign", AGREED "< 12010000" },
	{ "the rest of a chain is asked for", "timeout",
	  AGREED DIGESTS "\n> 12820000 0000 f811\n< 12020000 0400 0501 aa[4]\n"
	  "> 12820000 0400 0501" },
	{ "a chain that is not the one in DIGESTS", "bad-chain",
	  AGREED DIGESTS "\n> 12820000 ...\n< 12020000 4000 0000 aa[64]" },
	{ "every slot is tried and the first is blamed", "drive-error",
	  TWO_BAD_SLOTS SELECTS("00000000", "01000000") TWO_BAD_SLOTS },
	{ "every Length is tried", "drive-error",
	  AGREED DIGESTS "\n" REFUSES("f811") REFUSES("0008") REFUSES("0004") REFUSES("0002")
	  REFUSES("0001") REFUSES("ffff") },

	{ "RequestResynch starts again", "timeout", AGREED "< 127f4300\n" AGREED },
	{ "but not for ever", "too-many-restarts",
	  RESYNCH RESYNCH_AFTER("1000") RESYNCH_AFTER("2000") RESYNCH RESYNCH RESYNCH RESYNCH
	  RESYNCH RESYNCH_AFTER("128000") },
	{ "ResponseTooLarge is given more room once", "message-too-large",
	  AGREED "< 127f0d00 00200000\n" AGREED "< 127f0d00 00002000" },
};

KUNIT_ARRAY_PARAM_DESC(attest, attest_cases, name);

static void request_attests(struct kunit *test)
{
	const struct script_case *row = test->param_value;
	struct mock *mock = mock_script(test, row->script);
	const struct spdm_attest_args args = {
		.roots = mock_keyring(test, NULL),
		.quirks = &mock->quirks,
	};
	struct spdm_evidence *evidence = spdm_attest(&mock->transport, &args);

	KUNIT_EXPECT_TRUE(test, IS_ERR(evidence));
	KUNIT_EXPECT_STREQ_MSG(test, spdm_reason_name(mock->transport.error.reason), row->outcome,
			       "%s", mock->transport.error.detail);
	KUNIT_EXPECT_NULL_MSG(test, mock_peek(mock), "the requester stopped early");
	spdm_evidence_put(evidence);
}

static void request_blames_the_host_for_its_own_errors(struct kunit *test)
{
	struct spdm_error err;

	KUNIT_EXPECT_EQ(test, spdm_fail(&err, SPDM_BAD_CHAIN, "slot %d", 3), -EKEYREJECTED);
	spdm_error_complete(&err, -EKEYREJECTED);
	KUNIT_EXPECT_STREQ(test, err.detail, "slot 3");
	spdm_error_complete(&err, -ENOMEM);
	KUNIT_EXPECT_EQ(test, err.reason, SPDM_NO_MEMORY);
	spdm_error_complete(&err, -ENOENT);
	KUNIT_EXPECT_EQ(test, err.reason, SPDM_INTERNAL_ERROR);
}

static struct kunit_case request_cases[] = {
	KUNIT_CASE_PARAM(request_meets, error_gen_params),
	KUNIT_CASE_PARAM(request_parses, parse_gen_params),
	KUNIT_CASE(request_skips_slots_without_a_chain),
	KUNIT_CASE(request_makes_room_for_measurements_before_v12),
	KUNIT_CASE_PARAM(request_attests, attest_gen_params),
	KUNIT_CASE(request_blames_the_host_for_its_own_errors),
	{}
};

static struct kunit_suite request_suite = {
	.name = "spdm_request",
	.test_cases = request_cases,
};

kunit_test_suite(request_suite);

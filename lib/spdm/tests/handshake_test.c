// SPDX-License-Identifier: GPL-2.0
/* The parts of a handshake that no honest recording reaches: opaque data and bad public values. */

#include "../session.h"
#include "mock.h"

#define SELECT(version)	" 0000 0400 0100 00" version
#define VENDOR		" 04 02 3412 0300 010000 000000 "

/* @selected is 0 if the data is refused. */
static const struct opaque_case {
	const char *name;
	u8 spdm_version;
	const char *opaque;
	u8 selected;
} opaque_cases[] = {
	{ "1.2", SPDM_V12, "01000000" SELECT("12"), 0x12 },
	{ "1.0", SPDM_V14, "01ffffff" SELECT("10"), 0x10 },
	{ "the header of SPDM 1.1", SPDM_V11, "46544d44 01 01 0000" SELECT("11"), 0x11 },
	{ "among padded elements", SPDM_V12, "03000000" VENDOR SELECT("11") VENDOR, 0x11 },
	{ "a last element without padding", SPDM_V12,
	  "02000000" SELECT("12") "0400 0100 01", 0x12 },
	{ "a vendor's that looks the same", SPDM_V12,
	  "02000000" SELECT("11") "0400 0400 0100 0012", 0x11 },
	{ "nothing", SPDM_V12, "" },
	{ "no elements", SPDM_V12, "00000000" SELECT("12") },
	{ "no selection", SPDM_V12, "01000000" VENDOR },
	{ "the list reflected", SPDM_V12, "01000000 0000 0500 0101 01 0012 000000" },
	{ "a version that was not offered", SPDM_V13, "01000000" SELECT("13") },
	{ "a version cut short", SPDM_V12, "01000000 0000 0300 0100 00 12" },
	{ "an element past the end", SPDM_V12, "01000000 0000 0500 0100 0012" },
	{ "an element missing", SPDM_V12, "02000000" SELECT("12") },
};

KUNIT_ARRAY_PARAM_DESC(opaque, opaque_cases, name);

static void handshake_reads_opaque_data(struct kunit *test)
{
	const struct opaque_case *row = test->param_value;
	const struct blob opaque = hex(test, row->opaque);
	struct mock *mock = NEGOTIATED(test, row->spdm_version);
	struct spdm_session session = { .conn = mock->conn, .big_endian = true };

	EXPECT_OUTCOME(mock, spdm_opaque_accept(&session, bytecursor(opaque.data, opaque.len)),
		       row->selected ? "none" : "bad-response");
	KUNIT_EXPECT_EQ(test, session.info.version, row->selected);
	KUNIT_EXPECT_EQ(test, session.big_endian, row->selected < 0x12);
}

static const struct spdm_alg ffdhe2048 = { "", "ffdhe2048(dh)", 0, 256, 2048, SPDM_FFDHE };
static const struct spdm_alg secp256r1 = { "", "ecdh-nist-p256", 0, 64, 256, SPDM_ECDHE };

#define P256_GX	"6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296"
#define P256_GY	"4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5"

/* With the generator as the device's value, the secret is our own public value. */
static const struct dhe_case {
	const char *name;
	const struct spdm_alg *alg;
	const char *peer;
	bool generator;
} dhe_cases[] = {
	{ "the curve's generator", &secp256r1, P256_GX P256_GY, true },
	{ "a point off the curve", &secp256r1, P256_GX P256_GX },
	{ "the point at infinity", &secp256r1, "00[64]" },
	{ "coordinates over the prime", &secp256r1, "ff[64]" },
	{ "the field's generator", &ffdhe2048, "00[255] 02", true },
	{ "zero", &ffdhe2048, "00[256]" },
	{ "one", &ffdhe2048, "00[255] 01" },
	{ "a value over the prime", &ffdhe2048, "ff[256]" },
};

KUNIT_ARRAY_PARAM_DESC(dhe, dhe_cases, name);

KUNIT_DEFINE_ACTION_WRAPPER(handshake_free, spdm_session_free, struct spdm_session *);

static void handshake_checks_the_public_value(struct kunit *test)
{
	const struct dhe_case *row = test->param_value;
	const struct blob peer = hex(test, row->peer), public = hex(test, row->peer);
	struct mock *mock = mock_script(test, "");
	const struct spdm_session_args args = { .quirks = &mock->quirks };
	struct spdm_session *session = spdm_session_alloc(&mock->transport, &args);
	int ret;

	KUNIT_ASSERT_NOT_NULL(test, session);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, handshake_free, session), 0);
	session->conn->dhe = row->alg;
	ASSERT_OK(mock, spdm_dhe_generate(session, NULL, 0, public.data));

	ret = spdm_dhe_agree(session, peer.data);
	if (!row->generator) {
		EXPECT_OUTCOME(mock, ret, "bad-response");
		return;
	}
	KUNIT_ASSERT_EQ(test, ret, row->alg->key_bits / BITS_PER_BYTE);
	KUNIT_EXPECT_MEMEQ(test, &session->hs->dhe_secret[0], public.data, ret);
}

static struct kunit_case handshake_cases[] = {
	KUNIT_CASE_PARAM(handshake_reads_opaque_data, opaque_gen_params),
	KUNIT_CASE_PARAM(handshake_checks_the_public_value, dhe_gen_params),
	{}
};

static struct kunit_suite handshake_suite = {
	.name = "spdm_handshake",
	.test_cases = handshake_cases,
};

kunit_test_suite(handshake_suite);

// SPDX-License-Identifier: GPL-2.0
/* Recorded attestations through the requester: whole, and with one bit flipped. */

#include <linux/module.h>
#include <linux/spdm_compat.h>

#include "../cert.h"
#include "mock.h"

/* Counts from the end of a message. */
#define LAST(n)		(-(n))

static struct mock *replay_begin(const struct recording *rec, struct key *roots)
{
	struct mock *mock = mock_create(rec);

	mock->roots = roots;
	return mock;
}

static struct key *replay_roots(const struct recording *rec)
{
	const struct blob root = recording_root(rec);

	return mock_keyring(rec->test, &root);
}

/* The line of the first or @last request with @code, among the first @count lines. */
static const struct recording_line *replay_find(const struct recording *rec, unsigned int count,
						u8 code, bool last)
{
	const struct recording_line *found = NULL;
	struct mock *mock = mock_create(rec);

	for (mock_skip(mock, code); mock->next < count; mock->next++, mock_skip(mock, code))
		if (!found || last)
			found = mock_peek(mock);
	return found;
}

static bool replay_has_code(const struct recording_line *line, u8 code)
{
	return line->bytes.data[1] == code;
}

/*
 * Stores a pointer to each byte of the request on @line, or of its @response,
 * whichever chunks and delays they are among. Returns how many there are.
 */
static size_t replay_map(const struct recording_line *line, bool response, u8 **map)
{
	const u8 chunk_code = response ? SPDM_RESPONSE_TO(SPDM_CHUNK_GET) : SPDM_CHUNK_SEND;
	size_t head, i, count = 0;

	for (line += response; ; line += 2) {
		const u8 *data = line->bytes.data;
		const bool chunk = replay_has_code(line, chunk_code);

		head = 0;
		if (chunk)
			head = count ? offsetof(struct spdm_chunk, large_message_size) :
				       sizeof(struct spdm_chunk);
		else if (replay_has_code(line, SPDM_RESPONSE_TO(SPDM_CHUNK_SEND)))
			head = data[0] >= SPDM_V14 ? 8 : 6;
		if (!chunk && (head == line->bytes.len || data[head + 1] == SPDM_ERROR))
			continue;

		for (i = head; i < line->bytes.len; i++)
			map[count++] = &line->bytes.data[i];
		if (!chunk || (data[2] & SPDM_LAST_CHUNK))
			return count;
	}
}

static u8 **replay_alloc_map(struct kunit *test)
{
	u8 **map = kunit_kmalloc_array(test, SZ_8K, sizeof(*map), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, map);
	return map;
}

static void replay_expect_signed_measurements(struct mock *mock)
{
	const struct spdm_conn *conn = mock->conn;
	const struct spdm_buf *l1 = &conn->signed_l1;
	struct kunit *test = mock->test;
	u8 **map = replay_alloc_map(test);
	const struct recording_line *line;
	size_t len;

	/* Evidence is the VCA from 1.2 on, and ends with the response as it came. */
	line = replay_find(mock->rec, mock->next, SPDM_GET_MEASUREMENTS, true);
	len = replay_map(line, true, map);
	KUNIT_ASSERT_GT(test, l1->len, len);
	for (; len; len--, map++)
		KUNIT_ASSERT_EQ(test, l1->data[l1->len - len], **map);
	if (conn->version >= SPDM_V12)
		KUNIT_EXPECT_MEMEQ(test, l1->data, conn->vca.data, conn->vca.len);
	else
		KUNIT_EXPECT_EQ(test, l1->data[1], SPDM_GET_MEASUREMENTS);
}

static void replay_verifies_and_anchors(struct kunit *test)
{
	const struct recording *rec = recording_load(test, test->param_value);
	struct mock *mock = replay_begin(rec, replay_roots(rec));
	const struct spdm_conn *conn = mock->conn;
	unsigned int i;

	spdm_cert_forget_all();
	ASSERT_OK(mock, mock_play_attestation(mock));

	KUNIT_EXPECT_EQ(test, conn->version, recording_value(rec, "version").data[0]);
	KUNIT_EXPECT_EQ(test, conn->asym->bit,
			get_unaligned_be32(recording_value(rec, "base_asym").data));
	KUNIT_EXPECT_EQ(test, conn->hash->bit,
			get_unaligned_be32(recording_value(rec, "base_hash").data));

	KUNIT_ASSERT_NOT_NULL(test, conn->chain);
	KUNIT_ASSERT_NOT_NULL(test, conn->chain->root);
	KUNIT_EXPECT_STREQ(test, conn->chain->root, "the root");
	KUNIT_EXPECT_GE(test, conn->chain->nr_certs, 2);
	for (i = 0; i < conn->chain->nr_certs; i++)
		KUNIT_EXPECT_TRUE(test, conn->chain->certs[i]->verified);

	KUNIT_EXPECT_GT(test, conn->record.len, 0);
	if (conn->caps & SPDM_MEAS_CAP_SIGNED)
		replay_expect_signed_measurements(mock);
	else
		KUNIT_EXPECT_TRUE(test, conn->has_summary);
}

static void replay_is_unanchored_without_its_root(struct kunit *test)
{
	struct mock *mock = replay_begin(recording_load(test, test->param_value),
					 mock_keyring(test, NULL));

	ASSERT_OK(mock, mock_play_until(mock, SPDM_CHALLENGE));
	KUNIT_ASSERT_NOT_NULL(test, mock->conn->chain);
	KUNIT_EXPECT_NULL(test, mock->conn->chain->root);
}

static void replay_ignores_padding(struct kunit *test)
{
	struct mock *mock = replay_begin(recording_load(test, test->param_value),
					 mock_keyring(test, NULL));

	mock->padding = 61;
	ASSERT_OK(mock, mock_play_attestation(mock));
	KUNIT_EXPECT_GT(test, mock->conn->record.len, 0);
}

enum replay_signer {
	BY_CHALLENGE,
	BY_MEASUREMENTS,
	/* The VCA is in L1 from 1.2 on. */
	BY_MEASUREMENTS_12,
};

/* Most of these places mean nothing to the parser, so only a signature can tell. */
static const struct replay_flip {
	const char *what;
	u8 code;
	bool response;
	int offset;
	enum replay_signer signer;
	const char *outcome;
	bool first;
} replay_flips[] = {
	{ "a reserved field of VERSION", SPDM_GET_VERSION, true, 4, BY_CHALLENGE },
	{ "CTExponent", SPDM_GET_CAPABILITIES, true, 5, BY_MEASUREMENTS_12 },
	{ "a parameter of GET_CAPABILITIES", SPDM_GET_CAPABILITIES, false, 3, BY_CHALLENGE },
	{ "a reserved field of ALGORITHMS", SPDM_NEGOTIATE_ALGORITHMS, true, 30, BY_CHALLENGE },
	{ "a parameter of DIGESTS", SPDM_GET_DIGESTS, true, 2, BY_CHALLENGE },
	{ "the chain's digest", SPDM_GET_DIGESTS, true, 20, BY_CHALLENGE, "bad-chain" },
	{ "the leaf", SPDM_GET_CERTIFICATE, true, LAST(1), BY_CHALLENGE, "bad-chain" },
	{ "a parameter of CERTIFICATE", SPDM_GET_CERTIFICATE, true, 3, BY_CHALLENGE,
	  .first = true },
	{ "the nonce of CHALLENGE", SPDM_CHALLENGE, false, 35, BY_CHALLENGE },
	{ "the body of CHALLENGE_AUTH", SPDM_CHALLENGE, true, 67, BY_CHALLENGE },
	{ "the signature of CHALLENGE_AUTH", SPDM_CHALLENGE, true, LAST(1), BY_CHALLENGE },
	{ "the nonce of GET_MEASUREMENTS", SPDM_GET_MEASUREMENTS, false, 4, BY_MEASUREMENTS },
	/* Where blocks are read one by one, this one is signed only later. */
	{ "the first MEASUREMENTS", SPDM_GET_MEASUREMENTS, true, 20, BY_MEASUREMENTS,
	  .first = true },
	{ "the signature of MEASUREMENTS", SPDM_GET_MEASUREMENTS, true, LAST(40), BY_MEASUREMENTS },
};

/* Leaves CHALLENGE out, so that the other signature has to notice. */
static int replay_without_challenge(struct mock *mock)
{
	int ret = mock_play_until(mock, SPDM_CHALLENGE);

	mock_skip(mock, SPDM_GET_MEASUREMENTS);
	return ret ?: mock_play_attestation(mock);
}

static void replay_flip(struct mock *whole, const struct replay_flip *flip, u8 **map)
{
	const bool signs = whole->conn->caps & SPDM_MEAS_CAP_SIGNED;
	const char *outcome = flip->outcome ?: "bad-signature";
	struct mock *mock = replay_begin(whole->rec, whole->roots);
	const struct recording_line *line;
	size_t len;
	u8 *byte;
	int ret;

	if (flip->signer == BY_MEASUREMENTS && !signs) {
		/* Only the blocks themselves are in the summary. They are then unproved. */
		if (!flip->first)
			return;
		outcome = "none";
	}

	line = replay_find(whole->rec, whole->next, flip->code, !flip->first);
	KUNIT_ASSERT_NOT_NULL_MSG(whole->test, line, "the recording lacks %s", flip->what);
	len = replay_map(line, flip->response, map);
	KUNIT_ASSERT_LT(whole->test, abs(flip->offset), len);
	byte = map[flip->offset < 0 ? len + flip->offset : flip->offset];

	*byte ^= BIT(1);
	if (signs && (flip->signer == BY_MEASUREMENTS ||
		      (flip->signer == BY_MEASUREMENTS_12 && whole->conn->version >= SPDM_V12)))
		ret = replay_without_challenge(mock);
	else
		ret = mock_play_until(mock, flip->signer == BY_MEASUREMENTS ? 0 :
							SPDM_GET_MEASUREMENTS);
	*byte ^= BIT(1);

	KUNIT_EXPECT_STREQ_MSG(whole->test, mock_outcome(mock, ret), outcome, "a flip in %s: %s",
			       flip->what, mock->transport.error.detail);
	KUNIT_EXPECT_EQ(whole->test, !!mock->conn->unproved.len, !ret);
	KUNIT_EXPECT_EQ(whole->test, mock->conn->record.len, 0);
	KUNIT_EXPECT_EQ(whole->test, mock->conn->signed_l1.len, 0);
}

static void replay_fails_with_one_bit_flipped(struct kunit *test)
{
	const struct recording *rec = recording_load(test, test->param_value);
	struct mock *whole = replay_begin(rec, mock_keyring(test, NULL));
	u8 **map = replay_alloc_map(test);
	unsigned int i;

	/* Without a flip it passes. Its chain spares the others verifying theirs. */
	ASSERT_OK(whole, mock_play_until(whole, SPDM_CHALLENGE));
	ASSERT_OK(whole, whole->conn->caps & SPDM_MEAS_CAP_SIGNED ?
		  replay_without_challenge(whole) : mock_play_attestation(whole));

	for (i = 0; i < ARRAY_SIZE(replay_flips); i++)
		replay_flip(whole, &replay_flips[i], map);
}

#define REPLAY_CASE(name) \
	KUNIT_CASE_PARAM_ATTR(name, recording_gen_params, { .speed = KUNIT_SPEED_SLOW })

static struct kunit_case replay_cases[] = {
	REPLAY_CASE(replay_verifies_and_anchors),
	REPLAY_CASE(replay_is_unanchored_without_its_root),
	REPLAY_CASE(replay_ignores_padding),
	REPLAY_CASE(replay_fails_with_one_bit_flipped),
	{}
};

static struct kunit_suite replay_suite = {
	.name = "spdm_replay",
	.test_cases = replay_cases,
};

kunit_test_suite(replay_suite);

MODULE_DESCRIPTION("KUnit tests for the SPDM requester");
SPDM_IMPORT_KUNIT;
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0
/* Secured messages in both layouts, encrypted and not: their bytes and their order. */

#include "peer.h"

KUNIT_ARRAY_PARAM_DESC(peer_form, peer_forms, name);

#define HEADER_SIZE	12
#define SEQUENCE_AT	8
#define LENGTH_AT	10

/* Records of DATA under the host's keys, computed with OpenSSL from Table 7 and DSP0277. */
static const struct known_case {
	const char *name;
	unsigned int form;
	u64 seq;
	bool big_endian;
	const char *record;
} known_cases[] = {
	{ "dsp0286", STANDARD, 0, false,
	  "00000000 11223344 0000 1900 d8cd1c5bf43d145cee dac2a5db12b1684cf520d8e2730bb9d8" },
	{ "dsp0286, MAC only", STANDARD_MAC, 0, false,
	  "00000000 11223344 0000 1900 050000000102030405 62014c993e600d080f678fbc74a2cdca" },
	{ "libspdm", LIBSPDM, 0, false,
	  "00000000 11223344 0000 1700 d8cd1d59f63b12 0dff392bcacd46cd8b92acb4d9e239d6" },
	{ "libspdm, MAC only", LIBSPDM_MAC, 0, false,
	  "00000000 11223344 0000 1500 0102030405 07e1ccc7a3cfd2a0efbf9787dde9f71d" },
	{ "the nonce has the whole sequence number", STANDARD, 0x10203, false,
	  "00000000 11223344 0302 1900 8643bfd3b264e02cd0 6ddaccb541becf84210101acda40bda4" },
	{ "and may have it big-endian", STANDARD, 0x10203, true,
	  "00000000 11223344 0302 1900 579a36e89e86c0e5f2 1827f5f792f5208070587db970144676" },
};

KUNIT_ARRAY_PARAM_DESC(known, known_cases, name);

static void record_has_the_known_bytes(struct kunit *test)
{
	const struct known_case *row = test->param_value;
	struct peer *peer = peer_create(test, &peer_forms[row->form]);

	peer->session->big_endian = row->big_endian;
	peer_skip_to(peer, row->seq);
	ASSERT_OK(peer->mock, peer_echo(peer));
	EXPECT_BYTES(test, peer->sent.data, peer->sent.len, hex(test, row->record));
}

static void record_replace(struct peer *peer, struct spdm_buf *record, struct blob with)
{
	record->len = 0;
	KUNIT_EXPECT_EQ(peer->mock->test, spdm_buf_append(record, with.data, with.len), 0);
}

/* Makes the header say that @record is the one that the host waits for. */
static void record_renumber(struct peer *peer, struct spdm_buf *record)
{
	put_unaligned_le16(peer->session->rsp.seq, record->data + SEQUENCE_AT);
}

static void replay(struct peer *peer, struct spdm_buf *record)
{
	record_replace(peer, record, peer->previous);
}

static void replay_renumbered(struct peer *peer, struct spdm_buf *record)
{
	replay(peer, record);
	record_renumber(peer, record);
}

static void overtake(struct peer *peer, struct spdm_buf *record)
{
	const struct spdm_buf app = blob_buf(hex(peer->mock->test, DATA));

	spdm_buf_free(record);
	KUNIT_EXPECT_EQ(peer->mock->test, spdm_record_seal(peer->session, &peer->rsp, &app, record),
			0);
}

static void overtake_renumbered(struct peer *peer, struct spdm_buf *record)
{
	overtake(peer, record);
	record_renumber(peer, record);
}

static void reflect(struct peer *peer, struct spdm_buf *record)
{
	record_replace(peer, record, peer->sent);
}

static void cut(struct peer *peer, struct spdm_buf *record)
{
	record->len--;
}

static void cut_with_length(struct peer *peer, struct spdm_buf *record)
{
	put_unaligned_le16(--record->len - HEADER_SIZE, record->data + LENGTH_AT);
}

static void cut_into_mac(struct peer *peer, struct spdm_buf *record)
{
	put_unaligned_le16(SPDM_AEAD_TAG_SIZE - 1, record->data + LENGTH_AT);
}

static void alter(struct peer *peer, struct spdm_buf *record)
{
	record->data[record->len - SPDM_AEAD_TAG_SIZE - 1] ^= 1;
}

static void answer_in_clear(struct peer *peer, struct spdm_buf *record)
{
	record_replace(peer, record, hex(peer->mock->test, "127f0600 00[60]"));
}

static const struct tamper_case {
	const char *name;
	void (*tamper)(struct peer *peer, struct spdm_buf *record);
	const char *flaw;
} tamper_cases[] = {
	{ "replayed", replay, "is out of sequence" },
	{ "replayed and renumbered", replay_renumbered, "has a wrong MAC" },
	{ "reordered", overtake, "is out of sequence" },
	{ "reordered and renumbered", overtake_renumbered, "has a wrong MAC" },
	{ "reflected", reflect, "has a wrong MAC" },
	{ "cut", cut, "is cut short" },
	{ "cut, and Length too", cut_with_length, "has a wrong MAC" },
	{ "shorter than a MAC", cut_into_mac, "is cut short" },
	{ "altered", alter, "has a wrong MAC" },
	{ "in clear", answer_in_clear, "is not of this session" },
};

KUNIT_ARRAY_PARAM_DESC(tamper, tamper_cases, name);

static void record_expect_flaw(struct peer *peer, int ret, const char *flaw)
{
	const char *detail = peer->mock->transport.error.detail;

	EXPECT_OUTCOME(peer->mock, ret, "bad-record");
	KUNIT_EXPECT_NOT_NULL_MSG(peer->mock->test, strstr(detail, flaw), "%s: %s",
				  peer->session->info.layout->name, detail);
}

static void record_ends_the_session_if(struct kunit *test)
{
	const struct tamper_case *row = test->param_value;
	unsigned int form;

	for (form = 0; form < FORMS; form++) {
		struct peer *peer = peer_create(test, &peer_forms[form]);

		ASSERT_OK(peer->mock, peer_echo(peer));
		peer->tamper = row->tamper;
		record_expect_flaw(peer, peer_echo(peer), row->flaw);
		peer_expect_ended(peer);
	}
}

/* Opens @record as the host's first, and leaves the count as it was. */
static int record_try(struct peer *peer, struct blob record)
{
	const struct spdm_buf buf = blob_buf(record);
	struct spdm_traffic traffic = peer->req;
	struct kunit *test = peer->mock->test;
	struct spdm_buf app = {};
	int ret;

	traffic.seq = 0;
	ret = spdm_record_open(peer->session, &traffic, &buf, &app);
	EXPECT_BYTES(test, app.data, app.len, hex(test, ret ? "" : DATA));
	spdm_buf_free(&app);
	return ret;
}

static void record_has_every_byte_authenticated(struct kunit *test)
{
	const struct peer_form *form = test->param_value;
	/* libspdm leaves out the reserved bytes at the start. */
	const size_t first = form->layout == &blk_spdm_libspdm_layout ? 4 : 0;
	struct peer *peer = peer_create(test, form);
	struct blob record;
	size_t i;

	ASSERT_OK(peer->mock, peer_echo(peer));
	record = peer->sent;
	KUNIT_EXPECT_EQ(test, record_try(peer, blob_join(test, record, hex(test, "a5[500]"))), 0);

	for (i = 0; i < record.len; i++) {
		KUNIT_EXPECT_EQ(test, record_try(peer, blob_copy(test, record.data, i)), -EBADMSG);
		record.data[i] ^= BIT(i % 8);
		KUNIT_EXPECT_EQ_MSG(test, record_try(peer, record), i < first ? 0 : -EBADMSG,
				    "byte %zu", i);
		record.data[i] ^= BIT(i % 8);
	}
}

static void record_of_one_form_is_of_no_other(struct kunit *test)
{
	struct peer *peer = peer_create(test, test->param_value);
	struct spdm_session_info *info = &peer->session->info;
	const struct peer_form *other;

	ASSERT_OK(peer->mock, peer_echo(peer));
	for (other = peer_forms; other < peer_forms + FORMS; other++) {
		info->layout = other->layout;
		info->encrypted = other->encrypted;
		KUNIT_EXPECT_EQ(test, record_try(peer, peer->sent),
				other == test->param_value ? 0 : -EBADMSG);
	}
}

/* Sealing without an Application Data Length lets the data pose as one, under a good MAC. */
static void record_keeps_to_its_application_data_length(struct kunit *test)
{
	static const struct {
		const char *body;
		int ret;
	} bodies[] = {
		{ "0500 ffff" DATA "ee[32]", 0 },
		{ "0600 0000" DATA, -EBADMSG },
		{ "ffff 0000" DATA, -EBADMSG },
		{ "0000 00", -EBADMSG },
	};
	struct peer *peer = peer_create(test, &peer_forms[STANDARD_MAC]);
	struct spdm_layout bare = blk_spdm_standard_layout;
	struct spdm_session *session = peer->session;
	unsigned int i;

	bare.always_has_length = false;
	for (i = 0; i < ARRAY_SIZE(bodies); i++) {
		const struct spdm_buf body = blob_buf(hex(test, bodies[i].body));
		struct spdm_buf record = {};

		session->info.layout = &bare;
		session->req.seq = 0;
		KUNIT_EXPECT_EQ(test, spdm_record_seal(session, &session->req, &body, &record), 0);
		session->info.layout = &blk_spdm_standard_layout;
		KUNIT_EXPECT_EQ(test, record_try(peer, (struct blob){ record.data, record.len }),
				bodies[i].ret);
		spdm_buf_free(&record);
	}
}

static void record_fills_its_length_and_no_more(struct kunit *test)
{
	struct peer *peer = peer_create(test, test->param_value);
	const size_t most = U16_MAX - spdm_session_overhead(peer->session);
	struct spdm_buf req = { kunit_kzalloc(test, most + 1, GFP_KERNEL), most }, rsp = {};

	KUNIT_ASSERT_NOT_NULL(test, req.data);
	EXPECT_OUTCOME(peer->mock, spdm_session_exchange(peer->session, &req, most, &rsp), "none");
	KUNIT_EXPECT_EQ(test, peer->sent.len, HEADER_SIZE + U16_MAX);
	KUNIT_EXPECT_EQ(test, rsp.len, most);
	spdm_buf_free(&rsp);

	req.len++;
	EXPECT_OUTCOME(peer->mock, spdm_session_exchange(peer->session, &req, most, &rsp),
		       "message-too-large");
	KUNIT_EXPECT_EQ(test, peer->records, 1);
}

/* The count is set forward: sealing so many would take minutes under emulation. */
static void record_counts_past_65536(struct kunit *test)
{
	struct peer *peer = peer_create(test, test->param_value);
	struct blob third;
	unsigned int i;

	peer_skip_to(peer, 2);
	ASSERT_OK(peer->mock, peer_echo(peer));
	third = peer->previous;

	peer_skip_to(peer, SZ_64K - 2);
	for (i = 0; i < 4; i++)
		ASSERT_OK(peer->mock, peer_echo(peer));
	KUNIT_EXPECT_EQ(test, get_unaligned_le16(peer->sent.data + SEQUENCE_AT), 1);
	KUNIT_EXPECT_EQ(test, peer->session->req.seq, SZ_64K + 2);
	KUNIT_EXPECT_EQ(test, peer->session->info.key_updates, 0);

	/* The replayed record has the sequence number that the host expects. */
	peer->previous = third;
	peer->tamper = replay;
	record_expect_flaw(peer, peer_echo(peer), "has a wrong MAC");
}

static struct kunit_case record_cases[] = {
	KUNIT_CASE_PARAM(record_has_the_known_bytes, known_gen_params),
	KUNIT_CASE_PARAM(record_ends_the_session_if, tamper_gen_params),
	KUNIT_CASE_PARAM(record_has_every_byte_authenticated, peer_form_gen_params),
	KUNIT_CASE_PARAM(record_of_one_form_is_of_no_other, peer_form_gen_params),
	KUNIT_CASE(record_keeps_to_its_application_data_length),
	KUNIT_CASE_PARAM(record_fills_its_length_and_no_more, peer_form_gen_params),
	KUNIT_CASE_PARAM(record_counts_past_65536, peer_form_gen_params),
	{}
};

static struct kunit_suite record_suite = {
	.name = "blk_spdm_record",
	.test_cases = record_cases,
};

kunit_test_suite(record_suite);

// SPDX-License-Identifier: GPL-2.0
/*
 * Recorded sessions of spdm-drive and of libspdm, with the host as the requester.
 * The host derives every secret that was recorded, and opens every record. They
 * are replayed here and not in lib/spdm because their layouts are the binding's.
 */

#include <crypto/kpp.h>
#include <kunit/static_stub.h>

#include "peer.h"

/* @first is the line of the handshake's first request. @checked counts lines from there on. */
struct replay {
	struct mock *mock;
	struct spdm_session *session;
	struct spdm_session_args args;
	unsigned int first;
	unsigned int checked;
	unsigned int req_updates;
	unsigned int rsp_updates;
};

/* Compares a value with the recording's, if that has it. */
static __printf(4, 5) void replay_check(struct replay *r, const void *value, size_t len,
					const char *fmt, ...)
{
	struct kunit *test = r->mock->test;
	struct blob want;
	char label[48];
	va_list args;

	va_start(args, fmt);
	vsnprintf(label, sizeof(label), fmt, args);
	va_end(args);
	if (!recording_find(r->mock->rec, label))
		return;

	want = recording_value(r->mock->rec, label);
	KUNIT_ASSERT_EQ_MSG(test, len, want.len, "%s", label);
	KUNIT_ASSERT_MEMEQ_MSG(test, value, want.data, len, "%s", label);
	r->checked++;
}

static void replay_check_traffic(struct replay *r, const struct spdm_traffic *traffic,
				 const char *name, unsigned int updates)
{
	const struct spdm_conn *conn = r->session->conn;
	char suffix[12] = "";

	if (updates)
		snprintf(suffix, sizeof(suffix), "_%u", updates);
	replay_check(r, traffic->secret, conn->hash->size, "%s_secret%s", name, suffix);
	replay_check(r, traffic->key, conn->aead->size, "%s_key%s", name, suffix);
	replay_check(r, traffic->iv, sizeof(traffic->iv), "%s_iv%s", name, suffix);
}

static void replay_check_handshake_keys(struct replay *r)
{
	const struct spdm_session *session = r->session;
	const struct spdm_handshake *hs = session->hs;
	const size_t size = session->conn->hash->size;

	replay_check(r, hs->th1, size, "th1");
	if (hs->kpp)
		replay_check(r, hs->dhe_secret, DIV_ROUND_UP(session->conn->dhe->key_bits, 8),
			     "dhe_secret");
	replay_check(r, hs->secret, size, "handshake_secret");
	replay_check(r, hs->req_finished, size, "request_finished_key");
	replay_check(r, hs->rsp_finished, size, "response_finished_key");
	replay_check_traffic(r, &session->req, "request_handshake", 0);
	replay_check_traffic(r, &session->rsp, "response_handshake", 0);
}

static void replay_check_data_keys(struct replay *r)
{
	const struct spdm_session *session = r->session;
	const struct spdm_handshake *hs = session->hs;
	const __le32 id = cpu_to_le32(session->info.id);
	const size_t size = session->conn->hash->size;
	u8 export[SPDM_MAX_HASH_SIZE];

	replay_check(r, hs->th2, size, "th2");
	replay_check(r, hs->master, size, "master_secret");
	replay_check(r, &id, sizeof(id), "session_id");
	replay_check(r, &session->info.version, 1, "secured_message_version");
	replay_check_traffic(r, &session->req, "request_data", 0);
	replay_check_traffic(r, &session->rsp, "response_data", 0);

	/* The host has no use for this one. */
	ASSERT_OK(r->mock, spdm_derive(session->conn, hs->master, "exp master", hs->th2, export,
				       size));
	replay_check(r, export, size, "export_master_secret");
}

/* Opens @record with a copy of @keys, and expects the message on the line @plain in it. */
static void replay_open(struct replay *r, struct spdm_traffic keys, struct blob record,
			const struct recording_line *plain)
{
	const struct spdm_buf buf = blob_buf(record);
	struct spdm_buf app __free(spdm_buf) = {};
	struct kunit *test = r->mock->test;
	struct bytecursor msg;

	KUNIT_EXPECT_EQ_MSG(test, spdm_record_open(r->session, &keys, &buf, &app), 0, "%.16s: %s",
			    plain->text, r->mock->transport.error.detail);
	msg = r->session->info.layout->unwrap(bytecursor(app.data, app.len));
	EXPECT_BYTES(test, msg.data, msg.len, hex(test, plain->text));
}

/* Our record has no random data, so it is compared with the recorded one by what it holds. */
static int replay_transfer(struct mock *mock, const struct spdm_transfer *xfer)
{
	const struct recording_line *line = mock_peek(mock);
	struct replay *r = mock->priv;
	const struct spdm_session *session = r->session;
	struct spdm_traffic req = session->req;

	/* Request, "plain", response, "plain" */
	if (!line || !line_is(line, ">>") || mock->next + 4 > mock->rec->nr_lines)
		return spdm_fail(&mock->transport.error, SPDM_TIMEOUT, "no record comes next");
	mock->next += 4;
	r->checked += 4;

	req.seq--;
	replay_open(r, req, line[0].bytes, &line[1]);
	replay_open(r, req, (struct blob){ (u8 *)xfer->req, xfer->req_len }, &line[1]);
	replay_open(r, session->next_rsp.tfm ? session->next_rsp : session->rsp, line[2].bytes,
		    &line[3]);
	return spdm_buf_append(xfer->rsp, line[2].bytes.data, line[2].bytes.len);
}

static int replay_recorded_secret(struct spdm_session *session, const u8 *peer)
{
	const struct mock *mock = container_of(session->conn->transport, struct mock, transport);
	const struct blob secret = recording_value(mock->rec, "dhe_secret");

	memcpy(session->hs->dhe_secret, secret.data, secret.len);
	return secret.len;
}

/* Takes the recorded ephemeral key, or the shared secret where the kernel lacks the curve. */
static void replay_take_dhe(struct replay *r, struct blob req)
{
	const struct blob private = recording_value(r->mock->rec, "requester_dhe_private");
	const struct spdm_alg *dhe = r->session->conn->dhe;
	struct kunit *test = r->mock->test;
	struct blob public;

	if (!strcmp(dhe->name, "secp521r1") && !crypto_has_kpp(dhe->crypto, 0, 0)) {
		kunit_activate_static_stub(test, spdm_dhe_agree, replay_recorded_secret);
		r->checked += 2;
		return;
	}

	public = blob_copy(test, req.data, dhe->size);
	ASSERT_OK(r->mock, spdm_dhe_generate(r->session, private.data, private.len, public.data));
	KUNIT_EXPECT_MEMEQ(test, public.data, req.data + sizeof(struct spdm_key_exchange),
			   public.len);
	r->checked++;
}

/*
 * Some recorded requesters offered DSP0277 1.3, which DSP0286 (3.5) does not bind
 * to and the host refuses. Its records are those of 1.2.
 */
static int replay_accept_v13(struct spdm_session *session, struct bytecursor opaque)
{
	session->info.version = SPDM_V13;
	return 0;
}

/* libspdm's recordings do not name their layout. */
static const struct spdm_layout *replay_layout(const struct recording *rec)
{
	const struct recording_line *line = recording_find(rec, "layout");

	if (line && !strcmp(line->text, blk_spdm_standard_layout.name))
		return &blk_spdm_standard_layout;
	return &blk_spdm_libspdm_layout;
}

/* Goes as far as the first request of the handshake. */
static struct replay *replay_begin(struct kunit *test)
{
	const struct recording *rec = recording_load(test, test->param_value);
	struct replay *r = kunit_kzalloc(test, sizeof(*r), GFP_KERNEL);
	const bool psk = recording_find(rec, "psk");
	struct mock *mock = mock_create(rec);

	KUNIT_ASSERT_NOT_NULL(test, r);
	mock->roots = mock_keyring(test, NULL);
	mock->secured = replay_transfer;
	mock->priv = r;
	r->mock = mock;
	r->args.quirks = &mock->quirks;
	r->args.layouts[0] = replay_layout(rec);
	if (psk)
		r->args.psk = blob_buf(recording_value(rec, "psk"));
	r->session = peer_join(mock, &r->args);
	if (recording_value(rec, "secured_message_version").data[0] == SPDM_V13)
		kunit_activate_static_stub(test, spdm_opaque_accept, replay_accept_v13);

	ASSERT_OK(mock, mock_play_until(mock, SPDM_CHALLENGE));
	/* Our requester attests on an earlier connection, and does not fetch the chain again. */
	if (recording_find(rec, "chain"))
		ASSERT_OK(mock, mock_take_chain(mock, recording_value(rec, "chain")));
	mock_skip(mock, psk ? SPDM_PSK_EXCHANGE : SPDM_KEY_EXCHANGE);
	r->first = mock->next;
	if (!psk)
		replay_take_dhe(r, mock_next_request(mock));
	return r;
}

static struct blob replay_next_request(struct replay *r)
{
	const struct recording_line *line = mock_peek(r->mock);

	if (line && line_is(line, ">>"))
		return hex(r->mock->test, line[1].text);
	return mock_next_request(r->mock);
}

/* The host would have sent the same RequesterVerifyData. */
static void replay_check_finish(struct replay *r, struct blob req)
{
	struct spdm_handshake *hs = r->session->hs;
	const size_t size = r->session->conn->hash->size, start = hs->th.len;
	u8 ours[SPDM_MAX_HASH_SIZE];

	ASSERT_OK(r->mock, spdm_buf_append(&hs->th, req.data, req.len - size));
	ASSERT_OK(r->mock, spdm_verify_data(r->session, hs->req_finished, ours));
	KUNIT_EXPECT_MEMEQ(r->mock->test, &ours[0], req.data + req.len - size, size);
	hs->th.len = start;
}

static int replay_step(struct replay *r, struct blob req)
{
	struct spdm_session *session = r->session;
	const enum spdm_phase phase = session->phase;
	const struct spdm_traffic old_req = session->req, old_rsp = session->rsp;
	const u8 code = req.data[1];
	int ret;

	/* The recorded requester's chain enters the transcript by the digest that it gave. */
	if (code == SPDM_DELIVER_ENCAPSULATED_RESPONSE &&
	    req.data[5] == SPDM_RESPONSE_TO(SPDM_GET_DIGESTS))
		ASSERT_OK(r->mock, spdm_buf_append(&session->hs->th, req.data + 8,
						   session->conn->hash->size));
	if (code == SPDM_FINISH || code == SPDM_PSK_FINISH)
		replay_check_finish(r, req);

	ret = spdm_request(session->conn, req.data, req.len);
	if (ret)
		return ret;

	if (phase == SPDM_PHASE_EXCHANGE)
		replay_check_handshake_keys(r);
	else if (phase != session->phase)
		replay_check_data_keys(r);
	if (code == SPDM_KEY_UPDATE && memcmp(session->req.iv, old_req.iv, SPDM_AEAD_IV_SIZE))
		replay_check_traffic(r, &session->req, "request_data", ++r->req_updates);
	if (code == SPDM_KEY_UPDATE && memcmp(session->rsp.iv, old_rsp.iv, SPDM_AEAD_IV_SIZE))
		replay_check_traffic(r, &session->rsp, "response_data", ++r->rsp_updates);
	return 0;
}

static int replay_play(struct replay *r)
{
	struct blob req;
	int ret = 0;

	while (!ret && (req = replay_next_request(r)).len)
		ret = replay_step(r, req);
	return ret;
}

static void session_derives_and_opens_everything(struct kunit *test)
{
	struct replay *r = replay_begin(test);
	const struct recording *rec = r->mock->rec;
	const struct spdm_session *session = r->session;
	unsigned int i, to_check = 0;

	ASSERT_OK(r->mock, replay_play(r));
	KUNIT_EXPECT_NULL(test, mock_peek(r->mock));
	for (i = r->first; i < rec->nr_lines; i++)
		to_check += !line_is(&rec->lines[i], ">") && !line_is(&rec->lines[i], "<");
	KUNIT_EXPECT_EQ_MSG(test, r->checked, to_check, "some secret or record was passed over");

	KUNIT_EXPECT_EQ(test, session->phase, SPDM_PHASE_APPLICATION);
	KUNIT_EXPECT_EQ(test, session->info.psk, !!r->args.psk.len);
	KUNIT_EXPECT_EQ(test, session->info.mutual,
			recording_find(rec, "mutual") || recording_find(rec, "requester_root"));
	KUNIT_EXPECT_EQ(test, session->info.key_updates, 2);
	KUNIT_EXPECT_GT(test, session->conn->signed_l1.len, 0);
}

/* In the request's random data, which only the transcript takes in */
#define REPLAY_RANDOM_AT	32

static void session_fails_with_another_request(struct kunit *test)
{
	struct replay *r = replay_begin(test);

	mock_peek(r->mock)->bytes.data[REPLAY_RANDOM_AT] ^= 1;
	EXPECT_OUTCOME(r->mock, replay_play(r), "bad-signature");
	KUNIT_EXPECT_EQ(test, r->session->records, 0);
}

/* It ends the last response in clear, whether the handshake is encrypted or not. */
static void session_fails_with_other_verify_data(struct kunit *test)
{
	struct replay *r = replay_begin(test);
	const struct recording_line *line = recording_find(r->mock->rec, ">>");

	while (!line_is(line, "<"))
		line--;
	line->bytes.data[line->bytes.len - 1] ^= 1;
	EXPECT_OUTCOME(r->mock, replay_play(r), "bad-signature");
	KUNIT_EXPECT_NOT_NULL(test, strstr(r->mock->transport.error.detail, "does not have the"));
	KUNIT_EXPECT_LT(test, r->session->phase, SPDM_PHASE_APPLICATION);
}

#define SESSION_CASE(name) \
	KUNIT_CASE_PARAM_ATTR(name, recording_gen_sessions, { .speed = KUNIT_SPEED_SLOW })

static struct kunit_case session_cases[] = {
	SESSION_CASE(session_derives_and_opens_everything),
	SESSION_CASE(session_fails_with_another_request),
	SESSION_CASE(session_fails_with_other_verify_data),
	{}
};

static struct kunit_suite session_suite = {
	.name = "blk_spdm_session",
	.test_cases = session_cases,
};

kunit_test_suite(session_suite);

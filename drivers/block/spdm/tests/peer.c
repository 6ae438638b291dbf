// SPDX-License-Identifier: GPL-2.0
/* The peer seals and opens with the host's own code, which known answers and recordings pin. */

#include "peer.h"

#define PEER_UPDATE_ALL_KEYS	2

const struct peer_form peer_forms[FORMS] = {
	[STANDARD] = { "dsp0286", &blk_spdm_standard_layout, true },
	[STANDARD_MAC] = { "dsp0286, MAC only", &blk_spdm_standard_layout },
	[LIBSPDM] = { "libspdm", &blk_spdm_libspdm_layout, true },
	[LIBSPDM_MAC] = { "libspdm, MAC only", &blk_spdm_libspdm_layout },
};

KUNIT_DEFINE_ACTION_WRAPPER(peer_free_session, spdm_session_free, struct spdm_session *);
KUNIT_DEFINE_ACTION_WRAPPER(peer_wipe_traffic, spdm_traffic_wipe, struct spdm_traffic *);

/* Gives @mock, which has played nothing yet, the connection of a new session. */
struct spdm_session *peer_join(struct mock *mock, const struct spdm_session_args *args)
{
	struct spdm_session *session = spdm_session_alloc(&mock->transport, args);
	struct kunit *test = mock->test;

	KUNIT_ASSERT_NOT_NULL(test, session);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, peer_free_session, session), 0);
	mock->conn = session->conn;
	return session;
}

static int peer_answer(struct peer *peer, const struct spdm_buf *req, struct spdm_buf *rsp)
{
	const struct spdm_layout *layout = peer->session->info.layout;
	struct bytecursor msg = layout->unwrap(bytecursor(req->data, req->len));
	const struct spdm_header *hdr = cursor_take(&msg, sizeof(*hdr));
	struct spdm_conn *conn = peer->session->conn;
	struct spdm_header ack;
	int ret = 0;

	if (!hdr)
		return spdm_buf_append(rsp, req->data, req->len);
	if (peer->answer) {
		const struct blob answer = hex(peer->mock->test, peer->answer);

		peer->answer = NULL;
		return layout->wrap(rsp, answer.data, answer.len);
	}

	if (hdr->code == SPDM_KEY_UPDATE && hdr->param1 == PEER_UPDATE_ALL_KEYS)
		ret = spdm_traffic_next(conn, &peer->req, &peer->req) ?:
		      spdm_traffic_next(conn, &peer->rsp, &peer->rsp);
	ack = spdm_header(conn, SPDM_RESPONSE_TO(hdr->code), hdr->param1, hdr->param2);
	return ret ?: layout->wrap(rsp, &ack, sizeof(ack));
}

static int peer_transfer(struct mock *mock, const struct spdm_transfer *xfer)
{
	struct spdm_buf req __free(spdm_buf) = {};
	struct spdm_buf rsp __free(spdm_buf) = {};
	struct peer *peer = mock->priv;
	struct kunit *test = mock->test;
	struct spdm_buf record;
	struct blob sealed;
	int ret;

	peer->records++;
	peer->sent = blob_copy(test, xfer->req, xfer->req_len);
	record = blob_buf(peer->sent);
	ret = spdm_record_open(peer->session, &peer->req, &record, &req);
	peer->most_per_key = max(peer->most_per_key, peer->req.seq);
	ret = ret ?: peer_answer(peer, &req, &rsp) ?:
	      spdm_record_seal(peer->session, &peer->rsp, &rsp, xfer->rsp);
	peer->most_per_key = max(peer->most_per_key, peer->rsp.seq);
	KUNIT_EXPECT_EQ_MSG(test, ret, 0, "%s", mock->transport.error.detail);
	KUNIT_EXPECT_LE(test, xfer->rsp->len, xfer->rsp_size);

	sealed = blob_copy(test, xfer->rsp->data, xfer->rsp->len);
	if (peer->tamper)
		peer->tamper(peer, xfer->rsp);
	peer->previous = sealed;
	return ret;
}

static void peer_make_keys(struct peer *peer, struct spdm_traffic *traffic, const char *label)
{
	static const u8 zeros[SPDM_MAX_HASH_SIZE];
	struct kunit *test = peer->mock->test;

	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, peer_wipe_traffic, traffic), 0);
	ASSERT_OK(peer->mock, spdm_traffic_init(peer->session->conn, traffic, zeros, label, NULL));
}

struct peer *peer_create(struct kunit *test, const struct peer_form *form)
{
	struct peer *peer = kunit_kzalloc(test, sizeof(*peer), GFP_KERNEL);
	struct spdm_session *session;
	struct mock *mock;

	KUNIT_ASSERT_NOT_NULL(test, peer);
	mock = mock_script(test, "> 10840000\n< 10040000 0001 0012\n"
			   "> 12e10000 00000000 c0620000 00120000 00120000\n"
			   "< 12610000 00000000 c2620000 00120000 00120000\n"
			   "> 12e30100 2400 0002 10000000 01000000 00[16] 03200100\n"
			   "< 12630100 2800 0002 00000000 10000000 01000000 00[16] 03200100\n");
	mock->secured = peer_transfer;
	mock->priv = peer;
	peer->mock = mock;
	peer->args.quirks = &mock->quirks;
	peer->args.layouts[0] = form->layout;
	peer->args.records_per_key = SPDM_MAX_RECORDS_PER_KEY;
	session = peer_join(mock, &peer->args);
	peer->session = session;
	ASSERT_OK(mock, mock_play_attestation(mock));

	session->phase = SPDM_PHASE_APPLICATION;
	session->info.id = PEER_SESSION_ID;
	session->info.encrypted = form->encrypted;
	session->info.heartbeat_period = 1;
	peer_make_keys(peer, &session->req, "req app data");
	peer_make_keys(peer, &session->rsp, "rsp app data");
	peer_make_keys(peer, &peer->req, "req app data");
	peer_make_keys(peer, &peer->rsp, "rsp app data");
	return peer;
}

/* Sends DATA, and expects it back unless that fails. */
int peer_echo(struct peer *peer)
{
	struct kunit *test = peer->mock->test;
	const struct spdm_buf req = blob_buf(hex(test, DATA));
	struct spdm_buf rsp = {};
	int ret = spdm_session_exchange(peer->session, &req, req.len, &rsp);

	EXPECT_BYTES(test, rsp.data, rsp.len, hex(test, ret ? "" : DATA));
	spdm_buf_free(&rsp);
	return ret;
}

/* As if so many records had passed each way. */
void peer_skip_to(struct peer *peer, u64 seq)
{
	peer->session->req.seq = seq;
	peer->session->rsp.seq = seq;
	peer->req.seq = seq;
	peer->rsp.seq = seq;
}

/* The keys are wiped, and nothing more is sent. */
void peer_expect_ended(struct peer *peer)
{
	const struct spdm_session *session = peer->session;
	const unsigned int records = peer->records;
	struct kunit *test = peer->mock->test;

	KUNIT_EXPECT_FALSE(test, spdm_session_is_usable(session));
	KUNIT_EXPECT_NULL(test, memchr_inv(&session->req, 0, sizeof(session->req)));
	KUNIT_EXPECT_NULL(test, memchr_inv(&session->rsp, 0, sizeof(session->rsp)));
	KUNIT_EXPECT_NULL(test, memchr_inv(&session->next_rsp, 0, sizeof(session->next_rsp)));
	EXPECT_OUTCOME(peer->mock, peer_echo(peer), "session-ended");
	EXPECT_OUTCOME(peer->mock, spdm_session_heartbeat(peer->session), "session-ended");
	KUNIT_EXPECT_EQ(test, peer->records, records);
}

// SPDX-License-Identifier: GPL-2.0
/* KEY_EXCHANGE and FINISH: a session that is authenticated by the attested key. */

#include <linux/random.h>
#include <linux/slab.h>

#include "session.h"

#define SPDM_SIGNATURE_INCLUDED		BIT(0)

/* With @summary, also asks for the hash of all measurements. */
int spdm_key_exchange(struct spdm_session *session, bool summary)
{
	u8 *public __free(kfree) = kmalloc(session->conn->dhe->size, GFP_KERNEL);
	struct spdm_conn *conn = session->conn;
	const struct bytecursor opaque = spdm_opaque_offer(conn);
	const __le16 opaque_len = cpu_to_le16(opaque.len);
	struct spdm_buf req __free(spdm_buf) = {};
	struct spdm_key_exchange head = {
		.hdr = spdm_header(conn, SPDM_KEY_EXCHANGE, summary ? SPDM_ALL_MEASUREMENTS : 0,
				   conn->slot),
		.session_id = cpu_to_le16(spdm_new_session_id()),
	};

	if (!public)
		return -ENOMEM;
	return spdm_dhe_prepare(conn) ?:
	       get_random_bytes_wait(head.random_data, sizeof(head.random_data)) ?:
	       spdm_dhe_generate(session, NULL, 0, public) ?:
	       spdm_buf_append(&req, &head, sizeof(head)) ?:
	       spdm_buf_append(&req, public, conn->dhe->size) ?:
	       spdm_buf_append(&req, &opaque_len, sizeof(opaque_len)) ?:
	       spdm_buf_append(&req, opaque.data, opaque.len) ?:
	       spdm_exchange(conn, &spdm_req_key_exchange, req.data, req.len);
}

/* Starts the transcript, and checks that the key of conn->chain has signed it. */
static int spdm_verify_exchange(struct spdm_conn *conn, const struct spdm_exchange *signed_part,
				const u8 *sig)
{
	struct spdm_buf *th = &conn->session->hs->th;
	u8 digest[SPDM_MAX_HASH_SIZE];

	return spdm_buf_append(th, conn->vca.data, conn->vca.len) ?:
	       spdm_buf_append(th, conn->first_digests.data, conn->first_digests.len) ?:
	       spdm_buf_append(th, conn->chain->digest, conn->hash->size) ?:
	       spdm_transcript_add(th, signed_part) ?:
	       spdm_digest(conn, th->data, th->len, digest) ?:
	       spdm_verify_signature(conn, "responder-key_exchange_rsp signing", digest, sig) ?:
	       spdm_buf_append(th, sig, conn->asym->size);
}

static int spdm_handle_key_exchange_rsp(struct spdm_conn *conn, struct spdm_exchange *x)
{
	struct spdm_session *session = conn->session;
	const bool clear = spdm_handshake_is_clear(session);
	struct spdm_handshake *hs = session->hs;
	const u8 *peer, *summary, *sig, *verify_data;
	struct spdm_exchange signed_part;
	struct bytecursor opaque;
	int ret, secret_len;

	spdm_take_session_ids(session, x);
	hs->mut_auth = cursor_u8(&x->rsp) & SPDM_MUT_AUTH_MASK;
	hs->host_slot = cursor_u8(&x->rsp) & SPDM_SLOT_MASK;
	cursor_take(&x->rsp, SPDM_NONCE_SIZE);		/* RandomData */
	peer = cursor_take(&x->rsp, conn->dhe->size);
	summary = cursor_take(&x->rsp, spdm_summary_size(conn, x->req_hdr->param1));
	opaque = cursor_slice(&x->rsp, cursor_le16(&x->rsp));
	signed_part = *x;
	sig = cursor_take(&x->rsp, conn->asym->size);
	verify_data = cursor_take(&x->rsp, clear ? 0 : conn->hash->size);
	if (x->rsp.overrun || hweight8(hs->mut_auth) > 1)
		return spdm_malformed(conn, "KEY_EXCHANGE_RSP");

	ret = spdm_verify_exchange(conn, &signed_part, sig) ?: spdm_opaque_accept(session, opaque);
	if (ret)
		return ret;

	conn->digests_signed |= conn->multi_key;
	conn->has_summary = x->req_hdr->param1 == SPDM_ALL_MEASUREMENTS &&
			    (conn->caps & SPDM_MEAS_CAP);
	if (conn->has_summary)
		memcpy(conn->summary, summary, conn->hash->size);

	secret_len = spdm_dhe_agree(session, peer);
	if (secret_len < 0)
		return secret_len;
	session->info.dhe = conn->dhe->name;
	ret = spdm_make_handshake_keys(session, hs->dhe_secret, secret_len);
	if (ret)
		return ret;

	/* A handshake in the clear has its verify data in FINISH_RSP instead. */
	return clear ? 0 : spdm_check_verify_data(session, verify_data);
}

const struct spdm_request_type spdm_req_key_exchange = {
	.code = SPDM_KEY_EXCHANGE,
	.name = "KEY_EXCHANGE",
	.handle = spdm_handle_key_exchange_rsp,
};

static int spdm_append_host_signature(struct spdm_session *session)
{
	u8 *sig __free(kfree) = kmalloc(session->conn->req_asym->size, GFP_KERNEL);
	struct spdm_handshake *hs = session->hs;
	struct spdm_conn *conn = session->conn;
	u8 digest[SPDM_MAX_HASH_SIZE];

	if (!sig)
		return -ENOMEM;
	return spdm_digest(conn, hs->th.data, hs->th.len, digest) ?:
	       spdm_sign(conn, hs->args->host_key, "requester-finish signing", digest, sig) ?:
	       spdm_buf_append(&hs->th, sig, conn->req_asym->size);
}

/*
 * Sends FINISH or PSK_FINISH. Its signature and its verify data each cover the fields
 * before them, so it is built at the end of the transcript, which is then truncated.
 */
int spdm_finish(struct spdm_session *session)
{
	const struct spdm_request_type *type = session->info.psk ? &spdm_req_psk_finish :
								   &spdm_req_finish;
	struct spdm_handshake *hs = session->hs;
	struct spdm_conn *conn = session->conn;
	const struct {
		struct spdm_header hdr;
		__le16 opaque_data_length;	/* from 1.4 on */
	} __packed head = {
		.hdr = spdm_header(conn, type->code, hs->mut_auth ? SPDM_SIGNATURE_INCLUDED : 0, 0),
	};
	struct spdm_buf req __free(spdm_buf) = {};
	u8 verify_data[SPDM_MAX_HASH_SIZE];
	const size_t start = hs->th.len;
	int ret;

	ret = spdm_buf_append(&hs->th, &head,
			      conn->version >= SPDM_V14 ? sizeof(head) : sizeof(head.hdr)) ?:
	      (hs->mut_auth ? spdm_append_host_signature(session) : 0) ?:
	      spdm_verify_data(session, hs->req_finished, verify_data) ?:
	      spdm_buf_append(&req, hs->th.data + start, hs->th.len - start) ?:
	      spdm_buf_append(&req, verify_data, conn->hash->size);
	hs->th.len = start;
	return ret ?: spdm_exchange(conn, type, req.data, req.len);
}

/* FINISH_RSP and PSK_FINISH_RSP */
static int spdm_handle_finish_rsp(struct spdm_conn *conn, struct spdm_exchange *x)
{
	struct spdm_session *session = conn->session;
	const bool clear = spdm_handshake_is_clear(session);
	const u8 *verify_data;
	int ret;

	if (conn->version >= SPDM_V14)
		cursor_take(&x->rsp, cursor_le16(&x->rsp));	/* OpaqueData */
	ret = spdm_transcript_add(&session->hs->th, x);
	if (ret)
		return ret;

	verify_data = cursor_take(&x->rsp, clear ? conn->hash->size : 0);
	if (!verify_data)
		return spdm_malformed(conn, "FINISH_RSP");

	session->info.mutual = x->req_hdr->param1 & SPDM_SIGNATURE_INCLUDED;
	ret = clear ? spdm_check_verify_data(session, verify_data) : 0;
	return ret ?: spdm_make_data_keys(session);
}

const struct spdm_request_type spdm_req_finish = {
	.code = SPDM_FINISH,
	.name = "FINISH",
	.handle = spdm_handle_finish_rsp,
};

const struct spdm_request_type spdm_req_psk_finish = {
	.code = SPDM_PSK_FINISH,
	.name = "PSK_FINISH",
	.handle = spdm_handle_finish_rsp,
};

// SPDX-License-Identifier: GPL-2.0
/* PSK_EXCHANGE: a session from a key that the host and the device already share. */

#include <linux/random.h>

#include "session.h"

int spdm_psk_exchange(struct spdm_session *session)
{
	const struct spdm_buf *hint = &session->hs->args->psk_hint;
	struct spdm_conn *conn = session->conn;
	const struct bytecursor opaque = spdm_opaque_offer(conn);
	struct spdm_buf req __free(spdm_buf) = {};
	u8 context[SPDM_MAX_HASH_SIZE];
	const struct spdm_psk_exchange head = {
		.hdr = spdm_header(conn, SPDM_PSK_EXCHANGE, 0, 0),
		.session_id = cpu_to_le16(spdm_new_session_id()),
		.psk_hint_length = cpu_to_le16(hint->len),
		.context_length = cpu_to_le16(conn->hash->size),
		.opaque_data_length = cpu_to_le16(opaque.len),
	};

	return get_random_bytes_wait(context, conn->hash->size) ?:
	       spdm_buf_append(&req, &head, sizeof(head)) ?:
	       spdm_buf_append(&req, hint->data, hint->len) ?:
	       spdm_buf_append(&req, context, conn->hash->size) ?:
	       spdm_buf_append(&req, opaque.data, opaque.len) ?:
	       spdm_exchange(conn, &spdm_req_psk_exchange, req.data, req.len);
}

static int spdm_handle_psk_exchange_rsp(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const bool with_context = conn->caps & SPDM_PSK_CAP_WITH_CONTEXT;
	struct spdm_session *session = conn->session;
	const struct spdm_buf *psk = &session->hs->args->psk;
	struct spdm_buf *th = &session->hs->th;
	u16 context_len, opaque_len;
	struct bytecursor opaque;
	const u8 *verify_data;
	int ret;

	session->info.psk = true;
	spdm_take_session_ids(session, x);
	cursor_le16(&x->rsp);			/* Reserved */
	context_len = cursor_le16(&x->rsp);
	opaque_len = cursor_le16(&x->rsp);
	cursor_take(&x->rsp, spdm_summary_size(conn, x->req_hdr->param1));
	cursor_take(&x->rsp, context_len);	/* ResponderContext */
	opaque = cursor_slice(&x->rsp, opaque_len);

	ret = spdm_buf_append(th, conn->vca.data, conn->vca.len) ?: spdm_transcript_add(th, x);
	if (ret)
		return ret;

	verify_data = cursor_take(&x->rsp, conn->hash->size);
	if (!verify_data || with_context != !!context_len)
		return spdm_malformed(conn, "PSK_EXCHANGE_RSP");

	ret = spdm_make_handshake_keys(session, psk->data, psk->len) ?:
	      spdm_check_verify_data(session, verify_data) ?:
	      spdm_opaque_accept(session, opaque);
	if (ret)
		return ret;

	/* Without a ResponderContext the handshake has no PSK_FINISH. */
	return with_context ? 0 : spdm_make_data_keys(session);
}

const struct spdm_request_type spdm_req_psk_exchange = {
	.code = SPDM_PSK_EXCHANGE,
	.name = "PSK_EXCHANGE",
	.handle = spdm_handle_psk_exchange_rsp,
};

// SPDX-License-Identifier: GPL-2.0
/*
 * Secured messages (DSP0277). A record is decrypted in a private buffer, so no
 * plaintext reaches a caller before its MAC has verified.
 */

#include <crypto/aead.h>
#include <crypto/utils.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>

#include "session.h"

/* The hard limit. Keys are updated only between operations, so one may pass the soft limit. */
#define SPDM_LAST_SEQ	(2 * SPDM_MAX_RECORDS_PER_KEY)

/* DSP0277, "Secured message format" */
struct spdm_record_header {
	__le32 session_id;
	__le16 sequence_number;
	__le16 length;
} __packed;

/* The bytes from Application Data Length to the data, if the record has that field. */
static size_t spdm_length_size(const struct spdm_session *session)
{
	const struct spdm_layout *layout = session->info.layout;

	if (!session->info.encrypted && !layout->always_has_length)
		return 0;
	return sizeof(__le16) + layout->gap;
}

/**
 * spdm_session_overhead() - what a record's Length counts besides application data
 * @session: the session
 *
 * Return: a number of bytes. Length has 16 bits.
 */
size_t spdm_session_overhead(const struct spdm_session *session)
{
	return spdm_length_size(session) + SPDM_AEAD_TAG_SIZE;
}
EXPORT_SYMBOL_GPL(spdm_session_overhead);

static size_t spdm_header_size(const struct spdm_session *session)
{
	return session->info.layout->prefix + sizeof(struct spdm_record_header);
}

static void spdm_make_nonce(const struct spdm_session *session, const struct spdm_traffic *traffic,
			    u8 nonce[SPDM_AEAD_IV_SIZE])
{
	memset(nonce, 0, SPDM_AEAD_IV_SIZE);
	if (session->big_endian)
		put_unaligned_be64(traffic->seq, nonce + SPDM_AEAD_IV_SIZE - sizeof(u64));
	else
		put_unaligned_le64(traffic->seq, nonce);
	crypto_xor(nonce, traffic->iv, SPDM_AEAD_IV_SIZE);
}

/* Seals or opens a whole record, which is from kmalloc(), in place. */
static int spdm_record_crypt(const struct spdm_session *session, const struct spdm_traffic *traffic,
			     struct spdm_buf *record, bool seal)
{
	const size_t start = session->info.layout->aad_start;
	const size_t end = record->len - SPDM_AEAD_TAG_SIZE;
	const size_t aad_end = session->info.encrypted ? spdm_header_size(session) : end;
	struct aead_request *req;
	struct scatterlist sg;
	DECLARE_CRYPTO_WAIT(wait);
	u8 *nonce;
	int ret;

	/* An offload engine may read the nonce by DMA, so it is not on the stack. */
	nonce = kmalloc(SPDM_AEAD_IV_SIZE, GFP_KERNEL);
	req = aead_request_alloc(traffic->tfm, GFP_KERNEL);
	ret = -ENOMEM;
	if (!nonce || !req)
		goto out;

	spdm_make_nonce(session, traffic, nonce);
	sg_init_one(&sg, record->data + start, record->len - start);
	aead_request_set_callback(req, CRYPTO_TFM_REQ_MAY_SLEEP | CRYPTO_TFM_REQ_MAY_BACKLOG,
				  crypto_req_done, &wait);
	aead_request_set_ad(req, aad_end - start);
	aead_request_set_crypt(req, &sg, &sg, (seal ? end : record->len) - aad_end, nonce);
	ret = crypto_wait_req(seal ? crypto_aead_encrypt(req) : crypto_aead_decrypt(req), &wait);
out:
	aead_request_free(req);
	kfree_sensitive(nonce);
	return ret;
}

/* Scatterlists cannot point to vmalloc() space, as a buffer that grows might. */
static int spdm_record_alloc(struct spdm_buf *record, size_t len)
{
	record->data = kzalloc(len, GFP_KERNEL | __GFP_NOWARN);
	if (!record->data)
		return -ENOMEM;
	record->len = len;
	record->size = len;
	return 0;
}

/* Puts the next record of @traffic in the empty @record, which the caller frees. */
int spdm_record_seal(struct spdm_session *session, struct spdm_traffic *traffic,
		     const struct spdm_buf *app, struct spdm_buf *record)
{
	const size_t length = app->len + spdm_session_overhead(session);
	const struct spdm_record_header hdr = {
		.session_id = cpu_to_le32(session->info.id),
		.sequence_number = cpu_to_le16(traffic->seq),
		.length = cpu_to_le16(length),
	};
	u8 *body;
	int ret;

	if (length > U16_MAX)
		return spdm_conn_fail(session->conn, SPDM_MESSAGE_TOO_LARGE,
				      "%zu bytes do not fit a record", app->len);
	if (traffic->seq >= SPDM_LAST_SEQ)
		return spdm_conn_fail(session->conn, SPDM_SESSION_ENDED, "the keys are used up");
	ret = spdm_record_alloc(record, spdm_header_size(session) + length);
	if (ret)
		return ret;

	body = record->data + spdm_header_size(session);
	memcpy(body - sizeof(hdr), &hdr, sizeof(hdr));
	if (spdm_length_size(session))
		put_unaligned_le16(app->len, body);
	memcpy(body + spdm_length_size(session), app->data, app->len);

	ret = spdm_record_crypt(session, traffic, record, true);
	traffic->seq++;
	return ret;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_record_seal);

static int spdm_bad_record(struct spdm_session *session, const char *flaw)
{
	return spdm_conn_fail(session->conn, SPDM_BAD_RECORD, "a secured message %s", flaw);
}

/* Appends the application data to @app if @record, padded or not, is the next of @traffic. */
int spdm_record_open(struct spdm_session *session, struct spdm_traffic *traffic,
		     const struct spdm_buf *record, struct spdm_buf *app)
{
	struct bytecursor c = bytecursor(record->data, record->len);
	struct spdm_buf plain __free(spdm_buf) = {};
	const struct spdm_record_header *hdr;
	size_t len;
	int ret;

	cursor_take(&c, session->info.layout->prefix);
	hdr = cursor_take(&c, sizeof(*hdr));
	if (!hdr || le32_to_cpu(hdr->session_id) != session->info.id)
		return spdm_bad_record(session, "is not of this session");
	if (le16_to_cpu(hdr->sequence_number) != (u16)traffic->seq)
		return spdm_bad_record(session, "is out of sequence");
	len = le16_to_cpu(hdr->length);
	if (len < spdm_session_overhead(session) || !cursor_take(&c, len))
		return spdm_bad_record(session, "is cut short");

	ret = spdm_record_alloc(&plain, c.pos);
	if (ret)
		return ret;
	memcpy(plain.data, record->data, plain.len);
	ret = spdm_record_crypt(session, traffic, &plain, false);
	if (ret)
		return ret == -EBADMSG ? spdm_bad_record(session, "has a wrong MAC") : ret;
	traffic->seq++;

	c = bytecursor(plain.data + spdm_header_size(session), len - SPDM_AEAD_TAG_SIZE);
	if (spdm_length_size(session)) {
		len = cursor_le16(&c);
		cursor_take(&c, session->info.layout->gap);
		c = cursor_slice(&c, len);
	}
	if (c.overrun)
		return spdm_bad_record(session, "has a wrong Application Data Length");
	return spdm_buf_append(app, c.data, c.len);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_record_open);

/* A device acknowledges a KEY_UPDATE under its new keys, but refuses one under the old. */
static int spdm_open_response(struct spdm_session *session, const struct spdm_buf *record,
			      struct spdm_buf *app)
{
	int ret = -EBADMSG;

	if (session->next_rsp.tfm)
		ret = spdm_record_open(session, &session->next_rsp, record, app);
	if (ret == -EBADMSG)
		return spdm_record_open(session, &session->rsp, record, app);
	if (ret)
		return ret;

	spdm_traffic_wipe(&session->rsp);
	session->rsp = session->next_rsp;
	memzero_explicit(&session->next_rsp, sizeof(session->next_rsp));
	return 0;
}

/* Ends the session after the record with sequence number @seq has failed. */
static int spdm_record_failed(struct spdm_session *session, u64 seq, int ret)
{
	session->record_failed = true;
	session->failed_seq = seq;
	spdm_session_wipe(session);
	return ret;
}

/* Exchanges application data, without retries. @plain gives the response's size and timeout. */
int spdm_record_exchange(struct spdm_session *session, const struct spdm_buf *req,
			 const struct spdm_transfer *plain, struct spdm_buf *rsp)
{
	struct spdm_transport *transport = session->conn->transport;
	struct spdm_buf sealed __free(spdm_buf) = {};
	struct spdm_buf answer = {};
	const u64 seq = session->req.seq;
	struct spdm_transfer xfer = {
		.secured = true,
		.rsp_size = plain->rsp_size + SPDM_RECORD_ROOM,
		.rsp_unbounded = plain->rsp_unbounded,
		.in_chunks = plain->in_chunks,
		.timeout_us = plain->timeout_us,
		.rsp = &answer,
		.wait_us = plain->wait_us,
	};
	int ret;

	if (session->phase == SPDM_PHASE_ENDED)
		return spdm_conn_fail(session->conn, SPDM_SESSION_ENDED, "the session has ended");

	ret = spdm_record_seal(session, &session->req, req, &sealed);
	xfer.req = sealed.data;
	xfer.req_len = sealed.len;
	ret = ret ?: transport->transfer(transport, &xfer) ?:
	      spdm_open_response(session, &answer, rsp);
	/* Not wiped: it holds only bytes that were on the bus, and is mostly padding. */
	kvfree(answer.data);
	if (ret)
		return spdm_record_failed(session, seq, ret);
	session->records++;
	return 0;
}

/* As the transport's transfer(), but inside the session. */
int spdm_secured_transfer(struct spdm_session *session, const struct spdm_transfer *xfer)
{
	const struct spdm_layout *layout = session->info.layout;
	struct spdm_buf req __free(spdm_buf) = {};
	struct spdm_buf rsp __free(spdm_buf) = {};
	const u64 seq = session->req.seq;
	struct bytecursor msg;
	int ret;

	ret = layout->wrap(&req, xfer->req, xfer->req_len) ?:
	      spdm_record_exchange(session, &req, xfer, &rsp);
	if (ret)
		return ret;

	msg = layout->unwrap(bytecursor(rsp.data, rsp.len));
	if (msg.overrun)
		ret = spdm_bad_record(session, "holds no SPDM message");
	else
		ret = spdm_buf_append(xfer->rsp, msg.data, msg.len);
	if (!ret && spdm_error_code(xfer->rsp) == SPDM_ERR_DECRYPT_ERROR)
		ret = spdm_bad_record(session, "of ours drew DecryptError");
	return ret ? spdm_record_failed(session, seq, ret) : 0;
}

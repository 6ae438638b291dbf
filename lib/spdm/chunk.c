// SPDX-License-Identifier: GPL-2.0
/*
 * DSP0274's large message transfer mechanism. Where the device answers a chunk
 * with ERROR, that becomes the response to the large message.
 */

#include <linux/string.h>

#include "internal.h"

#define SPDM_EARLY_ERROR_DETECTED	BIT(0)

/* ChunkSeqNo has 16 bits before 1.4, and may not wrap. */
static size_t spdm_seq_size(const struct spdm_conn *conn)
{
	return conn->version >= SPDM_V14 ? sizeof(u32) : sizeof(u16);
}

/*
 * Reads a response to a chunk as far as its ChunkSeqNo. Returns the header if
 * the response belongs to this chunk of this message, else NULL.
 */
static const struct spdm_header *spdm_chunk_reply(struct spdm_conn *conn, struct bytecursor *c,
						  u8 request, u8 handle, u32 seq)
{
	const struct spdm_header *hdr = cursor_take(c, sizeof(*hdr));
	u32 their_seq = spdm_seq_size(conn) == sizeof(u32) ? cursor_le32(c) : cursor_le16(c);

	if (c->overrun || hdr->version != conn->version ||
	    hdr->code != SPDM_RESPONSE_TO(request) || hdr->param2 != handle || their_seq != seq)
		return NULL;
	return hdr;
}

/* Unlike spdm_error_code(), this also sees an ERROR with the reserved ErrorCode 0. */
static bool spdm_is_error(const struct spdm_buf *rsp)
{
	struct bytecursor c = bytecursor(rsp->data, rsp->len);
	const struct spdm_header *hdr = cursor_take(&c, sizeof(*hdr));

	return hdr && hdr->code == SPDM_ERROR;
}

/* Sends @req in chunks, and leaves the response to the whole of it in @rsp. */
int spdm_chunk_send(struct spdm_conn *conn, const void *req, size_t len, struct spdm_buf *rsp)
{
	struct bytecursor rest = bytecursor(req, len);
	struct spdm_buf msg __free(spdm_buf) = {};
	const u8 handle = ++conn->chunk_handle;
	u32 seq;
	int ret;

	if (!spdm_both_have(conn, SPDM_CHUNK_CAP) || len > conn->max_send_size)
		return spdm_conn_fail(conn, SPDM_MESSAGE_TOO_LARGE,
				      "the device cannot take a request of %zu bytes", len);

	for (seq = 0; ; seq++) {
		size_t head = seq ? offsetof(struct spdm_chunk, large_message_size) :
				    sizeof(struct spdm_chunk);
		size_t size = min(cursor_left(&rest), conn->send_size - head);
		const bool last = size == cursor_left(&rest);
		struct spdm_chunk chunk = {
			.hdr = spdm_header(conn, SPDM_CHUNK_SEND, last ? SPDM_LAST_CHUNK : 0,
					   handle),
			.chunk_seq_no = cpu_to_le32(seq),
			.chunk_size = cpu_to_le32(size),
			.large_message_size = cpu_to_le32(len),
		};
		const struct spdm_header *hdr;
		struct bytecursor ack;

		msg.len = 0;
		ret = spdm_buf_append(&msg, &chunk, head) ?:
		      spdm_buf_append(&msg, cursor_take(&rest, size), size) ?:
		      spdm_transfer(conn, msg.data, msg.len, rsp);
		if (ret || spdm_is_error(rsp))
			return ret;

		ack = bytecursor(rsp->data, rsp->len);
		hdr = spdm_chunk_reply(conn, &ack, SPDM_CHUNK_SEND, handle, seq);
		if (!hdr)
			return spdm_malformed(conn, "CHUNK_SEND_ACK");
		spdm_log_read(conn, &ack, false);

		if (last || (hdr->param1 & SPDM_EARLY_ERROR_DETECTED)) {
			/* The rest is the response to the whole request. */
			rsp->len = cursor_left(&ack);
			memmove(rsp->data, cursor_take(&ack, rsp->len), rsp->len);
			if (!last && !spdm_error_code(rsp))
				return spdm_malformed(conn, "CHUNK_SEND_ACK");
			return 0;
		}
	}
}

/* Adds one CHUNK_RESPONSE to @whole, whose length is to be @total. */
static int spdm_chunk_add(struct spdm_conn *conn, const struct spdm_buf *rsp, u8 handle, u32 seq,
			  struct spdm_buf *whole, u32 *total)
{
	struct bytecursor c = bytecursor(rsp->data, rsp->len);
	const struct spdm_header *hdr = spdm_chunk_reply(conn, &c, SPDM_CHUNK_GET, handle, seq);
	const u8 *data;
	u32 size;

	cursor_take(&c, sizeof(u32) - spdm_seq_size(conn));	/* Reserved, before 1.4 */
	size = cursor_le32(&c);
	if (!seq)
		*total = cursor_le32(&c);
	data = cursor_take(&c, size);

	if (hdr && *total > SPDM_MAX_MESSAGE_SIZE)
		return spdm_conn_fail(conn, SPDM_MESSAGE_TOO_LARGE,
				      "a response of %u bytes is over the limit of %u", *total,
				      SPDM_MAX_MESSAGE_SIZE);
	if (!hdr || c.overrun || !size || size > *total - whole->len ||
	    !!(hdr->param1 & SPDM_LAST_CHUNK) != (size == *total - whole->len))
		return spdm_malformed(conn, "CHUNK_RESPONSE");
	spdm_log_read(conn, &c, true);
	return spdm_buf_append(whole, data, size);
}

/* Fetches the large response that @handle names, and replaces @rsp with it. */
int spdm_chunk_get(struct spdm_conn *conn, u8 handle, struct spdm_buf *rsp)
{
	struct spdm_buf whole __free(spdm_buf) = {};
	u32 seq = 0, total = 0;
	int ret;

	do {
		struct spdm_chunk req = {
			.hdr = spdm_header(conn, SPDM_CHUNK_GET, 0, handle),
			.chunk_seq_no = cpu_to_le32(seq),
		};

		ret = spdm_transfer(conn, &req, sizeof(req.hdr) + spdm_seq_size(conn), rsp);
		if (ret || spdm_is_error(rsp))
			return ret;
		ret = spdm_chunk_add(conn, rsp, handle, seq++, &whole, &total);
		if (ret)
			return ret;
	} while (whole.len < total);

	swap(*rsp, whole);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * One exchange of a request and its response. It hides Busy, ResponseNotReady and
 * chunking, none of which enters a transcript, so that a handler sees one whole
 * request and one whole response.
 */

#include "internal.h"

/* The ExtendedErrorData of an ERROR response. */
static struct bytecursor spdm_error_data(const struct spdm_buf *rsp)
{
	struct bytecursor c = bytecursor(rsp->data, rsp->len);

	cursor_take(&c, sizeof(struct spdm_header));
	return c;
}

/* Sends a message of any size and receives a response of any size. */
static int spdm_transfer_large(struct spdm_conn *conn, const void *req, size_t len,
			       struct spdm_buf *rsp)
{
	struct bytecursor data;
	u8 handle;
	int ret;

	if (len > conn->send_size)
		ret = spdm_chunk_send(conn, req, len, rsp);
	else
		ret = spdm_transfer(conn, req, len, rsp);
	if (ret || spdm_error_code(rsp) != SPDM_ERR_LARGE_RESPONSE)
		return ret;

	data = spdm_error_data(rsp);
	handle = cursor_u8(&data);
	spdm_log_read(conn, &data, true);
	if (data.overrun || !spdm_both_have(conn, SPDM_CHUNK_CAP))
		return spdm_malformed(conn, "ERROR(LargeResponse)");
	return spdm_chunk_get(conn, handle, rsp);
}

/* Sends a request and receives its final response, after any Busy and ResponseNotReady. */
static int spdm_await_response(struct spdm_conn *conn, const void *req, size_t len,
			       struct spdm_buf *rsp)
{
	const u8 code = ((const struct spdm_header *)req)->code;
	struct spdm_header if_ready;
	struct bytecursor data;
	unsigned int tries;
	u64 rdt_us;
	int ret;

	for (tries = 0; ; tries++) {
		ret = spdm_transfer_large(conn, req, len, rsp);
		if (ret)
			return ret;

		switch (spdm_error_code(rsp)) {
		case SPDM_ERR_BUSY:
			/* Busy in a chunk's payload, which spdm_transfer() does not see */
			rdt_us = 0;
			break;
		case SPDM_ERR_RESPONSE_NOT_READY:
			data = spdm_error_data(rsp);
			rdt_us = spdm_exponent_us(cursor_u8(&data));
			if_ready = spdm_header(conn, SPDM_RESPOND_IF_READY, cursor_u8(&data), 0);
			if_ready.param2 = cursor_u8(&data);
			if (data.overrun || if_ready.param1 != code)
				return spdm_malformed(conn, "ERROR(ResponseNotReady)");
			req = &if_ready;
			len = sizeof(if_ready);
			break;
		default:
			return 0;
		}

		ret = spdm_back_off(conn, tries, rdt_us);
		if (ret)
			return ret;
	}
}

static int spdm_handle_error(struct spdm_conn *conn, const struct spdm_request_type *type,
			     const struct spdm_exchange *x)
{
	const char *request = type->name;
	const u8 code = x->rsp_hdr->param1;
	struct bytecursor data = x->rsp;

	conn->refusal = (struct spdm_refusal){ type->code, code };
	switch (code) {
	case SPDM_ERR_REQUEST_RESYNCH:
		return spdm_conn_fail(conn, SPDM_RESTART, "%s drew RequestResynch", request);
	case SPDM_ERR_RESPONSE_TOO_LARGE:
		conn->refusal.size = cursor_le32(&data);
		return spdm_conn_fail(conn, SPDM_MESSAGE_TOO_LARGE,
				      "the response to %s is over the limit", request);
	case SPDM_ERR_DATA_TOO_LARGE:
		return spdm_conn_fail(conn, SPDM_CHAIN_TOO_LARGE, "%s drew DataTooLarge", request);
	default:
		return spdm_conn_fail(conn, SPDM_DRIVE_ERROR, "%s drew SPDM error 0x%02x",
				      request, code);
	}
}

static int spdm_handle_response(struct spdm_conn *conn, const struct spdm_request_type *type,
				struct spdm_exchange *x)
{
	x->req_hdr = cursor_take(&x->req, sizeof(*x->req_hdr));
	x->rsp_hdr = cursor_take(&x->rsp, sizeof(*x->rsp_hdr));
	if (!x->rsp_hdr)
		return spdm_malformed(conn, "response header");

	if (x->rsp_hdr->code == SPDM_ERROR)
		return spdm_handle_error(conn, type, x);
	if (x->rsp_hdr->code != SPDM_RESPONSE_TO(type->code) ||
	    x->rsp_hdr->version != x->req_hdr->version)
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "%s was answered with code 0x%02x, version 0x%02x",
				      type->name, x->rsp_hdr->code, x->rsp_hdr->version);
	return type->handle ? type->handle(conn, x) : 0;
}

/**
 * spdm_exchange() - send a request, then check and process the response
 * @conn: the connection, which must have come as far as the request needs
 * @type: the type of @req
 * @req: a whole request
 * @len: its length
 *
 * Return: 0, or a negative error number. The connection can go on after
 * -EREMOTEIO (the device sent ERROR) and -EKEYREJECTED (verification failed).
 */
int spdm_exchange(struct spdm_conn *conn, const struct spdm_request_type *type, const void *req,
		  size_t len)
{
	const struct spdm_header *hdr = req;
	struct spdm_buf rsp = {};
	int ret;

	conn->version = hdr->version;
	conn->refusal = (struct spdm_refusal){};
	ret = (type->restarts_m1 ? spdm_m1_restart(conn) : 0) ?:
	      (type->prepare ? type->prepare(conn, hdr) : 0) ?:
	      spdm_await_response(conn, req, len, &rsp);
	if (!ret) {
		struct spdm_exchange x = {
			.req = bytecursor(req, len),
			.rsp = bytecursor(rsp.data, rsp.len),
		};

		ret = spdm_handle_response(conn, type, &x);
		spdm_log_read(conn, &x.rsp, !ret);
	}
	if (ret || !type->continues_l1)
		spdm_buf_free(&conn->l1);
	spdm_buf_free(&rsp);
	return ret;
}

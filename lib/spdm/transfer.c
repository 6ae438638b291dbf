// SPDX-License-Identifier: GPL-2.0
/* One message to the device and one back, in clear or in a record, retried while it is Busy. */

#include <linux/time64.h>
#include <trace/events/spdm.h>

#include "session.h"

/* ST1, the time that a device has for a request without cryptography */
#define SPDM_ST1_US		(100 * USEC_PER_MSEC)

#define SPDM_MAX_RESENDS	2

/* How long to leave a device alone with a request, for which it perhaps @signs. */
u64 spdm_wait_us(const struct spdm_conn *conn, bool signs)
{
	if (!conn->quirks->needs_time)
		return 0;
	return SPDM_ST1_US + (signs ? conn->ct_us : 0);
}

/* DSP0274, "Timing requirements": any other request has only ST1. */
static bool spdm_may_take_ct(const struct spdm_header *req)
{
	switch (req->code) {
	case SPDM_GET_MEASUREMENTS:
		return req->param1 & SPDM_SIGNATURE_REQUESTED;
	case SPDM_CHUNK_SEND:
		return req->param1 & SPDM_LAST_CHUNK;
	case SPDM_CHALLENGE:
	case SPDM_KEY_EXCHANGE:
	case SPDM_FINISH:
	case SPDM_PSK_EXCHANGE:
	case SPDM_PSK_FINISH:
	case SPDM_DELIVER_ENCAPSULATED_RESPONSE:
	case SPDM_RESPOND_IF_READY:
		return true;
	default:
		return false;
	}
}

/* Before 1.2 there is no way to tell a device how much we can take. */
static bool spdm_is_unbounded(const struct spdm_conn *conn, u8 code)
{
	return conn->version < SPDM_V12 &&
	       (code == SPDM_GET_MEASUREMENTS || code == SPDM_RESPOND_IF_READY ||
		(code == SPDM_GET_CERTIFICATE && conn->quirks->cert_length == U16_MAX));
}

/*
 * Waits before try number @tries + 1. The device's @hint_us is clamped, since it
 * is untrusted and an early retry costs only another ERROR response.
 */
int spdm_back_off(struct spdm_conn *conn, unsigned int tries, u64 hint_us)
{
	u64 us = clamp_t(u64, hint_us, USEC_PER_MSEC << min(tries, 8U), USEC_PER_SEC);

	return conn->transport->sleep(conn->transport, us);
}

/* A device that is not ready for a request may discard it ("Requirements for Responders"). */
static int spdm_plain_transfer(struct spdm_conn *conn, const struct spdm_transfer *xfer)
{
	struct spdm_transport *transport = conn->transport;
	unsigned int resends;
	int ret;

	for (resends = 0; ; resends++) {
		spdm_log_request(conn, xfer->req, xfer->req_len);
		transport->silence = SPDM_NOT_SILENT;
		ret = transport->transfer(transport, xfer);
		if (!ret)
			spdm_log_response(conn, xfer->rsp);
		if (transport->silence != SPDM_DISCARDED || resends == SPDM_MAX_RESENDS)
			return ret;
		conn->resent = true;
	}
}

/* Sends one message that fits the device's buffer, and retries while the device is Busy. */
int spdm_transfer(struct spdm_conn *conn, const void *req, size_t len, struct spdm_buf *rsp)
{
	struct spdm_transport *transport = conn->transport;
	const struct spdm_header *hdr = req;
	struct spdm_transfer xfer = {
		.req = req,
		.req_len = len,
		.first = hdr->code == SPDM_GET_VERSION && !conn->hash,
		.rsp_size = conn->recv_size,
		.in_chunks = hdr->code == SPDM_CHUNK_GET,
		.timeout_us = SPDM_ST1_US + conn->ct_us,
		.rsp = rsp,
		.wait_us = spdm_wait_us(conn, spdm_may_take_ct(hdr)),
	};
	unsigned int tries;
	int ret;

	if (spdm_is_unbounded(conn, hdr->code)) {
		xfer.rsp_size = SPDM_LARGE_TRANSFER_SIZE;
		xfer.rsp_unbounded = true;
	}

	for (tries = 0; ; tries++) {
		spdm_buf_free(rsp);
		trace_spdm_request(transport->name, req);
		if (spdm_is_secured(conn->session))
			ret = spdm_secured_transfer(conn->session, &xfer);
		else
			ret = spdm_plain_transfer(conn, &xfer);
		if (ret)
			return ret;
		if (rsp->len < sizeof(*hdr))
			return spdm_malformed(conn, "response header");
		trace_spdm_response(transport->name, rsp->data);

		if (spdm_error_code(rsp) != SPDM_ERR_BUSY)
			return 0;
		ret = spdm_back_off(conn, tries, 0);
		if (ret)
			return ret;
	}
}

// SPDX-License-Identifier: GPL-2.0
/* One message to the device and one back, in clear or in a record, retried while it is Busy. */

#include <linux/time64.h>
#include <trace/events/spdm.h>

#include "session.h"

/* ST1, the time that a device has for a request without cryptography */
#define SPDM_ST1_US		(100 * USEC_PER_MSEC)

/*
 * Waits before try number @tries + 1. The device's @hint_us is clamped, since it
 * is untrusted and an early retry costs only another ERROR response.
 */
int spdm_back_off(struct spdm_conn *conn, unsigned int tries, u64 hint_us)
{
	u64 us = clamp_t(u64, hint_us, USEC_PER_MSEC << min(tries, 8U), USEC_PER_SEC);

	return conn->transport->sleep(conn->transport, us);
}

static int spdm_plain_transfer(struct spdm_conn *conn, const struct spdm_transfer *xfer)
{
	int ret;

	spdm_log_request(conn, xfer->req, xfer->req_len);
	ret = conn->transport->transfer(conn->transport, xfer);
	if (!ret)
		spdm_log_response(conn, xfer->rsp);
	return ret;
}

/* Sends one message that fits the device's buffer, and retries while the device is Busy. */
int spdm_transfer(struct spdm_conn *conn, const void *req, size_t len, struct spdm_buf *rsp)
{
	struct spdm_transport *transport = conn->transport;
	const struct spdm_header *hdr = req;
	struct spdm_transfer xfer = {
		.req = req,
		.req_len = len,
		.first = hdr->code == SPDM_GET_VERSION,
		.rsp_size = conn->recv_size,
		.in_chunks = hdr->code == SPDM_CHUNK_GET,
		.timeout_us = SPDM_ST1_US + conn->ct_us,
		.rsp = rsp,
	};
	unsigned int tries;
	int ret;

	/* Before 1.2 there is no way to tell a device how much we can take. */
	if (conn->version < SPDM_V12 &&
	    (hdr->code == SPDM_GET_MEASUREMENTS || hdr->code == SPDM_RESPOND_IF_READY)) {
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

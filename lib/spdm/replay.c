// SPDX-License-Identifier: GPL-2.0
/* For the KUnit suites: sends a request that was recorded or scripted, and not built here. */

#include <kunit/visibility.h>
#include <linux/array_size.h>
#include <linux/export.h>

#include "session.h"

static const struct spdm_request_type * const spdm_request_types[] = {
	&spdm_req_get_version,
	&spdm_req_get_capabilities,
	&spdm_req_negotiate_algorithms,
	&spdm_req_get_digests,
	&spdm_req_get_certificate,
	&spdm_req_challenge,
	&spdm_req_get_measurements,
	&spdm_req_key_exchange,
	&spdm_req_finish,
	&spdm_req_psk_finish,
	&spdm_req_psk_exchange,
	&spdm_req_get_encapsulated_request,
	&spdm_req_deliver_encapsulated_response,
	&spdm_req_key_update,
	&spdm_req_heartbeat,
	&spdm_req_end_session,
};

static bool spdm_completes_a_summary(const struct spdm_conn *conn, const struct spdm_header *req)
{
	return conn->has_summary && req->code == SPDM_GET_MEASUREMENTS &&
	       !(req->param1 & SPDM_SIGNATURE_REQUESTED) && req->param2 == SPDM_ALL_MEASUREMENTS;
}

/* spdm_exchange(), with the type that the code in @req names. Returns -EINVAL if there is none. */
int spdm_request(struct spdm_conn *conn, const void *req, size_t len)
{
	const struct spdm_header *hdr = req;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(spdm_request_types); i++)
		if (spdm_request_types[i]->code == hdr->code)
			return spdm_exchange(conn, spdm_request_types[i], req, len) ?:
			       spdm_completes_a_summary(conn, hdr) ? spdm_check_summary(conn) : 0;
	return -EINVAL;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_request);

// SPDX-License-Identifier: GPL-2.0
/* CHALLENGE: the device signs the negotiation, its chains and our nonce. */

#include <linux/random.h>
#include <linux/string.h>

#include "internal.h"

/* Challenges the key of conn->chain, and with @summary asks for the hash of all measurements. */
int spdm_challenge(struct spdm_conn *conn, bool summary)
{
	struct spdm_challenge req = {
		.hdr = spdm_header(conn, SPDM_CHALLENGE, conn->slot,
				   summary ? SPDM_ALL_MEASUREMENTS : 0),
	};
	int ret;

	ret = get_random_bytes_wait(req.nonce, sizeof(req.nonce));
	if (ret)
		return ret;
	get_random_bytes(req.context, sizeof(req.context));

	return spdm_exchange(conn, &spdm_req_challenge, &req,
			     offsetof(typeof(req), context) + spdm_context_size(conn));
}

static int spdm_handle_challenge_auth(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const u8 *our_context, *chain_hash, *summary, *context, *sig;
	const size_t context_size = spdm_context_size(conn);
	const size_t hash_size = conn->hash->size;
	const u8 summary_type = x->req_hdr->param2;
	u8 m1[SPDM_MAX_HASH_SIZE];
	int ret;

	cursor_take(&x->req, SPDM_NONCE_SIZE);		/* Nonce */
	our_context = cursor_take(&x->req, context_size);

	chain_hash = cursor_take(&x->rsp, hash_size);
	cursor_take(&x->rsp, SPDM_NONCE_SIZE);		/* Nonce */
	summary = cursor_take(&x->rsp, summary_type ? hash_size : 0);
	cursor_take(&x->rsp, cursor_le16(&x->rsp));	/* OpaqueData */
	context = cursor_take(&x->rsp, context_size);

	/* M1 ends before the signature. The cursor is checked once that has been read. */
	ret = spdm_m1_add(conn, x) ?: crypto_shash_final(conn->m1, m1) ?: spdm_m1_restart(conn);
	if (ret)
		return ret;

	sig = cursor_take(&x->rsp, conn->asym->size);
	if (!sig || !our_context)
		return spdm_malformed(conn, "CHALLENGE_AUTH");

	ret = spdm_verify_signature(conn, "responder-challenge_auth signing", m1, sig);
	if (ret)
		return ret;

	if ((x->rsp_hdr->param1 & SPDM_SLOT_MASK) != conn->slot ||
	    memcmp(context, our_context, context_size))
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "CHALLENGE_AUTH has another slot or context than we sent");
	if (memcmp(chain_hash, conn->digests[conn->slot], hash_size))
		return spdm_conn_fail(conn, SPDM_BAD_CHAIN,
				      "CHALLENGE_AUTH has the hash of another chain");

	conn->digests_signed = true;
	conn->has_summary = summary_type == SPDM_ALL_MEASUREMENTS;
	if (conn->has_summary)
		memcpy(conn->summary, summary, hash_size);
	return 0;
}

const struct spdm_request_type spdm_req_challenge = {
	.code = SPDM_CHALLENGE,
	.name = "CHALLENGE",
	.handle = spdm_handle_challenge_auth,
};

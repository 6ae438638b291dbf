// SPDX-License-Identifier: GPL-2.0
/*
 * Mutual authentication: the host shows its chain, in slot 0, through the
 * encapsulated request flow. FINISH then proves that it holds the key.
 */

#include <crypto/public_key.h>
#include <linux/keyctl.h>
#include <linux/string.h>

#include "der.h"
#include "session.h"

/* MutAuthRequested */
#define SPDM_MUT_AUTH_WITH_ENCAP	BIT(1)
#define SPDM_MUT_AUTH_WITH_DIGESTS	BIT(2)

/* The payload types of ENCAPSULATED_RESPONSE_ACK */
#define SPDM_PAYLOAD_REQUEST		1
#define SPDM_PAYLOAD_SLOT		2

#define SPDM_SLOT_SIZE_REQUESTED	BIT(0)
#define SPDM_MAX_HOST_PORTION		SZ_2K

/* Returns the bits of ReqBaseAsymAlg that @key can sign with, or an error. */
int spdm_host_algorithms(struct spdm_conn *conn, struct key *key)
{
	/* Any hash will do, but without one the crypto API would run modprobe. */
	const struct kernel_pkey_params params = {
		.key = key, .encoding = "pkcs1", .hash_algo = "sha256",
	};
	struct kernel_pkey_query query;
	unsigned int i;
	int ret, bits = 0;

	ret = query_asymmetric_key(&params, &query);
	if (ret == -ENOMEM)
		return ret;
	if (!ret && (query.supported_ops & KEYCTL_SUPPORTS_SIGN))
		for (i = 0; i < spdm_asym_algs.nr_rows; i++)
			if (spdm_asym_algs.rows[i].key_bits == query.key_size)
				bits |= spdm_asym_algs.rows[i].bit;

	return bits ?: spdm_conn_fail(conn, SPDM_NO_HOST_KEY,
				      "the host's key is no private RSA key of 2048, 3072 or 4096 bits");
}

/* DSP0274, "Certificate chain format" */
static int spdm_host_chain(struct spdm_conn *conn, const struct spdm_buf *certs,
			   struct spdm_buf *chain)
{
	struct bytecursor c = bytecursor(certs->data, certs->len);
	const struct bytecursor root = der_take_whole(&c, DER_SEQUENCE);
	const size_t len = sizeof(__le32) + conn->hash->size + certs->len;
	const __le32 length = cpu_to_le32(len);
	u8 root_hash[SPDM_MAX_HASH_SIZE];

	while (cursor_left(&c))
		der_take(&c, DER_SEQUENCE);
	if (c.overrun || len > U16_MAX)
		return spdm_conn_fail(conn, SPDM_NO_HOST_KEY,
				      "the host's chain is missing, or is not certificates in DER");

	return spdm_digest(conn, root.data, root.len, root_hash) ?:
	       spdm_buf_append(chain, &length, sizeof(length)) ?:
	       spdm_buf_append(chain, root_hash, conn->hash->size) ?:
	       spdm_buf_append(chain, certs->data, certs->len);
}

static int spdm_answer_error(struct spdm_conn *conn, u8 code, struct spdm_buf *out)
{
	const struct spdm_header hdr = spdm_header(conn, SPDM_ERROR, code, 0);

	return spdm_buf_append(out, &hdr, sizeof(hdr));
}

static int spdm_answer_digests(struct spdm_conn *conn, const u8 *digest, struct spdm_buf *out)
{
	const struct spdm_header hdr = spdm_header(conn, SPDM_RESPONSE_TO(SPDM_GET_DIGESTS),
						   conn->version >= SPDM_V13 ? BIT(0) : 0, BIT(0));

	return spdm_buf_append(out, &hdr, sizeof(hdr)) ?:
	       spdm_buf_append(out, digest, conn->hash->size);
}

static int spdm_answer_certificate(struct spdm_conn *conn, const struct spdm_header *req,
				   struct bytecursor *c, const struct spdm_buf *chain,
				   struct spdm_buf *out)
{
	const bool large = conn->version >= SPDM_V14 && (req->param1 & SPDM_LARGE_CERT_CHAIN);
	/* CERTIFICATE has its two lengths where the request has Offset and Length. */
	struct spdm_get_certificate rsp = {
		.hdr = spdm_header(conn, SPDM_RESPONSE_TO(SPDM_GET_CERTIFICATE),
				   large ? SPDM_LARGE_CERT_CHAIN : 0, 0),
	};
	const size_t head = large ? sizeof(rsp) : offsetof(typeof(rsp), large_offset);
	u32 room = min_t(u32, conn->send_size - out->len - head, SPDM_MAX_HOST_PORTION);
	u32 offset, length, rest;

	spdm_read_lengths(c, large, &offset, &length);
	if (conn->version >= SPDM_V13 && (req->param2 & SPDM_SLOT_SIZE_REQUESTED)) {
		offset = 0;
		length = 0;
	}
	if (c->overrun || (req->param1 & SPDM_SLOT_MASK) || offset >= chain->len)
		return spdm_answer_error(conn, SPDM_ERR_INVALID_REQUEST, out);

	/* If both ends can chunk, a request for the whole chain is answered in one portion. */
	if (spdm_both_have(conn, SPDM_CHUNK_CAP) && !offset && length >= U16_MAX &&
	    out->len + head + chain->len <= conn->max_send_size)
		room = chain->len;
	rest = chain->len - offset;
	length = min3(length, rest, room);
	if (large) {
		rsp.large_offset = cpu_to_le32(length);
		rsp.large_length = cpu_to_le32(rest - length);
	} else {
		rsp.offset = cpu_to_le16(length);
		rsp.length = cpu_to_le16(rest - length);
	}
	return spdm_buf_append(out, &rsp, head) ?:
	       spdm_buf_append(out, chain->data + offset, length);
}

/* Answers the pending encapsulated request. The acknowledgment may hold another. */
static int spdm_deliver(struct spdm_conn *conn, const struct spdm_buf *chain, const u8 *digest)
{
	const struct spdm_handshake *hs = conn->session->hs;
	const struct spdm_header hdr = spdm_header(conn, SPDM_DELIVER_ENCAPSULATED_RESPONSE,
						   hs->encap_id, 0);
	struct bytecursor c = bytecursor(hs->encap_request, hs->encap_len);
	const struct spdm_header *req = cursor_take(&c, sizeof(*req));
	struct spdm_buf out __free(spdm_buf) = {};
	int ret;

	if (!req)
		return spdm_malformed(conn, "encapsulated request");
	ret = spdm_buf_append(&out, &hdr, sizeof(hdr));
	if (ret)
		return ret;

	if (req->version != conn->version)
		ret = spdm_answer_error(conn, SPDM_ERR_VERSION_MISMATCH, &out);
	else if (req->code == SPDM_GET_DIGESTS)
		ret = spdm_answer_digests(conn, digest, &out);
	else if (req->code == SPDM_GET_CERTIFICATE)
		ret = spdm_answer_certificate(conn, req, &c, chain, &out);
	else	/* Any other ends the session ("Session-based mutual authentication"). */
		ret = spdm_malformed(conn, "encapsulated request");
	return ret ?:
	       spdm_exchange(conn, &spdm_req_deliver_encapsulated_response, out.data, out.len);
}

static void spdm_set_pending(struct spdm_handshake *hs, u8 id, struct bytecursor request)
{
	hs->encap_pending = true;
	hs->encap_id = id;
	hs->encap_len = min(cursor_left(&request), sizeof(hs->encap_request));
	memcpy(hs->encap_request, request.data + request.pos, hs->encap_len);
}

static int spdm_handle_encapsulated_request(struct spdm_conn *conn, struct spdm_exchange *x)
{
	spdm_set_pending(conn->session->hs, x->rsp_hdr->param1, x->rsp);
	return 0;
}

const struct spdm_request_type spdm_req_get_encapsulated_request = {
	.code = SPDM_GET_ENCAPSULATED_REQUEST,
	.name = "GET_ENCAPSULATED_REQUEST",
	.handle = spdm_handle_encapsulated_request,
};

static int spdm_handle_encapsulated_ack(struct spdm_conn *conn, struct spdm_exchange *x)
{
	struct spdm_handshake *hs = conn->session->hs;
	const u8 payload = x->rsp_hdr->param2;
	u8 acked = x->req_hdr->param1;

	if (conn->version >= SPDM_V12) {
		acked = cursor_u8(&x->rsp);	/* AckRequestID */
		cursor_take(&x->rsp, 3);	/* Reserved */
	}
	hs->encap_pending = false;
	hs->host_slot = payload == SPDM_PAYLOAD_SLOT ? cursor_u8(&x->rsp) & SPDM_SLOT_MASK : 0;
	if (x->rsp.overrun || acked != x->req_hdr->param1 || payload > SPDM_PAYLOAD_SLOT)
		return spdm_malformed(conn, "ENCAPSULATED_RESPONSE_ACK");

	if (payload == SPDM_PAYLOAD_REQUEST)
		spdm_set_pending(hs, x->rsp_hdr->param1, x->rsp);
	return 0;
}

const struct spdm_request_type spdm_req_deliver_encapsulated_response = {
	.code = SPDM_DELIVER_ENCAPSULATED_RESPONSE,
	.name = "DELIVER_ENCAPSULATED_RESPONSE",
	.handle = spdm_handle_encapsulated_ack,
};

/* Does what MutAuthRequested asks for, up to FINISH. The transport's deadline bounds it. */
int spdm_present_host(struct spdm_session *session)
{
	struct spdm_conn *conn = session->conn;
	const struct spdm_header ask = spdm_header(conn, SPDM_GET_ENCAPSULATED_REQUEST, 0, 0);
	const struct spdm_header implied = spdm_header(conn, SPDM_GET_DIGESTS, 0, 0);
	struct spdm_buf chain __free(spdm_buf) = {};
	struct spdm_handshake *hs = session->hs;
	u8 digest[SPDM_MAX_HASH_SIZE];
	int ret;

	if (!hs->mut_auth)
		return 0;
	if (!conn->req_asym)
		return spdm_conn_fail(conn, SPDM_NO_HOST_KEY,
				      "the device wants the host to sign, with a key that it lacks");

	ret = spdm_host_chain(conn, &hs->args->host_chain, &chain) ?:
	      spdm_digest(conn, chain.data, chain.len, digest);
	if (ret)
		return ret;

	if (hs->mut_auth == SPDM_MUT_AUTH_WITH_ENCAP)
		ret = spdm_exchange(conn, &spdm_req_get_encapsulated_request, &ask, sizeof(ask));
	else if (hs->mut_auth == SPDM_MUT_AUTH_WITH_DIGESTS)
		spdm_set_pending(hs, 0, bytecursor(&implied, sizeof(implied)));
	while (!ret && hs->encap_pending)
		ret = spdm_deliver(conn, &chain, digest);
	if (ret)
		return ret;

	if (hs->host_slot)
		return spdm_conn_fail(conn, SPDM_NO_HOST_KEY,
				      "the device wants the host's slot %u, which is empty",
				      hs->host_slot);
	return spdm_buf_append(&hs->th, digest, conn->hash->size);
}

// SPDX-License-Identifier: GPL-2.0
/* GET_DIGESTS and GET_CERTIFICATE: fetching chains. chain.c validates them. */

#include <linux/bitops.h>
#include <linux/string.h>

#include "internal.h"

#define SPDM_CERT_MODEL		GENMASK(2, 0)
#define SPDM_MAX_SHORT_LENGTH	SZ_2K
#define SPDM_MIN_SHORT_LENGTH	SZ_256

int spdm_get_digests(struct spdm_conn *conn)
{
	struct spdm_header req = spdm_header(conn, SPDM_GET_DIGESTS, 0, 0);

	return spdm_exchange(conn, &spdm_req_get_digests, &req, sizeof(req));
}

static int spdm_handle_digests(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const unsigned long provisioned = x->rsp_hdr->param2;
	unsigned int slot;

	conn->slots = provisioned;
	conn->digests_signed = false;
	for_each_set_bit(slot, &provisioned, SPDM_SLOTS) {
		const u8 *digest = cursor_take(&x->rsp, conn->hash->size);

		if (digest)
			memcpy(conn->digests[slot], digest, conn->hash->size);
		conn->key_usage[slot] = U16_MAX;
	}

	if (conn->multi_key) {
		cursor_take(&x->rsp, hweight8(provisioned));	/* KeyPairID */
		/* A slot may hold a key and no chain yet. */
		for_each_set_bit(slot, &provisioned, SPDM_SLOTS)
			if (!(cursor_u8(&x->rsp) & SPDM_CERT_MODEL))
				conn->slots &= ~BIT(slot);
		for_each_set_bit(slot, &provisioned, SPDM_SLOTS)
			conn->key_usage[slot] = cursor_le16(&x->rsp);
	}

	if (x->rsp.overrun)
		return spdm_malformed(conn, "DIGESTS");
	if (spdm_offered_sessions(conn) && conn->multi_key && !conn->first_digests.len &&
	    spdm_buf_append(&conn->first_digests, x->rsp.data, x->rsp.pos))
		return -ENOMEM;
	return spdm_m1_add(conn, x);
}

const struct spdm_request_type spdm_req_get_digests = {
	.code = SPDM_GET_DIGESTS,
	.name = "GET_DIGESTS",
	.handle = spdm_handle_digests,
	.restarts_m1 = true,
};

/* Asks with the Length in conn->quirks. FFFFh stands for all the rest, whatever its size. */
static int spdm_get_portions(struct spdm_conn *conn, u8 slot)
{
	const u16 length = conn->quirks->cert_length;
	const bool whole = length == U16_MAX;
	struct spdm_get_certificate req = {
		.hdr = spdm_header(conn, SPDM_GET_CERTIFICATE, slot, 0),
	};
	const bool large = !whole && spdm_both_have(conn, SPDM_LARGE_RESP_CAP);
	/* The fixed part of CERTIFICATE is as long as its request. */
	const size_t len = large ? sizeof(req) : offsetof(typeof(req), large_offset);
	size_t offset = 0, want = length ?: conn->recv_size - len;
	int ret;

	conn->portions.len = 0;
	do {
		if (large) {
			req.hdr.param1 |= SPDM_LARGE_CERT_CHAIN;
			req.large_offset = cpu_to_le32(offset);
			req.large_length = cpu_to_le32(want);
		} else {
			req.offset = cpu_to_le16(offset);
			req.length = cpu_to_le16(whole ? U16_MAX : want);
		}
		ret = spdm_exchange(conn, &spdm_req_get_certificate, &req, len);
		if (ret)
			return ret;

		offset = conn->portions.len;
		want = min(want, conn->portions_total - offset);
	} while (want);

	return 0;
}

/* The usual Length, then its halves, then FFFFh, and round again. */
static u16 spdm_next_length(u16 length)
{
	if (!length)
		return SPDM_MAX_SHORT_LENGTH;
	if (length == U16_MAX)
		return 0;
	return length > SPDM_MIN_SHORT_LENGTH ? length / 2 : U16_MAX;
}

/*
 * Fetches the chain in @slot to conn->portions. No ErrorCode is set aside for a Length that a
 * device dislikes, so any refusal of the first portion is answered with the next Length.
 */
int spdm_get_certificate(struct spdm_conn *conn, u8 slot)
{
	u16 *length = &conn->quirks->cert_length;
	const u16 first = *length;
	int ret;

	do {
		ret = spdm_get_portions(conn, slot);
		if ((ret != -EREMOTEIO && ret != -EMSGSIZE) || !conn->refusal.request ||
		    conn->portions.len)
			return ret;
		*length = spdm_next_length(*length);
	} while (*length != first);

	return ret;
}

/* Reads the two lengths of GET_CERTIFICATE or CERTIFICATE: 16 bits each, or 32 if @large. */
void spdm_read_lengths(struct bytecursor *c, bool large, u32 *first, u32 *second)
{
	*first = cursor_le16(c);
	*second = cursor_le16(c);
	if (large) {
		*first = cursor_le32(c);
		*second = cursor_le32(c);
	}
}

static int spdm_handle_certificate(struct spdm_conn *conn, struct spdm_exchange *x)
{
	const bool large = x->req_hdr->param1 & SPDM_LARGE_CERT_CHAIN;
	u32 offset, length, portion_length, remainder_length;
	const u8 *portion;
	u64 total;
	int ret;

	spdm_read_lengths(&x->req, large, &offset, &length);
	spdm_read_lengths(&x->rsp, large, &portion_length, &remainder_length);
	portion = cursor_take(&x->rsp, portion_length);
	if (!portion || !portion_length || portion_length > length ||
	    ((x->req_hdr->param1 ^ x->rsp_hdr->param1) & SPDM_SLOT_MASK))
		return spdm_malformed(conn, "CERTIFICATE");

	/* The portion is in the device's M1 even if the chain is refused, so it goes in ours. */
	ret = spdm_m1_add(conn, x);
	if (ret)
		return ret;

	total = (u64)offset + portion_length + remainder_length;
	if (total > SPDM_MAX_CHAIN_SIZE)
		return spdm_conn_fail(conn, SPDM_CHAIN_TOO_LARGE,
				      "a chain of %llu bytes is over the limit of %u", total,
				      SPDM_MAX_CHAIN_SIZE);
	if (!offset) {
		conn->portions.len = 0;
		conn->portions_total = total;
	}
	if (total != conn->portions_total)
		return spdm_conn_fail(conn, SPDM_BAD_RESPONSE,
				      "the chain's length changes between portions");
	return spdm_buf_append(&conn->portions, portion, portion_length);
}

const struct spdm_request_type spdm_req_get_certificate = {
	.code = SPDM_GET_CERTIFICATE,
	.name = "GET_CERTIFICATE",
	.handle = spdm_handle_certificate,
};

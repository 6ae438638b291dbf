// SPDX-License-Identifier: GPL-2.0
/*
 * DSP0274's key schedule. The crypto API has no HKDF, but no output here is
 * longer than a digest, so each step of it is one HMAC (RFC 5869).
 */

#include <crypto/aead.h>
#include <crypto/utils.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/string.h>

#include "session.h"

#define SPDM_MAX_LABEL_SIZE	sizeof("spdm1.1 req app data")

/* @key and @out are as long as a digest. */
static int spdm_hmac(struct spdm_conn *conn, const u8 *key, const void *data, size_t len, u8 *out)
{
	struct crypto_shash *tfm = crypto_alloc_shash(conn->hash->hmac, 0, 0);
	int ret;

	if (IS_ERR(tfm))
		return PTR_ERR(tfm);
	ret = crypto_shash_setkey(tfm, key, conn->hash->size) ?:
	      crypto_shash_tfm_digest(tfm, data, len, out);
	crypto_free_shash(tfm);
	return ret;
}

/* HKDF-Expand(@secret, BinConcat(@len, Version, @label, @context), @len) */
int spdm_derive(struct spdm_conn *conn, const u8 *secret, const char *label, const u8 *context,
		u8 *out, size_t len)
{
	u8 info[sizeof(__le16) + SPDM_MAX_LABEL_SIZE + SPDM_MAX_HASH_SIZE + 1];
	u8 block[SPDM_MAX_HASH_SIZE];
	size_t pos = sizeof(__le16);
	int ret;

	put_unaligned_le16(len, info);
	pos += scnprintf(info + pos, SPDM_MAX_LABEL_SIZE, "spdm1.%u %s", conn->version & 0xf,
			 label);
	if (context) {
		memcpy(info + pos, context, conn->hash->size);
		pos += conn->hash->size;
	}
	info[pos++] = 1;	/* HKDF's block counter */

	ret = spdm_hmac(conn, secret, info, pos, block);
	if (!ret)
		memcpy(out, block, len);
	memzero_explicit(block, sizeof(block));
	return ret;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_derive);

void spdm_traffic_wipe(struct spdm_traffic *traffic)
{
	crypto_free_aead(traffic->tfm);
	memzero_explicit(traffic, sizeof(*traffic));
}
EXPORT_SYMBOL_IF_KUNIT(spdm_traffic_wipe);

/* Ends the session on our side. The device's side ends at the next GET_VERSION. */
void spdm_session_wipe(struct spdm_session *session)
{
	session->phase = SPDM_PHASE_ENDED;
	spdm_traffic_wipe(&session->req);
	spdm_traffic_wipe(&session->rsp);
	spdm_traffic_wipe(&session->next_rsp);
}

/* Replaces the keys in @traffic with those that @label derives, and starts its count again. */
int spdm_traffic_init(struct spdm_conn *conn, struct spdm_traffic *traffic, const u8 *from,
		      const char *label, const u8 *context)
{
	if (!traffic->tfm) {
		struct crypto_aead *tfm = crypto_alloc_aead(conn->aead->crypto, 0, 0);

		if (IS_ERR(tfm))
			return PTR_ERR(tfm);
		traffic->tfm = tfm;
	}

	traffic->seq = 0;
	return spdm_derive(conn, from, label, context, traffic->secret, conn->hash->size) ?:
	       spdm_derive(conn, traffic->secret, "key", NULL, traffic->key, conn->aead->size) ?:
	       spdm_derive(conn, traffic->secret, "iv", NULL, traffic->iv, sizeof(traffic->iv)) ?:
	       crypto_aead_setkey(traffic->tfm, traffic->key, conn->aead->size) ?:
	       crypto_aead_setauthsize(traffic->tfm, SPDM_AEAD_TAG_SIZE);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_traffic_init);

/* The keys that follow @old after a KEY_UPDATE. @next may be @old. */
int spdm_traffic_next(struct spdm_conn *conn, const struct spdm_traffic *old,
		      struct spdm_traffic *next)
{
	return spdm_traffic_init(conn, next, old->secret, "traffic upd", NULL);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_traffic_next);

/* Derives the handshake keys from the DHE secret or the PSK. The transcript must be TH1's. */
int spdm_make_handshake_keys(struct spdm_session *session, const u8 *secret, size_t len)
{
	struct spdm_handshake *hs = session->hs;
	struct spdm_conn *conn = session->conn;
	const size_t size = conn->hash->size;
	u8 salt[SPDM_MAX_HASH_SIZE];

	memset(salt, session->info.psk && conn->version >= SPDM_V13 ? 0xff : 0, size);
	session->phase = SPDM_PHASE_HANDSHAKE;

	return spdm_digest(conn, hs->th.data, hs->th.len, hs->th1) ?:
	       spdm_hmac(conn, salt, secret, len, hs->secret) ?:
	       spdm_traffic_init(conn, &session->req, hs->secret, "req hs data", hs->th1) ?:
	       spdm_traffic_init(conn, &session->rsp, hs->secret, "rsp hs data", hs->th1) ?:
	       spdm_derive(conn, session->req.secret, "finished", NULL, hs->req_finished, size) ?:
	       spdm_derive(conn, session->rsp.secret, "finished", NULL, hs->rsp_finished, size);
}

/* Derives the application keys. The transcript must be TH2's. */
int spdm_make_data_keys(struct spdm_session *session)
{
	static const u8 zeros[SPDM_MAX_HASH_SIZE];
	struct spdm_handshake *hs = session->hs;
	struct spdm_conn *conn = session->conn;
	u8 salt[SPDM_MAX_HASH_SIZE];
	int ret;

	session->phase = SPDM_PHASE_APPLICATION;
	ret = spdm_digest(conn, hs->th.data, hs->th.len, hs->th2) ?:
	      spdm_derive(conn, hs->secret, "derived", NULL, salt, conn->hash->size) ?:
	      spdm_hmac(conn, salt, zeros, conn->hash->size, hs->master) ?:
	      spdm_traffic_init(conn, &session->req, hs->master, "req app data", hs->th2) ?:
	      spdm_traffic_init(conn, &session->rsp, hs->master, "rsp app data", hs->th2);
	memzero_explicit(salt, sizeof(salt));
	return ret;
}

/* Computes the verify data over the current transcript. It compares nothing. */
int spdm_verify_data(struct spdm_session *session, const u8 *finished_key, u8 *out)
{
	const struct spdm_buf *th = &session->hs->th;
	struct spdm_conn *conn = session->conn;
	u8 digest[SPDM_MAX_HASH_SIZE];

	return spdm_digest(conn, th->data, th->len, digest) ?:
	       spdm_hmac(conn, finished_key, digest, conn->hash->size, out);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_verify_data);

/* Checks ResponderVerifyData, which then enters the transcript. */
int spdm_check_verify_data(struct spdm_session *session, const u8 *theirs)
{
	struct spdm_conn *conn = session->conn;
	u8 expected[SPDM_MAX_HASH_SIZE];
	int ret;

	ret = spdm_verify_data(session, session->hs->rsp_finished, expected);
	if (!ret && crypto_memneq(expected, theirs, conn->hash->size))
		ret = spdm_conn_fail(conn, SPDM_BAD_SIGNATURE, "the device does not have the %s",
				     session->info.psk ? "same PSK" : "session's keys");
	memzero_explicit(expected, sizeof(expected));
	return ret ?: spdm_buf_append(&session->hs->th, theirs, conn->hash->size);
}

// SPDX-License-Identifier: GPL-2.0
/* The ephemeral key agreement of KEY_EXCHANGE, over the crypto API's ECDH and FFDHE. */

#include <crypto/dh.h>
#include <crypto/ecdh.h>
#include <crypto/kpp.h>
#include <kunit/static_stub.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/module.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>

#include "session.h"

/* To link to these would load ecdh_generic, and run its self-tests, on every machine. */
static int spdm_ecdh_set_key(struct crypto_kpp *kpp, const u8 *private, size_t len)
{
	typeof(crypto_ecdh_encode_key) *encode_key = symbol_get(crypto_ecdh_encode_key);
	typeof(crypto_ecdh_key_len) *key_len = symbol_get(crypto_ecdh_key_len);
	const struct ecdh ecdh = { .key = (char *)private, .key_size = len };
	int ret = -ENOENT;

	if (encode_key && key_len) {
		const unsigned int size = key_len(&ecdh);
		char *packed = kmalloc(size, GFP_KERNEL);

		ret = packed ? encode_key(packed, size, &ecdh) : -ENOMEM;
		ret = ret ?: crypto_kpp_set_secret(kpp, packed, size);
		kfree_sensitive(packed);
	}
	if (encode_key)
		symbol_put(crypto_ecdh_encode_key);
	if (key_len)
		symbol_put(crypto_ecdh_key_len);
	return ret;
}

static int spdm_ffdhe_set_key(struct crypto_kpp *kpp, const u8 *private, size_t len)
{
	const struct dh dh = { .key = private, .key_size = len };
	const unsigned int size = crypto_dh_key_len(&dh);
	char *packed = kmalloc(size, GFP_KERNEL);
	int ret;

	if (!packed)
		return -ENOMEM;
	ret = crypto_dh_encode_key(packed, size, &dh) ?: crypto_kpp_set_secret(kpp, packed, size);
	kfree_sensitive(packed);
	return ret;
}

/* Computes the secret that is shared with @peer, or our public value if @peer is NULL. */
static int spdm_dhe_compute(struct spdm_session *session, const u8 *peer, u8 *out, size_t out_len)
{
	struct kpp_request *req = kpp_request_alloc(session->hs->kpp, GFP_KERNEL);
	const size_t peer_len = session->conn->dhe->size;
	/* A scatterlist can point neither to the stack nor to vmalloc() space. */
	u8 *src = kmalloc(peer_len, GFP_KERNEL);
	u8 *dst = kmalloc(out_len, GFP_KERNEL);
	struct scatterlist src_sg, dst_sg;
	DECLARE_CRYPTO_WAIT(wait);
	int ret = -ENOMEM;

	if (!req || !src || !dst)
		goto out;

	sg_init_one(&src_sg, src, peer_len);
	sg_init_one(&dst_sg, dst, out_len);
	kpp_request_set_output(req, &dst_sg, out_len);
	kpp_request_set_callback(req, CRYPTO_TFM_REQ_MAY_SLEEP | CRYPTO_TFM_REQ_MAY_BACKLOG,
				 crypto_req_done, &wait);
	if (peer) {
		memcpy(src, peer, peer_len);
		kpp_request_set_input(req, &src_sg, peer_len);
		ret = crypto_wait_req(crypto_kpp_compute_shared_secret(req), &wait);
	} else {
		kpp_request_set_input(req, NULL, 0);
		ret = crypto_wait_req(crypto_kpp_generate_public_key(req), &wait);
	}
	if (!ret)
		memcpy(out, dst, out_len);
out:
	kfree_sensitive(dst);
	kfree(src);
	kpp_request_free(req);
	return ret;
}

/* A group is offered before its self-test, so a failure of that calls for another offer. */
int spdm_dhe_prepare(struct spdm_conn *conn)
{
	const int ret = spdm_await(conn->transport, spdm_dhe_set(conn->dhe));

	if (ret || spdm_available(&spdm_dhe_algs) & conn->dhe->bit)
		return ret;
	return spdm_conn_fail(conn, SPDM_RESTART, "the kernel has no %s", conn->dhe->name);
}

/* Makes our key pair and writes its ExchangeData. Only tests choose the @private key. */
int spdm_dhe_generate(struct spdm_session *session, const u8 *private, size_t len, u8 *public)
{
	const struct spdm_alg *dhe = session->conn->dhe;
	struct crypto_kpp *kpp = crypto_alloc_kpp(dhe->crypto, 0, 0);
	int ret;

	if (IS_ERR(kpp))
		return PTR_ERR(kpp);
	session->hs->kpp = kpp;
	ret = dhe->scheme == SPDM_ECDHE ? spdm_ecdh_set_key(kpp, private, len) :
					  spdm_ffdhe_set_key(kpp, private, len);
	ret = ret ?: spdm_dhe_compute(session, NULL, public, dhe->size);
	/* The crypto API returns -EAGAIN if its check of the new key runs out of memory. */
	return ret == -EAGAIN ? -ENOMEM : ret;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_dhe_generate);

/*
 * RFC 7919 asks for 1 < Y < p - 1, which the crypto API checks in FIPS mode
 * only. Each of its primes begins with 64 one bits, so a Y that begins so is
 * refused. That refuses an honest value with a probability of 2^-64.
 */
static bool spdm_ffdhe_in_range(const u8 *y, size_t len)
{
	return memchr_inv(y, 0xff, sizeof(u64)) && (memchr_inv(y, 0, len - 1) || y[len - 1] > 1);
}

/* Sets hs->dhe_secret from the device's ExchangeData. Returns its length or an error. */
int spdm_dhe_agree(struct spdm_session *session, const u8 *peer)
{
	const struct spdm_alg *dhe = session->conn->dhe;
	const size_t len = DIV_ROUND_UP(dhe->key_bits, BITS_PER_BYTE);
	int ret = -EINVAL;

	KUNIT_STATIC_STUB_REDIRECT(spdm_dhe_agree, session, peer);

	if (dhe->scheme == SPDM_ECDHE || spdm_ffdhe_in_range(peer, dhe->size))
		ret = spdm_dhe_compute(session, peer, session->hs->dhe_secret, len);
	if (ret && ret != -ENOMEM)
		return spdm_malformed(session->conn, "ExchangeData");
	return ret ?: len;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_dhe_agree);

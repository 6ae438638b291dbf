// SPDX-License-Identifier: GPL-2.0
/* Signatures over transcripts: verifying a device's, and making the host's. */

#include <crypto/public_key.h>
#include <linux/asn1.h>
#include <linux/key-type.h>
#include <linux/keyctl.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>
#include <linux/string.h>
#include <trace/events/spdm.h>

#include "cert.h"
#include "der.h"
#include "internal.h"

#define SPDM_PREFIX_SIZE	100
#define SPDM_VERSION_PREFIX_SIZE 16

/* Room for a signature in the form that the crypto API takes, and for a reversed one. */
struct spdm_sig_scratch {
	u8 encoded[SPDM_MAX_SIG_SIZE];
	u8 reversed[SPDM_MAX_SIG_SIZE];
};

/* The digest that the key signs. From 1.2 on, it includes the signing context. */
static int spdm_signed_digest(struct spdm_conn *conn, const char *context, const u8 *transcript,
			      u8 *digest)
{
	u8 msg[SPDM_PREFIX_SIZE + SPDM_MAX_HASH_SIZE] = {};
	const size_t context_len = strlen(context);
	unsigned int i;

	if (conn->version < SPDM_V12) {
		memcpy(digest, transcript, conn->hash->size);
		return 0;
	}

	for (i = 0; i < 4; i++)
		sprintf(msg + i * SPDM_VERSION_PREFIX_SIZE, "dmtf-spdm-v1.%u.*",
			conn->version & 0xf);
	memcpy(msg + SPDM_PREFIX_SIZE - context_len, context, context_len);
	memcpy(msg + SPDM_PREFIX_SIZE, transcript, conn->hash->size);
	return spdm_digest(conn, msg, SPDM_PREFIX_SIZE + conn->hash->size, digest);
}

/* Writes an unsigned big-endian number as a DER INTEGER, and returns its end. */
static u8 *spdm_put_integer(u8 *out, const u8 *value, size_t len)
{
	bool pad;

	while (len > 1 && !*value) {
		value++;
		len--;
	}
	pad = *value & 0x80;

	*out++ = ASN1_INT;
	*out++ = len + pad;
	if (pad)
		*out++ = 0;
	memcpy(out, value, len);
	return out + len;
}

/* SPDM sends r and s side by side; the crypto API takes an Ecdsa-Sig-Value. */
static void spdm_encode_ecdsa(struct public_key_signature *pks, u8 *out, const u8 *sig,
			      size_t len)
{
	/* The SEQUENCE's tag and length take up to three bytes, and are put in front last. */
	u8 *start = out + 3;
	u8 *end = spdm_put_integer(spdm_put_integer(start, sig, len / 2), sig + len / 2, len / 2);
	const size_t body = end - start;

	*--start = body;
	if (body > 0x7f)
		*--start = 0x81;
	*--start = DER_SEQUENCE;

	pks->s = start;
	pks->s_size = end - start;
	pks->encoding = "x962";
}

static int spdm_verify_digest(struct spdm_conn *conn, u8 *digest, const u8 *sig, u8 *encoded)
{
	const struct spdm_key *key = &spdm_chain_leaf(conn->chain)->key;
	const struct spdm_signing signing = spdm_conn_signing(conn);
	struct public_key_signature pks = {
		.SPDM_SIG_DIGEST = digest,
		.SPDM_SIG_DIGEST_SIZE = conn->hash->size,
		.hash_algo = conn->hash->crypto,
	};

	if (spdm_signature_is_zero(sig, conn->asym->size))
		return -EKEYREJECTED;

	switch (conn->asym->scheme) {
	case SPDM_RSAPSS:
		return spdm_pss_verify(key, &signing, digest, sig, conn->asym->size);
	case SPDM_RSASSA:
		pks.s = memcpy(encoded, sig, conn->asym->size);
		pks.s_size = conn->asym->size;
		pks.encoding = "pkcs1";
		break;
	default:
		spdm_encode_ecdsa(&pks, encoded, sig, conn->asym->size);
		break;
	}
	return public_key_verify_signature(&key->pub, &pks);
}

/* Reverses each number in a signature: r and s, or RSA's one. */
static void spdm_reverse_signature(const struct spdm_alg *asym, const u8 *sig, u8 *out)
{
	const size_t width = asym->scheme == SPDM_ECDSA ? asym->size / 2 : asym->size;
	size_t start, i;

	for (start = 0; start < asym->size; start += width)
		for (i = 0; i < width; i++)
			out[start + i] = sig[start + width - 1 - i];
}

/* Verifies @sig over the transcript's @digest with the key of conn->chain, in @context. */
int spdm_verify_signature(struct spdm_conn *conn, const char *context, const u8 *digest,
			  const u8 *sig)
{
	struct spdm_sig_scratch *scratch __free(kfree) = kmalloc(sizeof(*scratch), GFP_KERNEL);
	u8 signed_digest[SPDM_MAX_HASH_SIZE];
	int ret;

	if (!scratch)
		return -ENOMEM;
	ret = spdm_signed_digest(conn, context, digest, signed_digest);
	if (ret)
		return ret;

	ret = spdm_verify_digest(conn, signed_digest, sig, scratch->encoded);
	/* 1.0 and 1.1 left the byte order open, and devices of both kinds exist. */
	if (ret && ret != -ENOMEM && conn->version < SPDM_V12) {
		spdm_reverse_signature(conn->asym, sig, scratch->reversed);
		ret = spdm_verify_digest(conn, signed_digest, scratch->reversed, scratch->encoded);
	}
	trace_spdm_verify(context, ret);

	if (ret && ret != -ENOMEM)
		return spdm_conn_fail(conn, SPDM_BAD_SIGNATURE,
				      "the signature is not by the key of the chain in slot %u",
				      conn->slot);
	return ret;
}

/* Signs the transcript's @digest with the host's RSA @key, in the signing context @context. */
int spdm_sign(struct spdm_conn *conn, struct key *key, const char *context, const u8 *digest,
	      u8 *sig)
{
	u8 *em __free(kfree) = kmalloc(conn->req_asym->size, GFP_KERNEL);
	const size_t size = conn->req_asym->size;
	struct kernel_pkey_params params = { .key = key, .out_len = size };
	u8 signed_digest[SPDM_MAX_HASH_SIZE];
	int ret;

	if (!em)
		return -ENOMEM;
	ret = spdm_signed_digest(conn, context, digest, signed_digest);
	if (ret)
		return ret;

	if (conn->req_asym->scheme == SPDM_RSAPSS) {
		/* RSASP1 is the private key's raw operation. */
		params.encoding = "raw";
		params.op = kernel_pkey_decrypt;
		params.in_len = size;
		ret = spdm_pss_encode(conn->tfm, signed_digest, em, size) ?:
		      key->type->asym_eds_op(&params, em, sig);
	} else {
		params.encoding = "pkcs1";
		params.hash_algo = conn->hash->crypto;
		params.in_len = conn->hash->size;
		params.op = kernel_pkey_sign;
		ret = key->type->asym_eds_op(&params, signed_digest, sig);
	}
	/* On success that is the signature's length. */
	return min(ret, 0);
}

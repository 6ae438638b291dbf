// SPDX-License-Identifier: GPL-2.0
/* The primitives under the shim's crypto API. */

#include <openssl/bn.h>
#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/objects.h>
#include <openssl/rsa.h>
#include <string.h>

#include "libc.h"

#define MAX_POINT_SIZE	133

#define must(call)	((call) > 0 ? (void)0 : libc_die("OpenSSL has failed: %s", #call))

static bool succeeded(bool result)
{
	ERR_clear_error();
	return result;
}

bool libc_differ(const void *a, const void *b, size_t size)
{
	return CRYPTO_memcmp(a, b, size);
}

bool libc_has_digest(const char *hash)
{
	EVP_MD *digest = EVP_MD_fetch(NULL, hash, NULL);
	const bool found = digest;

	EVP_MD_free(digest);
	return succeeded(found);
}

void libc_digest(const char *hash, const void *data, size_t size, void *digest)
{
	must(EVP_Q_digest(NULL, hash, NULL, data, size, digest, NULL));
}

void libc_hmac(const char *hash, const void *key, size_t key_size, const void *data, size_t size,
	       void *mac)
{
	must(!!HMAC(EVP_get_digestbyname(hash), key, (int)key_size, data, size, mac, NULL));
}

bool libc_aead(const struct libc_aead *job, bool seal)
{
	unsigned char *text = job->record + job->aad_size, *tag = text + job->text_size;
	EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
	bool authentic;
	int done;

	must(EVP_CipherInit(ctx, EVP_get_cipherbyname(job->cipher), job->key, job->nonce, seal));
	must(EVP_CipherUpdate(ctx, NULL, &done, job->record, (int)job->aad_size));
	must(EVP_CipherUpdate(ctx, text, &done, text, (int)job->text_size));
	if (!seal)
		must(EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_SET_TAG, LIBC_TAG_SIZE, tag));
	authentic = EVP_CipherFinal_ex(ctx, tag, &done) > 0;
	if (seal)
		must(EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_GET_TAG, LIBC_TAG_SIZE, tag));
	EVP_CIPHER_CTX_free(ctx);
	return succeeded(authentic);
}

bool libc_ecdh(const struct libc_agreement *job)
{
	EC_GROUP *group = EC_GROUP_new_by_curve_name(OBJ_sn2nid(job->group));
	unsigned char octets[MAX_POINT_SIZE] = { POINT_CONVERSION_UNCOMPRESSED };
	BIGNUM *secret = BN_bin2bn(job->secret, (int)job->secret_size, NULL);
	EC_POINT *point = EC_POINT_new(group);
	bool valid = true;

	if (job->peer) {
		memcpy(octets + 1, job->peer, 2 * job->width);
		valid = EC_POINT_oct2point(group, point, octets, 1 + 2 * job->width, NULL) &&
			EC_POINT_mul(group, point, NULL, point, secret, NULL);
	} else {
		must(EC_POINT_mul(group, point, secret, NULL, NULL, NULL));
	}
	if (valid) {
		must(EC_POINT_point2oct(group, point, POINT_CONVERSION_UNCOMPRESSED, octets,
					sizeof(octets), NULL));
		memcpy(job->out, octets + 1, job->peer ? job->width : 2 * job->width);
	}
	EC_POINT_free(point);
	BN_free(secret);
	EC_GROUP_free(group);
	return succeeded(valid);
}

/* NULL if @params describe no key. */
static EVP_PKEY *key_from(const char *type, int selection, OSSL_PARAM *params)
{
	EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_from_name(NULL, type, NULL);
	EVP_PKEY *key = NULL;

	must(EVP_PKEY_fromdata_init(ctx));
	succeeded(EVP_PKEY_fromdata(ctx, &key, selection, params));
	EVP_PKEY_CTX_free(ctx);
	return key;
}

/* Like the kernel outside FIPS mode, this takes any value from the peer. */
bool libc_ffdh(const struct libc_agreement *job)
{
	OSSL_PARAM params[] = {
		OSSL_PARAM_construct_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME, (char *)job->group, 0),
		OSSL_PARAM_END,
	};
	EVP_PKEY *group = key_from("DH", EVP_PKEY_KEY_PARAMETERS, params);
	BIGNUM *secret = BN_bin2bn(job->secret, (int)job->secret_size, NULL);
	BIGNUM *value = NULL, *prime = NULL;
	BN_CTX *ctx = BN_CTX_new();

	must(EVP_PKEY_get_bn_param(group, OSSL_PKEY_PARAM_FFC_P, &prime));
	must(EVP_PKEY_get_bn_param(group, OSSL_PKEY_PARAM_FFC_G, &value));
	if (job->peer)
		BN_bin2bn(job->peer, (int)job->width, value);
	must(BN_mod_exp(value, value, secret, prime, ctx));
	must(BN_bn2binpad(value, job->out, (int)job->width));
	BN_CTX_free(ctx);
	BN_free(prime);
	BN_free(value);
	BN_free(secret);
	EVP_PKEY_free(group);
	return true;
}

struct libc_key *libc_key_read(const char *curve, bool secret, const void *data, size_t size)
{
	const unsigned char *der = data;
	EVP_PKEY *key;

	if (curve) {
		OSSL_PARAM params[] = {
			OSSL_PARAM_construct_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME, (char *)curve,
							 0),
			OSSL_PARAM_construct_octet_string(OSSL_PKEY_PARAM_PUB_KEY, (void *)data,
							  size),
			OSSL_PARAM_END,
		};

		key = key_from("EC", EVP_PKEY_PUBLIC_KEY, params);
	} else if (secret) {
		key = d2i_PrivateKey(EVP_PKEY_RSA, NULL, &der, (long)size);
	} else {
		key = d2i_PublicKey(EVP_PKEY_RSA, NULL, &der, (long)size);
	}
	ERR_clear_error();
	return (struct libc_key *)key;
}

void libc_key_free(struct libc_key *key)
{
	EVP_PKEY_free((EVP_PKEY *)key);
}

size_t libc_key_size(const struct libc_key *key)
{
	return (EVP_PKEY_get_bits((const EVP_PKEY *)key) + 7) / 8;
}

static EVP_PKEY_CTX *begin(struct libc_key *key, int (*init)(EVP_PKEY_CTX *ctx), const char *hash)
{
	EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new((EVP_PKEY *)key, NULL);

	must(init(ctx));
	if (hash)
		must(EVP_PKEY_CTX_set_signature_md(ctx, EVP_get_digestbyname(hash)));
	return ctx;
}

static bool finish(EVP_PKEY_CTX *ctx, int result)
{
	EVP_PKEY_CTX_free(ctx);
	return succeeded(result > 0);
}

bool libc_verify(struct libc_key *key, const char *hash, const void *signature, size_t size,
		 const void *digest, size_t digest_size)
{
	EVP_PKEY_CTX *ctx = begin(key, EVP_PKEY_verify_init, hash);

	return finish(ctx, EVP_PKEY_verify(ctx, signature, size, digest, digest_size));
}

bool libc_sign(struct libc_key *key, const char *hash, const void *digest, size_t size, void *out)
{
	EVP_PKEY_CTX *ctx = begin(key, EVP_PKEY_sign_init, hash);
	size_t room = libc_key_size(key);

	return finish(ctx, EVP_PKEY_sign(ctx, out, &room, digest, size));
}

bool libc_raw_rsa(struct libc_key *key, bool secret, const void *in, size_t size, void *out)
{
	EVP_PKEY_CTX *ctx = begin(key, secret ? EVP_PKEY_sign_init : EVP_PKEY_verify_recover_init,
				  NULL);
	size_t room = libc_key_size(key);

	must(EVP_PKEY_CTX_set_rsa_padding(ctx, RSA_NO_PADDING));
	return finish(ctx, secret ? EVP_PKEY_sign(ctx, out, &room, in, size) :
				    EVP_PKEY_verify_recover(ctx, out, &room, in, size));
}

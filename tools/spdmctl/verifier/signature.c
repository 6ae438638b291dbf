// SPDX-License-Identifier: GPL-2.0
/* The signature of MEASUREMENTS over the transcript L2 (DSP0274, "Signature verification"). */
#include <openssl/ec.h>
#include <openssl/rsa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "verifier.h"

#define CONTEXT			"responder-measurements signing"
#define PREFIX_SIZE		100
#define VERSION_PREFIX_SIZE	16
#define VERSION_PREFIX_COUNT	4

struct digest {
	const EVP_MD *kind;
	uint8_t data[EVP_MAX_MD_SIZE];
	unsigned int size;
};

static bool compute(struct digest *digest, const uint8_t *data, size_t size)
{
	return EVP_Digest(data, size, digest->data, &digest->size, digest->kind, NULL);
}

/* The digest that the key signs. From 1.2 on, a prefix binds it to the version and purpose. */
static bool digest_transcript(struct digest *digest, const struct transcript *transcript)
{
	char message[PREFIX_SIZE + EVP_MAX_MD_SIZE] = {};

	if (!compute(digest, transcript->signed_part.data, transcript->signed_part.size))
		return false;
	if (transcript->version < SPDM_V12)
		return true;

	for (size_t i = 0; i < VERSION_PREFIX_COUNT; i++)
		snprintf(message + i * VERSION_PREFIX_SIZE, sizeof("dmtf-spdm-v1.15.*"),
			 "dmtf-spdm-v1.%u.*", transcript->version & 0xf);
	memcpy(message + PREFIX_SIZE - strlen(CONTEXT), CONTEXT, sizeof(CONTEXT) - 1);
	memcpy(message + PREFIX_SIZE, digest->data, digest->size);
	return compute(digest, (uint8_t *)message, PREFIX_SIZE + digest->size);
}

static BIGNUM *number(const uint8_t *data, size_t size, bool reversed)
{
	return must((reversed ? BN_lebin2bn : BN_bin2bn)(data, (int)size, NULL));
}

/* SPDM sends r and s side by side; OpenSSL takes an Ecdsa-Sig-Value. */
static struct bytes encode_ecdsa(const struct bytes *signature, bool reversed)
{
	const size_t half = signature->size / 2;
	ECDSA_SIG *pair = must(ECDSA_SIG_new());
	struct bytes encoded = {};

	ECDSA_SIG_set0(pair, number(signature->data, half, reversed),
		       number(signature->data + half, half, reversed));
	encoded.size = i2d_ECDSA_SIG(pair, &encoded.data);
	must(encoded.data);
	ECDSA_SIG_free(pair);
	return encoded;
}

static struct bytes encode_rsa(const struct bytes *signature, bool reversed)
{
	struct bytes encoded = { must(OPENSSL_malloc(signature->size)), signature->size };
	BIGNUM *value = number(signature->data, signature->size, reversed);

	BN_bn2binpad(value, encoded.data, (int)encoded.size);
	BN_free(value);
	return encoded;
}

/* An id-RSASSA-PSS key refuses what its restrictions forbid, a salt of any length included. */
static bool set_padding(EVP_PKEY_CTX *context, enum scheme scheme, const EVP_MD *hash)
{
	if (scheme == SCHEME_ECDSA)
		return true;
	if (scheme == SCHEME_RSASSA)
		return EVP_PKEY_CTX_set_rsa_padding(context, RSA_PKCS1_PADDING) > 0;
	return EVP_PKEY_CTX_set_rsa_padding(context, RSA_PKCS1_PSS_PADDING) > 0 &&
	       EVP_PKEY_CTX_set_rsa_mgf1_md(context, hash) > 0 &&
	       (EVP_PKEY_CTX_set_rsa_pss_saltlen(context, RSA_PSS_SALTLEN_AUTO) > 0 ||
		EVP_PKEY_CTX_set_rsa_pss_saltlen(context, RSA_PSS_SALTLEN_DIGEST) > 0);
}

static bool verify(EVP_PKEY *key, enum scheme scheme, const struct digest *digest,
		   const struct bytes *signature, bool reversed)
{
	struct bytes encoded = (scheme == SCHEME_ECDSA ? encode_ecdsa : encode_rsa)(signature,
										     reversed);
	EVP_PKEY_CTX *context = must(EVP_PKEY_CTX_new(key, NULL));
	const bool valid = EVP_PKEY_verify_init(context) > 0 &&
			   EVP_PKEY_CTX_set_signature_md(context, digest->kind) > 0 &&
			   set_padding(context, scheme, digest->kind) &&
			   EVP_PKEY_verify(context, encoded.data, encoded.size, digest->data,
					   digest->size) == 1;

	EVP_PKEY_CTX_free(context);
	OPENSSL_free(encoded.data);
	return valid;
}

/* @key must be one for @algorithm. */
struct error *signature_verify(const struct transcript *transcript, EVP_PKEY *key,
			       const struct algorithm *algorithm, const struct algorithm *hash,
			       bool *valid)
{
	const struct bytes *signature = &transcript->signature;
	struct digest digest = { .kind = EVP_get_digestbyname(hash->name) };

	*valid = false;
	if (signature->size != algorithm->signature_size)
		return NULL;
	if (!digest_transcript(&digest, transcript))
		return failure("OpenSSL cannot compute the evidence's hash; %s",
			       "check its configuration");
	/* 1.0 and 1.1 left the byte order open, and devices of both kinds exist. */
	*valid = verify(key, algorithm->scheme, &digest, signature, false) ||
		 (transcript->version < SPDM_V12 &&
		  verify(key, algorithm->scheme, &digest, signature, true));
	return NULL;
}

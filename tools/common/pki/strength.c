// SPDX-License-Identifier: GPL-2.0
/* The keys and signature algorithms that certificates and lists may have: the kernel's. */
#include <openssl/core_names.h>
#include <openssl/rsa.h>

#include "internal.h"

#define RSA_MIN_BITS		2048
#define RSA_MAX_BITS		4096
#define RSA_MAX_EXPONENT_BITS	256

static const struct hash {
	int nid;
	int with_rsa;
	int with_ecdsa;
} hashes[] = {
	{ NID_sha224,	NID_sha224WithRSAEncryption,	NID_ecdsa_with_SHA224 },
	{ NID_sha256,	NID_sha256WithRSAEncryption,	NID_ecdsa_with_SHA256 },
	{ NID_sha384,	NID_sha384WithRSAEncryption,	NID_ecdsa_with_SHA384 },
	{ NID_sha512,	NID_sha512WithRSAEncryption,	NID_ecdsa_with_SHA512 },
	{ NID_sha3_256,	NID_RSA_SHA3_256,		NID_ecdsa_with_SHA3_256 },
	{ NID_sha3_384,	NID_RSA_SHA3_384,		NID_ecdsa_with_SHA3_384 },
	{ NID_sha3_512,	NID_RSA_SHA3_512,		NID_ecdsa_with_SHA3_512 },
};

#define for_each_hash(row) \
	for (const struct hash *(row) = hashes; (row) < hashes + ARRAY_SIZE(hashes); (row)++)

/* OpenSSL 3.0 can verify ECDSA with SHA-3, but does not know the OIDs for what they are. */
void signatures_register(void)
{
	for_each_hash(row) {
		if (!OBJ_find_sigid_algs(row->with_ecdsa, NULL, NULL) &&
		    !OBJ_add_sigid(row->with_ecdsa, row->nid, NID_X9_62_id_ecPublicKey))
			out_of_memory();
	}
}

/* NULL stands for RFC 4055's default, which is SHA-1. */
static bool hash_is_strong(const X509_ALGOR *hash)
{
	for_each_hash(row) {
		if (hash && OBJ_obj2nid(hash->algorithm) == row->nid)
			return true;
	}
	return false;
}

static bool pss_is_strong(const X509_ALGOR *algorithm)
{
	RSA_PSS_PARAMS *pss =
		ASN1_TYPE_unpack_sequence(ASN1_ITEM_rptr(RSA_PSS_PARAMS), algorithm->parameter);
	X509_ALGOR *mask = NULL;
	bool strong;

	if (pss && pss->maskGenAlgorithm)
		mask = ASN1_TYPE_unpack_sequence(ASN1_ITEM_rptr(X509_ALGOR),
						 pss->maskGenAlgorithm->parameter);
	strong = pss && hash_is_strong(pss->hashAlgorithm) && hash_is_strong(mask);
	X509_ALGOR_free(mask);
	RSA_PSS_PARAMS_free(pss);
	return strong;
}

bool signature_is_strong(const X509_ALGOR *algorithm)
{
	const int nid = OBJ_obj2nid(algorithm->algorithm);

	for_each_hash(row) {
		if (nid == row->with_rsa || nid == row->with_ecdsa)
			return true;
	}
	return nid == NID_rsassaPss && pss_is_strong(algorithm);
}

static bool rsa_is_strong(const EVP_PKEY *key)
{
	BIGNUM *exponent = NULL;
	/* With an exponent of 1, anybody can sign. */
	bool strong = EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_RSA_E, &exponent) &&
		      BN_num_bits(exponent) > 1 && BN_num_bits(exponent) <= RSA_MAX_EXPONENT_BITS;

	BN_free(exponent);
	return strong && EVP_PKEY_get_bits(key) >= RSA_MIN_BITS &&
	       EVP_PKEY_get_bits(key) <= RSA_MAX_BITS;
}

/* The curve must be named, not spelt out in parameters. */
static bool curve_is_strong(const X509 *cert)
{
	const void *curve;
	X509_ALGOR *algorithm;
	int type, nid;

	X509_PUBKEY_get0_param(NULL, NULL, NULL, &algorithm, X509_get_X509_PUBKEY(cert));
	X509_ALGOR_get0(NULL, &type, &curve, algorithm);
	nid = type == V_ASN1_OBJECT ? OBJ_obj2nid(curve) : NID_undef;
	return nid == NID_X9_62_prime256v1 || nid == NID_secp384r1 || nid == NID_secp521r1;
}

bool cert_key_is_strong(const X509 *cert)
{
	const EVP_PKEY *key = X509_get0_pubkey(cert);

	switch (key ? EVP_PKEY_get_base_id(key) : EVP_PKEY_NONE) {
	case EVP_PKEY_RSA:
	case EVP_PKEY_RSA_PSS:
		return rsa_is_strong(key);
	case EVP_PKEY_EC:
		return curve_is_strong(cert);
	default:
		return false;
	}
}

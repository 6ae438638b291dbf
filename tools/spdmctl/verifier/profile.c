// SPDX-License-Identifier: GPL-2.0
/*
 * What one certificate permits, by the rules of lib/spdm/x509.c. X509_verify_cert() has other
 * rules: it refuses DICE's critical extensions, and knows nothing of SPDM's key purposes.
 */
#include <openssl/core_names.h>
#include <openssl/x509v3.h>
#include <string.h>

#include "verifier.h"

#define RSA_MIN_BITS		2048
#define RSA_MAX_BITS		4096
#define RSA_MAX_EXPONENT_BITS	256
#define MAX_OID_LENGTH		128

#define OID_TCG_DICE		"2.23.133.5.4."
#define OID_DMTF_SPDM		"1.3.6.1.4.1.412.274."
#define OID_HARDWARE_IDENTITY	OID_DMTF_SPDM "2"
#define OID_RESPONDER_AUTH	OID_DMTF_SPDM "3"
#define OID_REQUESTER_AUTH	OID_DMTF_SPDM "4"
#define OID_SPDM_EXTENSION	OID_DMTF_SPDM "6"

/* What a certificate may be signed with. */
static const struct signing {
	int nid;
	int hash;
	int key;
} signings[] = {
	{ NID_sha224WithRSAEncryption,	NID_sha224,	NID_rsaEncryption },
	{ NID_sha256WithRSAEncryption,	NID_sha256,	NID_rsaEncryption },
	{ NID_sha384WithRSAEncryption,	NID_sha384,	NID_rsaEncryption },
	{ NID_sha512WithRSAEncryption,	NID_sha512,	NID_rsaEncryption },
	{ NID_RSA_SHA3_256,		NID_sha3_256,	NID_rsaEncryption },
	{ NID_RSA_SHA3_384,		NID_sha3_384,	NID_rsaEncryption },
	{ NID_RSA_SHA3_512,		NID_sha3_512,	NID_rsaEncryption },
	{ NID_ecdsa_with_SHA224,	NID_sha224,	NID_X9_62_id_ecPublicKey },
	{ NID_ecdsa_with_SHA256,	NID_sha256,	NID_X9_62_id_ecPublicKey },
	{ NID_ecdsa_with_SHA384,	NID_sha384,	NID_X9_62_id_ecPublicKey },
	{ NID_ecdsa_with_SHA512,	NID_sha512,	NID_X9_62_id_ecPublicKey },
	{ NID_ecdsa_with_SHA3_256,	NID_sha3_256,	NID_X9_62_id_ecPublicKey },
	{ NID_ecdsa_with_SHA3_384,	NID_sha3_384,	NID_X9_62_id_ecPublicKey },
	{ NID_ecdsa_with_SHA3_512,	NID_sha3_512,	NID_X9_62_id_ecPublicKey },
};

/* Also registers the algorithm, since X509_verify() of OpenSSL 3.0 lacks ECDSA with SHA-3. */
bool cert_signature_is_strong(const X509 *cert)
{
	for (const struct signing *row = signings; row < signings + ARRAY_SIZE(signings); row++) {
		if (row->nid == X509_get_signature_nid(cert))
			return OBJ_find_sigid_algs(row->nid, NULL, NULL) ||
			       OBJ_add_sigid(row->nid, row->hash, row->key);
	}
	return false;
}

/* Byte for byte, as in the kernel; X509_NAME_cmp() would ignore case and spaces. */
bool cert_names_issuer(const X509 *cert, const X509 *issuer)
{
	const uint8_t *named, *name;
	size_t named_size, size;

	return X509_NAME_get0_der(X509_get_issuer_name(cert), &named, &named_size) &&
	       X509_NAME_get0_der(X509_get_subject_name(issuer), &name, &size) &&
	       named_size == size && !memcmp(named, name, size);
}

static bool oid_begins(const ASN1_OBJECT *oid, const char *start, size_t length)
{
	char text[MAX_OID_LENGTH];

	return OBJ_obj2txt(text, sizeof(text), oid, 1) > 0 && !strncmp(text, start, length);
}

static bool oid_is(const ASN1_OBJECT *oid, const char *name)
{
	return oid_begins(oid, name, strlen(name) + 1);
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

static bool read_key(const X509 *cert, struct profile *profile)
{
	const EVP_PKEY *key = X509_get0_pubkey(cert);

	if (!key)
		return false;
	profile->key_bits = EVP_PKEY_get_bits(key);
	profile->rsa = EVP_PKEY_get_base_id(key) == EVP_PKEY_RSA;
	if (profile->rsa)
		return rsa_is_strong(key);
	return EVP_PKEY_get_base_id(key) == EVP_PKEY_EC && curve_is_strong(cert);
}

static bool read_constraints(X509_EXTENSION *extension, struct profile *profile)
{
	BASIC_CONSTRAINTS *constraints = X509V3_EXT_d2i(extension);
	bool valid = constraints;
	int64_t length;

	if (valid && constraints->pathlen) {
		valid = ASN1_STRING_type(constraints->pathlen) != V_ASN1_NEG_INTEGER;
		if (ASN1_INTEGER_get_int64(&length, constraints->pathlen) && length < MAX_CERTS)
			profile->path_length = (int)length;
	}
	profile->ca = valid && constraints->ca;
	BASIC_CONSTRAINTS_free(constraints);
	return valid;
}

static bool read_usage(X509_EXTENSION *extension, struct profile *profile)
{
	ASN1_BIT_STRING *bits = X509V3_EXT_d2i(extension);
	const bool valid = bits && ASN1_STRING_length(bits);
	const uint8_t usage = valid ? *ASN1_STRING_get0_data(bits) : 0;

	profile->may_sign = usage & KU_DIGITAL_SIGNATURE;
	profile->may_sign_certs = usage & KU_KEY_CERT_SIGN;
	ASN1_BIT_STRING_free(bits);
	return valid;
}

static bool read_purposes(X509_EXTENSION *extension, struct profile *profile)
{
	EXTENDED_KEY_USAGE *purposes = X509V3_EXT_d2i(extension);
	const bool valid = purposes;

	for (int i = 0; i < sk_ASN1_OBJECT_num(purposes); i++) {
		const ASN1_OBJECT *oid = sk_ASN1_OBJECT_value(purposes, i);

		profile->for_responder |= oid_is(oid, OID_RESPONDER_AUTH);
		profile->for_requester |= oid_is(oid, OID_REQUESTER_AUTH);
		profile->hardware_identity |= oid_is(oid, OID_HARDWARE_IDENTITY);
	}
	EXTENDED_KEY_USAGE_free(purposes);
	return valid;
}

/* If a SEQUENCE is at *@at, moves to its contents and returns their end. Otherwise NULL. */
static const uint8_t *enter_sequence(const uint8_t **at, const uint8_t *end)
{
	const uint8_t *inside = *at;
	int tag, class;
	long length;

	if (ASN1_get_object(&inside, &length, &tag, &class, end - inside) != V_ASN1_CONSTRUCTED ||
	    tag != V_ASN1_SEQUENCE || class != V_ASN1_UNIVERSAL)
		return NULL;
	*at = inside;
	return inside + length;
}

/* A list of SEQUENCEs that each begin with an OID. Early devices have one bare OID. */
static bool read_spdm_extension(X509_EXTENSION *extension, struct profile *profile)
{
	const ASN1_OCTET_STRING *value = X509_EXTENSION_get_data(extension);
	const uint8_t *at = ASN1_STRING_get0_data(value), *end = at + ASN1_STRING_length(value);

	end = enter_sequence(&at, end) ?: end;
	while (at < end) {
		const uint8_t *item_end = enter_sequence(&at, end);
		ASN1_OBJECT *oid = d2i_ASN1_OBJECT(NULL, &at, (item_end ?: end) - at);

		if (!oid && !item_end)
			return false;
		profile->hardware_identity |= oid && oid_is(oid, OID_HARDWARE_IDENTITY);
		ASN1_OBJECT_free(oid);
		at = item_end ?: at;
	}
	return true;
}

/* The extensions that may be critical. Those without a reader constrain nothing here. */
static const struct extension {
	const char *oid;
	bool (*read)(X509_EXTENSION *extension, struct profile *profile);
} extensions[] = {
	{ "2.5.29.14", NULL },	/* subjectKeyIdentifier */
	{ "2.5.29.15", read_usage },
	{ "2.5.29.17", NULL },	/* subjectAltName */
	{ "2.5.29.19", read_constraints },
	{ "2.5.29.32", NULL },	/* certificatePolicies: any policy will do */
	{ "2.5.29.35", NULL },	/* authorityKeyIdentifier */
	{ "2.5.29.37", read_purposes },
	{ OID_SPDM_EXTENSION, read_spdm_extension },
};

static const char *read_extension(X509 *cert, int position, struct profile *profile)
{
	X509_EXTENSION *extension = X509_get_ext(cert, position);
	const ASN1_OBJECT *oid = X509_EXTENSION_get_object(extension);

	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++) {
		if (!oid_is(oid, extensions[i].oid))
			continue;
		if (X509_get_ext_by_OBJ(cert, oid, position) >= 0)
			return "has an extension twice";
		if (extensions[i].read && !extensions[i].read(extension, profile))
			return "has a malformed extension";
		return NULL;
	}
	/* DICE extensions describe firmware to a verifier and limit nothing. */
	if (X509_EXTENSION_get_critical(extension) &&
	    !oid_begins(oid, OID_TCG_DICE, strlen(OID_TCG_DICE)))
		return "has an unknown critical extension";
	return NULL;
}

/* Fills in @profile. Returns NULL, or the words that finish "the certificate ...". */
const char *profile_read(X509 *cert, struct profile *profile)
{
	const char *flaw = NULL;

	*profile = (struct profile){
		.path_length = MAX_CERTS,
		.may_sign = true,
		.may_sign_certs = true,
	};
	for (int i = 0; !flaw && i < X509_get_ext_count(cert); i++)
		flaw = read_extension(cert, i, profile);
	return read_key(cert, profile) ? flaw : "has a weak or unsupported key";
}

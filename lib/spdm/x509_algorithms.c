// SPDX-License-Identifier: GPL-2.0
/* The keys and signature algorithms that a certificate may have (RFC 3279, 4055 and 5480). */

#include <linux/array_size.h>
#include <linux/bitops.h>

#include "der.h"
#include "x509.h"

#define SPDM_RSA_MIN_BITS	2048
#define SPDM_RSA_MAX_BITS	4096
#define SPDM_RSA_STEP_BITS	1024	/* the crypto API takes no size between */
#define SPDM_RSA_MAX_E_BITS	256	/* FIPS 186 */

#define PSS_DEFAULT_SALT	20
#define PSS_TRAILER_BC		1
#define EC_UNCOMPRESSED		0x04

/* The encoded arcs 1.2.840.113549.1.1, 1.2.840.10045, and 2.16.840.1.101.3.4.2 and .3 */
#define OID_PKCS1		"\x2a\x86\x48\x86\xf7\x0d\x01\x01"
#define OID_X9_62		"\x2a\x86\x48\xce\x3d"
#define OID_NIST_HASH		"\x60\x86\x48\x01\x65\x03\x04\x02"
#define OID_NIST_SIG		"\x60\x86\x48\x01\x65\x03\x04\x03"

#define OID_RSA_KEY		OID_PKCS1 "\x01"
#define OID_MGF1		OID_PKCS1 "\x08"
#define OID_RSASSA_PSS		OID_PKCS1 "\x0a"
#define OID_EC_KEY		OID_X9_62 "\x02\x01"
#define OID_ECDSA_SHA2		OID_X9_62 "\x04\x03"
#define OID_SHA1		"\x2b\x0e\x03\x02\x1a"
#define SHA1_SIZE		20

static const struct x509_hash {
	const char *name;
	u8 size;
	const char *oid;
	const char *with_rsa;
	const char *with_ecdsa;
} x509_hashes[] = {
	{ "sha224",   28, OID_NIST_HASH "\x04", OID_PKCS1 "\x0e",    OID_ECDSA_SHA2 "\x01" },
	{ "sha256",   32, OID_NIST_HASH "\x01", OID_PKCS1 "\x0b",    OID_ECDSA_SHA2 "\x02" },
	{ "sha384",   48, OID_NIST_HASH "\x02", OID_PKCS1 "\x0c",    OID_ECDSA_SHA2 "\x03" },
	{ "sha512",   64, OID_NIST_HASH "\x03", OID_PKCS1 "\x0d",    OID_ECDSA_SHA2 "\x04" },
	{ "sha3-256", 32, OID_NIST_HASH "\x08", OID_NIST_SIG "\x0e", OID_NIST_SIG "\x0a" },
	{ "sha3-384", 48, OID_NIST_HASH "\x09", OID_NIST_SIG "\x0f", OID_NIST_SIG "\x0b" },
	{ "sha3-512", 64, OID_NIST_HASH "\x0a", OID_NIST_SIG "\x10", OID_NIST_SIG "\x0c" },
};

static const struct x509_curve {
	enum OID oid;
	unsigned int bits;
	const char *name;
} x509_curves[] = {
	{ OID_id_prime256v1, 256, "ecdsa-nist-p256" },
	{ OID_id_ansip384r1, 384, "ecdsa-nist-p384" },
	{ OID_id_ansip521r1, 521, "ecdsa-nist-p521" },
};

static const struct x509_hash *x509_find_hash(struct bytecursor oid)
{
	const struct x509_hash *hash;

	for (hash = x509_hashes; hash < x509_hashes + ARRAY_SIZE(x509_hashes); hash++)
		if (der_is(oid, hash->oid))
			return hash;
	return NULL;
}

/* The size of a digest of the hash @oid, or 0 if that is not known here. */
size_t spdm_digest_size_of(struct bytecursor oid)
{
	const struct x509_hash *hash = x509_find_hash(oid);

	if (der_is(oid, OID_SHA1))
		return SHA1_SIZE;
	return hash ? hash->size : 0;
}

/* Issuers differ on whether "no parameters" is written as NULL. */
static bool x509_has_no_parameters(struct bytecursor rest)
{
	return !der_take_optional(&rest, ASN1_NULL).len && der_done(&rest);
}

/* @c holds one AlgorithmIdentifier. Returns NULL unless that is an accepted hash. */
static const char *x509_read_hash(struct bytecursor c)
{
	struct bytecursor algorithm = der_take(&c, DER_SEQUENCE);
	const struct x509_hash *hash = x509_find_hash(der_take(&algorithm, ASN1_OID));

	return hash && x509_has_no_parameters(algorithm) && der_done(&c) ? hash->name : NULL;
}

/* The INTEGER in the explicit field @n, which is @absent by default. Negative if malformed. */
static int x509_take_field(struct bytecursor *c, unsigned int n, int absent)
{
	struct bytecursor field;
	int value;

	if (!der_next_is(*c, DER_EXPLICIT(n)))
		return absent;
	field = der_take(c, DER_EXPLICIT(n));
	value = der_take_count(&field, SPDM_MAX_SIG_SIZE);
	return der_done(&field) ? value : -1;
}

/* RSASSA-PSS-params. Both hashes must be there, since their default is SHA-1. */
static struct spdm_signing x509_read_pss(struct bytecursor c)
{
	struct bytecursor params = der_take(&c, DER_SEQUENCE);
	const char *hash = x509_read_hash(der_take(&params, DER_EXPLICIT(0)));
	struct bytecursor field = der_take(&params, DER_EXPLICIT(1));
	struct bytecursor mgf = der_take(&field, DER_SEQUENCE);
	struct spdm_signing pss = { .scheme = SPDM_RSAPSS };

	if (der_is(der_take(&mgf, ASN1_OID), OID_MGF1))
		pss.mgf_hash = x509_read_hash(mgf);
	pss.salt_len = x509_take_field(&params, 2, PSS_DEFAULT_SALT);
	if (x509_take_field(&params, 3, PSS_TRAILER_BC) == PSS_TRAILER_BC && pss.mgf_hash &&
	    pss.salt_len >= 0 && der_done(&field) && der_done(&params) && der_done(&c))
		pss.hash = hash;
	return pss;
}

/* Takes the contents of a signature's AlgorithmIdentifier. */
struct spdm_signing spdm_read_signing(struct bytecursor algorithm)
{
	const struct bytecursor oid = der_take(&algorithm, ASN1_OID);
	const struct x509_hash *hash;

	if (der_is(oid, OID_RSASSA_PSS))
		return x509_read_pss(algorithm);
	if (!x509_has_no_parameters(algorithm))
		return (struct spdm_signing){};

	for (hash = x509_hashes; hash < x509_hashes + ARRAY_SIZE(x509_hashes); hash++) {
		if (der_is(oid, hash->with_rsa))
			return (struct spdm_signing){ .scheme = SPDM_RSASSA, .hash = hash->name };
		if (der_is(oid, hash->with_ecdsa))
			return (struct spdm_signing){ .scheme = SPDM_ECDSA, .hash = hash->name };
	}
	return (struct spdm_signing){};
}

/* The size of an INTEGER, which may begin with one zero byte. 0 if it begins with more. */
static size_t x509_take_bits(struct bytecursor *c)
{
	struct bytecursor number = der_take(c, ASN1_INT);
	const unsigned int top = cursor_u8(&number) ?: cursor_u8(&number);

	return top ? fls(top) + BITS_PER_BYTE * cursor_left(&number) : 0;
}

/* With an exponent of 1 anybody can sign, and one of many kilobytes would take minutes. */
static bool x509_set_rsa(struct spdm_key *key)
{
	struct bytecursor whole = bytecursor(key->pub.key, key->pub.keylen);
	struct bytecursor numbers = der_take(&whole, DER_SEQUENCE);
	const size_t bits = x509_take_bits(&numbers), e_bits = x509_take_bits(&numbers);

	key->pub.pkey_algo = "rsa";
	key->bits = bits;
	return der_done(&numbers) && der_done(&whole) && bits >= SPDM_RSA_MIN_BITS &&
	       bits <= SPDM_RSA_MAX_BITS && !(round_up(bits, BITS_PER_BYTE) % SPDM_RSA_STEP_BITS) &&
	       e_bits > 1 && e_bits <= SPDM_RSA_MAX_E_BITS;
}

/* @params must name the curve. */
static bool x509_set_curve(struct spdm_key *key, struct bytecursor params)
{
	const struct bytecursor oid = der_take(&params, ASN1_OID);
	const struct x509_curve *curve;

	for (curve = x509_curves; curve < x509_curves + ARRAY_SIZE(x509_curves); curve++) {
		if (!oid.len || look_up_OID(oid.data, oid.len) != curve->oid)
			continue;
		key->pub.pkey_algo = curve->name;
		key->bits = curve->bits;
		return der_done(&params);
	}
	return false;
}

static bool x509_is_uncompressed(const struct spdm_key *key)
{
	return key->pub.keylen == 1 + 2 * BITS_TO_BYTES(key->bits) &&
	       der_next_is(bytecursor(key->pub.key, key->pub.keylen), EC_UNCOMPRESSED);
}

static bool x509_set_algorithm(struct spdm_key *key, struct bytecursor algorithm)
{
	const struct bytecursor oid = der_take(&algorithm, ASN1_OID);

	key->pub.algo = oid.len ? look_up_OID(oid.data, oid.len) : OID__NR;
	if (der_is(oid, OID_EC_KEY)) {
		key->only.scheme = SPDM_ECDSA;
		return x509_set_curve(key, algorithm);
	}
	if (der_is(oid, OID_RSA_KEY)) {
		key->only.scheme = SPDM_RSASSA;
		return x509_set_rsa(key);
	}
	key->only = x509_read_pss(algorithm);
	return der_is(oid, OID_RSASSA_PSS) && (key->only.hash || der_done(&algorithm)) &&
	       x509_set_rsa(key);
}

/* Fills in the zeroed @key from a whole SubjectPublicKeyInfo. */
const struct spdm_flaw *spdm_read_key(struct bytecursor spki, struct spdm_key *key)
{
	struct bytecursor fields = der_take(&spki, DER_SEQUENCE);
	const struct bytecursor algorithm = der_take(&fields, DER_SEQUENCE);
	const struct bytecursor bytes = der_take_bytes_of_bits(&fields);

	/* The crypto API only reads it. */
	key->pub.key = (void *)bytes.data;
	key->pub.keylen = bytes.len;
	if (!der_done(&fields) || !x509_set_algorithm(key, algorithm))
		return SPDM_FLAW("has a weak or unsupported key", SPDM_OWN_LIMIT);
	if (key->only.scheme == SPDM_ECDSA && !x509_is_uncompressed(key))
		return SPDM_FLAW("has a key that is no uncompressed point", SPDM_OWN_LIMIT);
	return NULL;
}

/* Fills in @key from one that the kernel's own parser has read. Returns false if it is weak. */
bool spdm_adopt_key(const struct public_key *pub, struct spdm_key *key)
{
	*key = (struct spdm_key){ .pub = { .key = pub->key, .keylen = pub->keylen } };

	if (!strcmp(pub->pkey_algo, "rsa")) {
		key->only.scheme = SPDM_RSASSA;
		return x509_set_rsa(key);
	}
	key->only.scheme = SPDM_ECDSA;
	return strstarts(pub->pkey_algo, "ecdsa") &&
	       x509_set_curve(key, bytecursor(pub->params, pub->paramlen));
}

/* Whether @key can make such a signature, and may (RFC 4055, 3.3). */
bool spdm_key_allows(const struct spdm_key *key, const struct spdm_signing *signing)
{
	const struct spdm_signing *only = &key->only;

	if (only->scheme == SPDM_RSASSA)
		return signing->scheme != SPDM_ECDSA;
	if (signing->scheme != only->scheme)
		return false;
	return !only->hash ||
	       (!strcmp(signing->hash, only->hash) && !strcmp(signing->mgf_hash, only->mgf_hash) &&
		(signing->salt_len == SPDM_ANY_SALT || signing->salt_len >= only->salt_len));
}

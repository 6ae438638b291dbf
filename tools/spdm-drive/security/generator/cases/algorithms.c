// SPDX-License-Identifier: GPL-2.0
/* Keys and signature algorithms: RFC 5280 4.1.1.2 and 4.1.2.7, RFC 4055 and RFC 5480. */
#include <openssl/core_names.h>
#include <string.h>

#include "cases.h"

static const struct kernel_limit no_compression = { "compressed-points", CHAIN_BAD };
static const struct kernel_limit three_sizes = { "rsa-sizes", CHAIN_BAD };

static const struct asym_algo odd_keys[] = {
	{ .name = "rsassa-2040", .bits = 2040 },
	{ .name = "rsassa-2056", .bits = 2056 },
	{ .name = "rsassa-4104", .bits = 4104 },
	{ .name = "ecdsa-p224", .curve = "P-224", .bits = 224 },
	{ .name = "ecdsa-k256", .curve = "secp256k1", .bits = 256 },
};

static void set_key(struct plan *plan, const char *name)
{
	const struct asym_algo *asym = asym_by_name(name);
	struct draft *draft = target(plan);

	for (size_t i = 0; i < COUNT_OF(odd_keys); i++)
		if (!strcmp(odd_keys[i].name, name))
			asym = &odd_keys[i];
	must(asym);
	draft->role = "odd key";
	draft_set_key(plan, draft, asym);
}

static void key(struct plan *plan)
{
	set_key(plan, plan->first);
}

static void exponent_one(struct plan *plan)
{
	draft_set_key(plan, target(plan), &asym_exponent_one);
}

static void encode_key(struct plan *plan, const char *parameter, const char *value)
{
	struct draft *ca = target(plan), copy = { 0 };

	set_key(plan, ONE_OF(plan, "ecdsa-p256", "ecdsa-p384"));
	copy.key = EVP_PKEY_dup(ca->key);
	must(copy.key && EVP_PKEY_set_utf8_string_param(copy.key, parameter, value));
	ca->spki = draft_spki(plan, &copy);
	EVP_PKEY_free(copy.key);
}

static void compress_point(struct plan *plan)
{
	encode_key(plan, OSSL_PKEY_PARAM_EC_POINT_CONVERSION_FORMAT, "compressed");
}

static void explicit_curve(struct plan *plan)
{
	encode_key(plan, OSSL_PKEY_PARAM_EC_ENCODING, OSSL_PKEY_EC_ENCODING_EXPLICIT);
}

static void point_off_curve(struct plan *plan)
{
	set_key(plan, "ecdsa-p256");
	target(plan)->spki = "30{30{<id-ecPublicKey> <prime256v1>} 03{00 04 5a*64}}";
}

/* The target has a key of the kind @name.  Returns how that signs the next certificate. */
static struct signing *signing_by(struct plan *plan, const char *name, const char *hash)
{
	struct signing *signing = &below_target(plan)->signing;

	set_key(plan, name);
	signing->pss = false;
	signing->hash = hash ?: signing->hash;
	return signing;
}

static const char *pick_sha3(struct plan *plan)
{
	return ONE_OF(plan, "SHA3-256", "SHA3-384", "SHA3-512");
}

static void sign(struct plan *plan)
{
	signing_by(plan, plan->first, plan->second);
}

static void sha3(struct plan *plan)
{
	signing_by(plan, plan->first, pick_sha3(plan));
}

static void sha3_throughout(struct plan *plan)
{
	for (size_t i = 0; i < plan->length; i++) {
		plan->path[i]->signing.hash = pick_sha3(plan);
		plan->path[i]->signing.pss = false;
	}
}

static struct signing *pss_signing(struct plan *plan, const char *hash)
{
	struct signing *signing = signing_by(plan, "rsassa-2048", hash);

	signing->pss = true;
	return signing;
}

/* With the digest @first, and the mask's digest @second */
static void pss(struct plan *plan)
{
	pss_signing(plan, plan->first)->mask_hash = plan->second;
}

static void pss_default_salt(struct plan *plan)
{
	pss_signing(plan, NULL)->salt = 20;
}

static void pss_misstated_salt(struct plan *plan)
{
	struct signing *signing = pss_signing(plan, NULL);

	signing->inner = pss_algorithm(plan, signing);
	signing->outer = signing->inner;
	signing->salt++;
}

static void pss_damaged(struct plan *plan)
{
	pss_signing(plan, NULL)->damaged = true;
}

static void pss_root(struct plan *plan)
{
	pss_signing(plan, NULL);
	target(plan)->signing.pss = true;
}

static void self_sign(struct plan *plan)
{
	set_key(plan, "rsassa-2048");
	target(plan)->signing = (struct signing){ .hash = plan->first };
}

static void set_pss_key(struct plan *plan, struct draft *draft, const char *algorithm)
{
	draft->spki = text(plan, "30{%s 03{00 %s}}", algorithm, draft_key_bits(plan, draft));
}

/* The target's key is for PSS alone, and keeps to the digest and the salt if it is @restricted. */
static struct signing *pss_key_signing(struct plan *plan, bool restricted)
{
	struct signing *signing = pss_signing(plan, ONE_OF(plan, "SHA256", "SHA384"));

	signing->salt = 32;
	set_pss_key(plan, target(plan),
		    restricted ? pss_algorithm(plan, signing) : "30{<rsassaPss>}");
	if (!plan->at)
		target(plan)->signing = *signing;
	return signing;
}

static void pss_key(struct plan *plan)
{
	pss_key_signing(plan, false);
}

static void pss_key_kept(struct plan *plan)
{
	pss_key_signing(plan, true)->salt += (int)pick(plan, 2) * 16;
}

static void pss_key_other_hash(struct plan *plan)
{
	struct signing *signing = pss_key_signing(plan, true);

	signing->mask_hash = signing->hash;
	signing->hash = "SHA512";
}

static void pss_key_other_mask(struct plan *plan)
{
	pss_key_signing(plan, true)->mask_hash = "SHA512";
}

static void pss_key_short_salt(struct plan *plan)
{
	pss_key_signing(plan, true)->salt--;
}

static void pss_key_signs_pkcs1(struct plan *plan)
{
	pss_key_signing(plan, pick(plan, 2))->pss = false;
}

/* The key is restricted to the digest @first, if any.  A drive needs an asym= with PSS for it. */
static void pss_key_of_leaf(struct plan *plan)
{
	const struct asym_algo *asym = plan->request->asym;
	const struct signing allowed = { .hash = plan->first, .salt = 32 };

	if (!asym)
		set_key(plan, "rsapss-2048");
	if (leaf(plan)->asym->pss)
		set_pss_key(plan, leaf(plan),
			    allowed.hash ? pss_algorithm(plan, &allowed) : "30{<rsassaPss>}");
}

/* An RSA signature with SHA-256 says @first inside the signed part, and @second outside. */
static void label(struct plan *plan)
{
	struct signing *signing = signing_by(plan, "rsassa-2048", "SHA256");

	signing->inner = plan->first;
	signing->outer = plan->second;
}

#define RSA_SHA256	"30{<sha256WithRSAEncryption> 0500}"
#define WITHOUT_NULL	"30{<sha256WithRSAEncryption>}"
#define ECDSA_SHA256	"30{<ecdsa-with-SHA256>}"
#define UNKNOWN		"30{<" OID_UNKNOWN ">}"

const struct chain_case algorithm_cases[] = {
	CASE("rsa-3072", "4.1.2.7", VALID, ISSUER, key, "rsassa-3072"),
	CASE("rsa-4096", "4.1.2.7", VALID, ISSUER, key, "rsassa-4096"),
	CASE("rsa-2056", "4.1.2.7", VALID, CA, key, "rsassa-2056", .kernel = &three_sizes),
	CASE("p-521", "4.1.2.7", VALID, ISSUER, key, "ecdsa-p521"),
	CASE("rsa-2040", "profile", BAD, CA, key, "rsassa-2040", BY_ALGORITHM),
	CASE("rsa-4104", "profile", BAD, CA, key, "rsassa-4104", BY_ALGORITHM),
	CASE("rsa-exponent-1", "RFC 8017 3.1", BAD, CA, exponent_one, BY_LENIENCE),
	CASE("p-224", "profile", BAD, CA, key, "ecdsa-p224", BY_ALGORITHM),
	CASE("secp256k1", "profile", BAD, CA, key, "ecdsa-k256", BY_ALGORITHM),
	CASE("root-rsa-2040", "profile", BAD_ANCHOR, ROOT, key, "rsassa-2040", BY_ALGORITHM),
	CASE("explicit-curve", "RFC 5480 2.1.1", BAD, CA, explicit_curve),
	CASE("point-off-curve", "RFC 5480 2.2", BAD, CA, point_off_curve),
	CASE("compressed-point", "RFC 5480 2.2", VALID, CA, compress_point,
	     .kernel = &no_compression),

	CASE("ecdsa-sha224", "4.1.1.2", VALID, ISSUER, sign, "ecdsa-p384", "SHA224"),
	CASE("ecdsa-sha512", "4.1.1.2", VALID, ISSUER, sign, "ecdsa-p256", "SHA512"),
	CASE("rsa-pkcs1", "4.1.1.2", VALID, ISSUER, sign, "rsassa-2048"),
	CASE("ecdsa-sha3", "4.1.1.2", VALID, ISSUER, sha3, "ecdsa-p256", BY_OMISSION),
	CASE("rsa-sha3", "4.1.1.2", VALID, ISSUER, sha3, "rsassa-2048"),
	CASE("sha3-throughout", "4.1.1.2", VALID, ANY, sha3_throughout, BY_OMISSION),
	CASE("ecdsa-sha1", "profile", BAD, ISSUER, sign, "ecdsa-p256", "SHA1"),
	CASE("rsa-sha1", "profile", BAD, ISSUER, sign, "rsassa-2048", "SHA1"),
	CASE("rsa-md5", "profile", BAD, ISSUER, sign, "rsassa-2048", "MD5"),
	CASE("root-signed-with-sha1", "6.1.1 (d)", VALID, ROOT, self_sign, "SHA1"),
	CASE("root-signed-with-md5", "6.1.1 (d)", VALID, ROOT, self_sign, "MD5"),
	CASE("rsa-without-null", "RFC 4055 5", VALID, ISSUER, label, WITHOUT_NULL, WITHOUT_NULL),
	CASE("algorithms-differ", "4.1.1.2", BAD, CA, label, "30{<sha384WithRSAEncryption> 0500}",
	     RSA_SHA256),
	CASE("parameters-differ", "4.1.1.2", BAD, CA, label, WITHOUT_NULL, RSA_SHA256),
	CASE("algorithm-of-other-key", "6.1.3 (a)(1)", BAD, CA, label, ECDSA_SHA256, ECDSA_SHA256),
	CASE("unknown-algorithm", "4.1.1.2", BAD, CA, label, UNKNOWN, UNKNOWN),

	CASE("pss", "RFC 4055 3", VALID, ISSUER, pss),
	CASE("pss-root", "RFC 4055 3", VALID, ROOT, pss_root),
	CASE("pss-default-salt", "RFC 4055 3.1", VALID, ISSUER, pss_default_salt),
	CASE("pss-other-mask", "RFC 4055 3.1", VALID, ISSUER, pss, "SHA384", "SHA256"),
	CASE("pss-sha3", "RFC 4055 3.1", VALID, ISSUER, pss, "SHA3-256"),
	CASE("pss-sha1", "profile", BAD, CA, pss, "SHA1"),
	CASE("pss-sha1-mask", "profile", BAD, CA, pss, "SHA256", "SHA1", BY_ALGORITHM),
	CASE("pss-misstated-salt", "RFC 4055 3.1", BAD, CA, pss_misstated_salt),
	CASE("pss-bad-signature", "6.1.3 (a)(1)", BAD, CA, pss_damaged),
	CASE("pss-key", "RFC 4055 1.2", VALID, CA, pss_key),
	CASE("pss-key-of-root", "RFC 4055 1.2", VALID, ROOT, pss_key),
	CASE("pss-key-of-leaf", "RFC 4055 1.2", VALID, LEAF, pss_key_of_leaf),
	CASE("pss-key-of-leaf-restricted", "RFC 4055 3.3", VALID, LEAF, pss_key_of_leaf, "SHA256"),
	CASE("pss-key-restricted", "RFC 4055 3.3", VALID, ISSUER, pss_key_kept),
	CASE("pss-key-other-hash", "RFC 4055 3.3", BAD, CA, pss_key_other_hash),
	CASE("pss-key-other-mask", "RFC 4055 3.3", BAD, CA, pss_key_other_mask),
	CASE("pss-key-short-salt", "RFC 4055 3.3", BAD, CA, pss_key_short_salt),
	CASE("pss-key-signs-pkcs1", "RFC 4055 1.2", BAD, CA, pss_key_signs_pkcs1),
	{ 0 }
};

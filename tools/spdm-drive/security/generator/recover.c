// SPDX-License-Identifier: GPL-2.0
/*
 * Public key recovery, as in SEC 1 4.1.6.  An ECDSA signature (r, s) over the digest e verifies
 * under Q = (sR - eG) / r for both points R whose x is r, so a signature does not single out its
 * signer.  This handles P-256 with SHA-256.
 */
#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/x509.h>
#include <string.h>

#include "plan.h"

#define POINT_SIZE 65

static ECDSA_SIG *read_signed(const struct cert *cert, BIGNUM *digest)
{
	const uint8_t *at = cert->der.data;
	X509 *parsed = d2i_X509(NULL, &at, (long)cert->der.len);
	const ASN1_BIT_STRING *value;
	struct bytes hash = { 0 };
	uint8_t *tbs = NULL;
	ECDSA_SIG *pair;
	int len;

	must(parsed);
	X509_get0_signature(&value, NULL, parsed);
	at = ASN1_STRING_get0_data(value);
	pair = d2i_ECDSA_SIG(NULL, &at, ASN1_STRING_length(value));
	len = i2d_re_X509_tbs(parsed, &tbs);
	must(pair && len > 0);
	hash_put(&hash, hash_by_name("sha256"), tbs, len);
	must(BN_bin2bn(hash.data, (int)hash.len, digest));
	bytes_free(&hash);
	OPENSSL_free(tbs);
	X509_free(parsed);
	return pair;
}

static void recover(const ECDSA_SIG *pair, const BIGNUM *digest, int parity, uint8_t *out)
{
	EC_GROUP *group = EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1);
	BIGNUM *inverse = BN_new(), *of_base = BN_new(), *of_point = BN_new();
	EC_POINT *point = EC_POINT_new(group), *key = EC_POINT_new(group);
	const BIGNUM *r = ECDSA_SIG_get0_r(pair), *order;
	BN_CTX *scratch = BN_CTX_new();

	must(inverse && of_base && of_point && point && key && scratch);
	order = EC_GROUP_get0_order(group);
	must(EC_POINT_set_compressed_coordinates(group, point, r, parity, scratch));
	must(BN_mod_inverse(inverse, r, order, scratch));
	must(BN_mod_mul(of_point, ECDSA_SIG_get0_s(pair), inverse, order, scratch));
	must(BN_mod_mul(of_base, digest, inverse, order, scratch));
	must(BN_mod_sub(of_base, order, of_base, order, scratch));
	must(EC_POINT_mul(group, key, of_base, point, of_point, scratch));
	must(EC_POINT_point2oct(group, key, POINT_CONVERSION_UNCOMPRESSED, out, POINT_SIZE,
				scratch) == POINT_SIZE);
	BN_CTX_free(scratch);
	EC_POINT_free(key);
	EC_POINT_free(point);
	BN_free(of_point);
	BN_free(of_base);
	BN_free(inverse);
	EC_GROUP_free(group);
}

const char *second_public_key(struct plan *plan, const struct cert *cert, EVP_PKEY *signer)
{
	uint8_t genuine[POINT_SIZE], keys[2][POINT_SIZE];
	BIGNUM *digest = BN_new();
	ECDSA_SIG *pair;
	bool second;

	must(digest && EVP_PKEY_get_octet_string_param(signer, OSSL_PKEY_PARAM_PUB_KEY, genuine,
						       sizeof(genuine), NULL));
	pair = read_signed(cert, digest);
	recover(pair, digest, 0, keys[0]);
	recover(pair, digest, 1, keys[1]);
	ECDSA_SIG_free(pair);
	BN_free(digest);

	second = !memcmp(keys[0], genuine, POINT_SIZE);
	must(!memcmp(keys[!second], genuine, POINT_SIZE));
	return text(plan, "30{30{<id-ecPublicKey> <prime256v1>} 03{00 %s}}",
		    hex(plan, keys[second], POINT_SIZE));
}

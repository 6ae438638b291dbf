// SPDX-License-Identifier: GPL-2.0
/*
 * Each check of RFC 8017's EMSA-PSS-VERIFY. With an exponent of 1 a signature is
 * its own encoded message, so a test can make any. Recordings have real ones.
 */

#include <crypto/public_key.h>
#include <crypto/utils.h>
#include <linux/fips.h>

#include "../cert.h"
#include "hex.h"

#define PSS_SIZE	256
#define PSS_KEY		"30{ 02{00 ff[256]} 02{01} }"

/* @db is DB before masking, and H covers @salt. The byte at @flip_at then has @flip changed. */
static const struct pss_case {
	const char *name;
	int ret;
	const char *hash;
	const char *db;
	const char *salt;
	unsigned int flip_at;
	u8 flip;
} pss_cases[] = {
	{ "a salt as long as the hash", 0, "sha256", "00[190] 01 5a[32]", "5a[32]" },
	{ "SHA-384", 0, "sha384", "00[158] 01 5a[48]", "5a[48]" },
	{ "SHA-512", 0, "sha512", "00[126] 01 5a[64]", "5a[64]" },
	{ "SHA3-256", 0, "sha3-256", "00[190] 01 5a[32]", "5a[32]" },
	{ "no salt", 0, "sha256", "00[222] 01", "" },
	{ "the longest salt", 0, "sha256", "01 5a[222]", "5a[222]" },
	{ "a salt that looks like padding", 0, "sha256", "00[218] 01 00010001", "00010001" },
	{ "no separator", -EKEYREJECTED, "sha256", "00[223]", "" },
	{ "another separator", -EKEYREJECTED, "sha256", "00[190] 02 5a[32]", "5a[32]" },
	{ "a byte in the padding", -EKEYREJECTED, "sha256", "00 ff 00[188] 01 5a[32]", "5a[32]" },
	{ "another salt", -EKEYREJECTED, "sha256", "00[190] 01 5a[31] 5b", "5a[32]" },
	{ "the top bit set", -EKEYREJECTED, "sha256", "00[190] 01 5a[32]", "5a[32]", 0, 0x80 },
	{ "another H", -EKEYREJECTED, "sha256", "00[190] 01 5a[32]", "5a[32]", 254, 0x01 },
	{ "another trailer", -EKEYREJECTED, "sha256", "00[190] 01 5a[32]", "5a[32]", 255, 0x70 },
};

KUNIT_ARRAY_PARAM_DESC(pss, pss_cases, name);

KUNIT_DEFINE_ACTION_WRAPPER(pss_free_shash, crypto_free_shash, struct crypto_shash *);

static struct blob pss_hash(struct kunit *test, struct crypto_shash *tfm, struct blob data)
{
	u8 digest[SPDM_MAX_HASH_SIZE];

	KUNIT_ASSERT_EQ(test, crypto_shash_tfm_digest(tfm, data.data, data.len, digest), 0);
	return blob_copy(test, digest, crypto_shash_digestsize(tfm));
}

/* EMSA-PSS-ENCODE, from step 5 on */
static struct blob pss_encode(struct kunit *test, struct crypto_shash *tfm, struct blob digest,
			      struct blob db, struct blob salt)
{
	const struct blob prefix = blob_join(test, hex(test, "00[8]"), digest);
	const struct blob h = pss_hash(test, tfm, blob_join(test, prefix, salt));
	const struct blob seed = blob_join(test, h, hex(test, "00[4]"));
	struct blob mask = {};

	for (; mask.len < db.len; seed.data[seed.len - 1]++)
		mask = blob_join(test, mask, pss_hash(test, tfm, seed));
	crypto_xor(db.data, mask.data, db.len);
	db.data[0] &= 0x7f;
	return blob_join(test, blob_join(test, db, h), hex(test, "bc"));
}

static void pss_checks_the_padding(struct kunit *test)
{
	const struct pss_case *row = test->param_value;
	const struct blob der = hex(test, PSS_KEY);
	const struct spdm_key key = { { der.data, der.len }, BITS_PER_BYTE * PSS_SIZE };
	struct spdm_signing pss = { SPDM_RSAPSS, SPDM_ANY_SALT, row->hash, row->hash };
	struct crypto_shash *tfm;
	struct blob digest, em;

	if (fips_enabled)
		kunit_skip(test, "FIPS mode refuses the exponent");
	tfm = crypto_alloc_shash(row->hash, 0, 0);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, tfm);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, pss_free_shash, tfm), 0);

	digest = pss_hash(test, tfm, hex(test, "616263"));
	em = pss_encode(test, tfm, digest, hex(test, row->db), hex(test, row->salt));
	KUNIT_ASSERT_EQ(test, em.len, PSS_SIZE);
	em.data[row->flip_at] ^= row->flip;
	KUNIT_EXPECT_EQ(test, spdm_pss_verify(&key, &pss, digest.data, em.data, em.len), row->ret);

	/* A certificate names the length of its salt. */
	pss.salt_len = hex(test, row->salt).len + 1;
	KUNIT_EXPECT_EQ(test, spdm_pss_verify(&key, &pss, digest.data, em.data, em.len),
			-EKEYREJECTED);
	pss.salt_len--;
	KUNIT_EXPECT_EQ(test, spdm_pss_verify(&key, &pss, digest.data, em.data, em.len), row->ret);

	digest.data[digest.len - 1] ^= 1;
	KUNIT_EXPECT_EQ(test, spdm_pss_verify(&key, &pss, digest.data, em.data, em.len),
			-EKEYREJECTED);
}

static struct kunit_case pss_test_cases[] = {
	KUNIT_CASE_PARAM(pss_checks_the_padding, pss_gen_params),
	{}
};

static struct kunit_suite pss_suite = {
	.name = "spdm_pss",
	.test_cases = pss_test_cases,
};

kunit_test_suite(pss_suite);

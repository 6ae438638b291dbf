// SPDX-License-Identifier: GPL-2.0
/*
 * RSASSA-PSS (RFC 8017, 8.1 and 9.1), which the crypto API lacks. This is the
 * padding alone, over the API's raw RSA and hashes.
 */

#include <crypto/akcipher.h>
#include <crypto/public_key.h>
#include <crypto/utils.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "cert.h"

/* RSAVP1 */
static int spdm_rsa_recover(const struct public_key *key, const u8 *sig, size_t len, u8 *em)
{
	struct crypto_akcipher *tfm = crypto_alloc_akcipher("rsa", 0, 0);
	int ret;

	if (IS_ERR(tfm))
		return PTR_ERR(tfm);
	ret = crypto_akcipher_set_pub_key(tfm, key->key, key->keylen) ?:
	      crypto_akcipher_sync_encrypt(tfm, sig, len, em, len);
	crypto_free_akcipher(tfm);
	return ret;
}

/* XORs MGF1(@seed) into @db. */
static int spdm_mgf1_xor(struct shash_desc *desc, const u8 *seed, size_t seed_len, u8 *db,
			 size_t db_len)
{
	const size_t h_len = crypto_shash_digestsize(desc->tfm);
	u8 mask[SPDM_MAX_HASH_SIZE];
	size_t done;
	int ret;

	for (done = 0; done < db_len; done += h_len) {
		__be32 counter = cpu_to_be32(done / h_len);

		ret = crypto_shash_init(desc) ?:
		      crypto_shash_update(desc, seed, seed_len) ?:
		      crypto_shash_finup(desc, (u8 *)&counter, sizeof(counter), mask);
		if (ret)
			return ret;
		crypto_xor(db + done, mask, min(h_len, db_len - done));
	}
	return 0;
}

/* H = Hash(padding1 || mHash || salt) */
static int spdm_pss_hash(struct shash_desc *desc, const u8 *digest, const u8 *salt, size_t salt_len,
			 u8 *h)
{
	static const u8 padding1[8];

	return crypto_shash_init(desc) ?:
	       crypto_shash_update(desc, padding1, sizeof(padding1)) ?:
	       crypto_shash_update(desc, digest, crypto_shash_digestsize(desc->tfm)) ?:
	       crypto_shash_finup(desc, salt, salt_len, h);
}

/* EMSA-PSS-ENCODE for a modulus of 8 * @em_len bits, with a salt as long as the digest. */
int spdm_pss_encode(struct crypto_shash *hash, const u8 *digest, u8 *em, size_t em_len)
{
	const size_t h_len = crypto_shash_digestsize(hash);
	const size_t db_len = em_len - h_len - 1;
	u8 *h = em + db_len, *salt = h - h_len;
	SHASH_DESC_ON_STACK(desc, hash);
	int ret;

	memset(em, 0, db_len);
	salt[-1] = 0x01;
	get_random_bytes(salt, h_len);

	desc->tfm = hash;
	ret = spdm_pss_hash(desc, digest, salt, h_len, h) ?:
	      spdm_mgf1_xor(desc, h, h_len, em, db_len);
	em[0] &= 0x7f;
	em[em_len - 1] = 0xbc;
	return ret;
}

/* EMSA-PSS-VERIFY of the @em_bits bits in @em, which this overwrites. */
static int spdm_pss_check(struct crypto_shash *hash, struct crypto_shash *mgf, int salt_len,
			  const u8 *digest, u8 *em, size_t em_bits)
{
	const size_t em_len = BITS_TO_BYTES(em_bits), h_len = crypto_shash_digestsize(hash);
	const u8 used = U8_MAX >> (BITS_PER_BYTE * em_len - em_bits);
	const size_t db_len = em_len - h_len - 1;
	const u8 *h = em + db_len, *salt;
	SHASH_DESC_ON_STACK(desc, hash);
	u8 expected[SPDM_MAX_HASH_SIZE];
	int ret;

	/* EM = maskedDB || H || 0xbc */
	if (em[em_len - 1] != 0xbc || (em[0] & ~used))
		return -EKEYREJECTED;

	/* DB = zeros || 0x01 || salt */
	desc->tfm = mgf;
	ret = spdm_mgf1_xor(desc, h, h_len, em, db_len);
	if (ret)
		return ret;
	em[0] &= used;
	salt = memchr_inv(em, 0, db_len);
	if (!salt || *salt++ != 0x01)
		return -EKEYREJECTED;
	if (salt_len != SPDM_ANY_SALT && h - salt != salt_len)
		return -EKEYREJECTED;

	desc->tfm = hash;
	ret = spdm_pss_hash(desc, digest, salt, h - salt, expected);
	if (ret)
		return ret;
	return memcmp(expected, h, h_len) ? -EKEYREJECTED : 0;
}

static void spdm_free_shash(struct crypto_shash *tfm)
{
	if (!IS_ERR(tfm))
		crypto_free_shash(tfm);
}

DEFINE_FREE(spdm_shash, struct crypto_shash *, spdm_free_shash(_T))

/* RSASSA-PSS-VERIFY. The kernel has both of @signing's hashes. */
int spdm_pss_verify(const struct spdm_key *key, const struct spdm_signing *signing,
		    const u8 *digest, const u8 *sig, size_t sig_len)
{
	u8 *m __free(kfree) = kmalloc(BITS_TO_BYTES(key->bits), GFP_KERNEL);
	struct crypto_shash *hash __free(spdm_shash) = crypto_alloc_shash(signing->hash, 0, 0);
	struct crypto_shash *mgf __free(spdm_shash) = crypto_alloc_shash(signing->mgf_hash, 0, 0);
	const size_t len = BITS_TO_BYTES(key->bits), em_bits = key->bits - 1;
	/* EM is one bit shorter than the modulus, and so may be a byte shorter. */
	const size_t spare = len - BITS_TO_BYTES(em_bits);
	int ret;

	if (sig_len != len)
		return -EKEYREJECTED;
	ret = PTR_ERR_OR_ZERO(hash) ?: PTR_ERR_OR_ZERO(mgf) ?:
	      m ? spdm_rsa_recover(&key->pub, sig, len, m) : -ENOMEM;
	if (ret)
		return ret;
	if (memchr_inv(m, 0, spare))
		return -EKEYREJECTED;
	return spdm_pss_check(hash, mgf, signing->salt_len, digest, m + spare, em_bits);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_pss_verify);

// SPDX-License-Identifier: GPL-2.0
/*
 * RSASSA-PSS verification (RFC 8017, 8.1.2 and 9.1.2), which the crypto API
 * lacks. This is the padding check alone, over the API's raw RSA and hashes.
 */

#include <crypto/akcipher.h>
#include <crypto/public_key.h>
#include <crypto/utils.h>
#include <linux/slab.h>

#include "internal.h"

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
static int spdm_mgf1_unmask(struct shash_desc *desc, const u8 *seed, u8 *db, size_t db_len)
{
	const size_t h_len = crypto_shash_digestsize(desc->tfm);
	u8 mask[SPDM_MAX_HASH_SIZE];
	size_t done;
	int ret;

	for (done = 0; done < db_len; done += h_len) {
		__be32 counter = cpu_to_be32(done / h_len);

		ret = crypto_shash_init(desc) ?:
		      crypto_shash_update(desc, seed, h_len) ?:
		      crypto_shash_finup(desc, (u8 *)&counter, sizeof(counter), mask);
		if (ret)
			return ret;
		crypto_xor(db + done, mask, min(h_len, db_len - done));
	}
	return 0;
}

/*
 * The modulus has exactly 8 * @sig_len bits, so EM is @sig_len bytes of which
 * only the top bit is unused. The salt may have any length.
 */
int spdm_pss_verify(const struct public_key *key, struct crypto_shash *hash, const u8 *digest,
		    const u8 *sig, size_t sig_len)
{
	static const u8 padding1[8];
	const size_t h_len = crypto_shash_digestsize(hash);
	const size_t db_len = sig_len - h_len - 1;
	u8 *em __free(kfree) = kmalloc(sig_len, GFP_KERNEL);
	SHASH_DESC_ON_STACK(desc, hash);
	u8 expected[SPDM_MAX_HASH_SIZE];
	const u8 *h, *separator;
	int ret;

	if (!em)
		return -ENOMEM;
	ret = spdm_rsa_recover(key, sig, sig_len, em);
	if (ret)
		return ret;

	/* EM = maskedDB || H || 0xbc */
	if (em[sig_len - 1] != 0xbc || (em[0] & 0x80))
		return -EKEYREJECTED;
	h = em + db_len;

	/* DB = zeros || 0x01 || salt */
	desc->tfm = hash;
	ret = spdm_mgf1_unmask(desc, h, em, db_len);
	if (ret)
		return ret;
	em[0] &= 0x7f;
	separator = memchr_inv(em, 0, db_len);
	if (!separator || *separator != 0x01)
		return -EKEYREJECTED;

	/* H' = Hash(padding1 || mHash || salt) */
	ret = crypto_shash_init(desc) ?:
	      crypto_shash_update(desc, padding1, sizeof(padding1)) ?:
	      crypto_shash_update(desc, digest, h_len) ?:
	      crypto_shash_finup(desc, separator + 1, h - (separator + 1), expected);
	if (ret)
		return ret;
	return memcmp(expected, h, h_len) ? -EKEYREJECTED : 0;
}

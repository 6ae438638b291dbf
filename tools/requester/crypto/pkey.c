// SPDX-License-Identifier: GPL-2.0
/* The crypto API's signatures, and its raw RSA. */

#include <crypto/akcipher.h>
#include <crypto/sig.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "crypto.h"

static const char * const shim_curves[][2] = {
	{ "ecdsa-nist-p256", "P-256" },
	{ "ecdsa-nist-p384", "P-384" },
	{ "ecdsa-nist-p521", "P-521" },
};

struct shim_pkey {
	const char *curve;
	const char *hash;
	struct libc_key *key;
	struct akcipher_alg alg;
	union {
		struct crypto_sig sig;
		struct crypto_akcipher raw;
	};
};

#define shim_pkey(tfm, member)	container_of(tfm, struct shim_pkey, member)

static int shim_set_key(struct shim_pkey *pkey, bool secret, const void *key, unsigned int len)
{
	libc_key_free(pkey->key);
	pkey->key = libc_key_read(pkey->curve, secret, key, len);
	return pkey->key ? 0 : -EINVAL;
}

static struct shim_pkey *shim_alloc_pkey(const char *name)
{
	struct shim_pkey *pkey = shim_alloc_tfm(name, sizeof(*pkey));
	unsigned int i;

	if (!pkey)
		return NULL;
	pkey->hash = shim_hash_name(name);
	for (i = 0; i < ARRAY_SIZE(shim_curves); i++)
		if (!strcmp(name, shim_curves[i][0]))
			pkey->curve = shim_curves[i][1];
	return pkey;
}

static void shim_free_pkey(struct shim_pkey *pkey)
{
	libc_key_free(pkey->key);
	kfree(pkey);
}

static void shim_sig_exit(struct crypto_tfm *tfm)
{
	shim_free_pkey(shim_pkey(tfm, sig.base));
}

struct crypto_sig *crypto_alloc_sig(const char *name, u32 type, u32 mask)
{
	struct shim_pkey *pkey = shim_alloc_pkey(name);

	if (!pkey)
		return ERR_PTR(-ENOMEM);
	pkey->sig.base.exit = shim_sig_exit;
	return &pkey->sig;
}

int crypto_sig_set_pubkey(struct crypto_sig *tfm, const void *key, unsigned int len)
{
	return shim_set_key(shim_pkey(tfm, sig), false, key, len);
}

int crypto_sig_set_privkey(struct crypto_sig *tfm, const void *key, unsigned int len)
{
	return shim_set_key(shim_pkey(tfm, sig), true, key, len);
}

int crypto_sig_maxsize(struct crypto_sig *tfm)
{
	return libc_key_size(shim_pkey(tfm, sig)->key);
}

int crypto_sig_verify(struct crypto_sig *tfm, const void *signature, unsigned int len,
		      const void *digest, unsigned int digest_len)
{
	const struct shim_pkey *pkey = shim_pkey(tfm, sig);

	if (libc_verify(pkey->key, pkey->hash, signature, len, digest, digest_len))
		return 0;
	return -EKEYREJECTED;
}

int crypto_sig_sign(struct crypto_sig *tfm, const void *digest, unsigned int len, void *out,
		    unsigned int room)
{
	const struct shim_pkey *pkey = shim_pkey(tfm, sig);

	shim_require(room >= libc_key_size(pkey->key));
	return libc_sign(pkey->key, pkey->hash, digest, len, out) ? 0 : -EINVAL;
}

static int shim_raw_set_public(struct crypto_akcipher *tfm, const void *key, unsigned int len)
{
	return shim_set_key(shim_pkey(tfm, raw), false, key, len);
}

static int shim_raw_set_secret(struct crypto_akcipher *tfm, const void *key, unsigned int len)
{
	return shim_set_key(shim_pkey(tfm, raw), true, key, len);
}

static unsigned int shim_raw_size(struct crypto_akcipher *tfm)
{
	return libc_key_size(shim_pkey(tfm, raw)->key);
}

static void shim_raw_exit(struct crypto_tfm *tfm)
{
	shim_free_pkey(shim_pkey(tfm, raw.base));
}

struct crypto_akcipher *crypto_alloc_akcipher(const char *name, u32 type, u32 mask)
{
	struct shim_pkey *pkey = shim_alloc_pkey(name);

	if (!pkey)
		return ERR_PTR(-ENOMEM);
	pkey->alg.set_pub_key = shim_raw_set_public;
	pkey->alg.set_priv_key = shim_raw_set_secret;
	pkey->alg.max_size = shim_raw_size;
	pkey->raw.base.__crt_alg = &pkey->alg.base;
	pkey->raw.base.exit = shim_raw_exit;
	return &pkey->raw;
}

static int shim_raw_run(struct crypto_akcipher *tfm, bool secret, const void *in, unsigned int len,
			void *out, unsigned int room)
{
	if (room < shim_raw_size(tfm))
		return -EOVERFLOW;
	return libc_raw_rsa(shim_pkey(tfm, raw)->key, secret, in, len, out) ? 0 : -EINVAL;
}

int crypto_akcipher_sync_encrypt(struct crypto_akcipher *tfm, const void *in, unsigned int len,
				 void *out, unsigned int room)
{
	return shim_raw_run(tfm, false, in, len, out, room);
}

int crypto_akcipher_sync_decrypt(struct crypto_akcipher *tfm, const void *in, unsigned int len,
				 void *out, unsigned int room)
{
	return shim_raw_run(tfm, true, in, len, out, room);
}

// SPDX-License-Identifier: GPL-2.0
/* The crypto API's hashes and HMACs. A hash gathers its input, and is computed at the end. */

#include <crypto/hash.h>
#include <crypto/sha2.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "crypto.h"

static const struct shim_hash_kind {
	const char *name;
	const char *hmac;
	const char *signature;
	unsigned int size;
} shim_hash_kinds[] = {
	{ "sha224", "hmac(sha224)", "pkcs1pad(rsa,sha224)", 28 },
	{ "sha256", "hmac(sha256)", "pkcs1pad(rsa,sha256)", 32 },
	{ "sha384", "hmac(sha384)", "pkcs1pad(rsa,sha384)", 48 },
	{ "sha512", "hmac(sha512)", "pkcs1pad(rsa,sha512)", 64 },
	{ "sha3-256", "hmac(sha3-256)", "pkcs1pad(rsa,sha3-256)", 32 },
	{ "sha3-384", "hmac(sha3-384)", "pkcs1pad(rsa,sha3-384)", 48 },
	{ "sha3-512", "hmac(sha3-512)", "pkcs1pad(rsa,sha3-512)", 64 },
};

/* Nobody ends a descriptor, so its input belongs to the transform. */
struct shim_input {
	struct shim_input *next;
	u8 *data;
	size_t len;
};

struct shim_hash {
	const struct shim_hash_kind *kind;
	struct shim_input *inputs;
	u8 key[SHA512_DIGEST_SIZE];
	size_t key_size;
	struct shash_alg alg;
	struct crypto_shash tfm;
};

static const struct shim_hash_kind *shim_hash_kind(const char *name)
{
	const struct shim_hash_kind *kind;

	for (kind = shim_hash_kinds; kind < shim_hash_kinds + ARRAY_SIZE(shim_hash_kinds); kind++)
		if (!strcmp(name, kind->name) || !strcmp(name, kind->hmac) ||
		    !strcmp(name, kind->signature))
			return kind;
	return NULL;
}

/* The hash within an algorithm's name, or NULL. */
const char *shim_hash_name(const char *name)
{
	const struct shim_hash_kind *kind = shim_hash_kind(name);

	return kind ? kind->name : NULL;
}

static struct shim_hash *shim_hash(struct crypto_shash *tfm)
{
	return container_of(tfm, struct shim_hash, tfm);
}

static int shim_hash_init(struct shash_desc *desc)
{
	struct shim_input *input = libc_resize(NULL, sizeof(*input));
	struct shim_hash *hash = shim_hash(desc->tfm);

	*input = (struct shim_input){ .next = hash->inputs };
	hash->inputs = input;
	desc->__ctx[0] = input;
	return 0;
}

static void shim_hash_exit(struct crypto_tfm *tfm)
{
	struct shim_hash *hash = container_of(tfm, struct shim_hash, tfm.base);

	while (hash->inputs) {
		struct shim_input *input = hash->inputs;

		hash->inputs = input->next;
		libc_free(input->data);
		libc_free(input);
	}
	kfree(hash);
}

struct crypto_shash *crypto_alloc_shash(const char *name, u32 type, u32 mask)
{
	struct shim_hash *hash = shim_alloc_tfm(name, sizeof(*hash));

	if (!hash)
		return ERR_PTR(-ENOMEM);
	hash->kind = shim_hash_kind(name);
	hash->alg.init = shim_hash_init;
	hash->alg.digestsize = hash->kind->size;
	hash->tfm.descsize = sizeof(struct shim_input *);
	hash->tfm.base.__crt_alg = &hash->alg.base;
	hash->tfm.base.exit = shim_hash_exit;
	return &hash->tfm;
}

int crypto_shash_setkey(struct crypto_shash *tfm, const u8 *key, unsigned int size)
{
	struct shim_hash *hash = shim_hash(tfm);

	shim_require(size && size <= sizeof(hash->key));
	memcpy(hash->key, key, size);
	hash->key_size = size;
	return 0;
}

int crypto_shash_tfm_digest(struct crypto_shash *tfm, const u8 *data, unsigned int len, u8 *out)
{
	const struct shim_hash *hash = shim_hash(tfm);
	u8 digest[SHA512_DIGEST_SIZE] = {};

	if (!hash->key_size)
		libc_digest(hash->kind->name, data, len, digest);
	else
		libc_hmac(hash->kind->name, hash->key, hash->key_size, data, len, digest);
	memcpy(out, digest, hash->kind->size);
	return 0;
}

int crypto_shash_digest(struct shash_desc *desc, const u8 *data, unsigned int len, u8 *out)
{
	return crypto_shash_tfm_digest(desc->tfm, data, len, out);
}

int crypto_shash_update(struct shash_desc *desc, const u8 *data, unsigned int len)
{
	struct shim_input *input = desc->__ctx[0];

	input->data = libc_resize(input->data, input->len + len);
	memcpy(input->data + input->len, data, len);
	input->len += len;
	return 0;
}

int crypto_shash_final(struct shash_desc *desc, u8 *out)
{
	const struct shim_input *input = desc->__ctx[0];

	return crypto_shash_digest(desc, input->data, input->len, out);
}

int crypto_shash_finup(struct shash_desc *desc, const u8 *data, unsigned int len, u8 *out)
{
	return crypto_shash_update(desc, data, len) ?: crypto_shash_final(desc, out);
}

void sha256(const u8 *data, unsigned int len, u8 *out)
{
	libc_digest("sha256", data, len, out);
}

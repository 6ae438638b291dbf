// SPDX-License-Identifier: GPL-2.0
/* The crypto API's AEADs, for requests that work in place on one buffer. */

#include <crypto/aead.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "crypto.h"

#define SHIM_NONCE_SIZE	12

struct shim_aead {
	bool gcm;
	const char *cipher;
	u8 key[32];
	struct crypto_aead tfm;
};

static struct shim_aead *shim_aead(struct crypto_aead *tfm)
{
	return container_of(tfm, struct shim_aead, tfm);
}

static void shim_aead_exit(struct crypto_tfm *tfm)
{
	kfree(container_of(tfm, struct shim_aead, tfm.base));
}

struct crypto_aead *crypto_alloc_aead(const char *name, u32 type, u32 mask)
{
	struct shim_aead *aead = shim_alloc_tfm(name, sizeof(*aead));

	if (!aead)
		return ERR_PTR(-ENOMEM);
	aead->gcm = !strcmp(name, "gcm(aes)");
	aead->tfm.base.exit = shim_aead_exit;
	return &aead->tfm;
}

int crypto_aead_setkey(struct crypto_aead *tfm, const u8 *key, unsigned int size)
{
	struct shim_aead *aead = shim_aead(tfm);

	shim_require(size == 32 || (size == 16 && aead->gcm));
	memcpy(aead->key, key, size);
	if (aead->gcm)
		aead->cipher = size == 16 ? "aes-128-gcm" : "aes-256-gcm";
	else
		aead->cipher = "chacha20-poly1305";
	return 0;
}

int crypto_aead_setauthsize(struct crypto_aead *tfm, unsigned int size)
{
	return size == LIBC_TAG_SIZE ? 0 : -EINVAL;
}

static int shim_aead_run(struct aead_request *req, size_t text_size, bool seal)
{
	const struct shim_aead *aead = shim_aead(crypto_aead_reqtfm(req));
	const struct libc_aead job = {
		.cipher = aead->cipher,
		.key = aead->key,
		.nonce = req->iv,
		.record = shim_sg_buffer(req->src, req->assoclen + text_size + LIBC_TAG_SIZE),
		.aad_size = req->assoclen,
		.text_size = text_size,
	};

	shim_require(req->src == req->dst && job.cipher);
	return libc_aead(&job, seal) ? 0 : -EBADMSG;
}

int crypto_aead_encrypt(struct aead_request *req)
{
	return shim_aead_run(req, req->cryptlen, true);
}

int crypto_aead_decrypt(struct aead_request *req)
{
	if (req->cryptlen < LIBC_TAG_SIZE)
		return -EINVAL;
	return shim_aead_run(req, req->cryptlen - LIBC_TAG_SIZE, false);
}

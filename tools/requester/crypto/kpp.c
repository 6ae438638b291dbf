// SPDX-License-Identifier: GPL-2.0
/* The crypto API's key agreement. */

#include <crypto/dh.h>
#include <crypto/ecdh.h>
#include <crypto/kpp.h>
#include <linux/random.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "crypto.h"

/* Twice the strength of the strongest group. One byte less than a curve is below its order. */
#define SHIM_SECRET_SIZE(group)	min_t(size_t, (group)->width - 1, 48)

static const struct shim_group {
	const char *name;
	const char *openssl;
	size_t width;
	bool curve;
} shim_groups[] = {
	{ "ecdh-nist-p256", "prime256v1", 32, true },
	{ "ecdh-nist-p384", "secp384r1", 48, true },
	{ "ffdhe2048(dh)", "ffdhe2048", 256 },
	{ "ffdhe3072(dh)", "ffdhe3072", 384 },
	{ "ffdhe4096(dh)", "ffdhe4096", 512 },
};

struct shim_kpp {
	const struct shim_group *group;
	u8 secret[512];
	size_t secret_size;
	struct kpp_alg alg;
	struct crypto_kpp tfm;
};

/* Linux 6.12 lacks this one too. */
bool shim_lacks_group(const char *name)
{
	return !strcmp(name, "ecdh-nist-p521");
}

static int shim_kpp_set_secret(struct crypto_kpp *tfm, const void *packed, unsigned int len)
{
	struct shim_kpp *kpp = container_of(tfm, struct shim_kpp, tfm);
	struct ecdh ecdh = {};
	struct dh dh = {};

	if (kpp->group->curve ? crypto_ecdh_decode_key(packed, len, &ecdh) :
				__crypto_dh_decode_key(packed, len, &dh))
		return -EINVAL;

	kpp->secret_size = ecdh.key_size ?: dh.key_size ?: SHIM_SECRET_SIZE(kpp->group);
	shim_require(kpp->secret_size <= kpp->group->width);
	if (ecdh.key_size || dh.key_size)
		memcpy(kpp->secret, ecdh.key ?: dh.key, kpp->secret_size);
	else
		get_random_bytes(kpp->secret, kpp->secret_size);
	return 0;
}

static int shim_kpp_compute(struct kpp_request *req)
{
	const struct shim_kpp *kpp = container_of(crypto_kpp_reqtfm(req), struct shim_kpp, tfm);
	const struct shim_group *group = kpp->group;
	const size_t public_size = group->curve ? 2 * group->width : group->width;
	const size_t size = req->src ? group->width : public_size;
	const struct libc_agreement job = {
		.group = group->openssl,
		.width = group->width,
		.secret = kpp->secret,
		.secret_size = kpp->secret_size,
		.peer = req->src ? shim_sg_buffer(req->src, public_size) : NULL,
		.out = shim_sg_buffer(req->dst, size),
	};

	return (group->curve ? libc_ecdh(&job) : libc_ffdh(&job)) ? 0 : -EINVAL;
}

static void shim_kpp_exit(struct crypto_tfm *tfm)
{
	kfree(container_of(tfm, struct shim_kpp, tfm.base));
}

struct crypto_kpp *crypto_alloc_kpp(const char *name, u32 type, u32 mask)
{
	struct shim_kpp *kpp = shim_alloc_tfm(name, sizeof(*kpp));

	if (!kpp)
		return ERR_PTR(-ENOMEM);
	for (kpp->group = shim_groups; strcmp(kpp->group->name, name);)
		kpp->group++;
	kpp->alg.set_secret = shim_kpp_set_secret;
	kpp->alg.generate_public_key = shim_kpp_compute;
	kpp->alg.compute_shared_secret = shim_kpp_compute;
	kpp->tfm.base.__crt_alg = &kpp->alg.base;
	kpp->tfm.base.exit = shim_kpp_exit;
	return &kpp->tfm;
}

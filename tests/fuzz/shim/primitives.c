// SPDX-License-Identifier: GPL-2.0
/*
 * The linker puts these between the crypto API and OpenSSL. They check the buffers that go there,
 * which ASan does not see, and they carry out shim.no_crypto and shim.see_dhe_key.
 */

#include <crypto/utils.h>
#include <linux/string.h>

#include "shim.h"

#define SHIM_MAX_WIDTH	512
#define SHIM_NONCE_SIZE	12

typeof(libc_aead) __real_libc_aead, __wrap_libc_aead;
typeof(libc_digest) __real_libc_digest, __wrap_libc_digest;
typeof(libc_ecdh) __real_libc_ecdh, __wrap_libc_ecdh;
typeof(libc_ffdh) __real_libc_ffdh, __wrap_libc_ffdh;
typeof(libc_hmac) __real_libc_hmac, __wrap_libc_hmac;
typeof(libc_key_free) __real_libc_key_free, __wrap_libc_key_free;
typeof(libc_key_read) __real_libc_key_read, __wrap_libc_key_read;
typeof(libc_raw_rsa) __real_libc_raw_rsa, __wrap_libc_raw_rsa;
typeof(libc_sign) __real_libc_sign, __wrap_libc_sign;
typeof(libc_verify) __real_libc_verify, __wrap_libc_verify;

/* A skipped verification needs no key, and reading a point is slow. */
static char shim_unread_key;

void __wrap_libc_digest(const char *hash, const void *data, size_t size, void *digest)
{
	libc_must_read(data, size);
	__real_libc_digest(hash, data, size, digest);
}

void __wrap_libc_hmac(const char *hash, const void *key, size_t key_size, const void *data,
		      size_t size, void *mac)
{
	libc_must_read(data, size);
	if (!shim.no_crypto)
		__real_libc_hmac(hash, key, key_size, data, size, mac);
}

bool __wrap_libc_aead(const struct libc_aead *job, bool seal)
{
	libc_must_read(job->nonce, SHIM_NONCE_SIZE);
	libc_must_read(job->record, job->aad_size + job->text_size + LIBC_TAG_SIZE);
	return shim.no_crypto || __real_libc_aead(job, seal);
}

static void shim_see_agreement(const struct libc_agreement *job, size_t public_size)
{
	u8 padded[SHIM_MAX_WIDTH] = {};

	libc_must_write(job->out, job->peer ? job->width : public_size);
	if (job->peer) {
		libc_must_read(job->peer, public_size);
	} else if (shim.see_dhe_key) {
		memcpy(padded + job->width - job->secret_size, job->secret, job->secret_size);
		shim.see_dhe_key(padded, job->width);
	}
}

bool __wrap_libc_ecdh(const struct libc_agreement *job)
{
	shim_see_agreement(job, 2 * job->width);
	return shim.no_crypto || __real_libc_ecdh(job);
}

bool __wrap_libc_ffdh(const struct libc_agreement *job)
{
	shim_see_agreement(job, job->width);
	return shim.no_crypto || __real_libc_ffdh(job);
}

struct libc_key *__wrap_libc_key_read(const char *curve, bool secret, const void *data, size_t size)
{
	libc_must_read(data, size);
	if (shim.no_crypto && curve)
		return (struct libc_key *)&shim_unread_key;
	return __real_libc_key_read(curve, secret, data, size);
}

void __wrap_libc_key_free(struct libc_key *key)
{
	if ((char *)key != &shim_unread_key)
		__real_libc_key_free(key);
}

bool __wrap_libc_verify(struct libc_key *key, const char *hash, const void *signature, size_t size,
			const void *digest, size_t digest_size)
{
	libc_must_read(signature, size);
	libc_must_read(digest, digest_size);
	return shim.no_crypto ||
	       __real_libc_verify(key, hash, signature, size, digest, digest_size);
}

bool __wrap_libc_sign(struct libc_key *key, const char *hash, const void *digest, size_t size,
		      void *out)
{
	libc_must_read(digest, size);
	libc_must_write(out, libc_key_size(key));
	return shim.no_crypto || __real_libc_sign(key, hash, digest, size, out);
}

bool __wrap_libc_raw_rsa(struct libc_key *key, bool secret, const void *in, size_t size, void *out)
{
	libc_must_read(in, size);
	libc_must_write(out, libc_key_size(key));
	return __real_libc_raw_rsa(key, secret, in, size, out);
}

unsigned long __crypto_memneq(const void *a, const void *b, size_t size)
{
	libc_must_read(a, size);
	libc_must_read(b, size);
	return !shim.no_crypto && memcmp(a, b, size);
}

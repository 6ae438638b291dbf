/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The C library and OpenSSL, for the crypto API above them. The fuzzers compile that against the
 * kernel's own headers, which cannot be in one file with these, so this has only common types.
 */
#ifndef _REQUESTER_LIBC_H
#define _REQUESTER_LIBC_H

#ifdef __KERNEL__
#include <linux/stdarg.h>
#include <linux/types.h>
#else
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define __noreturn	__attribute__((noreturn))
#endif

/* Each program defines these. Without memory the process ends. */
void *libc_resize(void *memory, size_t size);
void libc_free(const void *memory);
void __noreturn libc_die(const char *format, ...);

/* openssl.c. Names are OpenSSL's. What returns a bool fails only for its input. */
bool libc_differ(const void *a, const void *b, size_t size);	/* in constant time */
bool libc_has_digest(const char *hash);
void libc_digest(const char *hash, const void *data, size_t size, void *digest);
void libc_hmac(const char *hash, const void *key, size_t key_size, const void *data, size_t size,
	       void *mac);

#define LIBC_TAG_SIZE	16

/* In place: @aad_size bytes of @record, then @text_size bytes, then the tag. */
struct libc_aead {
	const char *cipher;
	const void *key;
	const void *nonce;
	unsigned char *record;
	size_t aad_size;
	size_t text_size;
};

bool libc_aead(const struct libc_aead *job, bool seal);

/* The secret that is shared with @peer, or without one our public value. */
struct libc_agreement {
	const char *group;
	size_t width;		/* of a coordinate, or of the prime */
	const void *secret;
	size_t secret_size;
	const void *peer;
	void *out;
};

bool libc_ecdh(const struct libc_agreement *job);
bool libc_ffdh(const struct libc_agreement *job);

struct libc_key;

/* A point on @curve, or else an RSA key in DER. NULL if it is neither. */
struct libc_key *libc_key_read(const char *curve, bool secret, const void *data, size_t size);
void libc_key_free(struct libc_key *key);
size_t libc_key_size(const struct libc_key *key);

/* PKCS #1 v1.5 with @hash; without it, ECDSA. */
bool libc_verify(struct libc_key *key, const char *hash, const void *signature, size_t size,
		 const void *digest, size_t digest_size);
bool libc_sign(struct libc_key *key, const char *hash, const void *digest, size_t size, void *out);
bool libc_raw_rsa(struct libc_key *key, bool secret, const void *in, size_t size, void *out);

#endif /* _REQUESTER_LIBC_H */

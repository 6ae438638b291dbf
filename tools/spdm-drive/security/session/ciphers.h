/* SPDX-License-Identifier: GPL-2.0 */
/* The algorithms that only sessions use, by their option name, SPDM bit and OpenSSL name. */
#ifndef SECURITY_SESSION_CIPHERS_H
#define SECURITY_SESSION_CIPHERS_H

#include "../bytes.h"

#define AEAD_MAX_KEY_SIZE	32
#define AEAD_IV_SIZE		12
#define AEAD_TAG_SIZE		16

struct dhe_group {
	const char *name;
	const char *openssl;
	size_t size;		/* of ExchangeData */
	uint16_t bit;
	bool is_curve;
};

struct aead_algo {
	const char *name;
	size_t key_size;
	uint16_t bit;
};

/* One record, in place: @aad_len bytes at @aad, then @text_len bytes of text, then the tag. */
struct aead_job {
	const struct aead_algo *aead;
	const uint8_t *key;
	uint8_t nonce[AEAD_IV_SIZE];
	uint8_t *aad;
	size_t aad_len;
	size_t text_len;
};

/* NULL for an unknown name */
const struct dhe_group *dhe_by_name(const char *name);
const struct aead_algo *aead_by_name(const char *name);

/* Appends a new public value to @own.  Fails if @peer is not in the group. */
bool dhe_agree(const struct dhe_group *group, const uint8_t *peer, struct bytes *own,
	       struct bytes *secret);

void aead_seal(const struct aead_job *job);
bool aead_open(const struct aead_job *job);

#endif

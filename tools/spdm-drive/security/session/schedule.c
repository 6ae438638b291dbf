// SPDX-License-Identifier: GPL-2.0
/* From a shared secret and the transcripts to the keys of each phase, on OpenSSL's HKDF. */
#include <openssl/kdf.h>
#include <string.h>

#include "../wire.h"
#include "schedule.h"

static void hkdf(const struct schedule *keys, const uint8_t *salt, const uint8_t *key,
		 size_t key_len, const struct bytes *info, uint8_t *out, size_t len)
{
	EVP_PKEY_CTX *kdf = EVP_PKEY_CTX_new_id(EVP_PKEY_HKDF, NULL);

	must(kdf && EVP_PKEY_derive_init(kdf) > 0);
	must(EVP_PKEY_CTX_set_hkdf_mode(kdf, salt ? EVP_KDF_HKDF_MODE_EXTRACT_ONLY :
						    EVP_KDF_HKDF_MODE_EXPAND_ONLY) > 0);
	must(EVP_PKEY_CTX_set_hkdf_md(kdf, EVP_get_digestbyname(keys->hash->openssl)) > 0);
	must(EVP_PKEY_CTX_set1_hkdf_key(kdf, key, (int)key_len) > 0);
	if (salt)
		must(EVP_PKEY_CTX_set1_hkdf_salt(kdf, salt, (int)keys->hash->size) > 0);
	else
		must(EVP_PKEY_CTX_add1_hkdf_info(kdf, info->data, (int)info->len) > 0);
	must(EVP_PKEY_derive(kdf, out, &len) > 0);
	EVP_PKEY_CTX_free(kdf);
	record_secret(keys->record, out, len);
}

static void extract(const struct schedule *keys, const uint8_t *salt, const uint8_t *input,
		    size_t len, uint8_t *out)
{
	hkdf(keys, salt, input, len, NULL, out, keys->hash->size);
}

/* HKDF-Expand over BinConcat(), whose context is the hash of @transcript if there is one */
static void expand(const struct schedule *keys, const uint8_t *secret, const char *label,
		   const struct bytes *transcript, uint8_t *out, size_t len)
{
	char version[sizeof("spdm1.15 ")];
	struct bytes info = { 0 };

	snprintf(version, sizeof(version), "spdm1.%u ", keys->version & 0xfU);
	bytes_put_le(&info, len, 2);
	bytes_put(&info, version, strlen(version));
	bytes_put(&info, label, strlen(label));
	if (transcript)
		hash_put(&info, keys->hash, transcript->data, transcript->len);
	hkdf(keys, NULL, secret, keys->hash->size, &info, out, len);
	bytes_free(&info);
}

static void rekey(struct schedule *keys, enum direction direction, const uint8_t *parent,
		  const char *label, const struct bytes *transcript)
{
	struct traffic next = { 0 };

	expand(keys, parent, label, transcript, next.secret, keys->hash->size);
	expand(keys, next.secret, "key", NULL, next.key, keys->aead->key_size);
	expand(keys, next.secret, "iv", NULL, next.iv, sizeof(next.iv));
	keys->traffic[direction] = next;
}

void schedule_handshake(struct schedule *keys, const struct bytes *secret, bool is_psk,
			const struct bytes *transcript)
{
	uint8_t salt[EVP_MAX_MD_SIZE];

	record_secret(keys->record, secret->data, secret->len);
	memset(salt, is_psk && keys->version >= SPDM_13 ? 0xff : 0, sizeof(salt));
	extract(keys, salt, secret->data, secret->len, keys->handshake_secret);
	rekey(keys, TO_DRIVE, keys->handshake_secret, "req hs data", transcript);
	rekey(keys, TO_HOST, keys->handshake_secret, "rsp hs data", transcript);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		expand(keys, keys->traffic[direction].secret, "finished", NULL,
		       keys->finished_keys[direction], keys->hash->size);
}

void schedule_application(struct schedule *keys, const struct bytes *transcript)
{
	uint8_t salt[EVP_MAX_MD_SIZE], master[EVP_MAX_MD_SIZE], exported[EVP_MAX_MD_SIZE];
	static const uint8_t zeroes[EVP_MAX_MD_SIZE];
	size_t size = keys->hash->size;

	expand(keys, keys->handshake_secret, "derived", NULL, salt, size);
	extract(keys, salt, zeroes, size, master);
	rekey(keys, TO_DRIVE, master, "req app data", transcript);
	rekey(keys, TO_HOST, master, "rsp app data", transcript);
	/* The drive does not use this secret, but a host may derive it and so could leak it. */
	expand(keys, master, "exp master", transcript, exported, size);
}

void schedule_update(struct schedule *keys, enum direction direction)
{
	rekey(keys, direction, keys->traffic[direction].secret, "traffic upd", NULL);
}

void schedule_put_verify_data(struct bytes *out, const struct schedule *keys,
			      enum direction direction, const struct bytes *transcript)
{
	size_t size = keys->hash->size;
	struct bytes digest = { 0 };

	hash_put(&digest, keys->hash, transcript->data, transcript->len);
	must(EVP_Q_mac(NULL, "HMAC", NULL, keys->hash->openssl, NULL,
		       keys->finished_keys[direction], size, digest.data, size,
		       bytes_fill(out, 0, size), size, NULL));
	bytes_free(&digest);
}

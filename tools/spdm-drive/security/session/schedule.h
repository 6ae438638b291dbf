/* SPDX-License-Identifier: GPL-2.0 */
/* DSP0274's key schedule.  It parses no message: a transcript is plain bytes. */
#ifndef SECURITY_SESSION_SCHEDULE_H
#define SECURITY_SESSION_SCHEDULE_H

#include "../record.h"

enum direction { TO_DRIVE, TO_HOST, DIRECTIONS };

/* What protects one direction's records */
struct traffic {
	uint8_t secret[EVP_MAX_MD_SIZE];
	uint8_t key[AEAD_MAX_KEY_SIZE];
	uint8_t iv[AEAD_IV_SIZE];
	uint64_t sequence;	/* of the next record */
};

struct schedule {
	/* The caller fills in these four. */
	uint8_t version;
	const struct hash_algo *hash;
	const struct aead_algo *aead;
	struct record *record;	/* every secret is recorded here */

	uint8_t handshake_secret[EVP_MAX_MD_SIZE];
	uint8_t finished_keys[DIRECTIONS][EVP_MAX_MD_SIZE];
	struct traffic traffic[DIRECTIONS];
};

/* @secret is the DHE secret or the PSK, and @transcript is that of TH1. */
void schedule_handshake(struct schedule *keys, const struct bytes *secret, bool is_psk,
			const struct bytes *transcript);

/* @transcript is that of TH2. */
void schedule_application(struct schedule *keys, const struct bytes *transcript);

void schedule_update(struct schedule *keys, enum direction direction);

/* Appends RequesterVerifyData or ResponderVerifyData. */
void schedule_put_verify_data(struct bytes *out, const struct schedule *keys,
			      enum direction direction, const struct bytes *transcript);

#endif

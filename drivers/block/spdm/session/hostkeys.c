// SPDX-License-Identifier: GPL-2.0
/*
 * The host's own keys, from .spdm_host. They are looked up for each handshake
 * and not kept, so that removing one takes effect at the next.
 */

#include <keys/asymmetric-type.h>
#include <keys/user-type.h>
#include <linux/key.h>

#include "session.h"

/* A key that is revoked or has expired is as good as none. */
static struct key *blk_spdm_host_key(struct key_type *type, const char *description)
{
	key_ref_t key = keyring_search(make_key_ref(blk_spdm_host, true), type, description, false);

	return IS_ERR(key) ? NULL : key_ref_to_ptr(key);
}

/* Leaves @payload empty if there is no such logon or user key. */
static int blk_spdm_host_payload(const char *description, struct spdm_buf *payload)
{
	struct key *key = blk_spdm_host_key(&key_type_logon, description) ?:
			  blk_spdm_host_key(&key_type_user, description);
	const struct user_key_payload *found;
	int ret = 0;

	if (!key)
		return 0;

	down_read(&key->sem);
	found = user_key_payload_locked(key);
	if (found)
		ret = spdm_buf_append(payload, found->data, found->datalen);
	up_read(&key->sem);
	key_put(key);
	return ret;
}

static int blk_spdm_drive_payload(const char *kind, const u8 *identity, struct spdm_buf *payload)
{
	char description[sizeof("psk-hint:") + 2 * SHA256_DIGEST_SIZE];

	snprintf(description, sizeof(description), "%s:%*phN", kind, SHA256_DIGEST_SIZE, identity);
	return blk_spdm_host_payload(description, payload);
}

/* A PSK is filed under either identity of the one drive that shares it, with its hint. */
static int blk_spdm_get_psk(struct spdm_session_args *args, const u8 *identity)
{
	int ret;

	if (args->psk.len)
		return 0;
	ret = blk_spdm_drive_payload("psk", identity, &args->psk);
	return ret || !args->psk.len ? ret :
	       blk_spdm_drive_payload("psk-hint", identity, &args->psk_hint);
}

/* Fills in whichever keys there are, for __free(blk_spdm_host_keys). */
int blk_spdm_get_host_keys(struct spdm_session_args *args)
{
	if (!args->evidence)
		return 0;

	args->host_key = blk_spdm_host_key(&key_type_asymmetric, "host-key");
	return blk_spdm_host_payload("host-chain", &args->host_chain) ?:
	       blk_spdm_get_psk(args, args->evidence->chain->identity) ?:
	       blk_spdm_get_psk(args, args->evidence->chain->device_identity);
}

void blk_spdm_put_host_keys(struct spdm_session_args *args)
{
	key_put(args->host_key);
	spdm_buf_free(&args->host_chain);
	spdm_buf_free(&args->psk);
	spdm_buf_free(&args->psk_hint);
}

/* SPDX-License-Identifier: GPL-2.0 */
/* Sessions, the tunnel, the PIN guard and the host's keys. */
#ifndef _BLK_SPDM_SESSION_H
#define _BLK_SPDM_SESSION_H

#include "../core/core.h"
#include "../transport/descriptors.h"

/**
 * struct blk_spdm_session - this layer's state in each drive, under its link_lock
 * @spdm: the open session, or NULL
 * @generation: that of the evidence that @spdm is bound to
 * @sessionless_generation: one in which the drive has said that it has no sessions
 * @epoch: the one in which @spdm was opened
 * @intrusions: the link's count of them at that time
 * @has_tunnelled: it has taken a command in a session, and can never go back to clear
 * @said_clear: the log has been told that its commands go in clear
 */
struct blk_spdm_session {
	struct spdm_session *spdm;
	u64 generation;
	u64 sessionless_generation;
	u32 epoch;
	int intrusions;
	bool has_tunnelled;
	bool said_clear;
};

static inline struct blk_spdm_session *blk_spdm_session(struct blk_spdm_drive *drive)
{
	lockdep_assert_held(&drive->link_lock);

	return (struct blk_spdm_session *)drive->session;
}

/**
 * struct blk_spdm_request - a command of some other security protocol
 * @cmd: with the caller's own length
 * @mode: blk_spdm.tunnel, read once for the whole command
 * @insist: it goes through the tunnel or not at all, whatever @mode is
 * @pin_epoch: the epoch for which its PIN has been released, or %BLK_SPDM_NO_EPOCH
 * @result: zero at first; the caller frees its data
 */
struct blk_spdm_request {
	struct secproto_cmd cmd;
	enum blk_spdm_tunnel_mode mode;
	bool insist;
	u32 pin_epoch;
	struct blk_spdm_result result;
};

/**
 * struct blk_spdm_signing - a request for evidence over a verifier's nonce
 * @nonce: the nonce
 * @evidence: receives a reference
 */
struct blk_spdm_signing {
	const u8 *nonce;
	struct spdm_evidence *evidence;
};

/* tunnel.c */
blk_spdm_transaction_fn blk_spdm_conduit;

/* pin.c */
int blk_spdm_release_pin(struct blk_spdm_drive *drive, u32 *epoch);

/* session.c */
extern const struct blk_spdm_session_ops blk_spdm_session_ops;
int blk_spdm_session_get(struct blk_spdm_drive *drive, bool to_tunnel);
void blk_spdm_session_drop(struct blk_spdm_drive *drive);
blk_spdm_transaction_fn blk_spdm_session_open, blk_spdm_session_update, blk_spdm_session_close;
blk_spdm_transaction_fn blk_spdm_sign;

/* hostkeys.c */
int blk_spdm_get_host_keys(struct spdm_session_args *args);
void blk_spdm_put_host_keys(struct spdm_session_args *args);
DEFINE_FREE(blk_spdm_host_keys, struct spdm_session_args, blk_spdm_put_host_keys(&_T))

#endif /* _BLK_SPDM_SESSION_H */

// SPDX-License-Identifier: GPL-2.0
/* What a module that includes only this header could use in release 5abacb3. */

#include <linux/spdm_session.h>

#include "released.h"

CONSTANT(SPDM_MAX_RECORDS_PER_KEY, 4194304);

MEMBER(spdm_layout, name, const char *);
MEMBER(spdm_layout, prefix, u8);
MEMBER(spdm_layout, aad_start, u8);
MEMBER(spdm_layout, gap, u8);
MEMBER(spdm_layout, always_has_length, bool);
MEMBER(spdm_layout, wrap, int (*)(struct spdm_buf *, const void *, size_t));
MEMBER(spdm_layout, unwrap, struct bytecursor (*)(struct bytecursor));

MEMBER(spdm_session_args, evidence, const struct spdm_evidence *);
MEMBER(spdm_session_args, quirks, struct spdm_quirks *);
MEMBER(spdm_session_args, layouts, const struct spdm_layout *[2]);
MEMBER(spdm_session_args, psk, struct spdm_buf);
MEMBER(spdm_session_args, psk_hint, struct spdm_buf);
MEMBER(spdm_session_args, host_key, struct key *);
MEMBER(spdm_session_args, host_chain, struct spdm_buf);
MEMBER(spdm_session_args, records_per_key, u32);
MEMBER(spdm_session_args, must_encrypt, bool);

MEMBER(spdm_session_info, id, u32);
MEMBER(spdm_session_info, version, u8);
MEMBER(spdm_session_info, psk, bool);
MEMBER(spdm_session_info, encrypted, bool);
MEMBER(spdm_session_info, mutual, bool);
MEMBER(spdm_session_info, heartbeat_period, u8);
MEMBER(spdm_session_info, key_updates, u32);
MEMBER(spdm_session_info, dhe, const char *);
MEMBER(spdm_session_info, aead, const char *);
MEMBER(spdm_session_info, layout, const struct spdm_layout *);

FUNCTION(struct spdm_session *, spdm_session_open, struct spdm_transport *,
	 const struct spdm_session_args *);
FUNCTION(void, spdm_session_free, struct spdm_session *);
FUNCTION(const struct spdm_session_info *, spdm_session_info, const struct spdm_session *);
FUNCTION(bool, spdm_session_is_usable, const struct spdm_session *);
FUNCTION(size_t, spdm_session_overhead, const struct spdm_session *);
FUNCTION(int, spdm_session_exchange, struct spdm_session *, const struct spdm_buf *, size_t,
	 struct spdm_buf *);
FUNCTION(struct spdm_evidence *, spdm_session_measure, struct spdm_session *, const u8 *);
FUNCTION(int, spdm_session_heartbeat, struct spdm_session *);
FUNCTION(int, spdm_session_update_keys, struct spdm_session *);
FUNCTION(int, spdm_session_end, struct spdm_session *);

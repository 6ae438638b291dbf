/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Secure sessions (DSP0274, DSP0277) with a device that has been attested.
 *
 * A session is used by one task at a time, and nothing else may use its
 * transport meanwhile. Once a record has been sent, any failure ends the session
 * and wipes its keys. Each failure is recorded in the transport's error.
 */
#ifndef _LINUX_SPDM_SESSION_H
#define _LINUX_SPDM_SESSION_H

#include <linux/spdm_requester.h>

struct spdm_session;

/* Records under one key: within AES-GCM's margin (RFC 8446, 5.5) at 64 KiB each. */
#define SPDM_MAX_RECORDS_PER_KEY	BIT(22)

/**
 * struct spdm_layout - what a transport binding adds to DSP0277's record
 * @name: the name that is reported to userspace
 * @prefix: reserved bytes before the Session ID
 * @aad_start: the first byte that is authenticated
 * @gap: reserved bytes between Application Data Length and the data
 * @always_has_length: a MAC-only record also has Application Data Length and @gap
 * @wrap: appends the application data that carries an SPDM message to @app
 * @unwrap: finds the SPDM message in application data; overrun if there is none
 *
 * The record carries 16 bits of its sequence number.
 */
struct spdm_layout {
	const char *name;
	u8 prefix;
	u8 aad_start;
	u8 gap;
	bool always_has_length;
	int (*wrap)(struct spdm_buf *app, const void *msg, size_t len);
	struct bytecursor (*unwrap)(struct bytecursor app);
};

/**
 * struct spdm_session_args - how to open a session
 * @evidence: names the key that the session is bound to. With NULL no session
 *	opens, but the error tells whether the device has any.
 * @quirks: as for spdm_attest(); must outlast the session
 * @layouts: those to try; the second may be NULL
 * @psk: a key shared with this device, which is preferred if the device takes
 *	one; else empty
 * @psk_hint: names @psk to the device; may be empty
 * @host_key: an RSA private key for mutual authentication, or NULL
 * @host_chain: the certificates for @host_key in DER, the leaf last
 * @records_per_key: the keys are updated before they protect more than this
 * @must_encrypt: a device that has only MAC-only sessions counts as having none
 * @roots: keyring of the trusted roots, or NULL. With it, a device whose attested key
 *	is not for sessions may use another key that is shown to be its own.
 */
struct spdm_session_args {
	const struct spdm_evidence *evidence;
	struct spdm_quirks *quirks;
	const struct spdm_layout *layouts[2];
	struct spdm_buf psk;
	struct spdm_buf psk_hint;
	struct key *host_key;
	struct spdm_buf host_chain;
	u32 records_per_key;
	bool must_encrypt;
	struct key *roots;
};

/**
 * struct spdm_session_info - the public parameters of a session
 * @id: the Session ID
 * @version: the version of DSP0277, as in an SPDM header
 * @psk: it began with PSK_EXCHANGE, not KEY_EXCHANGE
 * @encrypted: records are encrypted, not just authenticated
 * @mutual: the host has signed with its own key
 * @heartbeat_period: the idle time that the device allows, in seconds, or 0
 * @key_updates: how often the keys have been replaced
 * @dhe: the name of the key agreement, NULL with @psk
 * @aead: the name of the cipher
 * @layout: the layout of its records
 */
struct spdm_session_info {
	u32 id;
	u8 version;
	bool psk;
	bool encrypted;
	bool mutual;
	u8 heartbeat_period;
	u32 key_updates;
	const char *dhe;
	const char *aead;
	const struct spdm_layout *layout;
};

struct spdm_session *spdm_session_open(struct spdm_transport *transport,
				       const struct spdm_session_args *args);
void spdm_session_free(struct spdm_session *session);
const struct spdm_session_info *spdm_session_info(const struct spdm_session *session);
bool spdm_session_is_usable(const struct spdm_session *session);
size_t spdm_session_overhead(const struct spdm_session *session);

int spdm_session_exchange(struct spdm_session *session, const struct spdm_buf *req,
			  size_t rsp_size, struct spdm_buf *rsp);
struct spdm_evidence *spdm_session_measure(struct spdm_session *session, const u8 *nonce);
int spdm_session_heartbeat(struct spdm_session *session);
int spdm_session_update_keys(struct spdm_session *session);
int spdm_session_end(struct spdm_session *session);

#endif /* _LINUX_SPDM_SESSION_H */

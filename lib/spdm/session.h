/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that make up a secure session share. */
#ifndef _SPDM_SESSION_H
#define _SPDM_SESSION_H

#include <linux/random.h>
#include <linux/spdm_session.h>

#include "internal.h"

#define SPDM_MAX_AEAD_KEY_SIZE	32
#define SPDM_AEAD_IV_SIZE	12
#define SPDM_AEAD_TAG_SIZE	16
#define SPDM_MAX_DHE_SIZE	512

/* The capabilities that we offer for any session */
#define SPDM_SESSION_CAPS	(SPDM_ENCRYPT_CAP | SPDM_MAC_CAP | SPDM_KEY_EX_CAP | \
				 SPDM_HBEAT_CAP | SPDM_KEY_UPD_CAP | \
				 SPDM_HANDSHAKE_IN_THE_CLEAR_CAP)

/* What a record may need beyond its contents: headers, Random Data and the MAC */
#define SPDM_RECORD_ROOM	512

/**
 * struct spdm_traffic - the keys of one direction; all zero is none
 * @secret: the major secret, from which @key and @iv are derived
 * @key: the encryption key
 * @iv: the IV, which the sequence number turns into a nonce
 * @seq: the sequence number of the next record
 * @tfm: keyed with @key
 */
struct spdm_traffic {
	u8 secret[SPDM_MAX_HASH_SIZE];
	u8 key[SPDM_MAX_AEAD_KEY_SIZE];
	u8 iv[SPDM_AEAD_IV_SIZE];
	u64 seq;
	struct crypto_aead *tfm;
};

/**
 * struct spdm_handshake - what is needed only until a session is established
 * @args: the caller's
 * @th: the transcript, which holds no secret
 * @th1: its hash when the handshake keys are made
 * @th2: its hash when the data keys are made
 * @kpp: holds our ephemeral private key
 * @dhe_secret: the shared secret
 * @secret: the handshake secret
 * @master: the master secret
 * @req_finished: the request direction's finished key
 * @rsp_finished: the response direction's
 * @mut_auth: MutAuthRequested
 * @host_slot: the slot of ours that the device has named
 * @encap_pending: the device waits for the response to @encap_request
 * @encap_id: its Request ID
 * @encap_request: as much of the encapsulated request as we may need
 * @encap_len: the length of that
 */
struct spdm_handshake {
	const struct spdm_session_args *args;
	struct spdm_buf th;
	u8 th1[SPDM_MAX_HASH_SIZE];
	u8 th2[SPDM_MAX_HASH_SIZE];

	struct crypto_kpp *kpp;
	u8 dhe_secret[SPDM_MAX_DHE_SIZE];
	u8 secret[SPDM_MAX_HASH_SIZE];
	u8 master[SPDM_MAX_HASH_SIZE];
	u8 req_finished[SPDM_MAX_HASH_SIZE];
	u8 rsp_finished[SPDM_MAX_HASH_SIZE];

	u8 mut_auth;
	u8 host_slot;
	bool encap_pending;
	u8 encap_id;
	u8 encap_request[sizeof(struct spdm_get_certificate)];
	size_t encap_len;
};

enum spdm_phase {
	SPDM_PHASE_EXCHANGE,
	SPDM_PHASE_HANDSHAKE,
	SPDM_PHASE_APPLICATION,
	SPDM_PHASE_ENDED,
};

/**
 * struct spdm_session - one session, on a connection of its own
 * @conn: the connection, which points back here
 * @info: for the caller
 * @phase: its phase
 * @big_endian: the sequence number enters the nonce most significant byte first
 * @records_per_key: from the arguments
 * @records: how many exchanges of records have succeeded
 * @record_failed: an exchange of records has failed
 * @failed_seq: the sequence number of its request
 * @hs: NULL once the session has been handed to the caller
 * @req: our keys
 * @rsp: the device's keys
 * @next_rsp: the keys that the device is to answer a KEY_UPDATE with, or none
 */
struct spdm_session {
	struct spdm_conn *conn;
	struct spdm_session_info info;
	enum spdm_phase phase;
	bool big_endian;
	u32 records_per_key;
	u64 records;
	bool record_failed;
	u64 failed_seq;
	struct spdm_handshake *hs;
	struct spdm_traffic req;
	struct spdm_traffic rsp;
	struct spdm_traffic next_rsp;
};

static inline bool spdm_handshake_is_clear(const struct spdm_session *session)
{
	return !session->info.psk && spdm_both_have(session->conn, SPDM_HANDSHAKE_IN_THE_CLEAR_CAP);
}

/* Whether the next message goes in a record. After the end, none goes at all. */
static inline bool spdm_is_secured(const struct spdm_session *session)
{
	if (!session || session->phase == SPDM_PHASE_EXCHANGE)
		return false;
	return session->phase != SPDM_PHASE_HANDSHAKE || !spdm_handshake_is_clear(session);
}

/* Our half of a Session ID. Some devices take zero for no session. */
static inline u16 spdm_new_session_id(void)
{
	return get_random_u32_inclusive(1, U16_MAX);
}

/* Reads the fields that KEY_EXCHANGE and PSK_EXCHANGE, and their responses, have in common. */
static inline void spdm_take_session_ids(struct spdm_session *session, struct spdm_exchange *x)
{
	struct spdm_conn *conn = session->conn;

	session->info.id = cursor_le16(&x->req) | (u32)cursor_le16(&x->rsp) << 16;
	session->info.encrypted = spdm_both_have(conn, SPDM_ENCRYPT_CAP);
	session->info.aead = conn->aead->name;
	if (spdm_both_have(conn, SPDM_HBEAT_CAP))
		session->info.heartbeat_period = x->rsp_hdr->param1;
}

/* The size of the MeasurementSummaryHash that a request of this @type brings. */
static inline size_t spdm_summary_size(const struct spdm_conn *conn, u8 type)
{
	return type && (conn->caps & SPDM_MEAS_CAP) ? conn->hash->size : 0;
}

/* schedule.c */
int spdm_derive(struct spdm_conn *conn, const u8 *secret, const char *label, const u8 *context,
		u8 *out, size_t len);
int spdm_traffic_init(struct spdm_conn *conn, struct spdm_traffic *traffic, const u8 *from,
		      const char *label, const u8 *context);
int spdm_traffic_next(struct spdm_conn *conn, const struct spdm_traffic *old,
		      struct spdm_traffic *next);
void spdm_traffic_wipe(struct spdm_traffic *traffic);
void spdm_session_wipe(struct spdm_session *session);
int spdm_make_handshake_keys(struct spdm_session *session, const u8 *secret, size_t len);
int spdm_make_data_keys(struct spdm_session *session);
int spdm_verify_data(struct spdm_session *session, const u8 *finished_key, u8 *out);
int spdm_check_verify_data(struct spdm_session *session, const u8 *theirs);

/* dhe.c */
int spdm_dhe_prepare(struct spdm_conn *conn);
int spdm_dhe_generate(struct spdm_session *session, const u8 *private, size_t len, u8 *public);
int spdm_dhe_agree(struct spdm_session *session, const u8 *peer);

/* opaque.c */
struct bytecursor spdm_opaque_offer(const struct spdm_conn *conn);
int spdm_opaque_accept(struct spdm_session *session, struct bytecursor opaque);

/* record.c */
int spdm_record_seal(struct spdm_session *session, struct spdm_traffic *traffic,
		     const struct spdm_buf *app, struct spdm_buf *record);
int spdm_record_open(struct spdm_session *session, struct spdm_traffic *traffic,
		     const struct spdm_buf *record, struct spdm_buf *app);
int spdm_record_exchange(struct spdm_session *session, const struct spdm_buf *req,
			 const struct spdm_transfer *plain, struct spdm_buf *rsp);
int spdm_secured_transfer(struct spdm_session *session, const struct spdm_transfer *xfer);

/* key_exchange.c */
extern const struct spdm_request_type spdm_req_key_exchange;
extern const struct spdm_request_type spdm_req_finish;
extern const struct spdm_request_type spdm_req_psk_finish;
int spdm_key_exchange(struct spdm_session *session, bool summary);
int spdm_finish(struct spdm_session *session);

/* psk.c */
extern const struct spdm_request_type spdm_req_psk_exchange;
int spdm_psk_exchange(struct spdm_session *session);

/* host.c */
extern const struct spdm_request_type spdm_req_get_encapsulated_request;
extern const struct spdm_request_type spdm_req_deliver_encapsulated_response;
int spdm_host_algorithms(struct spdm_conn *conn, struct key *key);
int spdm_present_host(struct spdm_session *session);

/* application.c */
extern const struct spdm_request_type spdm_req_key_update;
extern const struct spdm_request_type spdm_req_heartbeat;
extern const struct spdm_request_type spdm_req_end_session;

/* session.c */
struct spdm_session *spdm_session_alloc(struct spdm_transport *transport,
					const struct spdm_session_args *args);
int spdm_begin_handshake(struct spdm_conn *conn, bool summary);

#endif /* _SPDM_SESSION_H */

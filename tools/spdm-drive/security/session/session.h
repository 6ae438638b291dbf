/* SPDX-License-Identifier: GPL-2.0 */
/* A connection's one secure session, from its first handshake message to its end. */
#ifndef SECURITY_SESSION_SESSION_H
#define SECURITY_SESSION_SESSION_H

#include "envelope.h"

struct connection;
struct exchange;

enum session_phase { SESSION_NONE, SESSION_HANDSHAKE, SESSION_APPLICATION };

/* What the drive waits for from a host that must authenticate itself */
enum mutual_step { STEP_UNASKED, STEP_POLL, STEP_DIGESTS, STEP_CERTIFICATE, STEP_SIGNATURE };

struct host {
	enum mutual_step step;
	uint8_t request_id;
	uint8_t slot;
	size_t portion;		/* the Length of the last GET_CERTIFICATE */
	uint8_t digest[EVP_MAX_MD_SIZE];
	struct bytes chain;
	EVP_PKEY *key;		/* from STEP_SIGNATURE on */
};

/* All zeroes is no session. */
struct session {
	enum session_phase phase;
	enum session_phase next_phase;	/* once the response is sealed with the old keys */
	bool is_psk;
	bool in_the_clear;		/* the handshake is */
	bool update_unverified;
	uint8_t heartbeat_period;
	uint64_t last_request_ms;
	struct envelope_format format;
	struct schedule keys;
	struct bytes transcript;
	struct host host;
};

/* session.c */
bool session_admits_another(struct exchange *x, uint8_t policy);
void session_begin(struct exchange *x);
void session_settle(struct security *sec, struct connection *conn);
void session_end(struct security *sec, struct connection *conn);
bool session_is_overdue(const struct session *session);
void session_expire(struct security *sec, struct connection *conn);
void answer_heartbeat(struct exchange *x);
void answer_key_update(struct exchange *x);
void answer_end_session(struct exchange *x);

/* versions.c */
bool versions_choose(struct exchange *x, const uint8_t *opaque, size_t len, struct bytes *answer);

/* handshake.c and finish.c */
void answer_key_exchange(struct exchange *x);
void answer_psk_exchange(struct exchange *x);
void answer_finish(struct exchange *x);
void put_verify_data(struct exchange *x);

/* mutual.c */
bool mutual_is_possible(struct exchange *x);
void mutual_put_request(struct exchange *x);
void answer_get_encapsulated_request(struct exchange *x);
void answer_deliver_encapsulated_response(struct exchange *x);

/* host.c */
const char *host_read_chain(struct exchange *x, struct host *host, bool *pinned);

/* secured.c */
enum security_status secured_answer(struct security *sec, struct connection *conn,
				    const uint8_t *buf, size_t len);

/* tunnel.c */
const char *tunnel_answer(struct security *sec, struct connection *conn,
			  const struct contents *request, struct contents *response,
			  struct bytes *storage);
void tunnel_put_nested(struct bytes *command, uint8_t type, size_t len);

#endif

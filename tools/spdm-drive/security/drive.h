/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of one drive, and the calls between the layers that serve it:
 *
 *   binding.c    IF-SEND and IF-RECV; strips padding
 *   session/     opens and seals secured messages, and has the handlers of sessions
 *   chunks.c     joins large requests and splits large responses
 *   responder.c  admits a whole request, and keeps the transcripts
 *   requests.c   the table that names each request's handler
 *
 * From chunks.c on a message is an exchange of plain bytes, whatever carried it.
 * Other protocols than SPDM go to protocols.c, from the binding or the tunnel, once
 * esc.c has unwrapped their command and rules.c has admitted it.
 */
#ifndef SECURITY_DRIVE_H
#define SECURITY_DRIVE_H

#include "clock.h"
#include "pki.h"
#include "record.h"
#include "session/session.h"
#include "wire.h"

enum phase { PHASE_RESET, PHASE_VERSION, PHASE_CAPABILITIES, PHASE_NEGOTIATED };

enum transcript {
	TRANSCRIPT_NONE,
	TRANSCRIPT_VCA,
	TRANSCRIPT_IDENTITY,		/* M1 after VCA */
	TRANSCRIPT_MEASUREMENTS,	/* L1 after VCA */
	TRANSCRIPT_SESSION_MEASUREMENTS,
	TRANSCRIPT_DIGESTS,		/* what a multi-key handshake covers after VCA */
	TRANSCRIPT_COUNT
};

/* A large message on its way, in either direction */
struct transfer {
	bool active;
	uint8_t handle;
	uint32_t next_number;
	size_t size;		/* of a request: LargeMessageSize */
	size_t sent;		/* of a response */
	struct bytes message;
};

/* The state that GET_VERSION resets.  All zeroes is a connection that has just been reset. */
struct connection_state {
	enum phase phase;
	uint8_t version;		/* 0 until GET_CAPABILITIES */
	uint32_t flags;
	uint32_t peer_flags;
	size_t transfer_size;
	size_t message_size;
	size_t peer_transfer_size;	/* 0 below 1.2 */
	size_t peer_message_size;	/* 0 below 1.2 */
	const struct hash_algo *hash;			/* NULL: none in common */
	const struct asym_algo *asym;			/* NULL: none in common */
	const struct hash_algo *measurement_hash;	/* NULL: no measurements */
	const struct dhe_group *dhe;			/* NULL: none in common */
	const struct aead_algo *aead;			/* NULL: none in common */
	const struct asym_algo *host_asym;		/* NULL: none in common */
	bool key_schedule;
	bool general_opaque_format;
	bool multi_key;
	bool host_multi_key;
	bool past_first_request;	/* the one after NEGOTIATE_ALGORITHMS */
	bool challenged;
	bool needs_resynch;
	unsigned int responses;
};

struct connection {
	struct connection_state state;
	struct bytes transcripts[TRANSCRIPT_COUNT];
	struct session session;

	bool unfinished_is_secured;	/* the next three continue in a session */
	struct transfer incoming, outgoing;
	struct bytes deferred;		/* the request that awaits RESPOND_IF_READY */
	uint8_t token;
	unsigned int times_busy;
	unsigned int times_deferred;
	bool has_discarded;		/* the last request for a proof */

	bool outstanding;		/* an IF-SEND awaits its IF-RECV */
	enum operation operation;	/* of that IF-SEND */
	bool response_is_lost;
	uint64_t ready_at_ms;
	struct bytes response;
};

struct security {
	unsigned int number;		/* unique in the process, but for paths */
	struct security_options options, staged;
	struct chain chains[SLOT_COUNT];
	struct connection connections[CONNECTION_COUNT];

	bool fired[FAULT_COUNT];	/* one-shot faults that fired since the commit */
	unsigned int opportunities[FAULT_COUNT];	/* what fault-at= counts */
	unsigned int delay_ms;		/* for security_take_delay_ms() */
	bool has_signed;
	unsigned int readings;		/* of the measurement that changes */
	struct bytes last_challenge_auth, last_measurements, last_key_exchange_rsp, last_record;

	enum security_transport transport;	/* 0: any */
	unsigned int sessions_begun;
	bool has_tunnelled;
	struct bytes known_host;	/* the chain of the last host that proved its key */
	uint8_t known_host_slot;

	struct bytes echoes[ECHO_COUNT];
	struct tper *tper;		/* NULL without opal=yes */

	security_forward_fn *forward;
	void *forward_context;
	security_relay_fn *relay;
	void *relay_context;
	struct record record;
};

/* One request, at least as long as request_length() says, and its response */
struct exchange {
	struct security *sec;
	struct connection *conn;
	struct connection_state *state;
	const uint8_t *request;
	size_t request_len;
	struct bytes *response;
	bool is_secured;		/* it came in a record of the connection's session */
	bool is_signed;
};

/* A buffer that starts with a request, or with a part of one */
struct raw_request {
	const struct connection_state *state;
	const uint8_t *data;
	size_t len;
};

/* Where a request is allowed: outside a session, during its handshake, or in it */
enum scope { OUTSIDE = 1, IN_HANDSHAKE = 2, IN_SESSION = 4 };

struct request_kind {
	const char *name;
	uint8_t code;
	enum phase phase;		/* the only phase that allows it */
	unsigned int scopes;
	uint32_t needs;			/* one of these flags of the drive's, if any */
	enum transcript transcript;
	size_t (*length)(const struct raw_request *raw);	/* NULL: the header alone */
	void (*answer)(struct exchange *x);	/* NULL: it carries or fetches another request */
};

static inline bool has_fault(const struct security *sec, enum fault fault)
{
	return sec->options.fault[fault];
}

/* What goes into the reserved bits @mask of a field */
static inline uint32_t reserved(const struct security *sec, uint32_t mask)
{
	return has_fault(sec, FAULT_RESERVED_SET) ? mask : 0;
}

static inline void put_reserved(struct bytes *out, const struct security *sec, size_t len)
{
	bytes_fill(out, reserved(sec, 0xff), len);
}

static inline struct bytes *transcript_of(const struct exchange *x, enum transcript transcript)
{
	if (x->is_secured && transcript == TRANSCRIPT_MEASUREMENTS)
		transcript = TRANSCRIPT_SESSION_MEASUREMENTS;
	return &x->conn->transcripts[transcript];
}

/* relay.c */
enum security_status relay_send(struct security *sec, uint16_t specific, const void *buf,
				size_t len);
enum security_status relay_receive(struct security *sec, uint16_t specific, size_t allocation,
				   struct bytes *out);

/* information.c and rules.c */
enum security_status information_put(struct security *sec, uint16_t page, struct bytes *out);
bool rules_admit(struct security *sec, const struct security_command *command);

/* protocols.c */
bool protocols_has(struct security *sec, uint8_t protocol);
bool protocols_agree(const struct security_options *options, enum security_transport transport,
		     struct security_error *err);
enum security_status protocols_lack(struct security *sec);
enum security_status protocols_send(struct security *sec, uint8_t protocol, uint16_t specific,
				    const uint8_t *buf, size_t len);
enum security_status protocols_receive(struct security *sec, uint8_t protocol, uint16_t specific,
				       size_t allocation, struct bytes *out);

/* requests.c */
extern const struct request_kind request_kinds[];	/* ends with a row without a name */
const struct request_kind *request_kind(uint8_t code);
size_t request_length(const struct connection_state *state, const uint8_t *buf, size_t len);

/* responder.c */
void connection_drop_unfinished(struct connection *conn);
void connection_reset(struct security *sec, struct connection *conn);
void responder_answer(struct exchange *x);
bool version_fits(const struct security *sec, const struct connection_state *state,
		  const uint8_t *request);
bool responder_admits_version(struct exchange *x);
void answer_begin(struct exchange *x, uint8_t param1, uint8_t param2);
void answer_error(struct exchange *x, enum spdm_error code);
bool refuse(struct exchange *x, enum spdm_error code, const char *why);
void transcript_put(struct bytes *transcript, const struct security *sec, const uint8_t *message,
		    size_t len);

/* chunks.c */
void chunks_answer(struct exchange *x);
size_t chunks_largest_response(const struct exchange *x);

/* capabilities.c and negotiate.c */
void answer_get_version(struct exchange *x);
void answer_get_capabilities(struct exchange *x);
void answer_negotiate_algorithms(struct exchange *x);
bool version_is_offered(const struct security *sec, uint8_t version);
void put_supported_algorithms(struct exchange *x);

/* slots.c */
void answer_get_digests(struct exchange *x);
void answer_get_certificate(struct exchange *x);
void answer_get_key_pair_info(struct exchange *x);
bool slot_can_sign(struct exchange *x, unsigned int slot, enum key_use use);
uint8_t slot_mask(const struct security *sec);
void put_chain_digest(struct bytes *out, const struct exchange *x, unsigned int slot);

/* challenge.c and measurements.c */
bool admits_summary_type(struct exchange *x, uint8_t type);
void answer_challenge(struct exchange *x);
void answer_get_measurements(struct exchange *x);
void put_measurement_summary(struct exchange *x, enum summary_type type);

/* signing.c */
uint8_t reported_slot(const struct exchange *x, unsigned int slot);
void put_opaque_data_and_context(struct exchange *x);
void put_signed_message(struct bytes *out, const struct exchange *x, const struct bytes *transcript,
			const char *purpose);
void put_signature_over(struct exchange *x, const struct chain *signer,
			const struct bytes *transcript, const char *purpose);
void put_signature(struct exchange *x, unsigned int slot, enum transcript transcript,
		   const char *purpose);

/* inject.c */
bool fault_fires(struct security *sec, enum fault fault);
void faults_enter_session(struct security *sec);
bool inject_silence(struct security *sec, struct connection *conn, uint8_t code);
bool inject_error(struct exchange *x);
bool inject_not_ready(struct exchange *x);
void inject_tampering(struct exchange *x);
void inject_garbage(struct exchange *x);
void fill_from_seed(const struct security *sec, unsigned int salt, uint8_t *data, size_t len);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* What the requester's files share. */
#ifndef _SPDM_INTERNAL_H
#define _SPDM_INTERNAL_H

#include <crypto/hash.h>
#include <linux/bytecursor.h>
#include <linux/spdm_requester.h>

#include "wire.h"

struct public_key;
struct spdm_session;

#define SPDM_MAX_SIG_SIZE	512

/*
 * The DataTransferSize that we advertise. A chain of 4 KiB fits the usual one
 * whole, and it is a number of 512-byte blocks. QEMU passes on no more than that,
 * a transport's header included.
 */
#define SPDM_TRANSFER_SIZE		4608
#define SPDM_LARGE_TRANSFER_SIZE	SZ_32K

enum spdm_scheme {
	SPDM_ECDSA,
	SPDM_RSASSA,
	SPDM_RSAPSS,
	SPDM_ECDHE,
	SPDM_FFDHE,
};

/**
 * struct spdm_alg - an algorithm of any kind
 * @name: ours, which is ABI
 * @crypto: its name in the crypto API
 * @bit: its bit in NEGOTIATE_ALGORITHMS and ALGORITHMS
 * @size: the bytes of a digest, a signature, a cipher's key or ExchangeData
 * @key_bits: the size of the modulus or curve of a signature or a key agreement
 * @scheme: the family of a signature or a key agreement
 * @hmac: the crypto API's name for the HMAC of a hash
 * @verifier: the crypto API's name for the algorithm that verifies signatures with it, or NULL
 */
struct spdm_alg {
	const char *name;
	const char *crypto;
	u32 bit;
	u16 size;
	u16 key_bits;
	enum spdm_scheme scheme;
	const char *hmac;
	const char *verifier;
};

/* Once it is @probed, @available has the bits of the rows that the running kernel implements. */
struct spdm_alg_table {
	const struct spdm_alg *rows;
	unsigned int nr_rows;
	u32 available;
	bool probed;
};

static inline u32 spdm_available(const struct spdm_alg_table *table)
{
	return READ_ONCE(table->available);
}

/**
 * enum spdm_alg_set - algorithms that are prepared together
 * @SPDM_SET_SIGNATURES: all that an attestation can need, since a reset may change the choice
 * @SPDM_SET_SESSIONS: the HMACs, the ciphers and ECDHE
 * @SPDM_SET_FFDHE2048: that group. Its self-test alone costs more than either set above.
 * @SPDM_SET_FFDHE3072: that group
 * @SPDM_SET_FFDHE4096: that group
 * @SPDM_ALG_SETS: the number of sets
 */
enum spdm_alg_set {
	SPDM_SET_SIGNATURES,
	SPDM_SET_SESSIONS,
	SPDM_SET_FFDHE2048,
	SPDM_SET_FFDHE3072,
	SPDM_SET_FFDHE4096,
	SPDM_ALG_SETS,
};

/* What we ask for: capabilities for sessions, and the bits of algorithms. */
struct spdm_offer {
	u32 caps;
	u32 asym;
	u32 hash;
	u16 req_asym;
};

/* An ERROR: the code of the @request, the ErrorCode, and ResponseTooLarge's ActualSize or 0. */
struct spdm_error_response {
	u8 request;
	u8 code;
	u32 size;
};

/**
 * struct spdm_conn - one connection, from GET_VERSION on; used by one task at a time
 * @transport: the device's transport
 * @quirks: what is known of the device
 * @session: the session that this connection is for, or NULL
 * @offer: what the negotiation is to offer
 * @version: the version in use
 * @versions: bit N is set if the device has version 1.N
 * @caps: the device's capability flags
 * @our_caps: the flags that we sent
 * @ct_us: the device's cryptographic timeout
 * @send_size: the device's DataTransferSize, U32_MAX before 1.2
 * @max_send_size: the device's MaxSPDMmsgSize
 * @recv_size: our DataTransferSize
 * @chunk_handle: names the last request that was sent in chunks
 * @multi_key: MULTI_KEY_CONN_RSP
 * @general_opaque: the device has selected the general format of opaque data
 * @asym: the signature algorithm, NULL if the device selected none
 * @hash: the hash algorithm
 * @measurement_alg: the name of the measurements' hash, NULL without any
 * @measurement_size: the size of that hash, 0 if the device has only raw values
 * @dhe: the key agreement; like the next three, NULL if none was selected
 * @aead: the cipher
 * @req_asym: the host's signature algorithm
 * @key_schedule: the device has DSP0274's
 * @tfm: implements @hash
 * @vca: the negotiation's transcript
 * @m1: the running hash of M1, which CHALLENGE_AUTH signs
 * @l1: L1, which MEASUREMENTS signs
 * @slots: bit N is set if slot N holds a chain
 * @digests: the digest of each slot's chain
 * @digests_signed: a signature that has been verified covers @digests
 * @first_digests: the DIGESTS that a multi-key session's transcript includes
 * @key_usage: what each slot's key may sign
 * @portions: the chain being fetched
 * @portions_total: the length that the device gave for it
 * @chain: the chain whose key is to sign
 * @slot: the slot of @chain
 * @has_summary: @summary is set
 * @summary: the hash of all measurements, from a verified signature
 * @nr_indices: how many measurements the device has said that it has
 * @blocks: the measurement blocks in @l1, which nothing covers yet
 * @blocks_changed: the device says that they have changed while they were read
 * @record: measurement blocks that a signature or @summary covers
 * @unproved: blocks that have turned out not to be covered
 * @signed_l1: the last L1 that verified, and its signature
 * @refusal: the answer to the last request, if that was an ERROR; else all zero
 * @resent: a request has been sent twice
 * @wants_key_exchange: the proof needs KEY_EXCHANGE, which the device has and we did not offer
 * @wants_other_asym: a chain that was refused may be one for another signature algorithm
 */
struct spdm_conn {
	struct spdm_transport *transport;
	struct spdm_quirks *quirks;
	struct spdm_session *session;
	struct spdm_offer offer;

	u8 version;
	u16 versions;
	u32 caps;
	u32 our_caps;
	u64 ct_us;
	u32 send_size;
	u32 max_send_size;
	u32 recv_size;
	u8 chunk_handle;
	bool multi_key;
	bool general_opaque;
	const struct spdm_alg *asym;
	const struct spdm_alg *hash;
	const char *measurement_alg;
	u8 measurement_size;
	const struct spdm_alg *dhe;
	const struct spdm_alg *aead;
	const struct spdm_alg *req_asym;
	bool key_schedule;
	struct crypto_shash *tfm;

	struct spdm_buf vca;
	struct shash_desc *m1;
	struct spdm_buf l1;

	u8 slots;
	u8 digests[SPDM_SLOTS][SPDM_MAX_HASH_SIZE];
	bool digests_signed;
	struct spdm_buf first_digests;
	u16 key_usage[SPDM_SLOTS];
	struct spdm_buf portions;
	size_t portions_total;
	struct spdm_chain *chain;
	u8 slot;

	bool has_summary;
	u8 summary[SPDM_MAX_HASH_SIZE];
	u8 nr_indices;
	struct spdm_buf blocks;
	bool blocks_changed;
	struct spdm_buf record;
	struct spdm_buf unproved;
	struct spdm_buf signed_l1;

	struct spdm_error_response refusal;
	bool resent;
	bool wants_key_exchange;
	bool wants_other_asym;
};

/**
 * struct spdm_exchange - a request and the response to it, for a handler
 * @req: the request; @req.len is its length
 * @rsp: the response and any padding. A handler finds the response's length by
 *	reading it to its last field, and hashes nothing past @rsp.pos.
 * @req_hdr: the request's header, which @req has passed
 * @rsp_hdr: the response's header, which @rsp has passed. Its version and code
 *	are the expected ones.
 *
 * A handler checks a response against the request's bytes, and not against the
 * state that built them, so tests can replay another requester's requests.
 */
struct spdm_exchange {
	struct bytecursor req;
	struct bytecursor rsp;
	const struct spdm_header *req_hdr;
	const struct spdm_header *rsp_hdr;
};

/**
 * struct spdm_request_type - what is particular to one request
 * @code: its request code
 * @name: for messages
 * @handle: checks and processes the response; NULL if that is only a header
 * @prepare: runs before the request is sent, or NULL
 * @restarts_m1: M1 goes back to the VCA alone before the request is sent
 * @continues_l1: L1 outlasts the request, if that succeeds
 *
 * The file that builds a request defines its type. The two flags follow DSP0274's
 * rules for M1/M2 and for L1/L2. No CHALLENGE follows a handshake on one
 * connection, so the requests of a session leave M1 alone.
 */
struct spdm_request_type {
	u8 code;
	const char *name;
	int (*handle)(struct spdm_conn *conn, struct spdm_exchange *x);
	int (*prepare)(struct spdm_conn *conn, const struct spdm_header *req);
	bool restarts_m1;
	bool continues_l1;
};

#define spdm_conn_fail(conn, reason, ...) \
	spdm_fail(&(conn)->transport->error, reason, __VA_ARGS__)

static inline struct spdm_header spdm_header(const struct spdm_conn *conn, u8 code,
					     u8 param1, u8 param2)
{
	return (struct spdm_header){ conn->version, code, param1, param2 };
}

static inline bool spdm_both_have(const struct spdm_conn *conn, u32 cap)
{
	return conn->caps & conn->our_caps & cap;
}

static inline bool spdm_offered_sessions(const struct spdm_conn *conn)
{
	return conn->our_caps & (SPDM_KEY_EX_CAP | SPDM_PSK_CAP);
}

static inline bool spdm_is_anchored(const struct spdm_conn *conn)
{
	return conn->chain && conn->chain->root;
}

/* Whether @ret comes of what the device has sent, and not of the bus or the host. */
static inline bool spdm_is_answer(int ret)
{
	return ret == -EKEYREJECTED || ret == -EPROTO || ret == -EREMOTEIO || ret == -EMSGSIZE ||
	       ret == -EOPNOTSUPP;
}

/* The size of the RequesterContext fields. */
static inline size_t spdm_context_size(const struct spdm_conn *conn)
{
	return conn->version >= SPDM_V13 ? SPDM_CONTEXT_SIZE : 0;
}

/* 2^@exponent microseconds, capped at over an hour, which is past any deadline. */
static inline u64 spdm_exponent_us(u8 exponent)
{
	return BIT_ULL(min_t(u8, exponent, 32));
}

/* Before 6.12.88, Linux's RSA returns -ENOMEM for a signature that is all zeros. */
static inline bool spdm_signature_is_zero(const u8 *sig, size_t len)
{
	return !memchr_inv(sig, 0, len);
}

static inline int spdm_digest(struct spdm_conn *conn, const void *data, size_t len, u8 *digest)
{
	return crypto_shash_tfm_digest(conn->tfm, data, len, digest);
}

/* The ErrorCode of an ERROR response, else 0, which is reserved. */
static inline u8 spdm_error_code(const struct spdm_buf *rsp)
{
	struct bytecursor c = bytecursor(rsp->data, rsp->len);
	const struct spdm_header *hdr = cursor_take(&c, sizeof(*hdr));

	return hdr && hdr->code == SPDM_ERROR ? hdr->param1 : 0;
}

/* buf.c */
int spdm_buf_grow(struct spdm_buf *buf, size_t len, gfp_t gfp);

/* log.c */
void spdm_log_request(struct spdm_conn *conn, const void *req, size_t len);
void spdm_log_response(struct spdm_conn *conn, const struct spdm_buf *rsp);
void spdm_log_read(struct spdm_conn *conn, const struct bytecursor *rsp, bool whole);
void spdm_log_certs(struct spdm_log *log, struct bytecursor certs, u8 flawed, const char *clause);

/* algorithms.c */
extern struct spdm_alg_table spdm_asym_algs;
extern struct spdm_alg_table spdm_hash_algs;
extern struct spdm_alg_table spdm_dhe_algs;
extern struct spdm_alg_table spdm_aead_algs;
void spdm_probe_set(enum spdm_alg_set set);
enum spdm_alg_set spdm_dhe_set(const struct spdm_alg *dhe);
u32 spdm_alg_bit(const struct spdm_alg_table *table, const char *name);
const struct spdm_alg *spdm_selected_alg(const struct spdm_alg_table *table, u32 offered,
					 u32 selected);
const char *spdm_measurement_alg_name(u32 selected);

/* prepare.c */
void spdm_prepare(enum spdm_alg_set set);
void spdm_prepare_again(enum spdm_alg_set set);
void spdm_prepare_all(void);
int spdm_await(struct spdm_transport *transport, enum spdm_alg_set set);
void spdm_prepare_exit(void);

/* chain.c */
bool spdm_slot_holds(const struct spdm_conn *conn, u8 slot, const struct spdm_chain *chain);
struct spdm_chain *spdm_chain_validate(struct spdm_conn *conn, u8 slot,
				       const struct spdm_buf *raw, struct key *roots);
int spdm_chain_rebuild(const struct spdm_chain *chain, struct spdm_buf *raw);
struct spdm_chain *spdm_chain_get(struct spdm_chain *chain);
void spdm_chain_put(struct spdm_chain *chain);
DEFINE_FREE(spdm_chain_put, struct spdm_chain *, spdm_chain_put(_T))

/* conn.c */
struct spdm_conn *spdm_conn_alloc(struct spdm_transport *transport, struct spdm_quirks *quirks);
void spdm_conn_free(struct spdm_conn *conn);
DEFINE_FREE(spdm_conn_free, struct spdm_conn *, spdm_conn_free(_T))
bool spdm_may_restart(struct spdm_transport *transport, int *ret, unsigned int *restarts);
int spdm_malformed(struct spdm_conn *conn, const char *what);
int spdm_start_hashing(struct spdm_conn *conn);
int spdm_transcript_add(struct spdm_buf *transcript, const struct spdm_exchange *x);
int spdm_m1_restart(struct spdm_conn *conn);
int spdm_m1_add(struct spdm_conn *conn, const struct spdm_exchange *x);

/* signature.c */
int spdm_verify_signature(struct spdm_conn *conn, const char *context, const u8 *digest,
			  const u8 *sig);
int spdm_sign(struct spdm_conn *conn, struct key *key, const char *context, const u8 *digest,
	      u8 *sig);

/* transfer.c */
u64 spdm_wait_us(const struct spdm_conn *conn, bool signs);
int spdm_back_off(struct spdm_conn *conn, unsigned int tries, u64 hint_us);
int spdm_transfer(struct spdm_conn *conn, const void *req, size_t len, struct spdm_buf *rsp);

/* chunk.c */
int spdm_chunk_send(struct spdm_conn *conn, const void *req, size_t len, struct spdm_buf *rsp);
int spdm_chunk_get(struct spdm_conn *conn, u8 handle, struct spdm_buf *rsp);

/* exchange.c */
int spdm_exchange(struct spdm_conn *conn, const struct spdm_request_type *type, const void *req,
		  size_t len);

/* negotiate.c */
extern const struct spdm_request_type spdm_req_get_version;
extern const struct spdm_request_type spdm_req_get_capabilities;
extern const struct spdm_request_type spdm_req_negotiate_algorithms;
int spdm_get_capabilities(struct spdm_conn *conn);
int spdm_negotiate_algorithms(struct spdm_conn *conn);
int spdm_need_key_exchange(struct spdm_conn *conn);
int spdm_negotiate(struct spdm_conn *conn);
int spdm_reset_connection(struct spdm_conn *conn);

/* certificate.c */
extern const struct spdm_request_type spdm_req_get_digests;
extern const struct spdm_request_type spdm_req_get_certificate;
int spdm_get_digests(struct spdm_conn *conn);
int spdm_get_certificate(struct spdm_conn *conn, u8 slot);
void spdm_read_lengths(struct bytecursor *c, bool large, u32 *first, u32 *second);

/* challenge.c */
extern const struct spdm_request_type spdm_req_challenge;
int spdm_challenge(struct spdm_conn *conn, bool summary);

/* measurements.c */
extern const struct spdm_request_type spdm_req_get_measurements;
int spdm_count_blocks(struct bytecursor record);
int spdm_check_digest_sizes(struct spdm_conn *conn, const struct spdm_buf *blocks);
bool spdm_can_sign_measurements(const struct spdm_conn *conn, u8 slot);
int spdm_get_measurements(struct spdm_conn *conn, bool sign, const u8 *nonce);
int spdm_find_indices(struct spdm_conn *conn, unsigned long *indices);

/* summary.c */
int spdm_check_summary(struct spdm_conn *conn);

/* slots.c */
u16 spdm_slot_uses(const struct spdm_conn *conn, u8 slot);
bool spdm_any_slot_has(const struct spdm_conn *conn, u16 use);
int spdm_choose_chain(struct spdm_conn *conn, const struct spdm_attest_args *args);
int spdm_with_other_key(struct spdm_conn *conn, u16 use, struct key *roots,
			int (*sign)(struct spdm_conn *conn));

/* evidence.c */
struct spdm_evidence *spdm_take_evidence(struct spdm_conn *conn);

/* replay.c */
int spdm_request(struct spdm_conn *conn, const void *req, size_t len);

#endif /* _SPDM_INTERNAL_H */

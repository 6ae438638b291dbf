/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A requester for the Security Protocol and Data Model (DMTF DSP0274).
 *
 * It is independent of the bus: the caller supplies a struct spdm_transport.
 */
#ifndef _LINUX_SPDM_REQUESTER_H
#define _LINUX_SPDM_REQUESTER_H

#include <linux/bytecursor.h>
#include <linux/cleanup.h>
#include <linux/kref.h>
#include <linux/sizes.h>
#include <linux/spdm_chain.h>
#include <linux/types.h>

struct key;
struct spdm_log;

#define SPDM_NONCE_SIZE		32
#define SPDM_INDICES		256
#define SPDM_DETAIL_SIZE	96
#define SPDM_MAX_MESSAGE_SIZE	SZ_1M

/* Why an operation failed. spdm_reason_name() gives the names that are ABI. */
enum spdm_reason {
	SPDM_OK,
	SPDM_BAD_CHAIN,
	SPDM_BAD_MEASUREMENTS,
	SPDM_BAD_RECORD,
	SPDM_BAD_RESPONSE,
	SPDM_BAD_SIGNATURE,
	SPDM_BLACKLISTED,
	SPDM_CANNOT_SIGN,
	SPDM_CHAIN_TOO_LARGE,
	SPDM_COMMAND_REJECTED,
	SPDM_DRIVE_ERROR,
	SPDM_EMPTY_REPLY,
	SPDM_IDENTITY_CHANGED,
	SPDM_INTERNAL_ERROR,
	SPDM_IO_ERROR,
	SPDM_MESSAGE_TOO_LARGE,
	SPDM_NO_COMMON_ALGORITHM,
	SPDM_NO_COMMON_VERSION,
	SPDM_NO_HOST_KEY,
	SPDM_NO_MEMORY,
	SPDM_NO_SESSIONS,
	SPDM_NOT_ATTESTED,
	SPDM_RESTART,
	SPDM_SESSION_ENDED,
	SPDM_TIMEOUT,
	SPDM_TOO_MANY_CERTIFICATES,
	SPDM_STANDBY,
	SPDM_NR_REASONS
};

/**
 * struct spdm_error - why an operation failed
 * @reason: the class of failure
 * @detail: a message for the log; never holds text that the device chose
 */
struct spdm_error {
	enum spdm_reason reason;
	char detail[SPDM_DETAIL_SIZE];
};

__printf(3, 4)
int spdm_fail(struct spdm_error *err, enum spdm_reason reason, const char *fmt, ...);
void spdm_error_complete(struct spdm_error *err, int ret);
const char *spdm_reason_name(enum spdm_reason reason);

/**
 * struct spdm_buf - a growable byte buffer; all zero is an empty one
 * @data: from kmalloc() or kvmalloc()
 * @len: bytes in use
 * @size: bytes allocated
 */
struct spdm_buf {
	u8 *data;
	size_t len;
	size_t size;
};

int spdm_buf_reserve(struct spdm_buf *buf, size_t len);
int spdm_buf_append(struct spdm_buf *buf, const void *data, size_t len);
void spdm_buf_free(struct spdm_buf *buf);
DEFINE_FREE(spdm_buf, struct spdm_buf, spdm_buf_free(&_T))

/**
 * struct spdm_transfer - one request and its response
 * @req: the request
 * @req_len: its length
 * @first: the request starts a new connection and discards any earlier one
 * @secured: both are secured messages (DSP0277), and not plain ones
 * @rsp_size: the transport must make room for a response this long
 * @rsp_unbounded: nothing that was negotiated keeps the response within
 *	@rsp_size, so the transport should ask for its length if it can
 * @in_chunks: the request asks for a chunk of a large response
 * @timeout_us: the response timeout that the device has advertised
 * @patience_us: the former name of @timeout_us
 * @rsp: empty on entry; receives the response, which padding may follow
 * @wait_us: the response is not to be fetched sooner, unless the device says that it is ready
 */
struct spdm_transfer {
	const void *req;
	size_t req_len;
	bool first;
	bool secured;
	size_t rsp_size;
	bool rsp_unbounded;
	bool in_chunks;
	union {
		u64 timeout_us;
		u64 patience_us;
	};
	struct spdm_buf *rsp;
	u64 wait_us;
};

/**
 * enum spdm_silence - why a device has taken a request and given no response in its time
 * @SPDM_NOT_SILENT: that has not happened, or the transport cannot tell
 * @SPDM_DISCARDED: the device says that it has no such request
 * @SPDM_UNANSWERED: it may have carried the request out
 */
enum spdm_silence {
	SPDM_NOT_SILENT,
	SPDM_DISCARDED,
	SPDM_UNANSWERED,
};

/**
 * struct spdm_transport - the transport to one device
 * @name: names the device in traces
 * @transfer: sends a request and receives the response
 * @sleep: waits before a request is tried again
 * @header_size: bytes in front of each response that take up the same buffer
 * @silence: @transfer may set it when it fails; the requester clears it
 * @error: where the requester and both operations record a failure
 * @log: receives the plain messages, or NULL
 *
 * The requester has no clock and retries for as long as the device asks it to.
 * The transport ends that by failing both operations once its deadline is past.
 * It reports a device that has lost its state as %SPDM_RESTART.
 */
struct spdm_transport {
	const char *name;
	int (*transfer)(struct spdm_transport *transport, const struct spdm_transfer *xfer);
	int (*sleep)(struct spdm_transport *transport, u64 us);
	u32 header_size;
	enum spdm_silence silence;
	struct spdm_error error;
	struct spdm_log *log;
};

/**
 * struct spdm_evidence - what a device has proved; never changes once made
 * @ref: reference count
 * @version: the SPDM version, as on the wire
 * @slot: the slot that holds @chain
 * @multi_key: the device may have a key for each slot
 * @signature_alg: name of the signature algorithm
 * @hash_alg: name of the hash algorithm
 * @measurement_alg: name of the hash of the measurements, NULL without any
 * @chain: the chain whose key has signed
 * @transcript: the signed measurement transcript and then its signature;
 *	empty unless the key of @chain has signed the measurements
 * @record: the measurement blocks, for spdm_next_measurement()
 * @unproved: blocks that no signature covers, which anybody may have written. If there are
 *	any, @record is empty and @measurement_alg is NULL.
 */
struct spdm_evidence {
	struct kref ref;
	u8 version;
	u8 slot;
	bool multi_key;
	const char *signature_alg;
	const char *hash_alg;
	const char *measurement_alg;
	struct spdm_chain *chain;
	struct spdm_buf transcript;
	struct spdm_buf record;
	struct spdm_buf unproved;
};

static inline struct spdm_evidence *spdm_evidence_get(struct spdm_evidence *evidence)
{
	if (evidence)
		kref_get(&evidence->ref);
	return evidence;
}

void spdm_evidence_put(struct spdm_evidence *evidence);
DEFINE_FREE(spdm_evidence_put, struct spdm_evidence *, spdm_evidence_put(_T))

/**
 * struct spdm_measurement - one measurement block
 * @index: unique within a record
 * @type: the name of what was measured
 * @raw: @value is a raw bit stream and not a digest
 * @value: points into the record
 * @len: length of @value
 */
struct spdm_measurement {
	u8 index;
	const char *type;
	bool raw;
	const u8 *value;
	size_t len;
};

bool spdm_next_measurement(struct bytecursor *record, struct spdm_measurement *m);

/**
 * struct spdm_quirks - deviations detected in a device; all zero at first
 * @needs_challenge: it refuses measurements until it has been challenged
 * @large_transfers: it cannot chunk, and has a response over the usual size
 * @second_layout: its last session used the second of the two record layouts
 * @big_endian: its last session put the sequence number in the nonce big-endian
 * @needs_time: it loses a response that is fetched too early
 * @needs_key_exchange: its key signs nothing but KEY_EXCHANGE
 * @cert_length: the Length that it takes in GET_CERTIFICATE, or 0 for the usual one
 * @avoid_asym: the signature algorithms that it prefers to that of its anchored chain
 * @indices: if any is set, it gives its measurements only one by one, and has these
 */
struct spdm_quirks {
	bool needs_challenge;
	bool large_transfers;
	bool second_layout;
	bool big_endian;
	bool needs_time;
	bool needs_key_exchange;
	u16 cert_length;
	u16 avoid_asym;
	DECLARE_BITMAP(indices, SPDM_INDICES);
};

/**
 * struct spdm_attest_args - how to attest a device
 * @roots: keyring of the trusted roots
 * @quirks: updated with what has led to a proof; keep it for the next time
 * @held: earlier evidence from this device, or NULL. Its chain is not fetched
 *	again while the device reports the same digest, but is validated again.
 * @nonce: %SPDM_NONCE_SIZE bytes for the device to sign its measurements over,
 *	or NULL for a random one. Evidence over a nonce that somebody else chose
 *	proves freshness to them alone.
 * @also_holds: other evidence, or NULL. The device must also sign for the digest of
 *	that evidence's chain in that evidence's slot. That requires CHALLENGE, or
 *	KEY_EXCHANGE on a multi-key connection.
 * @skip_slots: bit N keeps slot N from being used
 * @always_challenge: send CHALLENGE even where signed measurements would do
 */
struct spdm_attest_args {
	struct key *roots;
	struct spdm_quirks *quirks;
	const struct spdm_evidence *held;
	const u8 *nonce;
	const struct spdm_evidence *also_holds;
	u8 skip_slots;
	bool always_challenge;
};

struct spdm_evidence *spdm_attest(struct spdm_transport *transport,
				  const struct spdm_attest_args *args);
void spdm_prepare_groups(void);

#endif /* _LINUX_SPDM_REQUESTER_H */

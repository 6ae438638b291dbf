// SPDX-License-Identifier: GPL-2.0
/* What a module that includes only this header could use in release 5abacb3. */

#include <linux/spdm.h>

#include "released.h"

CONSTANT(SPDM_NONCE_SIZE, 32);
CONSTANT(SPDM_DETAIL_SIZE, 96);
CONSTANT(SPDM_MAX_HASH_SIZE, 64);
CONSTANT(SPDM_MAX_CERTS, 16);
CONSTANT(SPDM_MAX_CHAIN_SIZE, 65536);
CONSTANT(SPDM_MAX_MESSAGE_SIZE, 1048576);

ENUMERATORS(spdm_reason, SPDM_OK, SPDM_BAD_CHAIN, SPDM_BAD_MEASUREMENTS, SPDM_BAD_RECORD,
	    SPDM_BAD_RESPONSE, SPDM_BAD_SIGNATURE, SPDM_BLACKLISTED, SPDM_CANNOT_SIGN,
	    SPDM_CHAIN_TOO_LARGE, SPDM_COMMAND_REJECTED, SPDM_DRIVE_ERROR, SPDM_EMPTY_REPLY,
	    SPDM_IDENTITY_CHANGED, SPDM_INTERNAL_ERROR, SPDM_IO_ERROR, SPDM_MESSAGE_TOO_LARGE,
	    SPDM_NO_COMMON_ALGORITHM, SPDM_NO_COMMON_VERSION, SPDM_NO_HOST_KEY, SPDM_NO_MEMORY,
	    SPDM_NO_SESSIONS, SPDM_NOT_ATTESTED, SPDM_RESTART, SPDM_SESSION_ENDED, SPDM_TIMEOUT,
	    SPDM_TOO_MANY_CERTIFICATES, SPDM_NR_REASONS);
CONSTANT(SPDM_OK, 0);

MEMBER(spdm_error, reason, enum spdm_reason);
MEMBER(spdm_error, detail, char[SPDM_DETAIL_SIZE]);

MEMBER(spdm_buf, data, u8 *);
MEMBER(spdm_buf, len, size_t);
MEMBER(spdm_buf, size, size_t);

MEMBER(spdm_transfer, req, const void *);
MEMBER(spdm_transfer, req_len, size_t);
MEMBER(spdm_transfer, first, bool);
MEMBER(spdm_transfer, secured, bool);
MEMBER(spdm_transfer, rsp_size, size_t);
MEMBER(spdm_transfer, rsp_unbounded, bool);
MEMBER(spdm_transfer, in_chunks, bool);
MEMBER(spdm_transfer, patience_us, u64);
MEMBER(spdm_transfer, rsp, struct spdm_buf *);

MEMBER(spdm_transport, name, const char *);
MEMBER(spdm_transport, transfer, int (*)(struct spdm_transport *, const struct spdm_transfer *));
MEMBER(spdm_transport, sleep, int (*)(struct spdm_transport *, u64));
MEMBER(spdm_transport, header_size, u32);
MEMBER(spdm_transport, error, struct spdm_error);

MEMBER(spdm_chain, ref, struct kref);
MEMBER(spdm_chain, leaf, const u8 *);
MEMBER(spdm_chain, leaf_len, size_t);
MEMBER(spdm_chain, identity, u8[SHA256_DIGEST_SIZE]);
MEMBER(spdm_chain, leaf_key, u8[SHA256_DIGEST_SIZE]);
MEMBER(spdm_chain, root, char *);
MEMBER(spdm_chain, nr_certs, unsigned int);

MEMBER(spdm_evidence, ref, struct kref);
MEMBER(spdm_evidence, version, u8);
MEMBER(spdm_evidence, slot, u8);
MEMBER(spdm_evidence, signature_alg, const char *);
MEMBER(spdm_evidence, hash_alg, const char *);
MEMBER(spdm_evidence, measurement_alg, const char *);
MEMBER(spdm_evidence, chain, struct spdm_chain *);
MEMBER(spdm_evidence, transcript, struct spdm_buf);
MEMBER(spdm_evidence, record, struct spdm_buf);

MEMBER(spdm_measurement, index, u8);
MEMBER(spdm_measurement, type, const char *);
MEMBER(spdm_measurement, raw, bool);
MEMBER(spdm_measurement, value, const u8 *);
MEMBER(spdm_measurement, len, size_t);

MEMBER(spdm_quirks, needs_challenge, bool);
MEMBER(spdm_quirks, large_transfers, bool);
MEMBER(spdm_quirks, second_layout, bool);
MEMBER(spdm_quirks, big_endian, bool);

MEMBER(spdm_attest_args, roots, struct key *);
MEMBER(spdm_attest_args, quirks, struct spdm_quirks *);
MEMBER(spdm_attest_args, held, const struct spdm_evidence *);
MEMBER(spdm_attest_args, nonce, const u8 *);
MEMBER(spdm_attest_args, also_holds, const struct spdm_evidence *);
MEMBER(spdm_attest_args, skip_slots, u8);
MEMBER(spdm_attest_args, always_challenge, bool);

FUNCTION(int, spdm_fail, struct spdm_error *, enum spdm_reason, const char *, ...);
FUNCTION(void, spdm_error_complete, struct spdm_error *, int);
FUNCTION(const char *, spdm_reason_name, enum spdm_reason);
FUNCTION(int, spdm_buf_reserve, struct spdm_buf *, size_t);
FUNCTION(int, spdm_buf_append, struct spdm_buf *, const void *, size_t);
FUNCTION(void, spdm_buf_free, struct spdm_buf *);
FUNCTION(int, spdm_chain_append_der, const struct spdm_chain *, struct spdm_buf *);
FUNCTION(struct spdm_evidence *, spdm_evidence_get, struct spdm_evidence *);
FUNCTION(void, spdm_evidence_put, struct spdm_evidence *);
FUNCTION(bool, spdm_next_measurement, struct bytecursor *, struct spdm_measurement *);
FUNCTION(struct spdm_evidence *, spdm_attest, struct spdm_transport *,
	 const struct spdm_attest_args *);

static void __maybe_unused free_at_end_of_scope(void)
{
	struct spdm_evidence *evidence __free(spdm_evidence_put) = NULL;
	struct spdm_buf buf __free(spdm_buf) = {};
}

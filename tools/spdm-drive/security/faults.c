// SPDX-License-Identifier: GPL-2.0
/*
 * The name and meaning of every fault.  A QUIRK is odd but honest, and a
 * requester must authenticate the drive all the same.
 */
#include <string.h>

#include "faults.h"
#include "security.h"

#define QUIRK "harmless: "

static const struct {
	const char *name;
	const char *help;
} faults[FAULT_COUNT] = {
	[FAULT_UNKNOWN_MAKER] = { "unknown-maker",
		"slot 0 holds a sound chain from the maker \"unknown\"" },
	[FAULT_FORGED] = { "forged",
		"genuine chains, but signs with another key" },
	[FAULT_NO_SPDM] = { "no-spdm",
		"has security commands, but not protocol E8h" },

	[FAULT_DIRTY_PADDING] = { "dirty-padding",
		QUIRK "pads every IF-RECV with A5h" },
	[FAULT_SIGNED_PADDING] = { "signed-padding",
		"takes padding into its transcripts" },
	[FAULT_LATE_RESPONSE] = { "late-response",
		"IF-RECV is empty until late-ms= after each IF-SEND" },
	[FAULT_NO_RESPONSE] = { "no-response",
		"takes requests, and never has a response" },
	[FAULT_GARBAGE_PROTOCOLS] = { "garbage-protocols",
		"the protocol list is random bytes" },
	[FAULT_GARBAGE_DISCOVERY] = { "garbage-discovery",
		"Discovery is random bytes" },
	[FAULT_HUGE_PENDING_LENGTH] = { "huge-pending-length",
		"Pending Info announces 4 GiB" },

	[FAULT_RESERVED_SET] = { "reserved-set",
		QUIRK "sets reserved fields to all ones" },
	[FAULT_RESERVED_UNSIGNED] = { "reserved-unsigned",
		"sets a reserved field, but signs it as zero" },
	[FAULT_HUGE_CT_EXPONENT] = { "huge-ct-exponent",
		QUIRK "CTExponent is 255" },
	[FAULT_TAMPERED_NEGOTIATION] = { "tampered-negotiation",
		"sends other CAPABILITIES than it signs" },
	[FAULT_NO_COMMON_VERSION] = { "no-common-version",
		"offers only SPDM 2.0" },
	[FAULT_NO_COMMON_ALGORITHM] = { "no-common-algorithm",
		"selects no signature algorithm" },
	[FAULT_UNOFFERED_ALGORITHM] = { "unoffered-algorithm",
		"selects a signature algorithm that was not offered" },
	[FAULT_TWO_ALGORITHMS] = { "two-algorithms",
		"selects two hash algorithms" },

	[FAULT_BUSY] = { "busy",
		QUIRK "answers each request Busy, repeat= times" },
	[FAULT_BUSY_FOREVER] = { "busy-forever",
		"answers every request Busy" },
	[FAULT_NOT_READY] = { "not-ready",
		QUIRK "ResponseNotReady repeat= times, from GET_DIGESTS on" },
	[FAULT_NOT_READY_FOREVER] = { "not-ready-forever",
		"ResponseNotReady without end, from GET_DIGESTS on" },
	[FAULT_HUGE_RDT_EXPONENT] = { "huge-rdt-exponent",
		"as not-ready-forever, with RDTExponent and RDTM 255" },
	[FAULT_RESYNCH] = { "resynch",
		QUIRK "RequestResynch to the first CHALLENGE or GET_MEASUREMENTS" },
	[FAULT_RESYNCH_FOREVER] = { "resynch-forever",
		"RequestResynch to every CHALLENGE and GET_MEASUREMENTS" },
	[FAULT_ERROR_ONCE] = { "error-once",
		"Unspecified to the first CHALLENGE or GET_MEASUREMENTS" },
	[FAULT_CERTIFICATE_ERROR] = { "certificate-error",
		"Unspecified to GET_CERTIFICATE for slot 0, half way" },
	[FAULT_CHALLENGE_FIRST] = { "challenge-first",
		QUIRK "refuses GET_MEASUREMENTS until it has been challenged" },
	[FAULT_STALE_TRANSCRIPT] = { "stale-transcript",
		"keeps its transcripts across GET_VERSION, until a reset" },

	[FAULT_NO_ROOT] = { "no-root",
		QUIRK "leaves the root out of the chain" },
	[FAULT_NO_AKID] = { "no-akid",
		QUIRK "no authority key identifiers" },
	[FAULT_FOREIGN_PURPOSES] = { "foreign-purposes",
		QUIRK "the leaf's key purposes are TLS's and OCSP's" },
	[FAULT_BOTH_PURPOSES] = { "both-purposes",
		QUIRK "the leaf has SPDM's requester and responder purposes" },
	[FAULT_REQUESTER_PURPOSE] = { "requester-purpose",
		"the leaf has only SPDM's requester purpose" },
	[FAULT_CRITICAL_DICE] = { "critical-dice",
		QUIRK "the leaf has a critical DICE extension" },
	[FAULT_UNKNOWN_EXTENSION] = { "unknown-extension",
		QUIRK "the leaf has an unknown extension, not critical" },
	[FAULT_UNKNOWN_CRITICAL] = { "unknown-critical",
		"the leaf has an unknown critical extension" },
	[FAULT_BAD_LINK_SIGNATURE] = { "bad-link-signature",
		"the signature on the leaf is wrong" },
	[FAULT_BAD_CA_SIGNATURE] = { "bad-ca-signature",
		"the root's signature on the first CA is wrong" },
	[FAULT_WRONG_ISSUER_NAME] = { "wrong-issuer-name",
		"the leaf names another issuer than its signer" },
	[FAULT_ISSUER_NOT_CA] = { "issuer-not-ca",
		"the leaf's issuer is not a CA" },
	[FAULT_PATH_TOO_LONG] = { "path-too-long",
		"a CA with path length 0 has a CA below it" },
	[FAULT_NO_CERT_SIGN] = { "no-cert-sign",
		"the leaf's issuer lacks keyCertSign" },
	[FAULT_NO_DIGITAL_SIGNATURE] = { "no-digital-signature",
		"the leaf lacks digitalSignature" },
	[FAULT_LEAF_IS_CA] = { "leaf-is-ca",
		"the leaf is a CA" },
	[FAULT_SHA1_CERTIFICATE] = { "sha1-certificate",
		"the leaf is signed with SHA-1" },
	[FAULT_RSA1024_ISSUER] = { "rsa1024-issuer",
		"the leaf's issuer has a 1024-bit RSA key" },
	[FAULT_PSS_CERTIFICATE] = { "pss-certificate",
		"the leaf is signed with RSA-PSS" },
	[FAULT_LOOKALIKE_ROOT] = { "lookalike-root",
		"a root with the maker's name and key ID, and another key" },
	[FAULT_PREPENDED_ROOT] = { "prepended-root",
		"the maker's root in front of a foreign chain" },
	[FAULT_FALSE_ROOT_HASH] = { "false-root-hash",
		"the maker's RootHash over a foreign chain without root" },
	[FAULT_WRONG_ROOT_HASH] = { "wrong-root-hash",
		"RootHash is the hash of no certificate" },
	[FAULT_TRAILING_BYTES] = { "trailing-bytes",
		"bytes follow the leaf" },

	[FAULT_WRONG_DIGEST] = { "wrong-digest",
		"DIGESTS does not match the chains" },
	[FAULT_HEADLESS_DIGEST] = { "headless-digest",
		"hashes chains without their Length and RootHash" },
	[FAULT_EMPTY_PORTIONS] = { "empty-portions",
		"certificate portions of no bytes, without end" },

	[FAULT_REVERSED_SIGNATURE] = { "reversed-signature",
		"reverses r and s, or an RSA signature; harmless below SPDM 1.2" },
	[FAULT_OPAQUE_ELEMENTS] = { "opaque-elements",
		QUIRK "opaque data of three padded elements" },
	[FAULT_OPAQUE_NO_FORMAT] = { "opaque-no-format",
		QUIRK "selects no opaque data format, yet sends opaque data" },
	[FAULT_OPAQUE_OVERRUN] = { "opaque-overrun",
		"OpaqueDataLength is 65535, with no data" },
	[FAULT_WRONG_CHAIN_HASH] = { "wrong-chain-hash",
		"CHALLENGE_AUTH has the wrong CertChainHash" },
	[FAULT_WRONG_SUMMARY_HASH] = { "wrong-summary-hash",
		"CHALLENGE_AUTH has the wrong measurement summary" },
	[FAULT_WRONG_CONTEXT] = { "wrong-context",
		"signs another RequesterContext (SPDM 1.3 on)" },
	[FAULT_WRONG_SLOT] = { "wrong-slot",
		"signed responses name another slot" },
	[FAULT_REPLAY] = { "replay",
		"repeats a response that it signed for an earlier nonce" },
	[FAULT_ALTERED_MEASUREMENTS] = { "altered-measurements",
		"changes a measurement after signing" },
	[FAULT_DUPLICATE_INDEX] = { "duplicate-index",
		"two measurement blocks have one index" },
	[FAULT_WRONG_BLOCK_COUNT] = { "wrong-block-count",
		"NumberOfBlocks is one too many" },

	[FAULT_BARE_LARGE_RESPONSE] = { "bare-large-response",
		QUIRK "the last CHUNK_SEND gets a bare LargeResponse" },
	[FAULT_IGNORE_SIZE_LIMIT] = { "ignore-size-limit",
		"sends more than the requester's MaxSPDMmsgSize" },
	[FAULT_ENDLESS_CHUNKS] = { "endless-chunks",
		"chunks that run past the message, without end" },
	[FAULT_EMPTY_CHUNKS] = { "empty-chunks",
		"chunks of no bytes, without end" },
	[FAULT_CHUNK_OUT_OF_SEQUENCE] = { "chunk-out-of-sequence",
		"skips a chunk sequence number" },

	[FAULT_GARBAGE] = { "garbage",
		"responses are random bytes" },
	[FAULT_GARBAGE_BODY] = { "garbage-body",
		"responses are random after their version and code" },
	[FAULT_TRUNCATED] = { "truncated",
		"responses lose their second half" },
};

enum fault fault_by_name(const char *name)
{
	enum fault fault = 0;

	while (fault < FAULT_COUNT && strcmp(faults[fault].name, name) != 0)
		fault++;
	return fault;
}

void security_print_faults(FILE *out)
{
	for (enum fault fault = 0; fault < FAULT_COUNT; fault++)
		fprintf(out, "  fault=%-28s %s\n", faults[fault].name, faults[fault].help);
}

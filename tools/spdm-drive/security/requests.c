// SPDX-License-Identifier: GPL-2.0
/*
 * Every request that the drive knows: when it is allowed, which transcript it
 * enters, and how long it is, which padding hides (DSP0286 6.1.1).
 */
#include <string.h>

#include "drive.h"

/* Every field that a request's length depends on lies within this many bytes. */
#define HEAD_SIZE CHUNK_HEADER_SIZE

static size_t context_size(const uint8_t *head)
{
	return head[AT_VERSION] >= SPDM_13 ? CONTEXT_SIZE : 0;
}

static size_t get_capabilities_length(const uint8_t *head)
{
	if (head[AT_VERSION] >= SPDM_12)
		return 20;
	return head[AT_VERSION] == SPDM_11 ? 12 : HEADER_SIZE;
}

static size_t negotiate_algorithms_length(const uint8_t *head)
{
	size_t len = le_read(head + HEADER_SIZE, 2);

	return len < NEGOTIATE_FIXED_SIZE ? NEGOTIATE_FIXED_SIZE : len;
}

static size_t get_certificate_length(const uint8_t *head)
{
	return head[AT_VERSION] >= SPDM_14 && head[AT_PARAM1] & LARGE_CERT_CHAIN ? 16 : 8;
}

static size_t challenge_length(const uint8_t *head)
{
	return HEADER_SIZE + NONCE_SIZE + context_size(head);
}

static size_t get_measurements_length(const uint8_t *head)
{
	size_t len = HEADER_SIZE + context_size(head);

	if (head[AT_PARAM1] & SIGNATURE_REQUESTED)
		len += NONCE_SIZE + (head[AT_VERSION] >= SPDM_11);	/* SlotIDParam */
	return len;
}

static size_t get_key_pair_info_length(const uint8_t *head)
{
	(void)head;
	return HEADER_SIZE + 1;
}

static size_t chunk_send_length(const uint8_t *head)
{
	bool first = !le_read(head + AT_CHUNK_NUMBER, chunk_number_width(head[AT_VERSION]));

	return (size_t)le_read(head + AT_CHUNK_SIZE, 4) + CHUNK_HEADER_SIZE + (first ? 4 : 0);
}

static size_t chunk_get_length(const uint8_t *head)
{
	return HEADER_SIZE + chunk_number_width(head[AT_VERSION]);
}

const struct request_kind request_kinds[] = {
	{ "get-version", GET_VERSION, PHASE_RESET, 0, TRANSCRIPT_VCA,
	  NULL, answer_get_version },
	{ "get-capabilities", GET_CAPABILITIES, PHASE_VERSION, 0, TRANSCRIPT_VCA,
	  get_capabilities_length, answer_get_capabilities },
	{ "negotiate-algorithms", NEGOTIATE_ALGORITHMS, PHASE_CAPABILITIES, 0, TRANSCRIPT_VCA,
	  negotiate_algorithms_length, answer_negotiate_algorithms },
	{ "get-digests", GET_DIGESTS, PHASE_NEGOTIATED, CAP_CERT, TRANSCRIPT_IDENTITY,
	  NULL, answer_get_digests },
	{ "get-certificate", GET_CERTIFICATE, PHASE_NEGOTIATED, CAP_CERT, TRANSCRIPT_IDENTITY,
	  get_certificate_length, answer_get_certificate },
	{ "challenge", CHALLENGE, PHASE_NEGOTIATED, CAP_CHAL, TRANSCRIPT_IDENTITY,
	  challenge_length, answer_challenge },
	{ "get-measurements", GET_MEASUREMENTS, PHASE_NEGOTIATED, CAP_MEAS, TRANSCRIPT_MEASUREMENTS,
	  get_measurements_length, answer_get_measurements },
	{ "get-key-pair-info", GET_KEY_PAIR_INFO, PHASE_NEGOTIATED, CAP_GET_KEY_PAIR_INFO,
	  TRANSCRIPT_NONE, get_key_pair_info_length, answer_get_key_pair_info },
	{ .name = "respond-if-ready", .code = RESPOND_IF_READY },
	{ .name = "chunk-send", .code = CHUNK_SEND, .length = chunk_send_length },
	{ .name = "chunk-get", .code = CHUNK_GET, .length = chunk_get_length },
	{ 0 }
};

/* NULL for a code that the drive does not know */
const struct request_kind *request_kind(uint8_t code)
{
	for (const struct request_kind *kind = request_kinds; kind->name; kind++)
		if (kind->code == code)
			return kind;
	return NULL;
}

/*
 * The length of the request that starts @buf: more than @len if it is cut
 * short, and all of @len if its code is unknown.
 */
size_t request_length(const uint8_t *buf, size_t len)
{
	const struct request_kind *kind;
	uint8_t head[HEAD_SIZE] = { 0 };

	if (len < HEADER_SIZE)
		return HEADER_SIZE;
	kind = request_kind(buf[AT_CODE]);
	if (!kind)
		return len;
	memcpy(head, buf, smaller(len, sizeof(head)));
	return kind->length ? kind->length(head) : HEADER_SIZE;
}

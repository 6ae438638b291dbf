// SPDX-License-Identifier: GPL-2.0
/*
 * Every request that the drive knows: when it is allowed, which transcript it
 * enters, and how long it is, which padding hides (DSP0286 6.1.1).
 */
#include "drive.h"

/* Returns 0 for a field past the end.  The length computed from it still exceeds the buffer. */
static size_t field(const struct raw_request *raw, size_t at, size_t width)
{
	return at + width <= raw->len ? le_read(raw->data + at, width) : 0;
}

static uint8_t version(const struct raw_request *raw)
{
	return raw->data[AT_VERSION];
}

static size_t context_size(const struct raw_request *raw)
{
	return version(raw) >= SPDM_13 ? CONTEXT_SIZE : 0;
}

static size_t get_capabilities_length(const struct raw_request *raw)
{
	if (version(raw) >= SPDM_12)
		return 20;
	return version(raw) == SPDM_11 ? 12 : HEADER_SIZE;
}

static size_t negotiate_algorithms_length(const struct raw_request *raw)
{
	size_t len = field(raw, HEADER_SIZE, 2);

	return len < NEGOTIATE_FIXED_SIZE ? NEGOTIATE_FIXED_SIZE : len;
}

static size_t get_certificate_length(const struct raw_request *raw)
{
	return version(raw) >= SPDM_14 && raw->data[AT_PARAM1] & LARGE_CERT_CHAIN ? 16 : 8;
}

static size_t challenge_length(const struct raw_request *raw)
{
	return HEADER_SIZE + NONCE_SIZE + context_size(raw);
}

static size_t get_measurements_length(const struct raw_request *raw)
{
	size_t len = HEADER_SIZE + context_size(raw);

	if (raw->data[AT_PARAM1] & SIGNATURE_REQUESTED)
		len += NONCE_SIZE + (version(raw) >= SPDM_11);	/* SlotIDParam */
	return len;
}

static size_t get_key_pair_info_length(const struct raw_request *raw)
{
	(void)raw;
	return HEADER_SIZE + 1;
}

static size_t chunk_send_length(const struct raw_request *raw)
{
	bool first = !field(raw, AT_CHUNK_NUMBER, chunk_number_width(version(raw)));

	return field(raw, AT_CHUNK_SIZE, 4) + CHUNK_HEADER_SIZE + (first ? 4 : 0);
}

static size_t chunk_get_length(const struct raw_request *raw)
{
	return HEADER_SIZE + chunk_number_width(version(raw));
}

/* A request whose length rests on an algorithm that was not agreed is taken whole, and refused. */
static size_t key_exchange_length(const struct raw_request *raw)
{
	size_t at;

	if (!raw->state->dhe)
		return raw->len;
	at = KEY_EXCHANGE_FIXED_SIZE + raw->state->dhe->size;
	return at + 2 + field(raw, at, 2);
}

static size_t psk_exchange_length(const struct raw_request *raw)
{
	return PSK_EXCHANGE_FIXED_SIZE + field(raw, AT_PSK_HINT_LENGTH, 2) +
	       field(raw, AT_PSK_CONTEXT_LENGTH, 2) + field(raw, AT_PSK_OPAQUE_LENGTH, 2);
}

static size_t finish_length(const struct raw_request *raw)
{
	bool is_signed = raw->data[AT_CODE] == FINISH && raw->data[AT_PARAM1] & SIGNATURE_INCLUDED;
	const struct connection_state *state = raw->state;
	size_t opaque = version(raw) >= SPDM_14 ? 2 + field(raw, HEADER_SIZE, 2) : 0;

	if (!state->hash || (is_signed && !state->host_asym))
		return raw->len;
	return HEADER_SIZE + opaque + (is_signed ? state->host_asym->bits / 8 : 0) +
	       state->hash->size;
}

/* The header and the encapsulated response.  An unexpected response is taken whole, and refused. */
static size_t deliver_length(const struct raw_request *raw)
{
	size_t code = field(raw, HEADER_SIZE + AT_CODE, 1) | REQUEST_BIT, headers = 2 * HEADER_SIZE;
	const struct connection_state *state = raw->state;

	if (code == GET_CERTIFICATE)
		return HEADER_SIZE + CERTIFICATE_HEADER_SIZE + field(raw, headers, 2);
	if (code == GET_DIGESTS && state->hash)
		return headers + __builtin_popcount(field(raw, HEADER_SIZE + AT_PARAM2, 1)) *
				 (state->hash->size + (state->host_multi_key ? 4 : 0));
	return raw->len < headers ? headers : raw->len;
}

#define SESSION_ROW(name, code, scopes, needs, length, answer) \
	{ name, code, PHASE_NEGOTIATED, scopes, needs, TRANSCRIPT_NONE, length, answer }

const struct request_kind request_kinds[] = {
	{ "get-version", GET_VERSION, PHASE_RESET, OUTSIDE, 0,
	  TRANSCRIPT_VCA, NULL, answer_get_version },
	{ "get-capabilities", GET_CAPABILITIES, PHASE_VERSION, OUTSIDE, 0,
	  TRANSCRIPT_VCA, get_capabilities_length, answer_get_capabilities },
	{ "negotiate-algorithms", NEGOTIATE_ALGORITHMS, PHASE_CAPABILITIES, OUTSIDE, 0,
	  TRANSCRIPT_VCA, negotiate_algorithms_length, answer_negotiate_algorithms },
	{ "get-digests", GET_DIGESTS, PHASE_NEGOTIATED, OUTSIDE | IN_SESSION, CAP_CERT,
	  TRANSCRIPT_IDENTITY, NULL, answer_get_digests },
	{ "get-certificate", GET_CERTIFICATE, PHASE_NEGOTIATED, OUTSIDE | IN_SESSION, CAP_CERT,
	  TRANSCRIPT_IDENTITY, get_certificate_length, answer_get_certificate },
	{ "challenge", CHALLENGE, PHASE_NEGOTIATED, OUTSIDE, CAP_CHAL,
	  TRANSCRIPT_IDENTITY, challenge_length, answer_challenge },
	{ "get-measurements", GET_MEASUREMENTS, PHASE_NEGOTIATED, OUTSIDE | IN_SESSION, CAP_MEAS,
	  TRANSCRIPT_MEASUREMENTS, get_measurements_length, answer_get_measurements },
	{ "get-key-pair-info", GET_KEY_PAIR_INFO, PHASE_NEGOTIATED, OUTSIDE | IN_SESSION,
	  CAP_GET_KEY_PAIR_INFO, TRANSCRIPT_NONE, get_key_pair_info_length,
	  answer_get_key_pair_info },
	SESSION_ROW("key-exchange", KEY_EXCHANGE, OUTSIDE, CAP_KEY_EX,
		    key_exchange_length, answer_key_exchange),
	SESSION_ROW("finish", FINISH, IN_HANDSHAKE, CAP_KEY_EX, finish_length, answer_finish),
	SESSION_ROW("psk-exchange", PSK_EXCHANGE, OUTSIDE, CAP_ANY_PSK,
		    psk_exchange_length, answer_psk_exchange),
	SESSION_ROW("psk-finish", PSK_FINISH, IN_HANDSHAKE, CAP_ANY_PSK,
		    finish_length, answer_finish),
	SESSION_ROW("get-encapsulated-request", GET_ENCAPSULATED, IN_HANDSHAKE, CAP_MUT_AUTH,
		    NULL, answer_get_encapsulated_request),
	SESSION_ROW("deliver-encapsulated-response", DELIVER_ENCAPSULATED, IN_HANDSHAKE,
		    CAP_MUT_AUTH, deliver_length, answer_deliver_encapsulated_response),
	SESSION_ROW("heartbeat", HEARTBEAT, IN_SESSION, CAP_HBEAT, NULL, answer_heartbeat),
	SESSION_ROW("key-update", KEY_UPDATE, IN_SESSION, CAP_KEY_UPD, NULL, answer_key_update),
	SESSION_ROW("end-session", END_SESSION, IN_SESSION, CAP_SESSIONS, NULL, answer_end_session),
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
size_t request_length(const struct connection_state *state, const uint8_t *buf, size_t len)
{
	const struct raw_request raw = { state, buf, len };
	const struct request_kind *kind;

	if (len < HEADER_SIZE)
		return HEADER_SIZE;
	kind = request_kind(buf[AT_CODE]);
	if (!kind)
		return len;
	return kind->length ? kind->length(&raw) : HEADER_SIZE;
}

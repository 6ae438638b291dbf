// SPDX-License-Identifier: GPL-2.0
/* GET_VERSION and GET_CAPABILITIES: what the drive offers, and what a requester may claim. */
#include "drive.h"

#define CT_EXPONENT		20	/* about a second */
#define MAX_REQUEST_SIZE	0x10000
#define SUPPORTED_ALGORITHMS	0x01	/* Param1, from 1.3 on */

enum { AT_FLAGS = 8, AT_TRANSFER_SIZE = 12, AT_MESSAGE_SIZE = 16 };

/* The flags that each version defines, by its minor number */
static const uint32_t defined_flags[] = {
	0x0000003f, 0x0001ffff, 0x003fffff, 0x3fffffff, 0xffffffff,
};

/* A requester that sets any of @flags sets one of @needs too. */
static const struct {
	uint32_t flags;
	uint32_t needs;
	const char *violation;
} flag_rules[] = {
	{ CAP_KEY_EX | CAP_PSK, CAP_ENCRYPT | CAP_MAC, "sessions without ENCRYPT_CAP or MAC_CAP" },
	{ CAP_ENCRYPT | CAP_MAC | CAP_HBEAT | CAP_KEY_UPD, CAP_KEY_EX | CAP_PSK,
	  "a session's capability without KEY_EX_CAP or PSK_CAP" },
	{ CAP_CLEAR_HANDSHAKE, CAP_KEY_EX, "HANDSHAKE_IN_THE_CLEAR_CAP without KEY_EX_CAP" },
	{ CAP_CHAL | CAP_MUT_AUTH, CAP_CERT | CAP_PUB_KEY_ID,
	  "the requester offers to sign, and has no key" },
	{ CAP_MULTI_KEY, CAP_CERT, "MULTI_KEY_CAP without CERT_CAP" },
	{ CAP_PSK_CONTEXT, 0, "a reserved value of PSK_CAP" },
};

bool version_is_offered(const struct security *sec, uint8_t version)
{
	return version >= SPDM_10 && version <= SPDM_14 &&
	       sec->options.versions & 1U << (version - SPDM_10) &&
	       !has_fault(sec, FAULT_NO_COMMON_VERSION);
}

void answer_get_version(struct exchange *x)
{
	struct bytes entries = { 0 };

	connection_reset(x->sec, x->conn);
	x->state->phase = PHASE_VERSION;

	for (unsigned int version = SPDM_10; version <= SPDM_14; version++)
		if (version_is_offered(x->sec, version))
			bytes_put_le(&entries, version << 8, 2);
	if (has_fault(x->sec, FAULT_NO_COMMON_VERSION))
		bytes_put_le(&entries, 0x2000, 2);

	answer_begin(x, reserved(x->sec, 0xff), reserved(x->sec, 0xff));
	put_reserved(x->response, x->sec, 1);
	bytes_put_u8(x->response, entries.len / 2);
	bytes_put(x->response, entries.data, entries.len);
	bytes_free(&entries);
}

static uint32_t session_flags(const struct security_options *options)
{
	uint32_t psk = options->psk_context ? CAP_PSK_CONTEXT : CAP_PSK;

	if (!options->sessions)
		return 0;
	return CAP_MAC | (options->encrypt ? CAP_ENCRYPT : 0) |
	       (options->key_exchange ? CAP_KEY_EX : 0) | (options->psk.len ? psk : 0) |
	       (options->clear_handshake ? CAP_CLEAR_HANDSHAKE : 0) |
	       (options->mutual ? CAP_MUT_AUTH | CAP_ENCAP : 0) |
	       (options->heartbeat ? CAP_HBEAT : 0) | (options->key_update ? CAP_KEY_UPD : 0);
}

static uint32_t own_flags(const struct security_options *options)
{
	static const uint32_t measurements[] = {
		[MEASUREMENTS_UNSIGNED]	= CAP_MEAS_UNSIGNED | CAP_MEAS_FRESH,
		[MEASUREMENTS_SIGNED]	= CAP_MEAS_SIGNED | CAP_MEAS_FRESH,
	};
	static const uint32_t multi_key[] = {
		[MULTI_KEY_ONLY]	= CAP_MULTI_KEY_ONLY | CAP_GET_KEY_PAIR_INFO,
		[MULTI_KEY_NEGOTIATED]	= CAP_MULTI_KEY_NEG | CAP_GET_KEY_PAIR_INFO,
	};

	return CAP_CERT | measurements[options->measurements] | multi_key[options->multi_key] |
	       (options->challenge ? CAP_CHAL : 0) | (options->chunking ? CAP_CHUNK : 0) |
	       (options->large_certificates ? CAP_LARGE_RESP : 0) |
	       (options->cert_model == MODEL_ALIAS ? CAP_ALIAS_CERT : 0) | session_flags(options);
}

static bool wants_algorithms(const struct exchange *x)
{
	return x->request[AT_VERSION] >= SPDM_13 && x->request[AT_PARAM1] & SUPPORTED_ALGORITHMS;
}

/* Fills in the requester's side of @state, or says what is wrong with the request. */
static const char *read_requester(const struct exchange *x, struct connection_state *state)
{
	uint32_t flags;

	if (state->version < SPDM_11)
		return NULL;
	flags = le_read(x->request + AT_FLAGS, 4) & defined_flags[state->version - SPDM_10];
	state->peer_flags = flags;
	for (size_t i = 0; i < COUNT_OF(flag_rules); i++)
		if (flags & flag_rules[i].flags && !(flags & flag_rules[i].needs))
			return flag_rules[i].violation;
	if (flags & CAP_CERT && flags & CAP_PUB_KEY_ID)
		return "both CERT_CAP and PUB_KEY_ID_CAP";
	if ((flags & CAP_MULTI_KEY) == CAP_MULTI_KEY)
		return "a reserved value of MULTI_KEY_CAP";

	if (state->version < SPDM_12)
		return NULL;
	state->peer_transfer_size = le_read(x->request + AT_TRANSFER_SIZE, 4);
	state->peer_message_size = le_read(x->request + AT_MESSAGE_SIZE, 4);
	if (state->peer_transfer_size < MIN_TRANSFER_SIZE)
		return "DataTransferSize is under 42";
	if (state->peer_message_size < state->peer_transfer_size)
		return "MaxSPDMmsgSize is under DataTransferSize";
	if (!(flags & CAP_CHUNK) && state->peer_message_size != state->peer_transfer_size)
		return "MaxSPDMmsgSize is over DataTransferSize without CHUNK_CAP";
	if (!(flags & CAP_CHUNK) && wants_algorithms(x))
		return "SupportedAlgorithms is asked for without CHUNK_CAP";
	return NULL;
}

static void put_capabilities(struct exchange *x)
{
	const struct connection_state *state = x->state;
	bool algorithms = wants_algorithms(x) && state->flags & CAP_CHUNK;
	const struct security *sec = x->sec;
	struct bytes *out = x->response;

	answer_begin(x, (algorithms ? SUPPORTED_ALGORITHMS : 0) |
			reserved(sec, state->version >= SPDM_13 ? 0xfe : 0xff),
		     reserved(sec, 0xff));
	put_reserved(out, sec, 1);
	bytes_put_u8(out, has_fault(sec, FAULT_HUGE_CT_EXPONENT) ? UINT8_MAX : CT_EXPONENT);
	/* ExtFlags, from 1.4 on */
	bytes_put_le(out, reserved(sec, state->version >= SPDM_14 ? 0xfffe : 0xffff), 2);
	bytes_put_le(out, state->flags | reserved(sec, ~defined_flags[state->version - SPDM_10]),
		     4);
	if (state->version >= SPDM_12) {
		bytes_put_le(out, state->transfer_size, 4);
		bytes_put_le(out, state->message_size, 4);
	}
	if (algorithms)
		put_supported_algorithms(x);
}

void answer_get_capabilities(struct exchange *x)
{
	const struct security_options *options = &x->sec->options;
	struct connection_state state = *x->state;
	const char *violation;

	state.version = x->request[AT_VERSION];
	violation = read_requester(x, &state);
	if (violation) {
		refuse(x, ERROR_INVALID_REQUEST, violation);
		return;
	}
	state.phase = PHASE_CAPABILITIES;
	state.flags = own_flags(options) & defined_flags[state.version - SPDM_10];
	state.transfer_size = options->transfer_size;
	state.message_size = state.transfer_size;
	if (state.flags & CAP_CHUNK && state.message_size < MAX_REQUEST_SIZE)
		state.message_size = MAX_REQUEST_SIZE;
	*x->state = state;
	put_capabilities(x);
}

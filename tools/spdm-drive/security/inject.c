// SPDX-License-Identifier: GPL-2.0
/* Injects the faults that act on whole exchanges: they defer a request or corrupt a response. */
#include <string.h>

#include "drive.h"

#define RDT_EXPONENT		10	/* about a millisecond */
#define RDT_MULTIPLIER		200
#define AT_CT_EXPONENT		5
#define AT_VERSION_COUNT	5
#define AT_CAPABILITY_FLAGS	8
#define AT_OFFERED_ASYM		8
#define AT_MEASUREMENT_HASH	8
#define AT_FIRST_MEASUREMENT	(8 + BLOCK_HEADER_SIZE)
#define RESERVED_BIT		0x40	/* in the parameter that holds a signed response's slot */

static bool fires_once(struct security *sec, enum fault fault)
{
	if (!has_fault(sec, fault) || sec->fired[fault])
		return false;
	sec->fired[fault] = true;
	return true;
}

/* Counts one opportunity for a session fault, and returns whether the fault fires on it. */
bool fault_fires(struct security *sec, enum fault fault)
{
	unsigned int *count = &sec->opportunities[fault], at = sec->options.fault_at;

	if (!has_fault(sec, fault))
		return false;
	if (*count <= at)
		++*count;
	return *count == at || (*count > at && sec->options.recurrence == RECUR_ALWAYS);
}

void faults_enter_session(struct security *sec)
{
	if (sec->options.recurrence == RECUR_EACH_SESSION)
		memset(sec->opportunities, 0, sizeof(sec->opportunities));
}

static bool is_busy(struct exchange *x)
{
	if (has_fault(x->sec, FAULT_BUSY_FOREVER) ||
	    (has_fault(x->sec, FAULT_BUSY) && x->conn->times_busy++ < x->sec->options.repeat))
		return true;
	x->conn->times_busy = 0;
	return false;
}

/* Drops a plain request before the responder sees it, if a fault says so.  True if it did. */
bool inject_silence(struct security *sec, struct connection *conn, uint8_t code)
{
	if (code != CHALLENGE && code != GET_MEASUREMENTS)
		return false;
	if (fires_once(sec, FAULT_IGNORED_REQUEST)) {
		conn->operation = OP_MESSAGE;
		conn->outstanding = true;
		conn->ready_at_ms = UINT64_MAX;
		return true;
	}
	conn->has_discarded = has_fault(sec, FAULT_DISCARDED_REQUEST) && !conn->has_discarded;
	conn->response_is_lost = conn->has_discarded;
	return conn->has_discarded;
}

/* Answers a valid request with an ERROR if a fault says so.  Returns whether it did. */
bool inject_error(struct exchange *x)
{
	uint8_t code = x->request[AT_CODE];
	bool asks_proof = code == CHALLENGE || code == GET_MEASUREMENTS;
	struct security *sec = x->sec;

	if (is_busy(x)) {
		answer_error(x, ERROR_BUSY);
	} else if (asks_proof &&
		   (has_fault(sec, FAULT_RESYNCH_FOREVER) || fires_once(sec, FAULT_RESYNCH))) {
		x->state->needs_resynch = true;
		answer_error(x, ERROR_REQUEST_RESYNCH);
	} else if (asks_proof && fires_once(sec, FAULT_ERROR_ONCE)) {
		answer_error(x, ERROR_UNSPECIFIED);
	} else if (code == GET_MEASUREMENTS && has_fault(sec, FAULT_CHALLENGE_FIRST) &&
		   !x->state->challenged) {
		answer_error(x, ERROR_UNEXPECTED_REQUEST);
	} else {
		return false;
	}
	return true;
}

/* Answers ResponseNotReady, with a new token, if a fault says so.  Returns whether it did. */
bool inject_not_ready(struct exchange *x)
{
	bool huge = has_fault(x->sec, FAULT_HUGE_RDT_EXPONENT);
	struct connection *conn = x->conn;

	/* The encapsulated flow has no place for RESPOND_IF_READY. */
	if (x->request[AT_CODE] == GET_ENCAPSULATED || x->request[AT_CODE] == DELIVER_ENCAPSULATED)
		return false;
	if (!huge && !has_fault(x->sec, FAULT_NOT_READY_FOREVER) &&
	    !(has_fault(x->sec, FAULT_NOT_READY) && conn->times_deferred < x->sec->options.repeat))
		return false;
	conn->times_deferred++;
	answer_error(x, ERROR_RESPONSE_NOT_READY);
	bytes_put_u8(x->response, huge ? UINT8_MAX : RDT_EXPONENT);
	bytes_put_u8(x->response, x->request[AT_CODE]);
	bytes_put_u8(x->response, ++conn->token);
	bytes_put_u8(x->response, huge ? UINT8_MAX : RDT_MULTIPLIER);
	return true;
}

static void replay_or_remember(struct exchange *x, struct bytes *last)
{
	if (has_fault(x->sec, FAULT_REPLAY) && last->len == x->response->len)
		bytes_set(x->response, last->data, last->len);
	else
		bytes_set(last, x->response->data, x->response->len);
}

/* What a device on the bus could do to the VCA: the two ends then have different transcripts. */
static void tamper_with_negotiation(struct exchange *x)
{
	struct bytes *vca = transcript_of(x, TRANSCRIPT_VCA);
	uint8_t code = x->request[AT_CODE], *response = x->response->data;
	const struct security *sec = x->sec;

	if (code == GET_VERSION && has_fault(sec, FAULT_DOWNGRADED_VERSION)) {
		response[AT_VERSION_COUNT] = 1;
		x->response->len = AT_VERSION_COUNT + 1 + sizeof(uint16_t);
	}
	if (code == GET_CAPABILITIES && has_fault(sec, FAULT_TAMPERED_NEGOTIATION))
		response[AT_CT_EXPONENT] ^= 1;
	if (code == GET_CAPABILITIES && has_fault(sec, FAULT_HIDDEN_CHALLENGE))
		response[AT_CAPABILITY_FLAGS] &= ~CAP_CHAL;
	if (code != NEGOTIATE_ALGORITHMS)
		return;
	if (has_fault(sec, FAULT_TAMPERED_OFFER))
		vca->data[vca->len - x->response->len - x->request_len + AT_OFFERED_ASYM] ^= 1;
	if (has_fault(sec, FAULT_TAMPERED_SELECTION)) {
		const struct hash_algo *other = hash_by_name("sha3-256");

		if (x->state->measurement_hash == other)
			other = hash_by_name("sha256");
		le_write(response + AT_MEASUREMENT_HASH, other->measurement_bit, 4);
	}
}

/* Changes a response after it has been signed or has entered a transcript. */
void inject_tampering(struct exchange *x)
{
	uint8_t code = x->request[AT_CODE], *response;
	struct security *sec = x->sec;

	if (x->is_signed)
		replay_or_remember(x, code == CHALLENGE ? &sec->last_challenge_auth :
							  &sec->last_measurements);
	if (code == KEY_EXCHANGE)
		replay_or_remember(x, &sec->last_key_exchange_rsp);
	tamper_with_negotiation(x);
	response = x->response->data;
	if (x->is_signed && has_fault(sec, FAULT_RESERVED_UNSIGNED))
		response[code == CHALLENGE ? AT_PARAM1 : AT_PARAM2] ^= RESERVED_BIT;
	if (code == GET_MEASUREMENTS && x->request[AT_PARAM2] &&
	    has_fault(sec, FAULT_ALTERED_MEASUREMENTS))
		response[AT_FIRST_MEASUREMENT] ^= 1;
}

/* The bytes depend only on seed= and @salt, so that a failure can be reproduced. */
void fill_from_seed(const struct security *sec, unsigned int salt, uint8_t *data, size_t len)
{
	EVP_MD_CTX *stream = EVP_MD_CTX_new();
	uint8_t input[8];

	le_write(input, sec->options.seed, 4);
	le_write(input + 4, salt, 4);
	must(stream && EVP_DigestInit(stream, EVP_shake128()));
	must(EVP_DigestUpdate(stream, input, sizeof(input)));
	must(!len || EVP_DigestFinalXOF(stream, data, len));
	EVP_MD_CTX_free(stream);
}

/* Corrupts a response as the transport carries it, also one from an outside responder. */
void inject_garbage(struct exchange *x)
{
	struct bytes *response = x->response;
	size_t kept = smaller(AT_PARAM1, response->len);
	unsigned int number;

	if (x->request[AT_CODE] == GET_VERSION)
		x->state->responses = 0;
	number = ++x->state->responses;
	if (number < x->sec->options.fault_from)
		return;
	if (has_fault(x->sec, FAULT_GARBAGE))
		fill_from_seed(x->sec, number, response->data, response->len);
	if (has_fault(x->sec, FAULT_GARBAGE_BODY))
		fill_from_seed(x->sec, number, response->data + kept, response->len - kept);
	if (has_fault(x->sec, FAULT_TRUNCATED))
		response->len /= 2;
}

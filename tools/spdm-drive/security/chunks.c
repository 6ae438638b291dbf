// SPDX-License-Identifier: GPL-2.0
/* DSP0274's large message transfer.  The responder beneath sees whole messages only. */
#include "drive.h"

#define LAST_CHUNK	0x01
#define EARLY_ERROR	0x01
#define SIZE_FIELD	4	/* LargeMessageSize */

static bool can_chunk(const struct connection_state *state)
{
	return state->flags & state->peer_flags & CAP_CHUNK;
}

/* The most that one response may hold.  No limit is agreed below 1.2. */
static size_t transfer_limit(const struct exchange *x)
{
	const struct connection_state *state = x->state;
	size_t limit = state->peer_transfer_size ? state->peer_transfer_size : SIZE_MAX;

	if (can_chunk(state))
		limit = smaller(limit, state->transfer_size);
	return x->is_secured ? smaller(limit, MAX_ELEMENTS_SIZE) : limit;
}

/* The most that a response may hold, in however many chunks */
size_t chunks_largest_response(const struct exchange *x)
{
	const struct connection_state *state = x->state;
	size_t limit = transfer_limit(x);

	if (has_fault(x->sec, FAULT_IGNORE_SIZE_LIMIT))
		return x->is_secured && !can_chunk(state) ? MAX_ELEMENTS_SIZE : SIZE_MAX;
	if (!can_chunk(state))
		return limit;
	if (state->version >= SPDM_14)
		return state->peer_message_size;
	/* ChunkSeqNo has 16 bits, and must not wrap. */
	return smaller(state->peer_message_size,
		       (limit - CHUNK_HEADER_SIZE) * (UINT16_MAX + 1) - SIZE_FIELD);
}

static uint32_t chunk_number(const struct exchange *x)
{
	return le_read(x->request + AT_CHUNK_NUMBER, chunk_number_width(x->state->version));
}

/* Stores a response that does not fit after @overhead bytes, and answers LargeResponse. */
static bool hold_if_large(struct exchange *x, size_t overhead)
{
	struct transfer *out = &x->conn->outgoing;

	if (!can_chunk(x->state) || x->response->len + overhead <= transfer_limit(x))
		return false;
	bytes_set(&out->message, x->response->data, x->response->len);
	out->active = true;
	out->handle++;
	out->next_number = 0;
	out->sent = 0;
	answer_error(x, ERROR_LARGE_RESPONSE);
	bytes_put_u8(x->response, out->handle);
	return true;
}

static void put_chunk(struct exchange *x, struct transfer *out)
{
	unsigned int width = chunk_number_width(x->state->version);
	bool endless = has_fault(x->sec, FAULT_ENDLESS_CHUNKS);
	bool first = !out->next_number;
	size_t room = transfer_limit(x) - CHUNK_HEADER_SIZE - (first ? SIZE_FIELD : 0);
	size_t len, number = out->next_number++;

	if (has_fault(x->sec, FAULT_EMPTY_CHUNKS))
		room = 0;
	if (has_fault(x->sec, FAULT_CHUNK_OUT_OF_SEQUENCE) && !first)
		number++;
	len = smaller(room, out->message.len - out->sent);
	out->active = endless || out->sent + len < out->message.len;

	answer_begin(x, (out->active ? 0 : LAST_CHUNK) | reserved(x->sec, 0xfe), out->handle);
	bytes_put_le(x->response, number, width);
	put_reserved(x->response, x->sec, AT_CHUNK_SIZE - AT_CHUNK_NUMBER - width);
	bytes_put_le(x->response, endless ? room : len, 4);
	if (first)
		bytes_put_le(x->response, out->message.len, SIZE_FIELD);
	bytes_put(x->response, out->message.data + out->sent, len);
	if (endless)
		bytes_fill(x->response, 0, room - len);
	out->sent += len;
}

static void answer_chunk_get(struct exchange *x)
{
	struct transfer *out = &x->conn->outgoing;

	if (!out->active)
		refuse(x, ERROR_UNEXPECTED_REQUEST, "CHUNK_GET without LargeResponse");
	else if (x->request[AT_PARAM2] != out->handle)
		refuse(x, ERROR_INVALID_REQUEST, "CHUNK_GET has the wrong handle");
	else if (chunk_number(x) != out->next_number)
		refuse(x, ERROR_INVALID_REQUEST, "CHUNK_GET is out of sequence");
	else
		put_chunk(x, out);
}

/* Adds the chunk to the incoming request, or says what is wrong with it. */
static const char *take_chunk(struct exchange *x, struct transfer *in)
{
	size_t len = le_read(x->request + AT_CHUNK_SIZE, 4);
	bool last = x->request[AT_PARAM1] & LAST_CHUNK;

	if (chunk_number(x) != (in->active ? in->next_number : 0))
		return "CHUNK_SEND is out of sequence";
	if (!in->active) {
		in->handle = x->request[AT_PARAM2];
		in->size = le_read(x->request + CHUNK_HEADER_SIZE, SIZE_FIELD);
		in->message.len = 0;
		/* libspdm also splits what is over its own DataTransferSize. */
		if (in->size <= transfer_limit(x))
			return "CHUNK_SEND of a request that needs no chunks";
		if (in->size > x->state->message_size)
			return "LargeMessageSize is over MaxSPDMmsgSize";
	}
	if (x->request[AT_PARAM2] != in->handle)
		return "CHUNK_SEND has the wrong handle";
	if (len > in->size - in->message.len || last != (len == in->size - in->message.len))
		return "the chunks do not add up to LargeMessageSize";
	if (!last && x->request_len < MIN_TRANSFER_SIZE)
		return "a chunk before the last is too small";

	bytes_put(&in->message, x->request + x->request_len - len, len);
	in->next_number = chunk_number(x) + 1;
	in->active = !last;
	return NULL;
}

static void answer_joined(struct exchange *x, const struct bytes *request)
{
	x->request = request->data;
	x->request_len = request->len;
	x->sec->record.requests[x->request[AT_CODE]]++;
	if (request_length(x->state, request->data, request->len) != request->len)
		refuse(x, ERROR_INVALID_REQUEST, "a request is not LargeMessageSize bytes long");
	else
		responder_answer(x);
}

static void answer_chunk_send(struct exchange *x)
{
	unsigned int width = chunk_number_width(x->state->version);
	struct transfer *in = &x->conn->incoming;
	const char *violation = take_chunk(x, in);
	struct bytes carried = { 0 };
	struct exchange inner = *x;
	bool large = false;

	inner.response = &carried;
	if (violation) {
		in->active = false;
		refuse(&inner, ERROR_INVALID_REQUEST, violation);
	} else if (!in->active) {
		answer_joined(&inner, &in->message);
		large = hold_if_large(&inner, HEADER_SIZE + width);
	}

	if (!large || !has_fault(x->sec, FAULT_BARE_LARGE_RESPONSE)) {
		answer_begin(x, (violation ? EARLY_ERROR : 0) | reserved(x->sec, 0xfe),
			     x->request[AT_PARAM2]);
		bytes_put(x->response, x->request + AT_CHUNK_NUMBER, width);
	}
	bytes_put(x->response, carried.data, carried.len);
	bytes_free(&carried);
}

static bool admits(struct exchange *x, uint8_t code)
{
	const struct connection *conn = x->conn;
	bool goes_on = conn->incoming.active || conn->outgoing.active ||
		       (conn->deferred.len && code == RESPOND_IF_READY);

	if (code == GET_VERSION && !x->is_secured)
		return true;
	if (x->state->version >= SPDM_12 && x->request_len > x->state->transfer_size)
		return refuse(x, ERROR_REQUEST_TOO_LARGE, "a request is over DataTransferSize");
	if ((conn->outgoing.active && code != CHUNK_GET) ||
	    (conn->incoming.active && code != CHUNK_SEND))
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "a request interrupts a large message");
	if (goes_on && x->is_secured != conn->unfinished_is_secured)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "a message enters or leaves a session");
	if (code != CHUNK_GET && code != CHUNK_SEND)
		return true;
	if (!can_chunk(x->state))
		return refuse(x, ERROR_UNSUPPORTED_REQUEST, "chunks, and a side lacks CHUNK_CAP");
	return responder_admits_version(x);
}

/* Answers one message as the transport carries it. */
void chunks_answer(struct exchange *x)
{
	uint8_t code = x->request[AT_CODE];

	if (!admits(x, code))
		return;
	if (x->is_secured != x->conn->unfinished_is_secured)
		connection_drop_unfinished(x->conn);
	x->conn->unfinished_is_secured = x->is_secured;
	if (code == CHUNK_GET) {
		answer_chunk_get(x);
	} else if (code == CHUNK_SEND) {
		answer_chunk_send(x);
	} else {
		responder_answer(x);
		hold_if_large(x, 0);
	}
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Takes one whole request: refuses it if it is out of order, else calls its
 * handler and applies DSP0274's rules for what the exchange does to the
 * transcripts.  No handler changes a transcript that it adds to.
 */
#include "drive.h"

#define TRANSPORT_BLOCK 512

static void transfer_end(struct transfer *transfer)
{
	transfer->active = false;
	bytes_free(&transfer->message);
}

void connection_drop_unfinished(struct connection *conn)
{
	transfer_end(&conn->incoming);
	transfer_end(&conn->outgoing);
	bytes_free(&conn->deferred);
}

/* The caller resets the transcripts, because one fault preserves them. */
void connection_reset(struct security *sec, struct connection *conn)
{
	conn->state = (struct connection_state){ 0 };
	connection_drop_unfinished(conn);
	session_end(sec, conn);
}

static void put_header(struct exchange *x, uint8_t code, uint8_t param1, uint8_t param2)
{
	uint8_t header[HEADER_SIZE] = { x->state->version, code, param1, param2 };

	if (x->request[AT_CODE] == GET_VERSION)
		header[AT_VERSION] = SPDM_10;
	else if (!x->state->version)
		header[AT_VERSION] = version_is_offered(x->sec, x->request[AT_VERSION]) ?
				     x->request[AT_VERSION] : SPDM_10;
	bytes_set(x->response, header, sizeof(header));
}

/* Starts the response that the request asks for. */
void answer_begin(struct exchange *x, uint8_t param1, uint8_t param2)
{
	put_header(x, x->request[AT_CODE] & ~REQUEST_BIT, param1, param2);
}

/* Replaces the response with an ERROR.  The caller appends any ExtendedErrorData. */
void answer_error(struct exchange *x, enum spdm_error code)
{
	put_header(x, SPDM_ERROR, code,
		   code == ERROR_UNSUPPORTED_REQUEST ? x->request[AT_CODE] : 0);
	record_error(&x->sec->record, code);
	/* Every other ERROR resets the measurement transcript. */
	if (code != ERROR_RESPONSE_NOT_READY && code != ERROR_LARGE_RESPONSE)
		transcript_of(x, TRANSCRIPT_MEASUREMENTS)->len = 0;
}

/* An ERROR that is the requester's fault.  Returns false. */
bool refuse(struct exchange *x, enum spdm_error code, const char *why)
{
	record_violation(&x->sec->record, COUNT_BAD_REQUESTS, why);
	answer_error(x, code);
	return false;
}

void transcript_put(struct bytes *transcript, const struct security *sec, const uint8_t *message,
		    size_t len)
{
	bytes_put(transcript, message, len);
	if (has_fault(sec, FAULT_SIGNED_PADDING))
		bytes_fill(transcript, 0, -len % TRANSPORT_BLOCK);
}

bool version_fits(const struct security *sec, const struct connection_state *state,
		  const uint8_t *request)
{
	uint8_t version = request[AT_VERSION];

	if (request[AT_CODE] == GET_VERSION)
		return version == SPDM_10;
	return state->version ? version == state->version : version_is_offered(sec, version);
}

bool responder_admits_version(struct exchange *x)
{
	return version_fits(x->sec, x->state, x->request) ||
	       refuse(x, ERROR_VERSION_MISMATCH, "a request has the wrong SPDMVersion");
}

static bool admits_scope(struct exchange *x, const struct request_kind *kind)
{
	const struct session *session = &x->conn->session;
	bool handshaking = session->phase == SESSION_HANDSHAKE;

	if (x->is_secured)
		return kind->scopes & (handshaking ? IN_HANDSHAKE : IN_SESSION) ||
		       refuse(x, ERROR_UNEXPECTED_REQUEST, "a request has no place in this phase");
	if (kind->scopes & OUTSIDE ||
	    (kind->scopes & IN_HANDSHAKE && handshaking && session->in_the_clear))
		return true;
	return refuse(x, x->state->version >= SPDM_12 ? ERROR_SESSION_REQUIRED :
							ERROR_UNEXPECTED_REQUEST,
		      "a session's request outside the session");
}

static bool admits(struct exchange *x, const struct request_kind *kind)
{
	const struct connection_state *state = x->state;

	if (!kind || !kind->answer)
		return refuse(x, ERROR_UNSUPPORTED_REQUEST, "an unknown request");
	if (kind->code == GET_VERSION)
		return admits_scope(x, kind);
	if (state->needs_resynch)
		return refuse(x, ERROR_REQUEST_RESYNCH, "no GET_VERSION after RequestResynch");
	if (state->phase != kind->phase)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "a request is out of order");
	if (kind->needs && !(state->flags & kind->needs))
		return refuse(x, ERROR_UNSUPPORTED_REQUEST, "a request needs a missing capability");
	if (kind->needs & CAP_SHARED && !(state->peer_flags & kind->needs))
		return refuse(x, ERROR_UNSUPPORTED_REQUEST, "the host did not claim a capability");
	if (state->phase == PHASE_NEGOTIATED && !state->hash)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "no hash algorithm was agreed");
	return admits_scope(x, kind);
}

/* A multi-key handshake covers a DIGESTS only if it directly followed ALGORITHMS. */
static void remember_digests(struct exchange *x, const struct request_kind *kind)
{
	if (kind->phase != PHASE_NEGOTIATED || x->state->past_first_request)
		return;
	x->state->past_first_request = true;
	if (kind->code == GET_DIGESTS && x->state->multi_key)
		bytes_set(transcript_of(x, TRANSCRIPT_DIGESTS), x->response->data,
			  x->response->len);
}

static void update_transcripts(struct exchange *x, const struct request_kind *kind)
{
	struct bytes *all = x->conn->transcripts, *own = transcript_of(x, kind->transcript);
	bool passes_over_challenge = kind->needs & (CAP_MEAS | CAP_SHARED) && !x->state->challenged;

	if (kind->code == GET_VERSION) {
		if (!has_fault(x->sec, FAULT_STALE_TRANSCRIPT))
			for (size_t i = 0; i < TRANSCRIPT_COUNT; i++)
				all[i].len = 0;
	} else if (kind->code != GET_MEASUREMENTS) {
		transcript_of(x, TRANSCRIPT_MEASUREMENTS)->len = 0;
	}
	if (kind->code == GET_DIGESTS || passes_over_challenge)
		all[TRANSCRIPT_IDENTITY].len = 0;
	remember_digests(x, kind);

	if (x->is_signed) {
		own->len = 0;
	} else if (x->is_secured ? kind->transcript == TRANSCRIPT_MEASUREMENTS :
				   kind->transcript != TRANSCRIPT_NONE) {
		transcript_put(own, x->sec, x->request, x->request_len);
		transcript_put(own, x->sec, x->response->data, x->response->len);
	}
}

static void serve(struct exchange *x, const struct request_kind *kind)
{
	size_t len;

	kind->answer(x);
	if (x->response->data[AT_CODE] == SPDM_ERROR)
		return;
	len = x->response->len;
	if (len > chunks_largest_response(x)) {
		if (kind->code == KEY_EXCHANGE || kind->code == PSK_EXCHANGE)
			session_end(x->sec, x->conn);
		answer_error(x, ERROR_RESPONSE_TOO_LARGE);
		bytes_put_le(x->response, len, 4);	/* ActualSize */
		return;
	}
	update_transcripts(x, kind);
	inject_tampering(x);
}

static void answer_respond_if_ready(struct exchange *x)
{
	struct bytes request = x->conn->deferred;
	struct exchange original = *x;

	if (!request.len) {
		refuse(x, ERROR_UNEXPECTED_REQUEST, "RESPOND_IF_READY without ResponseNotReady");
		return;
	}
	if (x->request[AT_PARAM1] != request.data[AT_CODE] ||
	    x->request[AT_PARAM2] != x->conn->token) {
		refuse(x, ERROR_INVALID_REQUEST, "RESPOND_IF_READY has the wrong code or token");
		return;
	}
	original.request = request.data;
	original.request_len = request.len;
	if (inject_not_ready(&original))
		return;
	serve(&original, request_kind(request.data[AT_CODE]));
	bytes_free(&x->conn->deferred);
}

void responder_answer(struct exchange *x)
{
	const struct request_kind *kind = request_kind(x->request[AT_CODE]);
	struct connection *conn = x->conn;

	if (!responder_admits_version(x))
		return;
	if (x->request[AT_CODE] == RESPOND_IF_READY) {
		answer_respond_if_ready(x);
		return;
	}
	/* A new request abandons a response that was deferred with ResponseNotReady. */
	bytes_free(&conn->deferred);
	conn->times_deferred = 0;

	if (!admits(x, kind) || inject_error(x))
		return;
	if (kind->phase == PHASE_NEGOTIATED && inject_not_ready(x))
		bytes_set(&conn->deferred, x->request, x->request_len);
	else
		serve(x, kind);
}

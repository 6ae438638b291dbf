// SPDX-License-Identifier: GPL-2.0
/*
 * One secured message and its answer: opens the record, hands its contents to
 * the responder or the tunnel, and seals what comes back, or a spoilt form of it.
 */
#include "../drive.h"

/* Faults that leave a record authentic, and its descriptors wrong */
static void spoil_descriptors(struct security *sec, struct contents *contents)
{
	struct element *command = &contents->command, *buffer = &contents->buffer;

	if (fault_strikes(sec, FAULT_OVERLAPPING_DESCRIPTORS)) {
		if (!buffer->len)
			*buffer = (struct element){ DESCRIPTOR_DATA, 0, command->data, 1, 0 };
		buffer->displacement = -1;
	}
	/* By one byte, which is still inside the record: random data or the MAC follows. */
	if (fault_strikes(sec, FAULT_DESCRIPTOR_OUT_OF_BOUNDS))
		(buffer->len ? buffer : command)->displacement = 1;
	if (fault_strikes(sec, FAULT_NO_DESCRIPTORS)) {
		command->type = 0;
		buffer->type = 0;
	}
}

/* The answer becomes the next record, and this one carries it as a tunnelled IF-RECV's data. */
static void seal_nested(struct security *sec, struct connection *conn,
			const struct envelope_format *format, struct contents *contents)
{
	uint8_t type = contents->command.type;
	struct bytes inner = { 0 }, command = { 0 };
	struct schedule ahead = conn->session.keys;

	if (!type || type == DESCRIPTOR_SPDM)
		type = sec->transport ?: SECURITY_NVME;
	ahead.traffic[TO_HOST].sequence++;
	envelope_seal(&inner, format, &ahead, TO_HOST, contents);
	inner.len = smaller(inner.len, MAX_ELEMENTS_SIZE / 2);
	tunnel_put_nested(&command, type, inner.len);
	*contents = (struct contents){
		.command = { .type = type, .data = command.data, .len = command.len },
		.buffer = { .type = DESCRIPTOR_DATA, .data = inner.data, .len = inner.len },
	};
	envelope_seal(&conn->response, format, &conn->session.keys, TO_HOST, contents);
	bytes_free(&inner);
	bytes_free(&command);
}

/* Faults that anyone on the bus could cause, without a key */
static void interfere(struct security *sec, struct bytes *record, const struct bytes *request)
{
	struct bytes previous = sec->last_record;

	sec->last_record = (struct bytes){ 0 };
	bytes_put(&sec->last_record, record->data, record->len);
	if (previous.len && fault_strikes(sec, FAULT_REPLAYED_RECORD))
		bytes_set(record, previous.data, previous.len);
	bytes_free(&previous);

	if (fault_strikes(sec, FAULT_REFLECTED_RECORD))
		bytes_set(record, request->data, request->len);
	/* The last byte before the MAC: nothing but the MAC can show the change. */
	if (fault_strikes(sec, FAULT_ALTERED_RECORD) && record->len > AEAD_TAG_SIZE)
		record->data[record->len - AEAD_TAG_SIZE - 1] ^= 1;
	if (fault_strikes(sec, FAULT_CUT_RECORD))
		record->len /= 2;
}

static void respond(struct security *sec, struct connection *conn, struct contents *contents,
		    const struct bytes *request)
{
	struct envelope_format format = conn->session.format;
	struct schedule *keys = &conn->session.keys;

	spoil_descriptors(sec, contents);
	if (fault_strikes(sec, FAULT_REORDERED_RECORD))
		keys->traffic[TO_HOST].sequence++;
	if (fault_strikes(sec, FAULT_WRONG_SESSION_ID))
		format.session_id ^= 1U << 16;
	if (fault_strikes(sec, FAULT_NESTED_RECORD))
		seal_nested(sec, conn, &format, contents);
	else
		envelope_seal(&conn->response, &format, keys, TO_HOST, contents);
	interfere(sec, &conn->response, request);
}

static struct contents spdm_contents(const struct bytes *message)
{
	return (struct contents){
		.command = { .type = DESCRIPTOR_SPDM, .data = message->data, .len = message->len },
	};
}

/* No violation: trying a record is how a host finds the layout and the byte order. */
static void answer_unopened(struct security *sec, struct connection *conn,
			    const struct bytes *request)
{
	struct bytes error = { 0 };
	struct contents contents;

	bytes_put(&error, (uint8_t[]){ conn->state.version, SPDM_ERROR, ERROR_DECRYPT_ERROR, 0 },
		  HEADER_SIZE);
	sec->record.count[COUNT_BAD_RECORDS]++;
	record_error(&sec->record, ERROR_DECRYPT_ERROR);
	contents = spdm_contents(&error);
	respond(sec, conn, &contents, request);
	conn->session.next_phase = SESSION_NONE;
	bytes_free(&error);
}

static const char *answer_spdm(struct security *sec, struct connection *conn,
			       const struct element *request, struct bytes *response)
{
	struct exchange x = {
		.sec = sec,
		.conn = conn,
		.state = &conn->state,
		.request = request->data,
		.request_len = request->len,
		.response = response,
		.is_secured = true,
	};

	if (x.request_len < HEADER_SIZE)
		return "a secured request is shorter than a header";
	record_request(&sec->record, '}', x.request, x.request_len);
	if (request_length(x.state, x.request, x.request_len) == x.request_len)
		chunks_answer(&x);
	else if (responder_admits_version(&x))
		refuse(&x, ERROR_INVALID_REQUEST, "a request is not as long as its descriptor says");
	mischief_garble(&x);
	record_message(&sec->record, '{', response->data, response->len);
	return NULL;
}

static const char *answer_opened(struct security *sec, struct connection *conn,
				 const struct bytes *opened, const struct bytes *sealed)
{
	struct session *session = &conn->session;
	unsigned long *most = &sec->record.count[COUNT_MOST_RECORDS_PER_KEY];
	struct contents request, response;
	struct bytes storage = { 0 };
	const char *mistake;

	sec->record.count[COUNT_RECORDS]++;
	if (*most < session->keys.traffic[TO_DRIVE].sequence)
		*most = session->keys.traffic[TO_DRIVE].sequence;

	mistake = envelope_read(opened, &session->format, &request);
	if (mistake)
		return mistake;
	if (request.command.type == DESCRIPTOR_SPDM) {
		mistake = answer_spdm(sec, conn, &request.command, &storage);
		response = spdm_contents(&storage);
	} else {
		mistake = tunnel_answer(sec, conn, &request, &response, &storage);
	}
	if (!mistake)
		respond(sec, conn, &response, sealed);
	session->heard_at_ms = now_ms();
	bytes_free(&storage);
	return mistake;
}

/* @buf is one whole record.  On success the connection holds the response. */
enum security_status secured_answer(struct security *sec, struct connection *conn,
				    const uint8_t *buf, size_t len)
{
	struct bytes sealed = { 0 }, opened = { 0 };
	struct session *session = &conn->session;
	const char *mistake = NULL;

	/* No violation: a reset or a silence may have ended the session unknown to the host. */
	if (session->phase == SESSION_NONE ||
	    le_read(buf + AT_SESSION_ID, 4) != session->format.session_id) {
		sec->record.count[COUNT_BAD_RECORDS]++;
		return SECURITY_INVALID_ENCAPSULATED;
	}
	if (fault_strikes(sec, FAULT_REJECTED_RECORD))
		return SECURITY_INVALID_ENCAPSULATED;

	bytes_put(&sealed, buf, len);
	bytes_put(&opened, buf, len);
	if (session->phase == SESSION_HANDSHAKE && session->in_the_clear)
		mistake = "a secured message during a handshake in the clear";
	else if (envelope_open(&opened, &session->format, &session->keys, TO_DRIVE))
		mistake = answer_opened(sec, conn, &opened, &sealed);
	else
		answer_unopened(sec, conn, &sealed);
	bytes_free(&sealed);
	bytes_free(&opened);

	if (!mistake)
		return SECURITY_SUCCESS;
	record_violation(&sec->record, COUNT_BAD_CONTENTS, mistake);
	session_end(sec, conn);
	return SECURITY_INVALID_ENCAPSULATED;
}

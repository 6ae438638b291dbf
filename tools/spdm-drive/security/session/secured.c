// SPDX-License-Identifier: GPL-2.0
/*
 * One secured message and its answer: opens the record, hands its contents to the responder or the
 * tunnel, and seals the answer, which a fault may corrupt.
 */
#include "../drive.h"

/* Faults that leave a record authentic, and its descriptors wrong */
static void corrupt_descriptors(struct security *sec, struct contents *contents)
{
	struct element *command = &contents->command, *buffer = &contents->buffer;

	if (fault_fires(sec, FAULT_OVERLAPPING_DESCRIPTORS)) {
		if (!buffer->len)
			*buffer = (struct element){ DESCRIPTOR_DATA, 0, command->data, 1, 0 };
		buffer->displacement = -1;
	}
	/* One byte too far stays inside the record, since random data or the MAC follows. */
	if (fault_fires(sec, FAULT_DESCRIPTOR_OUT_OF_BOUNDS))
		(buffer->len ? buffer : command)->displacement = 1;
	if (fault_fires(sec, FAULT_NO_DESCRIPTORS)) {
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
static void inject_bus_faults(struct security *sec, struct bytes *record,
			      const struct bytes *request)
{
	struct bytes previous = sec->last_record;

	sec->last_record = (struct bytes){ 0 };
	bytes_put(&sec->last_record, record->data, record->len);
	if (previous.len && fault_fires(sec, FAULT_REPLAYED_RECORD))
		bytes_set(record, previous.data, previous.len);
	bytes_free(&previous);

	if (fault_fires(sec, FAULT_REFLECTED_RECORD))
		bytes_set(record, request->data, request->len);
	/* The last byte before the MAC, so that only the MAC check can detect the change. */
	if (fault_fires(sec, FAULT_ALTERED_RECORD) && record->len > AEAD_TAG_SIZE)
		record->data[record->len - AEAD_TAG_SIZE - 1] ^= 1;
	if (fault_fires(sec, FAULT_CUT_RECORD))
		record->len /= 2;
}

static void respond(struct security *sec, struct connection *conn, struct contents *contents,
		    const struct bytes *request)
{
	struct envelope_format format = conn->session.format;
	struct schedule *keys = &conn->session.keys;

	corrupt_descriptors(sec, contents);
	if (fault_fires(sec, FAULT_REORDERED_RECORD))
		keys->traffic[TO_HOST].sequence++;
	if (fault_fires(sec, FAULT_WRONG_SESSION_ID))
		format.session_id ^= 1U << 16;
	if (fault_fires(sec, FAULT_NESTED_RECORD))
		seal_nested(sec, conn, &format, contents);
	else
		envelope_seal(&conn->response, &format, keys, TO_HOST, contents);
	inject_bus_faults(sec, &conn->response, request);
}

static struct contents spdm_contents(const struct bytes *message)
{
	return (struct contents){
		.command = { .type = DESCRIPTOR_SPDM, .data = message->data, .len = message->len },
	};
}

/* Not a violation: a host finds the layout and the byte order by trying records. */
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
	inject_garbage(&x);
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
	const char *violation;

	sec->record.count[COUNT_RECORDS]++;
	if (*most < session->keys.traffic[TO_DRIVE].sequence)
		*most = session->keys.traffic[TO_DRIVE].sequence;

	violation = envelope_read(opened, &session->format, &request);
	if (violation)
		return violation;
	if (request.command.type == DESCRIPTOR_SPDM) {
		violation = answer_spdm(sec, conn, &request.command, &storage);
		response = spdm_contents(&storage);
	} else {
		violation = tunnel_answer(sec, conn, &request, &response, &storage);
	}
	if (!violation)
		respond(sec, conn, &response, sealed);
	session->last_request_ms = now_ms();
	bytes_free(&storage);
	return violation;
}

/* @buf is one whole record.  On success the connection holds the response. */
enum security_status secured_answer(struct security *sec, struct connection *conn,
				    const uint8_t *buf, size_t len)
{
	struct bytes sealed = { 0 }, opened = { 0 };
	struct session *session = &conn->session;
	const char *violation = NULL;

	/* Not a violation: a reset or a heartbeat timeout may have ended the session. */
	if (session->phase == SESSION_NONE ||
	    le_read(buf + AT_SESSION_ID, 4) != session->format.session_id) {
		sec->record.count[COUNT_BAD_RECORDS]++;
		return SECURITY_INVALID_ENCAPSULATED;
	}
	if (fault_fires(sec, FAULT_REJECTED_RECORD))
		return SECURITY_INVALID_ENCAPSULATED;

	bytes_put(&sealed, buf, len);
	bytes_put(&opened, buf, len);
	if (session->phase == SESSION_HANDSHAKE && session->in_the_clear)
		violation = "a secured message during a handshake in the clear";
	else if (envelope_open(&opened, &session->format, &session->keys, TO_DRIVE))
		violation = answer_opened(sec, conn, &opened, &sealed);
	else
		answer_unopened(sec, conn, &sealed);
	bytes_free(&sealed);
	bytes_free(&opened);

	if (!violation)
		return SECURITY_SUCCESS;
	record_violation(&sec->record, COUNT_BAD_CONTENTS, violation);
	session_end(sec, conn);
	return SECURITY_INVALID_ENCAPSULATED;
}

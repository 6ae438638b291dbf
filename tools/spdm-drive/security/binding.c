// SPDX-License-Identifier: GPL-2.0
/* IF-SEND and IF-RECV as they come from the bus, and security protocol E8h of DSP0286. */
#include <string.h>

#include "drive.h"

#define BINDING_VERSION		0x1000
#define DISCOVERY_SIZE		32
#define PENDING_INFO_SIZE	12
#define VALID_RESPONSE		1U
#define DIRTY_PAD		0xa5
#define MAX_FORWARDED_SIZE	((size_t)1024 * 1024)

static enum security_status reject(struct security *sec, enum counter kind, const char *why)
{
	record_violation(&sec->record, kind, why);
	return SECURITY_INVALID_FIELD;
}

/* With spdm-emu= there are no secured messages, since only plain ones are forwarded. */
static bool has_secured_messages(const struct security *sec)
{
	return sec->options.sessions && !sec->forward && options_reach(&sec->options, 1);
}

static bool carries_message(const struct security *sec, unsigned int operation)
{
	return operation == OP_MESSAGE ||
	       (operation == OP_SECURED_MESSAGE && has_secured_messages(sec));
}

/* Counts a command sent in clear.  Protocol 00h carries no secret, and is not counted. */
static void count_clear_command(struct security *sec, uint8_t protocol)
{
	if (protocol && protocol != PROTOCOL_SPDM)
		sec->record.count[COUNT_CLEAR_COMMANDS]++;
}

/* NULL if the command is to be rejected.  The high byte of @specific is reserved. */
static struct connection *addressed_connection(struct security *sec, uint16_t specific)
{
	unsigned int id = specific & 3;

	sec->record.connections[id]++;
	session_expire(sec, &sec->connections[id]);
	if (has_fault(sec, FAULT_NO_SPDM))
		reject(sec, COUNT_BAD_COMMANDS, "protocol E8h is not in the list");
	else if (specific >> 8)
		reject(sec, COUNT_BAD_COMMANDS, "the high byte of SP Specific is not zero");
	else if (id >= sec->options.connections)
		reject(sec, COUNT_BAD_COMMANDS, "ConnectionID is over MaxConnectionID");
	else
		return &sec->connections[id];
	return NULL;
}

static bool is_zero(const uint8_t *data, size_t len)
{
	while (len && !data[len - 1])
		len--;
	return !len;
}

static void forward(struct exchange *x)
{
	struct security *sec = x->sec;
	uint8_t *response = bytes_fill(x->response, 0, MAX_FORWARDED_SIZE);

	x->response->len = sec->forward(sec->forward_context, x->request, x->request_len, response,
					MAX_FORWARDED_SIZE);
	if (x->response->len >= HEADER_SIZE && response[AT_CODE] == SPDM_ERROR)
		record_error(&sec->record, response[AT_PARAM1]);
}

static enum security_status plain_answer(struct security *sec, struct connection *conn,
					 const uint8_t *request, size_t len)
{
	struct exchange x = {
		.sec = sec,
		.conn = conn,
		.state = &conn->state,
		.request = request,
		.request_len = len,
		.response = &conn->response,
	};

	record_request(&sec->record, '>', request, len);
	if (sec->forward)
		forward(&x);
	else
		chunks_answer(&x);
	if (!conn->response.len)
		return SECURITY_INVALID_FIELD;
	inject_garbage(&x);
	return SECURITY_SUCCESS;
}

static enum security_status exchange(struct security *sec, struct connection *conn,
				     enum operation operation, const uint8_t *request, size_t len)
{
	enum security_status status;

	conn->operation = operation;
	conn->response.len = 0;
	conn->response_is_lost = false;
	if (operation == OP_MESSAGE)
		status = plain_answer(sec, conn, request, len);
	else
		status = secured_answer(sec, conn, request, len);
	session_settle(sec, conn);

	conn->outstanding = status == SECURITY_SUCCESS;
	if (has_fault(sec, FAULT_NO_RESPONSE))
		conn->ready_at_ms = UINT64_MAX;
	else if (has_fault(sec, FAULT_LATE_RESPONSE))
		conn->ready_at_ms = now_ms() + sec->options.late_ms;
	else
		conn->ready_at_ms = 0;
	return status;
}

enum security_status security_if_send(struct security *sec, uint8_t protocol, uint16_t specific,
				      const void *buf, size_t len)
{
	unsigned int operation = operation_of(specific);
	bool plain = operation == OP_MESSAGE;
	const uint8_t *request = buf;
	struct connection *conn;
	size_t request_len;

	sec->record.count[COUNT_IF_SEND]++;
	count_clear_command(sec, protocol);
	if (protocol != PROTOCOL_SPDM)
		return protocols_send(sec, protocol, specific, buf, len);
	if (sec->options.relay_to)
		return relay_send(sec, specific, buf, len);
	conn = addressed_connection(sec, specific);
	if (!conn)
		return SECURITY_INVALID_FIELD;
	if (!carries_message(sec, operation))
		return reject(sec, COUNT_BAD_COMMANDS, "IF-SEND of an unsupported operation");

	request_len = plain ? request_length(&conn->state, buf, len) : envelope_length(buf, len);
	/* A request of another version has no known length.  It gets VersionMismatch. */
	if (plain && request_len > len && len >= HEADER_SIZE &&
	    !version_fits(sec, &conn->state, request))
		request_len = len;
	if (request_len > len) {
		reject(sec, COUNT_BAD_COMMANDS, "IF-SEND does not hold a whole request");
		return SECURITY_INVALID_LENGTH;
	}
	/* 5.5, and the exception of 6.2 */
	if (conn->outstanding && !(plain && request[AT_CODE] == GET_VERSION))
		return reject(sec, COUNT_BAD_SEQUENCE, "IF-SEND follows IF-SEND");
	/* 6.1.1: padding must be zero, but the responder must accept any. */
	if (!is_zero(request + request_len, len - request_len))
		record_violation(&sec->record, COUNT_BAD_PADDING, "padding is not zero");
	if (plain && inject_silence(sec, conn, request[AT_CODE]))
		return SECURITY_SUCCESS;
	return exchange(sec, conn, operation, request, request_len);
}

/* Table 5 */
static void put_discovery(struct security *sec, struct bytes *out)
{
	sec->record.count[COUNT_DISCOVERIES]++;
	bytes_put_le(out, DISCOVERY_SIZE, 2);
	bytes_put_le(out, BINDING_VERSION, 2);
	bytes_put_u8(out, (sec->options.connections - 1) | reserved(sec, 0xfc));
	put_reserved(out, sec, 3);
	bytes_put_u8(out, 1U << OP_DISCOVERY | 1U << OP_MESSAGE |
			  sec->options.pending_info << OP_PENDING_INFO |
			  has_secured_messages(sec) << OP_SECURED_MESSAGE);
	put_reserved(out, sec, DISCOVERY_SIZE - out->len);
	if (has_fault(sec, FAULT_GARBAGE_DISCOVERY))
		fill_from_seed(sec, 0, out->data, out->len);
}

static bool response_is_ready(const struct connection *conn)
{
	return conn->outstanding && now_ms() >= conn->ready_at_ms;
}

/* Table 6 */
static void put_pending_info(struct security *sec, const struct connection *conn, struct bytes *out)
{
	bool ready = response_is_ready(conn);
	size_t len = has_fault(sec, FAULT_HUGE_PENDING_LENGTH) ? UINT32_MAX : conn->response.len;

	sec->record.count[COUNT_PENDING_INFOS]++;
	bytes_put_le(out, PENDING_INFO_SIZE, 2);
	bytes_put_le(out, BINDING_VERSION, 2);
	bytes_put_le(out, (ready ? VALID_RESPONSE : 0) | reserved(sec, ~VALID_RESPONSE), 4);
	bytes_put_le(out, ready ? len : 0, 4);
}

/* A response is delivered once, even if the allocation cuts it short. */
static enum security_status put_response(struct security *sec, struct connection *conn,
					 size_t allocation, struct bytes *out)
{
	if (!response_is_ready(conn)) {
		if (has_fault(sec, FAULT_EARLY_RECEIVE_CANCELS)) {
			conn->outstanding = false;
			conn->response_is_lost = true;
		}
		return SECURITY_SUCCESS;
	}
	conn->outstanding = false;
	if (conn->response_is_lost)
		return SECURITY_INVALID_FIELD;
	if (conn->response.len > allocation)
		sec->record.count[COUNT_SHORT_RECEIVES]++;
	bytes_put(out, conn->response.data, smaller(conn->response.len, allocation));
	if (conn->operation == OP_MESSAGE)
		record_message(&sec->record, '<', out->data, out->len);
	return SECURITY_SUCCESS;
}

static enum security_status put_spdm(struct security *sec, uint16_t specific, size_t allocation,
				     struct bytes *out)
{
	struct connection *conn = addressed_connection(sec, specific);
	unsigned int operation = operation_of(specific);

	if (!conn)
		return SECURITY_INVALID_FIELD;
	if (operation == OP_DISCOVERY)
		put_discovery(sec, out);
	else if (operation == OP_PENDING_INFO && sec->options.pending_info)
		put_pending_info(sec, conn, out);
	else if (!carries_message(sec, operation))
		return reject(sec, COUNT_BAD_COMMANDS, "IF-RECV of an unsupported operation");
	/* Not a violation: the host cannot know that the drive has dropped its request. */
	else if (!conn->outstanding && conn->response_is_lost && conn->operation == OP_MESSAGE)
		return SECURITY_INVALID_FIELD;
	else if (!conn->outstanding || operation != conn->operation)
		return reject(sec, COUNT_BAD_SEQUENCE, "IF-RECV follows no IF-SEND of its kind");
	else
		return put_response(sec, conn, allocation, out);
	return SECURITY_SUCCESS;
}

enum security_status security_if_recv(struct security *sec, uint8_t protocol, uint16_t specific,
				      void *buf, size_t len, size_t *count)
{
	struct bytes data = { 0 };
	enum security_status status;

	sec->record.count[COUNT_IF_RECV]++;
	count_clear_command(sec, protocol);
	if (protocol != PROTOCOL_SPDM)
		status = protocols_receive(sec, protocol, specific, len, &data);
	else if (sec->options.relay_to)
		status = relay_receive(sec, specific, len, &data);
	else
		status = put_spdm(sec, specific, len, &data);

	*count = smaller(data.len, len);
	if (status == SECURITY_SUCCESS && len)
		memset(buf, has_fault(sec, FAULT_DIRTY_PADDING) ? DIRTY_PAD : 0, len);
	if (*count)
		memcpy(buf, data.data, *count);
	bytes_free(&data);
	return status;
}

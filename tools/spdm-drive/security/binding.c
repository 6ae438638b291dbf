// SPDX-License-Identifier: GPL-2.0
/* IF-SEND and IF-RECV: security protocol 00h of SPC-6, E8h of DSP0286, and the way to TCG's. */
#include <string.h>
#include <time.h>

#include "drive.h"

#define PROTOCOL_INFORMATION	0x00
#define PROTOCOL_SPDM		0xe8

enum information_page { PAGE_PROTOCOL_LIST, PAGE_CERTIFICATE };

/* DSP0286 Table 2 */
enum operation { OP_DISCOVERY = 1, OP_PENDING_INFO = 2, OP_MESSAGE = 5 };

#define BINDING_VERSION		0x1000
#define DISCOVERY_SIZE		32
#define PENDING_INFO_SIZE	12
#define VALID_RESPONSE		1U
#define DIRTY_PAD		0xa5
#define MAX_FORWARDED_SIZE	((size_t)1024 * 1024)

static uint64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static enum security_status reject(struct security *sec, enum counter kind, const char *why)
{
	record_violation(&sec->record, kind, why);
	return SECURITY_INVALID_FIELD;
}

/* Asking for a protocol is how a host learns of some, TCG's among them, so it is no violation. */
static enum security_status other_protocol(struct security *sec)
{
	sec->record.count[COUNT_OTHER_PROTOCOLS]++;
	return SECURITY_INVALID_FIELD;
}

static bool is_for_tper(const struct security *sec, uint8_t protocol)
{
	return sec->tper && (protocol == TPER_PROTOCOL_PACKETS || protocol == TPER_PROTOCOL_COMID);
}

static unsigned int operation_of(uint16_t specific)
{
	return (specific & 0xff) >> 2;
}

/* NULL if the command is to be rejected.  The high byte of @specific is reserved. */
static struct connection *addressed_connection(struct security *sec, uint16_t specific)
{
	unsigned int id = specific & 3;

	sec->record.connections[id]++;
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

static enum security_status exchange(struct security *sec, struct connection *conn,
				     const uint8_t *request, size_t len)
{
	struct exchange x = { sec, conn, &conn->state, request, len, &conn->response, false };

	sec->record.count[COUNT_EXCHANGES]++;
	sec->record.requests[request[AT_CODE]]++;
	record_message(&sec->record, '>', request, len);

	conn->response.len = 0;
	if (sec->forward)
		forward(&x);
	else
		chunks_answer(&x);
	conn->outstanding = conn->response.len > 0;
	if (!conn->outstanding)
		return SECURITY_INVALID_FIELD;

	mischief_garble(&x);
	if (has_fault(sec, FAULT_NO_RESPONSE))
		conn->ready_at_ms = UINT64_MAX;
	else if (has_fault(sec, FAULT_LATE_RESPONSE))
		conn->ready_at_ms = now_ms() + sec->options.late_ms;
	else
		conn->ready_at_ms = 0;
	return SECURITY_SUCCESS;
}

enum security_status security_if_send(struct security *sec, uint8_t protocol, uint16_t specific,
				      const void *buf, size_t len)
{
	const uint8_t *request = buf;
	struct connection *conn;
	size_t request_len;

	sec->record.count[COUNT_IF_SEND]++;
	if (is_for_tper(sec, protocol))
		return tper_if_send(sec->tper, protocol, specific, buf, len);
	if (protocol != PROTOCOL_SPDM)
		return other_protocol(sec);
	conn = addressed_connection(sec, specific);
	if (!conn)
		return SECURITY_INVALID_FIELD;
	if (operation_of(specific) != OP_MESSAGE)
		return reject(sec, COUNT_BAD_COMMANDS, "IF-SEND of an unsupported operation");

	request_len = request_length(request, len);
	if (request_len > len) {
		reject(sec, COUNT_BAD_COMMANDS, "IF-SEND does not hold a whole request");
		return SECURITY_INVALID_LENGTH;
	}
	/* 5.5, and the exception of 6.2 */
	if (conn->outstanding && request[AT_CODE] != GET_VERSION)
		return reject(sec, COUNT_BAD_SEQUENCE, "IF-SEND follows IF-SEND");
	/* 6.1.1: the requester must send zeroes, and the responder must not mind. */
	if (!is_zero(request + request_len, len - request_len))
		record_violation(&sec->record, COUNT_BAD_PADDING, "padding is not zero");
	return exchange(sec, conn, request, request_len);
}

static enum security_status put_information(struct security *sec, uint16_t page, struct bytes *out)
{
	bool spdm = !has_fault(sec, FAULT_NO_SPDM);

	if (page == PAGE_CERTIFICATE) {
		put_reserved(out, sec, 2);
		bytes_fill(out, 0, 2);		/* CERTIFICATE LENGTH */
		return SECURITY_SUCCESS;
	}
	if (page != PAGE_PROTOCOL_LIST)
		return other_protocol(sec);

	sec->record.count[COUNT_PROTOCOL_LISTS]++;
	put_reserved(out, sec, 6);
	bytes_put_u8(out, 0);			/* the list's length is big-endian */
	bytes_put_u8(out, 1 + (sec->tper ? 2 : 0) + spdm);
	bytes_put_u8(out, PROTOCOL_INFORMATION);
	if (sec->tper) {
		bytes_put_u8(out, TPER_PROTOCOL_PACKETS);
		bytes_put_u8(out, TPER_PROTOCOL_COMID);
	}
	if (spdm)
		bytes_put_u8(out, PROTOCOL_SPDM);
	if (has_fault(sec, FAULT_GARBAGE_PROTOCOLS))
		mischief_fill(sec, 0, out->data, out->len);
	return SECURITY_SUCCESS;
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
			  sec->options.pending_info << OP_PENDING_INFO);
	put_reserved(out, sec, DISCOVERY_SIZE - out->len);
	if (has_fault(sec, FAULT_GARBAGE_DISCOVERY))
		mischief_fill(sec, 0, out->data, out->len);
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
static void put_response(struct security *sec, struct connection *conn, size_t allocation,
			 struct bytes *out)
{
	if (!response_is_ready(conn))
		return;
	conn->outstanding = false;
	if (conn->response.len > allocation)
		sec->record.count[COUNT_SHORT_RECEIVES]++;
	bytes_put(out, conn->response.data, smaller(conn->response.len, allocation));
	record_message(&sec->record, '<', out->data, out->len);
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
	else if (operation != OP_MESSAGE)
		return reject(sec, COUNT_BAD_COMMANDS, "IF-RECV of an unsupported operation");
	else if (!conn->outstanding)
		return reject(sec, COUNT_BAD_SEQUENCE, "IF-RECV follows no IF-SEND");
	else
		put_response(sec, conn, allocation, out);
	return SECURITY_SUCCESS;
}

enum security_status security_if_recv(struct security *sec, uint8_t protocol, uint16_t specific,
				      void *buf, size_t len, size_t *count)
{
	struct bytes data = { 0 };
	enum security_status status;

	sec->record.count[COUNT_IF_RECV]++;
	if (is_for_tper(sec, protocol))
		return tper_if_recv(sec->tper, protocol, specific, buf, len, count);
	if (protocol == PROTOCOL_INFORMATION)
		status = put_information(sec, specific, &data);
	else if (protocol == PROTOCOL_SPDM)
		status = put_spdm(sec, specific, len, &data);
	else
		status = other_protocol(sec);

	*count = smaller(data.len, len);
	if (status == SECURITY_SUCCESS && len)
		memset(buf, has_fault(sec, FAULT_DIRTY_PADDING) ? DIRTY_PAD : 0, len);
	if (*count)
		memcpy(buf, data.data, *count);
	bytes_free(&data);
	return status;
}

// SPDX-License-Identifier: GPL-2.0
/* The SPDM to Storage Binding (DSP0286): SPDM messages as pairs of IF-SEND and IF-RECV. */

#include <kunit/visibility.h>
#include <linux/bitfield.h>
#include <linux/export.h>
#include <linux/string.h>

#include "link.h"

/* Table 2 */
#define SPDM_OP_DISCOVERY	0x01
#define SPDM_OP_PENDING_INFO	0x02
#define SPDM_OP_MESSAGE		0x05
#define SPDM_OP_SECURED_MESSAGE	0x06

/* Tables 4 to 6 */
#define SPDM_BINDING_MAJOR	GENMASK(15, 12)
#define SPDM_DISCOVERY_SIZE	32
#define SPDM_MAX_CONNECTION_ID	GENMASK(1, 0)
#define SPDM_PENDING_INFO_SIZE	12
#define SPDM_VALID_RESPONSE	BIT(0)

/* The most that one IF-RECV brings, whatever Pending Info announces: any one record */
#define BLK_SPDM_MAX_RECV	(SZ_64K + SECPROTO_BLOCK_SIZE)
#define BLK_SPDM_MIN_TIMEOUT_US	USEC_PER_SEC
#define BLK_SPDM_MAX_POLL_US	(100 * USEC_PER_MSEC)

/* Clause 7 */
static struct blk_spdm_address blk_spdm_operation(u8 operation, u8 connection, bool repeatable)
{
	return (struct blk_spdm_address){ SECPROTO_SPDM, operation << 2 | connection, repeatable };
}

/* As blk_spdm_if_recv(), but all zeros is no reply: bridges report success and move nothing. */
static int blk_spdm_recv_reply(struct blk_spdm_link *link, struct blk_spdm_address from,
			       size_t len, struct spdm_buf *reply)
{
	int ret = blk_spdm_if_recv(link, from, len, reply);

	if (ret || memchr_inv(reply->data, 0, reply->len))
		return ret;
	spdm_buf_free(reply);
	return blk_spdm_link_fail(link, SPDM_EMPTY_REPLY, "IF-RECV succeeded and brought no data");
}

int blk_spdm_read_protocols(struct blk_spdm_link *link, struct secproto_list *list)
{
	const struct blk_spdm_address from = { SECPROTO_INFORMATION, .repeatable = true };
	struct spdm_buf reply __free(spdm_buf) = {};
	int ret;

	/* The form that protocol E8h has settled on need not be this one's. */
	link->form_known = false;
	ret = blk_spdm_if_recv(link, from, SECPROTO_BLOCK_SIZE, &reply);
	if (ret)
		return ret;

	ret = secproto_parse_list(reply.data, reply.len, list);
	if (ret == -ENODATA)
		return blk_spdm_link_fail(link, SPDM_EMPTY_REPLY,
					  "the list of security protocols is empty");
	if (ret)
		return blk_spdm_link_fail(link, SPDM_BAD_RESPONSE,
					  "malformed list of security protocols");
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_read_protocols);

/* Reads the SPDM Storage Response Header (5.2), and returns what it says follows. */
static struct bytecursor blk_spdm_response_body(const struct spdm_buf *reply, u16 *version)
{
	struct bytecursor whole = bytecursor(reply->data, reply->len);
	const size_t data_length = cursor_le16(&whole);
	struct bytecursor c = bytecursor(reply->data, min(data_length, reply->len));

	cursor_le16(&c);	/* DataLength, which counts itself */
	*version = cursor_le16(&c);
	return c;
}

/* SPDM Storage Discovery (5.3). Takes up @connection, or the drive's highest if that is lower. */
int blk_spdm_discover(struct blk_spdm_link *link, unsigned int connection)
{
	struct spdm_buf reply __free(spdm_buf) = {};
	struct bytecursor body;
	u16 version;
	int ret;

	ret = blk_spdm_recv_reply(link, blk_spdm_operation(SPDM_OP_DISCOVERY, 0, true),
				  SPDM_DISCOVERY_SIZE, &reply);
	if (ret)
		return ret;

	body = blk_spdm_response_body(&reply, &version);
	connection = min_t(unsigned int, connection, cursor_u8(&body) & SPDM_MAX_CONNECTION_ID);
	WRITE_ONCE(link->connection, connection);
	cursor_take(&body, 3);	/* Reserved */
	link->operations = cursor_u8(&body);

	if (!body.overrun && FIELD_GET(SPDM_BINDING_MAJOR, version) != 1)
		return blk_spdm_link_fail(link, SPDM_NO_COMMON_VERSION,
					  "the drive has storage binding version 0x%04x", version);
	if (!(link->operations & BIT(SPDM_OP_MESSAGE)))
		return blk_spdm_link_fail(link, SPDM_BAD_RESPONSE, "malformed Storage Discovery");
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_discover);

/* Fails unless Discovery has listed SPDM Storage Secured Message. */
int blk_spdm_check_secured(struct blk_spdm_link *link)
{
	if (link->operations & BIT(SPDM_OP_SECURED_MESSAGE))
		return 0;
	return blk_spdm_link_fail(link, SPDM_NO_SESSIONS, "the drive takes no secured messages");
}

/*
 * Notes somebody else's command of protocol E8h, in any context. Returns true if it is a message
 * on the link's own connection, whose state the host then no longer knows.
 */
bool blk_spdm_link_intrude(struct blk_spdm_link *link, const struct secproto_cmd *cmd)
{
	const u8 operation = (u8)cmd->specific >> 2;

	if ((operation != SPDM_OP_MESSAGE && operation != SPDM_OP_SECURED_MESSAGE) ||
	    (cmd->specific & SPDM_MAX_CONNECTION_ID) != READ_ONCE(link->connection))
		return false;
	atomic_inc(&link->intrusions);
	return true;
}

/* SPDM Storage Pending Info (5.4). Sets @len to the waiting response's length, or to 0. */
static int blk_spdm_pending_info(struct blk_spdm_link *link, u32 *len)
{
	struct spdm_buf reply __free(spdm_buf) = {};
	struct bytecursor body;
	u16 version;
	bool valid;
	int ret;

	/* Not repeatable: a reset takes the response with it. */
	ret = blk_spdm_recv_reply(link,
				  blk_spdm_operation(SPDM_OP_PENDING_INFO, link->connection, false),
				  SPDM_PENDING_INFO_SIZE, &reply);
	if (ret)
		return ret;

	body = blk_spdm_response_body(&reply, &version);
	valid = cursor_le32(&body) & SPDM_VALID_RESPONSE;
	*len = cursor_le32(&body);
	if (body.overrun || (valid && !*len))
		return blk_spdm_link_fail(link, SPDM_BAD_RESPONSE, "malformed Pending Info");
	if (!valid)
		*len = 0;
	return 0;
}

/* Whether an IF-RECV that has failed with @ret may only have come too early. */
static bool blk_spdm_maybe_early(const struct blk_spdm_link *link, int ret)
{
	return ret == -EIO && link->status != SECPROTO_IO_ERROR;
}

/* Receives the response of @len bytes that Pending Info has announced. */
static int blk_spdm_recv_announced(struct blk_spdm_link *link, struct blk_spdm_address from,
				   const struct spdm_transfer *xfer, u32 len)
{
	if (len > BLK_SPDM_MAX_RECV)
		return blk_spdm_link_fail(link, SPDM_MESSAGE_TOO_LARGE,
					  "a response of %u bytes is over the limit of %u", len,
					  BLK_SPDM_MAX_RECV);
	return blk_spdm_recv_reply(link, from, max_t(size_t, len, xfer->rsp_size), xfer->rsp);
}

/*
 * Tries one IF-RECV, and adds what its failure shows to @silence. A drive refuses it if no IF-SEND
 * is outstanding (5.5). After one that has brought nothing, a bridge may have lost the response.
 */
static int blk_spdm_try_recv(struct blk_spdm_link *link, struct blk_spdm_address from,
			     const struct spdm_transfer *xfer, enum spdm_silence *silence)
{
	const int ret = blk_spdm_recv_reply(link, from, xfer->rsp_size, xfer->rsp);

	*silence = blk_spdm_link_refused(link) && *silence != SPDM_UNANSWERED ? SPDM_DISCARDED :
										SPDM_UNANSWERED;
	return ret;
}

/*
 * Polls for as long as the drive has said that it may need (Table 1): with Pending Info, or else
 * with IF-RECV. Pending Info costs a command, so it comes first only if the response may not fit,
 * or may not be fetched early.
 */
static int blk_spdm_recv_response(struct blk_spdm_link *link, u8 operation,
				  const struct spdm_transfer *xfer)
{
	const struct blk_spdm_address from = blk_spdm_operation(operation, link->connection, false);
	const u64 timeout_us = max_t(u64, xfer->timeout_us, BLK_SPDM_MIN_TIMEOUT_US);
	const bool can_ask = link->operations & BIT(SPDM_OP_PENDING_INFO);
	const ktime_t end = ktime_add_us(ktime_get(), timeout_us);
	bool ask = can_ask && (xfer->rsp_unbounded || xfer->wait_us);
	u64 pause_us = can_ask ? 0 : xfer->wait_us;
	enum spdm_silence silence = SPDM_NOT_SILENT;
	bool last;
	int ret;

	do {
		u32 len = 0;

		ret = pause_us ? blk_spdm_link_sleep(link, pause_us) : 0;
		last = ktime_after(ktime_get(), end);
		ret = ret ?: ask ? blk_spdm_pending_info(link, &len) : 0;
		if (ret)
			return ret;
		/* It speaks of the whole large message, and not of this chunk (5.4). */
		if (len && !xfer->in_chunks)
			return blk_spdm_recv_announced(link, from, xfer, len);

		/* Only an IF-RECV shows whether the drive still has the request. */
		if (!ask || len || (last && silence == SPDM_NOT_SILENT)) {
			ret = blk_spdm_try_recv(link, from, xfer, &silence);
			if (!blk_spdm_maybe_early(link, ret))
				return ret;
		}
		ask = can_ask;
		pause_us = clamp_t(u64, 2 * pause_us, USEC_PER_MSEC, BLK_SPDM_MAX_POLL_US);
	} while (!last);

	link->spdm.silence = silence;
	if (!can_ask && silence == SPDM_DISCARDED)
		return ret;
	return blk_spdm_link_fail(link, SPDM_EMPTY_REPLY,
				  "the drive took a request and has no response");
}

/* SPDM Storage Message (5.5) and SPDM Storage Secured Message (5.6) */
static int blk_spdm_transfer(struct spdm_transport *transport, const struct spdm_transfer *xfer)
{
	struct blk_spdm_link *link = container_of(transport, struct blk_spdm_link, spdm);
	const u8 operation = xfer->secured ? SPDM_OP_SECURED_MESSAGE : SPDM_OP_MESSAGE;

	if (xfer->secured)
		link->last_record = ktime_get_boottime();

	/* 6.2 lets GET_VERSION alone break the order of commands. */
	return blk_spdm_if_send(link, blk_spdm_operation(operation, link->connection, xfer->first),
				xfer->req, xfer->req_len) ?:
	       blk_spdm_recv_response(link, operation, xfer);
}

static int blk_spdm_sleep(struct spdm_transport *transport, u64 us)
{
	return blk_spdm_link_sleep(container_of(transport, struct blk_spdm_link, spdm), us);
}

void blk_spdm_use_commands(struct blk_spdm_link *link)
{
	link->doe = false;
	link->spdm.transfer = blk_spdm_transfer;
	link->spdm.header_size = 0;
}

/* @info and @name must last as long as the link. */
void blk_spdm_link_init(struct blk_spdm_link *link, const struct blk_spdm_info *info,
			const char *name)
{
	*link = (struct blk_spdm_link){
		.spdm = { .name = name, .sleep = blk_spdm_sleep },
		.info = info,
	};
	blk_spdm_use_commands(link);
	init_waitqueue_head(&link->wait);
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_link_init);

// SPDX-License-Identifier: GPL-2.0
/*
 * The client of responder= and spdm-emu=.  Frames carry no tag, so after a late or unexpected frame
 * no reply can be matched to its command.  The connection is then closed, and every later command
 * fails.
 */
#include <err.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "net.h"
#include "peer.h"

enum { AT_COMMAND = 0, AT_TRANSPORT = 4, AT_SIZE = 8, FRAME_HEADER_SIZE = 12 };

#define MAX_PAYLOAD_SIZE (DRIVE_MAX_TRANSFER + PEER_REQUEST_SIZE)

/* Refusals: Invalid Field with DNR; CHECK CONDITION; ERR with ABRT. */
const struct peer_transport peer_transports[DRIVE_KIND_COUNT] = {
	[DRIVE_NVME]	= { 4, 0x0000, 0x4002 },
	[DRIVE_SCSI]	= { 3, 0x0000, 0x0002 },
	[DRIVE_ATA]	= { 5, 0x5000, 0x5104 },
};

struct peer {
	int fd;
	unsigned int port;
	uint32_t transport;
	unsigned int timeout_ms;
	uint64_t deadline;	/* of the command in progress */
	atomic_bool ended;
};

bool frame_read(int fd, struct frame *frame, uint64_t deadline)
{
	uint8_t header[FRAME_HEADER_SIZE];
	size_t size;

	frame->payload.len = 0;
	if (!net_read_by(fd, header, sizeof(header), deadline))
		return false;
	frame->command = be_read(header + AT_COMMAND, 4);
	frame->transport = be_read(header + AT_TRANSPORT, 4);
	size = be_read(header + AT_SIZE, 4);
	return size <= MAX_PAYLOAD_SIZE &&
	       net_read_by(fd, bytes_fill(&frame->payload, 0, size), size, deadline);
}

bool frame_write(int fd, uint32_t command, uint32_t transport, const void *payload, size_t len,
		 uint64_t deadline)
{
	struct bytes frame = { 0 };
	uint8_t *header = bytes_fill(&frame, 0, FRAME_HEADER_SIZE);
	bool written;

	be_write(header + AT_COMMAND, command, 4);
	be_write(header + AT_TRANSPORT, transport, 4);
	be_write(header + AT_SIZE, len, 4);
	bytes_put(&frame, payload, len);
	written = net_write_by(fd, frame.data, frame.len, deadline);
	bytes_free(&frame);
	return written;
}

struct peer *peer_connect(unsigned int port, uint32_t transport, unsigned int timeout_ms,
			  struct security_error *err)
{
	int fd = net_connect("127.0.0.1", port);
	struct peer *peer;

	if (fd < 0) {
		security_fail(err, "no responder at 127.0.0.1:%u (%s); start it first", port,
			      strerror(errno));
		return NULL;
	}
	peer = calloc(1, sizeof(*peer));
	must(peer);
	peer->fd = fd;
	peer->port = port;
	peer->transport = transport;
	peer->timeout_ms = timeout_ms;
	return peer;
}

void peer_hang_up(struct peer *peer)
{
	if (atomic_exchange(&peer->ended, true))
		return;
	frame_write(peer->fd, PEER_CLOSE, peer->transport, NULL, 0, 0);
	shutdown(peer->fd, SHUT_RDWR);
}

void peer_free(struct peer *peer)
{
	if (peer)
		close(peer->fd);
	free(peer);
}

static bool fail_connection(struct peer *peer, const char *cause)
{
	if (!peer->ended)
		warnx("the responder on port %u %s; its drive's security commands fail from now on",
		      peer->port, now_ms() >= peer->deadline ? "took too long" : cause);
	peer_hang_up(peer);
	return false;
}

static bool ask(struct peer *peer, uint32_t command, const void *payload, size_t len)
{
	if (peer->ended)
		return false;
	peer->deadline = now_ms() + peer->timeout_ms;
	return frame_write(peer->fd, command, peer->transport, payload, len, peer->deadline) ||
	       fail_connection(peer, "hung up");
}

static bool expect(struct peer *peer, uint32_t command, struct frame *frame)
{
	if (!frame_read(peer->fd, frame, peer->deadline))
		return fail_connection(peer, "hung up or sent an oversized frame");
	return frame->command == command ||
	       fail_connection(peer, "answered with the wrong command");
}

static bool expect_status(struct peer *peer, struct frame *frame, uint16_t *status)
{
	if (!expect(peer, PEER_STATUS, frame))
		return false;
	if (frame->payload.len != PEER_STATUS_SIZE)
		return fail_connection(peer, "sent a status that is not two bytes");
	*status = be_read(frame->payload.data, PEER_STATUS_SIZE);
	return true;
}

static bool ask_command(struct peer *peer, const struct drive_command *command)
{
	struct bytes request = { 0 };
	bool asked;

	bytes_put_u8(&request, command->protocol);
	bytes_put_le(&request, command->specific, 2);
	bytes_put_le(&request, command->len, 4);
	if (command->send)
		bytes_put(&request, command->data, command->len);
	asked = ask(peer, command->send ? PEER_IF_SEND : PEER_IF_RECV, request.data, request.len);
	bytes_free(&request);
	return asked;
}

static enum drive_status complete(struct peer *peer, uint16_t good, struct drive_command *command,
				  struct frame *frame)
{
	if (!expect_status(peer, frame, &command->peer_status))
		return DRIVE_INTERNAL_ERROR;
	if (command->peer_status != good)
		return DRIVE_PEER_STATUS;
	if (command->send)
		return DRIVE_GOOD;
	if (!expect(peer, PEER_IF_RECV, frame))
		return DRIVE_INTERNAL_ERROR;

	/* As on any drive, the allocation cuts a longer reply short. */
	command->count = smaller(frame->payload.len, command->len);
	memset(command->data, 0, command->len);
	if (command->count)
		memcpy(command->data, frame->payload.data, command->count);
	return DRIVE_GOOD;
}

enum drive_status peer_command(struct peer *peer, enum drive_kind kind,
			       struct drive_command *command)
{
	enum drive_status status = DRIVE_INTERNAL_ERROR;
	struct frame frame = { 0 };

	if (ask_command(peer, command))
		status = complete(peer, peer_transports[kind].good, command, &frame);
	bytes_free(&frame.payload);
	return status;
}

size_t peer_exchange(struct peer *peer, const void *request, size_t request_len, void *response,
		     size_t capacity)
{
	struct frame frame = { 0 };
	size_t len = 0;

	if (ask(peer, PEER_PLAIN, request, request_len) && expect(peer, PEER_PLAIN, &frame))
		len = smaller(frame.payload.len, capacity);
	if (len)
		memcpy(response, frame.payload.data, len);
	bytes_free(&frame.payload);
	return len;
}

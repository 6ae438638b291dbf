/* SPDX-License-Identifier: GPL-2.0 */
/* The socket to an outside responder: QEMU's storage protocol, and spdm-emu's plain one. */
#ifndef PEER_H
#define PEER_H

#include "drive.h"

enum peer_command {
	PEER_PLAIN = 1,
	PEER_IF_SEND = 2,
	PEER_IF_RECV = 3,
	PEER_STATUS = 4,
	PEER_CLOSE = 0xfffe,
};

#define PEER_TRANSPORT_NONE	0
#define PEER_TRANSPORT_DOE	2
#define PEER_STATUS_SIZE	2

/* What an IF-SEND or IF-RECV frame starts with.  Its numbers are little-endian. */
enum { PEER_AT_PROTOCOL = 0, PEER_AT_SPECIFIC = 1, PEER_AT_LENGTH = 3, PEER_REQUEST_SIZE = 7 };

extern const struct peer_transport {
	uint32_t code;
	uint16_t good;
	uint16_t refused;
} peer_transports[DRIVE_KIND_COUNT];

struct frame {
	uint32_t command;
	uint32_t transport;
	struct bytes payload;
};

/* The caller frees the payload, even on failure.  Fails if the payload is too large. */
bool frame_read(int fd, struct frame *frame, uint64_t deadline);
bool frame_write(int fd, uint32_t command, uint32_t transport, const void *payload, size_t len,
		 uint64_t deadline);

struct peer *peer_connect(unsigned int port, uint32_t transport, unsigned int timeout_ms,
			  struct security_error *err);

/* Closes the connection.  It may be called during a command, which then fails. */
void peer_hang_up(struct peer *peer);
void peer_free(struct peer *peer);

/* responder= */
enum drive_status peer_command(struct peer *peer, enum drive_kind kind,
			       struct drive_command *command);

/* spdm-emu=: returns the response's length, or 0. */
size_t peer_exchange(struct peer *peer, const void *request, size_t request_len, void *response,
		     size_t capacity);

#endif

// SPDX-License-Identifier: GPL-2.0
/*
 * An outside responder, as a firmware author would write one for responder= or spdm-emu=.  It
 * borrows spdm-drive's SPDM but none of its framing, which is what is under test.  It serves
 * one connection, prints a line for each frame, and fails on any frame that is out of place.
 */
#include <arpa/inet.h>
#include <endian.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "security/security.h"

enum { PLAIN = 1, IF_SEND = 2, IF_RECV = 3, STATUS = 4, CLOSE = 0xfffe };

#define TRANSPORT_ATA	5
#define SPDM_PROTOCOL	0xe8
#define SPDM_MESSAGE	(5 << 2)

struct frame {
	uint32_t command, transport, size;
};

struct storage_request {
	uint8_t protocol;
	uint16_t specific;
	uint32_t length;
	uint8_t data[];
} __attribute__((packed));

static uint8_t input[1 << 20], output[1 << 20];

static void receive(int peer, void *buf, size_t len)
{
	if (len && recv(peer, buf, len, MSG_WAITALL) != (ssize_t)len)
		errx(1, "the connection ended without a close frame");
}

static void reply(int peer, uint32_t command, uint32_t transport, const void *buf, size_t len)
{
	struct frame frame = { htobe32(command), htobe32(transport), htobe32(len) };

	if (send(peer, &frame, sizeof(frame), MSG_MORE) < 0 || send(peer, buf, len, 0) < 0)
		err(1, "send");
}

static void serve_storage(struct security *sec, int peer, const struct frame *frame)
{
	const struct storage_request *request = (const void *)input;
	uint16_t specific = le16toh(request->specific), status;
	uint32_t length = le32toh(request->length);
	bool sending = frame->command == IF_SEND, ata = frame->transport == TRANSPORT_ATA;
	size_t count = 0;
	bool good;

	if (length > sizeof(output) || frame->size != sizeof(*request) + (sending ? length : 0))
		errx(1, "a frame of %u bytes has the length %u", frame->size, length);
	printf("%s transport=%u protocol=%02x\n", sending ? "send" : "recv", frame->transport,
	       request->protocol);

	if (sending)
		good = !security_if_send(sec, request->protocol, specific, request->data, length);
	else
		good = !security_if_recv(sec, request->protocol, specific, output, length, &count);
	if (good)
		status = htobe16(ata ? 0x5000 : 0);
	else
		status = htobe16(ata ? 0x5104 : 2);
	reply(peer, STATUS, frame->transport, &status, sizeof(status));
	if (good && !sending)
		reply(peer, IF_RECV, frame->transport, output, count);
}

static void serve_plain(struct security *sec, int peer, const struct frame *frame)
{
	size_t count;

	printf("plain transport=%u code=%02x size=%u\n", frame->transport, input[1], frame->size);
	if (security_if_send(sec, SPDM_PROTOCOL, SPDM_MESSAGE, input, frame->size) ||
	    security_if_recv(sec, SPDM_PROTOCOL, SPDM_MESSAGE, output, 65536, &count))
		errx(1, "a plain message was refused");
	reply(peer, PLAIN, frame->transport, output, count);
}

static int accept_one(void)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	int listener = socket(AF_INET, SOCK_STREAM, 0), peer;
	socklen_t len = sizeof(address);

	if (listener < 0 || bind(listener, (struct sockaddr *)&address, len) ||
	    listen(listener, 1) || getsockname(listener, (struct sockaddr *)&address, &len))
		err(1, "listen");
	printf("port %u\n", ntohs(address.sin_port));
	peer = accept(listener, NULL, NULL);
	if (peer < 0)
		err(1, "accept");
	return peer;
}

int main(int argc, char **argv)
{
	struct security *sec = security_create();
	struct security_error error;
	struct frame frame;
	int peer;

	if (argc != 2)
		errx(2, "usage: responder MAKER; prints that maker's root, then the port");
	setlinebuf(stdout);
	if (!security_print_root(argv[1], stdout, &error) ||
	    security_option(sec, "maker", argv[1], &error) || !security_commit(sec, &error))
		errx(1, "%s", error.text);

	for (peer = accept_one();;) {
		receive(peer, &frame, sizeof(frame));
		frame.command = be32toh(frame.command);
		frame.transport = be32toh(frame.transport);
		frame.size = be32toh(frame.size);
		if (frame.size > sizeof(input))
			errx(1, "a frame of %u bytes", frame.size);
		receive(peer, input, frame.size);

		if (frame.command == CLOSE)
			break;
		if (frame.command == PLAIN)
			serve_plain(sec, peer, &frame);
		else if (frame.command == IF_SEND || frame.command == IF_RECV)
			serve_storage(sec, peer, &frame);
		else
			errx(1, "unknown command %u", frame.command);
	}
	puts("closed");
	security_destroy(sec);
	return 0;
}

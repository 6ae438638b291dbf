// SPDX-License-Identifier: GPL-2.0
/* "respond": one drive's security commands, served to one client of QEMU's storage protocol. */
#include <err.h>
#include <string.h>
#include <unistd.h>

#include "net.h"
#include "peer.h"
#include "settings.h"
#include "slot.h"
#include "verbs.h"

static void decode(const struct frame *frame, struct drive_command *command, struct bytes *room)
{
	uint8_t *request = frame->payload.data;

	if (frame->command != PEER_IF_SEND && frame->command != PEER_IF_RECV)
		errx(EXIT_TROUBLE, "the client sent the unknown command %#x", frame->command);
	if (frame->payload.len < PEER_REQUEST_SIZE)
		errx(EXIT_TROUBLE, "the client sent a frame too short for a command");

	command->send = frame->command == PEER_IF_SEND;
	command->protocol = request[PEER_AT_PROTOCOL];
	command->specific = le_read(request + PEER_AT_SPECIFIC, 2);
	command->len = smaller(le_read(request + PEER_AT_LENGTH, 4), DRIVE_MAX_TRANSFER);
	command->fields = "socket";
	if (command->send) {
		command->len = smaller(command->len, frame->payload.len - PEER_REQUEST_SIZE);
		command->data = request + PEER_REQUEST_SIZE;
	} else {
		command->data = bytes_fill(room, 0, command->len + 1);
	}
}

static bool answer(struct drive *drive, int fd, const struct frame *frame)
{
	const struct peer_transport *transport = &peer_transports[drive->kind];
	struct drive_command command = { 0 };
	uint8_t field[PEER_STATUS_SIZE];
	struct bytes room = { 0 };
	enum drive_status status;
	bool alive = true;

	if (frame->transport != transport->code)
		errx(EXIT_TROUBLE, "the client's transport is %u, but %s is %u", frame->transport,
		     drive_kind_names[drive->kind], transport->code);
	decode(frame, &command, &room);
	status = drive_security(drive, &command);

	be_write(field, status == DRIVE_GOOD ? transport->good : transport->refused, sizeof(field));
	if (status != DRIVE_STALLED)
		alive = frame_write(fd, PEER_STATUS, transport->code, field, sizeof(field),
				    NET_FOREVER);
	if (alive && status == DRIVE_GOOD && !command.send)
		alive = frame_write(fd, PEER_IF_RECV, transport->code, command.data, command.count,
				    NET_FOREVER);
	bytes_free(&room);
	return alive;
}

static void write_root(const char *path)
{
	struct security_error error;
	FILE *file = fopen(path, "w");

	if (!file || !security_print_root("bench", file, &error) || fclose(file))
		err(EXIT_TROUBLE, "cannot write %s", path);
}

static void serve_one_client(struct drive *drive, int listener)
{
	struct frame frame = { 0 };
	int fd = net_accept(listener);

	if (fd < 0)
		err(EXIT_TROUBLE, "cannot accept a client");
	close(listener);
	while (frame_read(fd, &frame, NET_FOREVER) && frame.command != PEER_CLOSE)
		if (!answer(drive, fd, &frame))
			break;
	bytes_free(&frame.payload);
	close(fd);
}

int respond_main(int argc, char **argv)
{
	const char *port_file = NULL, *root_file = NULL;
	struct security_error error;
	unsigned int port = 0;
	struct slot *slot;

	for (; argc > 2; argc -= 2, argv += 2) {
		if (!strcmp(argv[0], "--port-file"))
			port_file = argv[1];
		else if (!strcmp(argv[0], "--root-file"))
			root_file = argv[1];
		else if (strcmp(argv[0], "--port") != 0)
			usage_error();
		else if (!parse_unsigned(argv[1], 1, UINT16_MAX, &port))
			errx(EXIT_TROUBLE, "--port: '%s' is not a port", argv[1]);
	}
	if (argc != 1)
		usage_error();
	slot = slot_add(argv[0], &error);
	if (!slot)
		errx(EXIT_TROUBLE, "%s", error.text);
	if (drive_kind_is_card(slot->kind))
		errx(EXIT_TROUBLE, "the socket has no transport for a card; give nvme, scsi or ata");
	if (root_file)
		write_root(root_file);

	serve_one_client(slot_occupant(slot), listen_and_announce(port, port_file));
	slot_remove(slot);
	slot_put(slot);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* The server's end of QEMU's SPDM socket, which carries security commands or DOE data objects. */
#include <string.h>

#include "../../vm/pci/detour.h"
#include "net.h"
#include "peer.h"
#include "qemu.h"
#include "security/opal/tper.h"
#include "security/wire.h"
#include "settings.h"

/* A data object begins with PCI-SIG's ID, a type, and its whole length in 32-bit words. */
enum { DOE_AT_VENDOR = 0, DOE_AT_TYPE = 2, DOE_AT_LENGTH = 4, DOE_HEADER_SIZE = 8 };

#define DOE_VENDOR		0x0001
#define DOE_TYPE_CMA		1
#define DOE_WORD		4
/* QEMU's limit.  A longer object would make it lose the framing for good. */
#define DOE_MAX_SIZE		0x1200

static bool decode(const struct frame *frame, struct drive_command *command, struct bytes *room,
		   struct security_error *err)
{
	uint8_t *request = frame->payload.data;

	if (frame->command != PEER_IF_SEND && frame->command != PEER_IF_RECV)
		return security_fail(err, "the client sent the unknown command %#x",
				     frame->command);
	if (frame->payload.len < PEER_REQUEST_SIZE)
		return security_fail(err, "the client sent a frame too short for a command");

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
	return true;
}

/* QEMU forwards only protocol E8h, so nvme_detour encodes other commands as E8h. */
static enum drive_status execute_for_pci(struct slot *slot, struct drive_command *command)
{
	switch (command->specific) {
	case DETOUR_POWER_STATE:
		slot_stopped(slot);
		return DRIVE_GOOD;
	case DETOUR_LEVEL_0:
		command->protocol = TPER_PROTOCOL_PACKETS;
		command->specific = TPER_DISCOVERY_COMID;
		break;
	case DETOUR_BASE_COMID:
		command->protocol = TPER_PROTOCOL_PACKETS;
		command->specific = TPER_BASE_COMID;
		break;
	case SPECIFIC_FOR(OP_DISCOVERY):
		slot_assume_reset(slot);
		break;
	default:
		break;
	}
	return drive_security(slot_occupant(slot), command);
}

/* A failure to write shows at the next read. */
static bool answer_command(struct slot *slot, int fd, const struct frame *frame,
			   struct security_error *err)
{
	const struct peer_transport *transport = &peer_transports[slot->kind];
	const bool pci = slot_occupant(slot)->pci;
	struct drive_command command = { 0 };
	uint8_t field[PEER_STATUS_SIZE];
	struct bytes room = { 0 };
	enum drive_status status;

	if (!decode(frame, &command, &room, err))
		return false;
	status = pci && command.protocol == PROTOCOL_SPDM ?
		 execute_for_pci(slot, &command) : drive_security(slot_occupant(slot), &command);

	be_write(field, status == DRIVE_GOOD ? transport->good : transport->refused, sizeof(field));
	/* QEMU blocks the whole guest until it has the reply. */
	if (status != DRIVE_STALLED || pci)
		frame_write(fd, PEER_STATUS, transport->code, field, sizeof(field), NET_FOREVER);
	if (status == DRIVE_GOOD && !command.send)
		frame_write(fd, PEER_IF_RECV, transport->code, command.data, command.count,
			    NET_FOREVER);
	bytes_free(&room);
	return true;
}

/* Returns the size of the object in @reply, or 0 if the mailbox is to stay empty. */
static size_t exchange(struct slot *slot, const struct bytes *object, uint8_t *reply)
{
	struct drive_command send = {
		.send = true, .protocol = PROTOCOL_SPDM, .specific = SPECIFIC_FOR(OP_MESSAGE),
		.fields = "doe",
	};
	struct drive_command recv = send;
	struct drive *drive;
	size_t words;

	if (object->len < DOE_HEADER_SIZE + DOE_WORD || object->data[DOE_AT_TYPE] != DOE_TYPE_CMA ||
	    le_read(object->data + DOE_AT_VENDOR, 2) != DOE_VENDOR)
		return 0;
	send.data = object->data + DOE_HEADER_SIZE;
	send.len = object->len - DOE_HEADER_SIZE;
	if (send.data[AT_CODE] == GET_VERSION)
		slot_assume_reset(slot);

	drive = slot_occupant(slot);
	recv.send = false;
	recv.data = reply + DOE_HEADER_SIZE;
	recv.len = DOE_MAX_SIZE - DOE_HEADER_SIZE;
	if (drive_security(drive, &send) != DRIVE_GOOD || drive_security(drive, &recv) != DRIVE_GOOD)
		return 0;

	words = (DOE_HEADER_SIZE + recv.count + DOE_WORD - 1) / DOE_WORD;
	memcpy(reply, object->data, DOE_AT_LENGTH);
	le_write(reply + DOE_AT_LENGTH, words, 4);
	return words * DOE_WORD;
}

static bool answer(struct slot *slot, int fd, const struct frame *frame, struct security_error *err)
{
	const bool doe = drive_number(slot_drive(slot, SLOT_GENUINE), DRIVE_DOE);
	const uint32_t transport = doe ? PEER_TRANSPORT_DOE : peer_transports[slot->kind].code;
	uint8_t reply[DOE_MAX_SIZE] = { 0 };

	if (frame->transport != transport)
		return security_fail(err, "the client's transport is %u, but %s is %u",
				     frame->transport, doe ? "DOE" : drive_kind_names[slot->kind],
				     transport);
	if (!doe)
		return answer_command(slot, fd, frame, err);
	frame_write(fd, PEER_PLAIN, transport, reply, exchange(slot, &frame->payload, reply),
		    NET_FOREVER);
	return true;
}

bool qemu_serve_socket(struct slot *slot, int fd, struct security_error *err)
{
	struct frame frame = { 0 };
	bool good = true;

	while (good && frame_read(fd, &frame, NET_FOREVER) && frame.command != PEER_CLOSE)
		good = answer(slot, fd, &frame, err);
	bytes_free(&frame.payload);
	return good;
}

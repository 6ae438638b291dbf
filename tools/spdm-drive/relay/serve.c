// SPDX-License-Identifier: GPL-2.0
/* Serves one of the guest's test host adapters: reads its requests and writes the replies. */
#include <endian.h>
#include <sys/socket.h>

#include "net.h"
#include "relay/port.h"

static void send_reply(struct port *port, const struct task *task, const struct relay_reply *reply,
		       size_t len)
{
	struct relay_reply header = *reply;

	header.tag = task->request.tag;
	header.len = htole32(len);
	if (!net_write(port->fd, &header, sizeof(header)) || !net_write(port->fd, task->data, len))
		shutdown(port->fd, SHUT_RDWR);
}

/* False at the end of the stream, or for a malformed request. */
static bool serve_request(struct port *port)
{
	struct relay_request request;
	struct drive *drive;
	struct task *task;

	if (!net_read(port->fd, &request, sizeof(request)) ||
	    le32toh(request.len) > RELAY_MAX_DATA || request.kind > RELAY_POWER_OFF ||
	    request.lun >= RELAY_MAX_LUNS || request.cdb_len > RELAY_CDB_SIZE)
		return false;

	drive = slot_occupant(port->slot);
	task = task_create(&request);
	if (request.kind == RELAY_DATA_OUT && !net_read(port->fd, task->data, task->len)) {
		task_free(task);
		return false;
	}
	port_start(port, drive, task);
	return true;
}

static uint8_t bus_of(struct drive *drive)
{
	if (drive->kind == DRIVE_ATA)
		return RELAY_BUS_ATA;
	if (drive_kind_is_card(drive->kind))
		return drive_number(drive, DRIVE_HOST_CMD23) ? RELAY_BUS_MMC : RELAY_BUS_PLAIN_MMC;
	if (drive_number(drive, DRIVE_RAID))
		return RELAY_BUS_RAID;
	return drive_number(drive, DRIVE_USB) ? RELAY_BUS_USB : RELAY_BUS_SCSI;
}

void relay_serve(struct slot *slot, int fd)
{
	struct drive *drive = slot_occupant(slot);
	const uint8_t bus = bus_of(drive);
	struct port port;

	if (!net_write(fd, &bus, sizeof(bus)))
		return;

	drive_spin_up(drive);
	if (drive->kind == DRIVE_SCSI)
		drive_raise_attention(drive, ATTENTION_RESET);
	port_open(&port, slot, fd, send_reply);
	while (serve_request(&port))
		;
	port_close(&port);
}

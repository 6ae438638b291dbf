// SPDX-License-Identifier: GPL-2.0
/* "ctl plug": the ports that QEMU connects to when it is given a controller for a slot. */
#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include "net.h"
#include "qemu.h"

typedef bool serve_fn(struct slot *slot, int fd, struct security_error *err);

struct port {
	struct slot *slot;
	int listener;
	serve_fn *serve;
};

/* The listener is a link too, so that removing the slot ends the wait for a client. */
static void *serve_port(void *argument)
{
	struct port *port = argument;
	struct slot *slot = port->slot;
	const int fd = slot_link(slot, port->listener) ? net_accept(port->listener) : -1;
	struct security_error err;

	slot_unlink(slot, port->listener);
	close(port->listener);
	if (fd >= 0) {
		if (slot_link(slot, fd) && !port->serve(slot, fd, &err))
			warnx("drive %u: %s", slot->id, err.text);
		slot_unlink(slot, fd);
		close(fd);
	}
	slot_put(slot);
	free(port);
	return NULL;
}

static unsigned int open_port(struct slot *slot, serve_fn *serve)
{
	struct port *port = malloc(sizeof(*port));
	unsigned int number = 0;
	pthread_t thread;

	must(port);
	*port = (struct port){ slot, net_listen(&number), serve };
	must(port->listener >= 0);
	slot->references++;
	must(!pthread_create(&thread, NULL, serve_port, port));
	pthread_detach(thread);
	return number;
}

bool qemu_plug(struct slot *slot, FILE *out, struct security_error *err)
{
	struct drive *drive = slot_occupant(slot);

	if (!drive->pci)
		return security_fail(err, "drive %u is not of the kind nvme-pci", slot->id);

	fprintf(out, "%u \"serial\": \"", open_port(slot, qemu_serve_disk));
	for (const unsigned char *at = (const unsigned char *)drive->label.serial; *at; at++)
		fprintf(out, isalnum(*at) ? "%c" : "\\u%04x", *at);
	fputc('"', out);
	if (!drive_has_fault(drive, DRIVE_FAULT_NO_SECURITY))
		fprintf(out, ", \"spdm_port\": %u, \"spdm_trans\": \"%s\"",
			open_port(slot, qemu_serve_socket),
			drive_number(drive, DRIVE_DOE) ? "doe" : "nvme");
	fputc('\n', out);
	return true;
}

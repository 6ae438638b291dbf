/* SPDX-License-Identifier: GPL-2.0 */
/* What is behind QEMU's own NVMe controller: its SPDM socket and its disk. */
#ifndef QEMU_H
#define QEMU_H

#include <stdio.h>

#include "slot.h"

/* Both return when the client leaves, or else false and @err if it breaks the protocol. */
bool qemu_serve_socket(struct slot *slot, int fd, struct security_error *err);
bool qemu_serve_disk(struct slot *slot, int fd, struct security_error *err);

/* Listens for one client of each, and prints the disk's port and the controller's properties. */
bool qemu_plug(struct slot *slot, FILE *out, struct security_error *err);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* The drive's end of the guest's test host adapters, tools/vm/relay. */
#ifndef RELAY_H
#define RELAY_H

#include "../../vm/relay/wire.h"
#include "slot.h"

_Static_assert(RELAY_MAX_LUNS == DRIVE_MAX_LUNS, "a request's LUN is an index into its drive");

/* One command, from its arrival to its reply. */
struct task {
	struct drive *drive;		/* the one in the slot when it arrived */
	struct relay_request request;
	struct relay_reply reply;	/* the front end fills in the status */
	uint8_t *data;			/* what came, or zeroed room for what goes back */
	size_t len;
	size_t returned;		/* how much of @data goes back */
	bool stalled;			/* no reply until an abort or a reset */
	unsigned int delay_ms;		/* from its execution to its reply */
};

struct command_set {
	/* Whether the command may block, and so gets a thread of its own.  NULL: none does. */
	bool (*is_slow)(const struct task *task);
	void (*execute)(struct task *task);
	/* For a request from RELAY_RESET_LUN to RELAY_RESET_PIN */
	void (*reset)(struct task *task);
};

extern const struct command_set scsi_command_set, ata_command_set, card_command_set;

/* Returns as much of @data as the host has room for. */
void task_return(struct task *task, const void *data, size_t len);

/* Whether the host set up a transfer in this direction, of at least @len bytes. */
bool task_can_transfer(const struct task *task, bool out, uint64_t len);

/* faults.c */
void inject_before_task(struct task *task);
void inject_after_security(struct drive *drive);

#endif

// SPDX-License-Identifier: GPL-2.0
/* Waits for an attestation that is already running. */
#include "drive.h"

static struct error *ignore(const struct nlmsghdr *message, void *context)
{
	(void)message;
	(void)context;
	return NULL;
}

/* Gives the drive once it is not pending. The kernel limits how long that takes. */
struct error *await_verdict(const char *name, struct drive *drive)
{
	struct listener listener __cleanup(listener_close) = { .on_event = ignore };
	struct error *error = netlink_watch(&listener) ?: netlink_subscribe(&listener);

	if (error)
		return cannot(NULL, "subscribe to events", error);

	/* The state is read again after any event, and after an overflow. */
	while (!(error = drive_get(name, drive)) && drive->state == BLK_SPDM_STATE_PENDING)
		error_free(netlink_receive(&listener));
	return error;
}

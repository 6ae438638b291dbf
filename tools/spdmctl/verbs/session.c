// SPDX-License-Identifier: GPL-2.0
/* spdmctl session: open a drive's secure session, replace its keys, or end it. */
#include <stdlib.h>

#include "../spdmctl.h"
#include "netlink.h"

static enum status act(const struct args *args, uint8_t command, const char *action)
{
	char *name = find_one_drive(args->operand[0]);
	json_object *drive = drive_ask(command, name, action);

	if (args->option[OPT_JSON])
		print_json(drive);
	else
		drive_print_session(drive);
	json_object_put(drive);
	free(name);
	return STATUS_YES;
}

enum status verb_session_open(const struct args *args)
{
	return act(args, BLK_SPDM_CMD_SESSION_OPEN, "open a session");
}

enum status verb_session_update(const struct args *args)
{
	return act(args, BLK_SPDM_CMD_SESSION_UPDATE, "replace the session's keys");
}

enum status verb_session_close(const struct args *args)
{
	return act(args, BLK_SPDM_CMD_SESSION_CLOSE, "end the session");
}

// SPDX-License-Identifier: GPL-2.0
/* spdmctl session: open a drive's secure session, replace its keys, or end it. */
#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"

static enum status act(const struct args *args, uint8_t command, const char *action)
{
	struct drive drive __cleanup(drive_free) = {};
	char *name __free = NULL;
	struct error *error = find_one_drive(args->operand[0], &name) ?:
			      drive_command(command, name, action, &drive);

	if (error)
		return report(error);
	if (args->option[OPT_JSON])
		json_print_drive(&drive);
	else
		print_session(&drive);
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

// SPDX-License-Identifier: GPL-2.0
/* spdmctl list: every drive and its verdict. */
#include "../spdmctl.h"

static const struct column columns[] = {
	{ "NAME", "name" },
	{ "TRANSPORT", "transport" },
	{ "DISKS", "disks" },
	{ "SERIAL", "serial" },
	{ "STATE", "state" },
	{ "REASON", "reason" },
	{ "ACCESS", "access" },
	{ "AUTHORITY", "authority" },
	{ "TRIGGER", "trigger" },
};

enum status verb_list(const struct args *args)
{
	json_object *drives = drive_list();

	if (args->option[OPT_JSON])
		print_json(drives);
	else
		print_table(drives, columns, ARRAY_SIZE(columns));
	json_object_put(drives);
	return STATUS_YES;
}

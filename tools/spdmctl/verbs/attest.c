// SPDX-License-Identifier: GPL-2.0
/* spdmctl attest: have the kernel attest a drive again. */
#include "../spdmctl.h"
#include "netlink.h"

enum status verb_attest(const struct args *args)
{
	json_object *paths = find_drives(args->operand[0]);
	enum status status = STATUS_YES;

	for_each(path, paths) {
		const char *name = text_of(path, "name");
		struct request request;
		json_object *drive;

		if (drive_try_attest(&request, name, args->option[OPT_NEW_IDENTITY], &drive))
			netlink_die(&request, "attest it");
		drive = drive_add_evidence(drive);

		if (args->option[OPT_JSON])
			print_json(drive);
		else
			drive_print_verdict(drive);
		status = drive_status(drive) ?: status;
		json_object_put(drive);
	}
	json_object_put(paths);
	return status;
}

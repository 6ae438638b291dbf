// SPDX-License-Identifier: GPL-2.0
/* spdmctl attest: have the kernel attest a drive again. */
#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"

enum status verb_attest(const struct args *args)
{
	struct drives paths __cleanup(drives_free) = {};
	struct error *error = find_drives(args->operand[0], &paths);
	enum status status = STATUS_YES;

	if (error)
		return report(error);
	for_each(path, &paths) {
		struct inspection now __cleanup(inspection_free) = {};

		error = request_attest(path->name, args->option[OPT_NEW_IDENTITY], &now.drive);
		error = cannot(path->name, "attest it", error) ?: inspect(path->name, &now);
		if (error)
			return report(error);

		if (args->option[OPT_JSON])
			json_print_inspection(&now, NULL);
		else
			print_verdict(&now.drive);
		status = inspection_status(&now) ?: status;
	}
	return status;
}

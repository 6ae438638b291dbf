// SPDX-License-Identifier: GPL-2.0
/* spdmctl dry-run: the disks in use that a boot with these roots, rules and policy would deny. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../json/print.h"
#include "../spdmctl.h"
#include "../trust/trust.h"

enum status verb_dry_run(const struct args *args)
{
	const char *policy = args->operand[0];
	const char *config = args->count > 1 ? args->operand[1] : CONFIG_FOLDER;
	struct boot_forecast boot __cleanup(boot_forecast_free) = {};
	enum status status = STATUS_YES;
	struct error *error;

	if (!policy_is_known(policy))
		error = failure("'%s' is no policy; give report, enforce or userspace", policy);
	else if (args->count > 1 && access(config, F_OK))
		error = failure("%s: %s", config, strerror(errno));
	else
		error = forecast_boot(policy, config, &boot);
	if (error)
		return report(error);

	for_each(text, &boot.bad_files)
		complain("warning: %s", *text);
	for_each(row, &boot.forecast) {
		char *text __free = row->cut_off ? forecast_text(row) : NULL;

		if (text && !args->option[OPT_JSON])
			puts(text);
		if (text)
			status = STATUS_UNTRUSTED;
	}
	if (args->option[OPT_JSON])
		json_print_cut_offs(&boot.forecast);
	else if (status == STATUS_YES)
		puts("No disk in use would be denied.");
	return status;
}

// SPDX-License-Identifier: GPL-2.0
/* spdmctl dry-run: the disks in use that a boot with these roots, rules and policy would deny. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../json/print.h"
#include "../spdmctl.h"
#include "../trust/trust.h"

static struct error *judge_config(const char *policy, const char *config, struct outlook *boot)
{
	char *roots __free = format("%s/roots", config), *rules __free = format("%s/rules", config);
	struct folder folder __cleanup(folder_free) = {};
	struct error *error;

	folder_read(roots, module_is_loaded(), &folder);
	error = folder_error(roots, &folder) ?: read_rules(rules, &boot->rules) ?:
		survey_boot(&folder, boot) ?: outlook_judge(policy, boot);
	for_each(bad, &folder.bad_files)
		complain("warning: %s", bad->error->text);
	for_each(drive, &boot->mailboxes)
		complain("warning: %s is left out: only blk_spdm can use its DOE mailbox",
			 drive->name);
	return error;
}

enum status verb_dry_run(const struct args *args)
{
	const char *policy = args->operand[0];
	const char *config = args->count > 1 ? args->operand[1] : CONFIG_FOLDER;
	struct outlook boot __cleanup(outlook_free) = {};
	enum status status = STATUS_YES;
	struct error *error;

	if (!policy_is_known(policy))
		error = failure("'%s' is no policy; give report, enforce or userspace", policy);
	else if (args->count > 1 && access(config, F_OK))
		error = failure("%s: %s", config, strerror(errno));
	else
		error = judge_config(policy, config, &boot);
	if (error)
		return report(error);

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

// SPDX-License-Identifier: GPL-2.0
/* spdmctl scan: what 'list' would say of each drive, found out without the kernel's modules. */
#include <stdio.h>
#include <string.h>

#include "../json/print.h"
#include "../print.h"
#include "table.h"

/* Values this short share a line. */
#define WORD_SIZE	4

static void print_table(const struct targets *targets)
{
	struct table table = TABLE("NAME", "TRANSPORT", "DISKS", "SERIAL", "STATE", "REASON");

	for_each(target, targets) {
		if (!target_is_shown(target))
			continue;
		table_cell(&table, "%s", target->drive.name);
		table_cell(&table, "%s", target->drive.transport);
		table_list_cell(&table, &target->drive.disks);
		table_cell(&table, "%s", target->drive.serial);
		table_cell(&table, "%s", state_name(target_asked(target)->drive.state));
		table_cell(&table, "%s", target_asked(target)->drive.reason);
	}
	table_print(&table);
}

static void print_details(const struct targets *targets)
{
	const char *gap = "\n";

	for_each(target, targets) {
		const struct drive *verdict = &target_asked(target)->drive;

		if (!target_is_shown(target) ||
		    (verdict->state == BLK_SPDM_STATE_AUTHENTICATED && !target->has_mailbox))
			continue;
		printf("%s%s: %s%s\n", gap, target->drive.name, verdict->detail,
		       target->has_mailbox && verdict->state != BLK_SPDM_STATE_UNSUPPORTED ?
		       "; it has a DOE mailbox" : "");
		gap = "";
	}
}

static void print_trait(const struct trait *trait)
{
	char *joined __free = texts_join(&trait->values);

	if (strlen(joined) <= WORD_SIZE * trait->values.count) {
		print_line(trait->title, joined);
		return;
	}
	for_each(value, &trait->values)
		print_line(value == trait->values.items ? trait->title : "", *value);
}

static void print_report(const struct targets *targets, bool json)
{
	struct drive_profiles profiles __cleanup(drive_profiles_free) = {};

	for_each(target, targets) {
		if (target_is_shown(target))
			drive_profile_make(target, list_add(&profiles));
	}
	if (json) {
		json_print_profiles(&profiles);
		return;
	}
	for_each(profile, &profiles) {
		if (profile != profiles.items)
			putchar('\n');
		for_each(trait, profile)
			print_trait(trait);
	}
	if (!profiles.count)
		puts("There is no drive to report on.");
}

/* With a report, standard error may be published too, so it quotes no certificate. */
static enum status print_remarks(const struct targets *targets, bool is_report)
{
	enum status status = STATUS_YES;

	for_each(target, targets) {
		const char *name = target->drive.name;

		if (target->error) {
			complain("%s: %s", name, target->error->text);
			status = STATUS_ERROR;
		} else if (target->left_to_module && !is_report) {
			complain("%s: %s, so this is the evidence that the module has", name,
				 target->left_to_module);
		}
		if (target->warning && !is_report)
			complain("%s: %s", name, target->warning);
	}
	return status;
}

enum status verb_scan(const struct args *args)
{
	struct direct direct __cleanup(direct_free) = {};
	struct error *error = direct_prepare(args, &direct);

	if (error)
		return report(error);
	direct_attest(&direct);

	if (args->option[OPT_REPORT]) {
		print_report(&direct.targets, args->option[OPT_JSON]);
	} else if (args->option[OPT_JSON]) {
		json_print_scan(&direct.targets);
	} else {
		print_table(&direct.targets);
		print_details(&direct.targets);
	}
	return print_remarks(&direct.targets, args->option[OPT_REPORT]);
}

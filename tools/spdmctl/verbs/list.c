// SPDX-License-Identifier: GPL-2.0
/* spdmctl list: every drive and its verdict, and with --all the gaps in enforcement. */
#include <stdio.h>

#include "../json/print.h"
#include "../spdmctl.h"
#include "table.h"

static void print_drives(const struct drives *drives)
{
	struct table table = TABLE("NAME", "TRANSPORT", "DISKS", "SERIAL", "STATE", "REASON",
				   "ACCESS", "AUTHORITY", "TRIGGER");

	for_each(drive, drives) {
		table_cell(&table, "%s", drive->name);
		table_cell(&table, "%s", drive->transport);
		table_list_cell(&table, &drive->disks);
		table_cell(&table, "%s", drive->serial);
		table_cell(&table, "%s", state_name(drive->state));
		table_cell(&table, "%s", drive->reason);
		table_cell(&table, "%s", access_name(drive->access));
		table_cell(&table, "%s", authority_name(drive->authority));
		table_cell(&table, "%s", drive->trigger);
	}
	table_print(&table);
}

static struct error *list_all(const struct drives *drives, bool json)
{
	struct gaps gaps __cleanup(gaps_free) = {};
	struct error *error = gaps_find(drives, &gaps);

	if (error)
		return error;
	if (json) {
		json_print_coverage(drives, &gaps);
		return NULL;
	}
	print_drives(drives);
	putchar('\n');
	if (gaps.count)
		print_gaps(&gaps);
	else
		puts("No block device is outside the policy or borrows a verdict.");
	return NULL;
}

enum status verb_list(const struct args *args)
{
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = drive_list(&drives);

	if (error)
		return report(error);
	if (args->option[OPT_ALL])
		return report(list_all(&drives, args->option[OPT_JSON]));
	if (args->option[OPT_JSON])
		json_print_drives(&drives);
	else
		print_drives(&drives);
	return STATUS_YES;
}

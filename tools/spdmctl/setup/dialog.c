// SPDX-License-Identifier: GPL-2.0
/* What setup shows and asks. */
#include <stdio.h>

#include "../ask.h"
#include "setup.h"
#include "table.h"

void tell(const struct setup *setup, const char *fmt, ...)
{
	char *text __free = NULL;
	va_list args;

	va_start(args, fmt);
	text = vformat(fmt, args);
	va_end(args);
	if (!setup->quiet)
		puts(text);
}

bool agree(const struct setup *setup, const char *fmt, ...)
{
	char *question __free = NULL;
	va_list args;

	va_start(args, fmt);
	question = vformat(fmt, args);
	va_end(args);
	if (!setup->yes)
		return ask(question);
	tell(setup, "%s yes", question);
	return true;
}

void show_drives(const struct setup *setup, bool with_access)
{
	struct table table;

	if (setup->quiet)
		return;
	table = TABLE("NAME", "DISKS", "USED FOR", "SERIAL", "STATE",
		      with_access ? "WOULD BE" : "REASON");
	for_each(row, &setup->outlook.forecast) {
		const struct prediction *prediction = &row->prediction;

		table_cell(&table, "%s", row->drive->name);
		table_list_cell(&table, &row->drive->disks);
		table_list_cell(&table, &row->used_for);
		table_cell(&table, "%s", row->drive->serial);
		table_cell(&table, "%s", state_name(prediction->state));
		table_cell(&table, "%s",
			   with_access ? access_name(prediction->decision) : prediction->reason);
	}
	table_print(&table);
	for_each(drive, &setup->outlook.mailboxes)
		printf("%s has a DOE mailbox, and cannot be judged until blk_spdm drives it.\n",
		       drive->name);
	putchar('\n');
}

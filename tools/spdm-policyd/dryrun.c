// SPDX-License-Identifier: GPL-2.0
/* What the rules would do to the present drives, and to those that the system runs from. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dryrun.h"
#include "json/print.h"
#include "table.h"

static void dry_run_free(struct dry_run *run)
{
	for_each(device, &run->uncovered)
		texts_free(&device->used_for);
	free(run->uncovered.items);
	gaps_free(&run->gaps);
	forecast_free(&run->rows);
	census_free(&run->census);
}

static void add_uncovered(struct dry_run *run)
{
	/* The exit status depends only on the drives, so this error does not end the run. */
	report(gaps_find(&run->census.drives, &run->gaps));
	for_each(gap, &run->gaps) {
		struct uncovered_device *device;

		if (!gap_is_uncovered_device(gap))
			continue;
		device = list_add(&run->uncovered);
		device->gap = gap;
		disk_uses_of(&run->rows.uses, gap->device, &device->used_for);
	}
}

static bool holds_root(const struct forecast_row *row)
{
	return texts_contain(&row->used_for, "/");
}

static bool denied_in_use(const struct forecast_row *row)
{
	return row->prediction.decision == BLK_SPDM_ACCESS_DENIED && row->used_for.count;
}

static void print_rows(const struct forecast *rows)
{
	struct table table = TABLE("NAME", "DISKS", "USED FOR", "STATE", "NOW", "WOULD BE", "WHY");

	for_each(row, rows) {
		table_cell(&table, "%s", row->drive->name);
		table_list_cell(&table, &row->drive->disks);
		table_list_cell(&table, &row->used_for);
		table_cell(&table, "%s", state_name(row->prediction.state));
		table_cell(&table, "%s", access_name(row->drive->access));
		table_cell(&table, "%s", access_name(row->prediction.decision));
		table_cell(&table, "%s", row->prediction.why);
	}
	table_print(&table);
}

static void print_summary(const struct forecast *rows)
{
	bool root_found = false;

	putchar('\n');
	for_each(row, rows) {
		if (row->drive->authority == BLK_SPDM_AUTHORITY_OPERATOR)
			printf("%s stays %s for now, since an operator has decided so.\n",
			       row->drive->name, access_name(row->drive->access));
		if (denied_in_use(row) && !holds_root(row))
			printf("WARNING: %s is in use and would be DENIED.\n", row->drive->name);
	}
	for_each(row, rows) {
		const bool denied = denied_in_use(row);

		if (!holds_root(row))
			continue;
		root_found = true;
		printf("%sThe root file system is on %s, which would be %s.\n",
		       denied ? "WARNING: " : "", row->drive->name,
		       denied ? "DENIED: the system would stop, and not boot" : "allowed");
	}
	if (!root_found)
		puts("The root file system could not be traced to any of these drives.");
}

static void print_coverage(const struct dry_run *run)
{
	const char *separator = "\n";

	if (!run->gaps.count)
		return;
	putchar('\n');
	print_gaps(&run->gaps);
	for_each(device, &run->uncovered) {
		char *uses __free = texts_join(&device->used_for);

		if (!*uses)
			continue;
		printf("%s%s is used for %s, and no rule can deny it.\n", separator,
		       device->gap->device, uses);
		separator = "";
	}
}

enum status dry_run(const struct policy *policy, bool json)
{
	struct dry_run run __cleanup(dry_run_free) = {};
	const struct plan plan = { .policy = "userspace", .rules = policy };
	struct error *error = census_of_kernel(&run.census) ?:
			      forecast_make(&plan, &run.census, &run.rows);

	if (error)
		return report(error);
	add_uncovered(&run);
	if (json) {
		json_print_dry_run(&run);
	} else {
		print_rows(&run.rows);
		print_summary(&run.rows);
		print_coverage(&run);
	}
	for_each(row, &run.rows) {
		if (denied_in_use(row))
			return STATUS_UNTRUSTED;
	}
	return STATUS_YES;
}

// SPDX-License-Identifier: GPL-2.0
/* What the rules would do to the present drives, and to those that the system runs from. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dryrun.h"
#include "json/print.h"
#include "policyd.h"
#include "table.h"

#define VERIFIER_POLL_MS	20

struct dry_run {
	struct drives drives;
	struct gaps gaps;
	struct { LIST_OF(struct prediction); } predictions;	/* one for each leader */
	struct dry_run_rows rows;
};

static void dry_run_free(struct dry_run *run)
{
	for_each(row, &run->rows)
		texts_free(&row->used_for);
	for_each(device, &run->rows.uncovered)
		texts_free(&device->used_for);
	for_each(prediction, &run->predictions) {
		free(prediction->leader);
		free(prediction->reason);
		free(prediction->why);
	}
	free(run->rows.items);
	free(run->rows.uncovered.items);
	free(run->predictions.items);
	gaps_free(&run->gaps);
	drives_free(&run->drives);
}

static struct error *run_verifier(const struct snapshot *snapshot, struct evaluation *evaluation)
{
	struct verifier verifier = {};
	enum answer answer = verifier_start(&verifier, snapshot, evaluation);

	while (answer == ANSWER_AWAITED) {
		struct pollset set = { .deadline = now_ms() + VERIFIER_POLL_MS };
		struct error *error;

		verifier_poll(&verifier, &set);
		error = pollset_wait(&set);
		if (error) {
			child_drop(&verifier.child);
			return error;
		}
		answer = verifier_answer(&verifier, evaluation);
	}
	return NULL;
}

static struct error *settled_snapshot(const char *name, struct snapshot *snapshot)
{
	for (;;) {
		struct error *error = snapshot_take(name, snapshot);

		if (error || snapshot->drive.state != BLK_SPDM_STATE_PENDING)
			return cannot(name, "read its evidence", error);
		error = await_verdict(name, &snapshot->drive);
		if (error)
			return error;
	}
}

/* Adds the prediction for the drive @name. ENODEV means that it has gone. */
static struct error *predict(const struct policy *policy, const char *name, struct dry_run *run)
{
	struct evaluation evaluation __cleanup(evaluation_free) = {};
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct error *error = settled_snapshot(name, &snapshot);
	const bool card = !error && drive_is_card(&snapshot.drive);

	if (!error && !card)
		error = evaluate(policy, &snapshot, &evaluation) ?:
			run_verifier(&snapshot, &evaluation);
	if (error)
		return error;

	*list_add(&run->predictions) = (struct prediction){
		.leader = format("%s", name),
		.state = snapshot.drive.state,
		.reason = format("%s", snapshot.drive.reason),
		.decision = card ? BLK_SPDM_ACCESS_ALLOWED : evaluation_access(&evaluation),
		.rule = evaluation.rule,
		.why = card ? format("no policy gates a memory card") :
			      evaluation_text(&evaluation),
	};
	return NULL;
}

static const struct prediction *find_prediction(const struct dry_run *run, const char *leader)
{
	for_each(prediction, &run->predictions) {
		if (!strcmp(prediction->leader, leader))
			return prediction;
	}
	return NULL;
}

static void add_uses(struct texts *used_for, const char *disk, const struct disk_uses *uses)
{
	for_each(use, uses) {
		if (!strcmp(use->disk, disk))
			texts_add(used_for, format("%s", use->use));
	}
}

static void add_row(struct dry_run *run, const struct drive *drive,
		    const struct prediction *prediction, const struct disk_uses *uses)
{
	struct dry_run_row *row = list_add(&run->rows);

	row->drive = drive;
	row->gap = gap_of_drive(&run->gaps, drive);
	row->prediction = *prediction;
	for_each(disk, &drive->disks)
		add_uses(&row->used_for, *disk, uses);
}

static void add_uncovered(struct dry_run *run, const struct disk_uses *uses)
{
	for_each(gap, &run->gaps) {
		struct uncovered_device *device;

		if (!gap_is_uncovered_device(gap))
			continue;
		device = list_add(&run->rows.uncovered);
		device->gap = gap;
		add_uses(&device->used_for, gap->device, uses);
	}
}

static struct error *predict_all(const struct policy *policy, struct dry_run *run)
{
	struct disk_uses uses __cleanup(disk_uses_free) = {};
	struct error *error = drive_list(&run->drives);

	if (error)
		return error;
	/* The exit status depends only on the drives, so this error does not end the run. */
	report(gaps_find(&run->drives, &run->gaps));
	disk_uses_find(&uses);
	add_uncovered(run, &uses);
	for_each(drive, &run->drives) {
		char *leader __free = drive_leader(drive);
		const struct prediction *prediction;

		if (!find_prediction(run, leader))
			error = error_ignore(predict(policy, leader, run), ENODEV);
		if (error)
			return error;
		prediction = find_prediction(run, leader);
		if (prediction)
			add_row(run, drive, prediction, &uses);
	}
	return NULL;
}

static bool holds_root(const struct dry_run_row *row)
{
	return texts_contain(&row->used_for, "/");
}

static bool denied_in_use(const struct dry_run_row *row)
{
	return row->prediction.decision == BLK_SPDM_ACCESS_DENIED && row->used_for.count;
}

static void print_rows(const struct dry_run_rows *rows)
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

static void print_summary(const struct dry_run_rows *rows)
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
	for_each(device, &run->rows.uncovered) {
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
	struct error *error = predict_all(policy, &run);

	if (error)
		return report(error);
	if (json) {
		json_print_dry_run(&run.rows);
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

// SPDX-License-Identifier: GPL-2.0
/* The access that each drive would have under a plan, and what depends on its disks. */
#include <stdlib.h>
#include <string.h>

#include "../policyd.h"
#include "forecast.h"

#define VERIFIER_POLL_MS	20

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

static struct error *apply_rules(const struct policy *rules, const struct snapshot *snapshot,
				 struct prediction *prediction)
{
	struct evaluation evaluation __cleanup(evaluation_free) = {};
	struct error *error = evaluate(rules, snapshot, &evaluation) ?:
			      run_verifier(snapshot, &evaluation);

	if (error)
		return error;
	prediction->decision = evaluation_access(&evaluation);
	prediction->rule = evaluation.rule;
	prediction->why = evaluation_text(&evaluation);
	return NULL;
}

/* A drive that is held for a decision that nobody makes is as good as denied. */
static void apply_policy(const char *policy, const struct drive *drive,
			 struct prediction *prediction)
{
	const bool enforce = !strcmp(policy, "enforce");

	if (!enforce || drive->state != BLK_SPDM_STATE_AUTHENTICATED)
		prediction->decision = BLK_SPDM_ACCESS_DENIED;
	if (enforce)
		prediction->why = format("by policy=enforce, as %s (%s)", state_name(drive->state),
					 drive->reason);
	else
		prediction->why = format("by policy=%s, with no rules in force", policy);
}

static struct error *judge(const struct plan *plan, struct snapshot *snapshot,
			   struct prediction *prediction)
{
	const struct drive *drive = &snapshot->drive;
	const char *policy = plan->policy ?: drive->policy;
	bool changed = false;
	struct error *error = plan->roots ? verdict_under(plan->roots, snapshot, &changed) : NULL;

	if (error)
		return error;
	prediction->state = drive->state;
	prediction->reason = format("%s", drive->reason);
	prediction->decision = BLK_SPDM_ACCESS_ALLOWED;
	if (drive_is_card(drive)) {
		prediction->why = format("no policy gates a memory card");
	} else if (!strcmp(policy, "report")) {
		prediction->why = format("by policy=report");
	} else if (!plan->policy && !changed) {
		prediction->decision = drive->access;
		prediction->why = format("as it is now");
	} else if (plan->rules) {
		return apply_rules(plan->rules, snapshot, prediction);
	} else {
		apply_policy(policy, drive, prediction);
	}
	return NULL;
}

static const struct prediction *find_prediction(const struct forecast *forecast, const char *leader)
{
	for_each(prediction, &forecast->predictions) {
		if (!strcmp(prediction->leader, leader))
			return prediction;
	}
	return NULL;
}

/* An NVMe multipath disk belongs to each of its controllers. */
static bool has_path(const struct forecast *forecast, const char *disk)
{
	for_each(row, forecast) {
		if (row->prediction.decision != BLK_SPDM_ACCESS_DENIED &&
		    texts_contain(&row->drive->disks, disk))
			return true;
	}
	return false;
}

static void add_uses(struct forecast *forecast, struct forecast_row *row)
{
	for_each(disk, &row->drive->disks) {
		struct texts own __cleanup(texts_free) = {};
		const bool lost = !has_path(forecast, *disk);

		/* To open a disk that is held could wait for it. */
		if (lost && row->drive->access == BLK_SPDM_ACCESS_ALLOWED)
			disk_uses_probe(&forecast->uses, *disk);
		disk_uses_of(&forecast->uses, *disk, &own);
		disk_uses_of(&forecast->uses, *disk, &row->used_for);
		row->cut_off |= lost && own.count;
	}
}

struct error *forecast_make(const struct plan *plan, struct census *census,
			    struct forecast *forecast)
{
	for_each(leader, &census->leaders) {
		struct prediction *prediction = list_add(&forecast->predictions);
		struct error *error;

		prediction->leader = format("%s", leader->drive.name);
		error = judge(plan, leader, prediction);
		if (error)
			return error;
	}
	for_each(drive, &census->drives) {
		char *leader __free = drive_leader(drive);
		const struct prediction *prediction = find_prediction(forecast, leader);

		if (prediction)
			*list_add(forecast) = (struct forecast_row){
				.drive = drive, .prediction = *prediction
			};
	}

	disk_uses_find(&forecast->uses);
	for_each(row, forecast)
		add_uses(forecast, row);
	return NULL;
}

/* For a row that is cut off. The caller frees it. */
char *forecast_text(const struct forecast_row *row)
{
	char *in_use __free = in_use_text(row->drive->name, &row->drive->disks, &row->used_for);

	return format("%s, and would be denied %s", in_use, row->prediction.why);
}

void forecast_free(struct forecast *forecast)
{
	for_each(row, forecast)
		texts_free(&row->used_for);
	for_each(prediction, &forecast->predictions) {
		free(prediction->leader);
		free(prediction->reason);
		free(prediction->why);
	}
	free(forecast->items);
	free(forecast->predictions.items);
	disk_uses_free(&forecast->uses);
	*forecast = (struct forecast){};
}

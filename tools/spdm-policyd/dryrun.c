// SPDX-License-Identifier: GPL-2.0
/* What the rules would do to today's drives, and above all to those that the system runs from. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "netlink.h"
#include "policyd.h"

#define VERIFIER_POLL_MS	20

static const struct column columns[] = {
	{ "NAME", "name" },
	{ "DISKS", "disks" },
	{ "USED FOR", "used_for" },
	{ "STATE", "state" },
	{ "NOW", "access" },
	{ "WOULD BE", "decision" },
	{ "WHY", "why" },
};

static void consult_verifier(const struct snapshot *snapshot, struct judgement *judgement)
{
	struct verifier verifier = {};
	enum answer answer = verifier_start(&verifier, snapshot, judgement);

	while (answer == ANSWER_AWAITED) {
		struct waits waits = { .deadline = now_ms() + VERIFIER_POLL_MS };

		verifier_attend(&verifier, &waits);
		waits_sleep(&waits);
		answer = verifier_answer(&verifier, judgement);
	}
}

/* Returns the keys that a judgement adds to a drive, or NULL if the drive has gone. */
static json_object *try_rules(json_object *policy, const char *name)
{
	json_object *result, *rule;
	struct judgement judgement = { .allowed = true };
	struct snapshot snapshot;
	struct request request;
	char *why;

	while (!snapshot_take(&request, name, &snapshot) &&
	       has_text(snapshot.drive, "state", "pending")) {
		snapshot_free(&snapshot);
		json_object_put(await_verdict(name));
	}
	if (request.error == ENODEV)
		return NULL;
	if (request.error)
		netlink_die(&request, "read its evidence");

	if (is_card(snapshot.drive)) {
		why = format("no policy gates a memory card");
	} else {
		judgement = judge(policy, &snapshot);
		consult_verifier(&snapshot, &judgement);
		why = judgement_text(&judgement);
	}
	rule = judgement.rule;

	result = new_object();
	set_text(result, "state", text_of(snapshot.drive, "state"));
	set_text(result, "reason", text_of(snapshot.drive, "reason"));
	set_text(result, "decision", judgement.allowed ? "allowed" : "denied");
	set_or_null(result, "rule", rule ? json_object_get(get(rule, "name")) : NULL);
	set_text(result, "why", why);
	free(why);
	free(judgement.cause);
	snapshot_free(&snapshot);
	return result;
}

static json_object *used_for(json_object *drive, json_object *uses)
{
	json_object *all = new_array();

	for_each(disk, get(drive, "disks")) {
		for_each(use, get(uses, json_object_get_string(disk)))
			append(all, json_object_get(use));
	}
	return all;
}

static json_object *judge_all(json_object *policy)
{
	static const char *const kept[] = {
		"name", "transport", "model", "serial", "disks", "access", "authority",
	};
	json_object *drives = drive_list(), *uses = uses_of_disks();
	json_object *results = new_object(), *rows = new_array();

	for_each(drive, drives) {
		char *leader = drive_leader(drive);
		json_object *result, *row;

		if (!get(results, leader))
			set_or_null(results, leader, try_rules(policy, leader));
		result = get(results, leader);
		free(leader);
		if (!result)
			continue;

		row = new_object();
		for (size_t i = 0; i < ARRAY_SIZE(kept); i++)
			set_or_null(row, kept[i], json_object_get(get(drive, kept[i])));
		set(row, "used_for", used_for(drive, uses));
		json_object_object_foreach(result, key, value)
			set_or_null(row, key, json_object_get(value));
		append(rows, row);
	}
	json_object_put(results);
	json_object_put(uses);
	json_object_put(drives);
	return rows;
}

static bool holds_root(json_object *row)
{
	for_each(use, get(row, "used_for")) {
		if (!strcmp(json_object_get_string(use), "/"))
			return true;
	}
	return false;
}

static bool is_loss(json_object *row)
{
	return has_text(row, "decision", "denied") && item_at(get(row, "used_for"), 0);
}

static void print_summary(json_object *rows)
{
	bool root_found = false;

	putchar('\n');
	for_each(row, rows) {
		if (has_text(row, "authority", "operator"))
			printf("%s stays %s for now, since an operator has decided so.\n",
			       text_of(row, "name"), text_of(row, "access"));
		if (is_loss(row) && !holds_root(row))
			printf("WARNING: %s is in use and would be DENIED.\n",
			       text_of(row, "name"));
	}
	for_each(row, rows) {
		if (!holds_root(row))
			continue;
		root_found = true;
		printf("%sThe root file system is on %s, which would be %s.\n",
		       is_loss(row) ? "WARNING: " : "", text_of(row, "name"),
		       is_loss(row) ? "DENIED: the system would stop, and not boot" : "allowed");
	}
	if (!root_found)
		puts("The root file system could not be traced to any of these drives.");
}

enum status dry_run(json_object *policy, bool json)
{
	json_object *rows = judge_all(policy);
	enum status status = STATUS_YES;

	if (json) {
		print_json(rows);
	} else {
		print_table(rows, columns, ARRAY_SIZE(columns));
		print_summary(rows);
	}
	for_each(row, rows) {
		if (is_loss(row))
			status = STATUS_UNTRUSTED;
	}
	json_object_put(rows);
	return status;
}

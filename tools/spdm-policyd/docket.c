// SPDX-License-Identifier: GPL-2.0
/*
 * The drives, and where the decision on each stands. An event only says that a drive is worth a
 * look: what is judged is always read afresh, so events may be late, repeated or merged.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "netlink.h"
#include "policyd.h"

#define FIRST_RETRY_MS	2000
#define LAST_RETRY_MS	300000

struct entry {
	TAILQ_ENTRY(entry) link;
	char *name;
	bool noted;			/* an event has come since the last look */
	char *settled;			/* the situation() that needs nothing more, if any */
	int64_t retry_at;
	int retry_ms;

	json_object *drive;		/* as it was judged */
	struct judgement judgement;
	struct verifier verifier;	/* has a pid while the judgement waits for it */
};

static TAILQ_HEAD(, entry) docket = TAILQ_HEAD_INITIALIZER(docket);

/* All that calls for a new decision when it changes. */
static char *situation(json_object *drive, const char *authority, const char *access)
{
	return format("%s %s %s %s %s %s", text_of(drive, "generation"), text_of(drive, "state"),
		      text_of(drive, "reason"), text_of(drive, "policy"),
		      authority ?: text_of(drive, "authority"), access ?: text_of(drive, "access"));
}

static void settle(struct entry *entry, char *situation)
{
	free(entry->settled);
	entry->settled = situation;
}

static void drop_judgement(struct entry *entry)
{
	child_drop(&entry->verifier.child);
	json_object_put(entry->drive);
	free(entry->judgement.cause);
	entry->drive = NULL;
	entry->judgement = (struct judgement){};
	entry->retry_at = NEVER;
}

static void reopen(struct entry *entry)
{
	settle(entry, NULL);
	entry->noted = true;
}

static void retry_later(struct entry *entry)
{
	entry->retry_at = now_ms() + entry->retry_ms;
	entry->retry_ms = entry->retry_ms < LAST_RETRY_MS / 2 ? 2 * entry->retry_ms : LAST_RETRY_MS;
}

static struct entry *find(const char *name)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &docket, link) {
		if (!strcmp(entry->name, name))
			break;
	}
	return entry;
}

void docket_note(const char *name)
{
	struct entry *entry = find(name);

	if (!entry) {
		entry = must(calloc(1, sizeof(*entry)));
		entry->name = format("%s", name);
		entry->retry_at = NEVER;
		entry->retry_ms = FIRST_RETRY_MS;
		TAILQ_INSERT_TAIL(&docket, entry, link);
	}
	entry->noted = true;
}

static void entry_free(struct entry *entry)
{
	drop_judgement(entry);
	free(entry->settled);
	free(entry->name);
	free(entry);
}

void docket_forget(const char *name)
{
	struct entry *entry = find(name);

	if (entry) {
		TAILQ_REMOVE(&docket, entry, link);
		entry_free(entry);
	}
}

/* Judgements point into the policy, so this must come before that is replaced. */
void docket_clear(void)
{
	for (struct entry *entry = TAILQ_FIRST(&docket), *next; entry; entry = next) {
		next = TAILQ_NEXT(entry, link);
		entry_free(entry);
	}
	TAILQ_INIT(&docket);
}

void docket_reopen_denied(void)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &docket, link) {
		if (entry->drive && !entry->judgement.allowed)
			reopen(entry);
	}
}

/* What the drive has chosen comes last and in quotes, so that it can pass for nothing else. */
static void log_judgement(const struct entry *entry, const char *prefix, const char *remark)
{
	json_object *drive = entry->drive;
	char *model = quoted(text_of(drive, "model")), *serial = quoted(text_of(drive, "serial"));
	char *text = judgement_text(&entry->judgement);

	complain("%s: %s%s %s%s [%s (%s), generation %s, model %s, serial %s]", entry->name, prefix,
		 entry->judgement.allowed ? "allowed" : "denied", text, remark,
		 text_of(drive, "state"), text_of(drive, "reason"), text_of(drive, "generation"),
		 model, serial);
	free(text);
	free(serial);
	free(model);
}

/* Returns 0 or an errno. The kernel also tells whether the judgement is still of this drive. */
static int submit(const struct entry *entry, struct request *request)
{
	struct decision decision = {
		.generation = drive_generation(entry->drive),
		.access = entry->judgement.allowed ? BLK_SPDM_ACCESS_ALLOWED :
						     BLK_SPDM_ACCESS_DENIED,
		.authority = BLK_SPDM_AUTHORITY_RULES,
	};
	json_object *reply;

	if (has_text(entry->drive, "policy", "report"))
		return EOPNOTSUPP;
	if (has_text(entry->drive, "authority", "operator"))
		return EBUSY;
	drive_try_decide(request, entry->name, decision, &reply);
	json_object_put(reply);
	return request->error;
}

/* Each is, or is followed by, an event, which leads to a new judgement if one is due. */
static const struct refusal {
	int error;
	const char *remark;
} refusals[] = {
	{ EOPNOTSUPP, "; but the policy is 'report'" },
	{ EBUSY, "; but an operator has decided" },
	{ ESTALE, "; but the decision is stale" },
	{ ENODEV, "; but it has gone" },
};

static void conclude(struct entry *entry, enum answer answer)
{
	struct request request = {};
	int error = submit(entry, &request);
	char *cause, *remark;

	if (answer == ANSWER_MISSING)
		retry_later(entry);
	if (!error) {
		log_judgement(entry, "", "");
		settle(entry, situation(entry->drive, "rules",
					entry->judgement.allowed ? "allowed" : "denied"));
		if (answer == ANSWER_GIVEN)
			entry->retry_ms = FIRST_RETRY_MS;
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		if (refusals[i].error != error)
			continue;
		log_judgement(entry, "would be ", refusals[i].remark);
		/* The situation may be the same again by the time of that event. */
		if (request.error)
			settle(entry, NULL);
		return;
	}

	cause = netlink_cause(&request);
	remark = format("; but the kernel refuses: %s", cause);
	log_judgement(entry, "would be ", remark);
	free(remark);
	free(cause);
	if (answer != ANSWER_MISSING)
		retry_later(entry);
}

/* Other logical units follow LUN 0, which has its own events. */
static bool is_judged(json_object *drive)
{
	char *leader = drive_leader(drive);
	bool leads = has_text(drive, "name", leader);

	free(leader);
	return leads && !has_text(drive, "state", "pending");
}

static void take_up(struct entry *entry, json_object *policy, const struct snapshot *snapshot)
{
	char *now = situation(snapshot->drive, NULL, NULL);
	bool same = entry->settled && !strcmp(entry->settled, now);
	enum answer answer;

	settle(entry, now);
	if (same)
		return;
	drop_judgement(entry);
	if (is_card(snapshot->drive) || !is_judged(snapshot->drive))
		return;

	entry->drive = json_object_get(snapshot->drive);
	entry->judgement = judge(policy, snapshot);
	answer = verifier_start(&entry->verifier, snapshot, &entry->judgement);
	if (answer != ANSWER_AWAITED)
		conclude(entry, answer);
}

static void look(struct entry *entry, json_object *policy)
{
	struct snapshot snapshot;
	struct request request;
	char *cause;

	entry->noted = false;
	if (!snapshot_take(&request, entry->name, &snapshot)) {
		take_up(entry, policy, &snapshot);
		snapshot_free(&snapshot);
		return;
	}

	drop_judgement(entry);
	if (request.error == ENODEV)
		return;
	cause = netlink_cause(&request);
	complain("%s: cannot read its evidence, and will try again: %s", entry->name, cause);
	free(cause);
	retry_later(entry);
}

/* Acts on the verifiers that have answered or run out of time. */
void docket_collect(void)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &docket, link) {
		enum answer answer;

		if (!entry->verifier.child.pid)
			continue;
		answer = verifier_answer(&entry->verifier, &entry->judgement);
		if (answer != ANSWER_AWAITED)
			conclude(entry, answer);
	}
}

/* Judges the drives that are due, and says what the others wait for. */
void docket_work(json_object *policy, struct waits *waits)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &docket, link) {
		if (entry->retry_at <= now_ms())
			reopen(entry);
		if (entry->noted)
			look(entry, policy);
		if (entry->verifier.child.pid)
			verifier_attend(&entry->verifier, waits);
		waits_until(waits, entry->retry_at);
	}
}

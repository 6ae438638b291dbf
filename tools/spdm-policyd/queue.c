// SPDX-License-Identifier: GPL-2.0
/*
 * The work queue: each drive, and where its access decision stands. An event only marks a drive as
 * due. Its state is then read from the kernel, so events may be late, repeated or merged.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "policyd.h"

#define FIRST_RETRY_MS	2000
#define LAST_RETRY_MS	300000

struct entry {
	TAILQ_ENTRY(entry) link;
	char *name;
	bool due;			/* an event has come since the drive was last read */
	int64_t retry_at;
	int retry_ms;

	/* The drive when it was last read, and with our decision once the kernel has taken that */
	struct drive drive;
	bool settled;			/* nothing is to be done while the drive stays as it is */
	bool evaluated;
	int refusal;			/* of the last decision, as an errno */
	struct evaluation evaluation;
	struct verifier verifier;	/* has a pid while the evaluation waits for it */
};

static TAILQ_HEAD(, entry) queue = TAILQ_HEAD_INITIALIZER(queue);

/* Compares all that calls for a new decision. The kernel retries a failure, and may repeat it. */
static bool is_unchanged(const struct drive *before, const struct drive *now)
{
	const bool same_denial = now->access == BLK_SPDM_ACCESS_DENIED &&
				 (now->state == BLK_SPDM_STATE_FAILED ||
				  now->state == BLK_SPDM_STATE_UNSUPPORTED);

	return (before->generation == now->generation || same_denial) &&
	       before->state == now->state &&
	       !strcmp(before->reason, now->reason) && !strcmp(before->policy, now->policy) &&
	       before->authority == now->authority && before->access == now->access;
}

static void drop_evaluation(struct entry *entry)
{
	child_drop(&entry->verifier.child);
	evaluation_free(&entry->evaluation);
	entry->evaluated = false;
	entry->retry_at = NEVER;
}

static void requeue(struct entry *entry)
{
	entry->settled = false;
	entry->due = true;
}

static void retry_later(struct entry *entry)
{
	entry->retry_at = now_ms() + entry->retry_ms;
	entry->retry_ms = entry->retry_ms < LAST_RETRY_MS / 2 ? 2 * entry->retry_ms : LAST_RETRY_MS;
}

static struct entry *find(const char *name)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &queue, link) {
		if (!strcmp(entry->name, name))
			break;
	}
	return entry;
}

/* Adds the drive if it is new, and marks it as due. */
void queue_add(const char *name)
{
	struct entry *entry = find(name);

	if (!entry) {
		entry = must(calloc(1, sizeof(*entry)));
		entry->name = format("%s", name);
		entry->retry_at = NEVER;
		entry->retry_ms = FIRST_RETRY_MS;
		TAILQ_INSERT_TAIL(&queue, entry, link);
	}
	entry->due = true;
}

static void entry_free(struct entry *entry)
{
	drop_evaluation(entry);
	drive_free(&entry->drive);
	free(entry->name);
	free(entry);
}

void queue_remove(const char *name)
{
	struct entry *entry = find(name);

	if (entry) {
		TAILQ_REMOVE(&queue, entry, link);
		entry_free(entry);
	}
}

/* Evaluations point into the policy, so this must be called before that is replaced. */
void queue_clear(void)
{
	for (struct entry *entry = TAILQ_FIRST(&queue), *next; entry; entry = next) {
		next = TAILQ_NEXT(entry, link);
		entry_free(entry);
	}
	TAILQ_INIT(&queue);
}

void queue_retry_denied(void)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &queue, link) {
		if (entry->evaluated && !entry->evaluation.allowed)
			requeue(entry);
	}
}

/* The model and serial come last and in quotes, so that a drive cannot forge the rest of a line. */
static void log_decision(const struct entry *entry, const char *prefix, const char *remark)
{
	const struct drive *drive = &entry->drive;
	char *model __free = quoted(drive->model), *serial __free = quoted(drive->serial);
	char *text __free = evaluation_text(&entry->evaluation);

	complain("%s: %s%s %s%s [%s (%s), generation %" PRIu64 ", model %s, serial %s]",
		 entry->name,
		 prefix, access_name(evaluation_access(&entry->evaluation)), text, remark,
		 state_name(drive->state), drive->reason, drive->generation, model, serial);
}

/* The kernel refuses the decision if the drive's generation has changed since it was read. */
static struct error *submit(struct entry *entry)
{
	const struct access_decision decision = {
		.generation = entry->drive.generation,
		.access = evaluation_access(&entry->evaluation),
		.authority = BLK_SPDM_AUTHORITY_RULES,
	};
	struct drive reply __cleanup(drive_free) = {};
	struct error *error = request_access(entry->name, decision, &reply);

	if (!error) {
		if (decision.access == BLK_SPDM_ACCESS_DENIED &&
		    entry->drive.access != BLK_SPDM_ACCESS_DENIED)
			warning_add(entry->name);
		entry->drive.access = decision.access;
		entry->drive.authority = decision.authority;
	}
	return error;
}

/* The refusal that the drive's state makes certain, as an errno, or 0. */
static int certain_refusal(const struct drive *drive)
{
	if (!strcmp(drive->policy, "report"))
		return EOPNOTSUPP;
	return drive->authority == BLK_SPDM_AUTHORITY_OPERATOR ? EBUSY : 0;
}

/* These refusals need no retry: an event follows when their cause changes. NULL for any other. */
static const char *refusal_remark(int number)
{
	switch (number) {
	case EOPNOTSUPP:
		return "; but the policy is 'report'";
	case EBUSY:
		return "; but an operator has decided";
	case ESTALE:
		return "; but the decision is stale";
	case EINPROGRESS:
		return "; but the verdict is inconclusive";
	case ENODEV:
		return "; but it has gone";
	default:
		return NULL;
	}
}

static void decide(struct entry *entry, enum answer answer)
{
	const int certain = certain_refusal(&entry->drive);
	struct error *error = certain ? NULL : submit(entry);
	const int refusal = certain ?: error_number(error);
	const char *remark = refusal_remark(refusal);

	if (answer == ANSWER_MISSING || (error && !remark))
		retry_later(entry);
	if (remark) {
		/* Each of the kernel's retries would add a line. */
		if (refusal != EINPROGRESS || entry->refusal != EINPROGRESS)
			log_decision(entry, "would be ", remark);
		/* By the time of the event the drive may look as it did, so force an evaluation. */
		if (error)
			entry->settled = false;
	} else if (error) {
		char *refused __free = format("; but the kernel refuses: %s", error->text);

		log_decision(entry, "would be ", refused);
	} else {
		log_decision(entry, "", "");
		entry->settled = true;
		if (answer == ANSWER_GIVEN)
			entry->retry_ms = FIRST_RETRY_MS;
	}
	entry->refusal = refusal;
	error_free(error);
}

/* Other logical units follow LUN 0, which has its own events. */
static bool needs_decision(const struct drive *drive)
{
	char *leader __free = drive_leader(drive);

	return !drive_is_card(drive) && !strcmp(drive->name, leader) &&
	       drive->state != BLK_SPDM_STATE_PENDING;
}

/* The drive's access stays as it is. Frees @error. */
static void postpone(struct entry *entry, const char *action, struct error *error)
{
	drop_evaluation(entry);
	if (error->number != ENODEV) {
		complain("%s: cannot %s, and will try again: %s", entry->name, action, error->text);
		retry_later(entry);
	}
	error_free(error);
}

static void process(struct entry *entry, const struct policy *policy)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct error *error = snapshot_take(entry->name, &snapshot);
	enum answer answer = ANSWER_GIVEN;

	entry->due = false;
	if (error) {
		postpone(entry, "read its evidence", error);
		return;
	}
	if (entry->settled && is_unchanged(&entry->drive, &snapshot.drive))
		return;

	drop_evaluation(entry);
	if (needs_decision(&snapshot.drive)) {
		error = evaluate(policy, &snapshot, &entry->evaluation);
		entry->evaluated = !error;
	}
	if (entry->evaluated)
		answer = verifier_start(&entry->verifier, &snapshot, &entry->evaluation);
	drive_free(&entry->drive);
	entry->drive = drive_move(&snapshot.drive);
	entry->settled = true;

	if (error)
		postpone(entry, "apply the rules", error);
	else if (entry->evaluated && answer != ANSWER_AWAITED)
		decide(entry, answer);
}

/* Acts on the verifiers that have answered or timed out. */
void queue_collect(void)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &queue, link) {
		enum answer answer;

		if (!entry->verifier.child.pid)
			continue;
		answer = verifier_answer(&entry->verifier, &entry->evaluation);
		if (answer != ANSWER_AWAITED)
			decide(entry, answer);
	}
}

/* Processes the drives that are due, and adds what the others wait for to @set. */
void queue_run(const struct policy *policy, struct pollset *set)
{
	struct entry *entry;

	TAILQ_FOREACH(entry, &queue, link) {
		if (entry->retry_at <= now_ms())
			requeue(entry);
		if (entry->due)
			process(entry, policy);
		if (entry->verifier.child.pid)
			verifier_poll(&entry->verifier, set);
		pollset_until(set, entry->retry_at);
	}
}

// SPDX-License-Identifier: GPL-2.0
/*
 * An outside verifier. Its arguments come from the rules alone, and no shell reads them. What a
 * drive has said reaches it only on standard input and in the environment.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "policyd.h"

#define MAX_QUOTED	300
#define SEARCH_PATH	"/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

struct launch {
	const struct rule *rule;
	const struct snapshot *snapshot;
};

/* A memfd, unlike a pipe, holds all of the evidence without a process to write it. */
static struct error *give_evidence(const struct snapshot *snapshot)
{
	char *text __free = NULL;
	struct error *error = evidence_file(snapshot->drive.name, &snapshot->evidence, &text);
	int input;

	if (error)
		return error;
	input = memfd_create("evidence", MFD_CLOEXEC);
	if (input < 0 || dprintf(input, "%s", text) < 0 || lseek(input, 0, SEEK_SET) ||
	    dup2(input, STDIN_FILENO) < 0)
		return failure("cannot hand over the evidence: %s", strerror(errno));
	return NULL;
}

/* Returns only if it fails. */
static struct error *execute(const struct rule *rule, const struct drive *drive)
{
	char *identity __free = to_hex(drive->proof.identity.data, drive->proof.identity.size);
	char **arguments __free = must(calloc(rule->verifier.count + 1, sizeof(*arguments)));
	char *environment[] = {
		format("PATH=%s", SEARCH_PATH),
		format("BLK_SPDM_RULE=%s", rule->name),
		format("BLK_SPDM_NAME=%s", drive->name),
		format("BLK_SPDM_TRANSPORT=%s", drive->transport),
		format("BLK_SPDM_MODEL=%s", drive->model),
		format("BLK_SPDM_SERIAL=%s", drive->serial),
		format("BLK_SPDM_STATE=%s", state_name(drive->state)),
		format("BLK_SPDM_IDENTITY=%s", identity),
		format("BLK_SPDM_GENERATION=%" PRIu64, drive->generation),
		format("BLK_SPDM_TRIGGER=%s", drive->trigger),
		NULL
	};
	const char *program = rule->verifier.items[0];

	memcpy(arguments, rule->verifier.items, rule->verifier.count * sizeof(*arguments));
	execve(program, arguments, environment);
	return failure("cannot run %s: %s", program, strerror(errno));
}

/* Runs in the child. An error goes to its output, from where the daemon quotes it. */
static enum status become_verifier(void *context)
{
	const struct launch *launch = context;

	dup2(STDOUT_FILENO, STDERR_FILENO);
	complaint_sink = NULL;
	return report(give_evidence(launch->snapshot) ?:
		      execute(launch->rule, &launch->snapshot->drive));
}

static enum answer deny(struct evaluation *evaluation, enum answer answer, char *cause)
{
	evaluation->allowed = false;
	evaluation->cause = cause;
	return answer;
}

/* Starts the verifier that @evaluation depends on, if there is one. */
enum answer verifier_start(struct verifier *verifier, const struct snapshot *snapshot,
			   struct evaluation *evaluation)
{
	struct launch launch = { evaluation->rule, snapshot };

	if (!evaluation->allowed || !launch.rule->verifier.count)
		return ANSWER_GIVEN;

	if (!child_start(&verifier->child, MAX_QUOTED, become_verifier, &launch))
		return deny(evaluation, ANSWER_MISSING,
			    format("the verifier cannot be started: %s", strerror(errno)));
	verifier->deadline = now_ms() + 1000LL * launch.rule->timeout_s;
	return ANSWER_AWAITED;
}

/* Quotes the first line of output, made printable, since it may contain text from the drive. */
static char *explain(struct child *child)
{
	char *output = (char *)child->output.data, *words, *cause;
	bool exited = WIFEXITED(child->status);

	output += strspn(output, " \t\r\n");
	output[strcspn(output, "\r\n")] = '\0';
	words = printable(output);
	cause = format("the verifier %s %d%s%s", exited ? "ended with status" : "died of signal",
		       exited ? WEXITSTATUS(child->status) : WTERMSIG(child->status),
		       *words ? ": " : "", words);
	free(words);
	return cause;
}

/* Call after ANSWER_AWAITED. With any other answer, @evaluation is final and the child gone. */
enum answer verifier_answer(struct verifier *verifier, struct evaluation *evaluation)
{
	struct child *child = &verifier->child;
	enum answer answer = ANSWER_GIVEN;

	if (child_ended(child)) {
		bool refused = WIFEXITED(child->status) &&
			       WEXITSTATUS(child->status) == STATUS_UNTRUSTED;

		if (child->status)
			answer = deny(evaluation, refused ? ANSWER_GIVEN : ANSWER_MISSING,
				      explain(child));
	} else if (now_ms() < verifier->deadline) {
		return ANSWER_AWAITED;
	} else {
		answer = deny(evaluation, ANSWER_MISSING,
			      format("the verifier gave no answer within its timeout of %u s",
				     evaluation->rule->timeout_s));
	}
	child_drop(child);
	return answer;
}

void verifier_poll(const struct verifier *verifier, struct pollset *set)
{
	pollset_add_child(set, &verifier->child);
	pollset_until(set, verifier->deadline);
}

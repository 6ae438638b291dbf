// SPDX-License-Identifier: GPL-2.0
/*
 * An outside verifier. Its arguments come from the rules alone, and no shell reads them. What a
 * drive has said reaches it only on standard input and in the environment.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "policyd.h"

#define MAX_QUOTED	300
#define SEARCH_PATH	"/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

static const struct column variables[] = {
	{ "BLK_SPDM_NAME", "name" },
	{ "BLK_SPDM_TRANSPORT", "transport" },
	{ "BLK_SPDM_MODEL", "model" },
	{ "BLK_SPDM_SERIAL", "serial" },
	{ "BLK_SPDM_STATE", "state" },
	{ "BLK_SPDM_IDENTITY", "identity" },
	{ "BLK_SPDM_GENERATION", "generation" },
	{ "BLK_SPDM_TRIGGER", "trigger" },
};

/* A file in memory, unlike a pipe, needs nobody to feed it. */
static void give_evidence(const struct snapshot *snapshot)
{
	json_object *file = redfish_file(text_of(snapshot->drive, "name"), &snapshot->evidence);
	int flags = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
		    JSON_C_TO_STRING_NOSLASHESCAPE;
	const char *text = must((void *)json_object_to_json_string_ext(file, flags));
	int input = memfd_create("evidence", MFD_CLOEXEC);

	if (input < 0 || dprintf(input, "%s\n", text) < 0 || lseek(input, 0, SEEK_SET) ||
	    dup2(input, STDIN_FILENO) < 0)
		die("cannot hand over the evidence: %s", strerror(errno));
}

static __noreturn void execute(json_object *rule, const struct snapshot *snapshot)
{
	json_object *words = get(rule, "verifier");
	char **arguments = must(calloc(json_object_array_length(words) + 1, sizeof(*arguments)));
	char *environment[ARRAY_SIZE(variables) + 3] = {
		"PATH=" SEARCH_PATH, format("BLK_SPDM_RULE=%s", text_of(rule, "name"))
	};

	dup2(STDOUT_FILENO, STDERR_FILENO);
	complaint_sink = NULL;
	give_evidence(snapshot);
	for (size_t i = 0; item_at(words, i); i++)
		arguments[i] = (char *)json_object_get_string(item_at(words, i));
	for (size_t i = 0; i < ARRAY_SIZE(variables); i++)
		environment[2 + i] = format("%s=%s", variables[i].title,
					    text_of(snapshot->drive, variables[i].key));

	execve(must(arguments[0]), arguments, environment);
	die("cannot run %s: %s", arguments[0], strerror(errno));
}

static enum answer deny(struct judgement *judgement, enum answer answer, char *cause)
{
	judgement->allowed = false;
	judgement->cause = cause;
	return answer;
}

/* Starts the verifier that @judgement depends on, if there is one. */
enum answer verifier_start(struct verifier *verifier, const struct snapshot *snapshot,
			   struct judgement *judgement)
{
	json_object *rule = judgement->rule;
	pid_t pid;

	if (!judgement->allowed || !get(rule, "verifier"))
		return ANSWER_GIVEN;

	pid = child_start(&verifier->child, MAX_QUOTED);
	if (!pid)
		execute(rule, snapshot);
	if (pid < 0)
		return deny(judgement, ANSWER_MISSING,
			    format("the verifier cannot be started: %s", strerror(errno)));
	verifier->deadline = now_ms() + 1000 * json_object_get_int64(get(rule, "timeout"));
	return ANSWER_AWAITED;
}

/* Its first line of output may repeat anything that the drive has said. */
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

/* After ANSWER_AWAITED. Unless it is that again, @judgement is final and the verifier is gone. */
enum answer verifier_answer(struct verifier *verifier, struct judgement *judgement)
{
	struct child *child = &verifier->child;
	enum answer answer = ANSWER_GIVEN;

	if (child_ended(child)) {
		bool refused = WIFEXITED(child->status) &&
			       WEXITSTATUS(child->status) == STATUS_UNTRUSTED;

		if (child->status)
			answer = deny(judgement, refused ? ANSWER_GIVEN : ANSWER_MISSING,
				      explain(child));
	} else if (now_ms() < verifier->deadline) {
		return ANSWER_AWAITED;
	} else {
		answer = deny(judgement, ANSWER_MISSING,
			      format("the verifier gave no answer within its timeout of %s s",
				     text_of(judgement->rule, "timeout")));
	}
	child_drop(child);
	return answer;
}

void verifier_attend(const struct verifier *verifier, struct waits *waits)
{
	waits_add_child(waits, &verifier->child);
	waits_until(waits, verifier->deadline);
}

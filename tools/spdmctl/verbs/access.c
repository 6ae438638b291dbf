// SPDX-License-Identifier: GPL-2.0
/* spdmctl allow, deny and withdraw: an operator's decision, above the policy and the rules. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../json/print.h"
#include "../spdmctl.h"

#define DECISION_TRIES	10

/* A decision of "held" withdraws the earlier one. */
static const char *const actions[] = {
	[BLK_SPDM_ACCESS_ALLOWED]	= "allow it",
	[BLK_SPDM_ACCESS_HELD]		= "withdraw the decision",
	[BLK_SPDM_ACCESS_DENIED]	= "deny it",
};

static struct error *parse_generation(const char *text, uint64_t *generation)
{
	errno = 0;
	*generation = strtoull(text, NULL, 10);
	if (*text && !text[strspn(text, "0123456789")] && !errno)
		return NULL;
	return failure("--generation: '%s' is not a generation; 'spdmctl show' prints the drive's",
		       text);
}

static bool is_repeated_failure(const struct drive *before, const struct drive *now)
{
	return (now->state == BLK_SPDM_STATE_FAILED || now->state == BLK_SPDM_STATE_UNSUPPORTED) &&
	       before->state == now->state && !strcmp(before->reason, now->reason) &&
	       !strcmp(before->trigger, now->trigger);
}

/*
 * "allow" is for one verdict: it waits for that, and is retried only if the kernel has repeated
 * a failure. "deny" and "withdraw" apply whatever the verdict is, so they do not wait.
 */
static struct error *decide(const char *name, struct access_decision decision,
			    bool generation_named, struct drive *drive)
{
	const bool allow = decision.access == BLK_SPDM_ACCESS_ALLOWED;
	const char *action = actions[decision.access];

	for (int tries = generation_named ? 1 : DECISION_TRIES; tries; tries--) {
		struct drive before __cleanup(drive_free) = drive_move(drive);
		struct error *error;

		if (!generation_named) {
			error = allow ? await_verdict(name, drive) : drive_get(name, drive);
			if (error)
				return error;
			if (allow && before.name && !is_repeated_failure(&before, drive))
				break;
			decision.generation = drive->generation;
		}
		error = request_access(name, decision, drive);
		if (error_number(error) != ESTALE)
			return cannot(name, action, error);
		error_free(error);
	}
	return failure("%s: cannot %s: generation %" PRIu64 " is stale; see 'spdmctl show %s'",
		       name, action, decision.generation, name);
}

static enum status act(const struct args *args, enum blk_spdm_access access)
{
	struct access_decision decision = { 0, access, BLK_SPDM_AUTHORITY_OPERATOR };
	const char *generation = args->option[OPT_GENERATION];
	struct drives paths __cleanup(drives_free) = {};
	struct error *error =
		generation ? parse_generation(generation, &decision.generation) : NULL;

	error = error ?: find_drives(args->operand[0], &paths);
	/* Each path has its own verdict, and any one may lead to an impostor. */
	if (!error && paths.count > 1 && (generation || access == BLK_SPDM_ACCESS_ALLOWED))
		error = failure("%s: has several paths, each with its own verdict; %s %s",
				args->operand[0], "name one, such as", paths.items[0].name);
	if (error)
		return report(error);

	for_each(path, &paths) {
		struct drive drive __cleanup(drive_free) = {};

		error = decide(path->name, decision, generation, &drive);
		if (error)
			return report(error);
		if (args->option[OPT_JSON])
			json_print_drive(&drive);
		else
			printf("%s: %s; it is %s (%s), generation %" PRIu64 "\n", drive.name,
			       access_name(drive.access), state_name(drive.state), drive.reason,
			       drive.generation);
	}
	return STATUS_YES;
}

enum status verb_allow(const struct args *args)
{
	return act(args, BLK_SPDM_ACCESS_ALLOWED);
}

enum status verb_deny(const struct args *args)
{
	return act(args, BLK_SPDM_ACCESS_DENIED);
}

enum status verb_withdraw(const struct args *args)
{
	return act(args, BLK_SPDM_ACCESS_HELD);
}

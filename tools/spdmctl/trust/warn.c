// SPDX-License-Identifier: GPL-2.0
/*
 * Warns of the disks in use that a change of the roots would deny. A child makes the forecast, and
 * is not waited for long: a verifier or a drive that hangs must not block a revocation.
 */
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "../../spdm-policyd/policyd.h"
#include "trust.h"

#define TIMEOUT_S	15
#define POLL_MS		20
#define CANNOT_TELL	"warning: cannot tell whether a disk in use would be denied"

struct change {
	const struct root_keys *changed;
	const struct candidates *files;
};

static void pass_on(const char *line)
{
	puts(line);
	fflush(stdout);
}

/* Runs in the child. */
static enum status find_cut_offs(void *context)
{
	const struct change *change = context;
	struct outlook outlook __cleanup(outlook_free) = {};
	struct error *error;
	enum status status;

	complaint_sink = pass_on;
	error = forecast_change(change->changed, change->files, &outlook);
	status = report(error_prefix(error, CANNOT_TELL));
	for_each(row, &outlook.forecast) {
		char *text __free = NULL;

		if (!row->cut_off || row->drive->access == BLK_SPDM_ACCESS_DENIED)
			continue;
		text = forecast_text(row);
		complain("warning: %s", text);
		status = STATUS_UNTRUSTED;
	}
	return status;
}

static bool changes_anything(const struct root_keys *changed)
{
	for_each(root, changed) {
		if (root->replaced || strcmp(root->result, ROOT_PRESENT) != 0)
			return true;
	}
	return false;
}

static bool any_drive_is_gated(void)
{
	struct drives drives __cleanup(drives_free) = {};

	error_free(drive_list(&drives));
	for_each(drive, &drives) {
		if (drive->disks.count && strcmp(drive->policy, "report") != 0)
			return true;
	}
	return false;
}

static struct error *await_child(struct child *child)
{
	const int64_t deadline = now_ms() + TIMEOUT_S * 1000LL;
	struct error *error = NULL;

	while (!error && !child_ended(child)) {
		struct pollset set = { .deadline = now_ms() + POLL_MS };

		if (now_ms() >= deadline)
			return failure("no answer within %d s", TIMEOUT_S);
		pollset_add_child(&set, child);
		error = pollset_wait(&set);
	}
	if (!error && WIFSIGNALED(child->status))
		return failure("the search died of signal %d", WTERMSIG(child->status));
	return error;
}

/* The arguments are forecast_change()'s. Returns whether it has warned. */
bool warn_of_cut_offs(const struct root_keys *changed, const struct candidates *files)
{
	struct child child __cleanup(child_drop) = {};
	struct change change = { changed, files };
	struct error *error;
	char *rest;

	if (!changes_anything(changed) || !any_drive_is_gated())
		return false;
	fflush(stdout);
	error = child_start(&child, SIZE_MAX, find_cut_offs, &change) ?
		await_child(&child) : failure("%s", strerror(errno));
	if (report(error_prefix(error, CANNOT_TELL)) != STATUS_YES)
		return true;

	rest = (char *)child.output.data;
	for (const char *line; (line = strtok_r(rest, "\n", &rest));)
		complain("%s", line);
	return child.status;
}

// SPDX-License-Identifier: GPL-2.0
/* setup --undo: takes back what every run of setup has written, and nothing else. */
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lines.h"
#include "setup.h"

/* The operator may have edited setup's rules. */
#define RULES_COPY	SETUP_STATE "/rules.undone"

/* The first two edits. The roots follow. */
enum { EDIT_RULES, EDIT_OPTIONS };

static struct error *find_edits(struct edits *edits)
{
	struct texts roots __cleanup(texts_free) = {};
	struct edit *edit;
	struct error *error = edits_add(edits, DEFAULT_RULES, &edit) ?: edit_take_back(edit) ?:
			      edits_add(edits, OPTIONS_FILE, &edit) ?: edit_take_back(edit);

	find_paths(&roots, SETUP_ROOT, "*");
	for_each(path, &roots) {
		if (error)
			break;
		error = edits_add(edits, *path, &edit);
		edit->exists = false;
	}
	return error;
}

/* The operator's own options may enforce, with nothing left to admit the disks in use. */
static struct error *dry_run(struct setup *setup, const char *policy)
{
	const struct edit *rules = &setup->edits.items[EDIT_RULES];
	struct sources draft = { .draft = &rules->after };
	struct folder own __cleanup(folder_free) = {};
	char *pattern __free = format(SETUP_ROOT, "*");
	struct outlook *outlook = &setup->outlook;

	for_each(root, &setup->machine.roots.roots) {
		if (!fnmatch(pattern, root->path, 0))
			continue;
		X509_up_ref(root->cert);
		candidates_append(&own.roots, root->cert, root->path);
	}
	return (module_is_loaded() ? candidates_describe(&own.roots) : NULL) ?:
	       (rules->exists ? policy_read(DEFAULT_RULES, &draft, &outlook->rules) : NULL) ?:
	       survey_boot(&own, outlook) ?: outlook_judge(policy, outlook) ?:
	       refuse_cut_offs(&outlook->forecast);
}

static struct error *set_running_policy(const char *policy)
{
	FILE *file = fopen(POLICY_FILE, "we");
	const bool written = file && fputs(policy, file) >= 0;

	if (file && !fclose(file) && written)
		return NULL;
	return failure("cannot write " POLICY_FILE ": %s", strerror(errno));
}

/* A running policy that lost its roots and rules would cut off the disks in use. */
static struct error *follow_in_this_boot(const struct setup *setup, const char *next)
{
	const char *now = setup->machine.policy_now ?: "report";
	struct error *error = NULL;

	if (strcmp(now, "report") != 0) {
		if (strcmp(next, "report") != 0 ||
		    !agree(setup, "Also change the running policy from %s to report?", now)) {
			complain("warning: policy=%s is in force, so nothing was reloaded; %s %s'",
				 now, "before a reload or a reboot, run 'spdmctl dry-run", now);
			return NULL;
		}
		error = set_running_policy("report");
	}
	if (!error)
		reload_services();
	return error;
}

struct error *setup_undo(struct setup *setup)
{
	struct error *error = find_edits(&setup->edits);
	const struct edit *rules = &setup->edits.items[EDIT_RULES];
	struct tree settings __cleanup(tree_free) = {};
	const bool pending = !access(TRIAL_FILE, F_OK);
	char *next __free = NULL;
	bool changes = false;

	if (error)
		return error;
	settings_after(&setup->edits.items[EDIT_OPTIONS], &settings);
	next = boot_policy(&settings);
	for_each(edit, &setup->edits) {
		if (edit_changes(edit))
			tell(setup, "%s %s", edit->exists ? "Take setup's lines out of" : "Remove",
			     edit->path);
		changes |= edit_changes(edit);
	}
	if (pending)
		tell(setup, "Call off the trial boot");
	if (!changes && !pending) {
		tell(setup, "There is nothing to undo.");
		return NULL;
	}
	error = changes && strcmp(next, "report") ? dry_run(setup, next) : NULL;
	if (error)
		return error_prefix(error, "your own options have policy=%s", next);
	if (!agree(setup, "Do that%s?", changes ? ", and rebuild each initramfs" : ""))
		return failure("nothing was changed");

	error = trial_end();
	if (!error && edit_changes(rules)) {
		tell(setup, "The present rules are kept as " RULES_COPY ".");
		error = file_replace(RULES_COPY, &rules->before);
	}
	return error ?: (changes ? commit_edits(setup) : NULL) ?: follow_in_this_boot(setup, next);
}

// SPDX-License-Identifier: GPL-2.0
/* setup --confirm: judges a trial boot, and makes its options permanent if it is good. */
#include <string.h>
#include <unistd.h>

#include "../../spdm-policyd/policyd.h"
#include "gaps.h"
#include "lines.h"
#include "setup.h"

/* For a drive that is still held: its attestation and a verifier, with their usual timeouts */
#define DECISION_MS	40000
#define POLL_US		100000

static struct error *check_option(const char *name, const char *wanted)
{
	char *value __free = first_line(PARAMETER_FOLDER "/%s", name);

	if (value && !strcmp(value, wanted))
		return NULL;
	return untrusted("it does not run with %s=%s", name, wanted);
}

/* A drive that is absent is not the policy's doing: one that it denies is still listed. */
static const struct drive *find_surprise(const struct trial *trial, const struct drives *drives)
{
	for_each(drive, drives) {
		char *label __free = drive_label(drive);

		if (drive->access != BLK_SPDM_ACCESS_ALLOWED && !texts_contain(&trial->denied, label))
			return drive;
		/* An operator's decision ends with this boot. */
		if (drive->access == BLK_SPDM_ACCESS_ALLOWED &&
		    drive->authority == BLK_SPDM_AUTHORITY_OPERATOR)
			return drive;
	}
	return NULL;
}

static struct error *check_admitted(const struct trial *trial, struct drives *drives)
{
	const int64_t deadline = now_ms() + DECISION_MS;

	for (;; usleep(POLL_US)) {
		struct error *error = drive_list(drives);
		const struct drive *drive = find_surprise(trial, drives);

		if (error || !drive)
			return error;
		if (drive->access != BLK_SPDM_ACCESS_HELD || now_ms() >= deadline)
			return untrusted("%s is %s, by the %s; see 'spdmctl show %s'", drive->name,
					 access_name(drive->access),
					 authority_name(drive->authority), drive->name);
	}
}

static struct error *check_covered(const struct drives *drives)
{
	struct gaps gaps __cleanup(gaps_free) = {};
	struct error *error = gaps_find(drives, &gaps);

	for_each(gap, &gaps) {
		if (!error && gap->kind == GAP_STOCK_DRIVER && gap->device)
			error = untrusted("the stock %s runs %s; see 'spdmctl doctor'", gap->driver,
					  gap->device);
	}
	return error;
}

static struct error *judge_boot(const struct setup *setup)
{
	struct drives drives __cleanup(drives_free) = {};
	const struct trial *trial = &setup->trial;

	if (!is_trial_boot())
		return untrusted("this boot is not the trial, which has yet to come or did not %s",
				 "come up; 'spdmctl setup' begins another");
	if (setup->machine.rules.rules.count && !daemon_is_running())
		return untrusted("spdm-policyd is not running; enable its service");
	return check_option("policy", trial->policy) ?: check_option("scope", trial->scope) ?:
	       check_admitted(trial, &drives) ?: check_covered(&drives);
}

/* A bad trial keeps its policy until it ends. */
struct error *setup_confirm(struct setup *setup)
{
	struct error *error = trial_read(&setup->trial);

	if (error)
		return error;
	error = judge_boot(setup) ?: trial_edit_options(&setup->trial, &setup->edits) ?:
		commit_edits(setup);
	if (error)
		return error_prefix(error, "the next boot still has policy=%s", setup->machine.policy);
	tell(setup, "The trial is good, and policy=%s scope=%s is now permanent.",
	     setup->trial.policy, setup->trial.scope);
	return trial_end();
}

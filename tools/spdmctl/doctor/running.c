// SPDX-License-Identifier: GPL-2.0
/* Whether the running system is as its files say. */
#include <string.h>
#include <unistd.h>

#include "doctor.h"
#include "gaps.h"

#define RELOAD	"systemctl reload blk-spdm"

static bool is_in_folder(const struct folder *folder, const struct root_key *root)
{
	for_each(file, &folder->roots) {
		if (candidate_is(file, root))
			return true;
	}
	return false;
}

static struct error *check_roots(const struct folder *folder, struct findings *findings)
{
	struct root_keys known __cleanup(roots_free) = {};
	struct origins origins __cleanup(origins_free) = {};
	struct error *error = roots_list(&known) ?: origins_read(&origins);

	if (error)
		return error;
	for_each(file, &folder->roots) {
		if (!roots_find(&known, file->description))
			finding_mend(finding_add(findings, SEVERITY_WARNING, "root-not-loaded",
						 file->path, "the kernel does not trust '%s' yet",
						 file->description), RELOAD);
	}
	for_each(root, &known) {
		const struct origin *origin = origins_find(&origins, root->id);
		struct finding *finding;

		if (!origin || is_in_folder(folder, root))
			continue;
		finding = finding_add(findings, SEVERITY_WARNING, "root-not-removed", origin->path,
				      "it no longer gives '%s', which the kernel still trusts",
				      root->description);
		if (origin->shared || folder->unlisted || folder->bad_files.count)
			finding_mend(finding, "spdmctl trust remove %d", root->id);
		else
			finding_mend(finding, RELOAD);
	}
	return NULL;
}

static struct error *check_drivers(const struct machine *machine, struct findings *findings)
{
	struct drives drives __cleanup(drives_free) = {};
	struct gaps gaps __cleanup(gaps_free) = {};
	struct error *error = drive_list(&drives) ?: gaps_find(&drives, &gaps);

	for_each(gap, &gaps) {
		if (gap->kind == GAP_STOCK_DRIVER && gap->device)
			finding_mend(finding_add(findings, severity_if_enforcing(machine),
						 "stock-driver", gap->device,
						 "the stock %s runs it, and attests nothing",
						 gap->driver), "reboot");
	}
	return error;
}

struct error *check_running(const struct machine *machine, struct findings *findings)
{
	const char *now = machine->policy_now;

	if (!now) {
		finding_mend(finding_add(findings, SEVERITY_FAULT, "not-loaded", "blk_spdm",
					 "it is not running, so no drive is attested"),
			     "systemctl restart blk-spdm");
		return NULL;
	}
	if (!access(TRIAL_FILE, F_OK))
		finding_mend(finding_add(findings, SEVERITY_WARNING, "trial-pending", "blk_spdm",
					 "no trial boot has been good yet, so its policy stays %s",
					 machine->policy),
			     "spdmctl setup%s", is_trial_boot() ? " --confirm" : "");
	else if (strcmp(now, machine->policy) != 0 && policy_is_known(machine->policy))
		finding_mend(finding_add(findings, SEVERITY_WARNING, "other-policy", "blk_spdm",
					 "its policy is %s, but the next boot's is %s", now,
					 machine->policy),
			     "spdmctl dry-run %s && echo %s >" POLICY_FILE, machine->policy,
			     machine->policy);
	if (machine->rules.rules.count && !daemon_is_running())
		finding_mend(finding_add(findings,
					 strcmp(now, "report") ? SEVERITY_FAULT : SEVERITY_WARNING,
					 "no-daemon", "spdm-policyd",
					 "it is not running, so the rules are not applied"),
			     "systemctl enable --now spdm-policyd");
	return check_roots(&machine->roots, findings) ?: check_drivers(machine, findings);
}

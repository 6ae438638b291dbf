// SPDX-License-Identifier: GPL-2.0
/* Whether the policy, the roots and the rules can be loaded. */
#include <string.h>

#include "doctor.h"

static void check_roots(const struct folder *roots, struct findings *findings)
{
	if (roots->unlisted && roots->unlisted != ENOENT)
		finding_mend(finding_add(findings, SEVERITY_FAULT, "bad-folder", ROOTS_FOLDER,
					 "it cannot be read: %s", strerror(roots->unlisted)),
			     "mv %s %s.bak && mkdir %s", ROOTS_FOLDER, ROOTS_FOLDER, ROOTS_FOLDER);
	for_each(bad, &roots->bad_files) {
		char *file __free = shell_word(bad->path);

		finding_mend(finding_add(findings, SEVERITY_FAULT, "bad-root", bad->path,
					 "it gives no root (%s)", bad->error->text),
			     "cp --remove-destination FRESH-COPY %s", file);
	}
}

struct error *check_config(const struct machine *machine, struct findings *findings)
{
	if (!policy_is_known(machine->policy))
		finding_mend(finding_add(findings, SEVERITY_FAULT, "bad-policy", "blk_spdm",
					 "policy=%s would not boot; set %s", machine->policy,
					 "report, enforce or userspace"),
			     "editor " OPTIONS_FILE);
	check_roots(&machine->roots, findings);
	if (machine->rules_error)
		finding_mend(finding_add(findings, SEVERITY_FAULT, "bad-rules", DEFAULT_RULES,
					 "they do not load (%s)", machine->rules_error->text),
			     "editor " DEFAULT_RULES);
	return NULL;
}

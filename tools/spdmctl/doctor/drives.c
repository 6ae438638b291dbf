// SPDX-License-Identifier: GPL-2.0
/* Whether the next boot's roots, rules and policy admit the disks that are in use. */
#include <string.h>

#include "doctor.h"

static void add_cut_off(const struct machine *machine, const struct forecast_row *row,
			struct findings *findings)
{
	const struct prediction *prediction = &row->prediction;
	const enum severity severity = severity_if_enforcing(machine);
	char *text __free = forecast_text(row), *drive __free = shell_word(prediction->leader);
	struct finding *finding;

	finding = finding_add(findings, severity, "would-be-denied", row->drive->name, "%s, %s",
			      severity == SEVERITY_FAULT ? "at the next boot" :
							   "once a policy is enforced", text);
	/* A rule that is added at the end cannot overrule one that matches. */
	if (prediction->state == BLK_SPDM_STATE_FAILED)
		finding_mend(finding, "spdmctl show %s", drive);
	else if (prediction->rule)
		finding_mend(finding, "editor " DEFAULT_RULES);
	else if (prediction->state == BLK_SPDM_STATE_UNANCHORED)
		finding_mend(finding, "cp MAKERS-ROOT " ROOTS_FOLDER "/");
	else
		finding_mend(finding, "spdmctl enroll %s >>" DEFAULT_RULES, drive);
}

struct error *check_drives(const struct machine *machine, struct findings *findings)
{
	struct outlook boot __cleanup(outlook_free) = {};
	const bool reporting = !strcmp(machine->policy, "report");
	struct error *error;

	if (!machine->policy_now || machine->rules_error || !policy_is_known(machine->policy) ||
	    (machine->roots.unlisted && machine->roots.unlisted != ENOENT)) {
		finding_add(findings, SEVERITY_SKIPPED, "not-judged", "drives",
			    "they cannot be judged while %s",
			    machine->policy_now ? "the settings do not load" :
						  "blk_spdm is not running");
		return NULL;
	}
	/* Whoever has written rules means to enforce them. */
	if (reporting && !machine->rules.rules.count)
		return NULL;
	error = read_rules(DEFAULT_RULES, &boot.rules) ?: survey_boot(&machine->roots, &boot) ?:
		outlook_judge(reporting ? "enforce" : machine->policy, &boot);
	for_each(row, &boot.forecast) {
		if (row->cut_off)
			add_cut_off(machine, row, findings);
	}
	return error;
}

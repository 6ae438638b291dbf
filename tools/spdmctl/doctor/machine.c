// SPDX-License-Identifier: GPL-2.0
/* Reads, once, what more than one check needs. */
#include <stdlib.h>
#include <string.h>

#include "doctor.h"
#include "lines.h"

void machine_read(struct machine *machine)
{
	struct texts folders __cleanup(texts_free) = {};

	/* A kernel that has been removed can leave its folder behind, but not this file. */
	find_paths(&folders, MODULES_FOLDER "/*/modules.order");
	for_each(folder, &folders) {
		*strrchr(*folder, '/') = '\0';
		texts_add(&machine->releases, format("%s", basename(*folder)));
	}
	tree_of_system(&machine->settings);
	machine->policy = boot_policy(&machine->settings);
	machine->policy_now = first_line(POLICY_FILE);
	folder_read(ROOTS_FOLDER, machine->policy_now, &machine->roots);
	machine->rules_error = read_rules(DEFAULT_RULES, &machine->rules);
	if (machine->rules_error)
		policy_free(&machine->rules);
}

/* For what costs only attestation under "report", and else disks or their protection. */
enum severity severity_if_enforcing(const struct machine *machine)
{
	return strcmp(machine->policy, "report") ? SEVERITY_FAULT : SEVERITY_WARNING;
}

void machine_free(struct machine *machine)
{
	texts_free(&machine->releases);
	tree_free(&machine->settings);
	free(machine->policy);
	free(machine->policy_now);
	folder_free(&machine->roots);
	policy_free(&machine->rules);
	error_free(machine->rules_error);
}

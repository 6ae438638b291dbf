// SPDX-License-Identifier: GPL-2.0
/* spdmctl setup: from no settings to a trial of enforcement at the next boot. */
#include <string.h>
#include <unistd.h>

#include "../json/print.h"
#include "../setup/setup.h"
#include "../spdmctl.h"

static void setup_free(struct setup *setup)
{
	edits_free(&setup->edits);
	trial_free(&setup->trial);
	outlook_free(&setup->outlook);
	machine_free(&setup->machine);
}

static struct error *check_usage(const struct args *args)
{
	const char *const *option = args->option;
	const char *policy = option[OPT_POLICY];

	if (!!option[OPT_UNDO] + !!option[OPT_CONFIRM] + (option[OPT_ROOT] || policy) > 1)
		return failure("--undo and --confirm go without each other, --root and --policy");
	if (policy && (!policy_is_known(policy) || !strcmp(policy, "report")))
		return failure("--policy takes userspace or enforce, and not '%s'", policy);
	return geteuid() ? failure("only root can change the settings; run spdmctl as root") : NULL;
}

static struct error *choose_policy(struct setup *setup, const char *wanted)
{
	const struct machine *machine = &setup->machine;
	const char *present = machine->policy;

	if (!policy_is_known(present))
		return failure("policy=%s would not boot; see 'spdmctl doctor'", present);
	if (wanted && !strcmp(present, "userspace") && strcmp(wanted, present) != 0)
		return failure("the policy is userspace, and setup never lowers it");
	setup->trial.policy = format("%s", wanted ?:
					   strcmp(present, "report") ? present : "userspace");
	setup->trial.scope = boot_option(&machine->settings, "scope", "disks");
	return folder_error(ROOTS_FOLDER, &machine->roots);
}

/* A trial would only fail for these, so they do not stop it. */
static void warn_of_faults(const struct machine *machine)
{
	struct findings findings __cleanup(findings_free) = {};

	report(check_kernels(machine, &findings));
	for_each(finding, &findings) {
		if (finding->command)
			complain("warning: %s: %s; to mend that: %s", finding->subject, finding->text,
				 finding->command);
	}
	for_each(bad, &machine->roots.bad_files)
		complain("warning: %s", bad->error->text);
}

static struct error *write_plan(struct setup *setup)
{
	struct error *error;

	if (!setup->edits.count) {
		tell(setup, "The roots and the rules need no change.");
		return NULL;
	}
	for_each(edit, &setup->edits)
		tell(setup, "%s %s", edit->existed ? "Add to" : "Write", edit->path);
	if (!agree(setup, "Do that, and rebuild each initramfs?"))
		return failure("nothing was changed");
	error = commit_edits(setup);
	if (!error)
		reload_services();
	return error;
}

static struct error *offer_trial(struct setup *setup)
{
	char *scope __free = boot_option(&setup->machine.settings, "scope", "disks");
	struct edits later __cleanup(edits_free) = {};
	const struct trial *trial = &setup->trial;

	if (!strcmp(trial->policy, setup->machine.policy) && !strcmp(trial->scope, scope)) {
		tell(setup, "Each boot has policy=%s already, so no trial is needed.", trial->policy);
		return trial_end();
	}
	report(error_prefix(trial_edit_options(trial, &later), "warning"));
	if (agree(setup, "Make the next boot a trial of policy=%s scope=%s?", trial->policy,
		  trial->scope))
		return trial_begin(setup);
	tell(setup, "The policy stays %s. To go on later, run setup again.", setup->machine.policy);
	return trial_end();
}

static struct error *first_day(struct setup *setup, const struct args *args)
{
	struct error *error = choose_policy(setup, args->option[OPT_POLICY]);

	if (error)
		return error;
	warn_of_faults(&setup->machine);
	return make_plan(setup, args->option[OPT_ROOT]) ?: write_plan(setup) ?: offer_trial(setup);
}

enum status verb_setup(const struct args *args)
{
	struct setup setup __cleanup(setup_free) = {
		.yes = args->option[OPT_YES], .quiet = args->option[OPT_JSON]
	};
	struct error *error = check_usage(args);

	if (error)
		return report(error);
	machine_read(&setup.machine);
	if (args->option[OPT_UNDO])
		error = setup_undo(&setup);
	else if (args->option[OPT_CONFIRM])
		error = setup_confirm(&setup);
	else
		error = first_day(&setup, args);
	if (setup.quiet && (!error || is_untrusted(error)))
		json_print_setup(&setup);
	return report(error);
}

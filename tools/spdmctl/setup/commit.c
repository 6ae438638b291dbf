// SPDX-License-Identifier: GPL-2.0
/* Puts the planned changes in the files, and from there in each initramfs and the services. */
#include "../program.h"
#include "setup.h"

static bool renew_images(void)
{
	char *renew __free = script_path("renew");

	if (renew)
		return !program_run((const char *[]){ renew, NULL });
	complain("warning: no initramfs was rebuilt, since blk-spdm's scripts are not installed");
	return true;
}

/* If an initramfs cannot be made, the files and the other images go back to what they were. */
struct error *commit_edits(struct setup *setup)
{
	struct error *error = edits_apply(&setup->edits);

	if (error)
		return error;
	if (!renew_images()) {
		edits_revert(&setup->edits);
		renew_images();
		return failure("an initramfs could not be rebuilt, so no setting was changed");
	}
	setup->written = true;
	return NULL;
}

/* A reload would leave the daemon with its old rules if their file is gone. */
void reload_services(void)
{
	const char *roots[] = { "systemctl", "try-reload-or-restart", "blk-spdm", NULL };
	const char *rules[] = { "systemctl", "try-restart", "spdm-policyd", NULL };

	if (module_is_loaded() && (program_run(roots) || program_run(rules)))
		complain("warning: the services were not reloaded; the next boot has the change");
}

// SPDX-License-Identifier: GPL-2.0
/*
 * A trial is one boot that has the new options on its command line. Only its record says what they
 * are to become, so every other boot is as before.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../program.h"
#include "lines.h"
#include "setup.h"

#define HEADER		"spdm-trial 1"
/* An initramfs that finds no root disk is to reboot, where it would wait in a shell. */
#define REBOOT_WORDS	"panic=30 rd.shell=0 rd.emergency=reboot"
/* The status of the script "trial" */
#define NO_BOOT_LOADER	3

/* Names such as nvme0 change from boot to boot. The caller frees it. */
char *drive_label(const struct drive *drive)
{
	char *model __free = quoted(drive->model), *serial __free = quoted(drive->serial);

	return format("%s %s", model, serial);
}

/* Adds the edit that makes the options permanent. An untrusted() error says that it would not. */
struct error *trial_edit_options(const struct trial *trial, struct edits *edits)
{
	char *line __free = format("options blk_spdm policy=%s scope=%s\n", trial->policy,
				   trial->scope);
	char *policy __free = NULL, *scope __free = NULL;
	struct tree settings __cleanup(tree_free) = {};
	struct edit *edit;
	struct error *error = edits_add(edits, OPTIONS_FILE, &edit) ?: edit_append(edit, line);

	if (error)
		return error;
	settings_after(edit, &settings);
	policy = boot_policy(&settings);
	scope = boot_option(&settings, "scope", "disks");
	if (!strcmp(policy, trial->policy) && !strcmp(scope, trial->scope))
		return NULL;
	return untrusted("policy=%s scope=%s would overrule " OPTIONS_FILE "; %s", policy, scope,
			 "remove that from the kernel's command line and the rest of modprobe.d");
}

static struct error *write_record(const struct trial *trial)
{
	char *text __free = format(HEADER "\npolicy %s\nscope %s\n", trial->policy, trial->scope);
	struct bytes record __cleanup(bytes_free) = bytes_copy(text, strlen(text));

	for_each(label, &trial->denied) {
		char *line __free = format("denied %s\n", *label);

		bytes_append(&record, line, strlen(line));
	}
	return file_replace(TRIAL_FILE, &record);
}

struct error *trial_read(struct trial *trial)
{
	struct texts lines __cleanup(texts_free) = {};
	bool sound;

	if (access(TRIAL_FILE, F_OK))
		return failure("no trial is pending; 'spdmctl setup' begins one");
	read_lines(&lines, TRIAL_FILE);
	sound = lines.count && !strcmp(lines.items[0], HEADER);
	for (size_t i = 1; sound && i < lines.count; i++) {
		char *value = lines.items[i];
		const char *key = strsep(&value, " ");

		if (value && !strcmp(key, "policy") && !trial->policy)
			trial->policy = printable(value);
		else if (value && !strcmp(key, "scope") && !trial->scope)
			trial->scope = printable(value);
		else if (value && !strcmp(key, "denied"))
			texts_add(&trial->denied, format("%s", value));
		else
			sound = false;
	}
	if (sound && trial->policy && trial->scope)
		return NULL;
	return failure(TRIAL_FILE " is damaged, or a newer spdmctl's; run 'spdmctl setup' again");
}

struct error *trial_begin(struct setup *setup)
{
	const struct trial *trial = &setup->trial;
	char *words __free = format(TRIAL_MARK " blk_spdm.policy=%s blk_spdm.scope=%s " REBOOT_WORDS,
				    trial->policy, trial->scope);
	char *script __free = script_path("trial");
	struct error *error = write_record(trial);
	int status = NO_BOOT_LOADER;

	if (error)
		return error;
	if (script)
		status = program_run((const char *[]){ script, "arm", words, NULL });
	if (status && status != NO_BOOT_LOADER) {
		report(trial_end());
		unlink(TRIAL_FILE);
		return failure("the trial's boot entry could not be made; the policy stays %s",
			       setup->machine.policy);
	}
	setup->next_boot = status ? "manual-trial" : "trial";
	if (status)
		complain("no boot entry was made. For one boot, end the command line with: %s", words);
	tell(setup, "Now reboot. If that boot comes up well, policy=%s becomes permanent.\n"
	     "If not, the boot after it has policy=%s again.", trial->policy, setup->machine.policy);
	return NULL;
}

struct error *trial_end(void)
{
	char *script __free = script_path("trial");

	if (access(TRIAL_FILE, F_OK))
		return NULL;
	if (script && program_run((const char *[]){ script, "disarm", NULL }))
		return failure("the trial's boot entry could not be removed; run '%s disarm'", script);
	return unlink(TRIAL_FILE) ? failure("cannot remove " TRIAL_FILE ": %s", strerror(errno)) :
				    NULL;
}

void trial_free(struct trial *trial)
{
	free(trial->policy);
	free(trial->scope);
	texts_free(&trial->denied);
}

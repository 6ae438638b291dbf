// SPDX-License-Identifier: GPL-2.0
/*
 * Certificates and revocation lists that are outside their dates, or soon will be. Where that
 * denies a disk in use, it is drives.c that finds the fault.
 */
#include <string.h>
#include <time.h>

#include "../inspect.h"
#include "doctor.h"

#define DAY_S			(24L * 60 * 60)
#define CERT_NOTICE_DAYS	30
#define LIST_NOTICE_DAYS	2
#define SET_CLOCK		"timedatectl set-ntp true"

static bool ends_soon(const struct cert_info *info)
{
	const time_t then = time(NULL) + CERT_NOTICE_DAYS * DAY_S;
	char soon[sizeof(info->not_after)];
	struct tm parts;

	return gmtime_r(&then, &parts) && strftime(soon, sizeof(soon), "%FT%TZ", &parts) &&
	       strcmp(info->not_after, soon) < 0;
}

static void check_cert(const struct cert_info *info, const char *subject, const char *command,
		       struct findings *findings)
{
	const bool valid = info->validity == VALIDITY_VALID;
	const char *kind = valid ? "expires-soon" : validity_name(info->validity);

	if (valid && !ends_soon(info))
		return;
	finding_mend(finding_add(findings, SEVERITY_WARNING, kind, subject,
				 "'%s' %s%s (from %s to %s)", info->subject,
				 valid ? "expires soon" : "is ", valid ? "" : kind,
				 info->not_before, info->not_after),
		     "%s", info->validity == VALIDITY_NOT_YET_VALID ? SET_CLOCK : command);
}

static struct error *check_root(const struct candidate *root, struct findings *findings)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert_describe(root->cert, &info);
	char *file __free = shell_word(root->path);
	char *command __free = format("cp RENEWED-ROOT %s", file);

	if (!error)
		check_cert(&info, root->path, command, findings);
	return error;
}

/* A list that must be fresh denies all its issuer's drives, in use or not, once it is overdue. */
static void check_list(const struct revocation_list *list, struct findings *findings)
{
	const enum validity now = list_validity(list, time(NULL));
	const bool valid = now == VALIDITY_VALID, early = now == VALIDITY_NOT_YET_VALID;
	char *file __free = shell_word(list->file);
	struct finding *finding;

	if (valid && list_validity(list, time(NULL) + LIST_NOTICE_DAYS * DAY_S) == VALIDITY_VALID)
		return;
	finding = finding_add(findings,
			      !valid && list->must_be_fresh ? SEVERITY_FAULT : SEVERITY_WARNING,
			      valid ? "list-due-soon" : early ? "list-too-new" : "list-overdue",
			      list->file, "the revocation list is %s",
			      valid ? "soon due" : early ? "from the future" : "out of date");
	if (early)
		finding_mend(finding, SET_CLOCK);
	else
		finding_mend(finding, "cp NEWER-LIST %s && systemctl reload spdm-policyd", file);
}

/* Only its maker can renew a drive's certificate, so the way out is a rule with "dates ignore". */
static struct error *check_chains(struct findings *findings)
{
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = drive_list(&drives);

	for_each(drive, &drives) {
		struct inspection inspection __cleanup(inspection_free) = {};
		char *leader __free = drive_leader(drive);
		struct error *unread;

		if (!drive->has_proof || strcmp(leader, drive->name) != 0)
			continue;
		unread = error_ignore(inspect(drive->name, &inspection), ENODEV);
		if (unread)
			finding_add(findings, SEVERITY_SKIPPED, "unread-chain", drive->name, "%s",
				    unread->text);
		error_free(unread);
		for_each(info, &inspection.path)
			check_cert(info, drive->name, "editor " DEFAULT_RULES "  # dates ignore",
				   findings);
	}
	return error;
}

struct error *check_dates(const struct machine *machine, struct findings *findings)
{
	struct error *error = NULL;

	for_each(root, &machine->roots.roots)
		error = error ?: check_root(root, findings);
	for_each(rule, &machine->rules.rules) {
		for_each(info, &rule->root_infos)
			check_cert(info, rule->where, "editor " DEFAULT_RULES, findings);
	}
	for_each(list, &machine->rules.crls)
		check_list(list, findings);
	return error ?: machine->policy_now ? check_chains(findings) : NULL;
}

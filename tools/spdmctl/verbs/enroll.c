// SPDX-License-Identifier: GPL-2.0
/* spdmctl enroll: the rule for spdm-policyd that admits one drive with the firmware it has now. */
#include <stdio.h>

#include "../enrollment.h"
#include "../json/print.h"
#include "../spdmctl.h"

/* The rules decide on LUN 0 for all of its target, so that is the drive to enroll. */
static struct error *inspect_leader(const char *operand, struct inspection *inspection)
{
	char *name __free = NULL, *leader __free = NULL;
	struct drive *drive = &inspection->drive;
	struct error *error = find_one_drive(operand, &name) ?: await_verdict(name, drive);

	if (error)
		return error;
	leader = drive_leader(drive);
	do {
		error = await_verdict(leader, drive) ?: inspect(leader, inspection);
	} while (!error && drive->state == BLK_SPDM_STATE_PENDING);
	return error;
}

enum status verb_enroll(const struct args *args)
{
	struct inspection inspection __cleanup(inspection_free) = {};
	struct error *error = inspect_leader(args->operand[0], &inspection) ?:
			      enrollment_check(&inspection.drive, &inspection.unproved);
	char *rule __free = NULL;

	if (error)
		return report(error);
	rule = enrollment_rule(&inspection.drive, &inspection.measurements);
	for_each(cert, &inspection.path) {
		if (cert->validity != VALIDITY_VALID)
			complain("%s: certificate '%s' is %s, so the rule denies it; %s",
				 inspection.drive.name, cert->subject, validity_name(cert->validity),
				 "set the clock, or add 'dates ignore'");
	}
	if (args->option[OPT_JSON])
		json_print_enrollment(&inspection, rule);
	else
		fputs(rule, stdout);
	return STATUS_YES;
}

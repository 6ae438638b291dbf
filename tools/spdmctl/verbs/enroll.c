// SPDX-License-Identifier: GPL-2.0
/* spdmctl enroll: the rule for spdm-policyd that admits one drive with the firmware it has now. */
#include <stdio.h>
#include <string.h>

#include "../json/print.h"
#include "../spdmctl.h"

/* A rule takes the statements of a reference file, without its header. */
static void write_measurements(FILE *to, const struct measurements *measurements)
{
	char *text __free = reference_text("as enrolled", measurements);
	char *rest = strstr(text, "\nfirmware "), *line;

	while ((line = strsep(&rest, "\n"))) {
		if (*line)
			fprintf(to, "    %s\n", line + strspn(line, "\t"));
	}
}

static void write_proven(FILE *to, const struct inspection *inspection)
{
	const struct drive *drive = &inspection->drive;
	const struct bytes *device = &drive->proof.device_identity;
	char *identity __free = to_hex(device->data, device->size);

	fprintf(to, "    identity %s\n", identity);
	if (drive->state == BLK_SPDM_STATE_UNANCHORED) {
		fputs("    state unanchored authenticated\n", to);
		complain("%s: no trusted root vouches for it; the rule takes it on your word",
			 drive->name);
	}
	if (inspection->measurements.count)
		write_measurements(to, &inspection->measurements);
	else
		complain("%s: has no measurements, so the rule admits any firmware", drive->name);

	for_each(cert, &inspection->path) {
		if (cert->validity != VALIDITY_VALID)
			complain("%s: certificate '%s' is %s, so the rule denies it; %s",
				 drive->name, cert->subject, validity_name(cert->validity),
				 "set the clock, or add 'dates ignore'");
	}
}

/* The text has a header, so it can be a rules file of its own or be appended to one. */
static char *rule_for(const struct inspection *inspection)
{
	const struct drive *drive = &inspection->drive;
	char *model __free = quoted(drive->model), *serial __free = quoted(drive->serial);
	char *text = NULL;
	size_t size;
	FILE *to = must(open_memstream(&text, &size));

	fprintf(to, "\n" RULES_HEADER " %d\n# Enrolled as %s, model %s\nallow %s\n", RULES_FORMAT,
		drive->name, model, *drive->serial ? serial : "enrolled");
	if (drive->state == BLK_SPDM_STATE_UNSUPPORTED) {
		fprintf(to, "    state unsupported\n    transport %s\n", drive->transport);
		fprintf(to, "    model %s\n    serial %s\n", model, serial);
		complain("%s: has no SPDM; the rule admits any drive that claims its serial",
			 drive->name);
	} else {
		write_proven(to, inspection);
	}
	return must(fclose(to) ? NULL : text);
}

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

static struct error *check_enrollable(const struct inspection *inspection)
{
	const struct drive *drive = &inspection->drive;

	if (drive->state == BLK_SPDM_STATE_FAILED)
		return untrusted("%s: has failed (%s), so no rule can admit it; %s %s'",
				 drive->name, drive->reason, "see 'spdmctl show", drive->name);
	if (inspection->unproved.count)
		return untrusted("%s: its measurements are unproved, so no rule can hold it to %s",
				 drive->name,
				 "them; attest it again, or write a rule with only its 'identity'");
	if (drive_is_card(drive))
		return failure("%s: no policy gates a memory card, so it needs no rule",
			       drive->name);
	if (drive->state == BLK_SPDM_STATE_UNSUPPORTED && !*drive->serial)
		return failure("%s: has neither SPDM nor a serial to name it by; %s", drive->name,
			       "use 'spdmctl allow'");
	return NULL;
}

enum status verb_enroll(const struct args *args)
{
	struct inspection inspection __cleanup(inspection_free) = {};
	struct error *error = inspect_leader(args->operand[0], &inspection) ?:
			      check_enrollable(&inspection);
	char *rule __free = NULL;

	if (error)
		return report(error);
	rule = rule_for(&inspection);
	if (args->option[OPT_JSON])
		json_print_enrollment(&inspection, rule);
	else
		fputs(rule, stdout);
	return STATUS_YES;
}

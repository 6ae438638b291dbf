// SPDX-License-Identifier: GPL-2.0
/* Writes the rule that admits one drive, and says what that rule leaves open. */
#include <stdio.h>
#include <string.h>

#include "enrollment.h"
#include "reference.h"

struct error *enrollment_check(const struct drive *drive, const struct measurements *unproved)
{
	if (drive->state == BLK_SPDM_STATE_FAILED)
		return untrusted("%s: has failed (%s), so no rule can admit it; %s %s'",
				 drive->name, drive->reason, "see 'spdmctl show", drive->name);
	if (unproved->count)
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

static char *rule_head(const struct drive *drive)
{
	char *model __free = quoted(drive->model), *serial __free = quoted(drive->serial);

	return format("\n" RULES_HEADER " %d\n# Enrolled as %s, model %s\nallow %s\n", RULES_FORMAT,
		      drive->name, model, *drive->serial ? serial : "enrolled");
}

/* For a drive whose identity is not known. */
char *enrollment_rule_by_serial(const struct drive *drive, enum blk_spdm_state state)
{
	char *model __free = quoted(drive->model), *serial __free = quoted(drive->serial);
	char *head __free = rule_head(drive);

	return format("%s    state %s\n    transport %s\n    model %s\n    serial %s\n", head,
		      state_name(state), drive->transport, model, serial);
}

static char *rule_by_identity(const struct drive *drive, const struct measurements *measurements)
{
	const struct bytes *device = &drive->proof.device_identity;
	char *identity __free = to_hex(device->data, device->size);
	char *head __free = rule_head(drive), *text = NULL;
	size_t size;
	FILE *to = must(open_memstream(&text, &size));

	fprintf(to, "%s    identity %s\n", head, identity);
	if (drive->state == BLK_SPDM_STATE_UNANCHORED) {
		fputs("    state unanchored authenticated\n", to);
		complain("%s: no trusted root vouches for it; the rule takes it on your word",
			 drive->name);
	}
	if (measurements->count)
		write_measurements(to, measurements);
	else
		complain("%s: has no measurements, so the rule admits any firmware", drive->name);
	return must(fclose(to) ? NULL : text);
}

char *enrollment_rule(const struct drive *drive, const struct measurements *measurements)
{
	if (drive->state != BLK_SPDM_STATE_UNSUPPORTED)
		return rule_by_identity(drive, measurements);
	complain("%s: has no SPDM; the rule admits any drive that claims its serial", drive->name);
	return enrollment_rule_by_serial(drive, drive->state);
}

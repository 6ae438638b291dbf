// SPDX-License-Identifier: GPL-2.0
/* spdmctl evidence: Redfish's SPDMGetSignedMeasurements response, with the chain added. */
#include <stdio.h>

#include "../inspect.h"
#include "../spdmctl.h"
#include "redfish.h"
#include "scan.h"

static struct error *explain_absence(const char *name)
{
	struct drive drive __cleanup(drive_free) = {};

	return drive_get(name, &drive) ?:
	       failure("%s: has no evidence: it is %s (%s); see 'spdmctl show %s'", name,
		       state_name(drive.state), drive.reason, name);
}

static struct error *fetch(const char *name, const uint8_t *nonce, struct evidence *evidence)
{
	struct error *error = request_evidence(name, nonce, evidence);

	if (!nonce && error_number(error) == ENODATA) {
		error_free(error);
		return explain_absence(name);
	}
	if (error)
		return cannot(name, nonce ? "get evidence for the nonce" : "read its evidence",
			      error);
	if (evidence->transcript.size)
		return NULL;
	return failure("%s: has no evidence: it does not sign measurements; see 'spdmctl show %s'",
		       name, name);
}

enum status verb_evidence(const struct args *args)
{
	struct evidence evidence __cleanup(evidence_free) = {};
	char *name __free = NULL, *text __free = NULL;
	const char *hex = args->option[OPT_NONCE];
	uint8_t nonce[BLK_SPDM_NONCE_SIZE];
	struct error *error = hex ? parse_hex("--nonce", hex, nonce, sizeof(nonce)) : NULL;

	error = error ?: find_one_drive(args->operand[0], &name) ?:
		fetch(name, hex ? nonce : NULL, &evidence);
	if (args->option[OPT_REDFISH])
		error = error ?: evidence_file_strict(name, &evidence, &text);
	else
		error = error ?: evidence_file(name, &evidence, &text);
	if (!error)
		fputs(text, stdout);
	return report(error);
}

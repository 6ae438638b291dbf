// SPDX-License-Identifier: GPL-2.0
/* spdmctl evidence: Redfish's SPDMGetSignedMeasurements response, with the chain added. */
#include <stdio.h>

#include "../direct/direct.h"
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

static struct error *from_module(const struct args *args, const uint8_t *nonce, char **name,
				 struct evidence *evidence)
{
	if (args->option[OPT_ROOT] || args->option[OPT_USB] || args->option[OPT_TIMEOUT])
		return failure("--root, --usb and --timeout apply only with --direct");
	return find_one_drive(args->operand[0], name) ?: fetch(*name, nonce, evidence);
}

static struct error *take_evidence(struct target *target, const uint8_t *nonce,
				   struct evidence *evidence)
{
	const struct drive *drive = &target->drive;

	if (target->left_to_module) {
		complain("%s: %s, so the evidence comes through it", drive->name,
			 target->left_to_module);
		return fetch(drive->name, nonce, evidence);
	}
	if (!drive->has_proof)
		return failure("%s: has no evidence: it is %s (%s): %s", drive->name,
			       state_name(drive->state), drive->reason, drive->detail);
	if (!target->evidence.transcript.size)
		return failure("%s: has no evidence: it does not sign measurements", drive->name);
	*evidence = target->evidence;
	target->evidence = (struct evidence){};
	return NULL;
}

static struct error *from_drive(const struct args *args, const uint8_t *nonce, char **name,
				struct evidence *evidence)
{
	struct direct direct __cleanup(direct_free) = { .options.nonce = nonce };
	struct error *error = direct_prepare(args, &direct);
	struct target *target = NULL;

	if (error)
		return error;
	for_each(path, &direct.targets) {
		if (path->chosen && target)
			return several_paths(args->operand[0], target->drive.name);
		if (path->chosen)
			target = path;
	}
	if (!target)
		return failure("%s: no such drive", args->operand[0]);

	*name = format("%s", target->drive.name);
	direct_attest(&direct);
	target = target->leader ?: target;
	if (target->error)
		return failure("%s: %s", *name, target->error->text);
	return take_evidence(target, nonce, evidence);
}

enum status verb_evidence(const struct args *args)
{
	struct evidence evidence __cleanup(evidence_free) = {};
	char *name __free = NULL, *text __free = NULL;
	const char *hex = args->option[OPT_NONCE];
	uint8_t nonce[BLK_SPDM_NONCE_SIZE];
	struct error *error = hex ? parse_hex("--nonce", hex, nonce, sizeof(nonce)) : NULL;

	if (args->option[OPT_DIRECT])
		error = error ?: from_drive(args, hex ? nonce : NULL, &name, &evidence);
	else
		error = error ?: from_module(args, hex ? nonce : NULL, &name, &evidence);
	if (args->option[OPT_REDFISH])
		error = error ?: evidence_file_strict(name, &evidence, &text);
	else
		error = error ?: evidence_file(name, &evidence, &text);
	if (!error)
		fputs(text, stdout);
	return report(error);
}

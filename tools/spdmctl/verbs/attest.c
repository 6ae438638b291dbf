// SPDX-License-Identifier: GPL-2.0
/* spdmctl attest: have the kernel attest a drive again. */
#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"

/*
 * By the time that the evidence is read, another attestation may be pending, or a retry may have
 * followed a failure. The verdict is still the one that the kernel has answered with.
 */
static struct error *attest(const char *name, bool new_identity, struct inspection *now)
{
	struct drive answer __cleanup(drive_free) = {};
	struct error *error = cannot(name, "attest it", request_attest(name, new_identity, &answer));

	if (!error && answer.proof.identity.size)
		error = inspect(name, now);
	/* Later evidence comes with its own verdict. */
	while (!error && now->drive.name && now->drive.generation != answer.generation &&
	       now->drive.state == BLK_SPDM_STATE_PENDING)
		error = await_verdict(name, &now->drive) ?: inspect(name, now);
	if (!error && (!now->drive.name || now->drive.state == BLK_SPDM_STATE_PENDING)) {
		drive_free(&now->drive);
		now->drive = drive_move(&answer);
	}
	return error;
}

enum status verb_attest(const struct args *args)
{
	struct drives paths __cleanup(drives_free) = {};
	struct error *error = find_drives(args->operand[0], &paths);
	enum status status = STATUS_YES;

	if (error)
		return report(error);
	for_each(path, &paths) {
		struct inspection now __cleanup(inspection_free) = {};

		error = attest(path->name, args->option[OPT_NEW_IDENTITY], &now);
		if (error)
			return report(error);

		if (args->option[OPT_JSON])
			json_print_inspection(&now, NULL);
		else
			print_verdict(&now.drive);
		status = inspection_status(&now) ?: status;
	}
	return status;
}

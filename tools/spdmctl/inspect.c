// SPDX-License-Identifier: GPL-2.0
/* A drive with its certificates and measurements, and the exit status that follows from them. */
#include "inspect.h"
#include "pki/path.h"

/* Replaces what @inspection held. */
struct error *inspect(const char *name, struct inspection *inspection)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct error *error = snapshot_take(name, &snapshot);

	if (error_number(error) == ESTALE) {
		error_free(error);
		return failure("%s: its evidence keeps changing; %s", name,
			       "'spdmctl monitor' shows what is happening");
	}
	if (error)
		return cannot(name, "read its evidence", error);
	if (!snapshot.chain)
		return unparsable_chain(name);

	inspection_free(inspection);
	inspection->drive = drive_move(&snapshot.drive);
	inspection->measurements = snapshot.measurements;
	snapshot.measurements = (struct measurements){};
	inspection->unproved = snapshot.unproved;
	snapshot.unproved = (struct measurements){};
	for (int i = 0; !error && i < sk_X509_num(snapshot.chain); i++)
		error = cert_describe(sk_X509_value(snapshot.chain, i),
				      list_add(&inspection->chain));
	return error ?: chain_describe_path(snapshot.chain, &snapshot.evidence.anchor,
					    &inspection->path);
}

struct error *inspect_refusal(struct inspection *inspection)
{
	const struct drive *drive = &inspection->drive;
	struct error *error;

	if (drive->state != BLK_SPDM_STATE_FAILED)
		return NULL;
	error = attempt_get(drive, &inspection->attempt);
	refusal_explain(drive, &inspection->attempt, &inspection->refusal);
	return cannot(drive->name, "read its last attempt", error);
}

/* The kernel's verdict, and the dates, which it does not check. Reports each that is not valid. */
enum status inspection_status(const struct inspection *inspection)
{
	enum status status = STATUS_YES;

	if (inspection->drive.state != BLK_SPDM_STATE_AUTHENTICATED)
		return STATUS_UNTRUSTED;

	for_each(cert, &inspection->path) {
		if (cert->validity == VALIDITY_VALID)
			continue;
		complain("%s: certificate '%s' is %s (from %s to %s); is the clock right?",
			 inspection->drive.name, cert->subject, validity_name(cert->validity),
			 cert->not_before, cert->not_after);
		status = STATUS_UNTRUSTED;
	}
	return status;
}

void inspection_free(struct inspection *inspection)
{
	drive_free(&inspection->drive);
	measurements_free(&inspection->measurements);
	measurements_free(&inspection->unproved);
	cert_infos_free(&inspection->chain);
	cert_infos_free(&inspection->path);
	refusal_free(&inspection->refusal);
	attempt_free(&inspection->attempt);
}

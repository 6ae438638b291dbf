// SPDX-License-Identifier: GPL-2.0
/* Reads a drive, its evidence and its measurements, and retries until all are of one verdict. */
#include "evidence.h"
#include "transcript.h"

#define SNAPSHOT_TRIES	10

static struct error *read_unproved(struct snapshot *snapshot)
{
	struct transcript record = {};
	const char *flaw = transcript_explain(&snapshot->evidence.unproved, &record);

	snapshot->unproved = record.measurements;
	return flaw ? failure("the record of its unproved measurements %s", flaw) : NULL;
}

/*
 * Signed measurements are in the transcript, whose signature the kernel has verified. Sysfs has
 * those that netlink does not offer: unsigned ones, and any in a transcript that we cannot parse.
 */
static struct error *read_measurements(const char *name, struct snapshot *snapshot)
{
	const struct evidence *evidence = &snapshot->evidence;
	struct transcript transcript = {};
	int number;

	if (!evidence->chain.size)
		return NULL;
	if (evidence->unproved.size)
		return read_unproved(snapshot);
	if (transcript_begins(&evidence->transcript) &&
	    !transcript_explain(&evidence->transcript, &transcript)) {
		snapshot->measurements = transcript.measurements;
		return NULL;
	}
	measurements_free(&transcript.measurements);
	number = measurements_from_sysfs(name, &snapshot->measurements);
	return number ? netlink_error(number, "") : NULL;
}

/* The drive is read before and after the rest, which is of one verdict if the two agree. */
static struct error *try_snapshot(const char *name, struct snapshot *snapshot)
{
	struct drive after __cleanup(drive_free) = {};
	struct error *error, *unread;

	error = request_drive(BLK_SPDM_CMD_DRIVE_GET, name, &snapshot->drive) ?:
		error_ignore(request_evidence(name, NULL, &snapshot->evidence), ENODATA);
	if (error)
		return error;
	snapshot->chain = certs_from_der(&snapshot->evidence.chain);
	unread = read_measurements(name, snapshot);

	error = request_drive(BLK_SPDM_CMD_DRIVE_GET, name, &after);
	if (!error && (after.generation != snapshot->drive.generation ||
		       after.state != snapshot->drive.state))
		error = netlink_error(ESTALE, "");
	if (!error)
		return unread;
	error_free(unread);
	return error;
}

/* Replaces what @snapshot held. ESTALE means that the evidence changed during every try. */
struct error *snapshot_take(const char *name, struct snapshot *snapshot)
{
	struct error *error = NULL;
	int tries = SNAPSHOT_TRIES;

	do {
		error_free(error);
		snapshot_free(snapshot);
		error = try_snapshot(name, snapshot);
	} while (error_number(error) == ESTALE && --tries);
	return error;
}

void snapshot_free(struct snapshot *snapshot)
{
	drive_free(&snapshot->drive);
	evidence_free(&snapshot->evidence);
	measurements_free(&snapshot->measurements);
	measurements_free(&snapshot->unproved);
	certs_free(&snapshot->chain);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Where blk_spdm is loaded. GET_VERSION ends whatever its connection has, so a drive is asked only
 * on another. If there can be no other, the drive's evidence is taken from the module.
 */
#include <string.h>
#include <unistd.h>

#include "direct.h"

#define PARAMETERS	"/sys/module/blk_spdm/parameters"
#define POLL_US		20000

static bool parameter_is(const char *name, const char *value)
{
	char *text __free = sysfs_text(PARAMETERS, name);

	return !strcmp(text, value);
}

/* What the operator has told the module is the default here. */
void module_read_options(struct requester_options *options)
{
	options->usb |= parameter_is("usb", "Y");
	options->timeout_ms = sysfs_number(PARAMETERS, "timeout_ms") ?: options->timeout_ms;
}

/* Whether no LUN shares the verdict of LUN 0. */
bool module_parts_luns(void)
{
	return parameter_is("scope", "all");
}

/*
 * Sets either the connection to avoid, or why the drive is not to be asked at all. The module's
 * present connection is the one that its parameter named earlier, which may have changed since.
 */
void module_make_way(struct target *target)
{
	char *entry __free = format(SYSFS_CLASS "/%s", target->drive.name);
	struct drive known __cleanup(drive_free) = {};

	if (access(entry, F_OK))
		return;
	target->error = request_drive(BLK_SPDM_CMD_DRIVE_GET, target->drive.name, &known);
	if (target->error)
		target->error = error_prefix(target->error, "cannot ask blk_spdm about it");
	else if (known.has_session)
		target->left_to_module = "blk_spdm has a session with it";
	else if (known.state == BLK_SPDM_STATE_PENDING)
		target->left_to_module = "blk_spdm is attesting it";
	else if (!strcmp(known.transport, "doe"))
		target->left_to_module = "blk_spdm uses its DOE mailbox";
	else if (strcmp(known.reason, "usb-not-enabled") != 0 || parameter_is("usb", "Y"))
		target->taken = (int)sysfs_number(PARAMETERS, "connection");
}

/* Waits until @deadline_ms for a drive that is pending. The verdict is yet to be judged. */
void module_take_verdict(struct target *target, int64_t deadline_ms)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct error *error;

	while (!(error = snapshot_take(target->drive.name, &snapshot)) &&
	       snapshot.drive.state == BLK_SPDM_STATE_PENDING && clock_ms() < deadline_ms) {
		snapshot_free(&snapshot);
		usleep(POLL_US);
	}
	target->error = error_prefix(error, "cannot ask blk_spdm about it");
	if (error)
		return;

	drive_free(&target->drive);
	target->drive = drive_move(&snapshot.drive);
	/* A pending drive still shows its last proof. */
	target->drive.has_proof &= target->drive.state != BLK_SPDM_STATE_PENDING;
	target->evidence = snapshot.evidence;
	snapshot.evidence = (struct evidence){};
}

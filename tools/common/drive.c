// SPDX-License-Identifier: GPL-2.0
/* struct drive: the names of its enums, what follows from its fields, and freeing it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drive.h"

#define UNKNOWN_SIZE	sizeof("unknown-4294967295")

/* A newer kernel may send a value that has no name here. */
static const char *name_of(unsigned int value, const char *const *names, size_t count,
			   char unknown[UNKNOWN_SIZE])
{
	if (value < count)
		return names[value];
	snprintf(unknown, UNKNOWN_SIZE, "unknown-%u", value);
	return unknown;
}

const char *state_name(enum blk_spdm_state state)
{
	static const char *const names[] = {
		[BLK_SPDM_STATE_PENDING]	= "pending",
		[BLK_SPDM_STATE_UNSUPPORTED]	= "unsupported",
		[BLK_SPDM_STATE_UNANCHORED]	= "unanchored",
		[BLK_SPDM_STATE_AUTHENTICATED]	= "authenticated",
		[BLK_SPDM_STATE_FAILED]		= "failed",
	};
	static char unknown[UNKNOWN_SIZE];

	return name_of(state, names, ARRAY_SIZE(names), unknown);
}

const char *access_name(enum blk_spdm_access access)
{
	static const char *const names[] = {
		[BLK_SPDM_ACCESS_ALLOWED]	= "allowed",
		[BLK_SPDM_ACCESS_HELD]		= "held",
		[BLK_SPDM_ACCESS_DENIED]	= "denied",
	};
	static char unknown[UNKNOWN_SIZE];

	return name_of(access, names, ARRAY_SIZE(names), unknown);
}

const char *authority_name(enum blk_spdm_authority authority)
{
	static const char *const names[] = {
		[BLK_SPDM_AUTHORITY_POLICY]	= "policy",
		[BLK_SPDM_AUTHORITY_RULES]	= "rules",
		[BLK_SPDM_AUTHORITY_OPERATOR]	= "operator",
	};
	static char unknown[UNKNOWN_SIZE];

	return name_of(authority, names, ARRAY_SIZE(names), unknown);
}

/* No policy gates a memory card, so no rule applies to one. */
bool drive_is_card(const struct drive *drive)
{
	return !strcmp(drive->transport, "emmc") || !strcmp(drive->transport, "sd");
}

/*
 * The name of the drive whose verdict and access decision apply to @drive. For a SCSI logical unit
 * that is LUN 0 of its target, if the target has one. The caller frees it.
 */
char *drive_leader(const struct drive *drive)
{
	const char *name = drive->name, *lun = strrchr(name, ':');

	/* A SCSI name has three colons, a memory card's has one, and the others have none. */
	if (lun == strchr(name, ':') || !strcmp(drive->reason, "not-lun-0"))
		return format("%s", name);
	return format("%.*s:0", (int)(lun - name), name);
}

/* Transfers the ownership of all that @drive holds, and leaves it zeroed. */
struct drive drive_move(struct drive *drive)
{
	const struct drive moved = *drive;

	*drive = (struct drive){};
	return moved;
}

void drive_free(struct drive *drive)
{
	struct session *session = &drive->session;
	struct proof *proof = &drive->proof;
	void *const owned[] = {
		drive->name, drive->transport, drive->model, drive->serial, drive->reason,
		drive->detail, drive->policy, drive->trigger, drive->protocols.data,
		drive->failures.items, drive->reset, drive->tcg_reset, drive->shared_with,
		drive->shared_key.data, proof->signature_algorithm, proof->hash_algorithm,
		proof->measurement_hash_algorithm, proof->identity.data, proof->root, session->kind,
		session->layout, session->dhe, session->aead, proof->device_identity.data,
	};

	for_each(failed, &drive->failures)
		free(failed->reason);
	texts_free(&drive->disks);
	for (size_t i = 0; i < ARRAY_SIZE(owned); i++)
		free(owned[i]);
	*drive = (struct drive){};
}

void drives_free(struct drives *drives)
{
	for_each(drive, drives)
		drive_free(drive);
	free(drives->items);
	*drives = (struct drives){};
}

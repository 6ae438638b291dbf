// SPDX-License-Identifier: GPL-2.0
/* Whether a drive may be sent security commands, and whether it offers SPDM over them. */

#include "link.h"

static int blk_spdm_absent(struct blk_spdm_absence *absence, const char *reason, const char *detail)
{
	*absence = (struct blk_spdm_absence){ reason, detail };
	return -EOPNOTSUPP;
}

/* The same for a drive that seems to have no SPDM only because a command has failed. */
static int blk_spdm_unanswered(struct blk_spdm_absence *absence, const struct spdm_error *error)
{
	*absence = (struct blk_spdm_absence){
		spdm_reason_name(error->reason), error->detail, error->reason
	};
	return -EOPNOTSUPP;
}

/*
 * Drives lock up when they get commands that they lack, so this comes before any. Returns 0 if
 * the drive has security commands. An error is either the link's, or sets @absence.
 */
int blk_spdm_find_commands(struct blk_spdm_link *link, struct blk_spdm_absence *absence)
{
	const struct spdm_error *error = &link->spdm.error;
	const struct blk_spdm_info *info = link->info;
	int ret = 0;

	if (info->support == BLK_SPDM_OTHER_LUN)
		return blk_spdm_absent(absence, "not-lun-0", "only LUN 0 of a target is asked");
	if (blk_spdm_link_permit(link))
		return blk_spdm_absent(absence, "usb-not-enabled", error->detail);
	if (link->advertised)
		return 0;

	if (info->support == BLK_SPDM_ASK)
		ret = blk_spdm_link_probe(link);
	if (ret == -EIO && error->reason == SPDM_IO_ERROR)
		return blk_spdm_unanswered(absence, error);
	if (info->support == BLK_SPDM_NO || ret == -EIO)
		return blk_spdm_absent(absence, "no-security-commands",
				       "the drive advertises no security commands");
	link->advertised = !ret;
	return ret;
}

/* Likewise for SPDM, in a drive that has the commands. @list is set if the drive gives one. */
int blk_spdm_find_spdm(struct blk_spdm_link *link, struct secproto_list *list,
		       struct blk_spdm_absence *absence)
{
	const struct spdm_error *error = &link->spdm.error;
	int ret;

	ret = blk_spdm_read_protocols(link, list);
	/* An ATA drive reports a fault of its own just as it does a refusal. */
	if (ret == -EIO && link->status == SECPROTO_ABORTED)
		ret = blk_spdm_read_protocols(link, list);
	if (ret == -EIO && error->reason == SPDM_COMMAND_REJECTED)
		return blk_spdm_absent(absence, "no-spdm",
				       "the drive refuses to list its security protocols");
	if (ret == -EIO && error->reason == SPDM_EMPTY_REPLY)
		return blk_spdm_unanswered(absence, error);
	if (ret || test_bit(SECPROTO_SPDM, list->bits))
		return ret;
	return blk_spdm_absent(absence, "no-spdm",
			       "SPDM is not among the drive's security protocols");
}

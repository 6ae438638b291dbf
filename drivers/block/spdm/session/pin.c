// SPDX-License-Identifier: GPL-2.0
/* Whether a drive may be sent an IF-SEND of its driver's, which may hold a PIN. */

#include <linux/export.h>

#include "session.h"

#define BLK_SPDM_PIN_TRIES	3
#define BLK_SPDM_PIN_POLL_US	(10 * USEC_PER_MSEC)

/**
 * blk_spdm_guards_pin() - whether a drive's IF-SENDs wait for its verdict
 * @dev: as given to blk_spdm_add()
 *
 * Context: sleeps.
 * Return: true under an enforcing policy, and for a drive that has proved an identity.
 */
bool blk_spdm_guards_pin(struct device *dev)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);

	return drive ? blk_spdm_pin_is_guarded(drive) : blk_spdm_enforces();
}
EXPORT_SYMBOL_GPL(blk_spdm_guards_pin);

static int blk_spdm_refuse_pin(struct blk_spdm_drive *drive, enum blk_spdm_pin why)
{
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_snapshot(drive);
	struct blk_spdm_link *link = &drive->link;

	switch (why) {
	case BLK_SPDM_PIN_STALE:
		return blk_spdm_link_fail(link, SPDM_RESTART, "the drive is reset again and again");
	case BLK_SPDM_PIN_DOUBTED:
	case BLK_SPDM_PIN_UNPROVED:
		return blk_spdm_link_fail(link, SPDM_NOT_ATTESTED,
					  "a drive that has failed (%s) gets no PIN",
					  status.verdict.reason);
	case BLK_SPDM_PIN_NO_ACCESS:
		return blk_spdm_link_fail(link, SPDM_NOT_ATTESTED, "a drive that is %s gets no PIN",
					  blk_spdm_access_name(status.access));
	default:
		return blk_spdm_link_fail(link, SPDM_NOT_ATTESTED,
					  "a drive without a verdict of its own gets no PIN");
	}
}

/*
 * In a transaction: waits for a verdict that covers the last reset. Returns 0 if the
 * drive may then be sent a PIN for as long as @epoch lasts.
 */
int blk_spdm_release_pin(struct blk_spdm_drive *drive, u32 *epoch)
{
	enum blk_spdm_pin pin = BLK_SPDM_PIN_STALE;
	struct blk_spdm_link *link = &drive->link;
	unsigned int tries;
	int ret;

	for (tries = 0; tries < BLK_SPDM_PIN_TRIES; tries++) {
		while (blk_spdm_link_is_paused(link)) {
			ret = blk_spdm_link_sleep(link, BLK_SPDM_PIN_POLL_US);
			if (ret)
				return ret;
		}
		blk_spdm_attest_if_due(drive, pin == BLK_SPDM_PIN_DOUBTED);
		blk_spdm_link_renew(link);
		pin = blk_spdm_check_pin(drive, epoch);
		if (pin != BLK_SPDM_PIN_STALE && pin != BLK_SPDM_PIN_DOUBTED)
			break;
	}
	return pin == BLK_SPDM_PIN_ALLOWED ? 0 : blk_spdm_refuse_pin(drive, pin);
}

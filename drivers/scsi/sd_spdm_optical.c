// SPDX-License-Identifier: GPL-2.0
/*
 * Optical drives, which blk_spdm.scope=all covers. sr has no hooks, so they are added from the
 * bus, and their block devices appear whatever their verdicts are.
 */

#include <linux/module.h>
#include <linux/mutex.h>

#include "scsi_spdm.h"
#include "sd_spdm.h"

/* Serialises adding and removing optical drives, and protects the first of the two that follow. */
static DEFINE_MUTEX(sd_spdm_optical_lock);
static bool sd_spdm_adds_optical;

/* The gate is shut for a drive that was never added, so this is set only while all have been. */
static bool sd_spdm_gates_optical;

bool sd_spdm_covers(const struct scsi_device *sdev)
{
	return scsi_spdm_is_disk(sdev) || READ_ONCE(sd_spdm_gates_optical);
}

static int sd_spdm_review_locked(struct device *dev, void *unused)
{
	struct scsi_device *sdev = scsi_is_sdev_device(dev) ? to_scsi_device(dev) : NULL;

	if (!sdev || !scsi_spdm_is_optical(sdev))
		return 0;
	if (sd_spdm_adds_optical && !sd_spdm_is_going(sdev))
		sd_spdm_probe(sdev);
	else
		blk_spdm_remove(dev);
	return 0;
}

/* For any device that comes to the bus or leaves it. */
void sd_spdm_review_optical(struct device *dev)
{
	if (!scsi_is_sdev_device(dev) || !scsi_spdm_is_optical(to_scsi_device(dev)))
		return;
	guard(mutex)(&sd_spdm_optical_lock);
	sd_spdm_review_locked(dev, NULL);
}

void sd_spdm_cover_optical(bool on)
{
	guard(mutex)(&sd_spdm_optical_lock);
	if (on == sd_spdm_adds_optical)
		return;
	sd_spdm_adds_optical = on;
	WRITE_ONCE(sd_spdm_gates_optical, false);
	scsi_spdm_for_each(sd_spdm_review_locked);
	WRITE_ONCE(sd_spdm_gates_optical, on);
}

/* A machine may have no disk that would bring in sd. */
MODULE_ALIAS_SCSI_DEVICE(TYPE_ROM);
MODULE_ALIAS_SCSI_DEVICE(TYPE_WORM);

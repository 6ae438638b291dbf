// SPDX-License-Identifier: GPL-2.0
/*
 * The logical volumes of RAID adapters. Some adapters' firmware mishandles commands that it does
 * not know, so their drivers set no_write_same, and sd then asks for no operation codes. That
 * covers their physical drives too, which may have SPDM, so only what is surely a volume is spared.
 */

#include <linux/secproto.h>
#include <scsi/scsi_host.h>

#include "scsi_spdm.h"
#include "sd_spdm.h"

bool sd_spdm_is_volume(const struct scsi_device *sdev)
{
	const struct device *adapter = sdev->host->shost_gendev.parent;
	const char *driver = adapter && adapter->driver ? adapter->driver->name : "";

	return sdev->host->no_write_same && !scsi_spdm_is_ata(sdev) &&
	       secproto_scsi_is_volume(sdev->inquiry, driver, sdev->channel);
}

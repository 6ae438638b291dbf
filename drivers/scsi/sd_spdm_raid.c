// SPDX-License-Identifier: GPL-2.0
/*
 * The logical volumes of RAID adapters. Some adapters' firmware mishandles commands that it does
 * not know, so their drivers set no_write_same, and sd then asks for no operation codes. That
 * covers their physical drives too, which may have SPDM, so only what is surely a volume is spared.
 */

#include <linux/string.h>
#include <scsi/scsi_host.h>

#include "scsi_spdm.h"
#include "sd_spdm.h"

/* In byte 5 of the INQUIRY data: the device has an embedded storage array controller. */
#define INQUIRY_SCCS	BIT(7)

/* The channels on which these drivers show nothing but volumes */
static const struct {
	const char *driver;
	unsigned long channels;
} sd_spdm_volume_channels[] = {
	{ "3w-9xxx", BIT(0) },
	{ "3w-sas", BIT(0) },
	{ "3w-xxxx", BIT(0) },
	{ "aacraid", BIT(0) },
	{ "hpsa", BIT(1) | BIT(2) },
	{ "ips", BIT(0) },
	{ "mptsas", BIT(1) },
	{ "mptspi", BIT(1) },
	{ "pmcraid", BIT(1) },
};

/* How the others' volumes begin their PRODUCT IDENTIFICATION */
static const char * const sd_spdm_volume_models[] = {
	"ARC-", "LD ", "LOGICAL VOLUME", "MegaRAID", "MR9", "PERC ", "RAID", "Virtual Disk",
};

static bool sd_spdm_is_volume_channel(const struct scsi_device *sdev)
{
	const struct device *adapter = sdev->host->shost_gendev.parent;
	size_t i;

	if (!adapter || !adapter->driver || sdev->channel >= BITS_PER_LONG)
		return false;
	for (i = 0; i < ARRAY_SIZE(sd_spdm_volume_channels); i++)
		if (!strcmp(adapter->driver->name, sd_spdm_volume_channels[i].driver))
			return sd_spdm_volume_channels[i].channels & BIT(sdev->channel);
	return false;
}

static bool sd_spdm_is_volume_model(const struct scsi_device *sdev)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sd_spdm_volume_models); i++)
		if (!strncasecmp(sdev->model, sd_spdm_volume_models[i],
				 strlen(sd_spdm_volume_models[i])))
			return true;
	return false;
}

bool sd_spdm_is_volume(const struct scsi_device *sdev)
{
	return sdev->host->no_write_same && !scsi_spdm_is_ata(sdev) &&
	       (sdev->inquiry[5] & INQUIRY_SCCS || sd_spdm_is_volume_channel(sdev) ||
		sd_spdm_is_volume_model(sdev));
}

// SPDX-License-Identifier: GPL-2.0
/* How to know the logical volume of a RAID adapter, which is no drive, without asking it. */

#include <linux/array_size.h>
#include <linux/bits.h>
#include <linux/export.h>
#include <linux/secproto.h>
#include <linux/string.h>

#define INQUIRY_PRODUCT	16

/* In byte 5 of the INQUIRY data: the device has an embedded storage array controller. */
#define INQUIRY_SCCS	BIT(7)

/* The channels on which these drivers show nothing but volumes */
static const struct {
	const char *driver;
	unsigned long channels;
} secproto_volume_channels[] = {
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
static const char * const secproto_volume_models[] = {
	"ARC-", "LD ", "LOGICAL VOLUME", "MegaRAID", "MR9", "PERC ", "RAID", "Virtual Disk",
};

static bool secproto_is_volume_channel(const char *driver, unsigned int channel)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(secproto_volume_channels) && channel < BITS_PER_LONG; i++)
		if (!strcmp(driver, secproto_volume_channels[i].driver))
			return secproto_volume_channels[i].channels & BIT(channel);
	return false;
}

static bool secproto_is_volume_model(const char *model)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(secproto_volume_models); i++)
		if (!strncasecmp(model, secproto_volume_models[i],
				 strlen(secproto_volume_models[i])))
			return true;
	return false;
}

/**
 * secproto_scsi_is_volume() - whether a disk of a RAID adapter is a logical volume
 * @inquiry: its standard INQUIRY data, of 36 bytes at least
 * @driver: the name of the adapter's driver, or an empty string
 * @channel: the channel that the disk is on
 *
 * Return: true if it surely is one.
 */
bool secproto_scsi_is_volume(const u8 *inquiry, const char *driver, unsigned int channel)
{
	return inquiry[5] & INQUIRY_SCCS || secproto_is_volume_channel(driver, channel) ||
	       secproto_is_volume_model((const char *)inquiry + INQUIRY_PRODUCT);
}
EXPORT_SYMBOL_GPL(secproto_scsi_is_volume);

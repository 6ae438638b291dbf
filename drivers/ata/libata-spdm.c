// SPDX-License-Identifier: GPL-2.0
/*
 * Tells blk_spdm which of sd's disks are ATA drives, what IDENTIFY DEVICE
 * says of them, and when they are reset. Commands take sd's way, through libata's
 * translation.
 */

#include <linux/blk-spdm.h>
#include <linux/libata.h>
#include <linux/notifier.h>
#include <scsi/scsi_device.h>
#include <scsi/scsi_host.h>

#include "libata.h"
#include "libata-spdm.h"

/* IDENTIFY DEVICE: the Serial ATA features that are enabled */
#define ATA_ID_FEATURE_ENABLED		79
#define ATA_ID_SETTINGS_PRESERVED	BIT(6)

static void ata_spdm_identify(const struct ata_device *dev, struct blk_spdm_info *info)
{
	info->transport = SECPROTO_ATA;
	info->align = SECPROTO_BLOCK_SIZE;
	info->support = dev->flags & ATA_DFLAG_TRUSTED ? BLK_SPDM_YES : BLK_SPDM_NO;
	memset(info->model, 0, sizeof(info->model));
	memset(info->serial, 0, sizeof(info->serial));
	ata_id_string(dev->id, info->model, ATA_ID_PROD, ATA_ID_PROD_LEN);
	ata_id_string(dev->id, info->serial, ATA_ID_SERNO, ATA_ID_SERNO_LEN);
}

static int ata_spdm_describe(struct notifier_block *nb, unsigned long unused, void *data)
{
	struct blk_spdm_info *info = data;
	struct scsi_device *sdev;
	struct ata_device *dev;
	struct ata_port *ap;

	if (!scsi_is_sdev_device(info->dev))
		return NOTIFY_DONE;
	sdev = to_scsi_device(info->dev);
	if (sdev->host->hostt->queuecommand != ata_scsi_queuecmd)
		return NOTIFY_DONE;
	ap = ata_shost_to_port(sdev->host);

	spin_lock_irq(ap->lock);
	dev = ata_scsi_find_dev(ap, sdev);
	/* An ATAPI device speaks SCSI itself (DSP0286 7.2). */
	if (dev && dev->class != ATA_DEV_ATAPI)
		ata_spdm_identify(dev, info);
	spin_unlock_irq(ap->lock);
	return NOTIFY_STOP;
}

static struct notifier_block ata_spdm_translator = {
	.notifier_call = ata_spdm_describe,
};

static struct device *ata_spdm_get_disk(struct ata_device *dev)
{
	struct device *disk;

	spin_lock_irq(dev->link->ap->lock);
	disk = dev->sdev ? get_device(&dev->sdev->sdev_gendev) : NULL;
	spin_unlock_irq(dev->link->ap->lock);
	return disk;
}

/* SIIS Table 15: a COMRESET is no TCG reset while Software Settings Preservation is enabled. */
static enum secproto_reset ata_spdm_class(const struct ata_device *dev, bool hard)
{
	if (!hard || (ata_id_is_sata(dev->id) &&
		      (dev->id[ATA_ID_FEATURE_ENABLED] & ATA_ID_SETTINGS_PRESERVED)))
		return SECPROTO_NO_RESET;
	return SECPROTO_HARDWARE_RESET;
}

/*
 * Called by the error handler, before it completes the commands that the reset cuts
 * off. It runs within the SCSI midlayer's, which reports the end.
 */
void ata_spdm_reset(struct ata_link *link, bool hard)
{
	const enum blk_spdm_trigger trigger = link->ap->pflags & ATA_PFLAG_RESUMING ?
					      BLK_SPDM_RESUME : BLK_SPDM_LINK_RESET;
	struct ata_device *dev;

	ata_for_each_dev(dev, link, ALL) {
		struct device *disk __free(put_device) = ata_spdm_get_disk(dev);

		if (disk)
			blk_spdm_reset_begin(disk, trigger, ata_spdm_class(dev, hard));
	}
}

/*
 * Called each time that libata has read the logs which confirm the Trusted Computing feature set.
 * If the link drops just then, it takes them for absent, for good, and refuses security commands.
 */
void ata_spdm_configured(struct ata_device *dev)
{
	if (!ata_id_has_trusted(dev->id) || dev->flags & ATA_DFLAG_TRUSTED)
		return;
	if (ata_port_is_frozen(dev->link->ap))
		dev->quirks &= ~ATA_QUIRK_NO_ID_DEV_LOG;

	/* The drive has had them, and libata has seen the same model and serial number since. */
	spin_lock_irq(dev->link->ap->lock);
	if (dev->sdev && dev->sdev->security_supported)
		dev->flags |= ATA_DFLAG_TRUSTED;
	spin_unlock_irq(dev->link->ap->lock);
}

void __init ata_spdm_init(void)
{
	blk_spdm_register_translator(&ata_spdm_translator);
}

void __exit ata_spdm_exit(void)
{
	blk_spdm_unregister_translator(&ata_spdm_translator);
}

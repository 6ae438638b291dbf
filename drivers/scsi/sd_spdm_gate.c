// SPDX-License-Identifier: GPL-2.0
/*
 * Disks that wait for their verdict. sd declines such a device, which thus has no
 * name, no node and no partition scan, and is offered it again once it is allowed.
 * The disks that exist are gated in the midlayer, which gets the means from here.
 */

#include <linux/pm_runtime.h>
#include <linux/slab.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>

#include "scsi_spdm.h"
#include "sd_spdm.h"

struct sd_spdm_offer {
	struct work_struct work;
	struct device *dev;
};

static struct workqueue_struct *sd_spdm_wq;

/* Returns true if sd is not to make a disk now. */
bool sd_spdm_withhold(struct scsi_device *sdev)
{
	if (!blk_spdm_is_gating())
		return false;
	sd_spdm_probe(sdev);
	return blk_spdm_gate_state(&sdev->sdev_gendev) != BLK_SPDM_OPEN;
}

/*
 * libata has a disk revalidated after each reset. A freeze would wait for the requests
 * that are held in the queue, and keep out the attestation that is to release them.
 */
void sd_spdm_before_freeze(struct scsi_device *sdev)
{
	struct request_queue *q = sdev->request_queue;

	if (blk_spdm_is_gating() && blk_spdm_holds_in_queue(q))
		blk_spdm_wait_verdict(&sdev->sdev_gendev);
}

static void sd_spdm_offer_work(struct work_struct *work)
{
	struct sd_spdm_offer *offer = container_of(work, struct sd_spdm_offer, work);
	const int ret = device_attach(offer->dev);

	if (ret < 0 && ret != -ENODEV)
		dev_warn_ratelimited(offer->dev, "is allowed, but gets no disk: error %d\n", ret);
	pm_runtime_put(offer->dev);
	put_device(offer->dev);
	kfree(offer);
}

/*
 * Offers sd a device that has become allowed. That is left to a worker, since probing takes
 * the device's lock, and under that lock the drive's removal waits for our caller.
 */
void sd_spdm_gate_moved(struct device *dev)
{
	struct sd_spdm_offer *offer;

	if (dev_get_drvdata(dev) || blk_spdm_gate_state(dev) != BLK_SPDM_OPEN)
		return;

	offer = kmalloc(sizeof(*offer), GFP_KERNEL | __GFP_NOFAIL);
	offer->dev = get_device(dev);
	pm_runtime_get_noresume(dev);
	INIT_WORK(&offer->work, sd_spdm_offer_work);
	queue_work(sd_spdm_wq, &offer->work);
}

/* sd_remove() is never called for a device that sd has declined. */
static int sd_spdm_forget(struct device *dev, void *unused)
{
	if (scsi_is_sdev_device(dev)) {
		device_lock(dev);
		blk_spdm_remove(dev);
		device_unlock(dev);
	}
	return 0;
}

static int sd_spdm_bus_event(struct notifier_block *nb, unsigned long event, void *dev)
{
	if (event == BUS_NOTIFY_DEL_DEVICE)
		sd_spdm_forget(dev, NULL);
	return NOTIFY_DONE;
}

static int sd_spdm_gating_event(struct notifier_block *nb, unsigned long on, void *unused)
{
	scsi_spdm_set_gating(on);
	return NOTIFY_OK;
}

static void sd_spdm_passed_through(struct scsi_cmnd *cmd)
{
	if (secproto_scsi_activates(cmd->cmnd, cmd->sense_buffer))
		blk_spdm_reset(&cmd->device->sdev_gendev, BLK_SPDM_FIRMWARE, SECPROTO_NO_RESET);
}

static struct notifier_block sd_spdm_bus_watcher = { .notifier_call = sd_spdm_bus_event };
static struct notifier_block sd_spdm_gating_watcher = { .notifier_call = sd_spdm_gating_event };

static const struct scsi_spdm_ops sd_spdm_midlayer_ops = {
	.gate = blk_spdm_gate,
	.is_outdated = blk_spdm_is_outdated,
	.reset = blk_spdm_reset,
	.reset_begin = blk_spdm_reset_begin,
	.user_reset_begin = blk_spdm_user_reset_begin,
	.reset_end = blk_spdm_reset_end,
	.passed_through = sd_spdm_passed_through,
	.bus = &sd_spdm_bus_watcher,
};

/* Before sd's driver is registered. */
int __init sd_spdm_init(void)
{
	sd_spdm_wq = alloc_workqueue("sd_spdm", WQ_UNBOUND, 0);
	if (!sd_spdm_wq)
		return -ENOMEM;
	scsi_spdm_register(&sd_spdm_midlayer_ops);
	blk_spdm_watch_gating(&sd_spdm_gating_watcher);
	return 0;
}

/* After it is unregistered, or has failed to register. */
void sd_spdm_exit(struct device_driver *driver)
{
	bus_for_each_dev(driver->bus, NULL, NULL, sd_spdm_forget);
	blk_spdm_unwatch_gating(&sd_spdm_gating_watcher);
	scsi_spdm_unregister(&sd_spdm_midlayer_ops);
	destroy_workqueue(sd_spdm_wq);
}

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

/* libata has a disk revalidated after each reset. */
void sd_spdm_before_freeze(struct scsi_device *sdev)
{
	if (blk_spdm_is_gating())
		blk_spdm_before_freeze(&sdev->sdev_gendev, sdev->request_queue);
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

	if (!scsi_spdm_is_disk(to_scsi_device(dev)) || dev_get_drvdata(dev) ||
	    blk_spdm_gate_state(dev) != BLK_SPDM_OPEN)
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
	if (event == BUS_NOTIFY_ADD_DEVICE || event == BUS_NOTIFY_DEL_DEVICE)
		sd_spdm_review_optical(dev);
	if (event == BUS_NOTIFY_DEL_DEVICE)
		sd_spdm_forget(dev, NULL);
	return NOTIFY_DONE;
}

static int sd_spdm_gating_event(struct notifier_block *nb, unsigned long on, void *unused)
{
	scsi_spdm_set_gating(on);
	sd_spdm_cover_optical(blk_spdm_covers_all());
	return NOTIFY_OK;
}

/* The midlayer is about to fail such a path's I/O, which therefore has nothing to wait for. */
static bool sd_spdm_is_on_standby(struct scsi_device *sdev)
{
	const u8 state = READ_ONCE(sdev->access_state) & SCSI_ACCESS_STATE_MASK;

	return sdev->handler &&
	       (state == SCSI_ACCESS_STATE_STANDBY || state == SCSI_ACCESS_STATE_UNAVAILABLE);
}

static blk_status_t sd_spdm_gate(struct device *dev, struct request *rq)
{
	struct scsi_device *sdev = to_scsi_device(dev);

	if (!sd_spdm_covers(sdev))
		return BLK_STS_OK;
	if (unlikely(sd_spdm_is_on_standby(sdev)) && blk_spdm_gate_state(dev) != BLK_SPDM_OPEN) {
		rq->rq_flags |= RQF_QUIET;
		return BLK_STS_IOERR;
	}
	return blk_spdm_gate(dev, rq);
}

static struct notifier_block sd_spdm_bus_watcher = { .notifier_call = sd_spdm_bus_event };
static struct notifier_block sd_spdm_gating_watcher = { .notifier_call = sd_spdm_gating_event };

static const struct scsi_spdm_ops sd_spdm_midlayer_ops = {
	.gate = sd_spdm_gate,
	.gate_passthrough = sd_spdm_gate_passthrough,
	.must_obey = sd_spdm_must_obey,
	.is_held = blk_spdm_defers_io,
	.outlasts_reset = blk_spdm_outlasts_reset,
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
void sd_spdm_exit(void)
{
	blk_spdm_unwatch_gating(&sd_spdm_gating_watcher);
	sd_spdm_cover_optical(false);
	scsi_spdm_for_each(sd_spdm_forget);
	scsi_spdm_unregister(&sd_spdm_midlayer_ops);
	destroy_workqueue(sd_spdm_wq);
}

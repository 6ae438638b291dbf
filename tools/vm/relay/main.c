// SPDX-License-Identifier: GPL-2.0
/*
 * Test host adapters whose drives are spdm-drive's, since QEMU's disks and
 * cards have no security commands. This file plugs drives in and pulls them out.
 */

#include <linux/dma-mapping.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/tcp.h>
#include <linux/uaccess.h>
#include <net/dst.h>
#include <net/sock.h>

#include "relay.h"

static const struct relay_adapter *const relay_adapters[] = {
	[RELAY_BUS_SCSI] = &relay_scsi_adapter,
	[RELAY_BUS_USB] = &relay_usb_adapter,
	[RELAY_BUS_ATA] = &relay_ata_adapter,
	[RELAY_BUS_MMC] = &relay_mmc_adapter,
	[RELAY_BUS_PLAIN_MMC] = &relay_plain_mmc_adapter,
	[RELAY_BUS_RAID] = &relay_raid_adapter,
};

/* relay_init() changes this name to "usb" once the bus is registered. */
static char relay_usb_name[sizeof("relay-usb")] = "relay-usb";
static const struct bus_type relay_usb_bus = { .name = relay_usb_name };
static struct workqueue_struct *relay_removals;
static DEFINE_MUTEX(relay_drives_lock);
static LIST_HEAD(relay_drives);

/* Others may hold a removed drive's devices, whose release needs this module. */
static atomic_t relay_unreleased;
static DECLARE_WAIT_QUEUE_HEAD(relay_released);

static void relay_release(struct device *dev)
{
	kfree(container_of(dev, struct relay_drive, dev));
	if (atomic_dec_and_test(&relay_unreleased))
		wake_up(&relay_released);
}

/* The drive loses its power with the machine. Its disks have been suspended by now. */
static int relay_suspend(struct device *dev)
{
	struct relay_drive *drive = container_of(dev, struct relay_drive, dev);

	if (!completion_done(&drive->added))
		return 0;
	if (relay_manage(&drive->channel, RELAY_POWER_OFF, 0) == -ETIMEDOUT)
		return -ETIMEDOUT;
	/* Send any delayed ACK before the network card suspends. See relay_follow_card(). */
	tcp_sock_set_quickack(drive->channel.sock->sk, 1);
	return 0;
}

static const struct dev_pm_ops relay_pm = { .suspend = relay_suspend };
static const struct device_type relay_type = { .pm = &relay_pm };
/* Userspace knows a bridge by this DEVTYPE. */
static const struct device_type relay_usb_type = { .name = "usb_interface", .pm = &relay_pm };

static void relay_remove(struct work_struct *work)
{
	struct relay_drive *drive = container_of(work, struct relay_drive, removal);

	wait_for_completion(&drive->added);
	if (drive->host)
		drive->adapter->remove(drive);

	scoped_guard(mutex, &relay_drives_lock)
		list_del(&drive->node);
	relay_channel_release(&drive->channel);
	device_unregister(&drive->dev);
}

static void relay_closed(struct relay_channel *ch)
{
	queue_work(relay_removals, &container_of(ch, struct relay_drive, channel)->removal);
}

static struct relay_drive *relay_alloc(const struct relay_adapter *adapter)
{
	struct relay_drive *drive = kzalloc(sizeof(*drive), GFP_KERNEL);

	if (!drive)
		return NULL;

	atomic_inc(&relay_unreleased);
	drive->adapter = adapter;
	init_completion(&drive->added);
	INIT_WORK(&drive->removal, relay_remove);
	device_initialize(&drive->dev);
	drive->dev.release = relay_release;
	drive->dev.type = adapter->usb ? &relay_usb_type : &relay_type;
	drive->dev.bus = adapter->usb ? &relay_usb_bus : NULL;
	/* libata maps the data of DMA commands. A full mask keeps it from being bounced. */
	drive->dev.coherent_dma_mask = DMA_BIT_MASK(64);
	drive->dev.dma_mask = &drive->dev.coherent_dma_mask;
	drive->dev.dma_parms = &drive->dma_parms;
	return drive;
}

/*
 * Has the drive resume after the network card that leads to it. virtio_net can wake its
 * queue again as it suspends, and then crashes at a packet that comes before its resume.
 */
static int relay_follow_card(struct relay_drive *drive)
{
	struct dst_entry *route = sk_dst_get(drive->channel.sock->sk);
	struct device *card = route ? route->dev->dev.parent : NULL;
	const bool linked = !card || device_link_add(&drive->dev, card, DL_FLAG_STATELESS);

	dst_release(route);
	return linked ? 0 : -ENOMEM;
}

static int relay_add(const struct relay_attach *attach)
{
	struct relay_drive *drive = relay_alloc(relay_adapters[attach->bus]);
	int err;

	if (!drive)
		return -ENOMEM;

	err = dev_set_name(&drive->dev, "relay%u", attach->id) ?: device_add(&drive->dev);
	if (err)
		goto put;
	err = relay_channel_open(&drive->channel, attach->fd, dev_name(&drive->dev), relay_closed);
	if (err)
		goto del;

	scoped_guard(mutex, &relay_drives_lock)
		list_add(&drive->node, &relay_drives);
	err = relay_follow_card(drive) ?: drive->adapter->add(drive);
	if (err)
		relay_channel_hang_up(&drive->channel);
	complete_all(&drive->added);
	return err;

del:
	device_del(&drive->dev);
put:
	put_device(&drive->dev);
	return err;
}

static ssize_t relay_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	struct relay_attach attach;

	if (len != sizeof(attach))
		return -EINVAL;
	if (copy_from_user(&attach, buf, sizeof(attach)))
		return -EFAULT;
	if (attach.bus >= ARRAY_SIZE(relay_adapters))
		return -EINVAL;
	return relay_add(&attach) ?: (ssize_t)len;
}

static const struct file_operations relay_fops = {
	.owner = THIS_MODULE,
	.write = relay_write,
};

static struct miscdevice relay_misc = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = RELAY_DEVICE_NAME,
	.fops = &relay_fops,
};

static int __init relay_init(void)
{
	int err;

	relay_removals = alloc_workqueue("relay-removal", WQ_UNBOUND, 0);
	if (!relay_removals)
		return -ENOMEM;

	err = bus_register(&relay_usb_bus);
	if (err)
		goto destroy;
	/*
	 * sd detects a bridge by the bus name "usb", which usbcore owns in sysfs. So rename late.
	 */
	strscpy(relay_usb_name, "usb");

	err = misc_register(&relay_misc);
	if (!err)
		return 0;

	bus_unregister(&relay_usb_bus);
destroy:
	destroy_workqueue(relay_removals);
	return err;
}
module_init(relay_init);

static void __exit relay_exit(void)
{
	struct relay_drive *drive;

	misc_deregister(&relay_misc);
	scoped_guard(mutex, &relay_drives_lock)
		list_for_each_entry(drive, &relay_drives, node)
			relay_channel_hang_up(&drive->channel);
	wait_event(relay_released, !atomic_read(&relay_unreleased));
	destroy_workqueue(relay_removals);
	bus_unregister(&relay_usb_bus);
}
module_exit(relay_exit);

MODULE_DESCRIPTION("Test SCSI, ATA and MMC host adapters for spdm-drive");
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0
/*
 * An ATA host with one port, which relays taskfiles to spdm-drive, so that
 * libata's own probing, translation and error handling run. It has no link
 * registers, and so nothing to debounce, and no NCQ: TRUSTED commands are not
 * queued, and hold up all others on any host.
 */

#include <linux/libata.h>
#include <linux/module.h>
#include <scsi/scsi_host.h>

#include "relay.h"

struct relay_ata {
	struct relay_channel *channel;
	struct ata_port *ap;
	struct relay_command cmd;
	/* Under ap->lock: */
	unsigned int tag;
	struct relay_reply reply;
};

static void relay_ata_complete(struct relay_ata *port, const struct relay_reply *reply)
{
	struct ata_queued_cmd *qc = ata_qc_from_tag(port->ap, port->tag);

	/* libata's error handling owns the command now. */
	if (!qc)
		return;

	if (!reply || reply->dropped) {
		qc->err_mask |= AC_ERR_ATA_BUS;
		ata_ehi_hotplugged(&port->ap->link.eh_info);
		ata_port_freeze(port->ap);
		return;
	}

	port->reply = *reply;
	qc->err_mask |= ac_err_mask(reply->status);
	ata_qc_complete(qc);
}

static void relay_ata_done(struct relay_command *cmd, const struct relay_reply *reply)
{
	struct relay_ata *port = container_of(cmd, struct relay_ata, cmd);

	spin_lock_irq(port->ap->lock);
	relay_ata_complete(port, reply);
	spin_unlock_irq(port->ap->lock);
}

static struct relay_taskfile relay_ata_taskfile(const struct ata_taskfile *tf)
{
	u64 lba = tf->lbah << 16 | tf->lbam << 8 | tf->lbal;
	u16 feature = tf->feature, count = tf->nsect;

	if (tf->flags & ATA_TFLAG_LBA48) {
		lba |= (u64)(tf->hob_lbah << 16 | tf->hob_lbam << 8 | tf->hob_lbal) << 24;
		feature |= tf->hob_feature << 8;
		count |= tf->hob_nsect << 8;
	}

	return (struct relay_taskfile) {
		.lba = cpu_to_le64(lba),
		.feature = cpu_to_le16(feature),
		.count = cpu_to_le16(count),
		.command = tf->command,
		.device = tf->device,
		.dma = ata_is_dma(tf->protocol),
	};
}

static unsigned int relay_ata_issue(struct ata_queued_cmd *qc)
{
	struct relay_ata *port = qc->ap->host->private_data;
	struct relay_command *cmd = &port->cmd;

	port->tag = qc->tag;
	port->reply = (struct relay_reply) {};
	cmd->request = (struct relay_request) { .taskfile = relay_ata_taskfile(&qc->tf) };
	if (ata_is_data(qc->tf.protocol)) {
		cmd->request.kind = qc->tf.flags & ATA_TFLAG_WRITE ? RELAY_DATA_OUT : RELAY_DATA_IN;
		cmd->request.len = cpu_to_le32(qc->nbytes);
		cmd->sg = qc->sg;
		cmd->nents = qc->n_elem;
	}
	/* An error that makes libata reset the port, and so find that it is empty. */
	return relay_submit(port->channel, cmd) ? 0 : AC_ERR_HSM;
}

static void relay_ata_fill_result(struct ata_queued_cmd *qc)
{
	const struct relay_ata *port = qc->ap->host->private_data;
	const u32 lba = le32_to_cpu(port->reply.lba);

	qc->result_tf.status = port->reply.status;
	qc->result_tf.error = port->reply.error;
	qc->result_tf.nsect = port->reply.count;
	qc->result_tf.lbal = lba;
	qc->result_tf.lbam = lba >> 8;
	qc->result_tf.lbah = lba >> 16;
}

static void relay_ata_forget(struct ata_port *ap)
{
	struct relay_ata *port = ap->host->private_data;

	relay_cancel(port->channel, &port->cmd);
}

static void relay_ata_post_internal(struct ata_queued_cmd *qc)
{
	relay_ata_forget(qc->ap);
}

static void relay_ata_error_handler(struct ata_port *ap)
{
	relay_ata_forget(ap);
	ata_std_error_handler(ap);
}

static int relay_ata_reset(struct ata_link *link, unsigned int *class, unsigned long deadline)
{
	const struct relay_ata *port = link->ap->host->private_data;
	const int err = relay_manage(port->channel, RELAY_RESET_BUS, 0);

	*class = ATA_DEV_ATA;
	if (err != -ENODEV)
		return err;

	/* There is no link state to report as down, so libata would retry for many seconds. */
	*class = ATA_DEV_NONE;
	ata_dev_disable(link->device);
	return 0;
}

static void relay_ata_limit(struct ata_device *dev)
{
	dev->max_sectors = min_t(unsigned int, dev->max_sectors, RELAY_MAX_DATA / ATA_SECT_SIZE);
}

static struct ata_port_operations relay_ata_ops = {
	.inherits = &sata_port_ops,
	.dev_config = relay_ata_limit,
	.qc_issue = relay_ata_issue,
	.qc_fill_rtf = relay_ata_fill_result,
	.post_internal_cmd = relay_ata_post_internal,
	.error_handler = relay_ata_error_handler,
	.reset.hardreset = relay_ata_reset,
};

static const struct ata_port_info relay_ata_info = {
	.flags = ATA_FLAG_SATA,
	.pio_mask = ATA_PIO4,
	.udma_mask = ATA_UDMA6,
	.port_ops = &relay_ata_ops,
};

static const struct scsi_host_template relay_ata_template = {
	ATA_BASE_SHT("relay-ata"),
	.sg_tablesize = RELAY_MAX_SEGMENTS,
	.dma_boundary = ATA_DMA_BOUNDARY,
};

static int relay_ata_activate(struct relay_drive *drive)
{
	const struct ata_port_info *info[] = { &relay_ata_info, NULL };
	struct relay_ata *port = devm_kzalloc(&drive->dev, sizeof(*port), GFP_KERNEL);
	struct ata_host *host = ata_host_alloc_pinfo(&drive->dev, info, 1);
	int err;

	if (!port || !host)
		return -ENOMEM;

	port->channel = &drive->channel;
	port->ap = host->ports[0];
	port->cmd.done = relay_ata_done;
	INIT_LIST_HEAD(&port->cmd.node);
	host->private_data = port;

	err = ata_host_activate(host, 0, NULL, 0, &relay_ata_template);
	if (!err)
		drive->host = host;
	return err;
}

/* libata frees a host with its device's managed resources, and no driver unbinds here. */
static int relay_ata_add(struct relay_drive *drive)
{
	int err;

	if (!devres_open_group(&drive->dev, drive, GFP_KERNEL))
		return -ENOMEM;
	err = relay_ata_activate(drive);
	if (err)
		devres_release_group(&drive->dev, drive);
	return err;
}

static void relay_ata_remove(struct relay_drive *drive)
{
	ata_host_detach(drive->host);
	devres_release_group(&drive->dev, drive);
}

const struct relay_adapter relay_ata_adapter = {
	.add = relay_ata_add,
	.remove = relay_ata_remove,
};

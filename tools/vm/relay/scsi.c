// SPDX-License-Identifier: GPL-2.0
/*
 * A SCSI host adapter with one target, which is spdm-drive. It can pose as a
 * USB bridge or as a RAID adapter.
 */

#include <linux/module.h>
#include <linux/spdm_compat.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>
#include <scsi/scsi_host.h>

#include "relay.h"

#define RELAY_QUEUE_DEPTH	16

static struct relay_drive *relay_scsi_drive(struct Scsi_Host *host)
{
	return *(struct relay_drive **)shost_priv(host);
}

static void relay_scsi_done(struct relay_command *cmd, const struct relay_reply *reply)
{
	/* The inverse of scsi_cmd_priv() */
	struct scsi_cmnd *scmd = (struct scsi_cmnd *)cmd - 1;

	if (!reply) {
		set_host_byte(scmd, DID_NO_CONNECT);
	} else if (reply->dropped) {
		set_host_byte(scmd, DID_RESET);
	} else {
		set_status_byte(scmd, reply->status);
		if (reply->status == SAM_STAT_CHECK_CONDITION)
			memcpy(scmd->sense_buffer, reply->sense, sizeof(reply->sense));
		if (cmd->request.kind == RELAY_DATA_IN)
			scsi_set_resid(scmd, scsi_bufflen(scmd) - le32_to_cpu(reply->len));
	}
	scsi_done(scmd);
}

static SPDM_QUEUE_STATUS relay_scsi_queue(struct Scsi_Host *host, struct scsi_cmnd *scmd)
{
	struct relay_command *cmd = scsi_cmd_priv(scmd);

	*cmd = (struct relay_command) {
		.request = { .len = cpu_to_le32(scsi_bufflen(scmd)), .lun = scmd->device->lun },
		.sg = scsi_sglist(scmd),
		.nents = scsi_sg_count(scmd),
		.done = relay_scsi_done,
	};
	if (scsi_bufflen(scmd))
		cmd->request.kind = scmd->sc_data_direction == DMA_TO_DEVICE ? RELAY_DATA_OUT :
									       RELAY_DATA_IN;
	cmd->request.cdb_len = min_t(size_t, scmd->cmd_len, RELAY_CDB_SIZE);
	memcpy(cmd->request.cdb, scmd->cmnd, cmd->request.cdb_len);

	if (!relay_submit(&relay_scsi_drive(host)->channel, cmd))
		relay_scsi_done(cmd, NULL);
	return 0;
}

/* Succeeds if the drive is gone: error handling only needs it to hold no commands. */
static int relay_scsi_manage(struct scsi_cmnd *scmd, enum relay_kind kind, __le32 victim)
{
	struct relay_channel *ch = &relay_scsi_drive(scmd->device->host)->channel;

	return relay_manage(ch, kind, victim) == -ETIMEDOUT ? FAILED : SUCCESS;
}

static int relay_scsi_abort(struct scsi_cmnd *scmd)
{
	struct relay_command *cmd = scsi_cmd_priv(scmd);

	relay_cancel(&relay_scsi_drive(scmd->device->host)->channel, cmd);
	return relay_scsi_manage(scmd, RELAY_ABORT, cmd->request.tag);
}

static int relay_scsi_reset_lun(struct scsi_cmnd *scmd)
{
	return relay_scsi_manage(scmd, RELAY_RESET_LUN, 0);
}

static int relay_scsi_reset_target(struct scsi_cmnd *scmd)
{
	return relay_scsi_manage(scmd, RELAY_RESET_TARGET, 0);
}

static int relay_scsi_reset_bus(struct scsi_cmnd *scmd)
{
	return relay_scsi_manage(scmd, RELAY_RESET_BUS, 0);
}

static int relay_scsi_reset_host(struct scsi_cmnd *scmd)
{
	return relay_scsi_manage(scmd, RELAY_RESET_HOST, 0);
}

static int relay_scsi_configure(struct scsi_device *sdev, struct queue_limits *lim)
{
	/* As usb-storage does. */
	sdev->no_report_opcodes = relay_scsi_drive(sdev->host)->adapter->usb;
	return 0;
}

static const struct scsi_host_template relay_scsi_template = {
	.module = THIS_MODULE,
	.name = "relay-scsi",
	.proc_name = "relay-scsi",
	.queuecommand = relay_scsi_queue,
	.SPDM_SDEV_CONFIGURE = relay_scsi_configure,
	.eh_abort_handler = relay_scsi_abort,
	.eh_device_reset_handler = relay_scsi_reset_lun,
	.eh_target_reset_handler = relay_scsi_reset_target,
	.eh_bus_reset_handler = relay_scsi_reset_bus,
	.eh_host_reset_handler = relay_scsi_reset_host,
	.cmd_size = sizeof(struct relay_command),
	.can_queue = RELAY_QUEUE_DEPTH,
	.cmd_per_lun = RELAY_QUEUE_DEPTH,
	.this_id = -1,
	.sg_tablesize = RELAY_MAX_SEGMENTS,
	.max_sectors = RELAY_MAX_DATA / SECTOR_SIZE,
	.skip_settle_delay = 1,
};

static int relay_scsi_add(struct relay_drive *drive)
{
	struct Scsi_Host *host = scsi_host_alloc(&relay_scsi_template, sizeof(drive));
	int err;

	if (!host)
		return -ENOMEM;

	*(struct relay_drive **)shost_priv(host) = drive;
	host->max_id = 1;
	host->max_lun = RELAY_MAX_LUNS;
	host->max_cmd_len = RELAY_CDB_SIZE;
	host->no_write_same = drive->adapter->raid;
	err = scsi_add_host(host, &drive->dev);
	if (err) {
		scsi_host_put(host);
		return err;
	}

	drive->host = host;
	/* Unlike scsi_scan_host(), this has ended on return, and waits for no other host. */
	scsi_scan_target(&host->shost_gendev, 0, 0, SCAN_WILD_CARD, SCSI_SCAN_INITIAL);
	return 0;
}

static void relay_scsi_remove(struct relay_drive *drive)
{
	scsi_remove_host(drive->host);
	scsi_host_put(drive->host);
}

const struct relay_adapter relay_scsi_adapter = {
	.add = relay_scsi_add,
	.remove = relay_scsi_remove,
};

const struct relay_adapter relay_usb_adapter = {
	.add = relay_scsi_add,
	.remove = relay_scsi_remove,
	.usb = true,
};

const struct relay_adapter relay_raid_adapter = {
	.add = relay_scsi_add,
	.remove = relay_scsi_remove,
	.raid = true,
};

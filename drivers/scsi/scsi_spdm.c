// SPDX-License-Identifier: GPL-2.0
/*
 * The resets that sd never sees, for blk_spdm. The midlayer serves
 * tapes and optical drives too, and may be built in while sd is not, so it does not
 * depend on blk_spdm: sd lends it the functions.
 */

#include <linux/blk-mq.h>
#include <linux/export.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>
#include <scsi/scsi_host.h>
#include <scsi/scsi_transport.h>

#include "scsi_priv.h"
#include "scsi_spdm.h"

#define ASC_RESET		0x29
#define ASCQ_POWER_ON		0x01
#define ASCQ_NEXUS_LOSS		0x07
#define ASC_CONDITIONS_CHANGED	0x3f
#define ASCQ_MICROCODE		0x01

const struct scsi_spdm_ops __rcu *scsi_spdm_ops;

/**
 * scsi_spdm_register() - have the midlayer call blk_spdm
 * @ops: the one set that there is; must last until scsi_spdm_unregister() returns
 *
 * Context: sleeps.
 */
void scsi_spdm_register(const struct scsi_spdm_ops *ops)
{
	bus_register_notifier(&scsi_bus_type, ops->bus);
	rcu_assign_pointer(scsi_spdm_ops, ops);
}
EXPORT_SYMBOL_GPL(scsi_spdm_register);

/**
 * scsi_spdm_unregister() - undo scsi_spdm_register()
 * @ops: as it was registered. None of them is running once this returns.
 *
 * Context: sleeps.
 */
void scsi_spdm_unregister(const struct scsi_spdm_ops *ops)
{
	RCU_INIT_POINTER(scsi_spdm_ops, NULL);
	synchronize_rcu();
	bus_unregister_notifier(&scsi_bus_type, ops->bus);
}
EXPORT_SYMBOL_GPL(scsi_spdm_unregister);

/**
 * scsi_spdm_for_each() - walk the SCSI bus, which has hosts and targets too
 * @fn: called with each device
 *
 * Context: sleeps.
 */
void scsi_spdm_for_each(int (*fn)(struct device *dev, void *unused))
{
	bus_for_each_dev(&scsi_bus_type, NULL, NULL, fn);
}
EXPORT_SYMBOL_GPL(scsi_spdm_for_each);

enum scsi_spdm_phase {
	SCSI_SPDM_WHOLE,
	SCSI_SPDM_BEGIN,
	SCSI_SPDM_USER_BEGIN,
	SCSI_SPDM_END,
};

/* SIIS Tables 5 to 11. Linux resets a USB drive only in ways that are no TCG reset. */
static enum secproto_reset scsi_spdm_class(const struct scsi_device *sdev,
					   enum blk_spdm_trigger trigger)
{
	const char *host = sdev->host->hostt->proc_name;

	if (trigger == BLK_SPDM_POWER_ON)
		return SECPROTO_POWER_CYCLE;
	if (trigger == BLK_SPDM_RECONNECT || trigger == BLK_SPDM_FIRMWARE ||
	    scsi_spdm_is_behind_usb(sdev))
		return SECPROTO_NO_RESET;
	/* On UFS a LUN reset is no TCG reset, and a bare UNIT ATTENTION may be no more. */
	if (trigger <= BLK_SPDM_LUN_RESET && host && !strcmp(host, "ufshcd"))
		return SECPROTO_NO_RESET;
	return SECPROTO_HARDWARE_RESET;
}

static void scsi_spdm_tell_as(struct scsi_device *sdev, enum scsi_spdm_phase phase,
			      enum blk_spdm_trigger trigger, enum secproto_reset tcg)
{
	const struct scsi_spdm_ops *ops;

	rcu_read_lock();
	ops = rcu_dereference(scsi_spdm_ops);
	if (ops && phase == SCSI_SPDM_END)
		ops->reset_end(&sdev->sdev_gendev);
	else if (ops && phase == SCSI_SPDM_USER_BEGIN && ops->user_reset_begin)
		ops->user_reset_begin(&sdev->sdev_gendev, trigger, tcg);
	else if (ops && phase != SCSI_SPDM_WHOLE)
		ops->reset_begin(&sdev->sdev_gendev, trigger, tcg);
	else if (ops)
		ops->reset(&sdev->sdev_gendev, trigger, tcg);
	rcu_read_unlock();
}

static void scsi_spdm_tell(struct scsi_device *sdev, enum scsi_spdm_phase phase,
			   enum blk_spdm_trigger trigger)
{
	scsi_spdm_tell_as(sdev, phase, trigger, scsi_spdm_class(sdev, trigger));
}

/* With the host's lock held. */
static void scsi_spdm_tell_all(struct Scsi_Host *shost, unsigned int channel, unsigned int id,
			       enum scsi_spdm_phase phase, enum blk_spdm_trigger trigger)
{
	struct scsi_device *sdev;

	__shost_for_each_device(sdev, shost)
		if ((channel == SCSI_SPDM_ANY || channel == sdev_channel(sdev)) &&
		    (id == SCSI_SPDM_ANY || id == sdev_id(sdev)))
			scsi_spdm_tell(sdev, phase, trigger);
}

/* Called before the midlayer decides to retry the command, which then meets the gate. */
void scsi_spdm_sense(struct scsi_device *sdev, const struct scsi_sense_hdr *sense)
{
	if (sense->sense_key != UNIT_ATTENTION)
		return;
	if (sense->asc == ASC_RESET && sense->ascq == ASCQ_POWER_ON)
		scsi_spdm_tell(sdev, SCSI_SPDM_WHOLE, BLK_SPDM_POWER_ON);
	else if (sense->asc == ASC_RESET && sense->ascq == ASCQ_NEXUS_LOSS)
		scsi_spdm_tell_as(sdev, SCSI_SPDM_WHOLE, BLK_SPDM_UNIT_ATTENTION,
				  SECPROTO_NO_RESET);
	else if (sense->asc == ASC_RESET)
		scsi_spdm_tell(sdev, SCSI_SPDM_WHOLE, BLK_SPDM_UNIT_ATTENTION);
	else if (sense->asc == ASC_CONDITIONS_CHANGED && sense->ascq == ASCQ_MICROCODE)
		scsi_spdm_tell(sdev, SCSI_SPDM_WHOLE, BLK_SPDM_FIRMWARE);
}

/* A command has ended with DID_RESET, which comes before any UNIT ATTENTION can. */
void scsi_spdm_cut_off(struct scsi_device *sdev)
{
	scsi_spdm_tell(sdev, SCSI_SPDM_WHOLE, BLK_SPDM_UNIT_ATTENTION);
}

/*
 * Called before the device takes on @state. What is blocked or offline may come back as
 * another. Only LUN 0 is waited for, since another may go without ever being unblocked.
 */
void scsi_spdm_changing(struct scsi_device *sdev, enum scsi_device_state state)
{
	const bool away = sdev->sdev_state == SDEV_BLOCK ||
			  sdev->sdev_state == SDEV_TRANSPORT_OFFLINE;

	/* No drive can bring itself back from this state. A user does that, through sysfs. */
	if (state == SDEV_RUNNING && sdev->sdev_state == SDEV_OFFLINE)
		scsi_spdm_tell(sdev, SCSI_SPDM_USER_BEGIN, BLK_SPDM_RECONNECT);
	else if ((state == SDEV_BLOCK && !sdev->lun) || (state == SDEV_RUNNING && away))
		scsi_spdm_tell(sdev, SCSI_SPDM_BEGIN, BLK_SPDM_RECONNECT);
}

/* This may end the wait for error handling early, but no command passes during that. */
void scsi_spdm_changed(struct scsi_device *sdev)
{
	if (!scsi_device_blocked(sdev))
		scsi_spdm_tell(sdev, SCSI_SPDM_END, BLK_SPDM_RECONNECT);
}

/* A host's driver has seen a reset, and holds the host's lock. */
void scsi_spdm_reported(struct Scsi_Host *shost, unsigned int channel, unsigned int id)
{
	scsi_spdm_tell_all(shost, channel, id, SCSI_SPDM_WHOLE,
			   id == SCSI_SPDM_ANY ? BLK_SPDM_BUS_RESET : BLK_SPDM_TARGET_RESET);
}

/* The midlayer is about to ask for a reset. Even one that fails may have taken effect. */
void scsi_spdm_resetting(struct scsi_device *sdev, enum blk_spdm_trigger trigger)
{
	const unsigned int channel = trigger == BLK_SPDM_HOST_RESET ? SCSI_SPDM_ANY :
								      sdev_channel(sdev);
	const unsigned int id = trigger == BLK_SPDM_TARGET_RESET ? sdev_id(sdev) : SCSI_SPDM_ANY;
	struct Scsi_Host *shost = sdev->host;
	/* Only SG_SCSI_RESET sets this. */
	const bool by_user = shost->tmf_in_progress;
	const enum scsi_spdm_phase phase = by_user ? SCSI_SPDM_USER_BEGIN : SCSI_SPDM_BEGIN;

	if (trigger == BLK_SPDM_LUN_RESET) {
		scsi_spdm_tell(sdev, phase, trigger);
	} else {
		scoped_guard(spinlock_irqsave, shost->host_lock)
			scsi_spdm_tell_all(shost, channel, id, phase, trigger);
	}

	/* SG_SCSI_RESET does not wait for a command that has passed the gate and is on its way. */
	if (static_branch_unlikely(&scsi_spdm_gating) && by_user)
		blk_mq_wait_quiesce_done(&shost->tag_set);
}

/*
 * Error handling is about to begin. libsas has its own, which resets the devices whose
 * commands have failed and tells nobody. libata reports for its drives, also under libsas.
 */
void scsi_spdm_recovering(struct Scsi_Host *shost)
{
	struct scsi_cmnd *cmd;

	if (!shost->transportt->eh_strategy_handler)
		return;

	scoped_guard(spinlock_irqsave, shost->host_lock) {
		list_for_each_entry(cmd, &shost->eh_cmd_q, eh_entry)
			if (!scsi_spdm_is_ata(cmd->device))
				scsi_spdm_tell(cmd->device, SCSI_SPDM_BEGIN, BLK_SPDM_LUN_RESET);
	}
}

/* Error handling is over, libata's too, or else a reset that userspace asked for. */
void scsi_spdm_recovered(struct Scsi_Host *shost)
{
	struct scsi_device *sdev;

	scoped_guard(spinlock_irqsave, shost->host_lock) {
		__shost_for_each_device(sdev, shost)
			scsi_spdm_changed(sdev);
	}
}

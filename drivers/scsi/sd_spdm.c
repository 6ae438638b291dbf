// SPDX-License-Identifier: GPL-2.0
/* Has each SCSI disk attested, those that libata presents included. */

#include <linux/blk-spdm.h>
#include <linux/blkdev.h>
#include <linux/capability.h>
#include <linux/sed-opal.h>
#include <linux/slab.h>
#include <linux/spdm_compat.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>
#include <scsi/scsi_host.h>

#include "scsi_spdm.h"
#include "sd.h"
#include "sd_spdm.h"

#define SD_VPD_HEADER_SIZE	4
#define SD_START_IMMED		0x01
#define SD_START		0x01

/* LOGICAL UNIT NOT READY, INITIALIZING COMMAND REQUIRED */
#define ASC_NOT_READY		0x04
#define ASCQ_NEEDS_START	0x02

bool sd_spdm_is_going(struct scsi_device *sdev)
{
	const enum scsi_device_state state = READ_ONCE(sdev->sdev_state);

	return state == SDEV_CANCEL || state == SDEV_DEL;
}

/* Under an enforcing policy sd has not spun the disk up. This does not wait for it. */
static void sd_spdm_start_unit(struct scsi_device *sdev, unsigned long timeout)
{
	static const u8 cdb[6] = { START_STOP, SD_START_IMMED, [4] = SD_START };
	const struct scsi_exec_args args = { .req_flags = BLK_MQ_REQ_PM };

	if (!sdev->no_start_on_add)
		scsi_execute_cmd(sdev, cdb, REQ_OP_DRV_IN, NULL, 0, timeout, 0, &args);
}

/*
 * scsi_execute_cmd() takes a CDB's length from its group code, which an Encapsulated SCSI
 * Command lacks. No retries: a repeated IF-SEND or IF-RECV breaks DSP0286 5.5's sequence.
 */
static int sd_spdm_issue(struct scsi_device *sdev, const struct secproto_cdb *cdb,
			 const struct secproto_cmd *data, unsigned long timeout,
			 struct scsi_sense_hdr *sense, u32 *resid)
{
	struct request_queue *q = sdev->request_queue;
	struct scsi_cmnd *scmd;
	struct request *rq;
	int result;

	/* sd_resume() unlocks a drive while its queue takes nothing else. */
	blk_spdm_awaiting_request(&sdev->sdev_gendev, true);
	rq = scsi_alloc_request(q, data->send ? REQ_OP_DRV_OUT : REQ_OP_DRV_IN, BLK_MQ_REQ_PM);
	blk_spdm_awaiting_request(&sdev->sdev_gendev, false);
	if (IS_ERR(rq))
		return PTR_ERR(rq);
	rq->cmd_flags = (rq->cmd_flags & ~REQ_SPDM_OBEYS) | REQ_SPDM_OWN;
	rq->timeout = timeout;
	rq->rq_flags |= RQF_QUIET;
	scmd = blk_mq_rq_to_pdu(rq);
	scmd->allowed = 0;
	scmd->cmd_len = cdb->len;
	memcpy_and_pad(scmd->cmnd, sizeof(scmd->cmnd), cdb->bytes, cdb->len, 0);

	result = data->len ? spdm_rq_map_kern(rq, data->buf, data->len, GFP_NOIO) : 0;
	if (!result) {
		blk_execute_rq(rq, true);
		result = scmd->result;
		*resid = scmd->resid_len;
		scsi_normalize_sense(scmd->sense_buffer, scmd->sense_len, sense);
	}
	blk_mq_free_request(rq);
	return result;
}

/* Of @data only the direction and the buffer count. */
static enum secproto_status sd_spdm_execute(struct scsi_device *sdev,
					    const struct secproto_cdb *cdb,
					    const struct secproto_cmd *data, unsigned long timeout,
					    u32 *resid)
{
	struct scsi_sense_hdr sense = {};
	const int result = sd_spdm_issue(sdev, cdb, data, timeout, &sense, resid);

	if (sense.sense_key == NOT_READY && sense.asc == ASC_NOT_READY &&
	    sense.ascq == ASCQ_NEEDS_START)
		sd_spdm_start_unit(sdev, timeout);
	return sd_spdm_is_going(sdev) ? SECPROTO_GONE : secproto_scsi_status(result, &sense);
}

static enum secproto_status sd_spdm_submit(struct device *dev, const struct secproto_cmd *cmd,
					   unsigned long timeout, u32 *resid)
{
	struct scsi_device *sdev = to_scsi_device(dev);
	struct secproto_cdb cdb;

	if (!cmd->len && !cmd->layers && scsi_spdm_is_ata(sdev))
		secproto_ata_non_data_cdb(cmd, &cdb);
	else if (secproto_scsi_command(cmd, &cdb))
		return SECPROTO_IO_ERROR;
	return sd_spdm_execute(sdev, &cdb, cmd, timeout, resid);
}

/* scsi_report_opcode() would take a UNIT ATTENTION for a no, and has a timeout of its own. */
static enum secproto_status sd_spdm_ask(struct device *dev, unsigned long timeout)
{
	u8 *answer __free(kfree) = kzalloc(SECPROTO_RSOC_SIZE, GFP_KERNEL);
	const struct secproto_cmd data = { .buf = answer, .len = SECPROTO_RSOC_SIZE };
	struct secproto_cdb cdb = { .len = SECPROTO_CDB_SIZE };
	enum secproto_status status;
	u32 resid = 0;

	if (!answer)
		return SECPROTO_NO_MEMORY;

	secproto_scsi_rsoc_cdb(cdb.bytes);
	status = sd_spdm_execute(to_scsi_device(dev), &cdb, &data, timeout, &resid);
	if (status == SECPROTO_OK &&
	    !secproto_scsi_rsoc_supported(answer, data.len - min(resid, data.len)))
		return SECPROTO_INVALID_COMMAND;
	return status;
}

static bool sd_spdm_abort_command(struct scsi_cmnd *cmd, void *dev)
{
	struct request *rq = scsi_cmd_to_rq(cmd);

	if (&cmd->device->sdev_gendev == dev && blk_rq_is_passthrough(rq) &&
	    (rq->cmd_flags & REQ_SPDM_OWN))
		blk_abort_request(rq);
	return true;
}

/* A suspend drains the disk's queue, and an ATA drive's last flush waits behind the command. */
static void sd_spdm_abort(struct device *dev)
{
	scsi_host_busy_iter(to_scsi_device(dev)->host, sd_spdm_abort_command, dev);
}

static const struct blk_spdm_ops sd_spdm_ops = {
	.submit = sd_spdm_submit,
	.probe = sd_spdm_ask,
	.gate_moved = sd_spdm_gate_moved,
	.abort = sd_spdm_abort,
};

static enum blk_spdm_support sd_spdm_support(const struct scsi_device *sdev, bool usb)
{
	if (sdev->lun)
		return BLK_SPDM_OTHER_LUN;
	if (sd_spdm_is_volume(sdev))
		return BLK_SPDM_NO;
	if (!sdev->no_report_opcodes && sdev->scsi_level >= SCSI_SPC_3)
		return BLK_SPDM_ASK;
	/* Most bridges cannot be asked. The operator's opting in stands for their answer. */
	return usb ? BLK_SPDM_YES : BLK_SPDM_NO;
}

static void sd_spdm_copy_serial(struct scsi_device *sdev, struct blk_spdm_info *info)
{
	const struct scsi_vpd *vpd;

	guard(rcu)();
	vpd = rcu_dereference(sdev->vpd_pg80);
	if (vpd && vpd->len > SD_VPD_HEADER_SIZE)
		memcpy(info->serial, vpd->data + SD_VPD_HEADER_SIZE,
		       min(vpd->len - SD_VPD_HEADER_SIZE, BLK_SPDM_ID_LEN));
}

void sd_spdm_probe(struct scsi_device *sdev)
{
	const bool usb = scsi_spdm_is_behind_usb(sdev);
	/* Whatever translates for an ATA drive rounds lengths up to blocks, past the buffer. */
	const bool translated = usb || scsi_spdm_is_ata(sdev);
	struct blk_spdm_info info = {
		.dev = &sdev->sdev_gendev,
		.target = sdev->sdev_gendev.parent,
		.ops = &sd_spdm_ops,
		.transport = SECPROTO_SCSI,
		.support = sd_spdm_support(sdev, usb),
		.usb = usb,
		.align = translated ? SECPROTO_BLOCK_SIZE : 1,
		.max_len = queue_max_bytes(sdev->request_queue),
		.max_cdb = sdev->host->max_cmd_len,
	};

	memcpy(info.model, sdev->model, strnlen(sdev->model, 16));
	sd_spdm_copy_serial(sdev, &info);
	blk_spdm_add(&info);
}

void sd_spdm_leaving(struct scsi_device *sdev)
{
	blk_spdm_leaving(&sdev->sdev_gendev);
}

void sd_spdm_remove(struct scsi_device *sdev)
{
	blk_spdm_remove(&sdev->sdev_gendev);
}

/*
 * Called while the queue still takes no I/O. sd unlocks a disk now only if it @starts
 * it. libata does so later, when I/O would find the disk locked for as long as the PIN
 * waits for the verdict, and nobody does for a disk that sd_spdm_ioctl() has set up.
 */
void sd_spdm_resume(struct scsi_disk *sdkp, bool starts, bool runtime)
{
	struct device *dev = &sdkp->device->sdev_gendev;
	enum secproto_reset tcg = SECPROTO_POWER_CYCLE;

	/* A disk that was merely stopped keeps its locks. Not so over USB (SIIS Tables 9, 10). */
	if (runtime)
		tcg = scsi_spdm_is_behind_usb(sdkp->device) ? SECPROTO_HARDWARE_RESET :
							      SECPROTO_NO_RESET;
	blk_spdm_reset(dev, BLK_SPDM_RESUME, tcg);
	if (!starts && (!sdkp->security || blk_spdm_guards_pin(dev)))
		opal_unlock_from_suspend(sdkp->opal_dev);
}

/* Offers a command of sed-opal's to the tunnel. Returns false if it is to go in clear. */
bool sd_spdm_tunnel(struct scsi_device *sdev, u16 spsp, u8 secp, void *buffer, size_t len,
		    bool send, int *ret)
{
	const struct secproto_cmd cmd = secproto_cmd(send, secp, spsp, buffer, len);

	return blk_spdm_tunnel(&sdev->sdev_gendev, &cmd, ret);
}

/* Without CONFIG_BLK_SED_OPAL, init_opal_dev() drops its arguments. */
static int __maybe_unused sd_spdm_sec_submit(void *data, u16 spsp, u8 secp, void *buffer,
					     size_t len, bool send)
{
	const struct secproto_cmd cmd = secproto_cmd(send, secp, spsp, buffer, len);

	return blk_spdm_submit(data, &cmd);
}

/*
 * sd sets up sed-opal only for libata's drives. Any other that lists TCG's
 * protocol gets it here, at its first Opal ioctl, so that probing costs nothing.
 */
static void sd_spdm_offer_opal(struct scsi_disk *sdkp)
{
	struct device *dev = &sdkp->device->sdev_gendev;
	struct opal_dev *opal;

	if (sdkp->security || READ_ONCE(sdkp->opal_dev) ||
	    !blk_spdm_lists_protocol(dev, SECPROTO_TCG))
		return;

	opal = init_opal_dev(dev, sd_spdm_sec_submit);
	if (cmpxchg(&sdkp->opal_dev, NULL, opal))
		free_opal_dev(opal);
}

/* Returns false if the ioctl is left to sd. */
bool sd_spdm_ioctl(struct scsi_disk *sdkp, unsigned int cmd, void __user *arg, int *ret)
{
	if (!is_sed_ioctl(cmd) || !capable(CAP_SYS_ADMIN))
		return false;

	/* A resume takes sed-opal's lock, so no command may start one while that is held. */
	*ret = scsi_autopm_get_device(sdkp->device);
	if (!*ret) {
		sd_spdm_offer_opal(sdkp);
		*ret = sed_ioctl(sdkp->opal_dev, cmd, arg);
		scsi_autopm_put_device(sdkp->device);
	}
	return true;
}

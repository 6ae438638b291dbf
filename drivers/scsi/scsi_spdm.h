/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SCSI_SPDM_H
#define _SCSI_SPDM_H

#include <linux/blk-spdm.h>
#include <scsi/scsi_device.h>

struct Scsi_Host;
struct scsi_cmnd;

/* Stands for any channel or any target. */
#define SCSI_SPDM_ANY	(~0U)

/**
 * struct scsi_spdm_ops - the midlayer's way to blk_spdm, which sd provides
 * @gate: blk_spdm_gate(), for a disk or an optical drive
 * @is_outdated: not called; @gate_passthrough asks blk_spdm_is_outdated()
 * @reset: blk_spdm_reset()
 * @reset_begin: blk_spdm_reset_begin()
 * @reset_end: blk_spdm_reset_end()
 * @passed_through: a passthrough command has ended
 * @bus: told of devices on the SCSI bus; the only one that may sleep
 * @user_reset_begin: blk_spdm_user_reset_begin(), or NULL to have @reset_begin called
 * @gate_passthrough: a passthrough command is being dispatched
 * @must_obey: whether the calling task's passthrough obeys a drive's access
 * @is_held: blk_spdm_defers_io()
 * @outlasts_reset: blk_spdm_outlasts_reset()
 *
 * The last four may be NULL.
 */
struct scsi_spdm_ops {
	blk_status_t (*gate)(struct device *dev, struct request *rq);
	bool (*is_outdated)(struct device *dev);
	void (*reset)(struct device *dev, enum blk_spdm_trigger trigger, enum secproto_reset tcg);
	void (*reset_begin)(struct device *dev, enum blk_spdm_trigger trigger,
			    enum secproto_reset tcg);
	void (*reset_end)(struct device *dev);
	void (*passed_through)(struct scsi_cmnd *cmd);
	struct notifier_block *bus;
	void (*user_reset_begin)(struct device *dev, enum blk_spdm_trigger trigger,
				 enum secproto_reset tcg);
	blk_status_t (*gate_passthrough)(struct scsi_device *sdev, struct scsi_cmnd *cmd);
	bool (*must_obey)(void);
	bool (*is_held)(struct device *dev);
	bool (*outlasts_reset)(struct device *dev, struct request *rq);
};

/* In &request.cmd_flags, where SCSI has no use for them */
#define REQ_SPDM_OBEYS	REQ_DRV		/* a passthrough obeys the drive's access */
#define REQ_SPDM_OWN	REQ_IDLE	/* blk_spdm has issued it */

/* The types that sd drives */
static inline bool scsi_spdm_is_disk(const struct scsi_device *sdev)
{
	return sdev->type == TYPE_DISK || sdev->type == TYPE_ZBC || sdev->type == TYPE_MOD ||
	       sdev->type == TYPE_RBC;
}

/* Those that sr does */
static inline bool scsi_spdm_is_optical(const struct scsi_device *sdev)
{
	return sdev->type == TYPE_ROM || sdev->type == TYPE_WORM;
}

/* SAT fixes the vendor's name. */
static inline bool scsi_spdm_is_ata(const struct scsi_device *sdev)
{
	return !strncmp(sdev->vendor, "ATA     ", 8);
}

/* By the bus's name, since SCSI may not depend on usbcore. */
static inline bool scsi_spdm_is_behind_usb(const struct scsi_device *sdev)
{
	const struct device *dev;

	for (dev = &sdev->sdev_gendev; dev; dev = dev->parent)
		if (dev->bus && !strcmp(dev->bus->name, "usb"))
			return true;
	return false;
}

#ifdef CONFIG_SD_SPDM
extern const struct scsi_spdm_ops __rcu *scsi_spdm_ops;
DECLARE_STATIC_KEY_FALSE(scsi_spdm_gating);

void scsi_spdm_register(const struct scsi_spdm_ops *ops);
void scsi_spdm_unregister(const struct scsi_spdm_ops *ops);
void scsi_spdm_set_gating(bool on);
void scsi_spdm_for_each(int (*fn)(struct device *dev, void *unused));

blk_status_t __scsi_spdm_gate(struct scsi_device *sdev, struct request *rq);
bool scsi_spdm_is_busy(struct scsi_device *sdev);
bool scsi_spdm_set_aside(struct scsi_device *sdev, struct request *rq);
bool scsi_spdm_outlasts_reset(struct scsi_cmnd *cmd);
void scsi_spdm_allocated(struct request *rq);
void scsi_spdm_executing(struct scsi_cmnd *cmd);
void scsi_spdm_passed_through(struct scsi_cmnd *cmd);

void scsi_spdm_sense(struct scsi_device *sdev, const struct scsi_sense_hdr *sense);
void scsi_spdm_cut_off(struct scsi_device *sdev);
void scsi_spdm_changing(struct scsi_device *sdev, enum scsi_device_state state);
void scsi_spdm_changed(struct scsi_device *sdev);
void scsi_spdm_reported(struct Scsi_Host *shost, unsigned int channel, unsigned int id);
void scsi_spdm_resetting(struct scsi_device *sdev, enum blk_spdm_trigger trigger);
void scsi_spdm_recovering(struct Scsi_Host *shost);
void scsi_spdm_recovered(struct Scsi_Host *shost);

static inline blk_status_t scsi_spdm_gate(struct scsi_device *sdev, struct request *rq)
{
	if (static_branch_unlikely(&scsi_spdm_gating) || unlikely(blk_rq_is_passthrough(rq)))
		return __scsi_spdm_gate(sdev, rq);
	return BLK_STS_OK;
}
#else
static inline bool scsi_spdm_is_busy(struct scsi_device *sdev) { return false; }
static inline bool scsi_spdm_outlasts_reset(struct scsi_cmnd *cmd) { return false; }
static inline void scsi_spdm_allocated(struct request *rq) {}
static inline void scsi_spdm_executing(struct scsi_cmnd *cmd) {}
static inline void scsi_spdm_passed_through(struct scsi_cmnd *cmd) {}
static inline void scsi_spdm_sense(struct scsi_device *sdev, const struct scsi_sense_hdr *sense) {}
static inline void scsi_spdm_cut_off(struct scsi_device *sdev) {}
static inline void scsi_spdm_changing(struct scsi_device *sdev, enum scsi_device_state state) {}
static inline void scsi_spdm_changed(struct scsi_device *sdev) {}
static inline void scsi_spdm_reported(struct Scsi_Host *shost, unsigned int channel,
				      unsigned int id) {}
static inline void scsi_spdm_resetting(struct scsi_device *sdev, enum blk_spdm_trigger trigger) {}
static inline void scsi_spdm_recovering(struct Scsi_Host *shost) {}
static inline void scsi_spdm_recovered(struct Scsi_Host *shost) {}

static inline blk_status_t scsi_spdm_gate(struct scsi_device *sdev, struct request *rq)
{
	return BLK_STS_OK;
}

static inline bool scsi_spdm_set_aside(struct scsi_device *sdev, struct request *rq)
{
	return false;
}
#endif

#endif /* _SCSI_SPDM_H */

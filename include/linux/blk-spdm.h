/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a storage driver has its drives attested. See
 * Documentation/block/spdm/driver-api.rst.
 */
#ifndef _LINUX_BLK_SPDM_DRIVER_H
#define _LINUX_BLK_SPDM_DRIVER_H

#include <linux/blk-mq.h>
#include <linux/jump_label.h>
#include <linux/secproto.h>
#include <linux/types.h>

struct device;
struct notifier_block;
struct pci_dev;

/**
 * struct blk_spdm_ops - how to reach a drive
 * @submit: issues one command and waits for it, for about @timeout jiffies at
 *	most. It must not repeat the command. If it knows that fewer bytes
 *	arrived than there was room for, it sets @resid to the difference.
 * @probe: asks whether the drive has security commands, and returns
 *	%SECPROTO_OK if so. Needed only for %BLK_SPDM_ASK.
 * @gate_moved: blk_spdm_gate_state() may have changed. This is where a driver makes
 *	the disks of a drive that has become allowed. It must not wait for the drive.
 *	A memory card, which no policy gates, needs none.
 * @abort: has the command that is with the drive time out now, and need not wait for
 *	that. Needed only if the driver's suspend or shutdown would wait for it.
 *
 * All may sleep, and none is called once blk_spdm_remove() has returned. The first
 * two are called one at a time for each drive, and must work while it resumes;
 * runtime power management is the caller's job.
 */
struct blk_spdm_ops {
	enum secproto_status (*submit)(struct device *dev, const struct secproto_cmd *cmd,
				       unsigned long timeout, u32 *resid);
	enum secproto_status (*probe)(struct device *dev, unsigned long timeout);
	void (*gate_moved)(struct device *dev);
	void (*abort)(struct device *dev);
};

/**
 * enum blk_spdm_support - whether a drive may be sent security commands
 * @BLK_SPDM_NO: it does not advertise them
 * @BLK_SPDM_YES: it does
 * @BLK_SPDM_ASK: &blk_spdm_ops.probe finds out
 * @BLK_SPDM_OTHER_LUN: it is a logical unit that DSP0286 7.2.2.3 forbids asking
 */
enum blk_spdm_support {
	BLK_SPDM_NO,
	BLK_SPDM_YES,
	BLK_SPDM_ASK,
	BLK_SPDM_OTHER_LUN,
};

#define BLK_SPDM_ID_LEN		64

/**
 * struct blk_spdm_info - what the driver knows of a drive
 * @dev: the controller, logical unit or card, which names the drive and is its parent
 * @target: the parent of @dev if that is a logical unit. The others under it share
 *	the verdict of the one that is not %BLK_SPDM_OTHER_LUN.
 * @pdev: the PCI function that is the drive itself, for its DOE mailbox, or NULL
 * @ops: how to reach it
 * @transport: its command set
 * @support: whether it has security commands
 * @usb: it is behind USB, and is left alone unless the operator has opted in
 * @scan_follows: its disks are yet to be found, and blk_spdm_scanned() will say when
 * @align: every transfer is padded to a multiple of this power of two
 * @max_len: the longest transfer that the host can make
 * @max_cdb: the longest CDB that it can send, for SCSI
 * @model: as the drive gives it; any bytes, padded with spaces or zeros
 * @serial: likewise
 */
struct blk_spdm_info {
	struct device *dev;
	struct device *target;
	struct pci_dev *pdev;
	const struct blk_spdm_ops *ops;
	enum secproto_transport transport;
	enum blk_spdm_support support;
	bool usb;
	bool scan_follows;
	u32 align;
	u32 max_len;
	u16 max_cdb;
	char model[BLK_SPDM_ID_LEN + 1];
	char serial[BLK_SPDM_ID_LEN + 1];
};

/*
 * Why a drive is attested. Those from %BLK_SPDM_UNIT_ATTENTION on are resets. One
 * event is often reported as several of them, and is then named for the last here.
 */
enum blk_spdm_trigger {
	BLK_SPDM_PROBE,
	BLK_SPDM_REQUEST,
	BLK_SPDM_TIMER,
	BLK_SPDM_UNIT_ATTENTION,
	BLK_SPDM_CONTROLLER_RESET,
	BLK_SPDM_RECONNECT,
	BLK_SPDM_SUBSYSTEM_RESET,
	BLK_SPDM_LUN_RESET,
	BLK_SPDM_TARGET_RESET,
	BLK_SPDM_BUS_RESET,
	BLK_SPDM_HOST_RESET,
	BLK_SPDM_LINK_RESET,
	BLK_SPDM_POWER_ON,
	BLK_SPDM_RESUME,
	BLK_SPDM_FIRMWARE,
};

/**
 * enum blk_spdm_gate_state - what becomes of a drive's I/O
 * @BLK_SPDM_OPEN: it goes to the drive
 * @BLK_SPDM_HELD: it waits
 * @BLK_SPDM_SHUT: it fails
 */
enum blk_spdm_gate_state {
	BLK_SPDM_OPEN,
	BLK_SPDM_HELD,
	BLK_SPDM_SHUT,
};

DECLARE_STATIC_KEY_FALSE(blk_spdm_gating);

/* Whether the policy can keep I/O from a drive. Test this before each use of the gate. */
static __always_inline bool blk_spdm_is_gating(void)
{
	return static_branch_unlikely(&blk_spdm_gating);
}

/* Outside a flush sequence, ->end_io marks a clone, whose bios belong to dm-multipath's request. */
static inline bool blk_spdm_is_clone(struct request *rq)
{
	return rq->end_io && !(rq->rq_flags & RQF_FLUSH_SEQ) && !blk_rq_is_passthrough(rq);
}

bool blk_spdm_covers_all(void);

int blk_spdm_add(const struct blk_spdm_info *info);
void blk_spdm_scanned(struct device *dev);
void blk_spdm_leaving(struct device *dev);
void blk_spdm_remove(struct device *dev);

void blk_spdm_reset(struct device *dev, enum blk_spdm_trigger trigger, enum secproto_reset tcg);
void blk_spdm_reset_begin(struct device *dev, enum blk_spdm_trigger trigger,
			  enum secproto_reset tcg);
void blk_spdm_user_reset_begin(struct device *dev, enum blk_spdm_trigger trigger,
			       enum secproto_reset tcg);
void blk_spdm_reset_end(struct device *dev);
void blk_spdm_download(struct device *dev, unsigned int busy_ms);
void blk_spdm_end_download(struct device *dev);
bool blk_spdm_is_outdated(struct device *dev);
bool blk_spdm_wait_verdict(struct device *dev);

enum blk_spdm_gate_state blk_spdm_gate_state(struct device *dev);
blk_status_t blk_spdm_gate(struct device *dev, struct request *rq);
blk_status_t blk_spdm_reroute(struct device *dev, struct request *rq, struct block_device *bdev);
blk_status_t blk_spdm_resubmit(struct device *dev, struct request *rq);
bool blk_spdm_defers_io(struct device *dev);
bool blk_spdm_outlasts_reset(struct device *dev, struct request *rq);
void blk_spdm_awaiting_request(struct device *dev, bool waits);
bool blk_spdm_holds_in_queue(struct request_queue *q);
void blk_spdm_before_freeze(struct device *dev, struct request_queue *q);
void blk_spdm_wait_gate(struct device *dev);
void blk_spdm_watch_gating(struct notifier_block *nb);
void blk_spdm_unwatch_gating(struct notifier_block *nb);

bool blk_spdm_guards_passthrough(void);
blk_status_t blk_spdm_gate_passthrough(struct device *dev, struct request *rq,
				       enum secproto_payload payload,
				       const struct secproto_cmd *cmd);

bool blk_spdm_guards_pin(struct device *dev);
bool blk_spdm_lists_protocol(struct device *dev, u8 protocol);
bool blk_spdm_tunnel(struct device *dev, const struct secproto_cmd *cmd, int *ret);
int blk_spdm_submit(struct device *dev, const struct secproto_cmd *cmd);

int blk_spdm_register_translator(struct notifier_block *nb);
void blk_spdm_unregister_translator(struct notifier_block *nb);

#endif /* _LINUX_BLK_SPDM_DRIVER_H */

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a storage driver has its drives attested. See
 * Documentation/block/spdm/driver-api.rst.
 */
#ifndef _LINUX_BLK_SPDM_DRIVER_H
#define _LINUX_BLK_SPDM_DRIVER_H

#include <linux/secproto.h>
#include <linux/types.h>

struct device;
struct notifier_block;

/**
 * struct blk_spdm_ops - how to reach a drive
 * @submit: issues one command and waits for it, for about @timeout jiffies at
 *	most. It must not repeat the command. If it knows that fewer bytes
 *	arrived than there was room for, it sets @resid to the difference.
 * @probe: asks whether the drive has security commands, and returns
 *	%SECPROTO_OK if so. Needed only for %BLK_SPDM_ASK.
 *
 * Both may sleep, and must work while the drive resumes; runtime power
 * management is the caller's job. They are called one at a time for each drive,
 * and never once blk_spdm_remove() has returned.
 */
struct blk_spdm_ops {
	enum secproto_status (*submit)(struct device *dev, const struct secproto_cmd *cmd,
				       unsigned long timeout, u32 *resid);
	enum secproto_status (*probe)(struct device *dev, unsigned long timeout);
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
 * @dev: the controller or logical unit, which names the drive and is its parent
 * @ops: how to reach it
 * @transport: its command set
 * @support: whether it has security commands
 * @usb: it is behind USB, and is left alone unless the operator has opted in
 * @align: every transfer is padded to a multiple of this power of two
 * @max_len: the longest transfer that the host can make
 * @model: as the drive gives it; any bytes, padded with spaces or zeros
 * @serial: likewise
 */
struct blk_spdm_info {
	struct device *dev;
	const struct blk_spdm_ops *ops;
	enum secproto_transport transport;
	enum blk_spdm_support support;
	bool usb;
	u32 align;
	u32 max_len;
	char model[BLK_SPDM_ID_LEN + 1];
	char serial[BLK_SPDM_ID_LEN + 1];
};

int blk_spdm_add(const struct blk_spdm_info *info);
void blk_spdm_remove(struct device *dev);
void blk_spdm_reset(struct device *dev);

bool blk_spdm_lists_protocol(struct device *dev, u8 protocol);
bool blk_spdm_tunnel(struct device *dev, const struct secproto_cmd *cmd, int *ret);
int blk_spdm_submit(struct device *dev, const struct secproto_cmd *cmd);

int blk_spdm_register_translator(struct notifier_block *nb);
void blk_spdm_unregister_translator(struct notifier_block *nb);

#endif /* _LINUX_BLK_SPDM_DRIVER_H */

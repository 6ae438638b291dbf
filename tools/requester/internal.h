/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder share. */
#ifndef REQUESTER_INTERNAL_H
#define REQUESTER_INTERNAL_H

#include <linux/blk-spdm.h>

#include "requester.h"

struct device {
	const char *node;
	int fd;			/* -1 until the first command */
	bool *reached;		/* set before the first command */
	int error;		/* the errno with which the host has refused a command, or 0 */
};

/* device.c */
int device_ioctl(struct device *dev, unsigned long request, void *argument);
enum secproto_status device_status(struct device *dev, int error);

/* nvme.c and scsi.c */
extern const struct blk_spdm_ops nvme_passthrough;
extern const struct blk_spdm_ops scsi_passthrough;

/* keys.c */
int keyring_add(struct key **keyring, const u8 *der, size_t len);

#endif /* REQUESTER_INTERNAL_H */

// SPDX-License-Identifier: GPL-2.0
/* The files of /sys/class/blk_spdm that can be written. */

#include <linux/capability.h>
#include <linux/sysfs.h>

#include "control.h"

static ssize_t attest_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	const bool new_identity = sysfs_streq(buf, "new-identity");

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!new_identity && !sysfs_streq(buf, "1"))
		return -EINVAL;
	if (new_identity)
		blk_spdm_audit_new_identity(to_blk_spdm_drive(dev));
	return blk_spdm_attest(to_blk_spdm_drive(dev), new_identity ? BLK_SPDM_NEW_IDENTITY : 0) ?:
	       count;
}
static DEVICE_ATTR_WO(attest);

static struct attribute *blk_spdm_attest_attrs[] = { &dev_attr_attest.attr, NULL };

const struct attribute_group blk_spdm_attest_group = { .attrs = blk_spdm_attest_attrs };

// SPDX-License-Identifier: GPL-2.0
/* session/ in sysfs, which is there while a session is open. */

#include <linux/sysfs.h>

#include "report.h"

#define BLK_SPDM_SESSION_ATTR(name, ...)							\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf)	\
{												\
	struct blk_spdm_report *report = dev_get_drvdata(dev);					\
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_report_status(report);	\
	const struct spdm_session_info *session = &status.session;				\
												\
	return blk_spdm_has_session(&status) ? sysfs_emit(buf, __VA_ARGS__) : -ENODATA;		\
}												\
static DEVICE_ATTR_RO(name)

BLK_SPDM_SESSION_ATTR(id, "%08x\n", session->id);
BLK_SPDM_SESSION_ATTR(kind, "%s\n", blk_spdm_session_kind(session));
BLK_SPDM_SESSION_ATTR(version, "1.%u\n", session->version & 0xf);
BLK_SPDM_SESSION_ATTR(layout, "%s\n", session->layout->name);
BLK_SPDM_SESSION_ATTR(dhe, "%s\n", session->dhe ?: "none");
BLK_SPDM_SESSION_ATTR(aead, "%s\n", session->aead);
BLK_SPDM_SESSION_ATTR(encrypted, "%d\n", session->encrypted);
BLK_SPDM_SESSION_ATTR(mutual, "%d\n", session->mutual);
BLK_SPDM_SESSION_ATTR(heartbeat_period, "%u\n", session->heartbeat_period);
BLK_SPDM_SESSION_ATTR(key_updates, "%u\n", session->key_updates);

struct attribute *blk_spdm_session_attrs[] = {
	&dev_attr_id.attr,
	&dev_attr_kind.attr,
	&dev_attr_version.attr,
	&dev_attr_layout.attr,
	&dev_attr_dhe.attr,
	&dev_attr_aead.attr,
	&dev_attr_encrypted.attr,
	&dev_attr_mutual.attr,
	&dev_attr_heartbeat_period.attr,
	&dev_attr_key_updates.attr,
	NULL
};

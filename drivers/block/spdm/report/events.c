// SPDX-License-Identifier: GPL-2.0
/* Each event goes out twice: as a uevent, and over netlink. */

#include <net/netlink.h>

#include "report.h"

/* Raises the event whose netlink command is @cmd. */
void blk_spdm_report_event(struct blk_spdm_report *report, u8 cmd)
{
	char *measurements[2] = { "BLK_SPDM_EVENT=measurements-changed", NULL };
	struct kobject *kobj = &report->dev->kobj;

	switch (cmd) {
	case BLK_SPDM_CMD_ADD_NTF:
	case BLK_SPDM_CMD_REMOVE_NTF:
		/* The driver core raises these uevents. */
		break;
	case BLK_SPDM_CMD_SESSION_NTF:
		kobject_uevent(kobj, KOBJ_CHANGE);
		break;
	default:
		sysfs_notify(kobj, NULL, "state");
		sysfs_notify(kobj, NULL, "access");
		kobject_uevent_env(kobj, KOBJ_CHANGE,
				   cmd == BLK_SPDM_CMD_MEASUREMENTS_NTF ? measurements : NULL);
	}
	blk_spdm_multicast(report, cmd, NULL, NULL);
}

static bool blk_spdm_put_reset(struct sk_buff *skb, const void *arg)
{
	const struct blk_spdm_reset_event *reset = arg;

	return nla_put_string(skb, BLK_SPDM_A_DRIVE_RESET, blk_spdm_trigger_name(reset->trigger)) ||
	       nla_put_string(skb, BLK_SPDM_A_DRIVE_TCG_RESET, secproto_reset_name(reset->tcg));
}

void blk_spdm_report_reset(struct blk_spdm_report *report, struct blk_spdm_reset_event reset)
{
	char name[48], tcg[48];
	char *env[4] = { "BLK_SPDM_EVENT=reset", name, tcg, NULL };

	snprintf(name, sizeof(name), "BLK_SPDM_RESET=%s", blk_spdm_trigger_name(reset.trigger));
	snprintf(tcg, sizeof(tcg), "BLK_SPDM_TCG_RESET=%s", secproto_reset_name(reset.tcg));
	kobject_uevent_env(&report->dev->kobj, KOBJ_CHANGE, env);
	blk_spdm_multicast(report, BLK_SPDM_CMD_RESET_NTF, blk_spdm_put_reset, &reset);
}

static bool blk_spdm_put_sharing(struct sk_buff *skb, const void *arg)
{
	const struct blk_spdm_sharing *sharing = arg;

	return nla_put_string(skb, BLK_SPDM_A_DRIVE_SHARED_WITH, sharing->other) ||
	       nla_put(skb, BLK_SPDM_A_DRIVE_SHARED_KEY, SHA256_DIGEST_SIZE, sharing->digest);
}

void blk_spdm_report_sharing(struct blk_spdm_report *report, const struct blk_spdm_sharing *sharing)
{
	char with[sizeof("BLK_SPDM_SHARED_WITH=") + sizeof(sharing->other)];
	char *env[3] = { "BLK_SPDM_EVENT=shared-key", with, NULL };

	dev_warn_ratelimited(report->dev,
			     "has proved the same key as %s, so one is a relay or a clone; inspect both, and trust neither until then\n",
			     sharing->other);
	snprintf(with, sizeof(with), "BLK_SPDM_SHARED_WITH=%s", sharing->other);
	kobject_uevent_env(&report->dev->kobj, KOBJ_CHANGE, env);
	blk_spdm_multicast(report, BLK_SPDM_CMD_SHARED_KEY_NTF, blk_spdm_put_sharing, sharing);
}

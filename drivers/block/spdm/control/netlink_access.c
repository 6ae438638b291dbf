// SPDX-License-Identifier: GPL-2.0
/* The netlink requests that decide on a drive, and that promise to. */

#include <linux/xarray.h>

#include "control.h"

/* The ports of the sockets that have promised. Its lock protects blk_spdm_params.has_rules. */
static DEFINE_XARRAY(blk_spdm_daemons);

static int blk_spdm_nl_decide(struct genl_info *info, struct blk_spdm_drive *drive)
{
	const struct nlattr *authority = info->attrs[BLK_SPDM_A_DRIVE_AUTHORITY];
	struct blk_spdm_decision decision = {
		.authority = authority ? nla_get_u32(authority) : BLK_SPDM_AUTHORITY_OPERATOR,
	};
	const char *why;
	u64 generation;
	int ret;

	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_GENERATION) ||
	    GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_ACCESS))
		return blk_spdm_nl_refuse(info, -EINVAL,
					  "a decision names a generation and an access");
	if (decision.authority == BLK_SPDM_AUTHORITY_POLICY)
		return blk_spdm_nl_refuse(info, -EINVAL, "the authority is rules or operator");
	generation = nla_get_u64(info->attrs[BLK_SPDM_A_DRIVE_GENERATION]);
	decision.access = nla_get_u32(info->attrs[BLK_SPDM_A_DRIVE_ACCESS]);

	ret = blk_spdm_decide(drive, generation, decision, &why);
	if (ret)
		return blk_spdm_nl_refuse(info, ret, why);
	blk_spdm_audit_decision(drive, generation, decision);
	return 0;
}

int blk_spdm_nl_access_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?:
	       blk_spdm_nl_permit(skb, info->extack) ?:
	       blk_spdm_nl_decide(info, drive) ?:
	       blk_spdm_reply(info, drive);
}

/* @entry is NULL for a socket that has been closed. */
static int blk_spdm_set_daemon(u32 port, void *entry)
{
	int ret;

	xa_lock(&blk_spdm_daemons);
	ret = xa_err(__xa_store(&blk_spdm_daemons, port, entry, GFP_KERNEL));
	WRITE_ONCE(blk_spdm_params.has_rules, !xa_empty(&blk_spdm_daemons));
	xa_unlock(&blk_spdm_daemons);
	return ret;
}

int blk_spdm_nl_rules_serve_doit(struct sk_buff *skb, struct genl_info *info)
{
	const int ret = blk_spdm_nl_permit(skb, info->extack);

	if (ret)
		return ret;
	if (!net_eq(genl_info_net(info), &init_net))
		return blk_spdm_nl_refuse(info, -EINVAL, "this network namespace gets no events");
	if (blk_spdm_set_daemon(info->snd_portid, xa_mk_value(0)))
		return blk_spdm_nl_no_memory(info);
	return 0;
}

static int blk_spdm_socket_event(struct notifier_block *nb, unsigned long event, void *arg)
{
	const struct netlink_notify *socket = arg;

	if (event == NETLINK_URELEASE && socket->protocol == NETLINK_GENERIC &&
	    net_eq(socket->net, &init_net))
		blk_spdm_set_daemon(socket->portid, NULL);
	return NOTIFY_DONE;
}

static struct notifier_block blk_spdm_socket_watcher = { .notifier_call = blk_spdm_socket_event };

void __init blk_spdm_daemons_init(void)
{
	netlink_register_notifier(&blk_spdm_socket_watcher);
}

void blk_spdm_daemons_exit(void)
{
	netlink_unregister_notifier(&blk_spdm_socket_watcher);
	xa_destroy(&blk_spdm_daemons);
}

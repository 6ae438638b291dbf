// SPDX-License-Identifier: GPL-2.0
/* The netlink requests for sessions. */

#include "control.h"

static int blk_spdm_nl_session(struct sk_buff *skb, struct genl_info *info,
			       blk_spdm_transaction_fn *fn)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?:
	       blk_spdm_nl_permit(skb, info->extack) ?:
	       blk_spdm_nl_transact(drive, fn, NULL, info->extack) ?:
	       blk_spdm_reply(info, drive);
}

int blk_spdm_nl_session_open_doit(struct sk_buff *skb, struct genl_info *info)
{
	return blk_spdm_nl_session(skb, info, blk_spdm_session_open);
}

int blk_spdm_nl_session_update_doit(struct sk_buff *skb, struct genl_info *info)
{
	return blk_spdm_nl_session(skb, info, blk_spdm_session_update);
}

int blk_spdm_nl_session_close_doit(struct sk_buff *skb, struct genl_info *info)
{
	return blk_spdm_nl_session(skb, info, blk_spdm_session_close);
}

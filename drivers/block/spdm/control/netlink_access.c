// SPDX-License-Identifier: GPL-2.0
/* The netlink request that decides on a drive. */

#include "control.h"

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
	return ret ? blk_spdm_nl_refuse(info, ret, why) : 0;
}

int blk_spdm_nl_access_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?:
	       blk_spdm_nl_permit(skb, info->extack) ?:
	       blk_spdm_nl_decide(info, drive) ?:
	       blk_spdm_reply(info, drive);
}

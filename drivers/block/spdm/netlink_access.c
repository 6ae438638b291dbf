// SPDX-License-Identifier: GPL-2.0
/* The netlink request that decides on a drive, and when it is refused. */

#include "netlink.h"

/* @generation is the leader's own. */
static int blk_spdm_try_decision(struct genl_info *info, struct blk_spdm_drive *drive,
				 u64 generation, struct blk_spdm_ruling ruling)
{
	const bool by_rules = ruling.authority == BLK_SPDM_AUTHORITY_RULES;

	lockdep_assert_held(&drive->lock);

	if (drive->gone)
		return blk_spdm_nl_refuse(info, -ENODEV, "no such drive");
	if (secproto_is_card(drive->info.transport))
		return blk_spdm_nl_refuse(info, -EOPNOTSUPP, "no policy gates a memory card");
	if (!blk_spdm_enforces())
		return blk_spdm_nl_refuse(info, -EOPNOTSUPP,
					  "the policy 'report' gates no drive; set blk_spdm.policy");
	if (generation != drive->status.generation || blk_spdm_follows(drive))
		return blk_spdm_nl_refuse(info, -ESTALE,
					  "the decision is stale: the drive has another generation");
	/* A person can shut out a drive at any moment, even one that never answers. */
	if ((by_rules || ruling.access == BLK_SPDM_ACCESS_ALLOWED) &&
	    (drive->status.pending || blk_spdm_check_stale(drive)))
		return blk_spdm_nl_refuse(info, -ESTALE,
					  "the decision is stale: the drive is being attested again");
	if (by_rules && drive->ruling.authority == BLK_SPDM_AUTHORITY_OPERATOR)
		return blk_spdm_nl_refuse(info, -EBUSY, "an operator has decided on the drive");

	blk_spdm_decide(drive, ruling);
	return 0;
}

static int blk_spdm_nl_decide(struct genl_info *info, struct blk_spdm_drive *lun)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_leader(lun);
	const struct nlattr *authority = info->attrs[BLK_SPDM_A_DRIVE_AUTHORITY];
	struct blk_spdm_ruling ruling = {
		.authority = authority ? nla_get_u32(authority) : BLK_SPDM_AUTHORITY_OPERATOR,
	};
	u64 generation;

	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_GENERATION) ||
	    GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_ACCESS))
		return blk_spdm_nl_refuse(info, -EINVAL,
					  "a decision names a generation and an access");
	if (ruling.authority == BLK_SPDM_AUTHORITY_POLICY)
		return blk_spdm_nl_refuse(info, -EINVAL, "the authority is rules or operator");
	generation = nla_get_u64(info->attrs[BLK_SPDM_A_DRIVE_GENERATION]);
	ruling.access = nla_get_u32(info->attrs[BLK_SPDM_A_DRIVE_ACCESS]);

	guard(blk_spdm_noio)();
	guard(mutex)(&drive->lock);
	if (drive != lun)
		generation -= lun->generation_offset;
	return blk_spdm_try_decision(info, drive, generation, ruling);
}

int blk_spdm_nl_access_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?:
	       blk_spdm_nl_permit(skb, info->extack) ?:
	       blk_spdm_nl_decide(info, drive) ?:
	       blk_spdm_reply(info, drive, blk_spdm_status(drive));
}

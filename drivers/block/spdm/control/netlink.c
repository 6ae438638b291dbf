// SPDX-License-Identifier: GPL-2.0
/* The netlink requests that get and attest drives, and what all requests share. */

#include <linux/capability.h>

#include "control.h"

/* Returns @err. */
int blk_spdm_nl_refuse(const struct genl_info *info, int err, const char *why)
{
	GENL_SET_ERR_MSG_FMT(info, "%s", why);
	return err;
}

/* Returns -ENOMEM. */
int blk_spdm_nl_no_memory(const struct genl_info *info)
{
	return blk_spdm_nl_refuse(info, -ENOMEM, "the host ran out of memory");
}

static int blk_spdm_nl_removed(struct netlink_ext_ack *extack)
{
	NL_SET_ERR_MSG(extack, "the drive, or its LUN 0, has been removed meanwhile");
	return -ENODEV;
}

/* GENL_ADMIN_PERM would ask for CAP_NET_ADMIN, which is no licence to command drives. */
int blk_spdm_nl_permit(const struct sk_buff *request, struct netlink_ext_ack *extack)
{
	if (netlink_capable(request, CAP_SYS_ADMIN))
		return 0;
	NL_SET_ERR_MSG(extack, "talking to a drive or deciding on it needs CAP_SYS_ADMIN");
	return -EPERM;
}

/* Returns a reference to the drive that a request names, or an error pointer. */
struct blk_spdm_drive *blk_spdm_nl_drive(const struct genl_info *info)
{
	const struct nlattr *name = info->attrs[BLK_SPDM_A_DRIVE_NAME];
	struct blk_spdm_drive *drive;

	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_NAME)) {
		GENL_SET_ERR_MSG(info, "the request names no drive");
		return ERR_PTR(-EINVAL);
	}
	drive = blk_spdm_find(nla_data(name));
	if (!drive)
		NL_SET_ERR_MSG_ATTR(info->extack, name, "no such drive");
	return drive ?: ERR_PTR(-ENODEV);
}

/* blk_spdm_transact(), with the account of a failure in @extack. */
int blk_spdm_nl_transact(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
			 struct netlink_ext_ack *extack)
{
	struct spdm_error error = {};
	const int ret = blk_spdm_transact(drive, fn, arg, &error);

	if (ret == -ENODEV)
		return blk_spdm_nl_removed(extack);
	/* Netlink takes -EINTR for the start of a dump, and would not answer at all. */
	if (ret == -EINTR) {
		NL_SET_ERR_MSG(extack, "a signal has ended the wait for the drive");
		return -ECANCELED;
	}
	/* An extack holds 80 bytes, with the module's name and the NUL. */
	if (ret)
		NL_SET_ERR_MSG_FMT(extack, "%.69s", error.detail);
	return ret;
}

/* Ends a message with the piece of @part at @offset, and moves that on. True is no room. */
bool blk_spdm_put_piece(struct sk_buff *skb, struct bytecursor part, u32 *offset)
{
	const size_t len = min_t(size_t, part.len - *offset, BLK_SPDM_PIECE_SIZE);

	if (nla_put_u32(skb, BLK_SPDM_A_DRIVE_PART_SIZE, part.len) ||
	    nla_put_u32(skb, BLK_SPDM_A_DRIVE_OFFSET, *offset) ||
	    (len && nla_put(skb, BLK_SPDM_A_DRIVE_DATA, len, part.data + *offset)))
		return true;
	*offset += len;
	return false;
}

static int blk_spdm_reply_with(struct genl_info *info, struct blk_spdm_drive *drive,
			       const struct blk_spdm_status *status)
{
	struct sk_buff *skb = blk_spdm_drive_message(info, &drive->report, status);

	return skb ? genlmsg_reply(skb, info) : blk_spdm_nl_no_memory(info);
}

/* Answers a request with the drive as it is now. */
int blk_spdm_reply(struct genl_info *info, struct blk_spdm_drive *drive)
{
	struct blk_spdm_status now __free(blk_spdm_status) = blk_spdm_report_status(&drive->report);

	return blk_spdm_reply_with(info, drive, &now);
}

int blk_spdm_nl_drive_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?: blk_spdm_reply(info, drive);
}

static int blk_spdm_nl_attest(struct genl_info *info, struct blk_spdm_drive *drive)
{
	const bool new_identity = nla_get_flag(info->attrs[BLK_SPDM_A_DRIVE_NEW_IDENTITY]);
	const bool capture = nla_get_flag(info->attrs[BLK_SPDM_A_DRIVE_CAPTURE]);
	struct blk_spdm_status status __free(blk_spdm_status) = {};
	int ret;

	if (new_identity)
		blk_spdm_audit_new_identity(drive);
	ret = blk_spdm_attest(drive, (new_identity ? BLK_SPDM_NEW_IDENTITY : 0) |
				     (capture ? BLK_SPDM_CAPTURE : 0));

	/* As in blk_spdm_nl_transact(), -EINTR must not get out. */
	if (ret == -EINTR)
		return blk_spdm_nl_refuse(info, -EINPROGRESS,
					  "a signal has ended the wait; the attestation goes on");
	/* A LUN that has gone is not told of the verdict that its leader got. */
	if (ret == -ENODEV || blk_spdm_is_dead(drive))
		return blk_spdm_nl_removed(info->extack);

	/*
	 * By now somebody else may have asked again, which does not undo the verdict. But a
	 * LUN that has just found or lost its leader may have none, and so no reason.
	 */
	status = blk_spdm_snapshot(drive);
	if (!ret && status.verdict.reason)
		return blk_spdm_reply_with(info, drive, &status);
	return blk_spdm_nl_refuse(info, -EAGAIN, "its LUN 0 has come or gone meanwhile; ask again");
}

int blk_spdm_nl_attest_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?:
	       blk_spdm_nl_permit(skb, info->extack) ?:
	       blk_spdm_nl_attest(info, drive);
}

/* Generic netlink does not look at the attributes of an operation that has none. */
int blk_spdm_nl_drive_get_start(struct netlink_callback *cb)
{
	if (!nlmsg_attrlen(cb->nlh, GENL_HDRLEN))
		return 0;
	NL_SET_ERR_MSG(cb->extack, "a dump of the drives takes no attributes");
	return -EINVAL;
}

static int blk_spdm_dump_drive(struct sk_buff *skb, struct netlink_callback *cb,
			       struct blk_spdm_drive *drive)
{
	struct blk_spdm_status now __free(blk_spdm_status) = blk_spdm_report_status(&drive->report);
	void *hdr = blk_spdm_put_drive(skb, genl_info_dump(cb), &drive->report, &now);

	if (!hdr)
		return -EMSGSIZE;
	genlmsg_nlhdr(hdr)->nlmsg_flags |= NLM_F_MULTI;
	genl_dump_check_consistent(cb, hdr);
	return 0;
}

int blk_spdm_nl_drive_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	unsigned long *id = (unsigned long *)&cb->args[0];
	struct blk_spdm_drive *drive;
	int ret;

	for (; (drive = blk_spdm_next(id, &cb->seq)); ++*id) {
		ret = blk_spdm_dump_drive(skb, cb, drive);
		put_device(&drive->dev);
		if (ret)
			return ret;
	}
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* The netlink requests for sessions, and the conduit for other security protocols. */

#include "netlink.h"

static int blk_spdm_nl_session(struct sk_buff *skb, struct genl_info *info, blk_spdm_talk_fn *talk)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);

	return PTR_ERR_OR_ZERO(drive) ?:
	       blk_spdm_nl_permit(skb, info->extack) ?:
	       blk_spdm_nl_talk(drive, talk, NULL, info->extack) ?:
	       blk_spdm_reply(info, drive, blk_spdm_status(drive));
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

static int blk_spdm_reply_result(struct genl_info *info, struct blk_spdm_drive *drive,
				 const struct blk_spdm_result *result)
{
	const int type = result->err ? BLK_SPDM_A_DRIVE_VENDOR_STATUS : BLK_SPDM_A_DRIVE_DATA;
	struct sk_buff *skb = genlmsg_new(SZ_256 + result->data.len, GFP_KERNEL);
	void *hdr = skb ? genlmsg_iput(skb, info) : NULL;

	if (!hdr || nla_put_string(skb, BLK_SPDM_A_DRIVE_NAME, dev_name(&drive->dev)) ||
	    nla_put_string(skb, BLK_SPDM_A_DRIVE_STATUS, result->status) ||
	    (result->tunnelled && nla_put_flag(skb, BLK_SPDM_A_DRIVE_TUNNEL)) ||
	    (result->data.len && nla_put(skb, type, result->data.len, result->data.data))) {
		nlmsg_free(skb);
		return -ENOMEM;
	}
	genlmsg_end(skb, hdr);
	return genlmsg_reply(skb, info);
}

/* @cmd lacks the protocol and its specific field. */
static int blk_spdm_nl_security(struct sk_buff *skb, struct genl_info *info,
				struct secproto_cmd cmd)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);
	const struct nlattr *specific = info->attrs[BLK_SPDM_A_DRIVE_SPECIFIC];
	struct blk_spdm_request request = {
		.cmd = cmd,
		.mode = READ_ONCE(blk_spdm_tunnel_mode),
		.insist = nla_get_flag(info->attrs[BLK_SPDM_A_DRIVE_TUNNEL]),
	};
	int ret;

	ret = PTR_ERR_OR_ZERO(drive) ?: blk_spdm_nl_permit(skb, info->extack);
	if (ret)
		return ret;
	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_PROTOCOL)) {
		GENL_SET_ERR_MSG(info, "the request names no protocol");
		return -EINVAL;
	}
	if (!cmd.len || cmd.len > BLK_SPDM_MAX_TRANSFER) {
		GENL_SET_ERR_MSG_FMT(info, "a command transfers 1 to %u bytes",
				     BLK_SPDM_MAX_TRANSFER);
		return -EINVAL;
	}

	request.cmd.protocol = nla_get_u8(info->attrs[BLK_SPDM_A_DRIVE_PROTOCOL]);
	request.cmd.specific = specific ? nla_get_u16(specific) : 0;
	ret = blk_spdm_nl_talk(drive, blk_spdm_conduit, &request, info->extack) ?:
	      blk_spdm_reply_result(info, drive, &request.result);
	spdm_buf_free(&request.result.data);
	return ret;
}

int blk_spdm_nl_security_send_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct nlattr *data = info->attrs[BLK_SPDM_A_DRIVE_DATA];
	const struct secproto_cmd cmd = {
		.send = true,
		.buf = data ? nla_data(data) : NULL,
		.len = data ? nla_len(data) : 0,
	};
	const int ret = blk_spdm_nl_security(skb, info, cmd);

	/* It may hold a PIN. */
	if (data)
		memzero_explicit(cmd.buf, cmd.len);
	return ret;
}

int blk_spdm_nl_security_recv_doit(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *length = info->attrs[BLK_SPDM_A_DRIVE_LENGTH];
	const struct secproto_cmd cmd = { .len = length ? nla_get_u32(length) : 0 };

	return blk_spdm_nl_security(skb, info, cmd);
}

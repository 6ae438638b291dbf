// SPDX-License-Identifier: GPL-2.0
/* The netlink requests that carry other security protocols to a drive and back. */

#include <linux/slab.h>

#include "control.h"

/**
 * struct blk_spdm_conduit_dump - how far a reader has come with what an IF-RECV brought
 * @drive: a reference
 * @result: of the command
 * @offset: where in the data the next piece lies
 * @begun: a message has been sent
 */
struct blk_spdm_conduit_dump {
	struct blk_spdm_drive *drive;
	struct blk_spdm_result *result;
	u32 offset;
	bool begun;
};

static struct blk_spdm_conduit_dump *blk_spdm_conduit_dump(struct netlink_callback *cb)
{
	NL_ASSERT_CTX_FITS(struct blk_spdm_conduit_dump);
	return (void *)cb->ctx;
}

/* The layers point into the request. */
static int blk_spdm_nl_layers(const struct genl_info *info, struct secproto_layers *layers)
{
	struct nlattr *nest, *attrs[BLK_SPDM_A_LAYER_MAX + 1];
	const struct nlattr *prefix, *postfix;
	int rem, ret;

	nla_for_each_attr_type(nest, BLK_SPDM_A_DRIVE_LAYER, genlmsg_data(info->genlhdr),
			       genlmsg_len(info->genlhdr), rem) {
		ret = nla_parse_nested(attrs, BLK_SPDM_A_LAYER_MAX, nest, blk_spdm_layer_nl_policy,
				       info->extack);
		if (ret)
			return ret;
		if (NL_REQ_ATTR_CHECK(info->extack, nest, attrs, BLK_SPDM_A_LAYER_TYPE))
			return blk_spdm_nl_refuse(info, -EINVAL, "a layer has no type");
		if (layers->count == ARRAY_SIZE(layers->layer))
			return blk_spdm_nl_refuse(info, -EINVAL, SECPROTO_CDB_TOO_LONG);

		prefix = attrs[BLK_SPDM_A_LAYER_PREFIX];
		postfix = attrs[BLK_SPDM_A_LAYER_POSTFIX];
		layers->layer[layers->count++] = (struct secproto_esc_layer){
			.type = nla_get_u8(attrs[BLK_SPDM_A_LAYER_TYPE]),
			.prefix = prefix ? nla_data(prefix) : NULL,
			.prefix_len = prefix ? nla_len(prefix) : 0,
			.postfix = postfix ? nla_data(postfix) : NULL,
			.postfix_len = postfix ? nla_len(postfix) : 0,
		};
	}
	return 0;
}

/* Issues @cmd, which has only its direction and its data so far. The caller frees the result. */
static int blk_spdm_nl_command(const struct genl_info *info, struct blk_spdm_drive *drive,
			       struct secproto_cmd cmd, struct blk_spdm_result *result)
{
	const struct nlattr *specific = info->attrs[BLK_SPDM_A_DRIVE_SPECIFIC];
	struct secproto_layers layers = {};
	struct blk_spdm_request request = {
		.cmd = cmd,
		.mode = blk_spdm_param(tunnel),
		.insist = nla_get_flag(info->attrs[BLK_SPDM_A_DRIVE_TUNNEL]),
	};
	int ret;

	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_PROTOCOL))
		return blk_spdm_nl_refuse(info, -EINVAL, "the request names no protocol");
	if (cmd.len > BLK_SPDM_MAX_TRANSFER)
		return blk_spdm_nl_refuse(info, -EINVAL, "a command transfers at most "
					  __stringify(BLK_SPDM_MAX_TRANSFER) " bytes");
	ret = blk_spdm_nl_layers(info, &layers);
	if (ret)
		return ret;

	request.cmd.protocol = nla_get_u8(info->attrs[BLK_SPDM_A_DRIVE_PROTOCOL]);
	request.cmd.specific = specific ? nla_get_u16(specific) : 0;
	request.cmd.layers = layers.count ? &layers : NULL;
	ret = blk_spdm_nl_transact(drive, blk_spdm_conduit, &request, info->extack);
	*result = request.result;
	return ret;
}

static bool blk_spdm_put_result(struct sk_buff *skb, struct blk_spdm_drive *drive,
				const struct blk_spdm_result *result)
{
	return nla_put_string(skb, BLK_SPDM_A_DRIVE_NAME, dev_name(&drive->dev)) ||
	       nla_put_string(skb, BLK_SPDM_A_DRIVE_STATUS, result->status) ||
	       (result->err && nla_put_string(skb, BLK_SPDM_A_DRIVE_DETAIL, result->detail)) ||
	       (result->tunnelled && nla_put_flag(skb, BLK_SPDM_A_DRIVE_TUNNEL)) ||
	       (result->err && result->data.len &&
		nla_put(skb, BLK_SPDM_A_DRIVE_VENDOR_STATUS,
			min_t(size_t, result->data.len, BLK_SPDM_PIECE_SIZE), result->data.data));
}

/* The most that blk_spdm_put_result() adds. Netlink would copy a message that had much to spare. */
static size_t blk_spdm_result_size(struct blk_spdm_drive *drive,
				   const struct blk_spdm_result *result)
{
	if (result->err)
		return GENLMSG_DEFAULT_SIZE;
	return nla_total_size(strlen(dev_name(&drive->dev)) + 1) +
	       nla_total_size(strlen(result->status) + 1) + nla_total_size(0);
}

static int blk_spdm_reply_result(struct genl_info *info, struct blk_spdm_drive *drive,
				 const struct blk_spdm_result *result)
{
	struct sk_buff *skb = genlmsg_new(blk_spdm_result_size(drive, result), GFP_KERNEL);
	void *hdr = skb ? genlmsg_iput(skb, info) : NULL;

	if (!hdr || blk_spdm_put_result(skb, drive, result)) {
		nlmsg_free(skb);
		return blk_spdm_nl_no_memory(info);
	}
	genlmsg_end(skb, hdr);
	return genlmsg_reply(skb, info);
}

/* Moves the pieces out of the request, since they may hold a PIN. Stops once there are too many. */
static int blk_spdm_nl_take_data(const struct genl_info *info, struct spdm_buf *data)
{
	struct nlattr *piece;
	int rem, ret = 0;

	nla_for_each_attr_type(piece, BLK_SPDM_A_DRIVE_DATA, genlmsg_data(info->genlhdr),
			       genlmsg_len(info->genlhdr), rem) {
		if (!ret && data->len <= BLK_SPDM_MAX_TRANSFER)
			ret = spdm_buf_append(data, nla_data(piece), nla_len(piece));
		memzero_explicit(nla_data(piece), nla_len(piece));
	}
	return ret ? blk_spdm_nl_no_memory(info) : 0;
}

int blk_spdm_nl_security_send_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);
	struct spdm_buf data __free(spdm_buf) = {};
	struct blk_spdm_result result = {};
	int ret;

	/* The data is wiped from the request even if that is refused. */
	ret = blk_spdm_nl_take_data(info, &data) ?:
	      PTR_ERR_OR_ZERO(drive) ?:
	      blk_spdm_nl_permit(skb, info->extack) ?:
	      blk_spdm_nl_command(info, drive, secproto_cmd(true, 0, 0, data.data, data.len),
				  &result) ?:
	      blk_spdm_reply_result(info, drive, &result);
	spdm_buf_free(&result.data);
	return ret;
}

int blk_spdm_nl_security_recv_start(struct netlink_callback *cb)
{
	const struct genl_info *info = genl_info_dump(cb);
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);
	struct blk_spdm_result *result __free(kfree) = kzalloc(sizeof(*result), GFP_KERNEL);
	const struct nlattr *length = info->attrs[BLK_SPDM_A_DRIVE_LENGTH];
	int ret;

	ret = PTR_ERR_OR_ZERO(drive) ?: blk_spdm_nl_permit(cb->skb, cb->extack);
	if (ret)
		return ret;
	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_LENGTH))
		return blk_spdm_nl_refuse(info, -EINVAL, "the request has no length");
	if (!result)
		return blk_spdm_nl_no_memory(info);

	ret = blk_spdm_nl_command(info, drive, secproto_cmd(false, 0, 0, NULL, nla_get_u32(length)),
				  result);
	if (ret) {
		spdm_buf_free(&result->data);
		return ret;
	}
	*blk_spdm_conduit_dump(cb) = (struct blk_spdm_conduit_dump){
		.drive = no_free_ptr(drive),
		.result = no_free_ptr(result),
	};
	return 0;
}

int blk_spdm_nl_security_recv_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct blk_spdm_conduit_dump *dump = blk_spdm_conduit_dump(cb);
	const struct blk_spdm_result *result = dump->result;
	const struct bytecursor data = bytecursor(result->data.data,
						  result->err ? 0 : result->data.len);
	void *hdr;

	while (!dump->begun || dump->offset < data.len) {
		hdr = genlmsg_iput(skb, genl_info_dump(cb));
		if (!hdr || blk_spdm_put_result(skb, dump->drive, result) ||
		    blk_spdm_put_piece(skb, data, &dump->offset)) {
			genlmsg_cancel(skb, hdr);
			return -EMSGSIZE;
		}
		genlmsg_nlhdr(hdr)->nlmsg_flags |= NLM_F_MULTI;
		genlmsg_end(skb, hdr);
		dump->begun = true;
	}
	return 0;
}

int blk_spdm_nl_security_recv_done(struct netlink_callback *cb)
{
	struct blk_spdm_conduit_dump *dump = blk_spdm_conduit_dump(cb);

	spdm_buf_free(&dump->result->data);
	kfree(dump->result);
	put_device(&dump->drive->dev);
	return 0;
}

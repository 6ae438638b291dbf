// SPDX-License-Identifier: GPL-2.0
/* The netlink dumps that hand out evidence, in pieces. */

#include "control.h"

/**
 * struct blk_spdm_evidence_dump - how far a reader has come
 * @drive: a reference
 * @evidence: a reference, so that no attestation changes what is being read
 * @generation: of the drive when the dump began
 * @part: the part that the next piece is from
 * @offset: where in it that piece lies
 */
struct blk_spdm_evidence_dump {
	struct blk_spdm_drive *drive;
	struct spdm_evidence *evidence;
	u64 generation;
	enum blk_spdm_part part;
	u32 offset;
};

static struct blk_spdm_evidence_dump *blk_spdm_evidence_dump(struct netlink_callback *cb)
{
	NL_ASSERT_CTX_FITS(struct blk_spdm_evidence_dump);
	return (void *)cb->ctx;
}

static void blk_spdm_begin_evidence(struct netlink_callback *cb, struct blk_spdm_drive *drive,
				    struct spdm_evidence *evidence, u64 generation)
{
	get_device(&drive->dev);
	*blk_spdm_evidence_dump(cb) = (struct blk_spdm_evidence_dump){
		.drive = drive,
		.evidence = spdm_evidence_get(evidence),
		.generation = generation,
	};
}

int blk_spdm_nl_evidence_get_start(struct netlink_callback *cb)
{
	const struct genl_info *info = genl_info_dump(cb);
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);
	struct blk_spdm_status status __free(blk_spdm_status) = {};

	if (IS_ERR(drive))
		return PTR_ERR(drive);

	status = blk_spdm_snapshot(drive);
	if (!status.verdict.evidence)
		return blk_spdm_nl_refuse(info, -ENODATA, "the drive has given no evidence");
	blk_spdm_begin_evidence(cb, drive, status.verdict.evidence, status.generation);
	return 0;
}

int blk_spdm_nl_evidence_sign_start(struct netlink_callback *cb)
{
	const struct genl_info *info = genl_info_dump(cb);
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);
	struct blk_spdm_status status __free(blk_spdm_status) = {};
	struct blk_spdm_drive *leader __free(blk_spdm_put) = NULL;
	struct blk_spdm_signing signing = {};
	int ret;

	ret = PTR_ERR_OR_ZERO(drive) ?: blk_spdm_nl_permit(cb->skb, cb->extack);
	if (ret)
		return ret;
	if (GENL_REQ_ATTR_CHECK(info, BLK_SPDM_A_DRIVE_NONCE))
		return blk_spdm_nl_refuse(info, -EINVAL, "the request has no nonce");

	signing.nonce = nla_data(info->attrs[BLK_SPDM_A_DRIVE_NONCE]);
	leader = blk_spdm_leader(drive);
	ret = blk_spdm_nl_transact(leader, blk_spdm_sign, &signing, cb->extack);
	if (ret)
		return ret;

	status = blk_spdm_snapshot(drive);
	blk_spdm_begin_evidence(cb, drive, signing.evidence, status.generation);
	spdm_evidence_put(signing.evidence);
	return 0;
}

static int blk_spdm_dump_piece(struct sk_buff *skb, struct netlink_callback *cb,
			       struct bytecursor part)
{
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);
	void *hdr = genlmsg_iput(skb, genl_info_dump(cb));

	if (!hdr)
		return -EMSGSIZE;
	if (blk_spdm_put_name(skb, &dump->drive->dev, dump->generation) ||
	    blk_spdm_put_algorithms(skb, dump->evidence) ||
	    nla_put_u32(skb, BLK_SPDM_A_DRIVE_PART, dump->part) ||
	    blk_spdm_put_piece(skb, part, &dump->offset)) {
		genlmsg_cancel(skb, hdr);
		return -EMSGSIZE;
	}
	genlmsg_nlhdr(hdr)->nlmsg_flags |= NLM_F_MULTI;
	genlmsg_end(skb, hdr);
	return 0;
}

int blk_spdm_nl_evidence_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);
	const struct spdm_evidence *evidence = dump->evidence;
	struct spdm_buf der __free(spdm_buf) = {};
	int ret = 0;

	if (dump->part == BLK_SPDM_PART_CHAIN && spdm_chain_append_der(evidence->chain, &der))
		return blk_spdm_nl_no_memory(genl_info_dump(cb));

	while (!ret && dump->part <= BLK_SPDM_PART_TRANSCRIPT) {
		const struct spdm_buf *part = dump->part == BLK_SPDM_PART_CHAIN ?
					      &der : &evidence->transcript;

		if (dump->offset < part->len) {
			ret = blk_spdm_dump_piece(skb, cb, bytecursor(part->data, part->len));
		} else {
			dump->part++;
			dump->offset = 0;
		}
	}
	return ret;
}

int blk_spdm_nl_evidence_sign_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return blk_spdm_nl_evidence_get_dumpit(skb, cb);
}

int blk_spdm_nl_evidence_done(struct netlink_callback *cb)
{
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);

	spdm_evidence_put(dump->evidence);
	put_device(&dump->drive->dev);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/* The netlink dumps that hand out evidence and failed attempts, in pieces. */

#include <linux/capability.h>

#include "control.h"

#define BLK_SPDM_USUAL_PARTS	(BIT(BLK_SPDM_PART_CHAIN) | BIT(BLK_SPDM_PART_TRANSCRIPT))

/**
 * struct blk_spdm_evidence_dump - how far a reader has come
 * @drive: a reference
 * @evidence: a reference, so that no attestation changes what is being read
 * @attempt: the same, in place of @evidence
 * @generation: of the drive when the dump began
 * @parts: bit N is set while part N is still to be sent; the next piece is from the first
 * @offset: where in it that piece lies
 */
struct blk_spdm_evidence_dump {
	struct blk_spdm_drive *drive;
	struct spdm_evidence *evidence;
	struct blk_spdm_attempt *attempt;
	u64 generation;
	u32 parts;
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
		.parts = BLK_SPDM_USUAL_PARTS,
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
	if (info->attrs[BLK_SPDM_A_DRIVE_PARTS])
		blk_spdm_evidence_dump(cb)->parts =
			nla_get_u32(info->attrs[BLK_SPDM_A_DRIVE_PARTS]);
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

int blk_spdm_nl_attempt_get_start(struct netlink_callback *cb)
{
	const struct genl_info *info = genl_info_dump(cb);
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_nl_drive(info);
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);
	struct blk_spdm_attempt *attempt;
	u64 generation;

	if (IS_ERR(drive))
		return PTR_ERR(drive);
	attempt = blk_spdm_last_attempt(drive, &generation);
	if (!attempt)
		return blk_spdm_nl_refuse(info, -ENODATA, "no attempt is kept for its verdict");

	blk_spdm_begin_evidence(cb, drive, NULL, generation);
	dump->attempt = attempt;
	dump->parts = BIT(BLK_SPDM_PART_UNVERIFIED_CHAIN);
	if (netlink_capable(cb->skb, CAP_SYS_ADMIN))
		dump->parts |= BIT(BLK_SPDM_PART_UNVERIFIED_MESSAGES);
	return 0;
}

static bool blk_spdm_put_attempt(struct sk_buff *skb, const struct spdm_log *log)
{
	return (log->flawed && nla_put_u8(skb, BLK_SPDM_A_DRIVE_FLAWED_CERTIFICATE, log->flawed)) ||
	       (log->clause && nla_put_string(skb, BLK_SPDM_A_DRIVE_CLAUSE, log->clause)) ||
	       (log->incomplete && nla_put_flag(skb, BLK_SPDM_A_DRIVE_INCOMPLETE));
}

static int blk_spdm_dump_piece(struct sk_buff *skb, struct netlink_callback *cb,
			       struct bytecursor part)
{
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);
	void *hdr = genlmsg_iput(skb, genl_info_dump(cb));

	if (!hdr)
		return -EMSGSIZE;
	if (blk_spdm_put_name(skb, &dump->drive->dev, dump->generation) ||
	    (dump->attempt ? blk_spdm_put_attempt(skb, &dump->attempt->log) :
			     blk_spdm_put_algorithms(skb, dump->evidence)) ||
	    nla_put_u32(skb, BLK_SPDM_A_DRIVE_PART, __ffs(dump->parts)) ||
	    blk_spdm_put_piece(skb, part, &dump->offset)) {
		genlmsg_cancel(skb, hdr);
		return -EMSGSIZE;
	}
	genlmsg_nlhdr(hdr)->nlmsg_flags |= NLM_F_MULTI;
	genlmsg_end(skb, hdr);
	return 0;
}

static struct bytecursor blk_spdm_bytes_of(const struct spdm_buf *buf)
{
	return bytecursor(buf->data, buf->len);
}

/* The first part that is still to be sent. @der is the evidence's chain. */
static struct bytecursor blk_spdm_next_part(const struct blk_spdm_evidence_dump *dump,
					    const struct spdm_buf *der)
{
	const struct spdm_evidence *evidence = dump->evidence;
	const enum blk_spdm_part part = __ffs(dump->parts);

	if (dump->attempt)
		return blk_spdm_bytes_of(part == BLK_SPDM_PART_UNVERIFIED_CHAIN ?
					 &dump->attempt->log.certs : &dump->attempt->log.messages);

	switch (part) {
	case BLK_SPDM_PART_CHAIN:
		return blk_spdm_bytes_of(der);
	case BLK_SPDM_PART_TRANSCRIPT:
		return blk_spdm_bytes_of(&evidence->transcript);
	case BLK_SPDM_PART_ANCHOR_SUBJECT:
		return spdm_chain_anchor(evidence->chain).subject;
	case BLK_SPDM_PART_ANCHOR_KEY:
		return spdm_chain_anchor(evidence->chain).key;
	case BLK_SPDM_PART_ANCHOR_CERTIFICATE:
		return spdm_chain_anchor(evidence->chain).certificate;
	case BLK_SPDM_PART_UNPROVED_MEASUREMENTS:
		return blk_spdm_bytes_of(&evidence->unproved);
	default:
		return (struct bytecursor){};
	}
}

int blk_spdm_nl_evidence_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);
	struct spdm_buf der __free(spdm_buf) = {};
	int ret = 0;

	if (dump->parts & BIT(BLK_SPDM_PART_CHAIN) &&
	    spdm_chain_append_der(dump->evidence->chain, &der))
		return blk_spdm_nl_no_memory(genl_info_dump(cb));

	while (!ret && dump->parts) {
		const struct bytecursor part = blk_spdm_next_part(dump, &der);

		/* An attempt's part has a piece even if it is empty, which carries the rest. */
		if (part.len || dump->attempt)
			ret = blk_spdm_dump_piece(skb, cb, part);
		if (!ret && dump->offset == part.len) {
			dump->parts &= dump->parts - 1;
			dump->offset = 0;
		}
	}
	return ret;
}

int blk_spdm_nl_attempt_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return blk_spdm_nl_evidence_get_dumpit(skb, cb);
}

int blk_spdm_nl_evidence_sign_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return blk_spdm_nl_evidence_get_dumpit(skb, cb);
}

int blk_spdm_nl_evidence_done(struct netlink_callback *cb)
{
	struct blk_spdm_evidence_dump *dump = blk_spdm_evidence_dump(cb);

	spdm_evidence_put(dump->evidence);
	blk_spdm_attempt_put(dump->attempt);
	put_device(&dump->drive->dev);
	return 0;
}

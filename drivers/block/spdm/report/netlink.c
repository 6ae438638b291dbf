// SPDX-License-Identifier: GPL-2.0
/* A drive as a netlink message, as Documentation/netlink/specs/blk_spdm.yaml has it. */

#include <net/genetlink.h>

#include "report.h"

#define BLK_SPDM_EVENT_GROUP	0

/* The family that control/ registers. Its first multicast group is for events. */
struct genl_family *blk_spdm_family;

static bool blk_spdm_put_optional(struct sk_buff *skb, int type, const char *value)
{
	return value && nla_put_string(skb, type, value);
}

static bool blk_spdm_put_protocols(struct sk_buff *skb, const struct secproto_list *list)
{
	unsigned int protocol, count = 0;
	u8 protocols[U8_MAX + 1];

	for_each_set_bit(protocol, list->bits, U8_MAX + 1)
		protocols[count++] = protocol;
	return count && nla_put(skb, BLK_SPDM_A_DRIVE_PROTOCOLS, count, protocols);
}

bool blk_spdm_put_algorithms(struct sk_buff *skb, const struct spdm_evidence *evidence)
{
	return nla_put_u8(skb, BLK_SPDM_A_DRIVE_VERSION, evidence->version) ||
	       nla_put_string(skb, BLK_SPDM_A_DRIVE_SIGNATURE_ALGORITHM, evidence->signature_alg) ||
	       nla_put_string(skb, BLK_SPDM_A_DRIVE_HASH_ALGORITHM, evidence->hash_alg);
}

static bool blk_spdm_put_proof(struct sk_buff *skb, const struct spdm_evidence *evidence)
{
	const struct spdm_chain *chain = evidence->chain;

	return blk_spdm_put_algorithms(skb, evidence) ||
	       blk_spdm_put_optional(skb, BLK_SPDM_A_DRIVE_MEASUREMENT_HASH_ALGORITHM,
				     evidence->measurement_alg) ||
	       nla_put_u8(skb, BLK_SPDM_A_DRIVE_SLOT, evidence->slot) ||
	       nla_put(skb, BLK_SPDM_A_DRIVE_IDENTITY, sizeof(chain->identity), chain->identity) ||
	       nla_put(skb, BLK_SPDM_A_DRIVE_DEVICE_IDENTITY, sizeof(chain->device_identity),
		       chain->device_identity) ||
	       blk_spdm_put_optional(skb, BLK_SPDM_A_DRIVE_ROOT, chain->root);
}

static bool blk_spdm_put_session(struct sk_buff *skb, const struct spdm_session_info *session)
{
	struct nlattr *nest = nla_nest_start(skb, BLK_SPDM_A_DRIVE_SESSION);

	if (!nest || nla_put_u32(skb, BLK_SPDM_A_SESSION_ID, session->id) ||
	    nla_put_string(skb, BLK_SPDM_A_SESSION_KIND, blk_spdm_session_kind(session)) ||
	    nla_put_u8(skb, BLK_SPDM_A_SESSION_VERSION, session->version) ||
	    nla_put_string(skb, BLK_SPDM_A_SESSION_LAYOUT, session->layout->name) ||
	    blk_spdm_put_optional(skb, BLK_SPDM_A_SESSION_DHE, session->dhe) ||
	    nla_put_string(skb, BLK_SPDM_A_SESSION_AEAD, session->aead) ||
	    (session->encrypted && nla_put_flag(skb, BLK_SPDM_A_SESSION_ENCRYPTED)) ||
	    (session->mutual && nla_put_flag(skb, BLK_SPDM_A_SESSION_MUTUAL)) ||
	    nla_put_u32(skb, BLK_SPDM_A_SESSION_HEARTBEAT_PERIOD, session->heartbeat_period) ||
	    nla_put_u32(skb, BLK_SPDM_A_SESSION_KEY_UPDATES, session->key_updates))
		return true;
	nla_nest_end(skb, nest);
	return false;
}

static bool blk_spdm_put_failures(struct sk_buff *skb, const struct blk_spdm_report *report)
{
	enum spdm_reason reason;
	struct nlattr *nest;
	u32 count;

	for (reason = SPDM_OK; reason < SPDM_NR_REASONS; reason++) {
		count = READ_ONCE(report->failures[reason]);
		if (!count)
			continue;
		nest = nla_nest_start(skb, BLK_SPDM_A_DRIVE_FAILURE);
		if (!nest ||
		    nla_put_string(skb, BLK_SPDM_A_FAILURE_REASON, spdm_reason_name(reason)) ||
		    nla_put_u32(skb, BLK_SPDM_A_FAILURE_COUNT, count))
			return true;
		nla_nest_end(skb, nest);
	}
	return false;
}

static bool blk_spdm_put_access(struct sk_buff *skb, const struct blk_spdm_status *status)
{
	return nla_put_u32(skb, BLK_SPDM_A_DRIVE_ACCESS, status->access) ||
	       nla_put_u32(skb, BLK_SPDM_A_DRIVE_AUTHORITY, status->authority) ||
	       nla_put_string(skb, BLK_SPDM_A_DRIVE_POLICY,
			      blk_spdm_policy_names[blk_spdm_param(policy)]);
}

static bool blk_spdm_put_history(struct sk_buff *skb, const struct blk_spdm_report *report,
				 const struct blk_spdm_status *status)
{
	return nla_put_string(skb, BLK_SPDM_A_DRIVE_TRIGGER,
			      blk_spdm_trigger_name(status->trigger)) ||
	       nla_put_u64_64bit(skb, BLK_SPDM_A_DRIVE_ATTESTATIONS, status->attestations,
				 BLK_SPDM_A_DRIVE_PAD) ||
	       (status->attestations &&
		nla_put_u64_64bit(skb, BLK_SPDM_A_DRIVE_DURATION_US, status->verdict.duration_us,
				  BLK_SPDM_A_DRIVE_PAD)) ||
	       blk_spdm_put_failures(skb, report);
}

bool blk_spdm_put_name(struct sk_buff *skb, const struct device *dev, u64 generation)
{
	return nla_put_string(skb, BLK_SPDM_A_DRIVE_NAME, dev_name(dev)) ||
	       nla_put_u64_64bit(skb, BLK_SPDM_A_DRIVE_GENERATION, generation,
				 BLK_SPDM_A_DRIVE_PAD);
}

/* Adds a message with the drive. Returns its header, or NULL if it does not fit. */
void *blk_spdm_put_drive(struct sk_buff *skb, const struct genl_info *info,
			 const struct blk_spdm_report *report, const struct blk_spdm_status *status)
{
	const struct blk_spdm_verdict *verdict = &status->verdict;
	void *hdr = genlmsg_iput(skb, info);

	if (!hdr)
		return NULL;
	if (blk_spdm_put_name(skb, report->dev, status->generation) ||
	    nla_put_string(skb, BLK_SPDM_A_DRIVE_TRANSPORT,
			   blk_spdm_transport_name(report, status)) ||
	    nla_put_string(skb, BLK_SPDM_A_DRIVE_MODEL, report->info->model) ||
	    nla_put_string(skb, BLK_SPDM_A_DRIVE_SERIAL, report->info->serial) ||
	    nla_put_u32(skb, BLK_SPDM_A_DRIVE_STATE, verdict->state) ||
	    nla_put_string(skb, BLK_SPDM_A_DRIVE_REASON, verdict->reason) ||
	    nla_put_string(skb, BLK_SPDM_A_DRIVE_DETAIL, verdict->detail) ||
	    blk_spdm_put_access(skb, status) ||
	    blk_spdm_put_protocols(skb, &status->protocols) ||
	    blk_spdm_put_history(skb, report, status) ||
	    (verdict->evidence && blk_spdm_put_proof(skb, verdict->evidence)) ||
	    (blk_spdm_has_session(status) && blk_spdm_put_session(skb, &status->session))) {
		genlmsg_cancel(skb, hdr);
		return NULL;
	}
	genlmsg_end(skb, hdr);
	return hdr;
}

/* Returns a message with just the drive, or NULL without memory. */
struct sk_buff *blk_spdm_drive_message(const struct genl_info *info,
				       const struct blk_spdm_report *report,
				       const struct blk_spdm_status *status)
{
	struct sk_buff *skb = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);

	if (skb && blk_spdm_put_drive(skb, info, report, status))
		return skb;
	nlmsg_free(skb);
	return NULL;
}

/* @put, unless NULL, adds what only this kind of event has. */
void blk_spdm_multicast(struct blk_spdm_report *report, u8 cmd, blk_spdm_put_fn *put,
			const void *arg)
{
	struct blk_spdm_status status __free(blk_spdm_status) = cmd == BLK_SPDM_CMD_VERDICT_NTF ?
		report->ops->snapshot(report) : blk_spdm_report_status(report);
	struct genl_family *family = blk_spdm_family;
	struct genl_info info;
	struct sk_buff *skb;

	if (!genl_has_listeners(family, &init_net, BLK_SPDM_EVENT_GROUP))
		return;

	genl_info_init_ntf(&info, family, cmd);
	skb = blk_spdm_drive_message(&info, report, &status);
	/* No ordinary socket takes a buffer that has come from the reserves. */
	if (skb && !skb_pfmemalloc(skb) && !(put && put(skb, arg))) {
		nlmsg_end(skb, nlmsg_hdr(skb));
		genlmsg_multicast(family, skb, 0, BLK_SPDM_EVENT_GROUP, GFP_KERNEL);
		return;
	}
	/* As after an overflow, listeners catch up from a dump. */
	nlmsg_free(skb);
	genl_set_err(family, &init_net, 0, BLK_SPDM_EVENT_GROUP, -ENOBUFS);
}

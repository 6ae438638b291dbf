/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause) */
/* Do not edit directly, auto-generated from: */
/*	Documentation/netlink/specs/blk_spdm.yaml */
/* YNL-GEN kernel header */

#ifndef _LINUX_BLK_SPDM_GEN_H
#define _LINUX_BLK_SPDM_GEN_H

#include <net/netlink.h>
#include <net/genetlink.h>

#include <uapi/linux/blk_spdm.h>

/* Common nested types */
extern const struct nla_policy blk_spdm_layer_nl_policy[BLK_SPDM_A_LAYER_POSTFIX + 1];

int blk_spdm_nl_drive_get_start(struct netlink_callback *cb);
int blk_spdm_nl_evidence_get_start(struct netlink_callback *cb);
int blk_spdm_nl_evidence_sign_start(struct netlink_callback *cb);
int blk_spdm_nl_security_recv_start(struct netlink_callback *cb);
int blk_spdm_nl_attempt_get_start(struct netlink_callback *cb);
int blk_spdm_nl_evidence_done(struct netlink_callback *cb);
int blk_spdm_nl_security_recv_done(struct netlink_callback *cb);

int blk_spdm_nl_drive_get_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_drive_get_dumpit(struct sk_buff *skb,
				 struct netlink_callback *cb);
int blk_spdm_nl_attest_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_evidence_get_dumpit(struct sk_buff *skb,
				    struct netlink_callback *cb);
int blk_spdm_nl_evidence_sign_dumpit(struct sk_buff *skb,
				     struct netlink_callback *cb);
int blk_spdm_nl_session_open_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_session_update_doit(struct sk_buff *skb,
				    struct genl_info *info);
int blk_spdm_nl_session_close_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_security_send_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_security_recv_dumpit(struct sk_buff *skb,
				     struct netlink_callback *cb);
int blk_spdm_nl_access_set_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_rules_serve_doit(struct sk_buff *skb, struct genl_info *info);
int blk_spdm_nl_attempt_get_dumpit(struct sk_buff *skb,
				   struct netlink_callback *cb);

enum {
	BLK_SPDM_NLGRP_EVENTS,
};

extern struct genl_family blk_spdm_nl_family;

#endif /* _LINUX_BLK_SPDM_GEN_H */

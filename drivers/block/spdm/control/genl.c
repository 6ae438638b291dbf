// SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)
/* Do not edit directly, auto-generated from: */
/*	Documentation/netlink/specs/blk_spdm.yaml */
/* YNL-GEN kernel source */

#include <net/netlink.h>
#include <net/genetlink.h>

#include "genl.h"

#include <uapi/linux/blk_spdm.h>

/* Common nested types */
const struct nla_policy blk_spdm_layer_nl_policy[BLK_SPDM_A_LAYER_POSTFIX + 1] = {
	[BLK_SPDM_A_LAYER_TYPE] = { .type = NLA_U8, },
	[BLK_SPDM_A_LAYER_PREFIX] = { .type = NLA_BINARY, },
	[BLK_SPDM_A_LAYER_POSTFIX] = { .type = NLA_BINARY, },
};

/* BLK_SPDM_CMD_DRIVE_GET - do */
static const struct nla_policy blk_spdm_drive_get_nl_policy[BLK_SPDM_A_DRIVE_NAME + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
};

/* BLK_SPDM_CMD_ATTEST - do */
static const struct nla_policy blk_spdm_attest_nl_policy[BLK_SPDM_A_DRIVE_CAPTURE + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
	[BLK_SPDM_A_DRIVE_NEW_IDENTITY] = { .type = NLA_FLAG, },
	[BLK_SPDM_A_DRIVE_CAPTURE] = { .type = NLA_FLAG, },
};

/* BLK_SPDM_CMD_EVIDENCE_GET - dump */
static const struct nla_policy blk_spdm_evidence_get_nl_policy[BLK_SPDM_A_DRIVE_PARTS + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
	[BLK_SPDM_A_DRIVE_PARTS] = NLA_POLICY_MASK(NLA_U32, 0xff),
};

/* BLK_SPDM_CMD_EVIDENCE_SIGN - dump */
static const struct nla_policy blk_spdm_evidence_sign_nl_policy[BLK_SPDM_A_DRIVE_NONCE + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
	[BLK_SPDM_A_DRIVE_NONCE] = NLA_POLICY_EXACT_LEN(32),
};

/* BLK_SPDM_CMD_SESSION_OPEN - do */
static const struct nla_policy blk_spdm_session_open_nl_policy[BLK_SPDM_A_DRIVE_NAME + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
};

/* BLK_SPDM_CMD_SESSION_UPDATE - do */
static const struct nla_policy blk_spdm_session_update_nl_policy[BLK_SPDM_A_DRIVE_NAME + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
};

/* BLK_SPDM_CMD_SESSION_CLOSE - do */
static const struct nla_policy blk_spdm_session_close_nl_policy[BLK_SPDM_A_DRIVE_NAME + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
};

/* BLK_SPDM_CMD_SECURITY_SEND - do */
static const struct nla_policy blk_spdm_security_send_nl_policy[BLK_SPDM_A_DRIVE_LAYER + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
	[BLK_SPDM_A_DRIVE_PROTOCOL] = { .type = NLA_U8, },
	[BLK_SPDM_A_DRIVE_SPECIFIC] = { .type = NLA_U16, },
	[BLK_SPDM_A_DRIVE_TUNNEL] = { .type = NLA_FLAG, },
	[BLK_SPDM_A_DRIVE_LAYER] = NLA_POLICY_NESTED(blk_spdm_layer_nl_policy),
	[BLK_SPDM_A_DRIVE_DATA] = { .type = NLA_BINARY, },
};

/* BLK_SPDM_CMD_SECURITY_RECV - dump */
static const struct nla_policy blk_spdm_security_recv_nl_policy[BLK_SPDM_A_DRIVE_LAYER + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
	[BLK_SPDM_A_DRIVE_PROTOCOL] = { .type = NLA_U8, },
	[BLK_SPDM_A_DRIVE_SPECIFIC] = { .type = NLA_U16, },
	[BLK_SPDM_A_DRIVE_TUNNEL] = { .type = NLA_FLAG, },
	[BLK_SPDM_A_DRIVE_LAYER] = NLA_POLICY_NESTED(blk_spdm_layer_nl_policy),
	[BLK_SPDM_A_DRIVE_LENGTH] = { .type = NLA_U32, },
};

/* BLK_SPDM_CMD_ACCESS_SET - do */
static const struct nla_policy blk_spdm_access_set_nl_policy[BLK_SPDM_A_DRIVE_AUTHORITY + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
	[BLK_SPDM_A_DRIVE_GENERATION] = { .type = NLA_U64, },
	[BLK_SPDM_A_DRIVE_ACCESS] = NLA_POLICY_MAX(NLA_U32, 2),
	[BLK_SPDM_A_DRIVE_AUTHORITY] = NLA_POLICY_MAX(NLA_U32, 2),
};

/* BLK_SPDM_CMD_ATTEMPT_GET - dump */
static const struct nla_policy blk_spdm_attempt_get_nl_policy[BLK_SPDM_A_DRIVE_NAME + 1] = {
	[BLK_SPDM_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, },
};

/* Ops table for blk_spdm */
static const struct genl_split_ops blk_spdm_nl_ops[] = {
	{
		.cmd		= BLK_SPDM_CMD_DRIVE_GET,
		.doit		= blk_spdm_nl_drive_get_doit,
		.policy		= blk_spdm_drive_get_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_NAME,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd	= BLK_SPDM_CMD_DRIVE_GET,
		.start	= blk_spdm_nl_drive_get_start,
		.dumpit	= blk_spdm_nl_drive_get_dumpit,
		.flags	= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= BLK_SPDM_CMD_ATTEST,
		.doit		= blk_spdm_nl_attest_doit,
		.policy		= blk_spdm_attest_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_CAPTURE,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= BLK_SPDM_CMD_EVIDENCE_GET,
		.start		= blk_spdm_nl_evidence_get_start,
		.dumpit		= blk_spdm_nl_evidence_get_dumpit,
		.done		= blk_spdm_nl_evidence_done,
		.policy		= blk_spdm_evidence_get_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_PARTS,
		.flags		= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= BLK_SPDM_CMD_EVIDENCE_SIGN,
		.start		= blk_spdm_nl_evidence_sign_start,
		.dumpit		= blk_spdm_nl_evidence_sign_dumpit,
		.done		= blk_spdm_nl_evidence_done,
		.policy		= blk_spdm_evidence_sign_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_NONCE,
		.flags		= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= BLK_SPDM_CMD_SESSION_OPEN,
		.doit		= blk_spdm_nl_session_open_doit,
		.policy		= blk_spdm_session_open_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_NAME,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= BLK_SPDM_CMD_SESSION_UPDATE,
		.doit		= blk_spdm_nl_session_update_doit,
		.policy		= blk_spdm_session_update_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_NAME,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= BLK_SPDM_CMD_SESSION_CLOSE,
		.doit		= blk_spdm_nl_session_close_doit,
		.policy		= blk_spdm_session_close_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_NAME,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= BLK_SPDM_CMD_SECURITY_SEND,
		.doit		= blk_spdm_nl_security_send_doit,
		.policy		= blk_spdm_security_send_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_LAYER,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= BLK_SPDM_CMD_SECURITY_RECV,
		.start		= blk_spdm_nl_security_recv_start,
		.dumpit		= blk_spdm_nl_security_recv_dumpit,
		.done		= blk_spdm_nl_security_recv_done,
		.policy		= blk_spdm_security_recv_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_LAYER,
		.flags		= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= BLK_SPDM_CMD_ACCESS_SET,
		.doit		= blk_spdm_nl_access_set_doit,
		.policy		= blk_spdm_access_set_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_AUTHORITY,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd	= BLK_SPDM_CMD_RULES_SERVE,
		.doit	= blk_spdm_nl_rules_serve_doit,
		.flags	= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= BLK_SPDM_CMD_ATTEMPT_GET,
		.start		= blk_spdm_nl_attempt_get_start,
		.dumpit		= blk_spdm_nl_attempt_get_dumpit,
		.done		= blk_spdm_nl_evidence_done,
		.policy		= blk_spdm_attempt_get_nl_policy,
		.maxattr	= BLK_SPDM_A_DRIVE_NAME,
		.flags		= GENL_CMD_CAP_DUMP,
	},
};

static const struct genl_multicast_group blk_spdm_nl_mcgrps[] = {
	[BLK_SPDM_NLGRP_EVENTS] = { "events", },
};

struct genl_family blk_spdm_nl_family __ro_after_init = {
	.name		= BLK_SPDM_FAMILY_NAME,
	.version	= BLK_SPDM_FAMILY_VERSION,
	.netnsok	= true,
	.parallel_ops	= true,
	.module		= THIS_MODULE,
	.split_ops	= blk_spdm_nl_ops,
	.n_split_ops	= ARRAY_SIZE(blk_spdm_nl_ops),
	.mcgrps		= blk_spdm_nl_mcgrps,
	.n_mcgrps	= ARRAY_SIZE(blk_spdm_nl_mcgrps),
};

/* SPDX-License-Identifier: GPL-2.0 */
/* What comes in: netlink requests, sysfs writes and parameters. */
#ifndef _BLK_SPDM_CONTROL_H
#define _BLK_SPDM_CONTROL_H

#include "../session/session.h"
#include "genl.h"

/* A message with a piece of this size fits the smallest buffer that a dump gets. */
#define BLK_SPDM_PIECE_SIZE	SZ_2K

/* sysfs.c */
extern const struct attribute_group blk_spdm_attest_group;

/* netlink.c */
int blk_spdm_nl_refuse(const struct genl_info *info, int err, const char *why);
int blk_spdm_nl_no_memory(const struct genl_info *info);
int blk_spdm_nl_permit(const struct sk_buff *request, struct netlink_ext_ack *extack);
struct blk_spdm_drive *blk_spdm_nl_drive(const struct genl_info *info);
int blk_spdm_nl_transact(struct blk_spdm_drive *drive, blk_spdm_transaction_fn *fn, void *arg,
			 struct netlink_ext_ack *extack);
int blk_spdm_reply(struct genl_info *info, struct blk_spdm_drive *drive);
bool blk_spdm_put_piece(struct sk_buff *skb, struct bytecursor part, u32 *offset);

/* netlink_access.c */
void blk_spdm_daemons_init(void);
void blk_spdm_daemons_exit(void);

/* parameters.c */
void blk_spdm_parameters_init(void);

/* audit.c */
void blk_spdm_audit_parameter(const char *name, const char *old, const char *new, int err);
void blk_spdm_audit_decision(struct blk_spdm_drive *drive, u64 generation,
			     struct blk_spdm_decision decision);
void blk_spdm_audit_new_identity(struct blk_spdm_drive *drive);

#endif /* _BLK_SPDM_CONTROL_H */

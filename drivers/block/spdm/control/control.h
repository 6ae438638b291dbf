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

#endif /* _BLK_SPDM_CONTROL_H */

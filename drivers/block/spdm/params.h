/* SPDX-License-Identifier: GPL-2.0 */
/* The values of the module's parameters. Every layer reads them, and control/ sets them. */
#ifndef _BLK_SPDM_PARAMS_H
#define _BLK_SPDM_PARAMS_H

#include <linux/compiler.h>
#include <linux/types.h>

enum blk_spdm_policy {
	BLK_SPDM_POLICY_REPORT,
	BLK_SPDM_POLICY_ENFORCE,
	BLK_SPDM_POLICY_USERSPACE,
	BLK_SPDM_NR_POLICIES,
};

enum blk_spdm_challenge {
	BLK_SPDM_CHALLENGE_AUTO,
	BLK_SPDM_CHALLENGE_ALWAYS,
};

enum blk_spdm_tunnel_mode {
	BLK_SPDM_TUNNEL_OFF,
	BLK_SPDM_TUNNEL_AUTO,
	BLK_SPDM_TUNNEL_REQUIRED,
};

enum blk_spdm_passthrough {
	BLK_SPDM_PASSTHROUGH_OPEN,
	BLK_SPDM_PASSTHROUGH_GUARDED,
};

enum blk_spdm_scope {
	BLK_SPDM_SCOPE_DISKS,
	BLK_SPDM_SCOPE_ALL,
};

#define BLK_SPDM_MIN_RETRY_MS	250

struct blk_spdm_params {
	unsigned int challenge;
	unsigned int connection;
	unsigned int hold_ms;
	unsigned int interval;
	unsigned int passthrough;
	unsigned int policy;
	unsigned int records_per_key;
	unsigned int retry_ms;
	unsigned int scope;
	unsigned int timeout_ms;
	unsigned int tunnel;
	unsigned int usb;
	unsigned int doe;
	/* No parameter: a daemon has promised over netlink to decide on each drive. */
	bool has_rules;
};

extern struct blk_spdm_params blk_spdm_params;
extern const char * const blk_spdm_policy_names[BLK_SPDM_NR_POLICIES + 1];

/* Each can change at any time. */
#define blk_spdm_param(name)	READ_ONCE(blk_spdm_params.name)

static inline bool blk_spdm_enforces(void)
{
	return blk_spdm_param(policy) != BLK_SPDM_POLICY_REPORT;
}

#endif /* _BLK_SPDM_PARAMS_H */

// SPDX-License-Identifier: GPL-2.0
/* The defaults of the module's parameters. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/ktime.h>
#include <linux/spdm_session.h>

#include "params.h"

struct blk_spdm_params blk_spdm_params = {
	.challenge = BLK_SPDM_CHALLENGE_AUTO,
	.hold_ms = 60 * MSEC_PER_SEC,
	.policy = BLK_SPDM_POLICY_REPORT,
	.records_per_key = SPDM_MAX_RECORDS_PER_KEY,
	.retry_ms = BLK_SPDM_MIN_RETRY_MS,
	.timeout_ms = 30 * MSEC_PER_SEC,
	/* Each of the other modes refuses some drive that would unlock without a tunnel. */
	.tunnel = BLK_SPDM_TUNNEL_OFF,
	.doe = true,
};
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_params);

const char * const blk_spdm_policy_names[BLK_SPDM_NR_POLICIES + 1] = {
	[BLK_SPDM_POLICY_REPORT] = "report",
	[BLK_SPDM_POLICY_ENFORCE] = "enforce",
	[BLK_SPDM_POLICY_USERSPACE] = "userspace",
};

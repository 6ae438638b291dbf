// SPDX-License-Identifier: GPL-2.0
/* The tokens by which userspace knows a drive's status. They are ABI. */

#include "report.h"

const char *blk_spdm_state_name(enum blk_spdm_state state)
{
	static const char * const names[] = {
		[BLK_SPDM_STATE_PENDING] = "pending",
		[BLK_SPDM_STATE_UNSUPPORTED] = "unsupported",
		[BLK_SPDM_STATE_UNANCHORED] = "unanchored",
		[BLK_SPDM_STATE_AUTHENTICATED] = "authenticated",
		[BLK_SPDM_STATE_FAILED] = "failed",
	};

	return names[state];
}

const char *blk_spdm_access_name(enum blk_spdm_access access)
{
	static const char * const names[] = {
		[BLK_SPDM_ACCESS_ALLOWED] = "allowed",
		[BLK_SPDM_ACCESS_HELD] = "held",
		[BLK_SPDM_ACCESS_DENIED] = "denied",
	};

	return names[access];
}

const char *blk_spdm_authority_name(enum blk_spdm_authority authority)
{
	static const char * const names[] = {
		[BLK_SPDM_AUTHORITY_POLICY] = "policy",
		[BLK_SPDM_AUTHORITY_RULES] = "rules",
		[BLK_SPDM_AUTHORITY_OPERATOR] = "operator",
	};

	return names[authority];
}

const char *blk_spdm_trigger_name(enum blk_spdm_trigger trigger)
{
	static const char * const names[] = {
		[BLK_SPDM_PROBE] = "probe",
		[BLK_SPDM_REQUEST] = "request",
		[BLK_SPDM_TIMER] = "timer",
		[BLK_SPDM_UNIT_ATTENTION] = "unit-attention",
		[BLK_SPDM_CONTROLLER_RESET] = "controller-reset",
		[BLK_SPDM_RECONNECT] = "reconnect",
		[BLK_SPDM_SUBSYSTEM_RESET] = "subsystem-reset",
		[BLK_SPDM_LUN_RESET] = "lun-reset",
		[BLK_SPDM_TARGET_RESET] = "target-reset",
		[BLK_SPDM_BUS_RESET] = "bus-reset",
		[BLK_SPDM_HOST_RESET] = "host-reset",
		[BLK_SPDM_LINK_RESET] = "link-reset",
		[BLK_SPDM_POWER_ON] = "power-on",
		[BLK_SPDM_RESUME] = "resume",
		[BLK_SPDM_FIRMWARE] = "firmware",
	};

	return names[trigger];
}

const char *blk_spdm_transport_name(const struct blk_spdm_report *report,
				    const struct blk_spdm_status *status)
{
	return status->doe ? "doe" : secproto_transport_name(report->info->transport);
}

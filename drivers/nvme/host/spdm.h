/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _NVME_SPDM_H
#define _NVME_SPDM_H

#include <linux/blk-spdm.h>

#include "nvme.h"

#ifdef CONFIG_NVME_SPDM
/*
 * In &nvme_ctrl.flags, of which the driver uses the lowest.
 * @NVME_SPDM_USER: its next reset is one that a user has asked for
 * @NVME_SPDM_ENABLED: the controller is not live yet, but takes admin commands
 * @NVME_SPDM_ATTESTING: and is being attested meanwhile
 * @NVME_SPDM_SUBSYSTEM: its next reset is one of the subsystem
 * @NVME_SPDM_SCAN_DUE: a scan for namespaces has been put off
 * @NVME_SPDM_BUSY: a security command of ours is with it
 * @NVME_SPDM_HUNG: one has timed out during a reset on PCIe, which must begin again
 * @NVME_SPDM_SILENT: that has happened too often, so it is sent none until it is live
 * @NVME_SPDM_HMB_DUE: its host memory buffer has been withheld
 * @NVME_SPDM_HMB_BUSY: a scan is giving it that buffer, or taking it away
 */
enum {
	NVME_SPDM_USER = 22,
	NVME_SPDM_ENABLED,
	NVME_SPDM_ATTESTING,
	NVME_SPDM_SUBSYSTEM,
	NVME_SPDM_SCAN_DUE,
	NVME_SPDM_BUSY,
	NVME_SPDM_HUNG,
	NVME_SPDM_SILENT,
	NVME_SPDM_HMB_DUE,
	NVME_SPDM_HMB_BUSY,
};

/*
 * In &nvme_request.flags, likewise.
 * @NVME_SPDM_REQ_OURS: it is a security command of ours
 * @NVME_SPDM_REQ_OBEYS: it is a user's passthrough that obeys the drive's access
 * @NVME_SPDM_REQ_SEEN: the gate has turned it away once
 */
enum {
	NVME_SPDM_REQ_OURS = BIT(5),
	NVME_SPDM_REQ_OBEYS = BIT(6),
	NVME_SPDM_REQ_SEEN = BIT(7),
};

void nvme_spdm_start(struct nvme_ctrl *ctrl);
void nvme_spdm_scanned(struct nvme_ctrl *ctrl);
void nvme_spdm_remove(struct nvme_ctrl *ctrl);
void nvme_spdm_state(struct nvme_ctrl *ctrl);
void nvme_spdm_enabled(struct nvme_ctrl *ctrl, bool was_suspended);
void nvme_spdm_configured(struct nvme_ctrl *ctrl);
void nvme_spdm_user_reset(struct nvme_ctrl *ctrl);
void nvme_spdm_reset_subsystem(struct nvme_ctrl *ctrl);
void nvme_spdm_activating(struct nvme_ctrl *ctrl);
bool nvme_spdm_timed_out(struct request *req);
bool nvme_spdm_restart_reset(struct nvme_ctrl *ctrl, unsigned int *restarts);
bool nvme_spdm_tunnel(struct nvme_ctrl *ctrl, u16 spsp, u8 secp, void *buffer, size_t len,
		      bool send, int *ret);

void nvme_spdm_user_request(struct request *req);
void nvme_spdm_passing_through(struct request *req);
void nvme_spdm_passed_through(struct request *req);
blk_status_t nvme_spdm_gate_passthrough(struct request *req);

bool nvme_spdm_withhold_hmb(struct nvme_ctrl *ctrl);
bool nvme_spdm_hmb_is_wrong(struct nvme_ctrl *ctrl);
void nvme_spdm_review_hmb(struct nvme_ctrl *ctrl);

blk_status_t __nvme_spdm_gate(struct nvme_ns *ns, struct request *req);
bool nvme_spdm_has_shut_path(struct nvme_ns_head *head);
bool nvme_spdm_defer_scan(struct nvme_ctrl *ctrl);
void nvme_spdm_gate_moved(struct device *dev);

static inline blk_status_t nvme_spdm_gate(struct nvme_ns *ns, struct request *req)
{
	if (blk_rq_is_passthrough(req))
		return nvme_spdm_gate_passthrough(req);
	return blk_spdm_is_gating() ? __nvme_spdm_gate(ns, req) : BLK_STS_OK;
}

static inline bool nvme_spdm_outlasts_reset(struct nvme_ctrl *ctrl, struct request *req)
{
	return blk_spdm_is_gating() && nvme_ctrl_state(ctrl) != NVME_CTRL_LIVE &&
	       !nvme_state_terminal(ctrl) && blk_spdm_outlasts_reset(ctrl->device, req);
}

static inline enum blk_spdm_gate_state nvme_spdm_path(struct nvme_ns *ns)
{
	return blk_spdm_is_gating() ? blk_spdm_gate_state(ns->ctrl->device) : BLK_SPDM_OPEN;
}
#else
static inline void nvme_spdm_start(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_scanned(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_remove(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_state(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_enabled(struct nvme_ctrl *ctrl, bool was_suspended) {}
static inline void nvme_spdm_configured(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_user_reset(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_reset_subsystem(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_activating(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_user_request(struct request *req) {}
static inline void nvme_spdm_passing_through(struct request *req) {}
static inline void nvme_spdm_passed_through(struct request *req) {}
static inline bool nvme_spdm_timed_out(struct request *req) { return false; }
static inline bool nvme_spdm_withhold_hmb(struct nvme_ctrl *ctrl) { return false; }

static inline bool nvme_spdm_restart_reset(struct nvme_ctrl *ctrl, unsigned int *restarts)
{
	return false;
}

static inline bool nvme_spdm_outlasts_reset(struct nvme_ctrl *ctrl, struct request *req)
{
	return false;
}

static inline bool nvme_spdm_tunnel(struct nvme_ctrl *ctrl, u16 spsp, u8 secp, void *buffer,
				    size_t len, bool send, int *ret)
{
	return false;
}

static inline bool nvme_spdm_has_shut_path(struct nvme_ns_head *head)
{
	return false;
}

static inline bool nvme_spdm_defer_scan(struct nvme_ctrl *ctrl)
{
	return false;
}

static inline blk_status_t nvme_spdm_gate(struct nvme_ns *ns, struct request *req)
{
	return BLK_STS_OK;
}

static inline enum blk_spdm_gate_state nvme_spdm_path(struct nvme_ns *ns)
{
	return BLK_SPDM_OPEN;
}
#endif

#endif /* _NVME_SPDM_H */

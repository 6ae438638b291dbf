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
 */
enum {
	NVME_SPDM_USER = 27,
	NVME_SPDM_ENABLED,
	NVME_SPDM_ATTESTING,
	NVME_SPDM_SUBSYSTEM,
	NVME_SPDM_SCAN_DUE,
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
void nvme_spdm_passing_through(struct nvme_ctrl *ctrl, struct nvme_ns *ns,
			       struct nvme_command *cmd);
void nvme_spdm_passed_through(struct nvme_ctrl *ctrl, struct nvme_ns *ns, struct nvme_command *cmd);
bool nvme_spdm_tunnel(struct nvme_ctrl *ctrl, u16 spsp, u8 secp, void *buffer, size_t len,
		      bool send, int *ret);

blk_status_t __nvme_spdm_gate(struct nvme_ns *ns, struct request *req);
bool nvme_spdm_has_shut_path(struct nvme_ns_head *head);
bool nvme_spdm_defer_scan(struct nvme_ctrl *ctrl);
void nvme_spdm_gate_moved(struct device *dev);

static inline blk_status_t nvme_spdm_gate(struct nvme_ns *ns, struct request *req)
{
	return blk_spdm_is_gating() ? __nvme_spdm_gate(ns, req) : BLK_STS_OK;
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
static inline void nvme_spdm_passing_through(struct nvme_ctrl *ctrl, struct nvme_ns *ns,
					     struct nvme_command *cmd) {}
static inline void nvme_spdm_passed_through(struct nvme_ctrl *ctrl, struct nvme_ns *ns,
					    struct nvme_command *cmd) {}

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

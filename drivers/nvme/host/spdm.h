/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _NVME_SPDM_H
#define _NVME_SPDM_H

#include <linux/types.h>

struct nvme_ctrl;

#ifdef CONFIG_NVME_SPDM
void nvme_spdm_start(struct nvme_ctrl *ctrl);
void nvme_spdm_remove(struct nvme_ctrl *ctrl);
void nvme_spdm_reset(struct nvme_ctrl *ctrl);
bool nvme_spdm_tunnel(struct nvme_ctrl *ctrl, u16 spsp, u8 secp, void *buffer, size_t len,
		      bool send, int *ret);
#else
static inline void nvme_spdm_start(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_remove(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_reset(struct nvme_ctrl *ctrl) {}

static inline bool nvme_spdm_tunnel(struct nvme_ctrl *ctrl, u16 spsp, u8 secp, void *buffer,
				    size_t len, bool send, int *ret)
{
	return false;
}
#endif

#endif /* _NVME_SPDM_H */

/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _NVME_SPDM_H
#define _NVME_SPDM_H

struct nvme_ctrl;

#ifdef CONFIG_NVME_SPDM
void nvme_spdm_start(struct nvme_ctrl *ctrl);
void nvme_spdm_remove(struct nvme_ctrl *ctrl);
#else
static inline void nvme_spdm_start(struct nvme_ctrl *ctrl) {}
static inline void nvme_spdm_remove(struct nvme_ctrl *ctrl) {}
#endif

#endif /* _NVME_SPDM_H */

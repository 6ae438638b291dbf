/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _MMC_CORE_BLOCK_SPDM_H
#define _MMC_CORE_BLOCK_SPDM_H

#include <linux/errno.h>

struct mmc_card;
struct mmc_queue;
struct request;

#ifdef CONFIG_MMC_BLOCK_SPDM
void mmc_spdm_probe(struct mmc_queue *mq);
void mmc_spdm_remove(struct mmc_card *card);
void mmc_spdm_reset(struct mmc_card *card);
void mmc_spdm_resume(struct mmc_card *card);
int mmc_spdm_issue(struct mmc_queue *mq, struct request *req);
#else
static inline void mmc_spdm_probe(struct mmc_queue *mq) {}
static inline void mmc_spdm_remove(struct mmc_card *card) {}
static inline void mmc_spdm_reset(struct mmc_card *card) {}
static inline void mmc_spdm_resume(struct mmc_card *card) {}
static inline int mmc_spdm_issue(struct mmc_queue *mq, struct request *req) { return -EINVAL; }
#endif

#endif /* _MMC_CORE_BLOCK_SPDM_H */

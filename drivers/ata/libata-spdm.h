/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LIBATA_SPDM_H
#define _LIBATA_SPDM_H

#include <linux/types.h>

struct ata_link;

#ifdef CONFIG_ATA_SPDM
void ata_spdm_init(void);
void ata_spdm_exit(void);
void ata_spdm_reset(struct ata_link *link, bool hard);
#else
static inline void ata_spdm_init(void) {}
static inline void ata_spdm_exit(void) {}
static inline void ata_spdm_reset(struct ata_link *link, bool hard) {}
#endif

#endif /* _LIBATA_SPDM_H */

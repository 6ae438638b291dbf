/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LIBATA_SPDM_H
#define _LIBATA_SPDM_H

#include <linux/types.h>

struct ata_device;
struct ata_link;

#ifdef CONFIG_ATA_SPDM
void ata_spdm_init(void);
void ata_spdm_exit(void);
void ata_spdm_reset(struct ata_link *link, bool hard);
void ata_spdm_configured(struct ata_device *dev);
#else
static inline void ata_spdm_init(void) {}
static inline void ata_spdm_exit(void) {}
static inline void ata_spdm_reset(struct ata_link *link, bool hard) {}
static inline void ata_spdm_configured(struct ata_device *dev) {}
#endif

#endif /* _LIBATA_SPDM_H */

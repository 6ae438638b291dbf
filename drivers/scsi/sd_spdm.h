/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SD_SPDM_H
#define _SD_SPDM_H

struct scsi_device;

#ifdef CONFIG_SD_SPDM
void sd_spdm_probe(struct scsi_device *sdev);
void sd_spdm_remove(struct scsi_device *sdev);
#else
static inline void sd_spdm_probe(struct scsi_device *sdev) {}
static inline void sd_spdm_remove(struct scsi_device *sdev) {}
#endif

#endif /* _SD_SPDM_H */

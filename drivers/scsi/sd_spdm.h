/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SD_SPDM_H
#define _SD_SPDM_H

#include <linux/blk_types.h>

struct device;
struct scsi_cmnd;
struct scsi_device;
struct scsi_disk;

#ifdef CONFIG_SD_SPDM
int sd_spdm_init(void);
void sd_spdm_exit(void);
bool sd_spdm_withhold(struct scsi_device *sdev);
void sd_spdm_before_freeze(struct scsi_device *sdev);
void sd_spdm_gate_moved(struct device *dev);

bool sd_spdm_must_obey(void);
blk_status_t sd_spdm_gate_passthrough(struct scsi_device *sdev, struct scsi_cmnd *cmd);
void sd_spdm_passed_through(struct scsi_cmnd *cmd);

bool sd_spdm_covers(const struct scsi_device *sdev);
void sd_spdm_review_optical(struct device *dev);
void sd_spdm_cover_optical(bool on);

bool sd_spdm_is_volume(const struct scsi_device *sdev);

bool sd_spdm_is_going(struct scsi_device *sdev);
void sd_spdm_probe(struct scsi_device *sdev);
void sd_spdm_leaving(struct scsi_device *sdev);
void sd_spdm_remove(struct scsi_device *sdev);
void sd_spdm_resume(struct scsi_disk *sdkp, bool starts, bool runtime);
bool sd_spdm_ioctl(struct scsi_disk *sdkp, unsigned int cmd, void __user *arg, int *ret);
bool sd_spdm_tunnel(struct scsi_device *sdev, u16 spsp, u8 secp, void *buffer, size_t len,
		    bool send, int *ret);
#else
static inline int sd_spdm_init(void) { return 0; }
static inline void sd_spdm_exit(void) {}
static inline bool sd_spdm_withhold(struct scsi_device *sdev) { return false; }
static inline void sd_spdm_before_freeze(struct scsi_device *sdev) {}
static inline void sd_spdm_leaving(struct scsi_device *sdev) {}
static inline void sd_spdm_probe(struct scsi_device *sdev) {}
static inline void sd_spdm_remove(struct scsi_device *sdev) {}
static inline void sd_spdm_resume(struct scsi_disk *sdkp, bool starts, bool runtime) {}

static inline bool sd_spdm_ioctl(struct scsi_disk *sdkp, unsigned int cmd, void __user *arg,
				 int *ret)
{
	return false;
}

static inline bool sd_spdm_tunnel(struct scsi_device *sdev, u16 spsp, u8 secp, void *buffer,
				  size_t len, bool send, int *ret)
{
	return false;
}
#endif

#endif /* _SD_SPDM_H */

// SPDX-License-Identifier: GPL-2.0
/* What scsi_mod exported in release 5abacb3. The header is private to drivers/scsi. */

#include <scsi_spdm.h>

#include "released.h"

MEMBER(scsi_spdm_ops, gate, blk_status_t (*)(struct device *, struct request *));
MEMBER(scsi_spdm_ops, is_outdated, bool (*)(struct device *));
MEMBER(scsi_spdm_ops, reset, void (*)(struct device *, enum blk_spdm_trigger, enum secproto_reset));
MEMBER(scsi_spdm_ops, reset_begin,
       void (*)(struct device *, enum blk_spdm_trigger, enum secproto_reset));
MEMBER(scsi_spdm_ops, reset_end, void (*)(struct device *));
MEMBER(scsi_spdm_ops, passed_through, void (*)(struct scsi_cmnd *));
MEMBER(scsi_spdm_ops, bus, struct notifier_block *);

FUNCTION(void, scsi_spdm_register, const struct scsi_spdm_ops *);
FUNCTION(void, scsi_spdm_unregister, const struct scsi_spdm_ops *);
FUNCTION(void, scsi_spdm_set_gating, bool);

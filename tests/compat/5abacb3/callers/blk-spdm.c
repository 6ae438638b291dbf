// SPDX-License-Identifier: GPL-2.0
/* What a module that includes only this header could use in release 5abacb3. */

#include <linux/blk-spdm.h>

#include "released.h"

CONSTANT(BLK_SPDM_ID_LEN, 64);

ENUMERATORS(blk_spdm_support, BLK_SPDM_NO, BLK_SPDM_YES, BLK_SPDM_ASK, BLK_SPDM_OTHER_LUN);
CONSTANT(BLK_SPDM_NO, 0);

ENUMERATORS(blk_spdm_trigger, BLK_SPDM_PROBE, BLK_SPDM_REQUEST, BLK_SPDM_TIMER,
	    BLK_SPDM_UNIT_ATTENTION, BLK_SPDM_CONTROLLER_RESET, BLK_SPDM_RECONNECT,
	    BLK_SPDM_SUBSYSTEM_RESET, BLK_SPDM_LUN_RESET, BLK_SPDM_TARGET_RESET, BLK_SPDM_BUS_RESET,
	    BLK_SPDM_HOST_RESET, BLK_SPDM_LINK_RESET, BLK_SPDM_POWER_ON, BLK_SPDM_RESUME,
	    BLK_SPDM_FIRMWARE);

ENUMERATORS(blk_spdm_gate_state, BLK_SPDM_OPEN, BLK_SPDM_HELD, BLK_SPDM_SHUT);

MEMBER(blk_spdm_ops, submit,
       enum secproto_status (*)(struct device *, const struct secproto_cmd *, unsigned long,
				u32 *));
MEMBER(blk_spdm_ops, probe, enum secproto_status (*)(struct device *, unsigned long));
MEMBER(blk_spdm_ops, gate_moved, void (*)(struct device *));
MEMBER(blk_spdm_ops, abort, void (*)(struct device *));

MEMBER(blk_spdm_info, dev, struct device *);
MEMBER(blk_spdm_info, target, struct device *);
MEMBER(blk_spdm_info, pdev, struct pci_dev *);
MEMBER(blk_spdm_info, ops, const struct blk_spdm_ops *);
MEMBER(blk_spdm_info, transport, enum secproto_transport);
MEMBER(blk_spdm_info, support, enum blk_spdm_support);
MEMBER(blk_spdm_info, usb, bool);
MEMBER(blk_spdm_info, scan_follows, bool);
MEMBER(blk_spdm_info, align, u32);
MEMBER(blk_spdm_info, max_len, u32);
MEMBER(blk_spdm_info, max_cdb, u16);
MEMBER(blk_spdm_info, model, char[BLK_SPDM_ID_LEN + 1]);
MEMBER(blk_spdm_info, serial, char[BLK_SPDM_ID_LEN + 1]);

FUNCTION(bool, blk_spdm_is_gating, void);
FUNCTION(int, blk_spdm_add, const struct blk_spdm_info *);
FUNCTION(void, blk_spdm_scanned, struct device *);
FUNCTION(void, blk_spdm_leaving, struct device *);
FUNCTION(void, blk_spdm_remove, struct device *);
FUNCTION(void, blk_spdm_reset, struct device *, enum blk_spdm_trigger, enum secproto_reset);
FUNCTION(void, blk_spdm_reset_begin, struct device *, enum blk_spdm_trigger, enum secproto_reset);
FUNCTION(void, blk_spdm_reset_end, struct device *);
FUNCTION(bool, blk_spdm_is_outdated, struct device *);
FUNCTION(bool, blk_spdm_wait_verdict, struct device *);
FUNCTION(enum blk_spdm_gate_state, blk_spdm_gate_state, struct device *);
FUNCTION(blk_status_t, blk_spdm_gate, struct device *, struct request *);
FUNCTION(blk_status_t, blk_spdm_resubmit, struct device *, struct request *);
FUNCTION(bool, blk_spdm_holds_in_queue, struct request_queue *);
FUNCTION(void, blk_spdm_watch_gating, struct notifier_block *);
FUNCTION(void, blk_spdm_unwatch_gating, struct notifier_block *);
FUNCTION(bool, blk_spdm_guards_pin, struct device *);
FUNCTION(bool, blk_spdm_lists_protocol, struct device *, u8);
FUNCTION(bool, blk_spdm_tunnel, struct device *, const struct secproto_cmd *, int *);
FUNCTION(int, blk_spdm_submit, struct device *, const struct secproto_cmd *);
FUNCTION(int, blk_spdm_register_translator, struct notifier_block *);
FUNCTION(void, blk_spdm_unregister_translator, struct notifier_block *);
VARIABLE(struct static_key_false, blk_spdm_gating);

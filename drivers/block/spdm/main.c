// SPDX-License-Identifier: GPL-2.0
/* Attestation of drives with SPDM: the module, which joins the layers. */

#include <linux/module.h>

#include "control/control.h"

static int __init blk_spdm_init(void)
{
	int ret;

	ret = blk_spdm_core_init(&blk_spdm_session_ops);
	if (ret)
		return ret;
	ret = blk_spdm_report_init(&blk_spdm_nl_family, &blk_spdm_attest_group);
	if (ret)
		goto out_core;
	blk_spdm_daemons_init();
	ret = genl_register_family(&blk_spdm_nl_family);
	if (ret)
		goto out_report;
	blk_spdm_policy_init();
	blk_spdm_parameters_init();
	return 0;

out_report:
	blk_spdm_daemons_exit();
	blk_spdm_report_exit();
out_core:
	blk_spdm_core_exit();
	return ret;
}
module_init(blk_spdm_init);

static void __exit blk_spdm_exit(void)
{
	genl_unregister_family(&blk_spdm_nl_family);
	blk_spdm_daemons_exit();
	blk_spdm_report_exit();
	blk_spdm_core_exit();
}
module_exit(blk_spdm_exit);

MODULE_DESCRIPTION("Attestation of NVMe, SCSI and ATA drives with SPDM");
MODULE_LICENSE("GPL");

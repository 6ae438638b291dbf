// SPDX-License-Identifier: GPL-2.0
/* Module set-up of the SPDM requester. */

#include <linux/module.h>

#include "cert.h"

static int __init spdm_init(void)
{
	return spdm_key_parser_init();
}
module_init(spdm_init);

static void __exit spdm_exit(void)
{
	spdm_prepare_exit();
	spdm_key_parser_exit();
	spdm_cert_forget_all();
}
module_exit(spdm_exit);

MODULE_DESCRIPTION("SPDM requester");
MODULE_LICENSE("GPL");

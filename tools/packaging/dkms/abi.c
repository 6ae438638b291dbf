// SPDX-License-Identifier: GPL-2.0
/*
 * A kernel without CONFIG_MODVERSIONS loads any module that was built for a kernel of its name,
 * on top of any other module. For such a kernel this file is linked into secproto, and all the
 * package's modules are linked to need ABI_SYMBOL, whose name has a hash of their headers and of
 * the kernel's version. So they load only on each other, and only on the kernel they were built for.
 */

#define pr_fmt(fmt) "blk-spdm: " fmt

#include <generated/utsversion.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/utsname.h>

extern const char ABI_SYMBOL;
const char ABI_SYMBOL;
EXPORT_SYMBOL_GPL(ABI_SYMBOL);

static int __init abi_init(void)
{
	if (!strcmp(init_utsname()->version, UTS_VERSION))
		return 0;

	pr_err("the modules were built for \"%s\", and this kernel is \"%s\"\n",
	       UTS_VERSION, init_utsname()->version);
	return -ENOEXEC;
}
module_init(abi_init);

/* A module that has an init function cannot be unloaded without this. */
static void __exit abi_exit(void)
{
}
module_exit(abi_exit);

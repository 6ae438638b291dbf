// SPDX-License-Identifier: GPL-2.0
/* While it is loaded, one PCI function looks as if a TSM had connected to it. */

#include <linux/module.h>
#include <linux/pci.h>

static char *fake_tsm_device = "";
module_param_named(device, fake_tsm_device, charp, 0444);
MODULE_PARM_DESC(device, "The function's name, such as 0000:01:00.0");

#ifdef CONFIG_PCI_TSM
#include <linux/pci-tsm.h>

static struct pci_tsm fake_tsm;

static int __init fake_tsm_init(void)
{
	struct device *dev = bus_find_device_by_name(&pci_bus_type, NULL, fake_tsm_device);

	if (!dev)
		return -ENODEV;
	fake_tsm.pdev = to_pci_dev(dev);
	WRITE_ONCE(fake_tsm.pdev->tsm, &fake_tsm);
	return 0;
}
module_init(fake_tsm_init);

static void __exit fake_tsm_exit(void)
{
	WRITE_ONCE(fake_tsm.pdev->tsm, NULL);
	pci_dev_put(fake_tsm.pdev);
}
module_exit(fake_tsm_exit);
#endif

MODULE_DESCRIPTION("Test bench: a TSM's claim on a PCI function");
MODULE_LICENSE("GPL");

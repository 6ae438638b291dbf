// SPDX-License-Identifier: GPL-2.0
/*
 * SeaBIOS 1.16 leaves q35's extended configuration space off when the guest wakes from S3.
 * DOE mailboxes are there, so this switches it on again before any drive resumes.
 */

#include <linux/module.h>
#include <linux/pci.h>

#define Q35_HOST_BRIDGE	0x29c0
#define Q35_PCIEXBAR	0x60

static u32 q35_ecam;

static int q35_ecam_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	return pcibios_err_to_errno(pci_read_config_dword(pdev, Q35_PCIEXBAR, &q35_ecam));
}

static int q35_ecam_resume(struct device *dev)
{
	return pcibios_err_to_errno(pci_write_config_dword(to_pci_dev(dev), Q35_PCIEXBAR,
							   q35_ecam));
}

static const struct dev_pm_ops q35_ecam_pm = { .resume_noirq = q35_ecam_resume };
static const struct pci_device_id q35_ecam_ids[] = { { PCI_VDEVICE(INTEL, Q35_HOST_BRIDGE) }, {} };

static struct pci_driver q35_ecam_driver = {
	.name = "q35_ecam",
	.id_table = q35_ecam_ids,
	.probe = q35_ecam_probe,
	.driver.pm = &q35_ecam_pm,
};
module_pci_driver(q35_ecam_driver);

MODULE_DESCRIPTION("Test bench: extended PCI configuration space after S3");
MODULE_LICENSE("GPL");

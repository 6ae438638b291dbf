# SPDX-License-Identifier: GPL-2.0
#
# The top of a build against a distribution's headers. Its .config knows none of our options,
# so they are given here, to make and to the compiler.

spdm-modules := SECPROTO SPDM BLK_SPDM
spdm-hooks := NVME_SPDM SD_SPDM ATA_SPDM
# A kernel for servers or clouds may have no memory cards.
spdm-cards := $(filter m,$(CONFIG_MMC_BLOCK))
spdm-hooks += $(if $(spdm-cards),MMC_BLOCK_SPDM)
spdm-hooks += $(if $(CONFIG_PCI_DOE),BLK_SPDM_DOE)

$(foreach option,$(spdm-modules),$(eval export CONFIG_$(option) := m))
$(foreach option,$(spdm-hooks),$(eval export CONFIG_$(option) := y))

subdir-ccflags-y := -I$(src)/include -I$(src)/include/uapi
subdir-ccflags-y += $(spdm-modules:%=-DCONFIG_%_MODULE=1) $(spdm-hooks:%=-DCONFIG_%=1)
subdir-ccflags-y += -DCONFIG_BLK_SPDM_ROOTS='""'
subdir-asflags-y := -DCONFIG_BLK_SPDM_ROOTS='""'
# Debug information would double the build time, and DKMS strips it anyway.
subdir-ccflags-y += -g0

obj-m := lib/secproto/ lib/spdm/ drivers/block/spdm/
obj-m += drivers/nvme/host/ drivers/scsi/ drivers/ata/ $(if $(spdm-cards),drivers/mmc/core/)
# Only the bench has these.
obj-m += $(if $(wildcard $(src)/tools/vm/relay),tools/vm/relay/ tools/vm/pci/)

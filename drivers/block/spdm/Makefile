# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_BLK_SPDM) += blk_spdm.o

blk_spdm-y := attest.o binding.o drive.o examine.o genl.o keyring.o link.o main.o \
	      measurements.o netlink.o roots.o status.o sysfs.o

ifneq ($(CONFIG_BLK_SPDM_ROOTS),)
AFLAGS_roots.o := -DHAVE_ROOTS
$(obj)/roots.o: $(CONFIG_BLK_SPDM_ROOTS)
endif

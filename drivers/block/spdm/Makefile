# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_BLK_SPDM) += blk_spdm.o
obj-$(CONFIG_BLK_SPDM_KUNIT_TEST) += tests/

blk_spdm-y := attest.o binding.o descriptors.o drive.o examine.o genl.o hostkeys.o \
	      keyring.o link.o main.o measurements.o netlink.o netlink_evidence.o \
	      netlink_session.o roots.o session.o status.o sysfs.o sysfs_session.o \
	      talk.o tunnel.o

ifneq ($(CONFIG_BLK_SPDM_ROOTS),)
AFLAGS_roots.o := -DHAVE_ROOTS
$(obj)/roots.o: $(CONFIG_BLK_SPDM_ROOTS)
endif

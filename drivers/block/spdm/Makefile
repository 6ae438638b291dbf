# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_BLK_SPDM) += blk_spdm.o
obj-$(CONFIG_BLK_SPDM_KUNIT_TEST) += tests/

blk_spdm-y := access.o attest.o transport/binding.o transport/descriptors.o drive.o examine.o gate.o genl.o \
	      hostkeys.o identity.o ima.o interval.o keyring.o transport/link.o log.o luns.o main.o \
	      measurements.o netlink.o netlink_access.o netlink_conduit.o \
	      netlink_evidence.o netlink_session.o pace.o pin.o power.o reset.o \
	      reset_events.o retry.o roots.o session.o shared_keys.o status.o sysfs.o \
	      sysfs_session.o talk.o tunnel.o
blk_spdm-$(CONFIG_BLK_SPDM_DOE) += transport/doe.o

ifneq ($(CONFIG_BLK_SPDM_ROOTS),)
AFLAGS_roots.o := -DHAVE_ROOTS
$(obj)/roots.o: $(CONFIG_BLK_SPDM_ROOTS)
endif

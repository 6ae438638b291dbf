# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_BLK_SPDM) += blk_spdm.o
obj-$(CONFIG_BLK_SPDM_KUNIT_TEST) += tests/

blk_spdm-y := main.o params.o trace.o
blk_spdm-y += $(addprefix control/, audit.o genl.o netlink.o netlink_access.o \
	      netlink_conduit.o netlink_evidence.o netlink_session.o parameters.o sysfs.o)
blk_spdm-y += $(addprefix session/, hostkeys.o pin.o session.o tunnel.o)
blk_spdm-y += $(addprefix core/, access.o attempt.o attest.o backoff.o bios.o drive.o examine.o \
	      gate.o hold.o luns.o machine.o passthrough.o policy.o power.o reset.o retry.o \
	      status.o step.o table.o transaction.o verdict.o worker.o)
blk_spdm-y += $(addprefix report/, events.o ima.o keyring.o log.o measurements.o names.o \
	      netlink.o report.o roots.o shared_keys.o sysfs.o sysfs_session.o)
blk_spdm-y += $(addprefix transport/, binding.o descriptors.o link.o offer.o)
blk_spdm-$(CONFIG_BLK_SPDM_DOE) += transport/doe.o

ifneq ($(CONFIG_BLK_SPDM_ROOTS),)
AFLAGS_report/roots.o := -DHAVE_ROOTS
$(obj)/report/roots.o: $(CONFIG_BLK_SPDM_ROOTS)
endif

# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SECPROTO) += secproto.o
obj-$(CONFIG_SECPROTO_KUNIT_TEST) += tests/

secproto-y := ata.o esc.o firmware.o information.o mmc.o names.o nvme.o payload.o rules.o scsi.o
secproto-y += volume.o

# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SECPROTO) += secproto.o

secproto-y := ata.o information.o names.o nvme.o scsi.o

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the test host adapters and spdm-drive say to each other. Both ends are
 * built from this file.
 */
#ifndef RELAY_WIRE_H
#define RELAY_WIRE_H

#include <linux/types.h>

#define RELAY_DEVICE_NAME	"drive-relay"
#define RELAY_MAX_DATA		(1024 * 1024)
#define RELAY_MAX_LUNS		2
#define RELAY_CDB_SIZE		32
#define RELAY_SENSE_SIZE	18

enum relay_bus {
	RELAY_BUS_SCSI,
	RELAY_BUS_USB,
	RELAY_BUS_ATA,
	RELAY_BUS_MMC,
	RELAY_BUS_PLAIN_MMC,	/* without MMC_CAP_CMD23 */
	RELAY_BUS_RAID,
};

/*
 * Written to the misc device. The drive appears under /sys/devices/relay<id>,
 * and stays until the other end closes the connected stream socket @fd.
 */
struct relay_attach {
	__s32 fd;
	__u32 id;
	__u32 bus;
};

enum relay_kind {
	RELAY_NO_DATA,
	RELAY_DATA_IN,
	RELAY_DATA_OUT,		/* @len bytes follow the request */
	RELAY_ABORT,		/* of the command whose tag is @victim */
	RELAY_RESET_LUN,
	RELAY_RESET_TARGET,
	RELAY_RESET_BUS,	/* also ATA's hard reset */
	RELAY_RESET_HOST,
	RELAY_RESET_PIN,	/* eMMC's RST_n */
	RELAY_POWER_OFF,	/* and on again, since the drive must go on answering */
};

struct relay_taskfile {
	__le64 lba;
	__le16 feature;
	__le16 count;
	__u8 command;
	__u8 device;
	__u8 dma;
	__u8 reserved;
};

struct relay_card_command {
	__le32 argument;
	__u8 index;
	__u8 reserved[3];
};

struct relay_card_reply {
	__le32 response[4];	/* the most significant first */
	__u8 words;		/* 0: no response */
	__u8 transferred;	/* the data, if the command has any */
	__u8 reserved[2];
};

struct relay_request {
	__le32 tag;
	__le32 len;
	__u8 kind;
	__u8 lun;
	__u8 cdb_len;
	__u8 reserved[5];
	union {
		__u8 cdb[RELAY_CDB_SIZE];
		struct relay_taskfile taskfile;
		struct relay_card_command card;
		__le32 victim;
	};
};

/* Every request gets one reply, in any order. For RELAY_DATA_IN, @len bytes follow it. */
struct relay_reply {
	__le32 tag;
	__le32 len;
	__u8 dropped;		/* by an abort or a reset: the rest means nothing */
	__u8 status;		/* SAM's, or ATA's Status field */
	__u8 error;		/* ATA's Error field */
	__u8 count;		/* ATA's Count field */
	union {
		__u8 sense[RELAY_SENSE_SIZE];
		__le32 lba;	/* ATA's LBA field */
		struct relay_card_reply card;
	};
};

#endif

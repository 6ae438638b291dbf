/* SPDX-License-Identifier: GPL-2.0 */
/* What the test host adapters share: a drive, and the channel that leads to it. */
#ifndef RELAY_H
#define RELAY_H

#include <linux/completion.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/scatterlist.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "wire.h"

/* Enough for any buffer, wherever in a page it starts. */
#define RELAY_MAX_SEGMENTS	(RELAY_MAX_DATA / PAGE_SIZE + 1)

struct relay_command {
	struct relay_request request;
	struct scatterlist *sg;
	unsigned int nents;
	/* Called once unless cancelled, in a thread. @reply is NULL if the drive is gone. */
	void (*done)(struct relay_command *cmd, const struct relay_reply *reply);
	void *context;		/* for @done */
	struct list_head node;
};

struct relay_channel {
	struct socket *sock;
	struct task_struct *sender, *receiver;
	struct relay_request *send_buf;	/* with room for its data behind it */
	void *receive_buf;
	wait_queue_head_t wake_sender;
	void (*on_close)(struct relay_channel *ch);
	/* Held while a thread uses a command or its data, so that cancelling can wait for it. */
	struct mutex use;
	/* Protects the fields below. Nests inside @use. */
	spinlock_t lock;
	struct list_head unsent, sent;
	u32 last_tag;
	bool closed;
};

struct relay_drive {
	struct device dev;
	struct device_dma_parameters dma_parms;
	struct relay_channel channel;
	const struct relay_adapter *adapter;
	void *host;			/* the adapter's; NULL if it could not be added */
	struct completion added;	/* removal waits for this */
	struct work_struct removal;
	struct list_head node;		/* under relay_drives_lock */
};

struct relay_adapter {
	int (*add)(struct relay_drive *drive);
	void (*remove)(struct relay_drive *drive);
	bool usb;
	bool raid;
	bool cmd23;
};

extern const struct relay_adapter relay_scsi_adapter, relay_usb_adapter, relay_raid_adapter;
extern const struct relay_adapter relay_ata_adapter, relay_mmc_adapter, relay_plain_mmc_adapter;

int relay_channel_open(struct relay_channel *ch, int fd, const char *name,
		       void (*on_close)(struct relay_channel *ch));
void relay_channel_hang_up(struct relay_channel *ch);
void relay_channel_release(struct relay_channel *ch);
bool relay_submit(struct relay_channel *ch, struct relay_command *cmd);
void relay_cancel(struct relay_channel *ch, struct relay_command *cmd);
int relay_call(struct relay_channel *ch, struct relay_command *cmd, struct relay_reply *reply,
	       unsigned long timeout);
int relay_manage(struct relay_channel *ch, enum relay_kind kind, __le32 victim);

#endif

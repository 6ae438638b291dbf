// SPDX-License-Identifier: GPL-2.0
/*
 * An MMC host whose eMMC or SD card is spdm-drive, so that the MMC core's own
 * enumeration and mmc_block's recovery run. The card is soldered in: the core
 * would otherwise take one that has stopped answering for one that is gone.
 */

#include <linux/mmc/core.h>
#include <linux/mmc/host.h>

#include "relay.h"

#define RELAY_MMC_BLOCK_SIZE	512
/* On top of a command's own timeout, which does not allow for an emulated machine. */
#define RELAY_MMC_SLACK_MS	5000

struct relay_mmc {
	struct relay_channel *channel;
	bool powered;		/* under the host's claim */
};

/* A card that refuses a command reports no response at once, which also counts as a timeout. */
static void relay_mmc_command(struct mmc_host *mmc, struct mmc_command *cmd, struct mmc_data *data)
{
	const struct relay_mmc *host = mmc_priv(mmc);
	struct relay_command relayed = {
		.request.card = { .argument = cpu_to_le32(cmd->arg), .index = cmd->opcode },
	};
	unsigned int ms = cmd->busy_timeout + RELAY_MMC_SLACK_MS;
	const unsigned int words = cmd->flags & MMC_RSP_136 ? 4 : 1;
	struct relay_reply reply;

	if (data) {
		relayed.request.kind = data->flags & MMC_DATA_WRITE ? RELAY_DATA_OUT :
								      RELAY_DATA_IN;
		relayed.request.len = cpu_to_le32(data->blocks * data->blksz);
		relayed.sg = data->sg;
		relayed.nents = data->sg_len;
		ms += data->timeout_ns / NSEC_PER_MSEC;
	}

	cmd->error = relay_call(host->channel, &relayed, &reply, msecs_to_jiffies(ms));
	if (cmd->error == -ETIMEDOUT)
		relay_manage(host->channel, RELAY_ABORT, relayed.request.tag);
	if (cmd->error == -ENODEV)
		cmd->error = -ENOMEDIUM;
	if (cmd->error || !(cmd->flags & MMC_RSP_PRESENT))
		return;
	if (reply.card.words != words) {
		cmd->error = reply.card.words ? -EILSEQ : -ETIMEDOUT;
		return;
	}

	for (unsigned int i = 0; i < words; i++)
		cmd->resp[i] = le32_to_cpu(reply.card.response[i]);
	if (data && reply.card.transferred)
		data->bytes_xfered = data->blocks * data->blksz;
	else if (data)
		data->error = -ETIMEDOUT;
}

/* As an SDHCI host does it. One that lacks MMC_CAP_CMD23 does not look at @mrq->sbc. */
static void relay_mmc_request(struct mmc_host *mmc, struct mmc_request *mrq)
{
	struct mmc_command *count = mmc->caps & MMC_CAP_CMD23 ? mrq->sbc : NULL;

	if (count)
		relay_mmc_command(mmc, count, NULL);
	if (!count || !count->error) {
		relay_mmc_command(mmc, mrq->cmd, mrq->data);
		if (mrq->data && mrq->stop && !mrq->cmd->error && (!count || mrq->data->error))
			relay_mmc_command(mmc, mrq->stop, NULL);
	}
	mmc_request_done(mmc, mrq);
}

static void relay_mmc_set_ios(struct mmc_host *mmc, struct mmc_ios *ios)
{
	struct relay_mmc *host = mmc_priv(mmc);

	if (host->powered && ios->power_mode == MMC_POWER_OFF)
		relay_manage(host->channel, RELAY_POWER_OFF, 0);
	host->powered = ios->power_mode != MMC_POWER_OFF;
}

static void relay_mmc_pulse_reset(struct mmc_host *mmc)
{
	const struct relay_mmc *host = mmc_priv(mmc);

	relay_manage(host->channel, RELAY_RESET_PIN, 0);
}

static int relay_mmc_is_read_only(struct mmc_host *mmc)
{
	return 0;
}

static const struct mmc_host_ops relay_mmc_ops = {
	.request = relay_mmc_request,
	.set_ios = relay_mmc_set_ios,
	.get_ro = relay_mmc_is_read_only,
	.card_hw_reset = relay_mmc_pulse_reset,
};

static int relay_mmc_add(struct relay_drive *drive)
{
	struct mmc_host *mmc = mmc_alloc_host(sizeof(struct relay_mmc), &drive->dev);
	struct relay_mmc *host;
	int err;

	if (!mmc)
		return -ENOMEM;

	host = mmc_priv(mmc);
	host->channel = &drive->channel;
	mmc->ops = &relay_mmc_ops;
	mmc->f_min = 400000;
	mmc->f_max = 25000000;
	mmc->ocr_avail = MMC_VDD_32_33 | MMC_VDD_33_34;
	mmc->ios.power_delay_ms = 1;
	mmc->caps = MMC_CAP_NONREMOVABLE | MMC_CAP_HW_RESET |
		    (drive->adapter->cmd23 ? MMC_CAP_CMD23 : 0);
	mmc->caps2 = MMC_CAP2_NO_SDIO;
	mmc->max_segs = RELAY_MAX_SEGMENTS;
	mmc->max_seg_size = RELAY_MAX_DATA;
	mmc->max_req_size = RELAY_MAX_DATA;
	mmc->max_blk_size = RELAY_MMC_BLOCK_SIZE;
	mmc->max_blk_count = RELAY_MAX_DATA / RELAY_MMC_BLOCK_SIZE;

	err = mmc_add_host(mmc);
	if (err) {
		mmc_free_host(mmc);
		return err;
	}

	drive->host = mmc;
	/* Wait for the card's detection, so that it has its name on return. */
	flush_delayed_work(&mmc->detect);
	return 0;
}

static void relay_mmc_remove(struct relay_drive *drive)
{
	mmc_remove_host(drive->host);
	mmc_free_host(drive->host);
}

const struct relay_adapter relay_mmc_adapter = {
	.add = relay_mmc_add,
	.remove = relay_mmc_remove,
	.cmd23 = true,
};

const struct relay_adapter relay_plain_mmc_adapter = {
	.add = relay_mmc_add,
	.remove = relay_mmc_remove,
};

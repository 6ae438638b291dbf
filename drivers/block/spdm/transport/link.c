// SPDX-License-Identifier: GPL-2.0
/*
 * IF-SEND and IF-RECV under a deadline: padding, the form of the length, and the
 * few cases in which a command may be issued again.
 */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/hrtimer.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <trace/events/blk_spdm.h>

#include "../params.h"
#include "link.h"

#define BLK_SPDM_MAX_RESETS	8
#define BLK_SPDM_NOT_READY_US	(100 * USEC_PER_MSEC)
#define BLK_SPDM_MAX_POLL_US	(2 * USEC_PER_SEC)

/*
 * A command that times out costs the drive a reset, so one that starts just
 * before the deadline is still given a fair time. The verdict does not wait.
 */
#define BLK_SPDM_GRACE		(2 * HZ)

/* Tells the link of the drive's state. In any context. */
void blk_spdm_link_update(struct blk_spdm_link *link, u32 epoch, bool paused)
{
	WRITE_ONCE(link->epoch, epoch);
	WRITE_ONCE(link->paused, paused);
	/* Pairs with blk_spdm_issue(): the command sees the change, or else we see it as busy. */
	smp_mb();
}

/* Makes the link's user, now and from now on, fail with -ENODEV. */
void blk_spdm_link_cut(struct blk_spdm_link *link)
{
	WRITE_ONCE(link->cut, true);
	wake_up_all(&link->wait);
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_link_cut);

/*
 * For a link that is paused or cut: waits @timeout jiffies for the command that is with
 * the drive, and then has it aborted. Returns the jiffies that are left.
 */
long blk_spdm_link_drain(struct blk_spdm_link *link, long timeout)
{
	timeout = wait_event_timeout(link->wait, !blk_spdm_link_is_busy(link), timeout);
	if (!timeout && link->info->ops->abort)
		link->info->ops->abort(link->info->dev);
	return timeout;
}

/* Begins a series of commands in the present epoch, with no error so far. */
void blk_spdm_link_begin(struct blk_spdm_link *link, ktime_t deadline)
{
	link->deadline = deadline;
	WRITE_ONCE(link->epoch_seen, blk_spdm_link_epoch(link));
	link->spdm.error.reason = SPDM_OK;
}

/* The same, with blk_spdm.timeout_ms from now. */
void blk_spdm_link_renew(struct blk_spdm_link *link)
{
	blk_spdm_link_begin(link, ktime_add_ms(ktime_get(), blk_spdm_param(timeout_ms)));
}

/* Fails if the drive may be sent no command. The operator can opt out at any time. */
int blk_spdm_link_permit(struct blk_spdm_link *link)
{
	if (!link->info->usb || blk_spdm_param(usb))
		return 0;
	return blk_spdm_link_fail(link, SPDM_COMMAND_REJECTED,
				  "USB drives are asked only under blk_spdm.usb=Y");
}

/*
 * Called before a receive buffer of @len bytes is allocated. A drive chooses how much an
 * attestation allocates, up to megabytes, and must not empty the memory reserves.
 */
void blk_spdm_link_charge(struct blk_spdm_link *link, size_t len)
{
	if (!link->reserves)
		return;
	link->reserves -= min(len, link->reserves);
	if (!link->reserves)
		memalloc_flags_restore(PF_MEMALLOC);
}

/* Returns the microseconds that are left, or an error if none are. */
static s64 blk_spdm_time_left(struct blk_spdm_link *link)
{
	const s64 left = ktime_us_delta(link->deadline, ktime_get());

	if (READ_ONCE(link->cut))
		return -ENODEV;
	if (left <= 0)
		return blk_spdm_link_fail(link, SPDM_TIMEOUT, BLK_SPDM_TIMEOUT_DETAIL);
	return left;
}

int blk_spdm_link_sleep(struct blk_spdm_link *link, u64 us)
{
	s64 left = blk_spdm_time_left(link);

	if (left < 0)
		return left;
	wait_event_hrtimeout(link->wait, READ_ONCE(link->cut),
			     ns_to_ktime(min_t(u64, us, left) * NSEC_PER_USEC));
	left = blk_spdm_time_left(link);
	return left < 0 ? left : 0;
}

static enum secproto_status blk_spdm_call_once(struct blk_spdm_link *link, blk_spdm_call_fn *call,
					       const void *arg, unsigned long timeout)
{
	enum secproto_status status;

	if (blk_spdm_link_was_reset(link))
		return SECPROTO_RESET;
	if (blk_spdm_link_is_paused(link))
		return SECPROTO_NOT_READY;

	status = call(link, arg, timeout);
	/* In ATA a command that a reset has cut off ends just as one that is refused. */
	if (blk_spdm_link_was_reset(link) &&
	    (secproto_is_refusal(status) || status == SECPROTO_IO_ERROR))
		return SECPROTO_RESET;
	return status;
}

/* Sets link->status. */
static int blk_spdm_issue(struct blk_spdm_link *link, blk_spdm_call_fn *call, const void *arg)
{
	const s64 left = blk_spdm_time_left(link);
	unsigned long timeout;
	int ret;

	/* This is no refusal, since the drive has not been asked. */
	link->status = SECPROTO_TIMEOUT;
	ret = left < 0 ? left : blk_spdm_link_permit(link);
	if (ret)
		return ret;
	timeout = msecs_to_jiffies(div_u64(left, USEC_PER_MSEC)) + BLK_SPDM_GRACE;

	/* Pairs with blk_spdm_link_update(). */
	smp_store_mb(link->busy, true);
	link->status = blk_spdm_call_once(link, call, arg, timeout);
	WRITE_ONCE(link->busy, false);
	wake_up_all(&link->wait);
	return 0;
}

/* Waits for a drive that is not ready: half as long as so far, if each try costs it a command. */
static int blk_spdm_await_ready(struct blk_spdm_link *link, ktime_t start)
{
	const s64 us = blk_spdm_link_is_paused(link) ? 0 : ktime_us_delta(ktime_get(), start) >> 1;

	return blk_spdm_link_sleep(link, clamp_t(s64, us, BLK_SPDM_NOT_READY_US,
						 BLK_SPDM_MAX_POLL_US));
}

static int blk_spdm_issue_with_retries(struct blk_spdm_link *link, blk_spdm_call_fn *call,
				       const void *arg, bool repeatable)
{
	const ktime_t start = ktime_get();
	unsigned int resets = 0;
	int ret;

	for (;;) {
		if (repeatable)
			WRITE_ONCE(link->epoch_seen, blk_spdm_link_epoch(link));
		ret = blk_spdm_issue(link, call, arg);
		if (ret || !repeatable)
			return ret;

		if (link->status == SECPROTO_NOT_READY)
			ret = blk_spdm_await_ready(link, start);
		else if (link->status != SECPROTO_RESET || resets++ == BLK_SPDM_MAX_RESETS)
			return 0;
		if (ret)
			return ret;
	}
}

/* Turns link->status into an error number, and accounts for it. */
static int blk_spdm_command_error(struct blk_spdm_link *link, const char *command)
{
	enum spdm_reason reason;

	switch (link->status) {
	case SECPROTO_OK:
		return 0;
	case SECPROTO_GONE:
		return -ENODEV;
	case SECPROTO_NO_MEMORY:
		return -ENOMEM;
	case SECPROTO_NOT_READY:
	case SECPROTO_RESET:
		reason = SPDM_RESTART;
		break;
	case SECPROTO_STANDBY:
		reason = SPDM_STANDBY;
		break;
	case SECPROTO_TIMEOUT:
		reason = SPDM_TIMEOUT;
		break;
	default:
		reason = blk_spdm_link_refused(link) ? SPDM_COMMAND_REJECTED : SPDM_IO_ERROR;
	}
	return blk_spdm_link_fail(link, reason, "%s ended with status %s", command,
				  secproto_status_name(link->status));
}

/* Issues @call when the drive can take it, and accounts for a failure of @what. */
int blk_spdm_link_call(struct blk_spdm_link *link, blk_spdm_call_fn *call, const void *arg,
		       bool repeatable, const char *what)
{
	return blk_spdm_issue_with_retries(link, call, arg, repeatable) ?:
	       blk_spdm_command_error(link, what);
}

static enum secproto_status blk_spdm_probe(struct blk_spdm_link *link, const void *unused,
					   unsigned long timeout)
{
	return link->info->ops->probe(link->info->dev, timeout);
}

/* Returns 0 if the drive says that it has security commands, and -EIO if it does not. */
int blk_spdm_link_probe(struct blk_spdm_link *link)
{
	return blk_spdm_link_call(link, blk_spdm_probe, NULL, true,
				  "the question for security commands");
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_link_probe);

/* Accounts for a command that is not sent because of what it is, and returns -EINVAL. */
int blk_spdm_link_forbid(struct blk_spdm_link *link, const char *why)
{
	return blk_spdm_link_fail(link, SPDM_INTERNAL_ERROR, "%s", why);
}

static bool blk_spdm_has_choice(const struct blk_spdm_link *link, const struct secproto_cmd *cmd)
{
	return secproto_form(link->info->transport, cmd->protocol) == SECPROTO_EITHER_FORM;
}

/*
 * Gives @cmd the length for @len bytes in its protocol's form, or else in the link's
 * present one. Fails if the standards rule out the result.
 */
int blk_spdm_link_shape(struct blk_spdm_link *link, struct secproto_cmd *cmd, size_t len)
{
	const struct blk_spdm_info *info = link->info;
	const enum secproto_form form = secproto_form(info->transport, cmd->protocol);
	const char *why;

	cmd->inc_512 = form == SECPROTO_EITHER_FORM ? link->inc_512 : form == SECPROTO_IN_BLOCKS;
	cmd->len = ALIGN(len, cmd->inc_512 ? SECPROTO_BLOCK_SIZE : info->align);
	why = secproto_check(info->transport, cmd);
	return why ? blk_spdm_link_forbid(link, why) : 0;
}

static enum secproto_status blk_spdm_call_driver(struct blk_spdm_link *link, const void *arg,
						 unsigned long timeout)
{
	const struct secproto_cmd *cmd = arg;
	enum secproto_status status;

	link->resid = 0;
	status = link->info->ops->submit(link->info->dev, cmd, timeout, &link->resid);
	/* A short reply leaves the rest as it was, so a second try needs zeros as the first had. */
	if (!cmd->send && status != SECPROTO_OK)
		memset(cmd->buf, 0, cmd->len);
	trace_blk_spdm_command(link->spdm.name, cmd, status);
	return status;
}

/* Gives @cmd a buffer for @len bytes in the link's present form, and issues it. */
static int blk_spdm_try_form(struct blk_spdm_link *link, struct secproto_cmd *cmd,
			     bool repeatable, const void *data, size_t len)
{
	int ret;

	kvfree_sensitive(cmd->buf, cmd->len);
	cmd->buf = NULL;
	link->status = SECPROTO_NO_MEMORY;
	ret = blk_spdm_link_shape(link, cmd, len);
	if (ret)
		return ret;
	if (!cmd->send)
		blk_spdm_link_charge(link, cmd->len);
	cmd->buf = kvzalloc(cmd->len, GFP_KERNEL);
	if (!cmd->buf)
		return -ENOMEM;
	if (cmd->send && len)
		memcpy(cmd->buf, data, len);
	return blk_spdm_issue_with_retries(link, blk_spdm_call_driver, cmd, repeatable);
}

/*
 * Some SCSI drives take lengths only in blocks, and not for every protocol. So
 * a refusal is answered with the other form until an IF-SEND has gone through.
 */
static int blk_spdm_command(struct blk_spdm_link *link, struct secproto_cmd *cmd, bool repeatable,
			    const void *data, size_t len)
{
	int ret = blk_spdm_try_form(link, cmd, repeatable, data, len);

	if (!ret && !link->form_known && blk_spdm_has_choice(link, cmd) &&
	    (link->status == SECPROTO_INVALID_FIELD || link->status == SECPROTO_ABORTED)) {
		link->inc_512 = !link->inc_512;
		ret = blk_spdm_try_form(link, cmd, repeatable, data, len);
		if (link->status != SECPROTO_OK)
			link->inc_512 = !link->inc_512;
	}
	return ret ?: blk_spdm_command_error(link, cmd->send ? "IF-SEND" : "IF-RECV");
}

/* Sends @data, padded with zeros. */
int blk_spdm_if_send(struct blk_spdm_link *link, struct blk_spdm_address to, const void *data,
		     size_t len)
{
	struct secproto_cmd cmd = {
		.send = true,
		.protocol = to.protocol,
		.specific = to.specific,
		.layers = to.layers,
	};
	int ret;

	ret = blk_spdm_command(link, &cmd, to.repeatable, data, len);
	kvfree_sensitive(cmd.buf, cmd.len);
	if (!ret && blk_spdm_has_choice(link, &cmd))
		link->form_known = true;
	return ret;
}

/*
 * Makes room for @len bytes, or as many as the host can transfer, and puts what
 * arrives in the empty @data. Most interfaces do not tell how much that is, so
 * zeros or the drive's padding may follow.
 */
int blk_spdm_if_recv(struct blk_spdm_link *link, struct blk_spdm_address from, size_t len,
		     struct spdm_buf *data)
{
	struct secproto_cmd cmd = {
		.protocol = from.protocol,
		.specific = from.specific,
		.layers = from.layers,
	};
	int ret;

	len = min_t(size_t, len, round_down(link->info->max_len, SECPROTO_BLOCK_SIZE));
	ret = blk_spdm_command(link, &cmd, from.repeatable, NULL, len);
	if (ret) {
		kvfree_sensitive(cmd.buf, cmd.len);
		return ret;
	}

	*data = (struct spdm_buf){
		.data = cmd.buf,
		.len = cmd.len - min(link->resid, cmd.len),
		.size = cmd.len,
	};
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_if_recv);

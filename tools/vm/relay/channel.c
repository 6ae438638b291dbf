// SPDX-License-Identifier: GPL-2.0
/*
 * Carries commands to spdm-drive over a socket. Kernel threads do it, so that a
 * drive works while userspace is frozen or is waiting for that same drive. They
 * and the socket draw on the memory reserves, so that a guest can swap to it.
 */

#include <linux/file.h>
#include <linux/kthread.h>
#include <linux/sched/mm.h>
#include <linux/sched/task.h>
#include <linux/vmalloc.h>
#include <net/sock.h>

#include "relay.h"

#define RELAY_MANAGE_TIMEOUT	(10 * HZ)
#define RELAY_MEMALLOC		(PF_MEMALLOC | PF_MEMALLOC_NOIO)

/* Returns false, and never calls @cmd->done, if the drive is gone. Does not sleep. */
bool relay_submit(struct relay_channel *ch, struct relay_command *cmd)
{
	unsigned long flags;
	bool taken;

	spin_lock_irqsave(&ch->lock, flags);
	INIT_LIST_HEAD(&cmd->node);
	taken = !ch->closed && le32_to_cpu(cmd->request.len) <= RELAY_MAX_DATA;
	if (taken) {
		cmd->request.tag = cpu_to_le32(++ch->last_tag);
		list_add_tail(&cmd->node, &ch->unsent);
		wake_up(&ch->wake_sender);
	}
	spin_unlock_irqrestore(&ch->lock, flags);
	return taken;
}

/* Afterwards the channel touches neither @cmd nor its data. The drive is not told. */
void relay_cancel(struct relay_channel *ch, struct relay_command *cmd)
{
	guard(mutex)(&ch->use);
	spin_lock_irq(&ch->lock);
	list_del_init(&cmd->node);
	spin_unlock_irq(&ch->lock);
}

struct relay_waiter {
	struct completion finished;
	struct relay_reply *reply;
	int result;
};

static void relay_wake(struct relay_command *cmd, const struct relay_reply *reply)
{
	struct relay_waiter *waiter = cmd->context;

	if (reply)
		*waiter->reply = *reply;
	waiter->result = reply ? 0 : -ENODEV;
	complete(&waiter->finished);
}

/* Submits @cmd and waits for its @reply. Returns 0, -ETIMEDOUT, or -ENODEV if the drive is gone. */
int relay_call(struct relay_channel *ch, struct relay_command *cmd, struct relay_reply *reply,
	       unsigned long timeout)
{
	struct relay_waiter waiter = {
		.finished = COMPLETION_INITIALIZER_ONSTACK(waiter.finished),
		.reply = reply,
		.result = -ETIMEDOUT,
	};

	cmd->done = relay_wake;
	cmd->context = &waiter;
	if (!relay_submit(ch, cmd))
		return -ENODEV;
	wait_for_completion_timeout(&waiter.finished, timeout);
	relay_cancel(ch, cmd);
	return waiter.result;
}

/* Sends a request from RELAY_ABORT on, and waits until the drive has done it. */
int relay_manage(struct relay_channel *ch, enum relay_kind kind, __le32 victim)
{
	struct relay_command cmd = { .request = { .kind = kind, .victim = victim } };
	struct relay_reply reply;

	return relay_call(ch, &cmd, &reply, RELAY_MANAGE_TIMEOUT);
}

/* Puts the oldest unsent command in the send buffer. Returns its length, or 0 if none. */
static size_t relay_pack(struct relay_channel *ch)
{
	struct relay_request *request = ch->send_buf;
	struct relay_command *cmd;
	u32 len;

	guard(mutex)(&ch->use);
	scoped_guard(spinlock_irqsave, &ch->lock) {
		cmd = list_first_entry_or_null(&ch->unsent, struct relay_command, node);
		if (cmd)
			list_move_tail(&cmd->node, &ch->sent);
	}
	if (!cmd)
		return 0;

	*request = cmd->request;
	if (request->kind != RELAY_DATA_OUT)
		return sizeof(*request);

	len = sg_copy_to_buffer(cmd->sg, cmd->nents, request + 1, le32_to_cpu(request->len));
	request->len = cpu_to_le32(len);
	return sizeof(*request) + len;
}

static int relay_sender(void *data)
{
	struct relay_channel *ch = data;
	const unsigned int flags = memalloc_flags_save(RELAY_MEMALLOC);

	while (!kthread_should_stop()) {
		struct kvec vec = { .iov_base = ch->send_buf, .iov_len = relay_pack(ch) };
		struct msghdr msg = { .msg_flags = MSG_NOSIGNAL };

		if (!vec.iov_len)
			wait_event_idle(ch->wake_sender,
					!list_empty(&ch->unsent) || kthread_should_stop());
		else if (kernel_sendmsg(ch->sock, &msg, &vec, 1, vec.iov_len) != vec.iov_len)
			relay_channel_hang_up(ch);
	}

	memalloc_flags_restore(flags);
	return 0;
}

static bool relay_read(struct relay_channel *ch, void *buf, size_t len)
{
	struct kvec vec = { .iov_base = buf, .iov_len = len };
	struct msghdr msg = {};

	return !len || kernel_recvmsg(ch->sock, &msg, &vec, 1, len, MSG_WAITALL) == len;
}

/* Takes the command that @reply answers off the list; with no @reply, any command. */
static struct relay_command *relay_claim(struct relay_channel *ch, const struct relay_reply *reply)
{
	struct relay_command *cmd, *found = NULL;

	spin_lock_irq(&ch->lock);
	list_for_each_entry(cmd, &ch->sent, node) {
		if (!reply || cmd->request.tag == reply->tag) {
			list_del_init(&cmd->node);
			found = cmd;
			break;
		}
	}
	spin_unlock_irq(&ch->lock);
	return found;
}

static bool relay_receive(struct relay_channel *ch)
{
	struct relay_command *cmd;
	struct relay_reply reply;
	u32 len;

	if (!relay_read(ch, &reply, sizeof(reply)))
		return false;
	len = le32_to_cpu(reply.len);
	if (len > RELAY_MAX_DATA || !relay_read(ch, ch->receive_buf, len))
		return false;

	guard(mutex)(&ch->use);
	cmd = relay_claim(ch, &reply);
	if (!cmd)
		return true;

	len = cmd->request.kind == RELAY_DATA_IN ? min(len, le32_to_cpu(cmd->request.len)) : 0;
	if (len)
		sg_copy_from_buffer(cmd->sg, cmd->nents, ch->receive_buf, len);
	reply.len = cpu_to_le32(len);
	cmd->done(cmd, &reply);
	return true;
}

static void relay_fail_all(struct relay_channel *ch)
{
	struct relay_command *cmd;

	guard(mutex)(&ch->use);
	scoped_guard(spinlock_irqsave, &ch->lock) {
		ch->closed = true;
		list_splice_tail_init(&ch->unsent, &ch->sent);
	}
	while ((cmd = relay_claim(ch, NULL)))
		cmd->done(cmd, NULL);
}

static int relay_receiver(void *data)
{
	struct relay_channel *ch = data;
	const unsigned int flags = memalloc_flags_save(RELAY_MEMALLOC);

	while (relay_receive(ch))
		cond_resched();
	relay_fail_all(ch);
	ch->on_close(ch);

	memalloc_flags_restore(flags);
	return 0;
}

static int relay_start(struct task_struct **thread, int (*fn)(void *), struct relay_channel *ch,
		       const char *name, const char *role)
{
	struct task_struct *task = kthread_create(fn, ch, "%s-%s", name, role);

	if (IS_ERR(task))
		return PTR_ERR(task);
	*thread = get_task_struct(task);
	wake_up_process(task);
	return 0;
}

/* After success, @on_close is called once, when the connection has ended. */
int relay_channel_open(struct relay_channel *ch, int fd, const char *name,
		       void (*on_close)(struct relay_channel *ch))
{
	int err;

	mutex_init(&ch->use);
	spin_lock_init(&ch->lock);
	init_waitqueue_head(&ch->wake_sender);
	INIT_LIST_HEAD(&ch->unsent);
	INIT_LIST_HEAD(&ch->sent);
	ch->on_close = on_close;

	ch->sock = sockfd_lookup(fd, &err);
	if (!ch->sock)
		return err;
	sk_set_memalloc(ch->sock->sk);

	ch->send_buf = vmalloc(sizeof(*ch->send_buf) + RELAY_MAX_DATA);
	ch->receive_buf = vmalloc(RELAY_MAX_DATA);
	if (!sk_is_tcp(ch->sock->sk))
		err = -EPROTOTYPE;
	else if (!ch->send_buf || !ch->receive_buf)
		err = -ENOMEM;
	else
		err = relay_start(&ch->sender, relay_sender, ch, name, "tx") ?:
		      relay_start(&ch->receiver, relay_receiver, ch, name, "rx");
	if (err)
		relay_channel_release(ch);
	return err;
}

void relay_channel_hang_up(struct relay_channel *ch)
{
	kernel_sock_shutdown(ch->sock, SHUT_RDWR);
}

void relay_channel_release(struct relay_channel *ch)
{
	if (ch->receiver) {
		relay_channel_hang_up(ch);
		kthread_stop_put(ch->receiver);
	}
	if (ch->sender)
		kthread_stop_put(ch->sender);
	vfree(ch->send_buf);
	vfree(ch->receive_buf);
	sockfd_put(ch->sock);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Each request has a socket of its own. No reply can then be mistaken for another's, and a
 * request may be made from an event's handler or from a child process.
 */
#include <errno.h>
#include <openssl/crypto.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "netlink.h"

/* For all but a payload. Any buffer may hold a security command's data, and so is wiped. */
#define MESSAGE_ROOM	4096
#define BUFFER_SIZE	(BLK_SPDM_MAX_PIECE + MESSAGE_ROOM)
#define NAME_ROOM	1024

static struct {
	uint16_t id;
	uint32_t events;
} family;

/* Returns NULL with errno set. */
static struct mnl_socket *open_socket(void)
{
	struct mnl_socket *sock = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	int on = 1;

	if (sock && (mnl_socket_bind(sock, 0, MNL_SOCKET_AUTOPID) ||
		     mnl_socket_setsockopt(sock, NETLINK_CAP_ACK, &on, sizeof(on)) ||
		     mnl_socket_setsockopt(sock, NETLINK_EXT_ACK, &on, sizeof(on)))) {
		int error = errno;

		mnl_socket_close(sock);
		errno = error;
		return NULL;
	}
	return sock;
}

static char *cause_of(int number, const char *explanation)
{
	/* The family exists only in the initial network namespace, but sysfs shows in all. */
	if (number == NETLINK_ABSENT && !access(SYSFS_CLASS, F_OK))
		return format("blk_spdm cannot be reached from this network namespace; %s",
			      "use the host's");
	if (number == NETLINK_ABSENT)
		return format("blk_spdm is not running in this kernel; " ADVICE_LOAD_MODULE);
	if (number == EPERM)
		return format("that needs CAP_SYS_ADMIN; run %s as root", program_name);
	if (number == ENODEV)
		return format("the drive has gone; see 'spdmctl list'");
	return printable(*explanation ? explanation : strerror(number));
}

/* The error for the errno @number. @explanation is the kernel's extack message, or "". */
struct error *netlink_error(int number, const char *explanation)
{
	char *cause __free = cause_of(number, explanation);
	/* EACCES with a message is blk_spdm refusing a drive. Without one it is from an LSM. */
	struct error *error = number == EACCES && *explanation ? untrusted("%s", cause) :
								 failure("%s", cause);

	error->number = number;
	return error;
}

/* Completes the error of a request: "NAME: cannot ACTION: CAUSE". @name may be NULL. */
struct error *cannot(const char *name, const char *action, struct error *error)
{
	char *cause;

	if (!error_number(error) || error->number == NETLINK_ABSENT)
		return error;
	if (!name)
		return error_prefix(error, "cannot %s", action);
	if (is_untrusted(error)) {
		cause = error->text;
		error->text = format("%s; see 'spdmctl show %s'", cause, name);
		free(cause);
	}
	return error_prefix(error, "%s: cannot %s", name, action);
}

static struct error *error_from_errno(void)
{
	return netlink_error(errno, "");
}

/* An acknowledgment and the end of a dump both begin with an error number. */
static struct error *result_of(const struct nlmsghdr *message)
{
	const int *number = mnl_nlmsg_get_payload(message);

	return *number ? netlink_error(-*number, netlink_explanation(message)) : NULL;
}

struct progress {
	bool done;
	bool interrupted;	/* the dump has raced with a change */
};

/* Handles one datagram. mnl_cb_run() would take a dump that ended in an error for complete. */
static struct error *receive(struct mnl_socket *sock, message_fn on_message, void *context,
			     struct progress *progress)
{
	struct nlmsghdr *buffer = must(OPENSSL_malloc(BUFFER_SIZE));
	const struct nlmsghdr *message = buffer;
	int left = (int)mnl_socket_recvfrom(sock, buffer, BUFFER_SIZE);
	struct error *error = left < 0 && errno != EINTR ? error_from_errno() : NULL;

	while (!error && !progress->done && mnl_nlmsg_ok(message, left)) {
		if (message->nlmsg_flags & NLM_F_DUMP_INTR)
			progress->interrupted = true;
		if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE) {
			error = result_of(message);
			progress->done = true;
		} else if (message->nlmsg_type >= NLMSG_MIN_TYPE) {
			error = on_message(message, context);
		}
		message = mnl_nlmsg_next(message, &left);
	}
	OPENSSL_clear_free(buffer, BUFFER_SIZE);
	return error;
}

/* A message must fit the send buffer whole. If both calls fail, sending it gives EMSGSIZE. */
static void grow_send_buffer(struct mnl_socket *sock, int size)
{
	const int fd = mnl_socket_get_fd(sock);

	if (setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
}

/* Returns 0 or an errno. */
static int transmit(struct mnl_socket *sock, uint16_t family_id, uint16_t name_type,
		    const struct request *request)
{
	const size_t room = MESSAGE_ROOM + request->payload_size;
	struct nlmsghdr *message = mnl_nlmsg_put_header(must(OPENSSL_zalloc(room)));
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	int error = ENAMETOOLONG;

	message->nlmsg_type = family_id;
	message->nlmsg_flags = NLM_F_REQUEST | (request->dump ? NLM_F_DUMP : NLM_F_ACK);
	header->cmd = request->command;
	header->version = BLK_SPDM_FAMILY_VERSION;

	if (!request->name ||
	    mnl_attr_put_strz_check(message, NAME_ROOM, name_type, request->name)) {
		if (request->put)
			request->put(message, request->context);
		if (message->nlmsg_len > MESSAGE_ROOM)
			grow_send_buffer(sock, (int)room);
		error = mnl_socket_sendto(sock, message, message->nlmsg_len) < 0 ? errno : 0;
	}
	OPENSSL_clear_free(message, room);
	return error;
}

/* @sock is from open_socket(). */
static struct error *transact_on(struct mnl_socket *sock, uint16_t family_id, uint16_t name_type,
				 const struct request *request)
{
	struct progress progress = {};
	struct error *error = NULL;
	int number;

	if (!sock)
		return error_from_errno();
	number = transmit(sock, family_id, name_type, request);
	if (number == EMSGSIZE && request->payload_size)
		error = netlink_error(number, "so much data needs CAP_NET_ADMIN, "
					      "or a larger net.core.wmem_max");
	else if (number)
		error = netlink_error(number, "");
	while (!error && !progress.done)
		error = receive(sock, request->on_reply, request->context, &progress);
	return error ?: progress.interrupted ? netlink_error(EINTR, "") : NULL;
}

static struct error *transact(uint16_t family_id, uint16_t name_type,
			      const struct request *request)
{
	struct mnl_socket *sock = open_socket();
	struct error *error = transact_on(sock, family_id, name_type, request);

	if (sock)
		mnl_socket_close(sock);
	return error;
}

static struct error *note_family(const struct nlmsghdr *message, void *context)
{
	struct error *error = NULL;
	struct attributes in = attributes_of(message, &error);
	const struct nlattr *id = attribute_find(in, CTRL_ATTR_FAMILY_ID, MNL_TYPE_U16);
	const struct nlattr *groups = attribute_find(in, CTRL_ATTR_MCAST_GROUPS, MNL_TYPE_NESTED);
	const struct nlattr *group, *name;

	(void)context;
	if (!id || !groups)
		return error ?: failure("the kernel's %s family is incomplete; update %s",
					BLK_SPDM_FAMILY_NAME, program_name);
	family.id = mnl_attr_get_u16(id);

	mnl_attr_for_each_nested(group, groups) {
		in = attributes_in(group, &error);
		name = attribute_find(in, CTRL_ATTR_MCAST_GRP_NAME, MNL_TYPE_NUL_STRING);
		id = attribute_find(in, CTRL_ATTR_MCAST_GRP_ID, MNL_TYPE_U32);
		if (name && id && !strcmp(mnl_attr_get_str(name), BLK_SPDM_MCGRP_EVENTS))
			family.events = mnl_attr_get_u32(id);
	}
	return error;
}

static struct error *find_family(void)
{
	const struct request request = {
		.command = CTRL_CMD_GETFAMILY,
		.name = BLK_SPDM_FAMILY_NAME,
		.on_reply = note_family,
	};
	struct error *error = transact(GENL_ID_CTRL, CTRL_ATTR_FAMILY_NAME, &request);

	if (error_number(error) != ENOENT)
		return error;
	error_free(error);
	return netlink_error(NETLINK_ABSENT, "");
}

struct error *netlink_request(const struct request *request)
{
	struct error *error = family.id ? NULL : find_family();

	return error ?: transact(family.id, BLK_SPDM_A_DRIVE_NAME, request);
}

static struct error *route_event(const struct nlmsghdr *message, void *context)
{
	struct listener *listener = context;
	struct error *error = NULL;
	const struct nlattr *name;

	if (message->nlmsg_type != GENL_ID_CTRL)
		return listener->on_event(message, listener->context);

	name = attribute_find(attributes_of(message, &error), CTRL_ATTR_FAMILY_NAME,
			      MNL_TYPE_NUL_STRING);
	if (!name || strcmp(mnl_attr_get_str(name), BLK_SPDM_FAMILY_NAME) != 0)
		return error;
	if (netlink_command(message) == CTRL_CMD_DELFAMILY)
		listener->module_event = NETLINK_ABSENT;
	else if (netlink_command(message) == CTRL_CMD_NEWFAMILY)
		listener->module_event = NETLINK_LOADED;
	return NULL;
}

static struct error *join(struct mnl_socket *sock, uint32_t group)
{
	if (mnl_socket_setsockopt(sock, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		return error_from_errno();
	return NULL;
}

void listener_close(struct listener *listener)
{
	if (listener->sock)
		mnl_socket_close(listener->sock);
	listener->sock = NULL;
}

/*
 * Subscribes to the loading and unloading of the module. Events that are still queued from an
 * earlier call are dropped, since they are older than whatever the caller reads next.
 */
struct error *netlink_watch(struct listener *listener)
{
	listener_close(listener);
	listener->sock = open_socket();
	/* The id of the controller's multicast group is fixed, and equals its family's id. */
	return listener->sock ? join(listener->sock, GENL_ID_CTRL) : error_from_errno();
}

/* After netlink_watch(): subscribes to the drives' events too. */
struct error *netlink_subscribe(struct listener *listener)
{
	return find_family() ?: join(listener->sock, family.events);
}

/*
 * After netlink_subscribe(): promises to decide on each drive until @promise is closed. It replaces
 * the earlier one without a gap. An older kernel takes no such promise, and needs none.
 */
struct error *netlink_serve_rules(struct listener *promise)
{
	const struct request request = { .command = BLK_SPDM_CMD_RULES_SERVE };
	struct mnl_socket *sock = open_socket();
	struct error *error = transact_on(sock, family.id, 0, &request);

	listener_close(promise);
	promise->sock = sock;
	return error_ignore(error, EOPNOTSUPP);
}

/*
 * Waits for one datagram of events. The error is ENOBUFS if some were lost, and NETLINK_ABSENT or
 * NETLINK_LOADED if the module has been unloaded or loaded.
 */
struct error *netlink_receive(struct listener *listener)
{
	struct progress progress = {};

	listener->module_event = 0;
	return receive(listener->sock, route_event, listener, &progress) ?:
	       listener->module_event ? netlink_error(listener->module_event, "") : NULL;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Each request has a socket of its own. No reply can then be mistaken for another's, and a
 * request may be made from an event's handler or from a child process.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "netlink.h"

#define REQUEST_SIZE	1024
/* The kernel fills a dump's datagrams up to 32 KiB. */
#define RECEIVE_SIZE	32768

static struct {
	uint16_t id;
	uint32_t events;
} family;

static struct mnl_socket *open_socket(void)
{
	struct mnl_socket *sock = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	int on = 1;

	if (!sock || mnl_socket_bind(sock, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(sock, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(sock, NETLINK_EXT_ACK, &on, sizeof(on)))
		die("cannot open a generic netlink socket: %s", strerror(errno));
	return sock;
}

static const struct nlattr *find(const void *start, const void *end, uint16_t type,
				 enum mnl_attr_data_type kind)
{
	const struct nlattr *attr = start;

	for (; mnl_attr_ok(attr, (int)((char *)end - (char *)attr)); attr = mnl_attr_next(attr)) {
		if (mnl_attr_get_type(attr) != type)
			continue;
		if (mnl_attr_validate(attr, kind))
			die("the kernel sent a malformed attribute %u; update spdmctl", type);
		return attr;
	}
	return NULL;
}

static const struct nlattr *find_after(const struct nlmsghdr *message, size_t header,
				       uint16_t type, enum mnl_attr_data_type kind)
{
	return find(mnl_nlmsg_get_payload_offset(message, header),
		    mnl_nlmsg_get_payload_tail(message), type, kind);
}

static const struct nlattr *find_nested(const struct nlattr *nest, uint16_t type,
					enum mnl_attr_data_type kind)
{
	const char *start = mnl_attr_get_payload(nest);

	return find(start, start + mnl_attr_get_payload_len(nest), type, kind);
}

/* Returns NULL if the message has no such attribute. */
const struct nlattr *netlink_attribute(const struct nlmsghdr *message, uint16_t type,
				       enum mnl_attr_data_type kind)
{
	return find_after(message, GENL_HDRLEN, type, kind);
}

uint8_t netlink_command(const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);

	return header->cmd;
}

/* An acknowledgment and the end of a dump both open with an error number. */
static void note_result(const struct nlmsghdr *message, struct request *request)
{
	size_t header = message->nlmsg_type == NLMSG_DONE ? sizeof(int) : sizeof(struct nlmsgerr);
	const int *error = mnl_nlmsg_get_payload(message);
	const struct nlattr *words;

	if (!*error)
		return;
	request->error = -*error;
	words = find_after(message, header, NLMSGERR_ATTR_MSG, MNL_TYPE_NUL_STRING);
	if (words)
		snprintf(request->explanation, sizeof(request->explanation), "%s",
			 mnl_attr_get_str(words));
}

/*
 * Handles one datagram, and returns whether more will follow. mnl_cb_run() would not do: it takes
 * a dump that ended in an error for a complete one.
 */
static bool receive(struct mnl_socket *sock, struct request *request)
{
	struct nlmsghdr *buffer = must(malloc(RECEIVE_SIZE));
	const struct nlmsghdr *message = buffer;
	bool more = true;
	int left;

	left = (int)mnl_socket_recvfrom(sock, buffer, RECEIVE_SIZE);
	if (left < 0 && errno != EINTR) {
		request->error = errno;
		more = false;
	}
	for (; more && mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left)) {
		if (message->nlmsg_flags & NLM_F_DUMP_INTR)
			request->error = EINTR;
		if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE) {
			note_result(message, request);
			more = false;
		} else if (message->nlmsg_type >= NLMSG_MIN_TYPE) {
			request->on_reply(message, request->context);
		}
	}
	free(buffer);
	return more;
}

static int transact(uint16_t family_id, uint16_t name_type, struct request *request)
{
	_Alignas(struct nlmsghdr) char buffer[REQUEST_SIZE] = {};
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	struct mnl_socket *sock = open_socket();

	request->error = 0;
	request->explanation[0] = '\0';

	message->nlmsg_type = family_id;
	message->nlmsg_flags = NLM_F_REQUEST | (request->dump ? NLM_F_DUMP : NLM_F_ACK);
	header->cmd = request->command;
	header->version = BLK_SPDM_FAMILY_VERSION;
	if (request->nonce)
		mnl_attr_put(message, BLK_SPDM_A_DRIVE_NONCE, BLK_SPDM_NONCE_SIZE, request->nonce);

	if (request->name &&
	    !mnl_attr_put_strz_check(message, sizeof(buffer), name_type, request->name))
		request->error = ENAMETOOLONG;
	else if (mnl_socket_sendto(sock, message, message->nlmsg_len) < 0)
		request->error = errno;
	else
		while (receive(sock, request))
			;

	mnl_socket_close(sock);
	return request->error;
}

static void note_family(const struct nlmsghdr *message, void *context)
{
	const struct nlattr *id, *groups, *group;

	(void)context;
	id = netlink_attribute(message, CTRL_ATTR_FAMILY_ID, MNL_TYPE_U16);
	groups = netlink_attribute(message, CTRL_ATTR_MCAST_GROUPS, MNL_TYPE_NESTED);
	if (!id || !groups)
		die("the kernel's %s family is incomplete; update spdmctl", BLK_SPDM_FAMILY_NAME);
	family.id = mnl_attr_get_u16(id);

	mnl_attr_for_each_nested(group, groups) {
		const struct nlattr *name;

		name = find_nested(group, CTRL_ATTR_MCAST_GRP_NAME, MNL_TYPE_NUL_STRING);
		id = find_nested(group, CTRL_ATTR_MCAST_GRP_ID, MNL_TYPE_U32);
		if (name && id && !strcmp(mnl_attr_get_str(name), BLK_SPDM_MCGRP_EVENTS))
			family.events = mnl_attr_get_u32(id);
	}
}

static void find_family(void)
{
	struct request request = {
		.command = CTRL_CMD_GETFAMILY,
		.name = BLK_SPDM_FAMILY_NAME,
		.on_reply = note_family,
	};

	if (!transact(GENL_ID_CTRL, CTRL_ATTR_FAMILY_NAME, &request))
		return;
	if (request.error != ENOENT)
		die("cannot look for blk_spdm in the kernel: %s", strerror(request.error));
	if (!access(SYSFS_CLASS, F_OK))
		die("blk_spdm cannot be reached from this network namespace; use the host's");
	die("blk_spdm is not running in this kernel; " ADVICE_LOAD_MODULE);
}

/* Returns 0, or the errno that is also left in the request. */
int netlink_request(struct request *request)
{
	if (!family.id)
		find_family();
	return transact(family.id, BLK_SPDM_A_DRIVE_NAME, request);
}

void netlink_die(const struct request *request, const char *action)
{
	const char *cause = strerror(request->error);

	if (request->explanation[0])
		cause = printable(request->explanation);
	else if (request->error == EPERM)
		cause = "that needs CAP_SYS_ADMIN; run spdmctl as root";
	else if (request->error == ENODEV)
		cause = "the drive has gone; see 'spdmctl list'";

	if (request->name)
		die("%s: cannot %s: %s", request->name, action, cause);
	die("cannot %s: %s", action, cause);
}

static void route_event(const struct nlmsghdr *message, void *context)
{
	const struct request *listener = context;
	const struct nlattr *id;

	if (message->nlmsg_type == family.id) {
		listener->on_reply(message, listener->context);
	} else if (netlink_command(message) == CTRL_CMD_DELFAMILY) {
		id = netlink_attribute(message, CTRL_ATTR_FAMILY_ID, MNL_TYPE_U16);
		if (id && mnl_attr_get_u16(id) == family.id)
			die("blk_spdm has been unloaded; " ADVICE_LOAD_MODULE);
	}
}

static void join(struct mnl_socket *sock, uint32_t group)
{
	if (mnl_socket_setsockopt(sock, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		die("cannot subscribe to events: %s", strerror(errno));
}

/*
 * Calls @on_start once subscribed, and then @on_event for each event. Returns if events were lost;
 * those still queued are dropped too, being older than whatever the caller reads next.
 */
void netlink_listen(void (*on_start)(void *context), message_fn on_event, void *context)
{
	struct request listener = { .on_reply = on_event, .context = context };
	struct request request = { .on_reply = route_event, .context = &listener };
	struct mnl_socket *sock = open_socket();

	/* The controller's group, which has the controller's number, tells of an unload. */
	join(sock, GENL_ID_CTRL);
	find_family();
	join(sock, family.events);
	on_start(context);

	while (receive(sock, &request))
		;
	if (request.error != ENOBUFS)
		netlink_die(&request, "receive events");
	mnl_socket_close(sock);
}

/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to the blk_spdm generic netlink family, and its events. */
#ifndef COMMON_NETLINK_H
#define COMMON_NETLINK_H

#include <libmnl/libmnl.h>
#include <linux/blk_spdm.h>
#include <linux/genetlink.h>

#include "common.h"

typedef void (*message_fn)(const struct nlmsghdr *message, void *context);

struct request {
	uint8_t command;
	bool dump;
	const char *name;	/* the drive, if the command takes one */
	void (*put)(struct nlmsghdr *message, void *context);	/* adds other attributes */
	message_fn on_reply;
	void *context;

	int error;		/* an errno; EINTR if a dump raced with a change */
	char explanation[256];	/* the kernel's words for the error, if it had any */
};

struct attributes {
	const void *start;
	const void *end;
};

int netlink_request(struct request *request);
void netlink_die(const struct request *request, const char *action) __noreturn;
void netlink_listen(void (*on_start)(void *context), message_fn on_event, void *context);
struct attributes attributes_of(const struct nlmsghdr *message);
struct attributes attributes_in(const struct nlattr *nest);
const struct nlattr *netlink_find(struct attributes in, uint16_t type,
				  enum mnl_attr_data_type kind);
const struct nlattr *netlink_attribute(const struct nlmsghdr *message, uint16_t type,
				       enum mnl_attr_data_type kind);
uint8_t netlink_command(const struct nlmsghdr *message);

#endif /* COMMON_NETLINK_H */

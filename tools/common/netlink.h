/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to the blk_spdm generic netlink family, and its events. */
#ifndef COMMON_NETLINK_H
#define COMMON_NETLINK_H

#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/blk_spdm.h>
#include <linux/genetlink.h>

#include "common.h"

/* As the number of an error: the module is not loaded, or has just been loaded. */
#define NETLINK_ABSENT	EPFNOSUPPORT
#define NETLINK_LOADED	ERESTART

/* An error ends the request, or the datagram of events, and is passed on to the caller. */
typedef struct error *(*message_fn)(const struct nlmsghdr *message, void *context);

struct request {
	uint8_t command;
	bool dump;		/* a dump that races with a change fails with EINTR */
	const char *name;	/* the drive, if the command takes one */
	void (*put)(struct nlmsghdr *message, void *context);	/* adds other attributes */
	size_t payload_size;	/* how much it adds beyond a few small ones */
	message_fn on_reply;
	void *context;
};

struct listener {
	message_fn on_event;
	void *context;

	struct mnl_socket *sock;
	int module_event;	/* NETLINK_ABSENT, NETLINK_LOADED or 0 */
};

/* netlink.c */
__must_check struct error *netlink_request(const struct request *request);
__must_check struct error *netlink_error(int number, const char *explanation);
__must_check struct error *cannot(const char *name, const char *action, struct error *error);
__must_check struct error *netlink_watch(struct listener *listener);
__must_check struct error *netlink_subscribe(struct listener *listener);
__must_check struct error *netlink_serve_rules(struct listener *promise);
__must_check struct error *netlink_receive(struct listener *listener);
void listener_close(struct listener *listener);

/* attributes.c */
struct attributes {
	const void *start;
	const void *end;
	struct error **error;	/* set by the first attribute that is malformed; may be NULL */
};

struct attributes attributes_of(const struct nlmsghdr *message, struct error **error);
struct attributes attributes_in(const struct nlattr *nest, struct error **error);
const struct nlattr *attribute_find(struct attributes in, uint16_t type,
				    enum mnl_attr_data_type kind);
const struct nlattr *attribute_need(struct attributes in, uint16_t type,
				    enum mnl_attr_data_type kind);
char *attribute_text(const struct nlattr *attr);
struct bytes attribute_bytes(const struct nlattr *attr);
uint64_t attribute_number(const struct nlattr *attr);
uint8_t netlink_command(const struct nlmsghdr *message);
const char *netlink_explanation(const struct nlmsghdr *message);

#endif /* COMMON_NETLINK_H */

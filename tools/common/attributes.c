// SPDX-License-Identifier: GPL-2.0
/* Reads the attributes of a generic netlink message. */
#include "netlink.h"

static struct attributes attributes_after(const struct nlmsghdr *message, size_t header,
					  struct error **error)
{
	return (struct attributes){
		mnl_nlmsg_get_payload_offset(message, header), mnl_nlmsg_get_payload_tail(message),
		error
	};
}

struct attributes attributes_of(const struct nlmsghdr *message, struct error **error)
{
	return attributes_after(message, GENL_HDRLEN, error);
}

struct attributes attributes_in(const struct nlattr *nest, struct error **error)
{
	const char *start = mnl_attr_get_payload(nest);

	return (struct attributes){ start, start + mnl_attr_get_payload_len(nest), error };
}

/* Returns NULL if the attribute is absent or malformed. */
const struct nlattr *attribute_find(struct attributes in, uint16_t type,
				    enum mnl_attr_data_type kind)
{
	const struct nlattr *attr = in.start;
	const char *end = in.end;

	for (; mnl_attr_ok(attr, (int)(end - (char *)attr)); attr = mnl_attr_next(attr)) {
		if (mnl_attr_get_type(attr) != type)
			continue;
		if (!mnl_attr_validate(attr, kind))
			return attr;
		if (in.error && !*in.error)
			*in.error = failure("the kernel sent a malformed attribute %u; update %s",
					    type, program_name);
		break;
	}
	return NULL;
}

/* The same, but its absence is an error too. */
const struct nlattr *attribute_need(struct attributes in, uint16_t type,
				    enum mnl_attr_data_type kind)
{
	const struct nlattr *attr = attribute_find(in, type, kind);

	if (!attr && in.error && !*in.error)
		*in.error = failure("the kernel sent no attribute %u; update %s", type,
				    program_name);
	return attr;
}

/* A printable copy, or NULL if @attr is. */
char *attribute_text(const struct nlattr *attr)
{
	return attr ? printable(mnl_attr_get_str(attr)) : NULL;
}

/* A copy, whose data is NULL if @attr is. */
struct bytes attribute_bytes(const struct nlattr *attr)
{
	if (!attr)
		return (struct bytes){};
	return bytes_copy(mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr));
}

/* An unsigned integer of any width, or 0 if @attr is NULL. */
uint64_t attribute_number(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case sizeof(uint8_t):
		return mnl_attr_get_u8(attr);
	case sizeof(uint16_t):
		return mnl_attr_get_u16(attr);
	case sizeof(uint32_t):
		return mnl_attr_get_u32(attr);
	case sizeof(uint64_t):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

uint8_t netlink_command(const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);

	return header->cmd;
}

/* The extack message of an acknowledgment or of the end of a dump, or "" if it has none. */
const char *netlink_explanation(const struct nlmsghdr *message)
{
	size_t header = message->nlmsg_type == NLMSG_DONE ? sizeof(int) : sizeof(struct nlmsgerr);
	const struct nlattr *text = attribute_find(attributes_after(message, header, NULL),
						   NLMSGERR_ATTR_MSG, MNL_TYPE_NUL_STRING);

	return text ? mnl_attr_get_str(text) : "";
}

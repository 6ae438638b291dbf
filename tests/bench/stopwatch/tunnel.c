// SPDX-License-Identifier: GPL-2.0
/* A tunnelled IF-SEND, beside the storage commands that carry it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "netlink.h"
#include "stopwatch.h"

#define PROTOCOL_ECHO	0xf0
#define MAX_PAYLOAD	4096
#define BUFFER_SIZE	(2 * MAX_PAYLOAD)

static struct error *note_family(const struct nlmsghdr *message, void *family)
{
	*(uint16_t *)family = message->nlmsg_type;
	return NULL;
}

static struct nlmsghdr *compose(const char *drive, size_t size)
{
	static char buffer[BUFFER_SIZE], payload[MAX_PAYLOAD];
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	struct request get = {
		.command = BLK_SPDM_CMD_DRIVE_GET,
		.name = drive,
		.on_reply = note_family,
		.context = &message->nlmsg_type,
	};

	or_die(cannot(drive, "find it", netlink_request(&get)));
	message->nlmsg_flags = NLM_F_REQUEST;
	header->cmd = BLK_SPDM_CMD_SECURITY_SEND;
	header->version = BLK_SPDM_FAMILY_VERSION;
	mnl_attr_put_strz(message, BLK_SPDM_A_DRIVE_NAME, drive);
	mnl_attr_put_u8(message, BLK_SPDM_A_DRIVE_PROTOCOL, PROTOCOL_ECHO);
	mnl_attr_put(message, BLK_SPDM_A_DRIVE_TUNNEL, 0, "");
	mnl_attr_put(message, BLK_SPDM_A_DRIVE_DATA, size, payload);
	return message;
}

/* netlink_request() would open a socket each time. */
static long time_request(struct mnl_socket *sock, const struct nlmsghdr *request)
{
	static struct nlmsghdr reply[BUFFER_SIZE / sizeof(struct nlmsghdr)];
	const long start = now_us();
	const struct nlattr *status;
	long end;

	if (mnl_socket_sendto(sock, request, request->nlmsg_len) < 0 ||
	    mnl_socket_recvfrom(sock, reply, sizeof(reply)) < 0)
		die("cannot talk to the kernel: %s", strerror(errno));
	end = now_us();

	status = reply->nlmsg_type == NLMSG_ERROR ? NULL :
		 attribute_find(attributes_of(reply, NULL), BLK_SPDM_A_DRIVE_STATUS,
				MNL_TYPE_NUL_STRING);
	if (!status || strcmp(mnl_attr_get_str(status), "ok") != 0)
		die("the tunnelled command has failed");
	return end - start;
}

/* Each round prints the kernel's time, and the mean of the floors before and after it. */
void time_tunnel(char **operands)
{
	const unsigned int size = number_or_die("BYTES", operands[2], 1, MAX_PAYLOAD);
	const unsigned int rounds = number_or_die("ROUNDS", operands[3], 1, UINT16_MAX);
	const struct nlmsghdr *request = compose(operands[0], size);
	struct mnl_socket *sock = must(mnl_socket_open(NETLINK_GENERIC));
	static struct script script;
	long before, ours, after;

	script_load(&script, operands[1]);
	/* Alternate the two, so that neither runs with warmer caches than the other. */
	after = script_time(&script);
	for (unsigned int i = 0; i < rounds; i++) {
		before = after;
		ours = time_request(sock, request);
		after = script_time(&script);
		printf("%ld %ld\n", ours, (before + after) / 2);
	}
	mnl_socket_close(sock);
}

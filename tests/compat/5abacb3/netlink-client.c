// SPDX-License-Identifier: GPL-2.0
/*
 * netlink-client [DRIVE]: makes each request of the blk_spdm family about the drive, and prints the
 * number, size and stable value of each attribute in the replies. Without a drive it does the same
 * for the family's description, and then for events until it is killed.
 *
 * It shares no code with spdmctl, which could follow a change of the kernel's and so hide it.
 */
#include <err.h>
#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/blk_spdm.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <string.h>

#define MAX_ATTRIBUTES	64
#define DRIVE(name)	BLK_SPDM_A_DRIVE_##name

/* How much of an attribute is printed. One that is in no table is left out. */
enum kind { UNKNOWN, TEXT, TOKEN, BYTES, SIZE, VALUE };

struct attribute {
	enum kind kind;
	const struct attribute *nest;
};

static const struct attribute session[MAX_ATTRIBUTES] = {
	[BLK_SPDM_A_SESSION_ID]			= { .kind = SIZE },
	[BLK_SPDM_A_SESSION_KIND]		= { .kind = TOKEN },
	[BLK_SPDM_A_SESSION_VERSION]		= { .kind = VALUE },
	[BLK_SPDM_A_SESSION_LAYOUT]		= { .kind = TOKEN },
	[BLK_SPDM_A_SESSION_DHE]		= { .kind = TOKEN },
	[BLK_SPDM_A_SESSION_AEAD]		= { .kind = TOKEN },
	[BLK_SPDM_A_SESSION_ENCRYPTED]		= { .kind = SIZE },
	[BLK_SPDM_A_SESSION_MUTUAL]		= { .kind = SIZE },
	[BLK_SPDM_A_SESSION_HEARTBEAT_PERIOD]	= { .kind = VALUE },
	[BLK_SPDM_A_SESSION_KEY_UPDATES]	= { .kind = VALUE },
};

static const struct attribute failure[MAX_ATTRIBUTES] = {
	[BLK_SPDM_A_FAILURE_REASON]		= { .kind = TOKEN },
	[BLK_SPDM_A_FAILURE_COUNT]		= { .kind = SIZE },
};

static const struct attribute drive[MAX_ATTRIBUTES] = {
	[DRIVE(NAME)]				= { .kind = TEXT },
	[DRIVE(TRANSPORT)]			= { .kind = TOKEN },
	[DRIVE(MODEL)]				= { .kind = TEXT },
	[DRIVE(SERIAL)]				= { .kind = TEXT },
	[DRIVE(STATE)]				= { .kind = VALUE },
	[DRIVE(REASON)]				= { .kind = TOKEN },
	[DRIVE(DETAIL)]				= { .kind = TEXT },
	[DRIVE(ACCESS)]				= { .kind = VALUE },
	[DRIVE(GENERATION)]			= { .kind = SIZE },
	[DRIVE(PROTOCOLS)]			= { .kind = VALUE },
	[DRIVE(DURATION_US)]			= { .kind = SIZE },
	[DRIVE(VERSION)]			= { .kind = VALUE },
	[DRIVE(SIGNATURE_ALGORITHM)]		= { .kind = TOKEN },
	[DRIVE(HASH_ALGORITHM)]			= { .kind = TOKEN },
	[DRIVE(MEASUREMENT_HASH_ALGORITHM)]	= { .kind = TOKEN },
	[DRIVE(SLOT)]				= { .kind = VALUE },
	[DRIVE(IDENTITY)]			= { .kind = SIZE },
	[DRIVE(ROOT)]				= { .kind = TEXT },
	[DRIVE(PART)]				= { .kind = VALUE },
	[DRIVE(PART_SIZE)]			= { .kind = SIZE },
	[DRIVE(OFFSET)]				= { .kind = SIZE },
	[DRIVE(DATA)]				= { .kind = BYTES },
	[DRIVE(SESSION)]			= { .nest = session },
	[DRIVE(TUNNEL)]				= { .kind = SIZE },
	[DRIVE(STATUS)]				= { .kind = TOKEN },
	[DRIVE(VENDOR_STATUS)]			= { .kind = BYTES },
	[DRIVE(AUTHORITY)]			= { .kind = VALUE },
	[DRIVE(POLICY)]				= { .kind = TOKEN },
	[DRIVE(TRIGGER)]			= { .kind = TOKEN },
	[DRIVE(ATTESTATIONS)]			= { .kind = SIZE },
	[DRIVE(FAILURE)]			= { .nest = failure },
	[DRIVE(RESET)]				= { .kind = TOKEN },
	[DRIVE(TCG_RESET)]			= { .kind = TOKEN },
	[DRIVE(SHARED_WITH)]			= { .kind = TEXT },
	[DRIVE(SHARED_KEY)]			= { .kind = SIZE },
};

static struct nlmsghdr room[(2 * BLK_SPDM_MAX_PIECE) / sizeof(struct nlmsghdr)];
static struct mnl_socket *sock;
static uint16_t family;
static uint64_t generation;

static void print_attribute(const char *label, const struct attribute *set,
			    const struct nlattr *attr)
{
	const unsigned int type = mnl_attr_get_type(attr), size = mnl_attr_get_payload_len(attr);
	const uint8_t *bytes = mnl_attr_get_payload(attr);
	const struct attribute known = type < MAX_ATTRIBUTES ? set[type] : (struct attribute){};
	const struct nlattr *inner;
	char path[64];

	snprintf(path, sizeof(path), "%s %u", label, type);
	if (known.nest) {
		mnl_attr_for_each_nested(inner, attr)
			print_attribute(path, known.nest, inner);
	} else if (known.kind == TEXT || known.kind == TOKEN) {
		if (!mnl_attr_validate(attr, MNL_TYPE_NUL_STRING))
			printf("%s string %s\n", path,
			       known.kind == TOKEN ? mnl_attr_get_str(attr) : "<text>");
	} else if (known.kind == BYTES) {
		printf("%s binary\n", path);
	} else if (known.kind != UNKNOWN) {
		printf("%s size %u", path, size);
		for (unsigned int i = 0; known.kind == VALUE && i < size; i++)
			printf(" %02x", bytes[i]);
		putchar('\n');
	}
}

/* An event has no @label, and is named by its command. */
static int print_message(const struct nlmsghdr *message, void *label)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attr;
	char event[16];

	snprintf(event, sizeof(event), "event:%u", header->cmd);
	label = label ?: event;
	printf("%s command %u version %u\n", (char *)label, header->cmd, header->version);
	mnl_attr_for_each(attr, message, sizeof(*header)) {
		print_attribute(label, drive, attr);
		if (mnl_attr_get_type(attr) == DRIVE(GENERATION))
			generation = mnl_attr_get_u64(attr);
	}
	return MNL_CB_OK;
}

static const struct nlattr *member(const struct nlattr *nest, uint16_t type)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, nest)
		if (mnl_attr_get_type(attr) == type)
			return attr;
	errx(1, "the family's description lacks attribute %u", type);
}

static void print_operation(const struct nlattr *op)
{
	const uint32_t id = mnl_attr_get_u32(member(op, CTRL_ATTR_OP_ID));
	const uint32_t flags = mnl_attr_get_u32(member(op, CTRL_ATTR_OP_FLAGS));

	if (flags & GENL_CMD_CAP_DO)
		printf("family operation %u do\n", id);
	if (flags & GENL_CMD_CAP_DUMP)
		printf("family operation %u dump\n", id);
}

static int take_family(const struct nlmsghdr *message, void *events)
{
	const struct nlattr *attr, *entry;

	mnl_attr_for_each(attr, message, sizeof(struct genlmsghdr)) {
		switch (mnl_attr_get_type(attr)) {
		case CTRL_ATTR_FAMILY_ID:
			family = mnl_attr_get_u16(attr);
			break;
		case CTRL_ATTR_VERSION:
			printf("family version %u\n", mnl_attr_get_u32(attr));
			break;
		case CTRL_ATTR_OPS:
			mnl_attr_for_each_nested(entry, attr)
				print_operation(entry);
			break;
		case CTRL_ATTR_MCAST_GROUPS:
			mnl_attr_for_each_nested(entry, attr) {
				const struct nlattr *id = member(entry, CTRL_ATTR_MCAST_GRP_ID);
				const struct nlattr *name = member(entry, CTRL_ATTR_MCAST_GRP_NAME);

				if (!strcmp(mnl_attr_get_str(name), BLK_SPDM_MCGRP_EVENTS))
					*(uint32_t *)events = mnl_attr_get_u32(id);
			}
			break;
		}
	}
	return MNL_CB_OK;
}

static struct nlmsghdr *begin(uint16_t type, uint8_t command, uint16_t flags)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(room);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));

	request->nlmsg_type = type;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	header->cmd = command;
	header->version = BLK_SPDM_FAMILY_VERSION;
	return request;
}

static struct nlmsghdr *about(const char *name, uint8_t command, uint16_t flags)
{
	struct nlmsghdr *request = begin(family, command, flags);

	mnl_attr_put_strz(request, DRIVE(NAME), name);
	return request;
}

/* Returns 0 or the kernel's errno. */
static int receive(mnl_cb_t take, void *data)
{
	int ret;

	do {
		const ssize_t size = mnl_socket_recvfrom(sock, room, sizeof(room));

		if (size < 0)
			err(1, "cannot receive");
		ret = mnl_cb_run(room, size, 0, 0, take, data);
		fflush(stdout);
	} while (ret > 0);
	return ret ? errno : 0;
}

static void transmit(const struct nlmsghdr *request)
{
	if (mnl_socket_sendto(sock, request, request->nlmsg_len) < 0)
		err(1, "cannot send");
}

static void ask(const char *label, const struct nlmsghdr *request)
{
	transmit(request);
	printf("%s errno %d\n", label, receive(print_message, (void *)label));
}

static struct nlmsghdr *security_command(const char *name, uint8_t command, uint16_t flags)
{
	struct nlmsghdr *request = about(name, command, flags);
	struct nlattr *layer;

	/* The emulated drive's protocol that returns what it was sent */
	mnl_attr_put_u8(request, DRIVE(PROTOCOL), 0xf0);
	mnl_attr_put_u16(request, DRIVE(SPECIFIC), 0);
	mnl_attr_put(request, DRIVE(TUNNEL), 0, "");
	layer = mnl_attr_nest_start(request, DRIVE(LAYER));
	mnl_attr_put_u8(request, BLK_SPDM_A_LAYER_TYPE, 1);
	mnl_attr_put(request, BLK_SPDM_A_LAYER_PREFIX, 2, "ab");
	mnl_attr_put(request, BLK_SPDM_A_LAYER_POSTFIX, 4, "cdef");
	mnl_attr_nest_end(request, layer);
	return request;
}

static void set_access(const char *label, const char *name, uint64_t seen, uint32_t access,
		       uint32_t authority)
{
	struct nlmsghdr *request = about(name, BLK_SPDM_CMD_ACCESS_SET, 0);

	mnl_attr_put_u64(request, DRIVE(GENERATION), seen);
	mnl_attr_put_u32(request, DRIVE(ACCESS), access);
	mnl_attr_put_u32(request, DRIVE(AUTHORITY), authority);
	ask(label, request);
}

/* The drive has failed its last attestation, and passes the next. */
static void make_each_request(const char *name)
{
	static const uint8_t nonce[BLK_SPDM_NONCE_SIZE];
	struct nlmsghdr *request;

	ask("get-absent", about("absent", BLK_SPDM_CMD_DRIVE_GET, 0));
	ask("get-failed", about(name, BLK_SPDM_CMD_DRIVE_GET, 0));
	ask("evidence-none", about(name, BLK_SPDM_CMD_EVIDENCE_GET, NLM_F_DUMP));
	request = about(name, BLK_SPDM_CMD_ATTEST, 0);
	mnl_attr_put(request, DRIVE(NEW_IDENTITY), 0, "");
	ask("attest", request);
	ask("dump", begin(family, BLK_SPDM_CMD_DRIVE_GET, NLM_F_DUMP));

	ask("evidence-get", about(name, BLK_SPDM_CMD_EVIDENCE_GET, NLM_F_DUMP));
	request = about(name, BLK_SPDM_CMD_EVIDENCE_SIGN, NLM_F_DUMP);
	mnl_attr_put(request, DRIVE(NONCE), sizeof(nonce), nonce);
	ask("evidence-sign", request);

	ask("session-open", about(name, BLK_SPDM_CMD_SESSION_OPEN, 0));
	ask("session-update", about(name, BLK_SPDM_CMD_SESSION_UPDATE, 0));
	request = security_command(name, BLK_SPDM_CMD_SECURITY_SEND, 0);
	mnl_attr_put(request, DRIVE(DATA), 2, "da");
	mnl_attr_put(request, DRIVE(DATA), 2, "ta");
	ask("security-send", request);
	request = security_command(name, BLK_SPDM_CMD_SECURITY_RECV, NLM_F_DUMP);
	mnl_attr_put_u32(request, DRIVE(LENGTH), 4);
	ask("security-recv", request);
	ask("session-close", about(name, BLK_SPDM_CMD_SESSION_CLOSE, 0));

	set_access("access-stale", name, generation + 1, BLK_SPDM_ACCESS_ALLOWED,
		   BLK_SPDM_AUTHORITY_RULES);
	set_access("access-deny", name, generation, BLK_SPDM_ACCESS_DENIED,
		   BLK_SPDM_AUTHORITY_OPERATOR);
	set_access("access-overrule", name, generation, BLK_SPDM_ACCESS_ALLOWED,
		   BLK_SPDM_AUTHORITY_RULES);
}

int main(int argc, char **argv)
{
	struct nlmsghdr *request = begin(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0);
	uint32_t events = 0;

	sock = mnl_socket_open(NETLINK_GENERIC);
	if (!sock || mnl_socket_bind(sock, 0, MNL_SOCKET_AUTOPID))
		err(1, "cannot open a socket");
	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, BLK_SPDM_FAMILY_NAME);
	transmit(request);
	if (receive(take_family, &events))
		errx(1, "there is no family " BLK_SPDM_FAMILY_NAME);

	if (argc > 1) {
		make_each_request(argv[1]);
		return 0;
	}
	if (mnl_socket_setsockopt(sock, NETLINK_ADD_MEMBERSHIP, &events, sizeof(events)))
		err(1, "cannot join the group " BLK_SPDM_MCGRP_EVENTS);
	puts("listening to " BLK_SPDM_MCGRP_EVENTS);
	fflush(stdout);
	return receive(print_message, NULL);
}

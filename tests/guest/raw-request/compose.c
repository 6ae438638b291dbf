// SPDX-License-Identifier: GPL-2.0
/*
 * Turns a line into a request, however wrong. The first word is an operation, and the others are:
 *
 *	ATTRIBUTE=KIND:VALUE	u8, u16, u32 or u64; text, or chars for text without its NUL;
 *				zeros:N; long:N for a text of N characters
 *	ATTRIBUTE{ ... }	a nest
 *	raw:HEX			these bytes, with no header and no padding
 *	do, dump		the form, if it is not the operation's usual one
 *	flags:N, reserved:N	sets these bits of nlmsg_flags, or genlmsghdr's reserved field
 *	cut:N			keeps N bytes after the netlink header
 *
 * Operations and attributes are named as in the specification, or by number.
 */
#include <stdlib.h>
#include <string.h>

#include "request.h"
#include "scan.h"

#define MAX_DEPTH	4

struct name {
	const char *text;
	uint16_t number;
	bool dump;
};

static const struct name operations[] = {
	{ "drive-get", BLK_SPDM_CMD_DRIVE_GET, false },
	{ "attest", BLK_SPDM_CMD_ATTEST, false },
	{ "evidence-get", BLK_SPDM_CMD_EVIDENCE_GET, true },
	{ "evidence-sign", BLK_SPDM_CMD_EVIDENCE_SIGN, true },
	{ "session-open", BLK_SPDM_CMD_SESSION_OPEN, false },
	{ "session-update", BLK_SPDM_CMD_SESSION_UPDATE, false },
	{ "session-close", BLK_SPDM_CMD_SESSION_CLOSE, false },
	{ "security-send", BLK_SPDM_CMD_SECURITY_SEND, false },
	{ "security-recv", BLK_SPDM_CMD_SECURITY_RECV, true },
	{ "access-set", BLK_SPDM_CMD_ACCESS_SET, false },
	{ "rules-serve", BLK_SPDM_CMD_RULES_SERVE, false },
	{ "verdict-ntf", BLK_SPDM_CMD_VERDICT_NTF, false },
	{}
};

static const struct name attributes[] = {
	{ .text = "name", BLK_SPDM_A_DRIVE_NAME },
	{ .text = "access", BLK_SPDM_A_DRIVE_ACCESS },
	{ .text = "generation", BLK_SPDM_A_DRIVE_GENERATION },
	{ .text = "nonce", BLK_SPDM_A_DRIVE_NONCE },
	{ .text = "offset", BLK_SPDM_A_DRIVE_OFFSET },
	{ .text = "data", BLK_SPDM_A_DRIVE_DATA },
	{ .text = "protocol", BLK_SPDM_A_DRIVE_PROTOCOL },
	{ .text = "specific", BLK_SPDM_A_DRIVE_SPECIFIC },
	{ .text = "length", BLK_SPDM_A_DRIVE_LENGTH },
	{ .text = "tunnel", BLK_SPDM_A_DRIVE_TUNNEL },
	{ .text = "authority", BLK_SPDM_A_DRIVE_AUTHORITY },
	{ .text = "new-identity", BLK_SPDM_A_DRIVE_NEW_IDENTITY },
	{ .text = "layer", BLK_SPDM_A_DRIVE_LAYER },
	{ .text = "type", BLK_SPDM_A_LAYER_TYPE },
	{ .text = "prefix", BLK_SPDM_A_LAYER_PREFIX },
	{ .text = "postfix", BLK_SPDM_A_LAYER_POSTFIX },
	{}
};

/* parse_number() stops at 32 bits, and a generation has 64. */
static uint64_t to_number(const char *text, uint64_t max)
{
	char *end;
	const uint64_t value = strtoull(text, &end, 0);

	if (end == text || *end || value > max)
		die("'%s' is neither a known name nor a number that fits", text);
	return value;
}

static struct name look_up(const struct name *names, const char *text, uint16_t max)
{
	for (; names->text; names++)
		if (!strcmp(names->text, text))
			return *names;
	return (struct name){ .number = to_number(text, max) };
}

static uint16_t type_of(const char *attribute)
{
	return look_up(attributes, attribute, UINT16_MAX).number;
}

/* Returns the value of KIND:VALUE if it is of this kind, else NULL. */
static const char *value_of(const char *word, const char *kind)
{
	const size_t length = strlen(kind);

	return !strncmp(word, kind, length) && word[length] == ':' ? word + length + 1 : NULL;
}

static void put_attribute(struct nlmsghdr *message, uint16_t type, const char *word)
{
	static char filler[BLK_SPDM_MAX_PIECE];
	const char *value = strchr(word, ':');
	size_t size;

	if (!value++)
		die("'%s' is not KIND:VALUE", word);
	if (value_of(word, "u8")) {
		mnl_attr_put_u8(message, type, to_number(value, UINT8_MAX));
	} else if (value_of(word, "u16")) {
		mnl_attr_put_u16(message, type, to_number(value, UINT16_MAX));
	} else if (value_of(word, "u32")) {
		mnl_attr_put_u32(message, type, to_number(value, UINT32_MAX));
	} else if (value_of(word, "u64")) {
		mnl_attr_put_u64(message, type, to_number(value, UINT64_MAX));
	} else if (value_of(word, "text")) {
		mnl_attr_put_strz(message, type, value);
	} else if (value_of(word, "chars")) {
		mnl_attr_put_str(message, type, value);
	} else if (value_of(word, "zeros")) {
		size = to_number(value, sizeof(filler));
		mnl_attr_put(message, type, size, memset(filler, 0, size));
	} else if (value_of(word, "long")) {
		size = to_number(value, sizeof(filler) - 1);
		filler[size] = '\0';
		mnl_attr_put_strz(message, type, memset(filler, 'x', size));
	} else {
		die("'%s' is of no known kind", word);
	}
}

static void put_raw(struct nlmsghdr *message, const char *hex)
{
	const size_t size = strlen(hex) / 2;

	or_die(parse_hex("raw", hex, (uint8_t *)message + message->nlmsg_len, size));
	message->nlmsg_len += size;
}

/* For a word that is not about an attribute. */
static void adjust(struct nlmsghdr *message, const char *word)
{
	struct genlmsghdr *header = mnl_nlmsg_get_payload(message);

	if (!strcmp(word, "do"))
		message->nlmsg_flags &= ~NLM_F_DUMP;
	else if (!strcmp(word, "dump"))
		message->nlmsg_flags |= NLM_F_DUMP;
	else if (value_of(word, "flags"))
		message->nlmsg_flags |= to_number(value_of(word, "flags"), UINT16_MAX);
	else if (value_of(word, "reserved"))
		header->reserved = to_number(value_of(word, "reserved"), UINT16_MAX);
	else if (value_of(word, "raw"))
		put_raw(message, value_of(word, "raw"));
	else if (value_of(word, "cut"))
		message->nlmsg_len = NLMSG_HDRLEN + to_number(value_of(word, "cut"),
							      mnl_nlmsg_get_payload_len(message));
	else
		die("'%s' means nothing", word);
}

struct nlmsghdr *begin_request(void *room, uint16_t family, uint8_t command)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(room);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));

	message->nlmsg_type = family;
	message->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	header->cmd = command;
	header->version = BLK_SPDM_FAMILY_VERSION;
	return message;
}

/* @room has REQUEST_ROOM bytes. @line has no newline, and is taken apart. */
struct nlmsghdr *compose(void *room, uint16_t family, char *line)
{
	const struct name operation = look_up(operations, next_word(&line) ?: "", UINT8_MAX);
	struct nlmsghdr *message = begin_request(room, family, operation.number);
	struct nlattr *nests[MAX_DEPTH];
	size_t depth = 0;
	char *word;

	if (operation.dump)
		message->nlmsg_flags |= NLM_F_DUMP;
	while ((word = next_word(&line))) {
		char *mark = word + strcspn(word, "={}");
		const char sign = *mark;

		if (message->nlmsg_len + strlen(word) > REQUEST_ROOM - 2 * BLK_SPDM_MAX_PIECE)
			die("the request is too long");
		*mark = '\0';
		if (!sign)
			adjust(message, word);
		else if (sign == '=')
			put_attribute(message, type_of(word), mark + 1);
		else if (sign == '{' && depth < MAX_DEPTH)
			nests[depth++] = mnl_attr_nest_start(message, type_of(word));
		else if (sign == '}' && depth)
			mnl_attr_nest_end(message, nests[--depth]);
		else
			die("a '%c' is out of place", sign);
	}
	if (depth)
		die("a nest is left open");
	return message;
}

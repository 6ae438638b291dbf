// SPDX-License-Identifier: GPL-2.0
/*
 * What a drive says of itself outside SPDM, for "show". Nothing vouches for any of it, so it
 * changes no verdict, and a part that cannot be had is left out with the reason.
 */
#include <stdio.h>
#include <stdlib.h>

#include "conduit.h"
#include "decode/decode.h"
#include "spdmctl.h"

#define BLOCK_SIZE	512
#define HEADER_SIZE	4
#define LONGEST_PART	(HEADER_SIZE + UINT16_MAX)
#define ROUND_UP(size)	(((size) + BLOCK_SIZE - 1) / BLOCK_SIZE * BLOCK_SIZE)

/* Each begins with four bytes that end in the length of the rest. */
static const struct part {
	const char *key;
	const char *title;
	uint8_t protocol;
	uint16_t specific;
	size_t length_size;
	char *(*parse)(const struct bytes *bytes, json_object *result);
	void (*print)(json_object *result);
} parts[] = {
	{ "level0", "Level 0 Discovery", PROTOCOL_TCG, COMID_LEVEL0, 4,
	  level0_parse, level0_print },
	{ "certificate_data", "Certificate data (protocol 00h)", PROTOCOL_INFORMATION,
	  SPECIFIC_CERTIFICATES, 2, certificates_parse, certificates_print },
};

#define for_each_part(part) \
	for (const struct part *(part) = parts; (part) < parts + ARRAY_SIZE(parts); (part)++)

struct inquiry {
	const char *name;
	char *obstacle;		/* why the drive is asked no more */
};

static uint8_t code_of(json_object *protocol)
{
	return strtoul(json_object_get_string(protocol), NULL, 16);
}

static bool lists(json_object *drive, uint8_t code)
{
	for_each(protocol, get(drive, "protocols")) {
		if (code_of(protocol) == code)
			return true;
	}
	return false;
}

/* A command would wait for the attestation, or as long as that did. */
static char *obstacle_of(json_object *drive)
{
	if (has_text(drive, "state", "pending"))
		return format("the drive is being attested");
	if (has_text(drive, "reason", "timeout"))
		return format("the drive has timed out");
	return NULL;
}

/* Returns NULL, or why there is no data. */
static char *receive(struct inquiry *inquiry, struct command *command, size_t length)
{
	struct request request;
	char *refusal;

	command->length = length;
	command->data.size = 0;
	command->result = NULL;
	if (!inquiry->obstacle && conduit_issue(&request, inquiry->name, command))
		inquiry->obstacle = netlink_cause(&request);
	refusal = inquiry->obstacle ? format("%s", inquiry->obstacle) :
				      conduit_refusal(command->result);
	json_object_put(command->result);
	return refusal;
}

/* Drives refuse long transfers that they have no need for, so one block comes first. */
static char *fetch(struct inquiry *inquiry, const struct part *part, struct command *command)
{
	char *cause = receive(inquiry, command, BLOCK_SIZE);
	struct bytecursor header = bytecursor(command->data.data, command->data.size);
	uint64_t size;

	cursor_take(&header, HEADER_SIZE - part->length_size);
	size = HEADER_SIZE + cursor_be(&header, part->length_size);
	if (cause || size <= BLOCK_SIZE || size > LONGEST_PART)
		return cause;
	return receive(inquiry, command, ROUND_UP(size));
}

static void add_part(json_object *drive, struct inquiry *inquiry, const struct part *part)
{
	struct command command = {
		.protocol = part->protocol,
		.specific = part->specific,
		.data.data = must(malloc(ROUND_UP(LONGEST_PART))),
	};
	json_object *result = new_decoding();
	char *cause = fetch(inquiry, part, &command) ?: part->parse(&command.data, result);

	if (cause && !get(drive, "left_out"))
		set(drive, "left_out", new_object());
	if (cause)
		set_text(get(drive, "left_out"), part->key, cause);
	else
		set(drive, part->key, json_object_get(result));
	json_object_put(result);
	free(command.data.data);
	free(cause);
}

void drive_add_discovery(json_object *drive)
{
	struct inquiry inquiry = { .name = text_of(drive, "name") };

	if (!item_at(get(drive, "protocols"), 0))
		return;
	set(drive, "protocol_names", new_array());
	for_each(protocol, get(drive, "protocols"))
		append(get(drive, "protocol_names"), new_text(protocol_name(code_of(protocol))));

	inquiry.obstacle = obstacle_of(drive);
	for_each_part(part) {
		if (lists(drive, part->protocol))
			add_part(drive, &inquiry, part);
	}
	free(inquiry.obstacle);
}

void show_discovery(json_object *drive)
{
	if (!get(drive, "protocol_names"))
		return;
	putchar('\n');
	protocols_print(drive);

	for_each_part(part) {
		const char *cause = text_of(get(drive, "left_out"), part->key);
		json_object *result = get(drive, part->key);

		if (*cause)
			printf("\n%s is left out: %s\n", part->title, cause);
		if (!result)
			continue;
		putchar('\n');
		part->print(result);
		for_each(warning, get(result, "warnings"))
			printf("  warning: %s\n", json_object_get_string(warning));
	}
}

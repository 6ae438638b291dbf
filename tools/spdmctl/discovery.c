// SPDX-License-Identifier: GPL-2.0
/*
 * What a drive says of itself outside SPDM, for "show". None of it is signed, so it changes no
 * verdict, and a part that cannot be read is left out with the reason.
 */
#include <stdlib.h>
#include <string.h>

#include "conduit.h"
#include "discovery.h"

#define BLOCK_SIZE	512
#define HEADER_SIZE	4
#define LONGEST_PART	(HEADER_SIZE + UINT16_MAX)
#define ROUND_UP(size)	(((size) + BLOCK_SIZE - 1) / BLOCK_SIZE * BLOCK_SIZE)

/* Each begins with four bytes, of which the last @length_size are the length of the rest. */
static const struct source {
	const char *key;
	const char *title;
	uint8_t protocol;
	uint16_t specific;
	size_t length_size;
	enum dump_kind kind;
} sources[] = {
	{ "level0", "Level 0 Discovery", PROTOCOL_TCG, COMID_LEVEL0, 4, DUMP_LEVEL0 },
	{ "certificate_data", "Certificate data (protocol 00h)", PROTOCOL_INFORMATION,
	  SPECIFIC_CERTIFICATES, 2, DUMP_CERTIFICATES },
};

struct target {
	const char *name;
	struct error *unreachable;	/* once set, no further command is sent */
};

/* A command would wait for the attestation, or time out as that did. */
static struct error *check_reachable(const struct drive *drive)
{
	if (drive->state == BLK_SPDM_STATE_PENDING)
		return failure("the drive is being attested");
	if (!strcmp(drive->reason, "timeout"))
		return failure("the drive has timed out");
	return NULL;
}

static struct error *receive(struct target *target, struct command *command, size_t length)
{
	struct command_result result __cleanup(command_result_free) = {};

	command->length = length;
	command->data.size = 0;
	if (!target->unreachable)
		target->unreachable = conduit_issue(target->name, command, &result);
	if (target->unreachable)
		return failure("%s", target->unreachable->text);
	return conduit_refusal(&result);
}

/* Drives refuse transfers that are much longer than their data, so one block is read first. */
static struct error *fetch(struct target *target, const struct source *source,
			   struct command *command)
{
	struct error *error = receive(target, command, BLOCK_SIZE);
	struct bytecursor header = bytecursor(command->data.data, command->data.size);
	uint64_t size;

	cursor_take(&header, HEADER_SIZE - source->length_size);
	size = HEADER_SIZE + cursor_be(&header, source->length_size);
	if (error || size <= BLOCK_SIZE || size > LONGEST_PART)
		return error;
	return receive(target, command, ROUND_UP(size));
}

static void read_part(struct target *target, const struct source *source,
		      struct discovery_part *part)
{
	uint8_t *buffer __free = must(malloc(ROUND_UP(LONGEST_PART)));
	struct command command = {
		.protocol = source->protocol,
		.specific = source->specific,
		.data.data = buffer,
	};
	struct error *error;

	part->key = source->key;
	part->title = source->title;
	part->decoding.kind = source->kind;
	error = fetch(target, source, &command) ?: decoding_parse(&command.data, &part->decoding);
	if (error)
		part->left_out = printable(error->text);
	error_free(error);
}

void discover(const struct drive *drive, struct discovery *discovery)
{
	const struct bytes *listed = &drive->protocols;
	struct target target = { .name = drive->name, .unreachable = check_reachable(drive) };

	for (size_t i = 0; listed->size && i < ARRAY_SIZE(sources); i++) {
		if (memchr(listed->data, sources[i].protocol, listed->size))
			read_part(&target, &sources[i], list_add(discovery));
	}
	error_free(target.unreachable);
}

void discovery_free(struct discovery *discovery)
{
	for_each(part, discovery) {
		free(part->left_out);
		decoding_free(&part->decoding);
	}
	free(discovery->items);
	*discovery = (struct discovery){};
}

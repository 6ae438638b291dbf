// SPDX-License-Identifier: GPL-2.0
/* IF-SEND and IF-RECV on eMMC and SD: TCG SIIS 6.3, 6.4, 8.3 and 8.4. */
#include "card/card.h"

#define SECURE_SEND		54
#define ARGUMENT_RESERVED	0xff

/* Tables 31, 32, 42 and 43.  eMMC and SD put the protocol at opposite ends of the argument. */
static const struct layout {
	uint8_t protocol_shift, specific_shift;
	uint8_t commands;	/* from CMD23 on */
	uint32_t max_count;	/* eMMC's other bits are for writes to the medium */
} layouts[DRIVE_KIND_COUNT] = {
	[DRIVE_EMMC]	= { 8, 16, 2, UINT16_MAX },
	[DRIVE_SD]	= { 24, 8, 3, UINT32_MAX },
};

static enum card_verdict verdict_of(enum drive_status status)
{
	static const enum card_verdict verdicts[DRIVE_STATUS_COUNT] = {
		[DRIVE_SEQUENCE_ERROR]	= CARD_SEQUENCE_ERROR,
		[DRIVE_DATA_PROTECTION]	= CARD_ACCESS_DENIED,
	};

	/* Neither card's table of statuses has a row for an internal error. */
	if (status == DRIVE_GOOD || status == DRIVE_INTERNAL_ERROR)
		return CARD_GOOD;
	return verdicts[status] ?: CARD_INVALID_FIELD;
}

static bool is_well_formed(const struct card_command *c, const struct layout *layout,
			   const struct drive_command *command)
{
	return c->is_counted && c->card->count && c->card->count <= layout->max_count &&
	       !(c->argument & ARGUMENT_RESERVED) &&
	       card_can_transfer(c, command->send, command->len);
}

/* A card that refuses takes an IF-SEND's data and ignores it, and sends none for an IF-RECV. */
void card_security(struct card_command *c)
{
	const struct layout *layout = &layouts[c->drive->kind];
	struct card *card = c->card;
	struct task *task = c->task;
	char fields[48];
	struct drive_command command = {
		.send = c->index == SECURE_SEND,
		.protocol = c->argument >> layout->protocol_shift,
		.specific = c->argument >> layout->specific_shift,
		.data = task->data,
		.len = (size_t)card->count * DRIVE_BLOCK_SIZE,
		.fields = fields,
		.wire = {
			.data = card->history[CARD_HISTORY - layout->commands],
			.len = (size_t)layout->commands * CARD_TOKEN_SIZE,
		},
	};
	enum drive_status status = DRIVE_INVALID_FIELD;

	snprintf(fields, sizeof(fields), "command=%u count=%08x argument=%08x", c->index,
		 card->count, c->argument);
	if (is_well_formed(c, layout, &command))
		status = drive_security(c->drive, &command);
	else
		drive_count(c->drive, DRIVE_STAT_CARD_MISTAKES);

	task->stalled = status == DRIVE_STALLED;
	if (status == DRIVE_INVALID_OPCODE || status == DRIVE_WAS_RESET || task->stalled) {
		card_refuse_as_illegal(c);
		return;
	}
	card->follows_security = true;
	card->verdict = verdict_of(status);
	if (status == DRIVE_INTERNAL_ERROR)
		card->errors |= R1_ERROR;

	task->reply.card.transferred = command.send || status == DRIVE_GOOD;
	task->returned = status == DRIVE_GOOD ? command.len : 0;
	card->busy_polls = command.send ? drive_number(c->drive, DRIVE_BUSY_POLLS) : 0;
	if (card->busy_polls)
		card->state = CARD_PROGRAMMING;
}

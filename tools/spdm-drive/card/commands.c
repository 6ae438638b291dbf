// SPDX-License-Identifier: GPL-2.0
/*
 * The emulated eMMC and SD cards: their table of commands, their states, reads and
 * writes.  Both are addressed in blocks, and have one data line and no high speed.
 */
#include <endian.h>
#include <string.h>

#include "card/card.h"

#define OCR_READY		0xc0ff8000	/* powered up, block addresses, 2.7 to 3.6 V */
#define IF_COND_ECHO		0x00000fff
#define SD_ADDRESS		0x0001
#define R6_STATUS		0x1fff
#define EMMC_BLOCK_COUNT	0xffff
#define SWITCH_WRITE_BYTE	3

enum {
	STOP_TRANSMISSION = 12,
	READ_SINGLE_BLOCK = 17,
	READ_MULTIPLE_BLOCK = 18,
	WRITE_BLOCK = 24,
	WRITE_MULTIPLE_BLOCK = 25,
};

/* Which cards support a command.  An application command is one that follows CMD55. */
enum { EMMC = 1, SD = 2, APPLICATION = 4, BOTH = EMMC | SD };

#define IN(state)	(1U << CARD_##state)
#define SELECTED	(IN(TRANSFER) | IN(SENDING) | IN(RECEIVING) | IN(PROGRAMMING))
#define ANY_STATE	(~0U)

static const struct data_command data_commands[] = {
	{ READ_SINGLE_BLOCK, DRIVE_STAT_READS }, { READ_MULTIPLE_BLOCK, DRIVE_STAT_READS },
	{ WRITE_BLOCK, DRIVE_STAT_WRITES }, { WRITE_MULTIPLE_BLOCK, DRIVE_STAT_WRITES },
	{ 38, DRIVE_STAT_DISCARDS },
	{ }
};

void card_refuse_as_illegal(struct card_command *c)
{
	c->words = 0;
	c->card->errors |= R1_ILLEGAL_COMMAND;
}

bool card_can_transfer(const struct card_command *c, bool out, uint64_t len)
{
	return len == c->task->len && task_can_transfer(c->task, out, len);
}

static void go_idle(struct card_command *c)
{
	c->words = 0;
	slot_host_reset(c->drive->slot, DRIVE_STAT_GO_IDLES, RESET_HARDWARE, ATTENTION_RESET);
}

/* An argument without voltages is an inquiry, and does not change the card's state. */
static void send_op_cond(struct card_command *c)
{
	c->response[0] = OCR_READY;
	if (c->argument)
		c->card->state = CARD_READY;
}

static void all_send_cid(struct card_command *c)
{
	card_send_cid(c);
	c->card->state = CARD_IDENT;
}

/* The host chooses an eMMC's address, and an SD card its own. */
static void set_address(struct card_command *c)
{
	c->card->address = card_is_sd(c) ? SD_ADDRESS : c->argument >> 16;
	c->card->state = CARD_STANDBY;
	if (card_is_sd(c))
		c->response[0] = SD_ADDRESS << 16 | (c->response[0] & R6_STATUS);
}

static void sleep_or_wake(struct card_command *c)
{
	c->card->state = c->card->state == CARD_SLEEP ? CARD_STANDBY : CARD_SLEEP;
}

static void switch_mode(struct card_command *c)
{
	const uint8_t index = c->argument >> 16;

	if (c->argument >> 24 == SWITCH_WRITE_BYTE && index < CARD_MODES_SIZE)
		c->card->modes[index] = c->argument >> 8;
	else
		c->card->errors |= R1_SWITCH_ERROR;
}

static void select_card(struct card_command *c)
{
	const bool chosen = c->argument >> 16 == c->card->address;

	c->card->state = chosen ? CARD_TRANSFER : CARD_STANDBY;
	c->words = chosen;
}

static void send_if_cond(struct card_command *c)
{
	c->response[0] = c->argument & IF_COND_ECHO;
}

static void stop_transmission(struct card_command *c)
{
	c->card->state = CARD_TRANSFER;
}

static void send_status(struct card_command *c)
{
	if (c->card->state == CARD_PROGRAMMING && !--c->card->busy_polls)
		c->card->state = CARD_TRANSFER;
}

static void set_block_length(struct card_command *c)
{
	if (c->argument != DRIVE_BLOCK_SIZE)
		c->response[0] |= R1_ERROR;
}

static void set_block_count(struct card_command *c)
{
	c->card->count = c->argument;
	c->card->is_counted = true;
}

static void begin_application_command(struct card_command *c)
{
	c->response[0] |= R1_APP_CMD;
	c->card->next_is_application = true;
	c->card->is_counted = c->is_counted;
}

static void transfer(struct card_command *c)
{
	const bool write = c->index == WRITE_BLOCK || c->index == WRITE_MULTIPLE_BLOCK;
	const bool multiple = c->index == READ_MULTIPLE_BLOCK || c->index == WRITE_MULTIPLE_BLOCK;
	struct task *task = c->task;
	size_t count = 1;

	if (multiple && c->is_counted) {
		count = card_is_sd(c) ? c->card->count : c->card->count & EMMC_BLOCK_COUNT;
	} else if (multiple) {
		count = task->len / DRIVE_BLOCK_SIZE;
		c->card->state = write ? CARD_RECEIVING : CARD_SENDING;
	}
	if (write)
		c->card->blocks_written = 0;

	if (!card_can_transfer(c, write, count * DRIVE_BLOCK_SIZE)) {
		drive_count(c->drive, DRIVE_STAT_CARD_MISTAKES);
	} else if (drive_denies(c->drive, write)) {
		c->card->verdict = CARD_ACCESS_DENIED;
	} else if (write ? !drive_write(c->drive, c->argument, count, task->data) :
			   !drive_read(c->drive, c->argument, count, task->data)) {
		c->response[0] |= R1_OUT_OF_RANGE;
	} else {
		task->returned = task->len;
		task->reply.card.transferred = true;
		if (write)
			c->card->blocks_written = count;
	}
}

static const struct operation {
	uint8_t index;
	uint8_t cards;
	bool addressed;		/* only the card whose address is in the argument answers */
	unsigned int states;
	void (*run)(struct card_command *c);
} operations[] = {
	{ 13, APPLICATION, false, IN(TRANSFER),			card_send_sd_status },
	{ 22, APPLICATION, false, IN(TRANSFER),			card_send_blocks_written },
	{ 41, APPLICATION, false, IN(IDLE),			send_op_cond },
	{ 51, APPLICATION, false, IN(TRANSFER),			card_send_scr },
	{ 53, APPLICATION, false, IN(TRANSFER),			card_security },
	{ 54, APPLICATION, false, IN(TRANSFER),			card_security },

	{  0, BOTH, false, ANY_STATE,				go_idle },
	{  1, EMMC, false, IN(IDLE),				send_op_cond },
	{  2, BOTH, false, IN(READY),				all_send_cid },
	{  3, BOTH, false, IN(IDENT),				set_address },
	{  5, EMMC, true,  IN(STANDBY) | IN(SLEEP),		sleep_or_wake },
	{  6, EMMC, false, IN(TRANSFER),			switch_mode },
	{  6, SD,   false, IN(TRANSFER),			card_send_switch_status },
	{  7, BOTH, false, IN(STANDBY) | IN(TRANSFER),		select_card },
	{  8, EMMC, false, IN(TRANSFER),			card_send_ext_csd },
	{  8, SD,   false, IN(IDLE),				send_if_cond },
	{  9, BOTH, true,  IN(STANDBY),				card_send_csd },
	{ 10, BOTH, true,  IN(STANDBY),				card_send_cid },
	{ 12, BOTH, false, IN(SENDING) | IN(RECEIVING),		stop_transmission },
	{ 13, BOTH, true,  IN(STANDBY) | SELECTED,		send_status },
	{ 16, BOTH, false, IN(TRANSFER),			set_block_length },
	{ 17, BOTH, false, IN(TRANSFER),			transfer },
	{ 18, BOTH, false, IN(TRANSFER),			transfer },
	{ 23, BOTH, false, IN(TRANSFER),			set_block_count },
	{ 24, BOTH, false, IN(TRANSFER),			transfer },
	{ 25, BOTH, false, IN(TRANSFER),			transfer },
	{ 53, EMMC, false, IN(TRANSFER),			card_security },
	{ 54, EMMC, false, IN(TRANSFER),			card_security },
	{ 55, SD,   true,  IN(IDLE) | IN(STANDBY) | SELECTED,	begin_application_command },
};

static const struct operation *find_operation(const struct card_command *c)
{
	const unsigned int cards = (card_is_sd(c) ? SD : EMMC) |
				   (c->card->next_is_application ? APPLICATION : 0);

	for (const struct operation *op = operations; op < operations + COUNT_OF(operations); op++)
		if (op->index == c->index && op->cards & cards)
			return op->states & 1U << c->card->state ? op : NULL;
	return NULL;
}

static uint32_t take_status(const struct card_command *c, const struct operation *op)
{
	struct card *card = c->card;
	uint32_t status = card->errors | card->state << R1_STATE_SHIFT;

	card->errors = 0;
	if (card->state != CARD_PROGRAMMING)
		status |= R1_READY_FOR_DATA;
	if (op->cards == APPLICATION)
		status |= R1_APP_CMD;
	if (!card_is_sd(c) && card->verdict != CARD_GOOD)
		status |= R1_EXCEPTION_EVENT;
	return status;
}

static void remember(const struct card_command *c)
{
	uint8_t (*history)[CARD_TOKEN_SIZE] = c->card->history;

	memmove(history, history + 1, (CARD_HISTORY - 1) * sizeof(*history));
	history[CARD_HISTORY - 1][0] = c->index;
	be_write(history[CARD_HISTORY - 1] + 1, c->argument, 4);
}

/*
 * An illegal command is normal when the host probes, or after the card has reset itself.  It is a
 * violation while the card is busy, and so is stopping a transfer that CMD23 has bounded.
 */
static void dispatch(struct card_command *c)
{
	const struct operation *op = find_operation(c);
	struct card *card = c->card;
	const bool needless_stop = card->follows_security && c->index == STOP_TRANSMISSION;

	remember(c);
	c->is_counted = card->is_counted;
	card->is_counted = false;
	card->next_is_application = false;
	card->follows_security = false;

	if (!op) {
		if (needless_stop || card->state == CARD_PROGRAMMING)
			drive_count(c->drive, DRIVE_STAT_CARD_MISTAKES);
		card_refuse_as_illegal(c);
	} else if (!op->addressed || c->argument >> 16 == card->address) {
		c->response[0] = take_status(c, op);
		c->words = 1;
		op->run(c);
	}
}

static void execute(struct task *task)
{
	struct card_command c = {
		.task = task,
		.drive = task->drive,
		.card = &task->drive->card,
		.index = task->request.card.index,
		.argument = le32toh(task->request.card.argument),
	};

	if (drive_take_attention(task->drive, 0))
		*c.card = (struct card){ 0 };
	if (drive_count_arrival(task->drive, data_commands, c.index, 0))
		task->delay_ms = drive_number(task->drive, DRIVE_IO_DELAY_MS);
	dispatch(&c);

	task->reply.card.words = c.words;
	for (size_t i = 0; i < c.words; i++)
		task->reply.card.response[i] = htole32(c.response[i]);
}

/* RST_n: TCG SIIS Table 28.  SD has no such pin, and an eMMC ignores it until it is enabled. */
static void reset(struct task *task)
{
	if (task->drive->kind == DRIVE_EMMC && drive_number(task->drive, DRIVE_RST_N))
		slot_host_reset(task->drive->slot, DRIVE_STAT_PIN_RESETS, RESET_HARDWARE,
				ATTENTION_RESET);
}

const struct command_set card_command_set = {
	.execute = execute,
	.reset = reset,
};

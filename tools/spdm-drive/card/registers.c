// SPDX-License-Identifier: GPL-2.0
/* What a card says about itself.  Bits are numbered as in the standards, from a register's end. */
#include <stdlib.h>
#include <string.h>

#include "card/card.h"

#define CID_SIZE		16
#define CSD_SIZE		16
#define SCR_SIZE		8
#define SD_STATUS_SIZE		64
#define EXT_CSD_SIZE		512

/* Command classes: basic, block read and block write, and then each card's own */
#define CCC_COMMON		0x015
#define CCC_SD			0x500	/* application specific, switch */
#define CCC_EMMC_SECURITY	0x400	/* class 10, TCG SIIS 6.5.1.1 */

enum {
	EXCEPTION_EVENTS_STATUS = 54,
	RST_N_FUNCTION = 162,
	EXT_CSD_REV = 192,
	CSD_STRUCTURE = 194,
	DEVICE_TYPE = 196,
	SEC_COUNT = 212,
	S_A_TIMEOUT = 217,
	GENERIC_CMD6_TIME = 248,
	EXT_SECURITY_ERR = 505,
};

#define EXTENDED_SECURITY_FAILURE	0x10
#define SEC_INVALID_COMMAND_PARAMETERS	0x01
#define ACCESS_DENIED			0x02

struct field {
	uint16_t low;
	uint8_t width;
	uint32_t value;
};

static void put_fields(uint8_t *reg, size_t size, const struct field *fields, size_t count)
{
	for (const struct field *f = fields; f < fields + count; f++)
		for (unsigned int i = 0; i < f->width; i++)
			reg[size - 1 - (f->low + i) / 8] |= (f->value >> i & 1) << (f->low + i) % 8;
}

static void respond_with(struct card_command *c, const uint8_t *reg)
{
	c->words = COUNT_OF(c->response);
	for (size_t i = 0; i < c->words; i++)
		c->response[i] = be_read(reg + 4 * i, 4);
}

static void send_block(struct card_command *c, const uint8_t *data, size_t len)
{
	if (!card_can_transfer(c, false, len)) {
		drive_count(c->drive, DRIVE_STAT_CARD_MISTAKES);
		return;
	}
	task_return(c->task, data, len);
	c->task->reply.card.transferred = true;
}

static bool has_security(const struct card_command *c)
{
	return !drive_has_fault(c->drive, DRIVE_FAULT_NO_SECURITY);
}

/* The product's name is followed by a byte for its revision, and then the serial number. */
void card_send_cid(struct card_command *c)
{
	const size_t name_size = card_is_sd(c) ? 5 : 6;
	uint8_t cid[CID_SIZE] = { 0 };

	put_text(cid + 3, name_size, c->drive->label.model);
	be_write(cid + 3 + name_size + 1, strtoul(c->drive->label.serial, NULL, 16), 4);
	respond_with(c, cid);
}

void card_send_csd(struct card_command *c)
{
	const struct field common[] = {
		{ 112, 8, 0x0e },			/* TAAC: 1 ms */
		{ 96, 8, 0x32 },			/* TRAN_SPEED: 25 MHz */
		{ 84, 12, CCC_COMMON },
		{ 80, 4, 9 },				/* READ_BL_LEN */
		{ 26, 3, 2 },				/* R2W_FACTOR */
		{ 22, 4, 9 },				/* WRITE_BL_LEN */
	};
	const struct field sd[] = {
		{ 126, 2, 1 },				/* CSD_STRUCTURE: high capacity */
		{ 84, 12, CCC_SD },
		{ 48, 22, DRIVE_BLOCKS / 1024 - 1 },	/* C_SIZE */
	};
	const struct field emmc[] = {
		{ 126, 2, 3 },				/* CSD_STRUCTURE: see EXT_CSD */
		{ 122, 4, 4 },				/* SPEC_VERS */
		{ 84, 12, has_security(c) ? CCC_EMMC_SECURITY : 0 },
		{ 62, 12, 0xfff },			/* C_SIZE: see SEC_COUNT */
		{ 47, 3, 7 },				/* C_SIZE_MULT */
	};
	uint8_t csd[CSD_SIZE] = { 0 };

	put_fields(csd, sizeof(csd), common, COUNT_OF(common));
	if (card_is_sd(c))
		put_fields(csd, sizeof(csd), sd, COUNT_OF(sd));
	else
		put_fields(csd, sizeof(csd), emmc, COUNT_OF(emmc));
	respond_with(c, csd);
}

void card_send_ext_csd(struct card_command *c)
{
	/* TCG SIIS Table 33 */
	static const uint8_t errors[] = {
		[CARD_INVALID_FIELD]	= SEC_INVALID_COMMAND_PARAMETERS,
		[CARD_SEQUENCE_ERROR]	= SEC_INVALID_COMMAND_PARAMETERS,
		[CARD_ACCESS_DENIED]	= ACCESS_DENIED,
	};
	uint8_t data[EXT_CSD_SIZE] = {
		[EXT_CSD_REV] = 8,		/* eMMC 5.1 */
		[CSD_STRUCTURE] = 2,
		[DEVICE_TYPE] = 1,		/* 26 MHz */
		[S_A_TIMEOUT] = 1,
		[GENERIC_CMD6_TIME] = 100,	/* a second */
		[EXT_SECURITY_ERR] = errors[c->card->verdict],
	};

	memcpy(data, c->card->modes, sizeof(c->card->modes));
	data[EXCEPTION_EVENTS_STATUS] = data[EXT_SECURITY_ERR] ? EXTENDED_SECURITY_FAILURE : 0;
	data[RST_N_FUNCTION] = drive_number(c->drive, DRIVE_RST_N);
	le_write(data + SEC_COUNT, DRIVE_BLOCKS, 4);
	send_block(c, data, sizeof(data));
}

void card_send_scr(struct card_command *c)
{
	const struct field fields[] = {
		{ 56, 4, 2 },		/* SD_SPEC */
		{ 48, 4, 5 },		/* SD_BUS_WIDTHS: 1 and 4, as every card must say */
		{ 47, 1, 1 },		/* SD_SPEC3 */
		{ 38, 4, 5 },		/* SD_SPECX: version 9 */
		{ 33, 1, 1 },		/* CMD23 */
		/* TCG SIIS 8.5.1 */
		{ 45, 1, has_security(c) && drive_has_tper(c->drive) },
		{ 36, 1, has_security(c) },
	};
	uint8_t scr[SCR_SIZE] = { 0 };

	put_fields(scr, sizeof(scr), fields, COUNT_OF(fields));
	send_block(c, scr, sizeof(scr));
}

void card_send_sd_status(struct card_command *c)
{
	const struct field secure_cmd_status = { 496, 3, c->card->verdict };
	uint8_t status[SD_STATUS_SIZE] = { 0 };

	put_fields(status, sizeof(status), &secure_cmd_status, 1);
	send_block(c, status, sizeof(status));
}

/* Each group has only its default function. */
void card_send_switch_status(struct card_command *c)
{
	const struct field fields[] = {
		{ 496, 16, 100 },	/* mA */
		{ 480, 1, 1 }, { 464, 1, 1 }, { 448, 1, 1 },
		{ 432, 1, 1 }, { 416, 1, 1 }, { 400, 1, 1 },
	};
	uint8_t status[SD_STATUS_SIZE] = { 0 };

	put_fields(status, sizeof(status), fields, COUNT_OF(fields));
	send_block(c, status, sizeof(status));
}

void card_send_blocks_written(struct card_command *c)
{
	uint8_t count[4];

	be_write(count, c->card->blocks_written, sizeof(count));
	send_block(c, count, sizeof(count));
}

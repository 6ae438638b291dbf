/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an eMMC or SD card remembers from one command to the next.  A card takes one
 * command at a time, on its relay's thread, and nothing else touches this.
 */
#ifndef CARD_STATE_H
#define CARD_STATE_H

#include <stdbool.h>
#include <stdint.h>

/* The index and the argument: a command without its framing bits and CRC */
#define CARD_TOKEN_SIZE		5
#define CARD_HISTORY		3
#define CARD_MODES_SIZE		192

/* CURRENT_STATE in the card's status */
enum card_state {
	CARD_IDLE,
	CARD_READY,
	CARD_IDENT,
	CARD_STANDBY,
	CARD_TRANSFER,
	CARD_SENDING,
	CARD_RECEIVING,
	CARD_PROGRAMMING,
	CARD_SLEEP = 10,
};

/* SECURE_CMD_STATUS, TCG SIIS Table 44.  eMMC's Table 33 has one bit for the first two errors. */
enum card_verdict { CARD_GOOD, CARD_INVALID_FIELD, CARD_SEQUENCE_ERROR, CARD_ACCESS_DENIED };

/* All zeroes is a card that has just been reset. */
struct card {
	enum card_state state;
	uint16_t address;		/* RCA */
	bool next_is_application;	/* CMD55 came last */
	bool is_counted;		/* CMD23 came last, CMD55 aside */
	bool follows_security;
	uint32_t count;			/* CMD23's argument */
	uint32_t errors;		/* status bits that the next response reports */
	unsigned int busy_polls;	/* until CARD_PROGRAMMING ends */
	uint32_t blocks_written;	/* by the last write */
	enum card_verdict verdict;
	uint8_t history[CARD_HISTORY][CARD_TOKEN_SIZE];	/* the latest is last */
	uint8_t modes[CARD_MODES_SIZE];	/* the part of EXT_CSD that CMD6 writes */
};

#endif

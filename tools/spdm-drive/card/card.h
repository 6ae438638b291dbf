/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the emulated eMMC and SD cards share. */
#ifndef CARD_H
#define CARD_H

#include "relay/relay.h"

/* The card's status */
#define R1_OUT_OF_RANGE		(1U << 31)
#define R1_ILLEGAL_COMMAND	(1U << 22)
#define R1_ERROR		(1U << 19)
#define R1_STATE_SHIFT		9
#define R1_READY_FOR_DATA	(1U << 8)
#define R1_SWITCH_ERROR		(1U << 7)
#define R1_EXCEPTION_EVENT	(1U << 6)
#define R1_APP_CMD		(1U << 5)

/* One command.  Its response starts as the card's status, and a handler may replace it. */
struct card_command {
	struct task *task;
	struct drive *drive;
	struct card *card;
	uint8_t index;
	uint32_t argument;
	bool is_counted;	/* by the CMD23 before it, which left its argument in @card */
	uint32_t response[4];
	unsigned int words;	/* of @response; 0: no response */
};

static inline bool card_is_sd(const struct card_command *c)
{
	return c->drive->kind == DRIVE_SD;
}

/* commands.c */
void card_refuse_as_illegal(struct card_command *c);

/* Whether the host has set up exactly this transfer. */
bool card_can_transfer(const struct card_command *c, bool out, uint64_t len);

/* registers.c */
void card_send_cid(struct card_command *c);
void card_send_csd(struct card_command *c);
void card_send_ext_csd(struct card_command *c);
void card_send_scr(struct card_command *c);
void card_send_sd_status(struct card_command *c);
void card_send_switch_status(struct card_command *c);
void card_send_blocks_written(struct card_command *c);

/* security.c */
void card_security(struct card_command *c);

#endif

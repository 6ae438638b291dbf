/* SPDX-License-Identifier: GPL-2.0 */
/* What a drive has seen, kept for tests to assert on. */
#ifndef SECURITY_RECORD_H
#define SECURITY_RECORD_H

#include "options.h"

enum counter {
	COUNT_IF_SEND,
	COUNT_IF_RECV,
	COUNT_PROTOCOL_LISTS,
	COUNT_OTHER_PROTOCOLS,
	COUNT_DISCOVERIES,
	COUNT_PENDING_INFOS,
	COUNT_EXCHANGES,
	COUNT_SIGNATURES,
	COUNT_ERRORS,
	COUNT_RESETS,
	COUNT_SHORT_RECEIVES,
	COUNT_UNLOGGED,

	/* The requester's mistakes: their sum, and then each kind */
	COUNT_VIOLATIONS,
	COUNT_BAD_COMMANDS,
	COUNT_BAD_SEQUENCE,
	COUNT_BAD_PADDING,
	COUNT_BAD_REQUESTS,

	COUNTERS
};

/* All zeroes is an empty record. */
struct record {
	unsigned long count[COUNTERS];
	unsigned long connections[CONNECTION_COUNT];	/* commands, by ConnectionID */
	unsigned long requests[UINT8_MAX + 1];		/* by RequestResponseCode */
	unsigned long errors[UINT8_MAX + 1];		/* by ErrorCode */
	const char *first_violation;
	struct bytes log;
};

/* @what must outlive the drive. */
void record_violation(struct record *record, enum counter kind, const char *what);
void record_error(struct record *record, uint8_t code);
void record_message(struct record *record, char direction, const uint8_t *message, size_t len);

#endif

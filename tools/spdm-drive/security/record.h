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

	COUNT_SESSIONS_OPENED,
	COUNT_SESSIONS_ENDED,
	COUNT_SESSIONS_EXPIRED,
	COUNT_SESSIONS_ACTIVE,		/* worked out when it is printed */
	COUNT_RECORDS,
	COUNT_BAD_RECORDS,
	COUNT_MOST_RECORDS_PER_KEY,
	COUNT_KEY_UPDATES,
	COUNT_HEARTBEATS,
	COUNT_HOSTS_AUTHENTICATED,
	COUNT_TUNNELLED,
	COUNT_CLEAR_COMMANDS,
	COUNT_ECHO_SENDS,
	COUNT_CERTIFICATE_READS,
	COUNT_ESC_COMMANDS,
	COUNT_ESC_LAYERS,

	/* The requester's violations: their sum, and then each kind */
	COUNT_VIOLATIONS,
	COUNT_BAD_COMMANDS,
	COUNT_BAD_SEQUENCE,
	COUNT_BAD_PADDING,
	COUNT_BAD_REQUESTS,
	COUNT_BAD_CONTENTS,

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
	struct bytes secrets;				/* a space before each, in hex */
	struct bytes last_command, last_tunnelled;	/* as they came */
	struct bytes last_layers;			/* words, as in @secrets */
	bool has_seen_host;
	uint8_t host_certificate[SHA256_SIZE];
	char host_subject[256];
};

/* @what must outlive the drive. */
void record_violation(struct record *record, enum counter kind, const char *what);
void record_error(struct record *record, uint8_t code);
void record_message(struct record *record, char direction, const uint8_t *message, size_t len);
void record_request(struct record *record, char direction, const uint8_t *request, size_t len);
void record_secret(struct record *record, const uint8_t *secret, size_t len);

#endif

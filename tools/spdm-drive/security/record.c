// SPDX-License-Identifier: GPL-2.0
/* The stats and the log.  Every line of the stats is always there, so a test can compare with 0. */
#include "drive.h"

/* A fault that never ends must not exhaust the host's memory. */
#define MAX_LOG_SIZE ((size_t)32 * 1024 * 1024)

static const char *const counter_names[COUNTERS] = {
	[COUNT_IF_SEND]		= "if-send",
	[COUNT_IF_RECV]		= "if-recv",
	[COUNT_PROTOCOL_LISTS]	= "protocol-lists",
	[COUNT_OTHER_PROTOCOLS]	= "other-protocols",
	[COUNT_DISCOVERIES]	= "discoveries",
	[COUNT_PENDING_INFOS]	= "pending-infos",
	[COUNT_EXCHANGES]	= "exchanges",
	[COUNT_SIGNATURES]	= "signatures",
	[COUNT_ERRORS]		= "errors",
	[COUNT_RESETS]		= "spdm-resets",
	[COUNT_SHORT_RECEIVES]	= "short-receives",
	[COUNT_UNLOGGED]	= "unlogged",
	[COUNT_VIOLATIONS]	= "violations",
	[COUNT_BAD_COMMANDS]	= "bad-commands",
	[COUNT_BAD_SEQUENCE]	= "bad-sequence",
	[COUNT_BAD_PADDING]	= "bad-padding",
	[COUNT_BAD_REQUESTS]	= "bad-requests",
};

static const struct {
	enum spdm_error code;
	const char *name;
} error_names[] = {
	{ ERROR_INVALID_REQUEST,	"invalid-request" },
	{ ERROR_BUSY,			"busy" },
	{ ERROR_UNEXPECTED_REQUEST,	"unexpected-request" },
	{ ERROR_UNSPECIFIED,		"unspecified" },
	{ ERROR_UNSUPPORTED_REQUEST,	"unsupported-request" },
	{ ERROR_RESPONSE_TOO_LARGE,	"response-too-large" },
	{ ERROR_REQUEST_TOO_LARGE,	"request-too-large" },
	{ ERROR_LARGE_RESPONSE,		"large-response" },
	{ ERROR_DATA_TOO_LARGE,		"data-too-large" },
	{ ERROR_VERSION_MISMATCH,	"version-mismatch" },
	{ ERROR_RESPONSE_NOT_READY,	"response-not-ready" },
	{ ERROR_REQUEST_RESYNCH,	"request-resynch" },
};

void record_violation(struct record *record, enum counter kind, const char *what)
{
	record->count[COUNT_VIOLATIONS]++;
	record->count[kind]++;
	if (!record->first_violation)
		record->first_violation = what;
}

void record_error(struct record *record, uint8_t code)
{
	record->count[COUNT_ERRORS]++;
	record->errors[code]++;
}

void record_message(struct record *record, char direction, const uint8_t *message, size_t len)
{
	static const char digits[] = "0123456789abcdef";
	uint8_t *line;

	if (record->log.len >= MAX_LOG_SIZE) {
		record->count[COUNT_UNLOGGED]++;
		return;
	}
	line = bytes_fill(&record->log, ' ', 2 * len + 3);
	*line = direction;
	line += 2;
	for (size_t i = 0; i < len; i++) {
		*line++ = digits[message[i] >> 4];
		*line++ = digits[message[i] & 0xf];
	}
	*line = '\n';
}

void security_print_stats(const struct security *sec, FILE *out)
{
	const struct record *record = &sec->record;
	struct tper_counts opal = sec->tper ? tper_counts(sec->tper) : (struct tper_counts){ 0 };
	unsigned long other_requests = 0;

	for (size_t i = 0; i < COUNTERS; i++)
		fprintf(out, "%s %lu\n", counter_names[i], record->count[i]);
	fprintf(out, "first-violation %s\n",
		record->first_violation ? record->first_violation : "none");
	for (size_t i = 0; i < CONNECTION_COUNT; i++)
		fprintf(out, "connection-%zu %lu\n", i, record->connections[i]);
	for (const struct request_kind *kind = request_kinds; kind->name; kind++)
		fprintf(out, "%s %lu\n", kind->name, record->requests[kind->code]);
	for (size_t code = 0; code < COUNT_OF(record->requests); code++)
		if (!request_kind(code))
			other_requests += record->requests[code];
	fprintf(out, "other-requests %lu\n", other_requests);
	for (size_t i = 0; i < COUNT_OF(error_names); i++)
		fprintf(out, "error-%s %lu\n", error_names[i].name,
			record->errors[error_names[i].code]);
	fprintf(out, "opal-good-pins %lu\n", opal.good_authentications);
	fprintf(out, "opal-bad-pins %lu\n", opal.bad_authentications);
}

void security_print_log(const struct security *sec, FILE *out)
{
	const struct record *record = &sec->record;

	if (record->log.len)
		fwrite(record->log.data, 1, record->log.len, out);
	if (record->count[COUNT_UNLOGGED])
		fprintf(out, "# The log is full: %lu later messages are left out.\n",
			record->count[COUNT_UNLOGGED]);
}

void security_clear(struct security *sec)
{
	bytes_free(&sec->record.log);
	sec->record = (struct record){ 0 };
	if (sec->tper)
		tper_clear_counts(sec->tper);
}

// SPDX-License-Identifier: GPL-2.0
/* The stats and the log.  Every line of the stats is always there, so a test can compare with 0. */
#include <string.h>

#include "drive.h"

/* A fault that never ends must not exhaust the host's memory. */
#define MAX_LOG_SIZE ((size_t)32 * 1024 * 1024)
#define MAX_SECRETS_SIZE ((size_t)32 * 1024)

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
	[COUNT_SESSIONS_OPENED]	= "sessions-opened",
	[COUNT_SESSIONS_ENDED]	= "sessions-ended",
	[COUNT_SESSIONS_EXPIRED] = "sessions-expired",
	[COUNT_SESSIONS_ACTIVE]	= "sessions-active",
	[COUNT_RECORDS]		= "records",
	[COUNT_BAD_RECORDS]	= "bad-records",
	[COUNT_MOST_RECORDS_PER_KEY] = "most-records-per-key",
	[COUNT_KEY_UPDATES]	= "key-updates",
	[COUNT_HEARTBEATS]	= "heartbeats",
	[COUNT_HOSTS_AUTHENTICATED] = "hosts-authenticated",
	[COUNT_TUNNELLED]	= "tunnelled",
	[COUNT_CLEAR_COMMANDS]	= "clear-commands",
	[COUNT_ECHO_SENDS]	= "echo-sends",
	[COUNT_CERTIFICATE_READS] = "certificate-reads",
	[COUNT_ESC_COMMANDS]	= "esc-commands",
	[COUNT_ESC_LAYERS]	= "esc-layers",
	[COUNT_VIOLATIONS]	= "violations",
	[COUNT_BAD_COMMANDS]	= "bad-commands",
	[COUNT_BAD_SEQUENCE]	= "bad-sequence",
	[COUNT_BAD_PADDING]	= "bad-padding",
	[COUNT_BAD_REQUESTS]	= "bad-requests",
	[COUNT_BAD_CONTENTS]	= "bad-contents",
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
	{ ERROR_DECRYPT_ERROR,		"decrypt-error" },
	{ ERROR_INVALID_RESPONSE_CODE,	"invalid-response-code" },
	{ ERROR_SESSION_LIMIT_EXCEEDED,	"session-limit-exceeded" },
	{ ERROR_SESSION_REQUIRED,	"session-required" },
	{ ERROR_INVALID_POLICY,		"invalid-policy" },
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

static void put_hex_word(struct bytes *out, const uint8_t *data, size_t len)
{
	bytes_put_u8(out, ' ');
	bytes_put_hex(out, data, len);
}

void record_message(struct record *record, char direction, const uint8_t *message, size_t len)
{
	if (record->log.len >= MAX_LOG_SIZE) {
		record->count[COUNT_UNLOGGED]++;
		return;
	}
	bytes_put_u8(&record->log, direction);
	put_hex_word(&record->log, message, len);
	bytes_put_u8(&record->log, '\n');
}

void record_request(struct record *record, char direction, const uint8_t *request, size_t len)
{
	record->count[COUNT_EXCHANGES]++;
	record->requests[request[AT_CODE]]++;
	record_message(record, direction, request, len);
}

/* Records a secret, and drops the oldest ones if there is no room. */
void record_secret(struct record *record, const uint8_t *secret, size_t len)
{
	struct bytes *all = &record->secrets;
	const uint8_t *kept;

	put_hex_word(all, secret, len);
	if (all->len <= MAX_SECRETS_SIZE)
		return;
	kept = memchr(all->data + all->len - MAX_SECRETS_SIZE, ' ', MAX_SECRETS_SIZE);
	all->len -= kept - all->data;
	memmove(all->data, kept, all->len);
}

/* An overdue session is counted as ended, although it only expires at the next command. */
static void print_counters(const struct security *sec, FILE *out)
{
	unsigned long count[COUNTERS];

	memcpy(count, sec->record.count, sizeof(count));
	for (size_t i = 0; i < CONNECTION_COUNT; i++) {
		const struct session *session = &sec->connections[i].session;
		bool overdue = session_is_overdue(session);

		count[COUNT_SESSIONS_ENDED] += overdue;
		count[COUNT_SESSIONS_EXPIRED] += overdue;
		count[COUNT_SESSIONS_ACTIVE] += session->phase == SESSION_APPLICATION && !overdue;
	}
	for (size_t i = 0; i < COUNTERS; i++)
		fprintf(out, "%s %lu\n", counter_names[i], count[i]);
}

static void print_words(const char *name, const struct bytes *words, FILE *out)
{
	if (words->len)
		fprintf(out, "%s%.*s\n", name, (int)words->len, words->data);
	else
		fprintf(out, "%s none\n", name);
}

static void print_hex(const char *name, const uint8_t *data, size_t len, FILE *out)
{
	struct bytes word = { 0 };

	if (len)
		put_hex_word(&word, data, len);
	print_words(name, &word, out);
	bytes_free(&word);
}

static void print_host(const struct record *record, FILE *out)
{
	print_hex("host-certificate", record->host_certificate,
		  record->has_seen_host ? sizeof(record->host_certificate) : 0, out);
	fprintf(out, "host-subject %s\n", record->has_seen_host ? record->host_subject : "none");
}

void security_print_stats(const struct security *sec, FILE *out)
{
	const struct record *record = &sec->record;
	struct tper_counts opal = sec->tper ? tper_counts(sec->tper) : (struct tper_counts){ 0 };
	unsigned long other_requests = 0;

	print_counters(sec, out);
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
	fprintf(out, "opal-pins %lu\n", opal.good_authentications + opal.bad_authentications);
	fprintf(out, "opal-good-pins %lu\n", opal.good_authentications);
	fprintf(out, "opal-bad-pins %lu\n", opal.bad_authentications);
	print_hex("last-command", record->last_command.data, record->last_command.len, out);
	print_hex("last-tunnelled", record->last_tunnelled.data, record->last_tunnelled.len, out);
	print_words("last-layers", &record->last_layers, out);
	print_host(record, out);
	print_words("secrets", &record->secrets, out);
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
	bytes_free(&sec->record.secrets);
	bytes_free(&sec->record.last_command);
	bytes_free(&sec->record.last_tunnelled);
	bytes_free(&sec->record.last_layers);
	sec->record = (struct record){ 0 };
	if (sec->tper)
		tper_clear_counts(sec->tper);
}

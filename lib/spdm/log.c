// SPDX-License-Identifier: GPL-2.0
/* Fills a transport's log, if it has one. An attestation never fails for its log's sake. */

#include <linux/export.h>
#include <linux/spdm_log.h>

#include "internal.h"

/* A log is not worth a page of the memory reserves. For a task that may use those, this fails. */
static bool spdm_log_append(struct spdm_buf *buf, const void *data, size_t len)
{
	return !spdm_buf_grow(buf, len, GFP_KERNEL | __GFP_NOMEMALLOC | __GFP_NOWARN) &&
	       !spdm_buf_append(buf, data, len);
}

static void spdm_log_put(struct spdm_log *log, bool is_response, const void *data, size_t len)
{
	struct spdm_buf *to = &log->messages;
	const ktime_t now = ktime_get();
	struct spdm_log_entry entry = { .len = cpu_to_le32(len), .is_response = is_response };

	if (!to->len)
		log->start = now;
	entry.time_us = cpu_to_le32(min_t(s64, ktime_us_delta(now, log->start), U32_MAX));
	log->last = to->len;
	if (to->len + sizeof(entry) + len > SPDM_LOG_SIZE ||
	    !spdm_log_append(to, &entry, sizeof(entry)) || !spdm_log_append(to, data, len)) {
		to->len = log->last;
		log->incomplete = true;
	}
}

/* Returns NULL if nothing more is to be logged. */
static struct spdm_log *spdm_log_of(const struct spdm_conn *conn)
{
	struct spdm_log *log = conn->transport->log;

	return log && !log->incomplete ? log : NULL;
}

void spdm_log_request(struct spdm_conn *conn, const void *req, size_t len)
{
	if (spdm_log_of(conn))
		spdm_log_put(conn->transport->log, false, req, len);
}

/* Padding hides a response's length, so it ends before its last zeros until it has been read. */
void spdm_log_response(struct spdm_conn *conn, const struct spdm_buf *rsp)
{
	size_t len = rsp->len;

	if (!spdm_log_of(conn))
		return;
	while (len > sizeof(struct spdm_header) && !rsp->data[len - 1])
		len--;
	spdm_log_put(conn->transport->log, true, rsp->data, len);
}

/*
 * Says that the last response has been read as far as @rsp, and with @whole that it ends there.
 * One that came in chunks is in the log as those, and is left alone.
 */
void spdm_log_read(struct spdm_conn *conn, const struct bytecursor *rsp, bool whole)
{
	struct spdm_log *log = spdm_log_of(conn);
	struct spdm_log_entry *entry;

	if (!log || !log->messages.len || rsp->pos < sizeof(struct spdm_header))
		return;
	entry = (void *)log->messages.data + log->last;
	if (!entry->is_response || le32_to_cpu(entry->len) < sizeof(struct spdm_header) ||
	    memcmp(entry + 1, rsp->data, sizeof(struct spdm_header)) ||
	    (!whole && rsp->pos <= le32_to_cpu(entry->len)))
		return;
	log->messages.len = log->last;
	spdm_log_put(log, true, rsp->data, rsp->pos);
}

/* Replaces the log's certificates. @flawed and @clause are as in &struct spdm_log. */
void spdm_log_certs(struct spdm_log *log, struct bytecursor certs, u8 flawed, const char *clause)
{
	log->certs.len = 0;
	spdm_log_append(&log->certs, certs.data, certs.len);
	log->flawed = flawed;
	log->clause = clause;
}

/**
 * spdm_log_free() - free what a log holds, and leave it empty
 * @log: the log
 */
void spdm_log_free(struct spdm_log *log)
{
	spdm_buf_free(&log->messages);
	spdm_buf_free(&log->certs);
	*log = (struct spdm_log){};
}
EXPORT_SYMBOL_GPL(spdm_log_free);

// SPDX-License-Identifier: GPL-2.0
/*
 * Each change of a drive's result as critical data for IMA, in the format of
 * Documentation/block/spdm/ima.rst. IMA waits for the TPM and for the audit log, which
 * may be on the drive that is held, so a worker hands the records over, in order.
 */

#include <linux/ima.h>
#include <linux/llist.h>
#include <linux/seq_buf.h>
#include <linux/slab.h>

#include "report.h"

#define BLK_SPDM_IMA_LABEL	"blk_spdm"
#define BLK_SPDM_IMA_NAME_SIZE	64

/* IMA keeps each record until the next boot, so a drive gets only this many unasked. */
#define BLK_SPDM_IMA_RECORDS	16

/* A longer value is given by its SHA-256, so that a drive cannot fill the log. */
#define BLK_SPDM_IMA_MAX_VALUE	64

/* Room for all but the measurements and the root, and for one measurement */
#define BLK_SPDM_IMA_HEAD_SIZE	SZ_1K
#define BLK_SPDM_IMA_BLOCK_SIZE	SZ_256

/**
 * struct blk_spdm_record - a result on its way to IMA
 * @node: in the queue
 * @report: the drive's, with a reference to its object
 * @status: with a reference to the evidence
 * @time: since boot, which keeps a record apart from one before a reload of the module
 * @closing: it says only that the drive's result is not known from now on
 * @charged: it counts against the drive's budget
 */
struct blk_spdm_record {
	struct llist_node node;
	struct blk_spdm_report *report;
	struct blk_spdm_status status;
	u64 time;
	bool closing;
	bool charged;
};

static LLIST_HEAD(blk_spdm_records);

/* What a drive or a certificate says cannot end its field, or begin another. */
static void blk_spdm_put_text(struct seq_buf *out, const char *key, const char *text)
{
	seq_buf_printf(out, "%s=", key);
	for (; *text; text++) {
		if (*text < ' ' || *text > '~' || strchr(";=\\", *text))
			seq_buf_printf(out, "\\x%02x", (u8)*text);
		else
			seq_buf_printf(out, "%c", *text);
	}
	seq_buf_printf(out, ";");
}

static void blk_spdm_put_measurement(struct seq_buf *out, const struct spdm_measurement *m)
{
	u8 digest[SHA256_DIGEST_SIZE];

	seq_buf_printf(out, "measurement.%u=%s:", m->index, m->type);
	if (m->len > BLK_SPDM_IMA_MAX_VALUE) {
		sha256(m->value, m->len, digest);
		seq_buf_printf(out, "sha256-of-value:%*phN;", SHA256_DIGEST_SIZE, digest);
	} else {
		seq_buf_printf(out, "%s:%*phN;", m->raw ? "raw" : "digest", (int)m->len, m->value);
	}
}

static void blk_spdm_put_evidence(struct seq_buf *out, const struct spdm_evidence *evidence)
{
	struct bytecursor blocks = bytecursor(evidence->record.data, evidence->record.len);
	const struct spdm_chain *chain = evidence->chain;
	struct spdm_measurement m;

	seq_buf_printf(out, "identity=%*phN;leaf-key=%*phN;", SHA256_DIGEST_SIZE, chain->identity,
		       SHA256_DIGEST_SIZE, chain->leaf_key);
	if (chain->root)
		blk_spdm_put_text(out, "root", chain->root);
	while (spdm_next_measurement(&blocks, &m))
		blk_spdm_put_measurement(out, &m);
}

static size_t blk_spdm_record_size(const struct spdm_evidence *evidence)
{
	size_t size = BLK_SPDM_IMA_HEAD_SIZE;
	struct spdm_measurement m;
	struct bytecursor blocks;

	if (!evidence)
		return size;
	blocks = bytecursor(evidence->record.data, evidence->record.len);
	while (spdm_next_measurement(&blocks, &m))
		size += BLK_SPDM_IMA_BLOCK_SIZE;
	return size + strlen("\\x00") * strlen(evidence->chain->root ?: "");
}

static int blk_spdm_write_record(const struct blk_spdm_record *record)
{
	const struct blk_spdm_verdict *verdict = &record->status.verdict;
	const size_t size = blk_spdm_record_size(verdict->evidence);
	const struct blk_spdm_info *info = record->report->info;
	const char *name = dev_name(record->report->dev);
	char event[BLK_SPDM_IMA_NAME_SIZE];
	struct seq_buf out;
	char *text;
	int ret;

	text = kvmalloc(size, GFP_KERNEL);
	if (!text)
		return -ENOMEM;

	seq_buf_init(&out, text, size);
	seq_buf_printf(&out, "version=1;name=%s;generation=%llu;time=%llu;transport=%s;", name,
		       record->status.generation, record->time,
		       blk_spdm_transport_name(record->report, &record->status));
	blk_spdm_put_text(&out, "model", info->model);
	blk_spdm_put_text(&out, "serial", info->serial);
	if (record->closing)
		seq_buf_printf(&out, "state=unknown;reason=too-many-changes;");
	else
		seq_buf_printf(&out, "state=%s;reason=%s;", blk_spdm_state_name(verdict->state),
			       verdict->reason);
	if (verdict->evidence && !record->closing)
		blk_spdm_put_evidence(&out, verdict->evidence);

	/* The log shows the event's name, but not the label. */
	snprintf(event, sizeof(event), BLK_SPDM_IMA_LABEL ":%s", name);
	ret = ima_measure_critical_data(BLK_SPDM_IMA_LABEL, event, text, seq_buf_used(&out), false,
					NULL, 0);
	kvfree(text);
	return ret;
}

static void blk_spdm_ima_work(struct work_struct *work)
{
	struct llist_node *queue = llist_reverse_order(llist_del_all(&blk_spdm_records));
	struct blk_spdm_record *record, *next;
	int ret;

	llist_for_each_entry_safe(record, next, queue, node) {
		ret = blk_spdm_write_record(record);
		if (ret)
			WRITE_ONCE(record->report->unmeasured, true);
		if (ret && record->charged)
			atomic_dec(&record->report->ima_records);
		/* -ENOENT says that IMA's policy asks for no such record, or not yet. */
		if (ret && ret != -ENOENT && blk_spdm_may_log(record->report))
			dev_warn(record->report->dev, "IMA lacks its result: error %d\n", ret);
		spdm_evidence_put(record->status.verdict.evidence);
		put_device(record->report->dev);
		kfree(record);
	}
}

static DECLARE_WORK(blk_spdm_ima, blk_spdm_ima_work);

/* A record has the identity, which can change while the device stays the same. */
static bool blk_spdm_same_result(const struct blk_spdm_verdict *a, const struct blk_spdm_verdict *b)
{
	if (a->evidence && b->evidence &&
	    memcmp(a->evidence->chain->identity, b->evidence->chain->identity, SHA256_DIGEST_SIZE))
		return false;
	return a->state == b->state && !strcmp(a->reason, b->reason) &&
	       blk_spdm_same_identity(a->evidence, b->evidence) &&
	       blk_spdm_same_root(a->evidence, b->evidence) &&
	       blk_spdm_same_firmware(a->evidence, b->evidence);
}

/* Whether IMA's last record of the drive says all that another would. */
static bool blk_spdm_last_record_holds(const struct blk_spdm_report *report,
				       bool same_result, bool spent)
{
	if (READ_ONCE(report->unmeasured))
		return false;
	/* After the closing record, only a verdict that the budget allows brings another. */
	if (report->ima_closed)
		return spent;
	return same_result;
}

/* Has the verdict that has replaced @old measured. A request is free of the drive's budget. */
void blk_spdm_ima_measure(struct blk_spdm_report *report, const struct blk_spdm_verdict *old,
			  const struct blk_spdm_status *status)
{
	const bool asked = status->trigger == BLK_SPDM_REQUEST;
	const bool spent = !asked && atomic_read(&report->ima_records) >= BLK_SPDM_IMA_RECORDS;
	struct blk_spdm_record *record;

	if (!IS_ENABLED(CONFIG_IMA) ||
	    blk_spdm_last_record_holds(report, blk_spdm_same_result(old, &status->verdict), spent))
		return;

	record = kmalloc(sizeof(*record), GFP_KERNEL);
	WRITE_ONCE(report->unmeasured, !record);
	if (!record)
		return;
	get_device(report->dev);
	record->report = report;
	record->status = *status;
	spdm_evidence_get(status->verdict.evidence);
	record->time = ktime_get_boottime_ns();
	record->closing = spent;
	record->charged = !asked && !spent;
	if (record->charged)
		atomic_inc(&report->ima_records);
	report->ima_closed = spent;
	llist_add(&record->node, &blk_spdm_records);
	queue_work(SPDM_UNBOUND_WQ, &blk_spdm_ima);
}

void blk_spdm_ima_exit(void)
{
	flush_work(&blk_spdm_ima);
}

// SPDX-License-Identifier: GPL-2.0
/* Which metrics there are, and their samples for each drive. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "metrics.h"

#define PREFIX		"blk_spdm_"
#define MICROSECONDS	1000000

/* A value of "-" is what the tables print for none. */
static void add_label(struct sample *sample, const char *name, const char *value)
{
	*list_add(&sample->labels) =
		(struct label){ name, format("%s", strcmp(value, "-") ? value : "") };
}

static struct sample *add_sample(struct metric *metric, const struct drive *drive, uint64_t value)
{
	struct sample *sample = list_add(&metric->samples);

	sample->value = value;
	add_label(sample, "drive", drive->name);
	return sample;
}

static void sample_info(struct metric *metric, const struct drive *drive)
{
	const struct proof *proof = &drive->proof;
	char *disks __free = texts_join(&drive->disks);
	char *version __free = version_text(proof->version);
	char *identity __free = to_hex(proof->identity.data, proof->identity.size);
	struct sample *sample = add_sample(metric, drive, 1);

	add_label(sample, "transport", drive->transport);
	add_label(sample, "disks", disks);
	add_label(sample, "model", drive->model);
	add_label(sample, "serial", drive->serial);
	add_label(sample, "version", drive->has_proof ? version : "");
	add_label(sample, "identity", identity);
}

/* Every state has a series, so that none goes stale when the drive's state changes. */
static void sample_state(struct metric *metric, const struct drive *drive)
{
	for (enum blk_spdm_state state = 0; state <= BLK_SPDM_STATE_FAILED; state++)
		add_label(add_sample(metric, drive, drive->state == state), "state",
			  state_name(state));
}

static void sample_reason(struct metric *metric, const struct drive *drive)
{
	add_label(add_sample(metric, drive, 1), "reason", drive->reason);
}

static void sample_access(struct metric *metric, const struct drive *drive)
{
	for (enum blk_spdm_access access = 0; access <= BLK_SPDM_ACCESS_DENIED; access++)
		add_label(add_sample(metric, drive, drive->access == access), "access",
			  access_name(access));
}

static void sample_session(struct metric *metric, const struct drive *drive)
{
	add_sample(metric, drive, drive->has_session);
}

static void sample_duration(struct metric *metric, const struct drive *drive)
{
	if (drive->has_duration)
		add_sample(metric, drive, drive->duration_us)->microseconds = true;
}

static void sample_attestations(struct metric *metric, const struct drive *drive)
{
	add_sample(metric, drive, drive->attestations);
}

static void sample_failures(struct metric *metric, const struct drive *drive)
{
	for_each(failed, &drive->failures)
		add_label(add_sample(metric, drive, failed->count), "reason", failed->reason);
}

static const struct family {
	const char *name;
	const char *type;
	const char *help;
	void (*sample)(struct metric *metric, const struct drive *drive);
} families[] = {
	{ PREFIX "drive_info", "gauge", "What the drive is. Model and serial are its own word.",
	  sample_info },
	{ PREFIX "drive_state", "gauge", "1 for the state that the drive is in.", sample_state },
	{ PREFIX "drive_reason", "gauge", "Why the drive is in that state.", sample_reason },
	{ PREFIX "drive_access", "gauge", "1 for the access that the drive has.", sample_access },
	{ PREFIX "drive_session_open", "gauge", "1 if the drive has a secure session.",
	  sample_session },
	{ PREFIX "attestation_duration_seconds", "gauge", "How long the last attestation took.",
	  sample_duration },
	{ PREFIX "attestations_total", "counter", "Attestations that have ended, however.",
	  sample_attestations },
	{ PREFIX "attestation_failures_total", "counter", "Attestations that failed, by reason.",
	  sample_failures },
};

void metrics_collect(const struct drives *drives, struct metrics *metrics)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		struct metric *metric = list_add(metrics);

		metric->name = families[i].name;
		metric->type = families[i].type;
		metric->help = families[i].help;
		for_each(drive, drives)
			families[i].sample(metric, drive);
	}
}

/* The value as a decimal number, for the caller to free. */
char *sample_text(const struct sample *sample)
{
	if (!sample->microseconds)
		return format("%" PRIu64, sample->value);
	return format("%" PRIu64 ".%06" PRIu64, sample->value / MICROSECONDS,
		      sample->value % MICROSECONDS);
}

void metrics_free(struct metrics *metrics)
{
	for_each(metric, metrics) {
		for_each(sample, &metric->samples) {
			for_each(label, &sample->labels)
				free(label->value);
			free(sample->labels.items);
		}
		free(metric->samples.items);
	}
	free(metrics->items);
	*metrics = (struct metrics){};
}

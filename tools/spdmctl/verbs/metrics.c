// SPDX-License-Identifier: GPL-2.0
/* spdmctl metrics: the drives in Prometheus' text format, from one dump and without privilege. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../spdmctl.h"

#define PREFIX			"blk_spdm_"
#define MICROSECONDS		1000000

struct family {
	const char *name;
	const char *type;
	const char *help;
	void (*sample)(json_object *samples, json_object *drive, const struct family *family);
	const char *key;		/* of the drive */
	const char *const *words;	/* keys or values, ending in NULL */
};

/* Takes over @value. Returns the sample's labels, to add more. */
static json_object *add_sample(json_object *samples, json_object *drive, json_object *value)
{
	json_object *sample = new_object(), *labels = new_object();

	set_text(labels, "drive", text_of(drive, "name"));
	set(sample, "labels", labels);
	set(sample, "value", value);
	append(samples, sample);
	return labels;
}

static void sample_labels(json_object *samples, json_object *drive, const struct family *family)
{
	json_object *labels = add_sample(samples, drive, json_object_new_int(1));

	for (const char *const *key = family->words; *key; key++) {
		char *text = cell_text(drive, *key);

		set_text(labels, *key, strcmp(text, "-") ? text : "");
		free(text);
	}
}

/* Every value has its series, so that none goes stale when the drive's changes. */
static void sample_choice(json_object *samples, json_object *drive, const struct family *family)
{
	for (const char *const *word = family->words; *word; word++) {
		json_object *value = json_object_new_int(has_text(drive, family->key, *word));

		set_text(add_sample(samples, drive, value), family->key, *word);
	}
}

static void sample_number(json_object *samples, json_object *drive, const struct family *family)
{
	if (get(drive, family->key))
		add_sample(samples, drive, json_object_get(get(drive, family->key)));
}

static void sample_presence(json_object *samples, json_object *drive, const struct family *family)
{
	add_sample(samples, drive, json_object_new_int(!!get(drive, family->key)));
}

static void sample_seconds(json_object *samples, json_object *drive, const struct family *family)
{
	const double seconds = json_object_get_double(get(drive, family->key)) / MICROSECONDS;
	char *text = format("%.6f", seconds);

	if (get(drive, family->key))
		add_sample(samples, drive, json_object_new_double_s(seconds, text));
	free(text);
}

static void sample_failures(json_object *samples, json_object *drive, const struct family *family)
{
	json_object_object_foreach(get(drive, family->key), reason, count)
		set_text(add_sample(samples, drive, json_object_get(count)), "reason", reason);
}

#define WORDS(...)	((const char *const []){ __VA_ARGS__, NULL })

static const struct family families[] = {
	{ PREFIX "drive_info", "gauge", "What the drive is. Model and serial are its own word.",
	  sample_labels, NULL,
	  WORDS("transport", "disks", "model", "serial", "version", "identity") },
	{ PREFIX "drive_state", "gauge", "1 for the state that the drive is in.",
	  sample_choice, "state",
	  WORDS("pending", "unsupported", "unanchored", "authenticated", "failed") },
	{ PREFIX "drive_reason", "gauge", "Why the drive is in that state.",
	  sample_labels, NULL, WORDS("reason") },
	{ PREFIX "drive_access", "gauge", "1 for the access that the drive has.",
	  sample_choice, "access", WORDS("allowed", "held", "denied") },
	{ PREFIX "drive_session_open", "gauge", "1 if the drive has a secure session.",
	  sample_presence, "session", NULL },
	{ PREFIX "attestation_duration_seconds", "gauge", "How long the last attestation took.",
	  sample_seconds, "duration_us", NULL },
	{ PREFIX "attestations_total", "counter", "Attestations that have ended, however.",
	  sample_number, "attestations", NULL },
	{ PREFIX "attestation_failures_total", "counter", "Attestations that failed, by reason.",
	  sample_failures, "failures", NULL },
};

static json_object *collect(const struct family *family, json_object *drives)
{
	json_object *metric = new_object(), *samples = new_array();

	for_each(drive, drives)
		family->sample(samples, drive, family);
	set_text(metric, "name", family->name);
	set_text(metric, "type", family->type);
	set_text(metric, "help", family->help);
	set(metric, "samples", samples);
	return metric;
}

/* A value is printable ASCII already, so it holds no line feed. */
static void print_labels(json_object *labels)
{
	char separator = '{';

	json_object_object_foreach(labels, name, value) {
		printf("%c%s=\"", separator, name);
		for (const char *at = json_object_get_string(value); *at; at++)
			printf(strchr("\\\"", *at) ? "\\%c" : "%c", *at);
		putchar('"');
		separator = ',';
	}
	putchar('}');
}

static void print_metric(json_object *metric)
{
	const char *name = text_of(metric, "name");

	printf("# HELP %s %s\n", name, text_of(metric, "help"));
	printf("# TYPE %s %s\n", name, text_of(metric, "type"));
	for_each(sample, get(metric, "samples")) {
		fputs(name, stdout);
		print_labels(get(sample, "labels"));
		printf(" %s\n", text_of(sample, "value"));
	}
}

enum status verb_metrics(const struct args *args)
{
	json_object *drives = drive_list(), *metrics = new_array();

	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		append(metrics, collect(&families[i], drives));

	if (args->option[OPT_JSON]) {
		print_json(metrics);
	} else {
		for_each(metric, metrics)
			print_metric(metric);
	}
	json_object_put(metrics);
	json_object_put(drives);
	return STATUS_YES;
}

// SPDX-License-Identifier: GPL-2.0
/* spdmctl metrics: the drives in Prometheus' text format, from one dump and without privilege. */
#include <stdio.h>
#include <string.h>

#include "../json/print.h"
#include "../spdmctl.h"

/* A label's value is printable ASCII, so it has no line feed to escape. */
static void print_sample(const char *name, const struct sample *sample)
{
	char *value __free = sample_text(sample);
	char separator = '{';

	fputs(name, stdout);
	for_each(label, &sample->labels) {
		printf("%c%s=\"", separator, label->name);
		for (const char *at = label->value; *at; at++)
			printf(strchr("\\\"", *at) ? "\\%c" : "%c", *at);
		putchar('"');
		separator = ',';
	}
	printf("} %s\n", value);
}

static void print_metrics(const struct metrics *metrics)
{
	for_each(metric, metrics) {
		printf("# HELP %s %s\n", metric->name, metric->help);
		printf("# TYPE %s %s\n", metric->name, metric->type);
		for_each(sample, &metric->samples)
			print_sample(metric->name, sample);
	}
}

enum status verb_metrics(const struct args *args)
{
	struct metrics metrics __cleanup(metrics_free) = {};
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = drive_list(&drives);

	if (error)
		return report(error);
	metrics_collect(&drives, &metrics);
	if (args->option[OPT_JSON])
		json_print_metrics(&metrics);
	else
		print_metrics(&metrics);
	return STATUS_YES;
}

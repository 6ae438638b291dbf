// SPDX-License-Identifier: GPL-2.0
/* Metrics as JSON. */
#include <stdlib.h>

#include "build.h"

static void add_sample(json_object *object, const struct sample *sample)
{
	json_object *labels = set_object(object, "labels");
	char *value __free = sample_text(sample);

	for_each(label, &sample->labels)
		set_text(labels, label->name, label->value);
	/* json-c prints the given text, so the digits are the same as without --json. */
	set(object, "value", json_object_new_double_s(strtod(value, NULL), value));
}

void json_print_metrics(const struct metrics *metrics)
{
	json_object *array = new_array();

	for_each(metric, metrics) {
		json_object *object = append_object(array), *samples;

		set_text(object, "name", metric->name);
		set_text(object, "type", metric->type);
		set_text(object, "help", metric->help);
		samples = set_array(object, "samples");
		for_each(sample, &metric->samples)
			add_sample(append_object(samples), sample);
	}
	print_json(array);
}

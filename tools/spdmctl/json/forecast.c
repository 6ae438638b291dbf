// SPDX-License-Identifier: GPL-2.0
/* The drives whose disks in use would be denied, as JSON. */
#include "../trust/trust.h"
#include "build.h"

void json_print_cut_offs(const struct forecast *forecast)
{
	json_object *array = new_array();

	for_each(row, forecast) {
		json_object *object;

		if (!row->cut_off)
			continue;
		object = append_object(array);
		set_text(object, "name", row->drive->name);
		set(object, "disks", new_texts(&row->drive->disks));
		set(object, "used_for", new_texts(&row->used_for));
		set_text(object, "state", state_name(row->prediction.state));
		set_text(object, "reason", row->prediction.reason);
		set_text(object, "why", row->prediction.why);
	}
	print_json(array);
}

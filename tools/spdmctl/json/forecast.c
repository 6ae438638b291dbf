// SPDX-License-Identifier: GPL-2.0
/* The drives whose disks in use would be denied, and what setup has done, as JSON. */
#include "../setup/setup.h"
#include "build.h"

static json_object *cut_offs_json(const struct forecast *forecast)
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
	return array;
}

void json_print_cut_offs(const struct forecast *forecast)
{
	print_json(cut_offs_json(forecast));
}

void json_print_setup(const struct setup *setup)
{
	json_object *object = new_object(), *files;

	set_text(object, "policy", setup->trial.policy);
	set_text(object, "scope", setup->trial.scope);
	set_text(object, "next_boot", setup->next_boot ?: "ordinary");
	files = set_array(object, "changed");
	for_each(edit, &setup->edits) {
		if (setup->written && edit_changes(edit))
			append(files, new_text(edit->path));
	}
	set(object, "would_be_denied", cut_offs_json(&setup->outlook.forecast));
	print_json(object);
}

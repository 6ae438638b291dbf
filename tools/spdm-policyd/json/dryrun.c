// SPDX-License-Identifier: GPL-2.0
/* --dry-run --json */
#include "json/value.h"
#include "print.h"

void json_print_dry_run(const struct dry_run_rows *rows)
{
	json_object *array = new_array();

	for_each(row, rows) {
		const struct prediction *prediction = &row->prediction;
		const struct drive *drive = row->drive;
		json_object *object = append_object(array);

		set_text(object, "name", drive->name);
		set_text(object, "transport", drive->transport);
		set_text(object, "model", drive->model);
		set_text(object, "serial", drive->serial);
		set(object, "disks", new_texts(&drive->disks));
		set_text(object, "access", access_name(drive->access));
		set_text(object, "authority", authority_name(drive->authority));
		set(object, "used_for", new_texts(&row->used_for));
		set_text(object, "state", state_name(prediction->state));
		set_text(object, "reason", prediction->reason);
		set_text(object, "decision", access_name(prediction->decision));
		if (prediction->rule)
			set_text(object, "rule", prediction->rule->name);
		else
			set_null(object, "rule");
		set_text(object, "why", prediction->why);
	}
	print_json(array);
}

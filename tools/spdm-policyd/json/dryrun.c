// SPDX-License-Identifier: GPL-2.0
/* --dry-run --json */
#include "json/coverage.h"
#include "print.h"

/* It has each member that a drive has, since scripts read those from every item of the array. */
static void add_uncovered(json_object *object, const struct uncovered_device *device)
{
	const struct gap *gap = device->gap;
	char *why __free = gap_why(gap);

	set_text(object, "name", gap->device);
	set_text(object, "transport", "none");
	set_text(object, "model", "");
	set_text(object, "serial", "");
	append(set_array(object, "disks"), new_text(gap->device));
	set_text(object, "access", access_name(BLK_SPDM_ACCESS_ALLOWED));
	set_text(object, "authority", authority_name(BLK_SPDM_AUTHORITY_POLICY));
	set(object, "used_for", new_texts(&device->used_for));
	set_text(object, "state", state_name(BLK_SPDM_STATE_UNSUPPORTED));
	set_text(object, "reason", "not-covered");
	set_text(object, "decision", access_name(BLK_SPDM_ACCESS_ALLOWED));
	set_null(object, "rule");
	set_text(object, "why", why);
	add_device_coverage(object, gap);
}

void json_print_dry_run(const struct dry_run *run)
{
	json_object *array = new_array();

	for_each(row, &run->rows) {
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
		add_drive_coverage(object, gap_of_drive(&run->gaps, drive));
	}
	for_each(device, &run->uncovered)
		add_uncovered(append_object(array), device);
	print_json(array);
}

// SPDX-License-Identifier: GPL-2.0
/* Gaps as JSON, which both programs print. */
#include "coverage.h"

/* @gap is NULL for a drive that has none. */
void add_drive_coverage(json_object *object, const struct gap *gap)
{
	set_text(object, "coverage", coverage_name(gap));
	if (gap)
		set_text(object, "gap", gap_name(gap));
	if (gap && gap->lender)
		set_text(object, "borrows_from", gap->lender->name);
}

void add_device_coverage(json_object *object, const struct gap *gap)
{
	add_drive_coverage(object, gap);
	set_text(object, "driver", gap->driver);
	if (gap->drive)
		set_text(object, "drive", gap->drive->name);
}

// SPDX-License-Identifier: GPL-2.0
/* The drives that a forecast is about, as the kernel has them. */
#include <stdlib.h>
#include <string.h>

#include "forecast.h"

static struct error *settled_snapshot(const char *name, struct snapshot *snapshot)
{
	for (;;) {
		struct error *error = snapshot_take(name, snapshot);

		if (error || snapshot->drive.state != BLK_SPDM_STATE_PENDING)
			return cannot(name, "read its evidence", error);
		error = await_verdict(name, &snapshot->drive);
		if (error)
			return error;
	}
}

struct snapshot *census_leader(const struct census *census, const char *name)
{
	for_each(snapshot, &census->leaders) {
		if (!strcmp(snapshot->drive.name, name))
			return snapshot;
	}
	return NULL;
}

/* It waits for pending verdicts. A drive that goes meanwhile is left without a leader. */
struct error *census_of_kernel(struct census *census)
{
	struct error *error = drive_list(&census->drives);

	for_each(drive, &census->drives) {
		char *leader __free = drive_leader(drive);
		struct snapshot snapshot = {};

		if (error || census_leader(census, leader))
			continue;
		error = settled_snapshot(leader, &snapshot);
		if (error)
			snapshot_free(&snapshot);
		else
			*list_add(&census->leaders) = snapshot;
		error = error_ignore(error, ENODEV);
	}
	return error;
}

void census_free(struct census *census)
{
	for_each(snapshot, &census->leaders)
		snapshot_free(snapshot);
	free(census->leaders.items);
	drives_free(&census->drives);
	*census = (struct census){};
}

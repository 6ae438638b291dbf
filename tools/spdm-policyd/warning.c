// SPDX-License-Identifier: GPL-2.0
/*
 * Warns when the rules have denied a disk that is in use. A child looks for the uses after the
 * decision, so that the search can neither delay a denial nor run a verifier twice.
 */
#include <string.h>

#include "forecast/uses.h"
#include "policyd.h"

static struct texts denied;	/* the drives that wait for the next child */
static struct child searcher;

static void warn_of(const struct drive *drive, const struct disk_uses *uses)
{
	struct texts used_for __cleanup(texts_free) = {};
	char *text __free = NULL;

	for_each(disk, &drive->disks)
		disk_uses_of(uses, *disk, &used_for);
	if (!used_for.count)
		return;
	text = in_use_text(drive->name, &drive->disks, &used_for);
	complain("warning: %s, and has been denied by the rules", text);
}

/* Runs in the child. The other LUNs of a target are denied with its LUN 0. */
static enum status search(void *context)
{
	struct disk_uses uses __cleanup(disk_uses_free) = {};
	struct drives drives __cleanup(drives_free) = {};
	struct error *error = error_ignore(request_list(&drives), NETLINK_ABSENT);

	(void)context;
	disk_uses_find(&uses);
	for_each(drive, &drives) {
		char *leader __free = drive_leader(drive);

		if (texts_contain(&denied, leader))
			warn_of(drive, &uses);
	}
	return report(error_prefix(error, "cannot tell whether a denied disk is in use"));
}

void warning_add(const char *name)
{
	if (!texts_contain(&denied, name))
		texts_add(&denied, format("%s", name));
}

void warning_run(struct pollset *set)
{
	if (searcher.pid && child_ended(&searcher))
		child_drop(&searcher);
	if (!searcher.pid && denied.count) {
		if (!child_start(&searcher, 0, search, NULL))
			complain("cannot tell whether a denied disk is in use: %s",
				 strerror(errno));
		texts_free(&denied);
	}
	pollset_add_child(set, &searcher);
}

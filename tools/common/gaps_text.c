// SPDX-License-Identifier: GPL-2.0
/* The tokens and the words for gaps, and the table of them that both programs print. */
#include <stdio.h>

#include "gaps.h"
#include "table.h"

static const struct wording {
	const char *token;
	const char *why;
	const char *advice;	/* NULL if nothing closes the gap */
} wordings[] = {
	[GAP_OPTICAL] = {
		"optical", "no policy gates this optical drive",
		"blk_spdm.scope=all puts optical drives under the policy.",
	},
	[GAP_MEMORY_CARD] = { "memory-card", "no policy gates a memory card" },
	[GAP_UNHOOKED_DRIVER] = { "unhooked-driver", "blk-spdm does not hook its driver" },
	[GAP_STOCK_DRIVER] = {
		"stock-driver", "it has no drive entry, as under the stock driver",
		"To replace a stock driver, install blk-spdm's modules for this kernel and reboot.",
	},
	[GAP_OTHER_LUN] = {
		"other-lun", "it borrows the verdict of LUN 0",
		"blk_spdm.scope=all lets no LUN borrow a verdict: each is then decided alone.",
	},
};

/* @gap is NULL for a drive that has none. */
const char *coverage_name(const struct gap *gap)
{
	if (!gap)
		return "own";
	return gap->lender ? "borrowed" : "none";
}

const char *gap_name(const struct gap *gap)
{
	return wordings[gap->kind].token;
}

/* For people. The caller frees it. */
char *gap_why(const struct gap *gap)
{
	const char *why = wordings[gap->kind].why;

	return gap->lender ? format("%s, %s", why, gap->lender->name) : format("%s", why);
}

static void print_advice(const struct gaps *gaps)
{
	bool present[ARRAY_SIZE(wordings)] = {};
	const char *separator = "\n";

	for_each(gap, gaps)
		present[gap->kind] = true;
	for (size_t kind = 0; kind < ARRAY_SIZE(wordings); kind++) {
		if (!present[kind] || !wordings[kind].advice)
			continue;
		printf("%s%s\n", separator, wordings[kind].advice);
		separator = "";
	}
}

void print_gaps(const struct gaps *gaps)
{
	struct table table = TABLE("DEVICE", "DRIVER", "DRIVE", "COVERAGE", "WHY");

	for_each(gap, gaps) {
		char *why __free = gap_why(gap);

		table_cell(&table, "%s", gap->device ?: "");
		table_cell(&table, "%s", gap->driver ?: "");
		table_cell(&table, "%s", gap->drive ? gap->drive->name : "");
		table_cell(&table, "%s", coverage_name(gap));
		table_cell(&table, "%s", why);
	}
	table_print(&table);
	print_advice(gaps);
}

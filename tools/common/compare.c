// SPDX-License-Identifier: GPL-2.0
/* Compares measurements with a reference, and lists the differences. */
#include <stdlib.h>

#include "reference.h"

/* A transcript of several requests may hold an index both as a digest and raw. */
static const struct measurement *find_block(const struct measurements *blocks,
					    const struct measurement *like)
{
	const struct measurement *found = NULL;

	for_each(block, blocks) {
		if (block->index == like->index && (!found || block->raw == like->raw))
			found = block;
	}
	return found;
}

static bool is_listed(const struct firmware *firmware, uint8_t index)
{
	for_each(entry, &firmware->entries) {
		if (entry->block.index == index)
			return true;
	}
	return false;
}

static void add_difference(struct comparison *comparison, const char *problem, const char *words,
			   const struct measurement *expected, const struct measurement *actual)
{
	const struct measurement *block = expected ?: actual;

	*list_add(&comparison->differences) = (struct difference){
		.index = block->index,
		.problem = problem,
		.text = format("measurement %d (%s) %s", block->index, measurement_type_name(block),
			       words),
		.expected = expected,
		.actual = actual,
	};
}

static void compare_block(struct comparison *comparison, const struct measurement *expected,
			  const struct measurement *actual)
{
	if (!actual)
		add_difference(comparison, "missing", "is missing", expected, NULL);
	else if (actual->type != expected->type)
		add_difference(comparison, "type", "has another type", expected, actual);
	else if (actual->raw != expected->raw)
		add_difference(comparison, "format", "has another format", expected, actual);
	else if (!bytes_equal(&actual->value, &expected->value))
		add_difference(comparison, "value", "has another value", expected, actual);
}

static int by_index(const void *one, const void *other)
{
	return ((const struct difference *)one)->index - ((const struct difference *)other)->index;
}

static struct comparison compare_firmware(const struct firmware *firmware,
					  const struct measurements *measurements)
{
	struct comparison comparison = { .firmware = firmware };

	for_each(entry, &firmware->entries) {
		if (!entry->any)
			compare_block(&comparison, &entry->block,
				      find_block(measurements, &entry->block));
	}
	for_each(block, measurements) {
		if (!firmware->others && !is_listed(firmware, block->index))
			add_difference(&comparison, "unlisted", "is not listed", NULL, block);
	}
	if (comparison.differences.count)
		qsort(comparison.differences.items, comparison.differences.count,
		      sizeof(struct difference), by_index);
	return comparison;
}

/*
 * Returns whether any firmware matches. If @measurements may be @partial, only a firmware that
 * accepts others is considered. @comparison has no firmware if none was.
 */
bool reference_compare(const struct reference *reference, const struct measurements *measurements,
		       bool partial, struct comparison *comparison)
{
	comparison_free(comparison);
	for_each(firmware, reference) {
		struct comparison next;

		if (partial && !firmware->others)
			continue;
		next = compare_firmware(firmware, measurements);
		if (comparison->firmware &&
		    next.differences.count >= comparison->differences.count) {
			comparison_free(&next);
		} else {
			comparison_free(comparison);
			*comparison = next;
		}
	}
	return comparison->firmware && !comparison->differences.count;
}

void comparison_free(struct comparison *comparison)
{
	for_each(difference, &comparison->differences)
		free(difference->text);
	free(comparison->differences.items);
	*comparison = (struct comparison){};
}

// SPDX-License-Identifier: GPL-2.0
/* Lists of measurement blocks, and the names of their types and formats. */
#include <stdlib.h>
#include <strings.h>

#include "measurements.h"

#define TYPE_MASK	0x7f
#define UNKNOWN		"unknown"

/* DMTFSpecMeasurementValueType, named as in sysfs. */
static const char *const types[] = {
	"immutable-rom", "mutable-firmware", "hardware-configuration", "firmware-configuration",
	"freeform-manifest", "device-mode", "firmware-version", "security-version", "hash-extend",
	"informational", "structured-manifest",
};

/* A reference can only say "unknown" of a type without a name, so all of those compare equal. */
uint8_t measurement_type(uint8_t value_type)
{
	const uint8_t type = value_type & TYPE_MASK;

	return type < ARRAY_SIZE(types) ? type : MEASUREMENT_TYPE_UNKNOWN;
}

/* Returns whether @name is valid. If it is not, @type is MEASUREMENT_TYPE_UNKNOWN. */
bool measurement_type_named(const char *name, uint8_t *type)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (!strcasecmp(name, types[i])) {
			*type = i;
			return true;
		}
	}
	*type = MEASUREMENT_TYPE_UNKNOWN;
	return !strcasecmp(name, UNKNOWN);
}

const char *measurement_type_name(const struct measurement *block)
{
	return block->type < ARRAY_SIZE(types) ? types[block->type] : UNKNOWN;
}

const char *measurement_format_name(const struct measurement *block)
{
	return block->raw ? "raw" : "digest";
}

static int by_index(const void *one, const void *other)
{
	const struct measurement *first = one, *second = other;

	return first->index - second->index;
}

void measurements_sort(struct measurements *blocks)
{
	if (blocks->count)
		qsort(blocks->items, blocks->count, sizeof(*blocks->items), by_index);
}

void measurements_free(struct measurements *blocks)
{
	for_each(block, blocks)
		bytes_free(&block->value);
	free(blocks->items);
	*blocks = (struct measurements){};
}

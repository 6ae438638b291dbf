/* SPDX-License-Identifier: GPL-2.0 */
/* Measurement blocks in DMTF's format (DSP0274, "Measurement block"). */
#ifndef COMMON_MEASUREMENTS_H
#define COMMON_MEASUREMENTS_H

#include "common.h"

/* Stands for every DMTFSpecMeasurementValueType that has no name. */
#define MEASUREMENT_TYPE_UNKNOWN	0x7f

struct measurement {
	uint8_t index;
	uint8_t type;
	bool raw;		/* the value is a raw bit stream, and not a digest */
	struct bytes value;
};

struct measurements {
	LIST_OF(struct measurement);
};

/* measurements.c */
uint8_t measurement_type(uint8_t value_type);
bool measurement_type_named(const char *name, uint8_t *type);
const char *measurement_type_name(const struct measurement *block);
const char *measurement_format_name(const struct measurement *block);
void measurements_sort(struct measurements *blocks);
void measurements_free(struct measurements *blocks);

/* measurements_sysfs.c */
int measurements_from_sysfs(const char *name, struct measurements *blocks);

#endif /* COMMON_MEASUREMENTS_H */

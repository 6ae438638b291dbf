/* SPDX-License-Identifier: GPL-2.0 */
/* The members that say how far a policy covers a drive or a block device. */
#ifndef COMMON_JSON_COVERAGE_H
#define COMMON_JSON_COVERAGE_H

#include "gaps.h"
#include "value.h"

void add_drive_coverage(json_object *object, const struct gap *gap);
void add_device_coverage(json_object *object, const struct gap *gap);

#endif /* COMMON_JSON_COVERAGE_H */

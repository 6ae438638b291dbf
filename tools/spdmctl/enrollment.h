/* SPDX-License-Identifier: GPL-2.0 */
/* The rule for spdm-policyd that admits one drive with the firmware that it has now. */
#ifndef ENROLLMENT_H
#define ENROLLMENT_H

#include "evidence.h"

__must_check struct error *enrollment_check(const struct drive *drive,
					    const struct measurements *unproved);

/* The text has a header, so it can be a file of its own or be appended to one. Free it. */
char *enrollment_rule(const struct drive *drive, const struct measurements *measurements);
char *enrollment_rule_by_serial(const struct drive *drive, enum blk_spdm_state state);

#endif /* ENROLLMENT_H */

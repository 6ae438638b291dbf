/* SPDX-License-Identifier: GPL-2.0 */
/* For test programs that use tools/common, and end at their first error. */
#ifndef HELPER_H
#define HELPER_H

#include "common.h"

void die(const char *fmt, ...) __printf(1, 2) __noreturn;
void or_die(struct error *error);
uint32_t number_or_die(const char *what, const char *text, uint32_t min, uint32_t max);

#endif /* HELPER_H */

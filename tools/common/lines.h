/* SPDX-License-Identifier: GPL-2.0 */
/* Small files of the system's. Each @fmt gives a path. What cannot be read is empty, or NULL. */
#ifndef COMMON_LINES_H
#define COMMON_LINES_H

#include "common.h"

void find_paths(struct texts *paths, const char *fmt, ...) __printf(2, 3);
void read_lines(struct texts *lines, const char *fmt, ...) __printf(2, 3);
char *first_line(const char *fmt, ...) __printf(1, 2);

#endif /* COMMON_LINES_H */

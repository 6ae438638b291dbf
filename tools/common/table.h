/* SPDX-License-Identifier: GPL-2.0 */
/* Text in aligned columns. */
#ifndef COMMON_TABLE_H
#define COMMON_TABLE_H

#include "common.h"

struct table {
	size_t columns;
	struct texts cells;	/* row by row, the titles first */
};

#define TABLE(...)	table_new((const char *const []){ __VA_ARGS__, NULL })

struct table table_new(const char *const *titles);
void table_cell(struct table *table, const char *fmt, ...) __printf(2, 3);
void table_list_cell(struct table *table, const struct texts *texts);
void table_print(struct table *table);

#endif /* COMMON_TABLE_H */

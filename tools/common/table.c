// SPDX-License-Identifier: GPL-2.0
/* Text in aligned columns. An empty cell is printed as a dash. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "table.h"

/* @titles ends with NULL. */
struct table table_new(const char *const *titles)
{
	struct table table = {};

	for (; titles[table.columns]; table.columns++)
		table_cell(&table, "%s", titles[table.columns]);
	return table;
}

void table_cell(struct table *table, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = vformat(fmt, args);
	va_end(args);
	texts_add(&table->cells, format("%s", *text ? text : "-"));
	free(text);
}

void table_list_cell(struct table *table, const struct texts *texts)
{
	char *joined __free = texts_join(texts);

	table_cell(table, "%s", joined);
}

/* Also frees the table. */
void table_print(struct table *table)
{
	size_t *width __free = must(calloc(table->columns, sizeof(*width)));
	char **cells = table->cells.items;

	for (size_t i = 0; i < table->cells.count; i++) {
		if (strlen(cells[i]) > width[i % table->columns])
			width[i % table->columns] = strlen(cells[i]);
	}
	for (size_t i = 0; i < table->cells.count; i++) {
		if ((i + 1) % table->columns)
			printf("%-*s  ", (int)width[i % table->columns], cells[i]);
		else
			puts(cells[i]);
	}
	texts_free(&table->cells);
}

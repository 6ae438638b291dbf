// SPDX-License-Identifier: GPL-2.0
/* Small files of the system's, such as those of /proc and /sys, which come and go. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "lines.h"

/* Adds the paths that match a pattern. */
void find_paths(struct texts *paths, const char *fmt, ...)
{
	char *pattern __free = NULL;
	glob_t found = {};
	va_list args;

	va_start(args, fmt);
	pattern = vformat(fmt, args);
	va_end(args);
	glob(pattern, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		texts_add(paths, format("%s", found.gl_pathv[i]));
	globfree(&found);
}

static __printf(2, 0) void vread_lines(struct texts *lines, const char *fmt, va_list args)
{
	char *path __free = vformat(fmt, args), *line __free = NULL;
	FILE *file = fopen(path, "re");
	size_t room = 0;

	if (!file)
		return;
	while (getline(&line, &room, file) > 0)
		texts_add(lines, format("%.*s", (int)strcspn(line, "\n"), line));
	fclose(file);
}

void read_lines(struct texts *lines, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vread_lines(lines, fmt, args);
	va_end(args);
}

char *first_line(const char *fmt, ...)
{
	struct texts lines __cleanup(texts_free) = {};
	va_list args;

	va_start(args, fmt);
	vread_lines(&lines, fmt, args);
	va_end(args);
	return lines.count ? format("%s", lines.items[0]) : NULL;
}

// SPDX-License-Identifier: GPL-2.0
/* For test programs that use tools/common, and end at their first error. */
#include <stdlib.h>

#include "helper.h"
#include "scan.h"

void die(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	complain("%s", vformat(fmt, args));
	va_end(args);
	exit(STATUS_ERROR);
}

void out_of_memory(void)
{
	complain("out of memory");
	exit(STATUS_ERROR);
}

void or_die(struct error *error)
{
	if (error)
		exit(report(error));
}

uint32_t number_or_die(const char *what, const char *text, uint32_t min, uint32_t max)
{
	uint32_t number = 0;

	or_die(parse_number(what, text, min, max, &number));
	return number;
}

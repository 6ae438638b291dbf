// SPDX-License-Identifier: GPL-2.0
/* What the parsers have in common. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decode.h"

#define TITLE_WIDTH	35

void add_warning(struct decoding *out, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	texts_add(&out->warnings, vformat(fmt, args));
	va_end(args);
}

uint64_t cursor_be(struct bytecursor *from, size_t size)
{
	uint64_t number = 0;

	while (size--)
		number = number << 8 | cursor_u8(from);
	return number;
}

bool cursor_all_zero(struct bytecursor rest)
{
	while (cursor_left(&rest)) {
		if (cursor_u8(&rest))
			return false;
	}
	return true;
}

struct bytes cursor_copy(struct bytecursor rest)
{
	const size_t size = cursor_left(&rest);

	return bytes_copy(cursor_take(&rest, size), size);
}

/* One indented line. Its title is @key with spaces for underscores. */
void print_field(const char *key, const char *fmt, ...)
{
	char *title __free = format("%s", key);
	va_list args;

	for (char *at = title; (at = strchr(at, '_'));)
		*at = ' ';
	printf("    %-*s ", TITLE_WIDTH, title);
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	putchar('\n');
}

void print_flag_field(const char *key, bool flag)
{
	print_field(key, "%s", flag ? "yes" : "no");
}

/* Prints nothing if the data is NULL. */
void print_hex_field(const char *key, const struct bytes *bytes)
{
	char *hex __free = to_hex(bytes->data, bytes->size);

	if (bytes->data)
		print_field(key, "%s", *hex ? hex : "-");
}

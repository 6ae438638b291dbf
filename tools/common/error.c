// SPDX-License-Identifier: GPL-2.0
/* Errors as values. A function that takes a struct error * owns it, and accepts NULL. */
#include <stdlib.h>

#include "common.h"

static __printf(2, 0) struct error *new_error(enum status status, const char *fmt, va_list args)
{
	struct error *error = must(malloc(sizeof(*error)));

	*error = (struct error){ .status = status, .text = vformat(fmt, args) };
	return error;
}

/* The work could not be done. */
struct error *failure(const char *fmt, ...)
{
	struct error *error;
	va_list args;

	va_start(args, fmt);
	error = new_error(STATUS_ERROR, fmt, args);
	va_end(args);
	return error;
}

/* A check was made, and the drive or its evidence did not pass. */
struct error *untrusted(const char *fmt, ...)
{
	struct error *error;
	va_list args;

	va_start(args, fmt);
	error = new_error(STATUS_UNTRUSTED, fmt, args);
	va_end(args);
	return error;
}

/* Puts "PREFIX: " before the text. */
struct error *error_prefix(struct error *error, const char *fmt, ...)
{
	char *prefix, *text;
	va_list args;

	if (!error)
		return NULL;
	va_start(args, fmt);
	prefix = vformat(fmt, args);
	va_end(args);
	text = format("%s: %s", prefix, error->text);
	free(prefix);
	free(error->text);
	error->text = text;
	return error;
}

int error_number(const struct error *error)
{
	return error ? error->number : 0;
}

bool is_untrusted(const struct error *error)
{
	return error && error->status == STATUS_UNTRUSTED;
}

void error_free(struct error *error)
{
	if (error)
		free(error->text);
	free(error);
}

/* Returns NULL in place of an error with the errno @number. */
struct error *error_ignore(struct error *error, int number)
{
	if (error_number(error) != number)
		return error;
	error_free(error);
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0
/* Messages on standard error, and the check that standard output was written. */
#include <errno.h>
#include <openssl/asn1.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common.h"

void (*complaint_sink)(const char *line);

/* C0, DEL and C1, and Unicode's separators of lines and paragraphs. */
static bool is_control(unsigned long code)
{
	return code < ' ' || (code >= 0x7f && code <= 0x9f) || code == 0x2028 || code == 0x2029;
}

/*
 * Messages quote files and their names. UTF-8 is kept, and control codes become '?'. So does a byte
 * that is not UTF-8, since a terminal may take it for a C1 control.
 */
static void sanitize(char *message)
{
	const char *end = strchr(message, '\0');

	for (char *at = message; at < end;) {
		unsigned long code;
		const int size = UTF8_getc((uint8_t *)at, (int)(end - at), &code);

		if (size > 0 && code <= 0x10ffff && !is_control(code))
			at += size;
		else
			*at++ = '?';
	}
}

void complain(const char *fmt, ...)
{
	char message[8192];
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	sanitize(message);
	if (complaint_sink) {
		complaint_sink(message);
		return;
	}
	fflush(stdout);
	fprintf(stderr, "%s: %s\n", program_name, message);
}

/* Prints and frees @error, and returns its exit status. Returns STATUS_YES for NULL. */
enum status report(struct error *error)
{
	const enum status status = error ? error->status : STATUS_YES;

	if (error)
		complain("%s", error->text);
	error_free(error);
	return status;
}

/* A stream remembers a failed write, so this one check covers all earlier printing. */
struct error *flush_output(void)
{
	if (fflush(stdout))
		return failure("cannot write to standard output: %s", strerror(errno));
	return ferror(stdout) ? failure("cannot write to standard output") : NULL;
}

// SPDX-License-Identifier: GPL-2.0
/* What the checks have found. */
#include <stdlib.h>
#include <string.h>

#include "doctor.h"

#define PLAIN	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+,-./:=@_"

static __printf(1, 0) char *shown(const char *fmt, va_list args)
{
	char *text __free = vformat(fmt, args);

	return printable(text);
}

/* The result lasts until the next is added. */
struct finding *finding_add(struct findings *findings, enum severity severity, const char *kind,
			    const char *subject, const char *fmt, ...)
{
	struct finding *finding = list_add(findings);
	va_list args;

	va_start(args, fmt);
	*finding = (struct finding){
		findings->check, kind, severity, printable(subject), shown(fmt, args), NULL
	};
	va_end(args);
	return finding;
}

/* Each name in the command must have been through shell_word(). */
void finding_mend(struct finding *finding, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	finding->command = shown(fmt, args);
	va_end(args);
}

const char *severity_name(enum severity severity)
{
	static const char *const names[] = {
		[SEVERITY_SKIPPED]	= "skipped",
		[SEVERITY_WARNING]	= "warning",
		[SEVERITY_FAULT]	= "fault",
	};

	return names[severity];
}

/* Quotes @text in printable ASCII, for a command that will be pasted. The caller frees it. */
char *shell_word(const char *text)
{
	struct bytes word = {};

	if (*text && !text[strspn(text, PLAIN)])
		return format("%s", text);
	bytes_append(&word, "$'", 2);
	for (; *text; text++) {
		const bool plain = *text == ' ' || strchr(PLAIN, *text);
		char *part __free = plain ? format("%c", *text) : format("\\%03o", (uint8_t)*text);

		bytes_append(&word, part, strlen(part));
	}
	bytes_append(&word, "'", 2);
	return (char *)word.data;
}

void findings_free(struct findings *findings)
{
	for_each(finding, findings) {
		free(finding->subject);
		free(finding->text);
		free(finding->command);
	}
	free(findings->items);
}

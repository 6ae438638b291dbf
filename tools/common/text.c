// SPDX-License-Identifier: GPL-2.0
/* Strings, and lists of them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"

char *vformat(const char *fmt, va_list args)
{
	char *text;

	return must(vasprintf(&text, fmt, args) < 0 ? NULL : text);
}

char *format(const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = vformat(fmt, args);
	va_end(args);
	return text;
}

/* Each byte that is not printable ASCII becomes \xNN, so the result is safe on a terminal. */
char *printable(const char *text)
{
	char *result = must(calloc(strlen(text) + 1, sizeof("\\xff")));
	char *end = result;

	for (; *text; text++) {
		if (*text >= ' ' && *text <= '~')
			*end++ = *text;
		else
			end += snprintf(end, sizeof("\\xff"), "\\x%02x", (uint8_t)*text);
	}
	return result;
}

/* Quotes printable text as one word of a rules file, with no wildcard in it. */
char *quoted(const char *text)
{
	char *result = must(calloc(strlen(text) + 2, 2));
	char *end = result;

	*end++ = '"';
	for (; *text; text++) {
		if (strchr("\"\\*", *text))
			*end++ = '\\';
		*end++ = *text;
	}
	*end = '"';
	return result;
}

char *to_hex(const uint8_t *data, size_t size)
{
	char *hex = must(calloc(size + 1, 2));

	for (size_t i = 0; i < size; i++)
		snprintf(hex + 2 * i, sizeof("ff"), "%02x", data[i]);
	return hex;
}

/* An SPDMVersion byte, as "1.2" */
char *version_text(uint8_t version)
{
	return format("%u.%u", version >> 4, version & 0xf);
}

/* Takes over @text. */
void texts_add(struct texts *texts, char *text)
{
	*list_add(texts) = text;
}

bool texts_contain(const struct texts *texts, const char *text)
{
	for_each(item, texts) {
		if (!strcmp(*item, text))
			return true;
	}
	return false;
}

/* With commas between them. */
char *texts_join(const struct texts *texts)
{
	struct bytes joined = {};

	for_each(item, texts) {
		bytes_append(&joined, ",", item != texts->items);
		bytes_append(&joined, *item, strlen(*item));
	}
	bytes_append(&joined, "", 1);
	return (char *)joined.data;
}

void texts_free(struct texts *texts)
{
	for_each(item, texts)
		free(*item);
	free(texts->items);
	*texts = (struct texts){};
}

// SPDX-License-Identifier: GPL-2.0
/* The words of a rules file: quotes, escapes, and patterns for a drive's model and serial. */
#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "rules.h"
#include "scan.h"

#define QUOTES		"\"'"
#define ESCAPABLE	"\\*# " QUOTES
/* What fnmatch() would not take literally. */
#define SPECIAL		"\\*?["
#define UDEV_KEEPS	"#+-.:=@_"

static bool is_among(char letter, const char *letters)
{
	return letter && strchr(letters, letter);
}

/* In a @pattern only a star without a backslash stays special. */
static struct error *take(char **line, bool pattern, char **word)
{
	char *at = *line + strspn(*line, BLANKS), *end;
	char quote = is_among(*at, QUOTES) ? *at : '\0';

	if (!*at || *at == '#')
		return NULL;
	*word = must(calloc(strlen(at) + 1, 2));
	end = *word;

	for (at += !!quote; quote ? *at != quote : *at && !is_among(*at, BLANKS); at++) {
		bool escaped = *at == '\\';

		if (!*at)
			return failure("the closing %c is missing", quote);
		if (escaped && !is_among(*++at, ESCAPABLE))
			return failure("a backslash must be doubled, %s",
				       "unless a quote, *, # or space follows");
		if (pattern && is_among(*at, SPECIAL) && (escaped || *at != '*'))
			*end++ = '\\';
		*end++ = *at;
	}
	if (quote && *++at && !is_among(*at, BLANKS "#"))
		return failure("text follows the closing %c; write \\%c for one in the word", quote,
			       quote);
	*line = at;
	return NULL;
}

struct error *take_word(char **line, char **word)
{
	return take(line, false, word);
}

/* Trims blanks and collapses runs of them, since drives pad their model and serial with spaces. */
static void squeeze(char *text)
{
	char *end = text;

	for (const char *at = text; *at; at++) {
		if (!isblank((uint8_t)*at))
			*end++ = *at;
		else if (end > text && at[1] && !isblank((uint8_t)at[1]))
			*end++ = ' ';
	}
	*end = '\0';
}

struct error *take_pattern(char **line, char **pattern)
{
	struct error *error = take(line, true, pattern);
	char *shown __free = NULL;

	if (error || !*pattern)
		return error;
	squeeze(*pattern);
	shown = printable(*pattern);
	if (!strcmp(shown, *pattern))
		return NULL;
	return failure("'%.40s' is not plain ASCII, so no drive can match; %s", shown,
		       "use straight quotes, and the text that 'spdmctl show' prints");
}

/* Whether the pattern is not empty and has no wildcard. */
bool pattern_is_exact(const char *pattern)
{
	for (const char *at = pattern; *at; at += *at == '\\' ? 2 : 1) {
		if (*at == '*')
			return false;
	}
	return *pattern;
}

/* As in udev's ID_MODEL and ID_SERIAL, and so in /dev/disk/by-id. */
static void spell_as_udev(char *text)
{
	for (; *text; text++) {
		if (!isalnum((uint8_t)*text) && !strchr(UDEV_KEEPS, *text))
			*text = '_';
	}
}

/* An operator may have copied the text from the drive's label or from udev. */
bool pattern_matches(const char *pattern, const char *text)
{
	char *plain __free = format("%s", text);

	squeeze(plain);
	if (!fnmatch(pattern, plain, 0))
		return true;
	spell_as_udev(plain);
	return !fnmatch(pattern, plain, 0);
}

// SPDX-License-Identifier: GPL-2.0
/* Runs a tool's code as if it were a process, and checks what holds for all that a tool prints. */
#include <locale.h>
#include <openssl/err.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "fuzz.h"

static struct outcome current;

/* libFuzzer saves the input of a run that aborts. */
void violation(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	fputs("ERROR: ", stderr);
	vfprintf(stderr, fmt, args);
	fputc('\n', stderr);
	va_end(args);
	abort();
}

void out_of_memory(void)
{
	violation("took bad input for a lack of memory");
}

/* A message may keep the accents of what it quotes, but nothing that could steer a terminal. */
static void take_complaint(const char *line)
{
	static locale_t utf8;
	mbstate_t state = {};
	locale_t before;
	wchar_t letter;

	utf8 = utf8 ?: newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	require(utf8, "there is no locale C.UTF-8");
	before = uselocale(utf8);
	for (size_t at = 0, left = strlen(line), size; left; at += size, left -= size) {
		size = mbrtowc(&letter, line + at, left, &state);
		require(size <= left && !iswcntrl(letter),
			"a message has a control code or broken UTF-8: %s", printable(line));
	}
	uselocale(before);
	snprintf(current.complaint, sizeof(current.complaint), "%s", line);
}

struct outcome run_tool(enum status (*tool)(void *context), void *context)
{
	FILE *const terminal = stdout;
	struct outcome outcome;

	current = (struct outcome){};
	stdout = must(open_memstream(&current.output, &current.size));
	complaint_sink = take_complaint;
	current.status = tool(context);
	current.failed = current.status == STATUS_ERROR;
	ERR_clear_error();
	fclose(stdout);
	stdout = terminal;

	outcome = current;
	current.output = NULL;
	require(!outcome.failed || !outcome.size, "printed a result and failed: %s",
		outcome.complaint);
	require(!outcome.failed || *outcome.complaint, "failed without a message");
	return outcome;
}

/* Printable ASCII, and the @controls of the tool's own layout. */
void require_plain(const char *text, size_t size, const char *controls)
{
	for (const char *at = text; at < text + size; at++)
		require((*at >= ' ' && *at <= '~') || (*at && strchr(controls, *at)),
			"the output has the byte %02x: %s", (uint8_t)*at, printable(text));
}

/* The output is one object and a line feed. The caller puts it. */
json_object *require_json(const struct outcome *outcome)
{
	json_tokener *tokener = must(json_tokener_new());
	json_object *value;

	require_plain(outcome->output, outcome->size, "\n");
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	value = json_tokener_parse_ex(tokener, outcome->output, (int)outcome->size);
	require(json_object_is_type(value, json_type_object) &&
		json_tokener_get_parse_end(tokener) == outcome->size,
		"the output is not one JSON object: %s", outcome->output);
	json_tokener_free(tokener);
	return value;
}

/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzz targets of the tools share. */
#ifndef FUZZ_H
#define FUZZ_H

#include <json-c/json.h>
#include <stdio.h>

#include "common.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/*
 * input.c. An input is a byte of choices and then parts. Each part after the first begins with
 * "@@@" and a letter that names it, so a mutation may change its size and spoil no other.
 */
#define FIRST_PART	'\0'

struct input {
	uint8_t choices;
	struct bytes parts;
};

struct input input_of(const uint8_t *data, size_t size);
struct bytes nth_part(const struct input *input, char name, unsigned int skip);
struct bytes part(const struct input *input, char name);
char *part_text(const struct input *input, char name);

/* run.c */
struct outcome {
	enum status status;
	bool failed;		/* the status is STATUS_ERROR */
	char *output;		/* the caller frees it */
	size_t size;
	char complaint[256];	/* the beginning of the last one */
};

#define require(condition, ...)	((condition) ? (void)0 : violation(__VA_ARGS__))

void violation(const char *fmt, ...) __printf(1, 2) __noreturn;
struct outcome run_tool(enum status (*tool)(void *context), void *context);
void require_plain(const char *text, size_t size, const char *controls);
json_object *require_json(const struct outcome *outcome);

/* scratch.c */
const char *scratch_put(const char *name, struct bytes content);

#endif /* FUZZ_H */

// SPDX-License-Identifier: GPL-2.0
/*
 * Fuzzes "spdmctl decode", as text and as JSON. The byte of choices is the kind, the first part is
 * the dump, and a part 's' is the value of --sizes.
 */
#include <json-c/json_visit.h>
#include <stdlib.h>

#include "fuzz.h"
#include "spdmctl.h"

const char program_name[] = "spdmctl";

static enum status (*const kinds[])(const struct args *args) = {
	verb_decode_level0,
	verb_decode_protocols,
	verb_decode_esc,
	verb_decode_measurements,
	verb_decode_certificates,
};

struct command {
	enum status (*verb)(const struct args *args);
	struct args args;
};

static enum status call(void *context)
{
	const struct command *command = context;

	return command->verb(&command->args);
}

static struct outcome decode(const struct input *input, const char *path, bool json)
{
	char *sizes[] = { part_text(input, 's'), NULL }, *operands[] = { (char *)path, NULL };
	struct command command = {
		.verb = kinds[input->choices % ARRAY_SIZE(kinds)],
		.args = { .repeated = sizes, .operand = operands, .count = 1 },
	};
	struct outcome outcome;

	command.args.option[OPT_JSON] = json ? "" : NULL;
	outcome = run_tool(call, &command);
	free(sizes[0]);
	return outcome;
}

/* The text output has the same strings, and there a line feed from the input would go unseen. */
static int check_string(json_object *value, int flags, json_object *parent, const char *key,
			size_t *index, void *context)
{
	(void)flags, (void)parent, (void)key, (void)index, (void)context;
	if (json_object_is_type(value, json_type_string))
		require_plain(json_object_get_string(value), json_object_get_string_len(value), "");
	return JSON_C_VISIT_RETURN_CONTINUE;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct input input = input_of(data, size);
	const char *path = scratch_put("dump", part(&input, FIRST_PART));
	struct outcome text = decode(&input, path, false), json = decode(&input, path, true);

	require(text.status == json.status, "--json changes the status from %d to %d", text.status,
		json.status);
	if (!text.failed) {
		json_object *result = require_json(&json);

		json_c_visit(result, 0, check_string, NULL);
		json_object_put(result);
		require(text.size, "the text is empty");
		require_plain(text.output, text.size, "\n");
	}
	free(text.output);
	free(json.output);
	return 0;
}

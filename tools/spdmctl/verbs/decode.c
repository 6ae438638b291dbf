// SPDX-License-Identifier: GPL-2.0
/* spdmctl decode: explains a dump. It asks the kernel nothing, so it runs on any machine. */
#include <linux/secproto_esc.h>
#include <string.h>

#include "../json/print.h"
#include "../spdmctl.h"
#include "scan.h"

static const struct file_kind dump_file = { "a dump", 16 << 20 };

/* Whether it is Redfish's JSON or a transcript in base64, which dump_from_hex() cannot read. */
static bool is_evidence_file(const char *text)
{
	struct bytes bytes __cleanup(bytes_free) = {};

	return (base64_decode(text, strlen(text), &bytes) && transcript_begins(&bytes)) ||
	       text[strspn(text, WHITE_SPACE)] == '{' || strstr(text, "\"SignedMeasurements\"");
}

static struct error *load(const char *path, const char *source, enum dump_kind kind,
			  struct bytes *bytes)
{
	struct claim claim __cleanup(claim_free) = {};
	char *text __free = NULL;
	struct error *error = file_read(path, &dump_file, bytes) ?: dump_text(source, bytes, &text);

	if (!text)
		return error;
	bytes_free(bytes);
	if (kind == DUMP_MEASUREMENTS && is_evidence_file(text)) {
		error = claim_from_text(source, text, &claim);
		bytes_append(bytes, claim.transcript.data, claim.transcript.size);
	} else {
		error = dump_from_hex(source, text, bytes);
	}
	if (error || bytes->size)
		return error;
	return failure("%s: is empty; give a dump in binary or hex", source);
}

static enum status decode(const struct args *args, enum dump_kind kind,
			  const struct esc_sizes *esc_sizes)
{
	struct decoding decoding __cleanup(decoding_free) = {
		.kind = kind,
		.esc_sizes = esc_sizes,
	};
	const char *path = args->operand[0], *source = strcmp(path, "-") ? path : "standard input";
	struct bytes bytes __cleanup(bytes_free) = {};
	struct error *error = load(path, source, kind, &bytes) ?:
			      error_prefix(decoding_parse(&bytes, &decoding), "%s", source);

	if (error)
		return report(error);
	if (args->option[OPT_JSON])
		json_print_decoding(&decoding);
	else
		decoding_print(&decoding);
	for_each(warning, &decoding.warnings)
		complain("%s: warning: %s", source, *warning);
	return STATUS_YES;
}

enum status verb_decode_level0(const struct args *args)
{
	return decode(args, DUMP_LEVEL0, NULL);
}

enum status verb_decode_protocols(const struct args *args)
{
	return decode(args, DUMP_PROTOCOLS, NULL);
}

enum status verb_decode_certificates(const struct args *args)
{
	return decode(args, DUMP_CERTIFICATES, NULL);
}

enum status verb_decode_measurements(const struct args *args)
{
	return decode(args, DUMP_MEASUREMENTS, NULL);
}

/* TYPE:PREFIX[:POSTFIX] */
static struct error *take_sizes(const char *text, struct esc_sizes *by_type)
{
	char *copy __free = format("%s", text);
	char *rest = copy;
	const char *type_text = strsep(&rest, ":"), *prefix_text = strsep(&rest, ":"), *flaw;
	uint32_t type = 0, prefix = 0, postfix = 0;
	struct error *error;

	if (!prefix_text)
		return failure("--sizes: '%s' is not TYPE:PREFIX or TYPE:PREFIX:POSTFIX, %s", text,
			       "such as 1:8:4");
	error = parse_number("--sizes: TYPE", type_text, 1, UINT8_MAX, &type) ?:
		parse_number("--sizes: PREFIX", prefix_text, 0, SECPROTO_ESC_MAX_SIZE, &prefix) ?:
		parse_number("--sizes: POSTFIX", rest ?: "0", 0, SECPROTO_ESC_MAX_SIZE, &postfix);
	if (error)
		return error;
	flaw = secproto_esc_check_sizes(type, prefix, postfix);
	if (flaw)
		return failure("--sizes %s: %s", text, flaw);
	if (by_type[type].prefix &&
	    (by_type[type].prefix != prefix || by_type[type].postfix != postfix))
		return failure("--sizes %s: type %02xh has been given other sizes", text, type);
	by_type[type] = (struct esc_sizes){ prefix, postfix };
	return NULL;
}

enum status verb_decode_esc(const struct args *args)
{
	struct esc_sizes by_type[UINT8_MAX + 1] = {};
	struct error *error = NULL;

	for (char **value = args->repeated; *value; value++) {
		for (char *rest = *value; !error && rest;)
			error = take_sizes(strsep(&rest, ","), by_type);
	}
	return error ? report(error) : decode(args, DUMP_ESC, by_type);
}

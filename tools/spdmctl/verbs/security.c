// SPDX-License-Identifier: GPL-2.0
/*
 * spdmctl security: one IF-SEND or IF-RECV of any security protocol. What is sent may hold a PIN,
 * so it never comes from the command line, which anybody can read, nor passes through stdio.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/secproto_esc.h>
#include <openssl/bio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../json/print.h"
#include "../spdmctl.h"
#include "scan.h"

/* One byte more than fits a command, to detect input that is too long. */
#define PAYLOAD_ROOM	(BLK_SPDM_MAX_TRANSFER + 1)
#define DEFAULT_LENGTH	"512"
#define LAYER_SYNTAX	"TYPE:PREFIX or TYPE:PREFIX:POSTFIX, such as 1:aabb:00112233"

static void command_free(struct command *command)
{
	explicit_bzero(command->data.data, command->data.size);
	bytes_free(&command->data);
	for_each(layer, &command->layers) {
		bytes_free(&layer->prefix);
		bytes_free(&layer->postfix);
	}
	free(command->layers.items);
}

static struct error *read_payload(const char *path, struct bytes *data)
{
	bool is_file = strcmp(path, "-") != 0;
	int fd = is_file ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
	const char *source = is_file ? path : "standard input";
	struct error *error;
	ssize_t got;

	if (fd < 0)
		return failure("%s: %s; give the data in a file or on standard input", path,
			       strerror(errno));
	do {
		got = read(fd, data->data + data->size, PAYLOAD_ROOM - data->size);
		data->size += got > 0 ? got : 0;
	} while (got > 0 && data->size < PAYLOAD_ROOM);
	error = got < 0 ? failure("%s: %s", source, strerror(errno)) : NULL;
	if (is_file)
		close(fd);
	if (error)
		return error;

	/* Empty input usually means that an earlier program in the pipeline has failed. */
	if (!data->size)
		return failure("%s: is empty; to send a command without data, give --empty",
			       source);
	if (data->size > BLK_SPDM_MAX_TRANSFER)
		return failure("%s: is too long; a command carries at most %d bytes", source,
			       BLK_SPDM_MAX_TRANSFER);
	return NULL;
}

static struct error *parse_layer(const char *text, struct layer *layer)
{
	char *copy __free = format("%s", text);
	char *rest = copy;
	const char *type_text = strsep(&rest, ":"), *prefix = strsep(&rest, ":"), *flaw;
	struct error *error;
	uint32_t type;

	if (!prefix || (rest && strchr(rest, ':')))
		return failure("--layer: '%s' is not " LAYER_SYNTAX, text);
	error = parse_number("--layer: TYPE", type_text, 1, UINT8_MAX, &type);
	if (error)
		return error;
	layer->type = type;
	if (hex_decode(prefix, &layer->prefix) || hex_decode(rest ?: "", &layer->postfix))
		return failure("--layer %s: PREFIX and POSTFIX are bytes, each as two hex digits",
			       text);
	flaw = secproto_esc_check_sizes(type, SECPROTO_ESC_PREFIX_HEADER + layer->prefix.size,
					layer->postfix.size);
	return flaw ? failure("--layer %.40s: %s", text, flaw) : NULL;
}

static struct error *parse_command(const struct args *args, struct command *command)
{
	const char *const *option = args->option;
	uint32_t protocol = 0, specific = 0;
	struct error *error;

	if (!option[OPT_PROTOCOL])
		return failure("--protocol is missing; %s",
			       "'spdmctl show' lists the drive's protocols in hex");
	error = protocol_from_text("--protocol", option[OPT_PROTOCOL], &protocol) ?:
		parse_number("--specific", option[OPT_SPECIFIC] ?: "0", 0, UINT16_MAX, &specific);
	command->protocol = protocol;
	command->specific = specific;
	command->tunnel = option[OPT_TUNNEL];
	for (char **value = args->repeated; !error && *value; value++)
		error = parse_layer(*value, list_add(&command->layers));
	if (error)
		return error;

	if (!command->send)
		return parse_number("--length", option[OPT_LENGTH] ?: DEFAULT_LENGTH, 0,
				    BLK_SPDM_MAX_TRANSFER, &command->length);
	if (option[OPT_EMPTY] && args->count > 1)
		return failure("--empty sends no data, so give no FILE with it");
	return NULL;
}

static void print_payload(const struct bytes *data)
{
	if (isatty(STDOUT_FILENO))
		BIO_dump_fp(stdout, data->data, (int)data->size);
	else
		fwrite(data->data, 1, data->size, stdout);
}

static struct error *issue(const struct args *args, bool send)
{
	struct command command __cleanup(command_free) = {
		.send = send,
		.data.data = must(malloc(PAYLOAD_ROOM)),
	};
	struct command_result result __cleanup(command_result_free) = {};
	char *name __free = NULL;
	struct error *error = parse_command(args, &command) ?:
			      find_one_drive(args->operand[0], &name);

	if (!error && send && !args->option[OPT_EMPTY])
		error = read_payload(args->count > 1 ? args->operand[1] : "-", &command.data);
	error = error ?:
		cannot(name, send ? "send" : "receive", conduit_issue(name, &command, &result));
	if (error)
		return error;

	if (args->option[OPT_JSON])
		json_print_command(&result, &command.data);
	else
		print_payload(&command.data);
	return error_prefix(conduit_refusal(&result), "%s", name);
}

enum status verb_security_send(const struct args *args)
{
	return report(issue(args, true));
}

enum status verb_security_recv(const struct args *args)
{
	return report(issue(args, false));
}

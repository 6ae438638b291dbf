// SPDX-License-Identifier: GPL-2.0
/*
 * spdmctl security: one IF-SEND or IF-RECV of any security protocol. What is sent may hold a PIN,
 * so it never comes from the command line, which anybody can read, nor passes through stdio.
 */
#include <errno.h>
#include <fcntl.h>
#include <openssl/bio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../spdmctl.h"
#include "netlink.h"

#define DEFAULT_LENGTH	"512"

struct command {
	uint8_t protocol;
	uint16_t specific;
	uint32_t length;	/* to receive; 0 for an IF-SEND */
	bool tunnel;
	json_object *result;
};

/* What is to be sent, and then what came back. Static, so that die() can have it wiped too. */
static struct {
	uint8_t data[BLK_SPDM_MAX_TRANSFER + 1];
	size_t size;
} payload;

static void wipe_payload(void)
{
	explicit_bzero(&payload, sizeof(payload));
}

static void read_payload(const char *path)
{
	bool is_file = strcmp(path, "-") != 0;
	int fd = is_file ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
	const char *source = is_file ? path : "standard input";
	ssize_t got;

	if (fd < 0)
		die("%s: %s; give the data in a file or on standard input", path, strerror(errno));
	do {
		got = read(fd, payload.data + payload.size, sizeof(payload.data) - payload.size);
		if (got < 0)
			die("%s: %s", source, strerror(errno));
		payload.size += got;
	} while (got && payload.size < sizeof(payload.data));
	if (is_file)
		close(fd);

	if (!payload.size || payload.size > BLK_SPDM_MAX_TRANSFER)
		die("%s: is %s; a command carries 1 to %d bytes", source,
		    payload.size ? "too long" : "empty", BLK_SPDM_MAX_TRANSFER);
}

static struct command parse_command(const struct args *args)
{
	const char *const *option = args->option;

	if (!option[OPT_PROTOCOL])
		die("--protocol is missing; 'spdmctl show' lists the drive's protocols in hex");
	return (struct command){
		.protocol = parse_number("--protocol", option[OPT_PROTOCOL], 0, UINT8_MAX),
		.specific = parse_number("--specific", option[OPT_SPECIFIC] ?: "0", 0, UINT16_MAX),
		.tunnel = option[OPT_TUNNEL],
	};
}

static void put_command(struct nlmsghdr *message, void *context)
{
	const struct command *command = context;

	mnl_attr_put_u8(message, BLK_SPDM_A_DRIVE_PROTOCOL, command->protocol);
	mnl_attr_put_u16(message, BLK_SPDM_A_DRIVE_SPECIFIC, command->specific);
	if (command->tunnel)
		mnl_attr_put(message, BLK_SPDM_A_DRIVE_TUNNEL, 0, "");
	if (command->length)
		mnl_attr_put_u32(message, BLK_SPDM_A_DRIVE_LENGTH, command->length);
	else
		mnl_attr_put(message, BLK_SPDM_A_DRIVE_DATA, payload.size, payload.data);
	wipe_payload();
}

static void take_result(const struct nlmsghdr *message, void *context)
{
	struct command *command = context;
	const struct nlattr *data;

	command->result = result_from_message(message);
	data = netlink_attribute(message, BLK_SPDM_A_DRIVE_DATA, MNL_TYPE_BINARY);
	if (!data)
		return;
	payload.size = mnl_attr_get_payload_len(data);
	if (payload.size > command->length)
		die("the kernel sent more data than was asked for; update spdmctl");
	memcpy(payload.data, mnl_attr_get_payload(data), payload.size);
}

static void print_payload(void)
{
	if (isatty(STDOUT_FILENO))
		BIO_dump_fp(stdout, payload.data, (int)payload.size);
	else
		fwrite(payload.data, 1, payload.size, stdout);
}

static enum status judge(json_object *result)
{
	const char *name = text_of(result, "name"), *status = text_of(result, "status");
	json_object *vendor = get(result, "vendor_status");

	if (!strcmp(status, "ok"))
		return STATUS_YES;
	if (vendor)
		complain("%s: the drive refused the command: %s (id=%s vendor_id=%s data=%s)", name,
			 status, text_of(vendor, "id"), text_of(vendor, "vendor_id"),
			 text_of(vendor, "data"));
	else
		complain("%s: the drive refused the command: %s", name, status);
	return STATUS_ERROR;
}

static enum status issue(const struct args *args, struct command *command)
{
	char *name = find_one_drive(args->operand[0]);
	struct request request = {
		.command = command->length ? BLK_SPDM_CMD_SECURITY_RECV :
					     BLK_SPDM_CMD_SECURITY_SEND,
		.name = name,
		.put = put_command,
		.on_reply = take_result,
		.context = command,
	};
	enum status status;

	if (atexit(wipe_payload))
		die("out of memory");
	if (!command->length)
		read_payload(args->count > 1 ? args->operand[1] : "-");
	if (netlink_request(&request))
		netlink_die(&request, command->length ? "receive" : "send");

	if (args->option[OPT_JSON]) {
		set(command->result, "data", new_hex(payload.data, payload.size));
		print_json(command->result);
	} else {
		print_payload();
	}
	status = judge(command->result);
	json_object_put(command->result);
	free(name);
	return status;
}

enum status verb_security_send(const struct args *args)
{
	struct command command = parse_command(args);

	return issue(args, &command);
}

enum status verb_security_recv(const struct args *args)
{
	struct command command = parse_command(args);

	command.length = parse_number("--length", args->option[OPT_LENGTH] ?: DEFAULT_LENGTH, 1,
				      BLK_SPDM_MAX_TRANSFER);
	return issue(args, &command);
}

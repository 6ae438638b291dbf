// SPDX-License-Identifier: GPL-2.0
/* Drives, as the kernel reports them over netlink. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "netlink.h"

#define DUMP_TRIES		50
#define MAX_PARALLEL_ATTESTS	64

static const char *const states[] = {
	[BLK_SPDM_STATE_PENDING]	= "pending",
	[BLK_SPDM_STATE_UNSUPPORTED]	= "unsupported",
	[BLK_SPDM_STATE_UNANCHORED]	= "unanchored",
	[BLK_SPDM_STATE_AUTHENTICATED]	= "authenticated",
	[BLK_SPDM_STATE_FAILED]		= "failed",
};

static const char *const accesses[] = {
	[BLK_SPDM_ACCESS_ALLOWED]	= "allowed",
	[BLK_SPDM_ACCESS_HELD]		= "held",
	[BLK_SPDM_ACCESS_DENIED]	= "denied",
};

static json_object *take_text(char *text)
{
	json_object *value = new_text(text);

	free(text);
	return value;
}

static json_object *as_text(const struct nlattr *attr)
{
	return new_text(mnl_attr_get_str(attr));
}

static json_object *as_name(const struct nlattr *attr, const char *const *names, size_t count)
{
	uint32_t value = mnl_attr_get_u32(attr);

	return value < count ? new_text(names[value]) : take_text(format("unknown-%u", value));
}

static json_object *as_state(const struct nlattr *attr)
{
	return as_name(attr, states, ARRAY_SIZE(states));
}

static json_object *as_access(const struct nlattr *attr)
{
	return as_name(attr, accesses, ARRAY_SIZE(accesses));
}

static json_object *as_u8(const struct nlattr *attr)
{
	return json_object_new_int(mnl_attr_get_u8(attr));
}

static json_object *as_u64(const struct nlattr *attr)
{
	return json_object_new_uint64(mnl_attr_get_u64(attr));
}

static json_object *as_version(const struct nlattr *attr)
{
	uint8_t version = mnl_attr_get_u8(attr);

	return take_text(format("%u.%u", version >> 4, version & 0xf));
}

static json_object *as_hex(const struct nlattr *attr)
{
	return take_text(to_hex(mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr)));
}

static json_object *as_hex_list(const struct nlattr *attr)
{
	const uint8_t *data = mnl_attr_get_payload(attr);
	json_object *list = new_array();

	for (size_t i = 0; i < mnl_attr_get_payload_len(attr); i++)
		append(list, take_text(to_hex(data + i, 1)));
	return list;
}

#define FIELD(key, type, kind, convert) { key, convert, BLK_SPDM_A_DRIVE_##type, MNL_TYPE_##kind }

static const struct field {
	const char *key;
	json_object *(*convert)(const struct nlattr *attr);
	uint16_t type;
	enum mnl_attr_data_type kind;
} fields[] = {
	FIELD("name", NAME, NUL_STRING, as_text),
	FIELD("transport", TRANSPORT, NUL_STRING, as_text),
	FIELD("model", MODEL, NUL_STRING, as_text),
	FIELD("serial", SERIAL, NUL_STRING, as_text),
	FIELD("state", STATE, U32, as_state),
	FIELD("reason", REASON, NUL_STRING, as_text),
	FIELD("detail", DETAIL, NUL_STRING, as_text),
	FIELD("access", ACCESS, U32, as_access),
	FIELD("generation", GENERATION, U64, as_u64),
	FIELD("protocols", PROTOCOLS, BINARY, as_hex_list),
	FIELD("duration_us", DURATION_US, U64, as_u64),
	FIELD("version", VERSION, U8, as_version),
	FIELD("signature_algorithm", SIGNATURE_ALGORITHM, NUL_STRING, as_text),
	FIELD("hash_algorithm", HASH_ALGORITHM, NUL_STRING, as_text),
	FIELD("measurement_hash_algorithm", MEASUREMENT_HASH_ALGORITHM, NUL_STRING, as_text),
	FIELD("slot", SLOT, U8, as_u8),
	FIELD("identity", IDENTITY, BINARY, as_hex),
	FIELD("root", ROOT, NUL_STRING, as_text),
};

json_object *drive_from_message(const struct nlmsghdr *message)
{
	json_object *drive = new_object();

	for (const struct field *field = fields; field < fields + ARRAY_SIZE(fields); field++) {
		const struct nlattr *attr = netlink_attribute(message, field->type, field->kind);

		if (attr)
			set(drive, field->key, field->convert(attr));
	}
	set(drive, "disks", disks_of(text_of(drive, "name")));
	return drive;
}

static void collect(const struct nlmsghdr *message, void *drives)
{
	append(drives, drive_from_message(message));
}

json_object *drive_list(void)
{
	struct request request = {
		.command = BLK_SPDM_CMD_DRIVE_GET,
		.dump = true,
		.on_reply = collect,
	};

	for (int try = 0; try < DUMP_TRIES; try++) {
		json_object *drives = new_array();

		request.context = drives;
		if (!netlink_request(&request)) {
			sort_by(drives, "name");
			return drives;
		}
		if (request.error != EINTR)
			netlink_die(&request, "list the drives");
		json_object_put(drives);
	}
	die("cannot list the drives: they keep coming and going; try again");
}

/* Returns NULL if the drive has gone. */
static json_object *ask(uint8_t command, const char *name, const char *action)
{
	json_object *drive, *replies = new_array();
	struct request request = {
		.command = command,
		.name = name,
		.on_reply = collect,
		.context = replies,
	};

	if (netlink_request(&request) && request.error != ENODEV)
		netlink_die(&request, action);
	drive = json_object_get(item_at(replies, 0));
	json_object_put(replies);
	return drive;
}

/* Returns NULL if the drive has gone. */
json_object *drive_get(const char *name)
{
	return ask(BLK_SPDM_CMD_DRIVE_GET, name, "read its state");
}

/* Waits for the verdict. Returns NULL if the drive has gone. */
json_object *drive_attest(const char *name)
{
	return ask(BLK_SPDM_CMD_ATTEST, name, "attest it");
}

static bool child_succeeded(void)
{
	int status;

	return wait(&status) > 0 && WIFEXITED(status) && !WEXITSTATUS(status);
}

/*
 * A request blocks until its verdict, so each gets a process: a drive that stalls then costs one
 * timeout in all, and delays no other drive's verdict.
 */
void drive_attest_all(json_object *drives)
{
	unsigned int running = 0;
	bool done = true;

	flush_output();
	for_each(drive, drives) {
		pid_t child;

		if (running == MAX_PARALLEL_ATTESTS) {
			done &= child_succeeded();
			running--;
		}
		child = fork();
		if (child > 0) {
			running++;
			continue;
		}
		json_object_put(drive_attest(text_of(drive, "name")));
		if (!child)
			_exit(STATUS_YES);
	}
	while (running--)
		done &= child_succeeded();
	if (!done)
		die("not every drive was attested again; run 'spdmctl attest' on those left");
}

void drive_print_verdict(json_object *drive)
{
	printf("%s: %s", text_of(drive, "name"), text_of(drive, "state"));
	if (!has_text(drive, "reason", "none")) {
		printf(" (%s)", text_of(drive, "reason"));
		if (*text_of(drive, "detail"))
			printf(": %s", text_of(drive, "detail"));
	}
	if (!has_text(drive, "access", "allowed"))
		printf("; access %s", text_of(drive, "access"));
	putchar('\n');
}

/* After drive_add_evidence(): the kernel's verdict, and the dates that it leaves to us. */
enum status drive_status(json_object *drive)
{
	enum status status = STATUS_YES;

	if (!has_text(drive, "state", "authenticated"))
		return STATUS_UNTRUSTED;

	for_each(cert, get(drive, "chain")) {
		if (has_text(cert, "validity", "valid"))
			continue;
		complain("%s: certificate '%s' is %s (from %s to %s); is the clock right?",
			 text_of(drive, "name"), text_of(cert, "subject"),
			 text_of(cert, "validity"), text_of(cert, "not_before"),
			 text_of(cert, "not_after"));
		status = STATUS_UNTRUSTED;
	}
	return status;
}

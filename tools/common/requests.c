// SPDX-License-Identifier: GPL-2.0
/* The netlink requests that are answered with drives. */
#include <stdlib.h>
#include <string.h>

#include "drive.h"

#define DUMP_TRIES	50

static struct error *collect(const struct nlmsghdr *message, void *context)
{
	struct drives *drives = context;

	return drive_from_message(message, list_add(drives));
}

/* nvme2 comes before nvme10. */
static int by_name(const void *one, const void *other)
{
	return strverscmp(((const struct drive *)one)->name, ((const struct drive *)other)->name);
}

/* EINTR means that drives were added or removed during every try. */
struct error *request_list(struct drives *drives)
{
	const struct request request = {
		.command = BLK_SPDM_CMD_DRIVE_GET,
		.dump = true,
		.on_reply = collect,
		.context = drives,
	};
	struct error *error = NULL;
	int tries = DUMP_TRIES;

	do {
		error_free(error);
		drives_free(drives);
		error = netlink_request(&request);
	} while (error_number(error) == EINTR && --tries);

	if (error)
		drives_free(drives);
	else if (drives->count)
		qsort(drives->items, drives->count, sizeof(*drives->items), by_name);
	return error;
}

struct exchange {
	struct access_decision decision;
	struct drive reply;
};

static struct error *keep_reply(const struct nlmsghdr *message, void *context)
{
	struct exchange *exchange = context;

	drive_free(&exchange->reply);
	return drive_from_message(message, &exchange->reply);
}

/* @drive is replaced last, so the request's name may point into it. */
static struct error *send_request(struct request request, struct access_decision decision,
				  struct drive *drive)
{
	struct exchange exchange = { .decision = decision };
	struct error *error;

	request.on_reply = keep_reply;
	request.context = &exchange;
	error = netlink_request(&request);
	if (!error && !exchange.reply.name)
		error = failure("the kernel sent no reply; update %s", program_name);
	if (error) {
		drive_free(&exchange.reply);
		return error;
	}
	drive_free(drive);
	*drive = exchange.reply;
	return NULL;
}

/* Any command that takes only a name. */
struct error *request_drive(uint8_t command, const char *name, struct drive *drive)
{
	return send_request((struct request){ .command = command, .name = name },
			    (struct access_decision){}, drive);
}

static void put_new_identity(struct nlmsghdr *message, void *context)
{
	(void)context;
	mnl_attr_put(message, BLK_SPDM_A_DRIVE_NEW_IDENTITY, 0, "");
}

/* Waits for the verdict. */
struct error *request_attest(const char *name, bool new_identity, struct drive *drive)
{
	struct request request = {
		.command = BLK_SPDM_CMD_ATTEST,
		.name = name,
		.put = new_identity ? put_new_identity : NULL,
	};

	for (;;) {
		struct error *error = send_request(request, (struct access_decision){}, drive);

		if (error_number(error) != EINPROGRESS)
			return error;
		/*
		 * SIGSTOP or a suspend has ended the wait, so ask again. The identity is cleared
		 * only by the first request, since a different drive may be in the slot by now.
		 */
		error_free(error);
		request.put = NULL;
	}
}

static void put_capture(struct nlmsghdr *message, void *context)
{
	(void)context;
	mnl_attr_put(message, BLK_SPDM_A_DRIVE_CAPTURE, 0, "");
}

/* The same, and the kernel keeps the attempt. */
struct error *request_capture(const char *name, struct drive *drive)
{
	const struct request request = {
		.command = BLK_SPDM_CMD_ATTEST,
		.name = name,
		.put = put_capture,
	};
	struct error *error = NULL;

	do {
		error_free(error);
		error = send_request(request, (struct access_decision){}, drive);
	} while (error_number(error) == EINPROGRESS);
	return error;
}

static void put_decision(struct nlmsghdr *message, void *context)
{
	const struct exchange *exchange = context;

	mnl_attr_put_u64(message, BLK_SPDM_A_DRIVE_GENERATION, exchange->decision.generation);
	mnl_attr_put_u32(message, BLK_SPDM_A_DRIVE_ACCESS, exchange->decision.access);
	mnl_attr_put_u32(message, BLK_SPDM_A_DRIVE_AUTHORITY, exchange->decision.authority);
}

struct error *request_access(const char *name, struct access_decision decision, struct drive *drive)
{
	const struct request request = {
		.command = BLK_SPDM_CMD_ACCESS_SET,
		.name = name,
		.put = put_decision,
	};

	return send_request(request, decision, drive);
}

struct error *drive_list(struct drives *drives)
{
	struct error *error = request_list(drives);

	if (error_number(error) != EINTR)
		return cannot(NULL, "list the drives", error);
	error_free(error);
	return failure("cannot list the drives: they keep coming and going; try again");
}

struct error *drive_command(uint8_t command, const char *name, const char *action,
			    struct drive *drive)
{
	struct error *error = request_drive(command, name, drive);

	if (error_number(error) == ENODEV)
		return error_prefix(error, "%s", name);
	return cannot(name, action, error);
}

struct error *drive_get(const char *name, struct drive *drive)
{
	return drive_command(BLK_SPDM_CMD_DRIVE_GET, name, "read its state", drive);
}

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

/* Any command that takes a name and replies with the drive. */
json_object *drive_ask(uint8_t command, const char *name, const char *action)
{
	json_object *drive = ask(command, name, action);

	if (!drive)
		die("%s: the drive has gone; see 'spdmctl list'", name);
	return drive;
}

/* Waits for the verdict. Returns NULL if the drive has gone. */
static json_object *drive_attest(const char *name)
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

void drive_print_session(json_object *drive)
{
	json_object *session = get(drive, "session");

	printf("%s: ", text_of(drive, "name"));
	if (!session) {
		puts("no session");
		return;
	}
	printf("session %s (%s, %s, %s%s, %s layout), key updates: %s\n", text_of(session, "id"),
	       text_of(session, get(session, "dhe") ? "dhe" : "kind"), text_of(session, "aead"),
	       has_text(session, "encrypted", "true") ? "encrypted" : "not encrypted",
	       has_text(session, "mutual", "true") ? ", mutual" : "", text_of(session, "layout"),
	       text_of(session, "key_updates"));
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

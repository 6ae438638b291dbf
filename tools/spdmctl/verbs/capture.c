// SPDX-License-Identifier: GPL-2.0
/* spdmctl capture: attest a drive, and save what was said for its maker. */
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "../json/print.h"
#include "../print.h"
#include "../spdmctl.h"

/* A command that has outlasted the verdict ends within its driver's recovery. */
#define PATIENCE_MS	60000
#define POLL_MS		100

/* Another attestation may replace the attempt before it is read. */
#define TRIES		3

/* After a timeout the attempt comes late. Leaves it empty if the drive has a later verdict. */
static struct error *await_attempt(const struct drive *drive, struct attempt *attempt)
{
	struct drive now __cleanup(drive_free) = {};
	struct error *error = NULL;

	for (int waited = 0; !error && waited < PATIENCE_MS; waited += POLL_MS) {
		error = attempt_get(drive, attempt);
		if (error || attempt->kept || strcmp(drive->reason, "timeout") != 0)
			break;
		error = request_drive(BLK_SPDM_CMD_DRIVE_GET, drive->name, &now);
		if (now.generation != drive->generation)
			break;
		usleep(POLL_MS * 1000);
	}
	return error;
}

static struct error *capture(const char *name, struct drive *drive, struct attempt *attempt)
{
	struct error *error = NULL;

	for (int i = 0; !error && !attempt->kept && i < TRIES; i++)
		error = request_capture(name, drive) ?: await_attempt(drive, attempt);
	if (error_number(error) == EINVAL) {
		error_free(error);
		return failure("%s: the running blk_spdm is too old to capture; reboot", name);
	}
	if (error)
		return cannot(name, "capture an attestation", error);
	if (!attempt->kept)
		return failure("%s: the kernel has not kept its attestation; try again", name);
	if (!attempt->messages.count)
		return failure("%s: was sent no SPDM message: it is %s (%s): %s", name,
			       state_name(drive->state), drive->reason, drive->detail);
	return NULL;
}

static struct error *save(const char *path, const struct bytes *content)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "we") : stdout;
	bool written;

	if (!file)
		return failure("%s: %s", path, strerror(errno));
	written = fwrite(content->data, content->size, 1, file) == 1;
	if ((file == stdout ? fflush(file) : fclose(file)) || !written)
		return failure("%s: %s", path, strerror(errno));
	return NULL;
}

enum status verb_capture(const struct args *args)
{
	const char *path = args->operand[1];
	const bool to_output = !strcmp(path, "-");
	struct attempt attempt __cleanup(attempt_free) = {};
	struct drive drive __cleanup(drive_free) = {};
	struct bytes pcap __cleanup(bytes_free) = {};
	char *name __free = NULL, *shown __free = printable(path);
	const time_t start = time(NULL);
	struct error *error;

	if (to_output && args->option[OPT_JSON])
		return report(failure("with --json, give the capture a file of its own"));
	error = find_one_drive(args->operand[0], &name) ?: capture(name, &drive, &attempt);
	if (error)
		return report(error);
	pcap = attempt_to_pcap(&attempt, start);
	error = save(path, &pcap);
	if (error)
		return report(error);

	if (attempt.incomplete)
		complain("%s: warning: the exchange was too long, and its end is missing", name);
	if (args->option[OPT_JSON]) {
		json_print_capture(&drive, &attempt);
	} else if (!to_output) {
		print_verdict(&drive);
		printf("%s: %zu messages\n", shown, attempt.messages.count);
	}
	return drive.state == BLK_SPDM_STATE_AUTHENTICATED ? STATUS_YES : STATUS_UNTRUSTED;
}

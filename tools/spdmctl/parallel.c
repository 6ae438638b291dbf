// SPDX-License-Identifier: GPL-2.0
/*
 * Attests many drives at once. A request blocks until its verdict, so each gets a process. Drives
 * that stall then cost one timeout in all, and delay no other drive's verdict.
 */
#include <sys/wait.h>
#include <unistd.h>

#include "inspect.h"

#define MAX_PROCESSES	64

static enum status attest(const char *name)
{
	struct drive drive __cleanup(drive_free) = {};
	struct error *error = error_ignore(request_attest(name, false, &drive), ENODEV);

	return report(cannot(name, "attest it", error));
}

static bool child_succeeded(void)
{
	int status;

	return wait(&status) > 0 && WIFEXITED(status) && !WEXITSTATUS(status);
}

/* A drive that has gone is no error. */
struct error *attest_in_parallel(const struct texts *names)
{
	struct error *error = flush_output();
	unsigned int running = 0;
	bool done = true;

	if (error)
		return error;
	for_each(name, names) {
		pid_t child;

		if (running == MAX_PROCESSES) {
			done &= child_succeeded();
			running--;
		}
		child = fork();
		if (!child)
			_exit(attest(*name));
		if (child > 0)
			running++;
		else
			done &= attest(*name) == STATUS_YES;
	}
	while (running--)
		done &= child_succeeded();
	if (done)
		return NULL;
	return failure("not every drive was attested again; run 'spdmctl attest' on those left");
}

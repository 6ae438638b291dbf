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

struct children {
	pid_t pids[MAX_PROCESSES];
	unsigned int count;
};

/* Waits for one of those that are @running. The process may have other children. */
static bool child_succeeded(struct children *running)
{
	int status;

	for (pid_t ended; (ended = wait(&status)) > 0;) {
		for (unsigned int i = 0; i < running->count; i++) {
			if (running->pids[i] != ended)
				continue;
			running->pids[i] = running->pids[--running->count];
			return WIFEXITED(status) && !WEXITSTATUS(status);
		}
	}
	running->count = 0;
	return false;
}

/* A drive that has gone is no error. */
struct error *attest_in_parallel(const struct texts *names)
{
	struct error *error = flush_output();
	struct children running = {};
	bool done = true;

	if (error)
		return error;
	for_each(name, names) {
		pid_t child;

		if (running.count == MAX_PROCESSES)
			done &= child_succeeded(&running);
		child = fork();
		if (!child)
			_exit(attest(*name));
		if (child > 0)
			running.pids[running.count++] = child;
		else
			done &= attest(*name) == STATUS_YES;
	}
	while (running.count)
		done &= child_succeeded(&running);
	if (done)
		return NULL;
	return failure("not every drive was attested again; run 'spdmctl attest' on those left");
}

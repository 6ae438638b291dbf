// SPDX-License-Identifier: GPL-2.0
/*
 * A log that cannot block. Standard error may be a file on a held disk, or lead to a journal that
 * is stuck on one, and O_NONBLOCK does nothing for files. So lines go through a pipe to a process
 * that does the waiting, and are counted and dropped when the pipe is full.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "policyd.h"

#define BACKLOG_SIZE	(1 << 20)
#define DRAIN_MS	1000
#define DRAIN_STEP_MS	10

static struct {
	int pipe;
	pid_t daemon;
	pid_t writer;
	unsigned long lost;
} state;

/* A write of at most PIPE_BUF bytes is whole or not at all. */
static bool put(const char *text)
{
	char line[PIPE_BUF];
	size_t length = snprintf(line, sizeof(line), "%s: %s", program_name, text);

	if (length >= sizeof(line))
		length = sizeof(line) - 1;
	line[length++] = '\n';
	return write(state.pipe, line, length) > 0;
}

static void report_lost_lines(void)
{
	char text[80];

	if (!state.lost)
		return;
	snprintf(text, sizeof(text), "%lu lines were lost while the log was stuck", state.lost);
	if (put(text) || errno == EPIPE)
		state.lost = 0;
}

static void log_line(const char *text)
{
	report_lost_lines();
	if (state.lost || !put(text))
		state.lost++;
}

void log_poll(struct pollset *set)
{
	report_lost_lines();
	if (state.lost)
		pollset_add(set, state.pipe, POLLOUT);
}

/* The writer inherits the blocked signals, so only the end of the pipe ends it. */
static __noreturn void copy_lines(int from)
{
	FILE *lines = must(fdopen(from, "r"));
	char line[PIPE_BUF + 1];

	prctl(PR_SET_NAME, "spdm-policy-log");
	while (fgets(line, sizeof(line), lines))
		fputs(line, stderr);
	_exit(STATUS_YES);
}

static void log_end(void)
{
	if (getpid() != state.daemon)
		return;
	complaint_sink = NULL;
	close(state.pipe);
	for (int ms = 0; ms < DRAIN_MS && !waitpid(state.writer, NULL, WNOHANG);
	     ms += DRAIN_STEP_MS)
		usleep(DRAIN_STEP_MS * 1000);
}

/* From here on complain() writes to the log. */
struct error *log_start(void)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return failure("cannot make a pipe for the log: %s", strerror(errno));
	state.writer = fork();
	if (state.writer < 0)
		return failure("cannot start a process for the log: %s", strerror(errno));
	if (!state.writer) {
		close(ends[1]);
		copy_lines(ends[0]);
	}

	close(ends[0]);
	state.pipe = ends[1];
	state.daemon = getpid();
	fcntl(state.pipe, F_SETFL, O_NONBLOCK);
	fcntl(state.pipe, F_SETPIPE_SZ, BACKLOG_SIZE);
	complaint_sink = log_line;
	atexit(log_end);
	return NULL;
}

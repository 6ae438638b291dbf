// SPDX-License-Identifier: GPL-2.0
/*
 * Children, none of which is ever waited for: any may be stuck on a disk that is held. That rules
 * out posix_spawn() and vfork() too, which stop the parent until the program has been loaded.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "policyd.h"

/* Bounds the work for a child that never stops writing. */
#define READS_PER_TURN	64

/* The pids of those that were killed and have yet to end. */
static struct { LIST_OF(pid_t); } dropped;

static void become_child(int output)
{
	sigset_t none;

	setpgid(0, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	prctl(PR_SET_IO_FLUSHER, 0, 0, 0, 0);
	dup2(output, STDOUT_FILENO);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
}

/* The child exits with the result of @run. Returns false, with errno set, if it cannot start. */
bool child_start(struct child *child, size_t limit, enum status (*run)(void *context),
		 void *context)
{
	int ends[2], error;
	pid_t pid;

	*child = (struct child){ .pipe = -1, .limit = limit };
	if (pipe2(ends, O_CLOEXEC))
		return false;
	pid = fork();
	if (!pid) {
		become_child(ends[1]);
		_exit(run(context));
	}

	error = errno;
	close(ends[1]);
	if (pid < 0) {
		close(ends[0]);
		errno = error;
		return false;
	}
	/* Both sides do this, so that the group exists whichever runs first. */
	setpgid(pid, pid);
	fcntl(ends[0], F_SETFL, O_NONBLOCK);
	child->pid = pid;
	child->pipe = ends[0];
	return true;
}

static void close_pipe(struct child *child)
{
	if (child->pipe >= 0)
		close(child->pipe);
	child->pipe = -1;
}

static void read_output(struct child *child)
{
	for (int turn = 0; turn < READS_PER_TURN && child->pipe >= 0; turn++) {
		size_t room = child->limit - child->output.size;
		char buffer[16384];
		ssize_t size = read(child->pipe, buffer, sizeof(buffer));

		if (size < 0)
			return;
		if (!size)
			close_pipe(child);
		bytes_append(&child->output, buffer, (size_t)size < room ? (size_t)size : room);
	}
}

/* Once this is true, the status is set and the output ends in a NUL. */
bool child_ended(struct child *child)
{
	bool ended = waitpid(child->pid, &child->status, WNOHANG) > 0;

	read_output(child);
	if (ended) {
		close_pipe(child);
		bytes_append(&child->output, "", 1);
		child->pid = 0;
	}
	return ended;
}

/* Kills it and its own children, unless it has ended, and frees its output. */
void child_drop(struct child *child)
{
	if (child->pid) {
		kill(-child->pid, SIGKILL);
		kill(child->pid, SIGKILL);
		close_pipe(child);
		*list_add(&dropped) = child->pid;
	}
	free(child->output.data);
	*child = (struct child){};
}

void children_reap(void)
{
	size_t left = 0;

	for_each(pid, &dropped) {
		if (!waitpid(*pid, NULL, WNOHANG))
			dropped.items[left++] = *pid;
	}
	dropped.count = left;
}

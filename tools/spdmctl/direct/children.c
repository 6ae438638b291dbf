// SPDX-License-Identifier: GPL-2.0
/*
 * Each drive is asked by a process of its own. A command that hangs can hold its process in the
 * kernel for minutes, beyond any signal, so one that is late is killed and not waited for.
 */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "direct.h"

#define MAX_CHILDREN	64
/* For a child that has met its own deadline to say so */
#define GRACE_MS	1000

struct child {
	struct target *target;		/* NULL if this place is free */
	int64_t deadline_ms;
	struct requester_result *result;	/* shared with it */
	int parts;
	pid_t pid;
};

int64_t clock_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Whoever reads our output waits until each holder has closed it, so the child holds none. */
static __noreturn void run_child(const struct child *child, const struct requester_options *options)
{
	const int parts = dup2(child->parts, STDERR_FILENO + 1);

	closefrom(STDERR_FILENO + 2);
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		close(fd);
	requester_attest(&child->target->access, options, child->target->taken, child->result,
			 parts);
	_exit(0);
}

static void release(struct child *child)
{
	if (child->result != MAP_FAILED)
		munmap(child->result, sizeof(*child->result));
	if (child->parts >= 0)
		close(child->parts);
	child->target = NULL;
}

static void start(struct child *child, struct target *target,
		  const struct requester_options *options)
{
	*child = (struct child){
		.target = target,
		.deadline_ms = clock_ms() + options->timeout_ms + GRACE_MS,
		.parts = memfd_create("parts", MFD_CLOEXEC),
	};
	child->result = mmap(NULL, sizeof(*child->result), PROT_READ | PROT_WRITE,
			     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	child->pid = child->parts < 0 || child->result == MAP_FAILED ? -1 : fork();
	if (!child->pid)
		run_child(child, options);
	if (child->pid > 0)
		return;
	target->error = failure("cannot start a process to ask it: %s", strerror(errno));
	release(child);
}

static struct error *read_parts(const struct child *child, struct target *target)
{
	off_t offset = 0;

	for (int part = 0; part < PART_COUNT; part++) {
		const size_t size = target->result.sizes[part];

		target->parts[part] = (struct bytes){ must(calloc(size ?: 1, 1)), size };
		if (pread(child->parts, target->parts[part].data, size, offset) != (ssize_t)size)
			return failure("cannot read what its process has found");
		offset += (off_t)size;
	}
	return NULL;
}

/* Frees the child's place if it has ended, or is late. A late one's result stays unfinished. */
static void collect(struct child *child)
{
	struct target *target = child->target;
	int status = 0;
	const bool ended = waitpid(child->pid, &status, WNOHANG) != 0;

	if (!ended && clock_ms() < child->deadline_ms)
		return;
	if (!ended)
		kill(child->pid, SIGKILL);
	target->result = *child->result;
	if (!ended) {
		target->result.outcome = OUTCOME_UNFINISHED;
		/* They serve only a report, and it may have been writing them. */
		error_free(read_parts(child, target));
	} else if (WIFSIGNALED(status)) {
		target->error = failure("its process has died: %s", strsignal(WTERMSIG(status)));
	} else {
		target->error = read_parts(child, target);
	}
	release(child);
}

/* Waits for a child to end or be late. Returns false if there is none. */
static bool await_children(struct child *children, const sigset_t *ending)
{
	int64_t left_ms = INT64_MAX;

	for (struct child *child = children; child < children + MAX_CHILDREN; child++) {
		if (child->target && child->deadline_ms - clock_ms() < left_ms)
			left_ms = child->deadline_ms - clock_ms();
	}
	if (left_ms == INT64_MAX)
		return false;
	if (left_ms > 0)
		sigtimedwait(ending, NULL,
			     &(struct timespec){ left_ms / 1000, left_ms % 1000 * 1000000 });
	for (struct child *child = children; child < children + MAX_CHILDREN; child++) {
		if (child->target)
			collect(child);
	}
	return true;
}

static struct child *free_place(struct child *children, const sigset_t *ending)
{
	for (;; await_children(children, ending)) {
		for (struct child *child = children; child < children + MAX_CHILDREN; child++) {
			if (!child->target)
				return child;
		}
	}
}

/* Gives each target that is to be asked its result, or an error. */
void ask_targets(struct targets *targets, const struct requester_options *options)
{
	struct child children[MAX_CHILDREN] = {};
	sigset_t ending, before;

	sigemptyset(&ending);
	sigaddset(&ending, SIGCHLD);
	sigprocmask(SIG_BLOCK, &ending, &before);
	for_each(target, targets) {
		if (target->to_ask && !target->error && !target->left_to_module)
			start(free_place(children, &ending), target, options);
	}
	while (await_children(children, &ending))
		;
	sigprocmask(SIG_SETMASK, &before, NULL);
}

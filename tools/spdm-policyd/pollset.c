// SPDX-License-Identifier: GPL-2.0
/*
 * The one place where the daemon sleeps. Each part adds its descriptors and its deadline. After any
 * wake-up every part checks for work without blocking, so poll()'s results are not needed.
 */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "policyd.h"

int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* A negative descriptor is ignored. */
void pollset_add(struct pollset *set, int descriptor, short events)
{
	*list_add(&set->descriptors) = (struct pollfd){ .fd = descriptor, .events = events };
}

/* Waits for the child's output. SIGCHLD reports its exit. */
void pollset_add_child(struct pollset *set, const struct child *child)
{
	if (child->pid)
		pollset_add(set, child->pipe, POLLIN);
}

void pollset_until(struct pollset *set, int64_t deadline)
{
	if (deadline < set->deadline)
		set->deadline = deadline;
}

/* Leaves @set empty. */
struct error *pollset_wait(struct pollset *set)
{
	int64_t left = set->deadline - now_ms();
	int timeout = left < 0 ? 0 : left > INT_MAX ? -1 : (int)left;
	struct error *error = NULL;

	if (poll(set->descriptors.items, set->descriptors.count, timeout) < 0 && errno != EINTR &&
	    errno != ENOMEM)
		error = failure("cannot wait for events: %s", strerror(errno));
	free(set->descriptors.items);
	*set = (struct pollset){ .deadline = NEVER };
	return error;
}

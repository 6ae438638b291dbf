/* SPDX-License-Identifier: GPL-2.0 */
/* One connection's tasks, whichever transport carries them. */
#ifndef RELAY_PORT_H
#define RELAY_PORT_H

#include <sys/queue.h>

#include "relay/relay.h"

struct port;

/*
 * Tells the host that @task has ended, with @len bytes of its data.  Called once for each task,
 * under the port's lock.  If @reply says "dropped" the task may still be running, and only its
 * request may be read.
 */
typedef void port_answer_fn(struct port *port, const struct task *task,
			    const struct relay_reply *reply, size_t len);

struct port {
	int fd;
	struct slot *slot;
	const struct command_set *commands;
	port_answer_fn *answer;
	/* Guards @jobs and writing to @fd. */
	pthread_mutex_t lock;
	pthread_cond_t job_ended;
	LIST_HEAD(, job) jobs;
};

void port_open(struct port *port, struct slot *slot, int fd, port_answer_fn *answer);

/* Ends the connection, drops its tasks, and waits for those that are running. */
void port_close(struct port *port);

/* With room for the request's data.  The caller frees it, or gives it to port_start(). */
struct task *task_create(const struct relay_request *request);
void task_free(struct task *task);

/* Runs a command, or an abort or reset, on @drive.  Only the connection's own thread calls this. */
void port_start(struct port *port, struct drive *drive, struct task *task);

#endif

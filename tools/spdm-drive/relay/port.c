// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a connection's commands, slow ones beside the others, and drops those that the host aborts
 * or resets.
 */
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "relay/port.h"

struct job {
	struct task task;	/* first, so that a task's address is its job's */
	struct port *port;
	/* Under the port's lock: */
	bool running;
	bool answered;
	LIST_ENTRY(job) node;
};

static const struct command_set *const command_sets[DRIVE_KIND_COUNT] = {
	[DRIVE_SCSI]	= &scsi_command_set,
	[DRIVE_ATA]	= &ata_command_set,
	[DRIVE_EMMC]	= &card_command_set,
	[DRIVE_SD]	= &card_command_set,
};

void task_return(struct task *task, const void *data, size_t len)
{
	task->returned = smaller(len, task->len);
	memcpy(task->data, data, task->returned);
}

bool task_can_transfer(const struct task *task, bool out, uint64_t len)
{
	return !len || (len <= task->len &&
			task->request.kind == (out ? RELAY_DATA_OUT : RELAY_DATA_IN));
}

struct task *task_create(const struct relay_request *request)
{
	struct job *job = calloc(1, sizeof(*job));

	must(job);
	job->task.request = *request;
	job->task.len = le32toh(request->len);
	job->task.data = calloc(1, job->task.len + 1);
	must(job->task.data);
	return &job->task;
}

void task_free(struct task *task)
{
	free(task->data);
	free(task);
}

static void answer(struct job *job, struct relay_reply reply, size_t len)
{
	if (job->answered)
		return;
	job->answered = true;
	job->port->answer(job->port, &job->task, &reply, len);
}

static void free_if_ended(struct job *job)
{
	if (job->running || !job->answered)
		return;
	LIST_REMOVE(job, node);
	pthread_cond_signal(&job->port->job_ended);
	task_free(&job->task);
}

/* Drops the job with @tag, or all if it is NULL.  A running job's result is discarded. */
static void drop(struct port *port, const __le32 *tag)
{
	struct job *job, *next;

	pthread_mutex_lock(&port->lock);
	for (job = LIST_FIRST(&port->jobs); job; job = next) {
		next = LIST_NEXT(job, node);
		if (tag && job->task.request.tag != *tag)
			continue;
		answer(job, (struct relay_reply) { .dropped = 1 }, 0);
		free_if_ended(job);
	}
	pthread_mutex_unlock(&port->lock);
}

static void finish(struct job *job)
{
	struct task *task = &job->task;
	struct port *port = job->port;

	pthread_mutex_lock(&port->lock);
	job->running = false;
	if (!task->stalled)
		answer(job, task->reply, task->request.kind == RELAY_DATA_IN ? task->returned : 0);
	free_if_ended(job);
	pthread_mutex_unlock(&port->lock);
}

/* A delayed READ or WRITE has been executed already, so that no reset can overtake it. */
static void *job_thread(void *argument)
{
	struct job *job = argument;

	if (job->task.delay_ms)
		usleep(job->task.delay_ms * 1000);
	else
		job->port->commands->execute(&job->task);
	finish(job);
	return NULL;
}

static void manage(struct port *port, struct task *task)
{
	const uint8_t kind = task->request.kind;

	drop(port, kind == RELAY_ABORT ? &task->request.victim : NULL);
	if (kind == RELAY_ABORT)
		drive_count(task->drive, DRIVE_STAT_ABORTS);
	else if (kind == RELAY_POWER_OFF)
		slot_power_cycle(port->slot);
	else
		port->commands->reset(task);
}

void port_start(struct port *port, struct drive *drive, struct task *task)
{
	struct job *job = (struct job *)task;
	bool slow = false;
	pthread_t thread;

	job->port = port;
	task->drive = drive;
	inject_before_task(task);
	if (task->request.kind >= RELAY_ABORT)
		manage(port, task);
	else if (port->commands->is_slow && port->commands->is_slow(task))
		slow = true;
	else
		port->commands->execute(task);

	pthread_mutex_lock(&port->lock);
	job->running = true;
	LIST_INSERT_HEAD(&port->jobs, job, node);
	pthread_mutex_unlock(&port->lock);

	if (slow || task->delay_ms) {
		must(!pthread_create(&thread, NULL, job_thread, job));
		pthread_detach(thread);
	} else {
		finish(job);
	}
}

void port_open(struct port *port, struct slot *slot, int fd, port_answer_fn *answer)
{
	*port = (struct port) {
		.fd = fd,
		.slot = slot,
		.commands = command_sets[slot->kind],
		.answer = answer,
	};
	pthread_mutex_init(&port->lock, NULL);
	pthread_cond_init(&port->job_ended, NULL);
}

void port_close(struct port *port)
{
	shutdown(port->fd, SHUT_RDWR);
	drop(port, NULL);
	pthread_mutex_lock(&port->lock);
	while (!LIST_EMPTY(&port->jobs))
		pthread_cond_wait(&port->job_ended, &port->lock);
	pthread_mutex_unlock(&port->lock);
}

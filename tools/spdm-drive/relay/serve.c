// SPDX-License-Identifier: GPL-2.0
/*
 * Serves one host adapter: runs its commands, slow ones beside the others, and
 * drops those that it aborts or resets.
 */
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/socket.h>

#include "net.h"
#include "relay/relay.h"

struct job {
	struct task task;
	struct port *port;
	/* Under the port's lock: */
	bool running;
	bool answered;
	LIST_ENTRY(job) node;
};

struct port {
	int fd;
	const struct command_set *commands;
	atomic_bool attention[RELAY_MAX_LUNS];
	/* Guards @jobs and writing to @fd. */
	pthread_mutex_t lock;
	pthread_cond_t job_ended;
	LIST_HEAD(, job) jobs;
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

void put_text(uint8_t *field, size_t width, const char *text)
{
	memset(field, ' ', width);
	memcpy(field, text, strnlen(text, width));
}

static void answer(struct job *job, struct relay_reply reply, size_t len)
{
	const int fd = job->port->fd;

	if (job->answered)
		return;
	job->answered = true;
	reply.tag = job->task.request.tag;
	reply.len = htole32(len);
	if (!net_write(fd, &reply, sizeof(reply)) || !net_write(fd, job->task.data, len))
		shutdown(fd, SHUT_RDWR);
}

static void free_job(struct job *job)
{
	free(job->task.data);
	free(job);
}

static void free_if_ended(struct job *job)
{
	if (job->running || !job->answered)
		return;
	LIST_REMOVE(job, node);
	pthread_cond_signal(&job->port->job_ended);
	free_job(job);
}

/* The job with this tag, or without one all.  A job that is running finishes unheard. */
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

static void *run(void *argument)
{
	struct job *job = argument;
	struct task *task = &job->task;
	struct port *port = job->port;
	const uint8_t kind = task->request.kind;

	if (kind < RELAY_ABORT)
		port->commands->execute(task);

	pthread_mutex_lock(&port->lock);
	job->running = false;
	if (!task->stalled)
		answer(job, task->reply, kind == RELAY_DATA_IN ? task->returned : 0);
	free_if_ended(job);
	pthread_mutex_unlock(&port->lock);
	return NULL;
}

static void start(struct port *port, struct job *job)
{
	struct task *task = &job->task;
	pthread_t thread;

	if (task->request.kind == RELAY_ABORT) {
		drive_count(task->drive, DRIVE_STAT_ABORTS);
		drop(port, &task->request.victim);
	} else if (task->request.kind == RELAY_RESET) {
		drive_count(task->drive, DRIVE_STAT_BUS_RESETS);
		drop(port, NULL);
		drive_reset(task->drive);
		port->commands->reset(task);
	}

	pthread_mutex_lock(&port->lock);
	job->running = true;
	LIST_INSERT_HEAD(&port->jobs, job, node);
	pthread_mutex_unlock(&port->lock);

	if (task->request.kind < RELAY_ABORT && port->commands->is_slow(task)) {
		must(!pthread_create(&thread, NULL, run, job));
		pthread_detach(thread);
	} else {
		run(job);
	}
}

/* NULL at the end of the stream, or for what no adapter sends. */
static struct job *receive(struct port *port, struct drive *drive)
{
	struct relay_request request;
	struct job *job;
	size_t len;

	if (!net_read(port->fd, &request, sizeof(request)))
		return NULL;
	len = le32toh(request.len);
	if (len > RELAY_MAX_DATA || request.kind > RELAY_RESET || request.lun >= RELAY_MAX_LUNS)
		return NULL;

	job = calloc(1, sizeof(*job));
	must(job);
	job->port = port;
	job->task = (struct task) {
		.drive = drive,
		.request = request,
		.data = calloc(1, len + 1),
		.len = len,
		.attention = port->attention,
	};
	must(job->task.data);
	if (request.kind != RELAY_DATA_OUT || net_read(port->fd, job->task.data, len))
		return job;
	free_job(job);
	return NULL;
}

static uint8_t bus_of(struct drive *drive)
{
	if (drive->kind == DRIVE_ATA)
		return RELAY_BUS_ATA;
	return drive_number(drive, DRIVE_USB) ? RELAY_BUS_USB : RELAY_BUS_SCSI;
}

void relay_serve(struct drive *drive, int fd)
{
	struct port port = {
		.fd = fd,
		.commands = drive->kind == DRIVE_ATA ? &ata_command_set : &scsi_command_set,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.job_ended = PTHREAD_COND_INITIALIZER,
	};
	struct task power_on = { .drive = drive, .attention = port.attention };
	const uint8_t bus = bus_of(drive);
	struct job *job;

	if (!net_write(fd, &bus, sizeof(bus)))
		return;

	port.commands->reset(&power_on);
	while ((job = receive(&port, drive)))
		start(&port, job);

	shutdown(fd, SHUT_RDWR);
	drop(&port, NULL);
	pthread_mutex_lock(&port.lock);
	while (!LIST_EMPTY(&port.jobs))
		pthread_cond_wait(&port.job_ended, &port.lock);
	pthread_mutex_unlock(&port.lock);
}

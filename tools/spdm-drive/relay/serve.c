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
#include <unistd.h>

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
	struct slot *slot;
	/* Guards @jobs and writing to @fd. */
	pthread_mutex_t lock;
	pthread_cond_t job_ended;
	LIST_HEAD(, job) jobs;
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

static void start(struct port *port, struct job *job)
{
	struct task *task = &job->task;
	bool slow = false;
	pthread_t thread;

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

/* NULL at the end of the stream, or for a malformed request. */
static struct job *receive(struct port *port)
{
	struct relay_request request;
	struct job *job;
	size_t len;

	if (!net_read(port->fd, &request, sizeof(request)))
		return NULL;
	len = le32toh(request.len);
	if (len > RELAY_MAX_DATA || request.kind > RELAY_POWER_OFF ||
	    request.lun >= RELAY_MAX_LUNS || request.cdb_len > RELAY_CDB_SIZE)
		return NULL;

	job = calloc(1, sizeof(*job));
	must(job);
	job->port = port;
	job->task = (struct task) {
		.drive = slot_occupant(port->slot),
		.request = request,
		.data = calloc(1, len + 1),
		.len = len,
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
	if (drive_kind_is_card(drive->kind))
		return drive_number(drive, DRIVE_HOST_CMD23) ? RELAY_BUS_MMC : RELAY_BUS_PLAIN_MMC;
	if (drive_number(drive, DRIVE_RAID))
		return RELAY_BUS_RAID;
	return drive_number(drive, DRIVE_USB) ? RELAY_BUS_USB : RELAY_BUS_SCSI;
}

void relay_serve(struct slot *slot, int fd)
{
	struct drive *drive = slot_occupant(slot);
	struct port port = {
		.fd = fd,
		.slot = slot,
		.commands = command_sets[drive->kind],
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.job_ended = PTHREAD_COND_INITIALIZER,
	};
	const uint8_t bus = bus_of(drive);
	struct job *job;

	if (!net_write(fd, &bus, sizeof(bus)))
		return;

	drive_spin_up(drive);
	if (drive->kind == DRIVE_SCSI)
		drive_raise_attention(drive, ATTENTION_RESET);
	while ((job = receive(&port)))
		start(&port, job);

	shutdown(fd, SHUT_RDWR);
	drop(&port, NULL);
	pthread_mutex_lock(&port.lock);
	while (!LIST_EMPTY(&port.jobs))
		pthread_cond_wait(&port.job_ended, &port.lock);
	pthread_mutex_unlock(&port.lock);
}

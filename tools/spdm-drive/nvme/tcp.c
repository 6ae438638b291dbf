// SPDX-License-Identifier: GPL-2.0
/*
 * NVMe/TCP, as a controller without digests: PDUs in, whole commands to
 * nvme_execute(), PDUs out.  A host that breaks the protocol loses the connection.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "net.h"
#include "nvme.h"

enum pdu_type {
	PDU_ICREQ = 0,
	PDU_ICRESP = 1,
	PDU_COMMAND = 4,
	PDU_RESPONSE = 5,
	PDU_H2C_DATA = 6,
	PDU_C2H_DATA = 7,
	PDU_R2T = 9,
};

/* Offsets: the common header, then ICResp, the data PDUs and R2T, and a response. */
enum { AT_TYPE = 0, AT_FLAGS = 1, AT_HLEN = 2, AT_PDO = 3, AT_PLEN = 4, COMMON_SIZE = 8 };
enum { AT_MAXH2CDATA = 12, IC_SIZE = 128 };
enum { AT_CCCID = 8, AT_TTAG = 10, AT_OFFSET = 12, AT_LENGTH = 16, TRANSFER_SIZE = 24 };
enum { AT_RESULT = 8, AT_SQID = 18, AT_CID = 20, AT_STATUS = 22, RESPONSE_SIZE = 24 };

#define LAST_PDU 0x04

static uint8_t *put_header(struct bytes *out, enum pdu_type type, size_t size, size_t data_len)
{
	uint8_t *header = bytes_fill(out, 0, size);

	header[AT_TYPE] = type;
	header[AT_HLEN] = size;
	header[AT_PDO] = data_len ? size : 0;
	le_write(header + AT_PLEN, size + data_len, 4);
	return header;
}

/* A failure shows at the connection's next read. */
static void send_and_free(struct nvme_queue *queue, struct bytes *out)
{
	pthread_mutex_lock(&queue->lock);
	net_write(queue->fd, out->data, out->len);
	pthread_mutex_unlock(&queue->lock);
	bytes_free(out);
}

static void complete(struct nvme_command *command)
{
	const enum nvme_status status = command->status;
	struct bytes out = { 0 };
	uint8_t *pdu;

	if (status == NVME_SUCCESS && command->reply_len) {
		pdu = put_header(&out, PDU_C2H_DATA, TRANSFER_SIZE, command->reply_len);
		pdu[AT_FLAGS] = LAST_PDU;
		memcpy(pdu + AT_CCCID, command->sqe + SQE_CID, 2);
		le_write(pdu + AT_LENGTH, command->reply_len, 4);
		bytes_put(&out, command->data, command->reply_len);
	}
	if (status != NVME_NO_COMPLETION) {
		pdu = put_header(&out, PDU_RESPONSE, RESPONSE_SIZE, 0);
		le_write(pdu + AT_RESULT, command->result, 4);
		le_write(pdu + AT_RESULT + 4, command->result >> 32, 4);
		le_write(pdu + AT_SQID, command->queue->id, 2);
		memcpy(pdu + AT_CID, command->sqe + SQE_CID, 2);
		le_write(pdu + AT_STATUS, status << 1, 2);
		send_and_free(command->queue, &out);
	}
	if (command->afterwards)
		command->afterwards(command->queue);
	free(command);
}

static void *work(void *argument)
{
	struct nvme_command *command = argument;
	struct nvme_queue *queue = command->queue;

	if (command->delay_ms)
		usleep(command->delay_ms * 1000);
	else
		command->status = nvme_execute(command);
	complete(command);
	pthread_mutex_lock(&queue->lock);
	queue->workers--;
	pthread_cond_signal(&queue->idle);
	pthread_mutex_unlock(&queue->lock);
	return NULL;
}

static bool start(struct nvme_command *command)
{
	struct nvme_queue *queue = command->queue;
	pthread_t thread;
	bool room;

	if (!nvme_may_block(command)) {
		command->status = nvme_execute(command);
		if (!command->delay_ms) {
			complete(command);
			return true;
		}
	}
	pthread_mutex_lock(&queue->lock);
	room = queue->workers < NVME_QUEUE_DEPTH;
	queue->workers += room;
	pthread_mutex_unlock(&queue->lock);
	if (!room) {
		free(command);
		return false;
	}
	must(!pthread_create(&thread, NULL, work, command));
	pthread_detach(thread);
	return true;
}

static bool request_data(struct nvme_command *command)
{
	struct nvme_queue *queue = command->queue;
	struct bytes out = { 0 };
	size_t tag = 0;
	uint8_t *pdu;

	while (tag < NVME_QUEUE_DEPTH && queue->awaiting_data[tag])
		tag++;
	if (tag == NVME_QUEUE_DEPTH) {
		free(command);
		return false;
	}
	queue->awaiting_data[tag] = command;

	pdu = put_header(&out, PDU_R2T, TRANSFER_SIZE, 0);
	memcpy(pdu + AT_CCCID, command->sqe + SQE_CID, 2);
	le_write(pdu + AT_TTAG, tag, 2);
	le_write(pdu + AT_LENGTH, command->len, 4);
	send_and_free(queue, &out);
	return true;
}

static bool on_icreq(struct nvme_queue *queue, const uint8_t *header, size_t data_len)
{
	struct bytes out = { 0 };

	(void)header;
	le_write(put_header(&out, PDU_ICRESP, IC_SIZE, 0) + AT_MAXH2CDATA, DRIVE_MAX_TRANSFER, 4);
	send_and_free(queue, &out);
	return !data_len;
}

static bool on_command(struct nvme_queue *queue, const uint8_t *header, size_t data_len)
{
	const uint8_t *sqe = header + COMMON_SIZE;
	size_t len = le_read(sqe + SQE_SGL_LENGTH, 4);
	struct nvme_command *command;

	if (len > DRIVE_MAX_TRANSFER || (data_len && data_len != len))
		return false;
	command = calloc(1, sizeof(*command) + len);
	must(command);
	command->queue = queue;
	command->len = len;
	memcpy(command->sqe, sqe, NVME_SQE_SIZE);
	if (!net_read(queue->fd, command->data, data_len)) {
		free(command);
		return false;
	}
	return nvme_takes_data(sqe) && data_len < len ? request_data(command) : start(command);
}

static bool on_data(struct nvme_queue *queue, const uint8_t *header, size_t data_len)
{
	size_t tag = le_read(header + AT_TTAG, 2);
	struct nvme_command *command = tag < NVME_QUEUE_DEPTH ? queue->awaiting_data[tag] : NULL;

	if (!command || le_read(header + AT_OFFSET, 4) != command->received ||
	    data_len > command->len - command->received ||
	    !net_read(queue->fd, command->data + command->received, data_len))
		return false;
	command->received += data_len;
	if (command->received < command->len)
		return true;
	queue->awaiting_data[tag] = NULL;
	return start(command);
}

static const struct {
	size_t size;
	bool (*handle)(struct nvme_queue *queue, const uint8_t *header, size_t data_len);
} pdus[] = {
	[PDU_ICREQ]	= { IC_SIZE, on_icreq },
	[PDU_COMMAND]	= { COMMON_SIZE + NVME_SQE_SIZE, on_command },
	[PDU_H2C_DATA]	= { TRANSFER_SIZE, on_data },
};

static bool serve_pdu(struct nvme_queue *queue)
{
	uint8_t header[IC_SIZE];
	size_t type, size, total;

	if (!net_read(queue->fd, header, COMMON_SIZE))
		return false;
	type = header[AT_TYPE];
	size = header[AT_HLEN];
	total = le_read(header + AT_PLEN, 4);
	return type < COUNT_OF(pdus) && pdus[type].handle && size == pdus[type].size &&
	       total >= size && net_read(queue->fd, header + COMMON_SIZE, size - COMMON_SIZE) &&
	       pdus[type].handle(queue, header, total - size);
}

void nvme_serve(int fd)
{
	struct nvme_queue queue = {
		.fd = fd,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.idle = PTHREAD_COND_INITIALIZER,
	};

	while (serve_pdu(&queue))
		;
	shutdown(fd, SHUT_RDWR);
	if (queue.drive) {
		slot_unlink(queue.drive->slot, fd);
		firmware_watch_end(queue.drive, &queue.watch);
	}

	pthread_mutex_lock(&queue.lock);
	while (queue.workers)
		pthread_cond_wait(&queue.idle, &queue.lock);
	pthread_mutex_unlock(&queue.lock);
	for (size_t tag = 0; tag < NVME_QUEUE_DEPTH; tag++)
		free(queue.awaiting_data[tag]);
	if (queue.drive)
		slot_put(queue.drive->slot);
}

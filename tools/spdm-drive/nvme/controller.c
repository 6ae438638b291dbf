// SPDX-License-Identifier: GPL-2.0
/* The commands of an NVMe over Fabrics controller with one namespace and one I/O queue. */
#include <limits.h>
#include <string.h>
#include <sys/socket.h>

#include "nvme.h"
#include "security/words.h"

#define OPCODE_FABRICS		0x7f
#define OPCODE_SECURITY_SEND	0x81
#define OPCODE_SECURITY_RECEIVE	0x82
#define OPCODE_WRITE		0x01
#define OPCODE_READ		0x02
#define FCTYPE_CONNECT		0x01
#define HOST_TO_CONTROLLER	0x01	/* in an opcode or an FCTYPE */

enum { CONNECT_AT_SUBNQN = 256, NQN_SIZE = 256, CONNECT_DATA_SIZE = 1024 };
enum {
	PROPERTY_CAP = 0x00,
	PROPERTY_VS = 0x08,
	PROPERTY_CC = 0x14,
	PROPERTY_CSTS = 0x1c,
	PROPERTY_NSSR = 0x20,
};
enum { FEATURE_QUEUES = 0x07, FEATURE_EVENTS = 0x0b, FEATURE_KEEP_ALIVE = 0x0f };
enum { LOG_HEALTH = 0x02, HEALTH_AT_TEMPERATURE = 1, HEALTH_AT_SPARE = 3, LOG_SIZE = 512 };
enum { LOG_EFFECTS = 0x05, EFFECTS_AT_IO = 1024, EFFECTS_SIZE = 4096, EFFECTS_SUPPORTED = 0x01 };

#define CAP_TIMEOUT		(15ULL << 24)
#define CAP_NSSRS		(1ULL << 36)
#define CAP_NVM_COMMAND_SET	(1ULL << 37)
#define CC_ENABLE		0x0001
#define CC_SHUTDOWN		0xc000
#define CSTS_READY		0x1
#define CSTS_SHUTDOWN_COMPLETE	0x8
#define CSTS_PROCESSING_PAUSED	0x20
#define NSSR_RESET		0x4e564d65
#define ROOM_KELVIN		295

static const struct data_command data_commands[] = {
	{ 0x00, DRIVE_STAT_FLUSHES },
	{ 0x01, DRIVE_STAT_WRITES },
	{ 0x02, DRIVE_STAT_READS },
	{ 0x04, DRIVE_STAT_WRITES },		/* Write Uncorrectable */
	{ 0x05, DRIVE_STAT_VERIFIES },		/* Compare */
	{ 0x08, DRIVE_STAT_WRITE_ZEROES },
	{ 0x09, DRIVE_STAT_DISCARDS },		/* Dataset Management */
	{ 0x0c, DRIVE_STAT_VERIFIES },
	{ }
};

static struct slot *find_subsystem(char *nqn)
{
	size_t prefix = strlen(NVME_NQN_PREFIX);
	struct slot *slot;
	unsigned int id;

	nqn[NQN_SIZE - 1] = '\0';
	if (strncmp(nqn, NVME_NQN_PREFIX, prefix) != 0 ||
	    !parse_unsigned(nqn + prefix, 1, UINT_MAX, &id))
		return NULL;
	slot = slot_find(id);
	if (!slot || slot->kind == DRIVE_NVME)
		return slot;
	slot_put(slot);
	return NULL;
}

static enum nvme_status connect_queue(struct nvme_command *command)
{
	struct nvme_queue *queue = command->queue;
	unsigned int id = nvme_dword(command, SQE_CDW10) >> 16;
	struct slot *slot;

	if (command->len != CONNECT_DATA_SIZE)
		return NVME_SGL_LENGTH_INVALID;
	slot = find_subsystem((char *)command->data + CONNECT_AT_SUBNQN);
	if (!slot)
		return NVME_CONNECT_INVALID;
	queue->drive = slot_connect(slot, queue->fd, !id);
	/* A reset has ended the controller.  Linux would give the subsystem up for Do Not Retry. */
	if (!queue->drive) {
		slot_put(slot);
		return NVME_CONTROLLER_BUSY;
	}
	queue->id = id;
	firmware_watch_begin(queue->drive, &queue->watch);
	command->result = slot->path;
	return NVME_SUCCESS;
}

static enum nvme_status get_property(struct nvme_command *command)
{
	bool paused = firmware_is_activating(command->queue->drive);
	uint32_t cc = command->queue->configuration;
	const struct {
		uint32_t offset;
		uint64_t value;
	} properties[] = {
		{ PROPERTY_CAP, CAP_NVM_COMMAND_SET | CAP_NSSRS | CAP_TIMEOUT |
				(NVME_QUEUE_DEPTH - 1) },
		{ PROPERTY_VS, NVME_VERSION },
		{ PROPERTY_CC, cc },
		{ PROPERTY_CSTS, (cc & CC_ENABLE ? CSTS_READY : 0) |
				 (paused ? CSTS_PROCESSING_PAUSED : 0) |
				 (cc & CC_SHUTDOWN ? CSTS_SHUTDOWN_COMPLETE : 0) },
	};

	for (size_t i = 0; i < COUNT_OF(properties); i++) {
		if (properties[i].offset == nvme_dword(command, SQE_CDW11)) {
			command->result = properties[i].value;
			return NVME_SUCCESS;
		}
	}
	return NVME_INVALID_FIELD;
}

static void reset_path(struct drive *path, const void *argument)
{
	(void)argument;
	drive_count(path, DRIVE_STAT_SUBSYSTEM_RESETS);
	slot_reset_subsystem(path->slot);
}

/*
 * The queue that asked for the reset stays connected, to a disabled controller.  Linux writes CC on
 * it next, and during a reset it would notice a closed connection only by that command's timeout.
 */
static void reset_subsystem(struct nvme_queue *queue)
{
	struct slot *slot = queue->drive->slot;

	queue->configuration = 0;
	slot_unlink(slot, queue->fd);
	slot_each_path(queue->drive, reset_path, NULL);
	if (!slot_link(slot, queue->fd))
		shutdown(queue->fd, SHUT_RDWR);
}

static void shut_down(struct nvme_queue *queue)
{
	slot_stopped(queue->drive->slot);
}

/* Every way to reset a controller, a lost connection too, ends with the host enabling it. */
static enum nvme_status set_property(struct nvme_command *command)
{
	struct nvme_queue *queue = command->queue;
	uint32_t offset = nvme_dword(command, SQE_CDW11), value = nvme_dword(command, SQE_CDW12);

	if (offset == PROPERTY_NSSR) {
		command->afterwards = value == NSSR_RESET ? reset_subsystem : NULL;
		return NVME_SUCCESS;
	}
	if (offset != PROPERTY_CC)
		return NVME_INVALID_FIELD;
	if (value & ~queue->configuration & CC_ENABLE) {
		drive_count(queue->drive, DRIVE_STAT_CONTROLLER_RESETS);
		drive_reset(queue->drive, RESET_SPDM);
	}
	if (value & CC_SHUTDOWN)
		command->afterwards = shut_down;
	queue->configuration = value;
	return NVME_SUCCESS;
}

/* A result of 0 grants one I/O queue. */
static enum nvme_status feature(struct nvme_command *command)
{
	uint8_t id = command->sqe[SQE_CDW10];

	if (id == FEATURE_QUEUES || id == FEATURE_EVENTS || id == FEATURE_KEEP_ALIVE)
		return NVME_SUCCESS;
	return NVME_INVALID_FIELD;
}

/* Linux lets a user pass through only the I/O commands that are listed here. */
static enum nvme_status get_effects_log(struct nvme_command *command)
{
	if (command->len != EFFECTS_SIZE)
		return NVME_INVALID_FIELD;
	for (size_t opcode = 0; opcode <= OPCODE_READ; opcode++)
		command->data[EFFECTS_AT_IO + 4 * opcode] = EFFECTS_SUPPORTED;
	command->reply_len = EFFECTS_SIZE;
	return NVME_SUCCESS;
}

static enum nvme_status get_log_page(struct nvme_command *command)
{
	uint8_t id = command->sqe[SQE_CDW10];

	if (id == LOG_EFFECTS)
		return get_effects_log(command);
	if (id != LOG_HEALTH && id != NVME_LOG_FIRMWARE)
		return NVME_INVALID_LOG_PAGE;
	if (command->len != LOG_SIZE)
		return NVME_INVALID_FIELD;
	if (id == NVME_LOG_FIRMWARE) {
		nvme_firmware_log(command->queue->drive, command->data);
	} else {
		le_write(command->data + HEALTH_AT_TEMPERATURE, ROOM_KELVIN, 2);
		command->data[HEALTH_AT_SPARE] = 100;
	}
	command->reply_len = LOG_SIZE;
	return NVME_SUCCESS;
}

static enum nvme_status succeed(struct nvme_command *command)
{
	(void)command;
	return NVME_SUCCESS;
}

/* DSP0286 7.1, and TCG SIIS Table 25 */
static enum nvme_status security(struct nvme_command *command)
{
	static const enum nvme_status statuses[] = {
		[DRIVE_GOOD]			= NVME_SUCCESS,
		[DRIVE_INVALID_FIELD]		= NVME_INVALID_FIELD,
		[DRIVE_INVALID_LENGTH]		= NVME_INVALID_FIELD,
		[DRIVE_INVALID_ENCAPSULATED]	= NVME_INVALID_FIELD,
		[DRIVE_SEQUENCE_ERROR]		= NVME_SEQUENCE_ERROR,
		[DRIVE_DATA_PROTECTION]		= NVME_ACCESS_DENIED,
		[DRIVE_INVALID_STATE]		= NVME_INVALID_FORMAT,
		[DRIVE_OPERATION_DENIED]	= NVME_OPERATION_DENIED,
		[DRIVE_INCORRECT_KEY]		= NVME_INCORRECT_KEY,
		[DRIVE_INVALID_KEY]		= NVME_INVALID_KEY_TAG,
		[DRIVE_INVALID_OPCODE]		= NVME_INVALID_OPCODE,
		[DRIVE_INTERNAL_ERROR]		= NVME_INTERNAL_ERROR,
		[DRIVE_STALLED]			= NVME_NO_COMPLETION,
		[DRIVE_WAS_RESET]		= NVME_NO_COMPLETION,
	};
	uint32_t cdw10 = nvme_dword(command, SQE_CDW10);
	uint8_t wire[NVME_SQE_SIZE] = { command->sqe[SQE_OPCODE] };
	char fields[80];
	struct drive_command transfer = {
		.send = command->sqe[SQE_OPCODE] == OPCODE_SECURITY_SEND,
		.protocol = cdw10 >> 24,
		.specific = cdw10 >> 8,
		.data = command->data,
		.len = nvme_dword(command, SQE_CDW11),
		.fields = fields,
		.wire = { wire, sizeof(wire) },
	};
	enum drive_status status;

	if (transfer.len > command->len)
		return NVME_SGL_LENGTH_INVALID;
	/* The flags, the identifier and the data pointer are the fabric's, and left as zeroes. */
	memcpy(wire + SQE_NSID, command->sqe + SQE_NSID, SQE_DPTR - SQE_NSID);
	memcpy(wire + SQE_CDW10, command->sqe + SQE_CDW10, NVME_SQE_SIZE - SQE_CDW10);
	snprintf(fields, sizeof(fields), "opcode=%02x nsid=%u cdw10=%08x cdw11=%08zx",
		 command->sqe[SQE_OPCODE], nvme_dword(command, SQE_NSID), cdw10, transfer.len);
	status = drive_security(command->queue->drive, &transfer);
	if (status == DRIVE_PEER_STATUS)
		return (transfer.peer_status & NVME_STATUS_MASK) ?: NVME_INTERNAL_ERROR;
	if (!transfer.send)
		command->reply_len = transfer.transfer;
	return statuses[status];
}

static enum nvme_status read_or_write(struct nvme_command *command)
{
	struct drive *drive = command->queue->drive;
	uint64_t block = (uint64_t)nvme_dword(command, SQE_CDW11) << 32 |
			 nvme_dword(command, SQE_CDW10);
	size_t count = (size_t)le_read(command->sqe + SQE_CDW12, 2) + 1;
	bool done;

	if (nvme_dword(command, SQE_NSID) != NVME_NAMESPACE_ID)
		return NVME_INVALID_NAMESPACE;
	if (count * DRIVE_BLOCK_SIZE != command->len)
		return NVME_SGL_LENGTH_INVALID;
	if (drive_denies(drive, command->sqe[SQE_OPCODE] == OPCODE_WRITE))
		return NVME_ACCESS_DENIED;
	if (command->sqe[SQE_OPCODE] == OPCODE_WRITE) {
		done = drive_write(drive, block, count, command->data);
	} else {
		done = drive_read(drive, block, count, command->data);
		command->reply_len = command->len;
	}
	return done ? NVME_SUCCESS : NVME_LBA_OUT_OF_RANGE;
}

enum command_set { UNCONNECTED, FABRICS, ADMIN, IO };

static const struct handler {
	enum command_set set;
	uint8_t code;
	enum nvme_status (*run)(struct nvme_command *command);
} handlers[] = {
	{ UNCONNECTED,	FCTYPE_CONNECT,		 connect_queue },
	{ FABRICS,	0x00,			 set_property },
	{ FABRICS,	0x04,			 get_property },
	{ ADMIN,	0x02,			 get_log_page },
	{ ADMIN,	0x06,			 nvme_identify },
	{ ADMIN,	0x09,			 feature },	/* Set Features */
	{ ADMIN,	0x0a,			 feature },	/* Get Features */
	{ ADMIN,	0x0c,			 nvme_await_event },
	{ ADMIN,	0x10,			 nvme_firmware_commit },
	{ ADMIN,	0x11,			 nvme_firmware_download },
	{ ADMIN,	0x18,			 succeed },	/* Keep Alive */
	{ ADMIN,	OPCODE_SECURITY_SEND,	 security },
	{ ADMIN,	OPCODE_SECURITY_RECEIVE, security },
	{ IO,		0x00,			 succeed },	/* Flush */
	{ IO,		OPCODE_WRITE,		 read_or_write },
	{ IO,		OPCODE_READ,		 read_or_write },
};

static uint8_t code_of(const uint8_t *sqe)
{
	return sqe[sqe[SQE_OPCODE] == OPCODE_FABRICS ? SQE_FCTYPE : SQE_OPCODE];
}

/* Until the host has connected and enabled the controller, only Fabrics commands are taken. */
static bool is_ready(const struct nvme_queue *queue)
{
	return queue->id || queue->configuration & CC_ENABLE;
}

static const struct handler *handler_of(const struct nvme_command *command)
{
	const struct nvme_queue *queue = command->queue;
	enum command_set set = queue->id ? IO : ADMIN;

	if (command->sqe[SQE_OPCODE] == OPCODE_FABRICS)
		set = queue->drive ? FABRICS : UNCONNECTED;
	else if (!is_ready(queue))
		return NULL;
	for (size_t i = 0; i < COUNT_OF(handlers); i++)
		if (handlers[i].set == set && handlers[i].code == code_of(command->sqe))
			return &handlers[i];
	return NULL;
}

bool nvme_takes_data(const uint8_t *sqe)
{
	return code_of(sqe) & HOST_TO_CONTROLLER;
}

bool nvme_may_block(const struct nvme_command *command)
{
	const struct handler *handler = handler_of(command);

	return handler && (handler->run == security || handler->run == nvme_await_event ||
			   handler->run == nvme_firmware_commit);
}

/* False if a reset has cut the connection.  Commands that the socket had buffered are dropped. */
static bool is_still_linked(struct nvme_command *command)
{
	struct drive *drive = command->queue->drive;
	bool linked;

	pthread_mutex_lock(&drive->slot->lock);
	linked = slot_has_link_locked(drive->slot, command->queue->fd);
	if (linked && drive_count_arrival(drive, data_commands, command->sqe[SQE_OPCODE], 0))
		command->delay_ms = drive_number(drive, DRIVE_IO_DELAY_MS);
	pthread_mutex_unlock(&drive->slot->lock);
	return linked;
}

enum nvme_status nvme_execute(struct nvme_command *command)
{
	const struct handler *handler = handler_of(command);

	if (command->queue->id && !is_still_linked(command))
		return NVME_NO_COMPLETION;
	if (handler)
		return handler->run(command);
	return is_ready(command->queue) ? NVME_INVALID_OPCODE : NVME_SEQUENCE_ERROR;
}

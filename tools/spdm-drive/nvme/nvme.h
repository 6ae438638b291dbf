/* SPDX-License-Identifier: GPL-2.0 */
/* Between the NVMe/TCP transport and the controller behind it. */
#ifndef NVME_H
#define NVME_H

#include "slot.h"

#define NVME_SQE_SIZE		64
#define NVME_QUEUE_DEPTH	128
#define NVME_CAPSULE_DATA	8192
#define NVME_NAMESPACE_ID	1
#define NVME_IDENTIFY_SIZE	4096
#define NVME_VERSION		0x00010300
#define NVME_LOG_FIRMWARE	0x03

/* An NQN is this prefix and a slot's number.  The first path's NQN names the subsystem. */
#define NVME_NQN_PREFIX		"nqn.2026-01.test.spdm-drive:"

/* Offsets in a submission queue entry */
enum {
	SQE_OPCODE = 0,
	SQE_CID = 2,
	SQE_NSID = 4,
	SQE_FCTYPE = 4,
	SQE_DPTR = 24,
	SQE_SGL_LENGTH = 32,
	SQE_CDW10 = 40,
	SQE_CDW11 = 44,
	SQE_CDW12 = 48,
};

/* A completion's Status field, without the phase tag */
enum nvme_status {
	NVME_SUCCESS = 0x0000,
	NVME_INVALID_OPCODE = 0x4001,
	NVME_INVALID_FIELD = 0x4002,
	NVME_INTERNAL_ERROR = 0x0006,
	NVME_INVALID_NAMESPACE = 0x400b,
	NVME_SEQUENCE_ERROR = 0x400c,
	NVME_SGL_LENGTH_INVALID = 0x400f,
	NVME_OPERATION_DENIED = 0x4015,
	NVME_INVALID_KEY_TAG = 0x4025,
	NVME_INCORRECT_KEY = 0x4028,
	NVME_LBA_OUT_OF_RANGE = 0x4080,
	NVME_INVALID_FIRMWARE_SLOT = 0x4106,
	NVME_INVALID_FIRMWARE_IMAGE = 0x4107,
	NVME_INVALID_LOG_PAGE = 0x4109,
	NVME_INVALID_FORMAT = 0x410a,
	NVME_CONTROLLER_BUSY = 0x0181,
	NVME_CONNECT_INVALID = 0x4182,
	NVME_ACCESS_DENIED = 0x4286,
	NVME_STATUS_MASK = 0x7fff,
	NVME_NO_COMPLETION = 0x8000,
};

/* One connection. */
struct nvme_queue {
	int fd;

	/* Connect sets these, once. */
	struct drive *drive;
	unsigned int id;

	_Atomic uint32_t configuration;	/* CC */
	struct firmware_watch watch;

	/* By transfer tag.  The connection's own thread alone uses this. */
	struct nvme_command *awaiting_data[NVME_QUEUE_DEPTH];

	/* Keeps PDUs whole, and guards the rest. */
	pthread_mutex_t lock;
	pthread_cond_t idle;
	unsigned int workers;
};

struct nvme_command {
	struct nvme_queue *queue;
	uint8_t sqe[NVME_SQE_SIZE];
	size_t len;		/* of the host's buffer */
	size_t received;
	size_t reply_len;	/* how much of @data goes to the host, on success */
	uint64_t result;
	enum nvme_status status;
	unsigned int delay_ms;	/* from its execution to its completion */
	void (*afterwards)(struct nvme_queue *queue);	/* runs once the completion is sent */
	uint8_t data[];
};

static inline uint32_t nvme_dword(const struct nvme_command *command, size_t offset)
{
	return le_read(command->sqe + offset, 4);
}

bool nvme_takes_data(const uint8_t *sqe);

/* Whether the command may block, in which case it must not delay Keep Alive. */
bool nvme_may_block(const struct nvme_command *command);

enum nvme_status nvme_execute(struct nvme_command *command);
enum nvme_status nvme_identify(struct nvme_command *command);
enum nvme_status nvme_firmware_download(struct nvme_command *command);
enum nvme_status nvme_firmware_commit(struct nvme_command *command);
enum nvme_status nvme_await_event(struct nvme_command *command);
void nvme_firmware_log(struct drive *drive, uint8_t *page);

#endif

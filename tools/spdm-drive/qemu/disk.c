// SPDX-License-Identifier: GPL-2.0
/*
 * The disk as a Network Block Device, so that the I/O of QEMU's controller is counted, locked
 * and swapped as any other drive's. It has the fixed newstyle handshake and simple replies.
 */
#include <string.h>
#include <unistd.h>

#include "net.h"
#include "qemu.h"

#define GREETING		"NBDMAGICIHAVEOPT\0\1"
#define OPTION_REPLY_MAGIC	"\x00\x03\xe8\x89\x04\x55\x65\xa9"
#define OPTION_EXPORT_NAME	1
#define OPTION_UNSUPPORTED	0x80000001
#define MAX_OPTION_SIZE		4096
/* NBD_FLAG_HAS_FLAGS.  No flushes, since QEMU's own could not be told from the guest's. */
#define EXPORT_FLAGS		0x0001
#define REQUEST_MAGIC		0x25609513
#define REPLY_MAGIC		0x67446698

enum { OPTION_AT_CODE = 8, OPTION_AT_LENGTH = 12, OPTION_SIZE = 16 };
enum { OPTION_AT_RESULT = 12, OPTION_REPLY_SIZE = 20 };
enum { EXPORT_AT_FLAGS = 8, EXPORT_SIZE = 134 };
enum { AT_TYPE = 6, AT_OFFSET = 16, AT_LENGTH = 24, REQUEST_SIZE = 28 };
enum { AT_ERROR = 4, REPLY_SIZE = 16 };
enum { NBD_READ, NBD_WRITE, NBD_DISCONNECT };
enum { NBD_EPERM = 1, NBD_EINVAL = 22 };

static const struct data_command data_commands[] = {
	{ NBD_READ, DRIVE_STAT_READS },
	{ NBD_WRITE, DRIVE_STAT_WRITES },
	{ 0 },
};

/* Refuses every option until the client falls back on NBD_OPT_EXPORT_NAME. */
static bool handshake(int fd)
{
	uint8_t option[OPTION_SIZE], data[MAX_OPTION_SIZE], export[EXPORT_SIZE] = { 0 };
	uint8_t refusal[OPTION_REPLY_SIZE] = OPTION_REPLY_MAGIC;

	if (!net_write(fd, GREETING, sizeof(GREETING) - 1) || !net_read(fd, data, 4))
		return false;
	be_write(refusal + OPTION_AT_RESULT, OPTION_UNSUPPORTED, 4);
	for (;;) {
		if (!net_read(fd, option, sizeof(option)) ||
		    be_read(option + OPTION_AT_LENGTH, 4) > sizeof(data) ||
		    !net_read(fd, data, be_read(option + OPTION_AT_LENGTH, 4)))
			return false;
		if (be_read(option + OPTION_AT_CODE, 4) == OPTION_EXPORT_NAME)
			break;
		memcpy(refusal + OPTION_AT_CODE, option + OPTION_AT_CODE, 4);
		if (!net_write(fd, refusal, sizeof(refusal)))
			return false;
	}
	be_write(export, DRIVE_BLOCKS * DRIVE_BLOCK_SIZE, EXPORT_AT_FLAGS);
	be_write(export + EXPORT_AT_FLAGS, EXPORT_FLAGS, 2);
	return net_write(fd, export, sizeof(export));
}

static uint32_t execute(struct drive *drive, const uint8_t *request, uint8_t *data, size_t len)
{
	const uint64_t offset = (uint64_t)be_read(request + AT_OFFSET, 4) << 32 |
				be_read(request + AT_OFFSET + 4, 4);
	const uint64_t block = offset / DRIVE_BLOCK_SIZE;
	const uint8_t type = request[AT_TYPE + 1];
	bool good;

	if (!drive_count_arrival(drive, data_commands, type, 0))
		return NBD_EINVAL;
	usleep(1000 * drive_number(drive, DRIVE_IO_DELAY_MS));
	if (offset % DRIVE_BLOCK_SIZE || len % DRIVE_BLOCK_SIZE)
		return NBD_EINVAL;
	if (drive_denies(drive, type == NBD_WRITE))
		return NBD_EPERM;
	good = type == NBD_WRITE ? drive_write(drive, block, len / DRIVE_BLOCK_SIZE, data) :
				   drive_read(drive, block, len / DRIVE_BLOCK_SIZE, data);
	return good ? 0 : NBD_EINVAL;
}

/* A reply begins as its request does, but for the magic number and the error. */
static bool answer(struct slot *slot, int fd, const uint8_t *request)
{
	const uint32_t type = be_read(request + AT_TYPE, 2), len = be_read(request + AT_LENGTH, 4);
	struct bytes room = { 0 };
	uint8_t *reply = bytes_fill(&room, 0, REPLY_SIZE + len);
	bool alive = type != NBD_WRITE || net_read(fd, reply + REPLY_SIZE, len);

	if (alive) {
		const uint32_t error = execute(slot_occupant(slot), request, reply + REPLY_SIZE,
					       len);

		memcpy(reply, request, REPLY_SIZE);
		be_write(reply, REPLY_MAGIC, 4);
		be_write(reply + AT_ERROR, error, 4);
		alive = net_write(fd, reply, REPLY_SIZE + (type == NBD_READ && !error ? len : 0));
	}
	bytes_free(&room);
	return alive;
}

bool qemu_serve_disk(struct slot *slot, int fd, struct security_error *err)
{
	uint8_t request[REQUEST_SIZE];

	if (!handshake(fd))
		return security_fail(err, "the client broke off NBD's handshake");
	while (net_read(fd, request, sizeof(request))) {
		if (be_read(request, 4) != REQUEST_MAGIC ||
		    be_read(request + AT_LENGTH, 4) > DRIVE_MAX_TRANSFER)
			return security_fail(err, "the client sent a malformed NBD request");
		if (be_read(request + AT_TYPE, 2) == NBD_DISCONNECT || !answer(slot, fd, request))
			break;
	}
	return true;
}

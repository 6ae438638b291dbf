/* SPDX-License-Identifier: GPL-2.0 */
/*
 * IF-SEND and IF-RECV: the commands that carry a security protocol to a drive,
 * and what comes back. These functions send nothing and keep no state.
 */
#ifndef _LINUX_SECPROTO_H
#define _LINUX_SECPROTO_H

#include <linux/bitmap.h>
#include <linux/types.h>

struct nvme_command;
struct scsi_sense_hdr;

/* SECURITY PROTOCOL */
#define SECPROTO_INFORMATION	0x00
#define SECPROTO_TCG		0x01
#define SECPROTO_SPDM		0xe8

#define SECPROTO_BLOCK_SIZE	512
#define SECPROTO_CDB_SIZE	12
#define SECPROTO_ATA_SIZE	12
#define SECPROTO_RSOC_SIZE	(4 + SECPROTO_CDB_SIZE)

enum secproto_transport {
	SECPROTO_NVME,
	SECPROTO_SCSI,
	SECPROTO_ATA,
};

/**
 * enum secproto_status - how a command ended, on any interface
 * @SECPROTO_OK: it was carried out
 * @SECPROTO_INVALID_COMMAND: the drive lacks the command
 * @SECPROTO_INVALID_FIELD: it refused a field, a length or the order of commands
 * @SECPROTO_INVALID_PARAMETER: it refused the data. Only SCSI tells this apart.
 * @SECPROTO_NOT_READY: the drive, or the path to it, is out of service for now
 * @SECPROTO_RESET: the drive was reset, and has lost its connections
 * @SECPROTO_TIMEOUT: the host gave up waiting
 * @SECPROTO_GONE: the drive is being removed
 * @SECPROTO_NO_MEMORY: the host could not issue the command
 * @SECPROTO_IO_ERROR: anything else
 */
enum secproto_status {
	SECPROTO_OK,
	SECPROTO_INVALID_COMMAND,
	SECPROTO_INVALID_FIELD,
	SECPROTO_INVALID_PARAMETER,
	SECPROTO_NOT_READY,
	SECPROTO_RESET,
	SECPROTO_TIMEOUT,
	SECPROTO_GONE,
	SECPROTO_NO_MEMORY,
	SECPROTO_IO_ERROR,
};

/* Whether the drive has refused a command, and so has done nothing. */
static inline bool secproto_is_refusal(enum secproto_status status)
{
	return status == SECPROTO_INVALID_COMMAND || status == SECPROTO_INVALID_FIELD ||
	       status == SECPROTO_INVALID_PARAMETER;
}

/**
 * struct secproto_cmd - one IF-SEND or IF-RECV
 * @send: it is an IF-SEND
 * @inc_512: SCSI is to count in blocks; @len is a whole number of them
 * @protocol: SECURITY PROTOCOL
 * @specific: SECURITY PROTOCOL SPECIFIC
 * @len: bytes to transfer or to make room for, padding included
 * @buf: the data
 */
struct secproto_cmd {
	bool send;
	bool inc_512;
	u8 protocol;
	u16 specific;
	u32 len;
	void *buf;
};

static inline struct secproto_cmd secproto_cmd(bool send, u8 protocol, u16 specific, void *buf,
					       u32 len)
{
	return (struct secproto_cmd){
		.send = send, .protocol = protocol, .specific = specific, .buf = buf, .len = len,
	};
}

/**
 * struct secproto_list - the protocols that a drive supports
 * @bits: bit N is set for protocol N
 */
struct secproto_list {
	DECLARE_BITMAP(bits, U8_MAX + 1);
};

const char *secproto_transport_name(enum secproto_transport transport);
const char *secproto_status_name(enum secproto_status status);

void secproto_nvme_command(const struct secproto_cmd *cmd, struct nvme_command *sqe);
enum secproto_status secproto_nvme_status(int result);

void secproto_scsi_cdb(const struct secproto_cmd *cmd, u8 cdb[SECPROTO_CDB_SIZE]);
enum secproto_status secproto_scsi_status(int result, const struct scsi_sense_hdr *sense);
void secproto_scsi_rsoc_cdb(u8 cdb[SECPROTO_CDB_SIZE]);
bool secproto_scsi_rsoc_supported(const void *data, size_t len);

void secproto_ata_command(const struct secproto_cmd *cmd, u8 fields[SECPROTO_ATA_SIZE]);

bool secproto_nvme_activates(const struct nvme_command *sqe);
bool secproto_scsi_activates(const u8 *cdb, const u8 *sense);

int secproto_parse_list(const void *data, size_t len, struct secproto_list *list);

#endif /* _LINUX_SECPROTO_H */

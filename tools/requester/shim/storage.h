/* SPDX-License-Identifier: GPL-2.0 */
/* The block layer, NVMe and SCSI, as lib/secproto and <linux/blk-spdm.h> name them. */
#ifndef SHIM_STORAGE_H
#define SHIM_STORAGE_H

#include <scsi/scsi_proto.h>

/* For the gate's inline functions, which nothing here calls */
typedef u8 blk_status_t;

struct block_device;
struct request_queue;
struct request {
	void *end_io;
	unsigned int rq_flags;
};

#define RQF_FLUSH_SEQ			0
#define blk_rq_is_passthrough(rq)	true
#define DECLARE_STATIC_KEY_FALSE(name)	extern bool name
#define static_branch_unlikely(key)	(*(key))

/* Of a submission queue entry, the fields that a security command has */
struct nvme_command {
	struct {
		u8 opcode;
		__le32 cdw10;
		__le32 cdw11;
	} common;
};

#define nvme_admin_identify			0x06
#define nvme_admin_security_send		0x81
#define nvme_admin_security_recv		0x82

/* Status Code Type and Status Code */
#define NVME_SCT_SC_MASK			0x7ff
#define NVME_SC_SUCCESS				0x000
#define NVME_SC_INVALID_OPCODE			0x001
#define NVME_SC_INVALID_FIELD			0x002
#define NVME_SC_ABORT_REQ			0x007
#define NVME_SC_CMD_SEQ_ERROR			0x00c
#define NVME_SC_OP_DENIED			0x015
#define NVME_SC_ADMIN_COMMAND_MEDIA_NOT_READY	0x024
#define NVME_SC_INVALID_FORMAT			0x10a
#define NVME_SC_ACCESS_DENIED			0x286
#define NVME_SC_HOST_PATH_ERROR			0x370
#define NVME_SC_HOST_ABORTED_CMD		0x371

#define START_STOP				0x1b
#define MAINTENANCE_IN				0xa3
#define MI_REPORT_SUPPORTED_OPERATION_CODES	0x0c

#define SAM_STAT_GOOD			0x00
#define SAM_STAT_CHECK_CONDITION	0x02

/* Sense keys */
#define NO_SENSE	0x0
#define RECOVERED_ERROR	0x1
#define NOT_READY	0x2
#define ILLEGAL_REQUEST	0x5
#define UNIT_ATTENTION	0x6
#define DATA_PROTECT	0x7
#define ABORTED_COMMAND	0xb

/* SG_IO's host_status */
#define DID_OK			0x00
#define DID_TIME_OUT		0x03
#define DID_RESET		0x08
#define DID_TRANSPORT_DISRUPTED	0x0e

/* A result is the host's status and then the drive's. */
#define SCSI_RESULT(host, status)		((host) << 8 | (status))
#define host_byte(result)			((result) >> 8)
#define status_byte(result)			((result) & 0xff)
#define scsi_status_is_check_condition(result)	(status_byte(result) == SAM_STAT_CHECK_CONDITION)

struct scsi_sense_hdr {
	u8 response_code;
	u8 sense_key;
	u8 asc;
	u8 ascq;
};

#define scsi_sense_valid(sense)	((sense)->response_code >= 0x70)

#endif /* SHIM_STORAGE_H */

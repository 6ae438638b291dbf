/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An iSCSI target (RFC 7143) for each drive with iscsi=1: one connection in a session, error
 * recovery level 0, and no authentication, digests or discovery.
 */
#ifndef ISCSI_H
#define ISCSI_H

#include "relay/port.h"

/* A target's name is this prefix and a slot's number. */
#define ISCSI_NAME_PREFIX	"iqn.2026-01.test.spdm-drive:"

#define ISCSI_MAX_SEGMENT	262144
#define ISCSI_MAX_WRITES	256	/* that wait for their data */
#define ISCSI_NO_TAG		0xffffffff

enum iscsi_opcode {
	ISCSI_NOP_OUT		= 0x00,
	ISCSI_COMMAND		= 0x01,
	ISCSI_MANAGE		= 0x02,
	ISCSI_LOGIN		= 0x03,
	ISCSI_DATA_OUT		= 0x05,
	ISCSI_LOGOUT		= 0x06,
	ISCSI_NOP_IN		= 0x20,
	ISCSI_RESPONSE		= 0x21,
	ISCSI_MANAGE_RESPONSE	= 0x22,
	ISCSI_LOGIN_RESPONSE	= 0x23,
	ISCSI_DATA_IN		= 0x25,
	ISCSI_LOGOUT_RESPONSE	= 0x26,
	ISCSI_R2T		= 0x31,
	ISCSI_REJECT		= 0x3f,
};

/* Offsets in the Basic Header Segment (11.2.1).  Some places have a name for each kind of PDU. */
enum {
	BHS_OPCODE = 0,
	BHS_FLAGS = 1,
	BHS_RESPONSE = 2,
	BHS_STATUS = 3,
	BHS_AHS_LENGTH = 4,
	BHS_DATA_LENGTH = 5,
	BHS_LUN = 8, BHS_ISID = 8,
	BHS_TSIH = 14,
	BHS_TASK_TAG = 16,
	BHS_TRANSFER_TAG = 20, BHS_EXPECTED_LENGTH = 20, BHS_REFERENCED_TAG = 20,
	BHS_CMD_SN = 24, BHS_STAT_SN = 24,
	BHS_EXP_CMD_SN = 28,
	BHS_MAX_CMD_SN = 32, BHS_CDB = 32,
	BHS_DATA_SN = 36, BHS_LOGIN_STATUS = 36,
	BHS_BUFFER_OFFSET = 40,
	BHS_RESIDUAL = 44, BHS_DESIRED_LENGTH = 44,
	BHS_SIZE = 48,
};

#define BHS_OPCODE_MASK		0x3f
#define BHS_IMMEDIATE		0x40	/* with the opcode */
#define BHS_FINAL		0x80	/* in the flags */

struct iscsi_pdu {
	uint8_t bhs[BHS_SIZE];
	uint8_t ahs[4 * UINT8_MAX];
	struct bytes data;
};

/* A command whose Data-Out has not all arrived.  Its place in the table is its transfer tag. */
struct iscsi_write {
	struct task *task;
	size_t received, solicited;
	uint32_t r2t_sn;
};

struct iscsi_connection {
	struct port port;	/* first, so that a port's address is its connection's */

	/* The login sets these. */
	unsigned int max_segment;	/* that the initiator receives */
	unsigned int max_burst;

	_Atomic uint32_t exp_cmd_sn;
	uint32_t stat_sn;		/* under the port's lock, once that is open */

	/* The connection's own thread alone uses these. */
	struct iscsi_pdu pdu;		/* the last that arrived */
	struct iscsi_write writes[ISCSI_MAX_WRITES];
	int resetting_lun;		/* during a LOGICAL UNIT RESET; otherwise -1 */
};

static inline uint32_t iscsi_field(const struct iscsi_connection *conn, size_t offset)
{
	return be_read(conn->pdu.bhs + offset, 4);
}

/* pdu.c */

/* Reads into @conn->pdu.  False at the end of the stream, or if the PDU is too long. */
bool iscsi_receive(struct iscsi_connection *conn);

/*
 * Fills in the task tag, the length and the sequence numbers, and sends the PDU.  A failure shows
 * at the next read.  The first needs the port's lock if there are tasks, and the second takes it.
 */
void iscsi_send_locked(struct iscsi_connection *conn, uint8_t bhs[BHS_SIZE], uint32_t tag,
		       const void *data, size_t len);
void iscsi_send(struct iscsi_connection *conn, uint8_t bhs[BHS_SIZE], uint32_t tag,
		const void *data, size_t len);

/* login.c: returns a reference to the slot that the connection is now a link of, or NULL. */
struct slot *iscsi_login(struct iscsi_connection *conn);

/* tasks.c.  Each of the first three serves @conn->pdu, and returns false to end the connection. */
bool iscsi_command(struct iscsi_connection *conn);
bool iscsi_data_out(struct iscsi_connection *conn);
bool iscsi_manage(struct iscsi_connection *conn);
port_answer_fn iscsi_answer;

#endif

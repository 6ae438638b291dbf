// SPDX-License-Identifier: GPL-2.0
/* An iSCSI connection's life.  An initiator that breaks the protocol loses the connection. */
#include <string.h>
#include <sys/socket.h>

#include "iscsi/iscsi.h"

#define LUN_SIZE		8
#define REJECT_NOT_SUPPORTED	0x05
#define TEXT_BITS		0x70	/* a whole Login Request has none of these flags */

static bool ping(struct iscsi_connection *conn)
{
	const uint32_t tag = iscsi_field(conn, BHS_TASK_TAG);
	uint8_t bhs[BHS_SIZE] = { ISCSI_NOP_IN, BHS_FINAL };

	drive_count(slot_occupant(conn->port.slot), DRIVE_STAT_PINGS);
	memcpy(bhs + BHS_LUN, conn->pdu.bhs + BHS_LUN, LUN_SIZE);
	be_write(bhs + BHS_TRANSFER_TAG, ISCSI_NO_TAG, 4);
	if (tag != ISCSI_NO_TAG)
		iscsi_send(conn, bhs, tag, conn->pdu.data.data,
			   smaller(conn->pdu.data.len, conn->max_segment));
	return true;
}

static bool log_out(struct iscsi_connection *conn)
{
	uint8_t bhs[BHS_SIZE] = { ISCSI_LOGOUT_RESPONSE, BHS_FINAL };

	iscsi_send(conn, bhs, iscsi_field(conn, BHS_TASK_TAG), NULL, 0);
	return false;
}

static bool reject(struct iscsi_connection *conn)
{
	uint8_t bhs[BHS_SIZE] = { ISCSI_REJECT, BHS_FINAL, REJECT_NOT_SUPPORTED };

	iscsi_send(conn, bhs, ISCSI_NO_TAG, conn->pdu.bhs, BHS_SIZE);
	return true;
}

/* False once the connection has ended. */
static bool serve_pdu(struct iscsi_connection *conn)
{
	static bool (*const handlers[BHS_OPCODE_MASK + 1])(struct iscsi_connection *conn) = {
		[ISCSI_NOP_OUT]		= ping,
		[ISCSI_COMMAND]		= iscsi_command,
		[ISCSI_MANAGE]		= iscsi_manage,
		[ISCSI_DATA_OUT]	= iscsi_data_out,
		[ISCSI_LOGOUT]		= log_out,
	};

	return iscsi_receive(conn) &&
	       (handlers[conn->pdu.bhs[BHS_OPCODE] & BHS_OPCODE_MASK] ?: reject)(conn);
}

/* A Login Request begins with the letter C, and its flags are no letter, space or newline. */
bool iscsi_is_login(int fd)
{
	uint8_t start[2];

	return recv(fd, start, sizeof(start), MSG_PEEK | MSG_WAITALL) == sizeof(start) &&
	       start[BHS_OPCODE] == (BHS_IMMEDIATE | ISCSI_LOGIN) &&
	       !(start[BHS_FLAGS] & TEXT_BITS) && start[BHS_FLAGS] != '\n';
}

void iscsi_serve(int fd)
{
	struct iscsi_connection conn = { .port.fd = fd, .resetting_lun = -1 };
	struct slot *slot = iscsi_login(&conn);

	if (slot) {
		port_open(&conn.port, slot, fd, iscsi_answer);
		while (serve_pdu(&conn))
			;
		slot_unlink(slot, fd);
		port_close(&conn.port);
		slot_put(slot);
	}
	for (size_t i = 0; i < ISCSI_MAX_WRITES; i++)
		if (conn.writes[i].task)
			task_free(conn.writes[i].task);
	bytes_free(&conn.pdu.data);
}

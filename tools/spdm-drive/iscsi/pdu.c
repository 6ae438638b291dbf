// SPDX-License-Identifier: GPL-2.0
/* Reads and writes whole iSCSI PDUs, and keeps their sequence numbers (RFC 7143 4.2.2). */
#include <sys/socket.h>

#include "iscsi/iscsi.h"
#include "net.h"

#define COMMAND_WINDOW 128

static size_t padding(size_t len)
{
	return -len % 4;
}

bool iscsi_receive(struct iscsi_connection *conn)
{
	struct iscsi_pdu *pdu = &conn->pdu;
	const int fd = conn->port.fd;
	uint8_t pad[3];
	size_t len;

	if (!net_read(fd, pdu->bhs, BHS_SIZE))
		return false;
	len = be_read(pdu->bhs + BHS_DATA_LENGTH, 3);
	if (len > ISCSI_MAX_SEGMENT)
		return false;
	if (!(pdu->bhs[BHS_OPCODE] & BHS_IMMEDIATE) && pdu->bhs[BHS_OPCODE] != ISCSI_DATA_OUT)
		conn->exp_cmd_sn = iscsi_field(conn, BHS_CMD_SN) + 1;

	pdu->data.len = 0;
	return net_read(fd, pdu->ahs, (size_t)4 * pdu->bhs[BHS_AHS_LENGTH]) &&
	       net_read(fd, bytes_fill(&pdu->data, 0, len), len) && net_read(fd, pad, padding(len));
}

void iscsi_send_locked(struct iscsi_connection *conn, uint8_t bhs[BHS_SIZE], uint32_t tag,
		       const void *data, size_t len)
{
	const uint32_t expected = conn->exp_cmd_sn;
	struct bytes out = { 0 };

	be_write(bhs + BHS_DATA_LENGTH, len, 3);
	be_write(bhs + BHS_TASK_TAG, tag, 4);
	be_write(bhs + BHS_STAT_SN, conn->stat_sn, 4);
	be_write(bhs + BHS_EXP_CMD_SN, expected, 4);
	be_write(bhs + BHS_MAX_CMD_SN, expected + COMMAND_WINDOW - 1, 4);
	/* These two carry no status. */
	conn->stat_sn += bhs[BHS_OPCODE] != ISCSI_DATA_IN && bhs[BHS_OPCODE] != ISCSI_R2T;

	bytes_put(&out, bhs, BHS_SIZE);
	bytes_put(&out, data, len);
	bytes_fill(&out, 0, padding(len));
	if (!net_write(conn->port.fd, out.data, out.len))
		shutdown(conn->port.fd, SHUT_RDWR);
	bytes_free(&out);
}

void iscsi_send(struct iscsi_connection *conn, uint8_t bhs[BHS_SIZE], uint32_t tag,
		const void *data, size_t len)
{
	pthread_mutex_lock(&conn->port.lock);
	iscsi_send_locked(conn, bhs, tag, data, len);
	pthread_mutex_unlock(&conn->port.lock);
}

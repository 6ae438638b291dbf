// SPDX-License-Identifier: GPL-2.0
/* Turns iSCSI's commands and task management into a port's tasks, and their results into PDUs. */
#include <endian.h>
#include <string.h>

#include "iscsi/iscsi.h"
#include "scsi/scsi.h"

#define MAX_TRANSFER		((size_t)32 * 1024 * 1024)

/* SCSI Command (RFC 7143 11.3) and SCSI Response (11.4) */
#define COMMAND_READS		0x40
#define COMMAND_WRITES		0x20
#define BHS_CDB_SIZE		16
#define AHS_EXTENDED_CDB	1
#define RESIDUAL_UNDERFLOW	0x02
#define TASK_ABORTED		0x40

/* Task Management Function Request (11.5) and Response (11.6) */
#define FUNCTION		0x7f
enum { FUNCTION_COMPLETE = 0, LUN_DOES_NOT_EXIST = 2, FUNCTION_NOT_SUPPORTED = 5 };

static const struct {
	uint8_t function;
	enum relay_kind kind;
} functions[] = {
	{ 1, RELAY_ABORT },
	{ 5, RELAY_RESET_LUN },
	{ 6, RELAY_RESET_TARGET },	/* the warm one */
};

static void send_data(struct iscsi_connection *conn, const struct task *task, size_t len,
		      uint32_t *data_sn)
{
	const size_t most = smaller(conn->max_segment, conn->max_burst);

	/* Each PDU is a sequence of its own, so that none exceeds MaxBurstLength. */
	for (size_t at = 0; at < len; at += most) {
		uint8_t bhs[BHS_SIZE] = { ISCSI_DATA_IN, BHS_FINAL };

		be_write(bhs + BHS_TRANSFER_TAG, ISCSI_NO_TAG, 4);
		be_write(bhs + BHS_DATA_SN, (*data_sn)++, 4);
		be_write(bhs + BHS_BUFFER_OFFSET, at, 4);
		iscsi_send_locked(conn, bhs, le32toh(task->request.tag), task->data + at,
				  smaller(most, len - at));
	}
}

static void send_result(struct iscsi_connection *conn, const struct task *task,
			const struct relay_reply *reply, size_t len)
{
	uint8_t bhs[BHS_SIZE] = { ISCSI_RESPONSE, BHS_FINAL, [BHS_STATUS] = reply->status };
	uint8_t sense[2 + RELAY_SENSE_SIZE] = { 0, RELAY_SENSE_SIZE };
	uint32_t data_sn = 0;

	send_data(conn, task, len, &data_sn);
	be_write(bhs + BHS_DATA_SN, data_sn, 4);
	if (task->request.kind == RELAY_DATA_IN && len < task->len) {
		bhs[BHS_FLAGS] |= RESIDUAL_UNDERFLOW;
		be_write(bhs + BHS_RESIDUAL, task->len - len, 4);
	}
	memcpy(sense + 2, reply->sense, RELAY_SENSE_SIZE);
	iscsi_send_locked(conn, bhs, le32toh(task->request.tag), sense,
			  reply->status == CHECK_CONDITION ? sizeof(sense) : 0);
}

void iscsi_answer(struct port *port, const struct task *task, const struct relay_reply *reply,
		  size_t len)
{
	struct iscsi_connection *conn = (struct iscsi_connection *)port;
	uint8_t bhs[BHS_SIZE] = { ISCSI_MANAGE_RESPONSE, BHS_FINAL, FUNCTION_COMPLETE };

	/*
	 * The initiator expects no response for a task that it has aborted.  A reset of one logical
	 * unit also drops the other's tasks, which it must be told of.
	 */
	if (task->request.kind >= RELAY_ABORT)
		iscsi_send_locked(conn, bhs, le32toh(task->request.tag), NULL, 0);
	else if (!reply->dropped)
		send_result(conn, task, reply, len);
	else if (conn->resetting_lun >= 0 && conn->resetting_lun != task->request.lun)
		send_result(conn, task, &(struct relay_reply) { .status = TASK_ABORTED }, 0);
}

/* What the socket had buffered when a reset cut the connection reaches no drive. */
static bool start(struct iscsi_connection *conn, struct task *task)
{
	struct drive *drive = slot_linked_occupant(conn->port.slot, conn->port.fd);

	if (drive)
		port_start(&conn->port, drive, task);
	else
		task_free(task);
	return drive;
}

static void solicit(struct iscsi_connection *conn, struct iscsi_write *write)
{
	const size_t len = smaller(write->task->len - write->received, conn->max_burst);
	uint8_t bhs[BHS_SIZE] = { ISCSI_R2T, BHS_FINAL };

	write->solicited = write->received + len;
	be_write(bhs + BHS_LUN, write->task->request.lun, 2);
	be_write(bhs + BHS_TRANSFER_TAG, write - conn->writes, 4);
	be_write(bhs + BHS_DATA_SN, write->r2t_sn++, 4);
	be_write(bhs + BHS_BUFFER_OFFSET, write->received, 4);
	be_write(bhs + BHS_DESIRED_LENGTH, len, 4);
	iscsi_send(conn, bhs, le32toh(write->task->request.tag), NULL, 0);
}

static bool await_data(struct iscsi_connection *conn, struct task *task, size_t received)
{
	for (size_t i = 0; i < ISCSI_MAX_WRITES; i++) {
		if (!conn->writes[i].task) {
			conn->writes[i] = (struct iscsi_write) {
				.task = task,
				.received = received,
			};
			solicit(conn, &conn->writes[i]);
			return true;
		}
	}
	task_free(task);
	return false;
}

/* A CDB's length is not sent.  Its operation code's group gives it, or else an AHS. */
static bool take_cdb(const struct iscsi_pdu *pdu, struct relay_request *request)
{
	static const uint8_t sizes[8] = { 6, 10, 10, 16, 16, 12, 16, 16 };
	size_t more;

	memcpy(request->cdb, pdu->bhs + BHS_CDB, BHS_CDB_SIZE);
	request->cdb_len = sizes[request->cdb[0] >> 5];
	if (!pdu->bhs[BHS_AHS_LENGTH])
		return true;

	more = (size_t)be_read(pdu->ahs, 2) - 1;
	if (pdu->ahs[2] != AHS_EXTENDED_CDB || more > RELAY_CDB_SIZE - BHS_CDB_SIZE ||
	    4 + more > (size_t)4 * pdu->bhs[BHS_AHS_LENGTH])
		return false;
	memcpy(request->cdb + BHS_CDB_SIZE, pdu->ahs + 4, more);
	request->cdb_len = BHS_CDB_SIZE + more;
	return true;
}

static bool take_lun(const struct iscsi_pdu *pdu, struct relay_request *request)
{
	request->lun = pdu->bhs[BHS_LUN + 1];
	return be_read(pdu->bhs + BHS_LUN, 2) < RELAY_MAX_LUNS;
}

/* For a command that no task can represent */
static bool refuse(struct iscsi_connection *conn, const struct relay_request *request,
		   enum sense sense)
{
	const struct task task = { .request = *request, .len = le32toh(request->len) };
	struct relay_reply reply = { .status = CHECK_CONDITION };

	scsi_put_sense(reply.sense, sense);
	pthread_mutex_lock(&conn->port.lock);
	send_result(conn, &task, &reply, 0);
	pthread_mutex_unlock(&conn->port.lock);
	return true;
}

bool iscsi_command(struct iscsi_connection *conn)
{
	const struct iscsi_pdu *pdu = &conn->pdu;
	const size_t len = iscsi_field(conn, BHS_EXPECTED_LENGTH);
	const uint8_t flags = pdu->bhs[BHS_FLAGS];
	struct relay_request request = {
		.tag = htole32(iscsi_field(conn, BHS_TASK_TAG)),
		.len = htole32(len),
	};
	struct task *task;

	if (len && flags & (COMMAND_READS | COMMAND_WRITES))
		request.kind = flags & COMMAND_WRITES ? RELAY_DATA_OUT : RELAY_DATA_IN;
	if (pdu->data.len > (request.kind == RELAY_DATA_OUT ? len : 0))
		return false;
	if (!take_lun(pdu, &request))
		return refuse(conn, &request, SENSE_LUN_NOT_SUPPORTED);
	if (!take_cdb(pdu, &request) || len > MAX_TRANSFER)
		return refuse(conn, &request, SENSE_INVALID_FIELD_IN_CDB);

	task = task_create(&request);
	if (pdu->data.len)
		memcpy(task->data, pdu->data.data, pdu->data.len);
	if (request.kind == RELAY_DATA_OUT && pdu->data.len < len)
		return await_data(conn, task, pdu->data.len);
	return start(conn, task);
}

bool iscsi_data_out(struct iscsi_connection *conn)
{
	const uint32_t tag = iscsi_field(conn, BHS_TRANSFER_TAG);
	const struct bytes *data = &conn->pdu.data;
	struct iscsi_write *write;
	struct task *task;

	if (tag >= ISCSI_MAX_WRITES)
		return false;
	write = &conn->writes[tag];
	task = write->task;
	/* Data can still be on its way when its command is aborted. */
	if (!task || le32toh(task->request.tag) != iscsi_field(conn, BHS_TASK_TAG) || !data->len)
		return true;
	if (iscsi_field(conn, BHS_BUFFER_OFFSET) != write->received ||
	    data->len > write->solicited - write->received)
		return false;

	memcpy(task->data + write->received, data->data, data->len);
	write->received += data->len;
	if (write->received == task->len) {
		write->task = NULL;
		return start(conn, task);
	}
	if (write->received == write->solicited)
		solicit(conn, write);
	return true;
}

static bool is_affected(const struct task *task, const struct relay_request *request)
{
	if (request->kind == RELAY_ABORT)
		return task->request.tag == request->victim;
	return request->kind == RELAY_RESET_TARGET || task->request.lun == request->lun;
}

static bool decline(struct iscsi_connection *conn, uint8_t response)
{
	uint8_t bhs[BHS_SIZE] = { ISCSI_MANAGE_RESPONSE, BHS_FINAL, response };

	iscsi_send(conn, bhs, iscsi_field(conn, BHS_TASK_TAG), NULL, 0);
	return true;
}

/* The abort of a task that has already ended is reported as complete, too. */
bool iscsi_manage(struct iscsi_connection *conn)
{
	struct relay_request request = {
		.tag = htole32(iscsi_field(conn, BHS_TASK_TAG)),
		.victim = htole32(iscsi_field(conn, BHS_REFERENCED_TAG)),
	};
	bool linked;

	for (size_t i = 0; i < COUNT_OF(functions); i++)
		if (functions[i].function == (conn->pdu.bhs[BHS_FLAGS] & FUNCTION))
			request.kind = functions[i].kind;
	if (request.kind < RELAY_ABORT)
		return decline(conn, FUNCTION_NOT_SUPPORTED);
	if (request.kind != RELAY_RESET_TARGET && !take_lun(&conn->pdu, &request))
		return decline(conn, LUN_DOES_NOT_EXIST);

	for (size_t i = 0; i < ISCSI_MAX_WRITES; i++) {
		if (conn->writes[i].task && is_affected(conn->writes[i].task, &request)) {
			task_free(conn->writes[i].task);
			conn->writes[i].task = NULL;
		}
	}
	conn->resetting_lun = request.kind == RELAY_RESET_LUN ? request.lun : -1;
	linked = start(conn, task_create(&request));
	conn->resetting_lun = -1;
	return linked;
}

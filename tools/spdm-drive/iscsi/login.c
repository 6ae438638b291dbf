// SPDX-License-Identifier: GPL-2.0
/* The Login Phase (RFC 7143 6.3, 11.12 and 11.13), and the keys that it negotiates (13). */
#include <limits.h>
#include <string.h>

#include "iscsi/iscsi.h"
#include "security/words.h"

#define TRANSIT			0x80
#define CONTINUE		0x40
#define CURRENT_STAGE		0x0c
#define NEXT_STAGE		0x03
#define STAGE_OPERATIONAL	0x04	/* as the current one */
#define STAGE_FULL_FEATURE	0x03	/* as the next one */
#define ISID_SIZE		6

#define MIN_LENGTH		512
#define MAX_LENGTH		0xffffff
#define DEFAULT_SEGMENT		8192
#define DEFAULT_BURST		262144

/* Status-Class << 8 | Status-Detail */
enum login_status {
	LOGIN_SUCCESS		= 0x0000,
	LOGIN_INITIATOR_ERROR	= 0x0200,
	LOGIN_NOT_FOUND		= 0x0203,
};

struct login {
	struct iscsi_connection *conn;
	struct slot *slot;
	bool has_declared;	/* the target's MaxRecvDataSegmentLength */
	struct bytes answers;
};

static void put_key(struct login *login, const char *key, const char *value)
{
	bytes_put(&login->answers, key, strlen(key));
	bytes_put_u8(&login->answers, '=');
	bytes_put(&login->answers, value, strlen(value) + 1);
}

static bool take_target(struct login *login, const char *value)
{
	const size_t prefix = strlen(ISCSI_NAME_PREFIX);
	unsigned int id;

	if (login->slot)
		return false;
	if (!strncmp(value, ISCSI_NAME_PREFIX, prefix) &&
	    parse_unsigned(value + prefix, 1, UINT_MAX, &id))
		login->slot = slot_find(id);
	put_key(login, "TargetPortalGroupTag", "1");
	return true;
}

static bool take_segment(struct login *login, const char *value)
{
	return parse_unsigned(value, MIN_LENGTH, MAX_LENGTH, &login->conn->max_segment);
}

static bool take_burst(struct login *login, const char *value)
{
	return parse_unsigned(value, MIN_LENGTH, MAX_LENGTH, &login->conn->max_burst);
}

static const struct key {
	const char *name;
	enum { DECLARED, ACCEPTED, FIXED } kind;	/* we say nothing, the offer or @answer */
	const char *answer;
	bool (*take)(struct login *login, const char *value);
} keys[] = {
	{ "InitiatorName",		DECLARED, NULL, NULL },
	{ "InitiatorAlias",		DECLARED, NULL, NULL },
	{ "SessionType",		DECLARED, NULL, NULL },
	{ "TargetName",			DECLARED, NULL, take_target },
	{ "MaxRecvDataSegmentLength",	DECLARED, NULL, take_segment },
	{ "MaxBurstLength",		ACCEPTED, NULL, take_burst },
	{ "FirstBurstLength",		ACCEPTED, NULL, NULL },
	{ "ImmediateData",		ACCEPTED, NULL, NULL },
	{ "DefaultTime2Wait",		ACCEPTED, NULL, NULL },
	{ "DefaultTime2Retain",		FIXED, "0", NULL },
	{ "AuthMethod",			FIXED, "None", NULL },
	{ "HeaderDigest",		FIXED, "None", NULL },
	{ "DataDigest",			FIXED, "None", NULL },
	{ "InitialR2T",			FIXED, "Yes", NULL },
	{ "MaxOutstandingR2T",		FIXED, "1", NULL },
	{ "MaxConnections",		FIXED, "1", NULL },
	{ "ErrorRecoveryLevel",		FIXED, "0", NULL },
	{ "DataPDUInOrder",		FIXED, "Yes", NULL },
	{ "DataSequenceInOrder",	FIXED, "Yes", NULL },
	{ "IFMarker",			FIXED, "No", NULL },
	{ "OFMarker",			FIXED, "No", NULL },
};

static bool negotiate_key(struct login *login, const char *name, const char *value)
{
	for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++) {
		if (strcmp(name, key->name) != 0)
			continue;
		if (key->kind != DECLARED)
			put_key(login, name, key->kind == FIXED ? key->answer : value);
		return !key->take || key->take(login, value);
	}
	put_key(login, name, "NotUnderstood");
	return true;
}

static enum login_status negotiate(struct login *login)
{
	struct bytes *text = &login->conn->pdu.data;
	const uint8_t flags = login->conn->pdu.bhs[BHS_FLAGS];
	char size[16];

	if (flags & CONTINUE || (text->len && text->data[text->len - 1]))
		return LOGIN_INITIATOR_ERROR;
	for (size_t at = 0; at < text->len;) {
		char *value = (char *)text->data + at;
		const char *name;

		at += strlen(value) + 1;
		name = strsep(&value, "=");
		if (!value || !negotiate_key(login, name, value))
			return LOGIN_INITIATOR_ERROR;
	}
	if ((flags & CURRENT_STAGE) == STAGE_OPERATIONAL && !login->has_declared) {
		snprintf(size, sizeof(size), "%d", ISCSI_MAX_SEGMENT);
		put_key(login, "MaxRecvDataSegmentLength", size);
		login->has_declared = true;
	}
	return login->slot && slot_is_iscsi(login->slot) ? LOGIN_SUCCESS : LOGIN_NOT_FOUND;
}

/* Answers one Login Request, and agrees to any change of stage.  False if the login has failed. */
static bool serve_request(struct login *login, bool *done)
{
	struct iscsi_connection *conn = login->conn;
	const uint8_t flags = conn->pdu.bhs[BHS_FLAGS];
	uint8_t bhs[BHS_SIZE] = { ISCSI_LOGIN_RESPONSE };
	enum login_status status;

	login->answers.len = 0;
	conn->exp_cmd_sn = iscsi_field(conn, BHS_CMD_SN);
	status = negotiate(login);
	if (status == LOGIN_SUCCESS && flags & TRANSIT &&
	    (flags & NEXT_STAGE) == STAGE_FULL_FEATURE) {
		*done = slot_log_in(login->slot, conn->port.fd);
		status = *done ? LOGIN_SUCCESS : LOGIN_NOT_FOUND;
	}

	if (status == LOGIN_SUCCESS)
		bhs[BHS_FLAGS] = flags;
	else
		login->answers.len = 0;
	memcpy(bhs + BHS_ISID, conn->pdu.bhs + BHS_ISID, ISID_SIZE);
	be_write(bhs + BHS_TSIH, *done, 2);
	be_write(bhs + BHS_LOGIN_STATUS, status, 2);
	iscsi_send_locked(conn, bhs, iscsi_field(conn, BHS_TASK_TAG), login->answers.data,
			  login->answers.len);
	return status == LOGIN_SUCCESS;
}

struct slot *iscsi_login(struct iscsi_connection *conn)
{
	struct login login = { .conn = conn };
	bool done = false;

	conn->max_segment = DEFAULT_SEGMENT;
	conn->max_burst = DEFAULT_BURST;
	while (!done && iscsi_receive(conn) &&
	       (conn->pdu.bhs[BHS_OPCODE] & BHS_OPCODE_MASK) == ISCSI_LOGIN &&
	       serve_request(&login, &done))
		;
	bytes_free(&login.answers);
	if (!done && login.slot)
		slot_put(login.slot);
	return done ? login.slot : NULL;
}

// SPDX-License-Identifier: GPL-2.0
/* Starts a session, changes its phase and its keys, and ends it. */
#include "../drive.h"

#define EVENT_ALL_POLICY	0x02	/* SessionPolicy, from 1.3 on */

enum key_operation { UPDATE_KEY = 1, UPDATE_ALL_KEYS, VERIFY_NEW_KEY };

/* Whether a new session may start.  If not, answers KEY_EXCHANGE or PSK_EXCHANGE with an ERROR. */
bool session_admits_another(struct exchange *x, uint8_t policy)
{
	const struct connection_state *state = x->state;

	if (!(state->flags & state->peer_flags & CAP_MAC))
		return refuse(x, ERROR_UNSUPPORTED_REQUEST, "a session without MAC_CAP");
	if (!state->aead || !state->key_schedule)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "no cipher or key schedule was agreed");
	if (state->version >= SPDM_13 && policy & EVENT_ALL_POLICY)
		return refuse(x, ERROR_INVALID_REQUEST, "EventAllPolicy without EVENT_CAP");
	if (!admits_summary_type(x, x->request[AT_PARAM1]))
		return false;
	/* Not a violation: a host that has lost its keys cannot end the old session. */
	if (x->conn->session.phase == SESSION_APPLICATION ||
	    fault_fires(x->sec, FAULT_REFUSE_SESSION)) {
		answer_error(x, ERROR_SESSION_LIMIT_EXCEEDED);
		return false;
	}
	return true;
}

/* Replaces any unfinished handshake, and puts the response's fields through RspSessionID. */
void session_begin(struct exchange *x)
{
	const struct bytes *vca = &x->conn->transcripts[TRANSCRIPT_VCA];
	uint32_t both = x->state->flags & x->state->peer_flags;
	struct session *session = &x->conn->session;
	bool is_psk = x->request[AT_CODE] == PSK_EXCHANGE;
	struct security *sec = x->sec;
	uint16_t own_id = sec->sessions_begun++ % (UINT16_MAX - 1) + 1;

	session_end(sec, x->conn);
	*session = (struct session){
		.phase = SESSION_HANDSHAKE,
		.next_phase = SESSION_HANDSHAKE,
		.is_psk = is_psk,
		.in_the_clear = !is_psk && both & CAP_CLEAR_HANDSHAKE,
		.heartbeat_period = both & CAP_HBEAT ? sec->options.heartbeat_period : 0,
		.format = {
			.layout = sec->options.layout,
			.encrypted = both & CAP_ENCRYPT,
			.big_endian = has_fault(sec, FAULT_BIG_ENDIAN_SEQUENCE),
			.reserved = reserved(sec, 0xff),
			.session_id = le_read(x->request + HEADER_SIZE, 2) | (uint32_t)own_id << 16,
		},
		.keys = { x->state->version, x->state->hash, x->state->aead, &sec->record },
	};
	bytes_put(&session->transcript, vca->data, vca->len);
	faults_enter_session(sec);

	answer_begin(x, session->heartbeat_period, reserved(sec, 0xff));
	bytes_put_le(x->response, own_id, 2);
}

/* Called after each exchange. */
void session_settle(struct security *sec, struct connection *conn)
{
	struct session *session = &conn->session;

	if (session->next_phase == session->phase)
		return;
	if (session->next_phase == SESSION_NONE) {
		session_end(sec, conn);
		return;
	}
	schedule_application(&session->keys, &session->transcript);
	session->phase = SESSION_APPLICATION;
	session->last_request_ms = now_ms();
	sec->record.count[COUNT_SESSIONS_OPENED]++;
}

void session_end(struct security *sec, struct connection *conn)
{
	struct session *session = &conn->session;

	if (session->phase == SESSION_APPLICATION)
		sec->record.count[COUNT_SESSIONS_ENDED]++;
	if (conn->unfinished_is_secured)
		connection_drop_unfinished(conn);
	bytes_free(&conn->transcripts[TRANSCRIPT_SESSION_MEASUREMENTS]);
	bytes_free(&session->transcript);
	bytes_free(&session->host.chain);
	EVP_PKEY_free(session->host.key);
	*session = (struct session){ 0 };
}

/* DSP0274 ends a session that has been idle for twice HeartbeatPeriod. */
bool session_is_overdue(const struct session *session)
{
	return session->phase == SESSION_APPLICATION && session->heartbeat_period &&
	       now_ms() - session->last_request_ms > 2000ULL * session->heartbeat_period;
}

/* Called before each command in place of a timer.  The host cannot see the difference. */
void session_expire(struct security *sec, struct connection *conn)
{
	if (!session_is_overdue(&conn->session))
		return;
	sec->record.count[COUNT_SESSIONS_EXPIRED]++;
	session_end(sec, conn);
}

static void acknowledge(struct exchange *x)
{
	answer_begin(x, reserved(x->sec, 0xff), reserved(x->sec, 0xff));
}

void answer_heartbeat(struct exchange *x)
{
	if (!x->conn->session.heartbeat_period) {
		refuse(x, ERROR_UNEXPECTED_REQUEST, "HEARTBEAT, though HeartbeatPeriod is 0");
		return;
	}
	x->sec->record.count[COUNT_HEARTBEATS]++;
	acknowledge(x);
}

/* The acknowledgment of UpdateAllKeys is the first record under the drive's new key. */
void answer_key_update(struct exchange *x)
{
	struct session *session = &x->conn->session;
	uint8_t operation = x->request[AT_PARAM1];

	if (operation < UPDATE_KEY || operation > VERIFY_NEW_KEY) {
		refuse(x, ERROR_INVALID_REQUEST, "KEY_UPDATE has a reserved operation");
		return;
	}
	if (session->update_unverified != (operation == VERIFY_NEW_KEY)) {
		refuse(x, ERROR_INVALID_REQUEST, "updates and VerifyNewKey do not alternate");
		return;
	}
	session->update_unverified = operation != VERIFY_NEW_KEY;
	if (operation == VERIFY_NEW_KEY)
		x->sec->record.count[COUNT_KEY_UPDATES]++;
	else
		schedule_update(&session->keys, TO_DRIVE);
	if (operation == UPDATE_ALL_KEYS)
		schedule_update(&session->keys, TO_HOST);
	answer_begin(x, operation, x->request[AT_PARAM2]);
}

void answer_end_session(struct exchange *x)
{
	x->conn->session.next_phase = SESSION_NONE;
	acknowledge(x);
}

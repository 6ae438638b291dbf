// SPDX-License-Identifier: GPL-2.0
/* The application phase of a session: data, measurements, heartbeats, key updates and its end. */

#include <linux/export.h>
#include <linux/random.h>
#include <linux/time64.h>

#include "session.h"

/* "KEY_UPDATE operations" */
#define SPDM_UPDATE_ALL_KEYS	2
#define SPDM_VERIFY_NEW_KEY	3

/* SPDM sets no time in which a device must have an answer to application data. */
#define SPDM_APPLICATION_US	(2 * USEC_PER_SEC)

/* A failure ends the session, since the two ends may then disagree on keys or sequence numbers. */
static int spdm_wipe_on_error(struct spdm_session *session, int ret)
{
	if (ret) {
		spdm_session_wipe(session);
		spdm_error_complete(&session->conn->transport->error, ret);
	}
	return ret;
}

static int spdm_session_request(struct spdm_session *session, const struct spdm_request_type *type,
				u8 param1, u8 param2)
{
	const struct spdm_header req = spdm_header(session->conn, type->code, param1, param2);

	return spdm_wipe_on_error(session, spdm_exchange(session->conn, type, &req, sizeof(req)));
}

static int spdm_prepare_key_update(struct spdm_conn *conn, const struct spdm_header *req)
{
	struct spdm_session *session = conn->session;

	if (req->param1 != SPDM_UPDATE_ALL_KEYS || session->phase != SPDM_PHASE_APPLICATION)
		return 0;
	return spdm_traffic_next(conn, &session->rsp, &session->next_rsp);
}

static int spdm_handle_key_update_ack(struct spdm_conn *conn, struct spdm_exchange *x)
{
	struct spdm_session *session = conn->session;

	if (x->rsp_hdr->param1 != x->req_hdr->param1 || x->rsp_hdr->param2 != x->req_hdr->param2 ||
	    session->next_rsp.tfm)
		return spdm_malformed(conn, "KEY_UPDATE_ACK");
	if (x->req_hdr->param1 != SPDM_VERIFY_NEW_KEY)
		return spdm_traffic_next(conn, &session->req, &session->req);
	session->info.key_updates++;
	return 0;
}

const struct spdm_request_type spdm_req_key_update = {
	.code = SPDM_KEY_UPDATE,
	.name = "KEY_UPDATE",
	.handle = spdm_handle_key_update_ack,
	.prepare = spdm_prepare_key_update,
};

const struct spdm_request_type spdm_req_heartbeat = {
	.code = SPDM_HEARTBEAT,
	.name = "HEARTBEAT",
};

const struct spdm_request_type spdm_req_end_session = {
	.code = SPDM_END_SESSION,
	.name = "END_SESSION",
};

/**
 * spdm_session_update_keys() - replace the keys of both directions
 * @session: the session
 *
 * Return: 0, -EPROTONOSUPPORT with the session as it was if the device cannot,
 * or another negative error number.
 */
int spdm_session_update_keys(struct spdm_session *session)
{
	if (!spdm_both_have(session->conn, SPDM_KEY_UPD_CAP))
		return spdm_conn_fail(session->conn, SPDM_NO_SESSIONS,
				      "the device cannot update a session's keys");
	return spdm_session_request(session, &spdm_req_key_update, SPDM_UPDATE_ALL_KEYS,
				    get_random_u8()) ?:
	       spdm_session_request(session, &spdm_req_key_update, SPDM_VERIFY_NEW_KEY,
				    get_random_u8());
}
EXPORT_SYMBOL_GPL(spdm_session_update_keys);

/* The KEY_UPDATE itself is the last record under the old keys. */
static bool spdm_key_update_is_due(const struct spdm_session *session)
{
	return max(session->req.seq, session->rsp.seq) + 1 >= session->records_per_key;
}

static int spdm_update_keys_if_due(struct spdm_session *session)
{
	if (!spdm_key_update_is_due(session) || !spdm_both_have(session->conn, SPDM_KEY_UPD_CAP))
		return 0;
	return spdm_session_update_keys(session);
}

/**
 * spdm_session_is_usable() - whether a session can take another operation
 * @session: the session
 *
 * Return: false if it has ended, or if a key update is due and the device cannot
 * do one. Free it then, and open another.
 */
bool spdm_session_is_usable(const struct spdm_session *session)
{
	return session->phase == SPDM_PHASE_APPLICATION &&
	       (!spdm_key_update_is_due(session) ||
		spdm_both_have(session->conn, SPDM_KEY_UPD_CAP));
}
EXPORT_SYMBOL_GPL(spdm_session_is_usable);

/* A device may refuse GET_DIGESTS in a session. An authenticated ERROR also shows it is alive. */
static int spdm_ask_for_digests(struct spdm_session *session)
{
	const int ret = spdm_get_digests(session->conn);

	return spdm_wipe_on_error(session, ret == -EREMOTEIO ? 0 : ret);
}

/**
 * spdm_session_heartbeat() - make sure that the device is still in the session
 * @session: the session
 *
 * The exchange holds no secret. A device that has set no HeartbeatPeriod refuses
 * HEARTBEAT, and is asked for its digests.
 *
 * Return: 0, or a negative error number.
 */
int spdm_session_heartbeat(struct spdm_session *session)
{
	if (!session->info.heartbeat_period)
		return spdm_update_keys_if_due(session) ?: spdm_ask_for_digests(session);
	return spdm_update_keys_if_due(session) ?:
	       spdm_session_request(session, &spdm_req_heartbeat, 0, 0);
}
EXPORT_SYMBOL_GPL(spdm_session_heartbeat);

/**
 * spdm_session_end() - tell the device that the session is over, and wipe its keys
 * @session: the session, which has ended whatever this returns
 *
 * Return: 0, or a negative error number if the device did not acknowledge it.
 */
int spdm_session_end(struct spdm_session *session)
{
	const int ret = spdm_session_request(session, &spdm_req_end_session, 0, 0);

	spdm_session_wipe(session);
	return ret;
}
EXPORT_SYMBOL_GPL(spdm_session_end);

/**
 * spdm_session_exchange() - send application data, once, and receive the answer
 * @session: the session
 * @req: the data, which is not an SPDM message
 * @rsp_size: the longest answer that is expected
 * @rsp: empty; receives the answer, if that is authentic
 *
 * Return: 0, or a negative error number. Whether the device has acted on @req is
 * then unknown.
 */
int spdm_session_exchange(struct spdm_session *session, const struct spdm_buf *req,
			  size_t rsp_size, struct spdm_buf *rsp)
{
	const struct spdm_transfer plain = {
		/* A device may add as much Random Data as DataTransferSize has room for. */
		.rsp_size = max_t(size_t, rsp_size, session->conn->recv_size),
		.timeout_us = SPDM_APPLICATION_US + session->conn->ct_us,
		.wait_us = spdm_wait_us(session->conn, true),
	};

	return spdm_update_keys_if_due(session) ?:
	       spdm_wipe_on_error(session, spdm_record_exchange(session, req, &plain, rsp));
}
EXPORT_SYMBOL_GPL(spdm_session_exchange);

/**
 * spdm_session_measure() - have the attested key sign the measurements in a session
 * @session: the session
 * @nonce: as in &struct spdm_attest_args
 *
 * Return: the evidence, or an error pointer. After -EOPNOTSUPP, from a device
 * that signs no measurements, the session is as it was.
 */
struct spdm_evidence *spdm_session_measure(struct spdm_session *session, const u8 *nonce)
{
	struct spdm_conn *conn = session->conn;
	int ret;

	if (!spdm_can_sign_measurements(conn, conn->slot))
		return ERR_PTR(spdm_conn_fail(conn, SPDM_CANNOT_SIGN,
					      "the device signs no measurements"));

	ret = spdm_update_keys_if_due(session) ?:
	      spdm_wipe_on_error(session, spdm_get_measurements(conn, true, nonce));
	return ret ? ERR_PTR(ret) : spdm_take_evidence(conn);
}
EXPORT_SYMBOL_GPL(spdm_session_measure);

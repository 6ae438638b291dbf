// SPDX-License-Identifier: GPL-2.0
/*
 * The lifetime of a session. Each has a connection of its own, negotiated for
 * it, so that an attestation need not offer any capability for sessions.
 */

#include <crypto/kpp.h>
#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/time64.h>

#include "session.h"

/* The two choices in a record's format on which devices differ. */
struct spdm_record_format {
	bool second_layout;
	bool big_endian;
};

struct spdm_session *spdm_session_alloc(struct spdm_transport *transport,
					const struct spdm_session_args *args)
{
	struct spdm_session *session = kzalloc(sizeof(*session), GFP_KERNEL);

	if (!session)
		return NULL;
	session->conn = spdm_conn_alloc(transport, args->quirks);
	session->hs = kzalloc(sizeof(*session->hs), GFP_KERNEL);
	if (!session->conn || !session->hs) {
		spdm_session_free(session);
		return NULL;
	}

	session->conn->session = session;
	session->hs->args = args;
	session->info.layout = args->layouts[0];
	session->records_per_key = args->records_per_key;
	return session;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_session_alloc);

static void spdm_free_handshake(struct spdm_session *session)
{
	if (!session->hs)
		return;
	crypto_free_kpp(session->hs->kpp);
	spdm_buf_free(&session->hs->th);
	kfree_sensitive(session->hs);
	session->hs = NULL;
}

/**
 * spdm_session_free() - wipe and free a session, without telling the device
 * @session: the session, or NULL
 */
void spdm_session_free(struct spdm_session *session)
{
	if (!session)
		return;
	spdm_free_handshake(session);
	spdm_session_wipe(session);
	spdm_conn_free(session->conn);
	kfree(session);
}
EXPORT_SYMBOL_GPL(spdm_session_free);

/**
 * spdm_session_info() - describe a session
 * @session: the session
 *
 * Return: a description that lasts as long as the session does.
 */
const struct spdm_session_info *spdm_session_info(const struct spdm_session *session)
{
	return &session->info;
}
EXPORT_SYMBOL_GPL(spdm_session_info);

static int spdm_make_offer(struct spdm_conn *conn, const struct spdm_session_args *args)
{
	struct spdm_offer *offer = &conn->offer;
	int ret;

	offer->caps = SPDM_SESSION_CAPS;
	if (args->psk.len)
		offer->caps |= SPDM_PSK_CAP_PLAIN;
	if (!args->evidence)
		return 0;
	offer->asym = spdm_alg_bit(&spdm_asym_algs, args->evidence->signature_alg);
	offer->hash = spdm_alg_bit(&spdm_hash_algs, args->evidence->hash_alg);
	if (!args->host_key)
		return 0;

	/* This uses RSA, which the attestation has prepared. */
	ret = spdm_host_algorithms(conn, args->host_key);
	if (ret < 0)
		return ret;
	offer->req_asym = ret;
	offer->caps |= SPDM_CERT_CAP | SPDM_MUT_AUTH_CAP | SPDM_ENCAP_CAP;
	return 0;
}

static int spdm_no_sessions(struct spdm_conn *conn, const char *why)
{
	return spdm_conn_fail(conn, SPDM_NO_SESSIONS, "the device %s", why);
}

/* Chooses between the two kinds of handshake, from CAPABILITIES. */
static int spdm_choose_kind(struct spdm_session *session, const struct spdm_session_args *args)
{
	struct spdm_conn *conn = session->conn;

	if (!(conn->caps & SPDM_MAC_CAP) || !(conn->caps & (SPDM_KEY_EX_CAP | SPDM_PSK_CAP)))
		return spdm_no_sessions(conn, "offers no secure sessions");
	if (args->must_encrypt && !(conn->caps & SPDM_ENCRYPT_CAP))
		return spdm_no_sessions(conn, "does not encrypt its sessions");

	session->info.psk = args->psk.len && (conn->caps & SPDM_PSK_CAP);
	if (!session->info.psk && !(conn->caps & SPDM_KEY_EX_CAP))
		return spdm_no_sessions(conn, "has sessions only with a PSK, and we have none");
	if (!args->evidence)
		return spdm_conn_fail(conn, SPDM_NOT_ATTESTED,
				      "the device has proved no key to bind a session to");
	return 0;
}

/* Returns what the negotiation has left wanting for a handshake, or NULL. */
static const char *spdm_handshake_obstacle(const struct spdm_conn *conn, bool psk)
{
	if (!conn->aead || !conn->key_schedule || (!psk && !conn->dhe)) {
		spdm_prepare_again(SPDM_SET_SESSIONS);
		return "has none of our algorithms for sessions";
	}
	if (conn->version >= SPDM_V12 && !conn->general_opaque)
		return "lacks the opaque data format of a handshake";
	return NULL;
}

/*
 * Has the key of conn->chain sign a KEY_EXCHANGE, for an attestation, and wipes our side of the
 * handshake. The device keeps its own until spdm_reset_connection(). FINISH would prove no more,
 * and would need records, and perhaps a key of the host's.
 */
int spdm_begin_handshake(struct spdm_conn *conn, bool summary)
{
	const char *obstacle = spdm_handshake_obstacle(conn, false);
	struct spdm_session *session;
	int ret = -ENOMEM;

	if (obstacle)
		return spdm_conn_fail(conn, SPDM_NO_COMMON_ALGORITHM, "the device %s", obstacle);
	session = kzalloc(sizeof(*session), GFP_KERNEL);
	if (!session)
		return ret;

	session->hs = kzalloc(sizeof(*session->hs), GFP_KERNEL);
	if (session->hs) {
		session->conn = conn;
		conn->session = session;
		ret = spdm_key_exchange(session, summary);
		conn->session = NULL;
		session->conn = NULL;
	}
	spdm_session_free(session);
	return ret;
}

/* Makes the attested chain the connection's, if the device still has it. */
static int spdm_bind(struct spdm_session *session, const struct spdm_evidence *evidence)
{
	struct spdm_conn *conn = session->conn;
	const char *obstacle = spdm_handshake_obstacle(conn, session->info.psk);

	if (obstacle)
		return spdm_no_sessions(conn, obstacle);
	if (!conn->asym || !spdm_slot_holds(conn, evidence->slot, evidence->chain))
		return spdm_conn_fail(conn, SPDM_NOT_ATTESTED,
				      "the device no longer has the chain that was attested");

	conn->chain = spdm_chain_get(evidence->chain);
	conn->slot = evidence->slot;
	return 0;
}

static int spdm_exchange_keys(struct spdm_conn *conn)
{
	return spdm_key_exchange(conn->session, false);
}

/*
 * For an attested key that is not for sessions. It must first sign for the other slots: nothing has
 * signed these key usages yet, and another chain of this very device may have been revoked.
 */
static int spdm_exchange_with_other_key(struct spdm_conn *conn,
					const struct spdm_session_args *args)
{
	int ret = -ENOENT;

	if (args->roots && (spdm_slot_uses(conn, conn->slot) & SPDM_USE_CHALLENGE) &&
	    spdm_any_slot_has(conn, SPDM_USE_KEY_EXCHANGE))
		ret = spdm_challenge(conn, false) ?:
		      spdm_with_other_key(conn, SPDM_USE_KEY_EXCHANGE, args->roots,
					  spdm_exchange_keys);
	if (ret == -ENOENT)
		return spdm_no_sessions(conn, "has no session key that is provably its own");
	return ret;
}

static int spdm_handshake(struct spdm_session *session, const struct spdm_session_args *args)
{
	struct spdm_conn *conn = session->conn;
	int ret;

	if (session->info.psk)
		ret = spdm_psk_exchange(session);
	else if (spdm_slot_uses(conn, conn->slot) & SPDM_USE_KEY_EXCHANGE)
		ret = spdm_exchange_keys(conn) ?: spdm_present_host(session);
	else
		ret = spdm_exchange_with_other_key(conn, args) ?: spdm_present_host(session);
	return ret ?: session->phase == SPDM_PHASE_HANDSHAKE ? spdm_finish(session) : 0;
}

/*
 * Confirms the record format with records that hold no secret. Any record tests the
 * layout; the byte order needs a sequence number above 0. A PSK handshake involves
 * no certificate, so the attested key then signs inside the session if it can.
 */
static int spdm_confirm(struct spdm_session *session)
{
	struct spdm_evidence *evidence __free(spdm_evidence_put) = NULL;
	int ret = 0;

	while (!ret && (!session->records ||
			(session->info.version < SPDM_V12 && session->req.seq < 2)))
		ret = spdm_session_heartbeat(session);

	if (ret || !session->info.psk || !spdm_can_sign_measurements(session->conn,
								     session->conn->slot))
		return ret;
	evidence = spdm_session_measure(session, NULL);
	return PTR_ERR_OR_ZERO(evidence);
}

static int spdm_establish(struct spdm_session *session, const struct spdm_session_args *args)
{
	struct spdm_conn *conn = session->conn;

	return spdm_make_offer(conn, args) ?:
	       spdm_get_capabilities(conn) ?:
	       spdm_choose_kind(session, args) ?:
	       spdm_negotiate_algorithms(conn) ?:
	       spdm_get_digests(conn) ?:
	       spdm_bind(session, args->evidence) ?:
	       spdm_handshake(session, args) ?:
	       spdm_confirm(session);
}

/* Flips the choice in @format that could explain the failure. @changed has those already tried. */
static bool spdm_next_format(const struct spdm_session *session, int ret, bool two_layouts,
			     struct spdm_record_format *format, struct spdm_record_format *changed)
{
	if (!session->record_failed || (ret != -EBADMSG && ret != -EIO))
		return false;

	if (!session->records && two_layouts && !changed->second_layout) {
		format->second_layout = !format->second_layout;
		changed->second_layout = true;
		return true;
	}
	if (session->failed_seq == 1 && session->info.version < SPDM_V12 && !changed->big_endian) {
		format->big_endian = !format->big_endian;
		changed->big_endian = true;
		return true;
	}
	return false;
}

/**
 * spdm_session_open() - open a session that is bound to an attested key
 * @transport: the device's transport; must outlast the session
 * @args: the keys and the options; may be freed on return
 *
 * This ends any other session on the transport. The record format that worked
 * last time is tried first. Each further try is a new session with new keys, so
 * no nonce is used twice.
 *
 * Context: sleeps.
 * Return: the session, or an error pointer. -EPROTONOSUPPORT means that the
 * negotiation showed, before any handshake, that no session is possible.
 */
struct spdm_session *spdm_session_open(struct spdm_transport *transport,
				       const struct spdm_session_args *args)
{
	struct spdm_quirks *quirks = args->quirks;
	struct spdm_record_format format = { quirks->second_layout, quirks->big_endian };
	struct spdm_record_format changed = {};
	unsigned int restarts = 0;
	int ret;

	for (;;) {
		struct spdm_session *session = spdm_session_alloc(transport, args);
		bool again;

		ret = -ENOMEM;
		if (!session)
			break;
		session->info.layout = args->layouts[format.second_layout];
		session->big_endian = format.big_endian;

		ret = spdm_establish(session, args);
		if (!ret) {
			spdm_free_handshake(session);
			quirks->second_layout = format.second_layout;
			quirks->big_endian = session->big_endian;
			return session;
		}

		again = spdm_next_format(session, ret, args->layouts[1], &format, &changed);
		spdm_session_free(session);
		if (!again && !spdm_may_restart(transport, &ret, &restarts))
			break;
	}

	spdm_error_complete(&transport->error, ret);
	return ERR_PTR(ret);
}
EXPORT_SYMBOL_GPL(spdm_session_open);

// SPDX-License-Identifier: GPL-2.0
/* The proof that a device holds the key of conn->chain, and of its measurements. */

#include "attest.h"
#include "session.h"

static int spdm_sign_measurements(struct spdm_conn *conn)
{
	return spdm_get_measurements(conn, true, NULL);
}

static int spdm_challenge_alone(struct spdm_conn *conn)
{
	return spdm_challenge(conn, false);
}

/* Where the summary does not prove conn->blocks, another of the device's keys may sign them. */
static int spdm_prove_blocks(struct spdm_conn *conn, struct key *roots)
{
	int ret = spdm_check_summary(conn);

	if (ret || !conn->unproved.len)
		return ret;
	ret = spdm_with_other_key(conn, SPDM_USE_MEASUREMENT, roots, spdm_sign_measurements);
	/* Nobody could verify that transcript with the evidence's chain. */
	spdm_buf_free(&conn->signed_l1);
	return ret == -ENOENT ? 0 : ret;
}

/* The error and the end of the log stay those of the failure. */
static void spdm_abandon_handshake(struct spdm_conn *conn)
{
	struct spdm_transport *transport = conn->transport;
	const struct spdm_error error = transport->error;
	struct spdm_log *log = transport->log;

	transport->log = NULL;
	spdm_reset_connection(conn);
	transport->log = log;
	transport->error = error;
}

/* With @summary, the blocks are read first: a device may take no other request in a handshake. */
static int spdm_prove_by_key_exchange(struct spdm_conn *conn, bool summary, struct key *roots)
{
	int ret;

	ret = spdm_need_key_exchange(conn) ?:
	      (summary ? spdm_get_measurements(conn, false, NULL) : 0);
	if (ret)
		return ret;

	ret = spdm_begin_handshake(conn, summary) ?: (summary ? spdm_prove_blocks(conn, roots) : 0);
	if (!ret)
		return spdm_reset_connection(conn);

	/* After a failure of the bus, the next attempt's GET_VERSION ends the handshake. */
	if (spdm_is_answer(ret))
		spdm_abandon_handshake(conn);
	return ret;
}

/* Sends CHALLENGE if that is needed, and if the attested key or another of the device's can. */
static int spdm_challenge_if_needed(struct spdm_conn *conn, const struct spdm_attest_args *args,
				    u16 uses)
{
	const bool sign = uses & SPDM_USE_MEASUREMENT;
	const bool demanded = args->always_challenge || args->also_holds ||
			      conn->quirks->needs_challenge;
	int ret;

	/* Before 1.2, only CHALLENGE_AUTH covers the negotiation. */
	if ((uses & SPDM_USE_CHALLENGE) && (demanded || !sign || conn->version < SPDM_V12))
		return spdm_challenge(conn, !sign && (conn->caps & SPDM_MEAS_CAP));
	if (!demanded)
		return 0;
	ret = spdm_with_other_key(conn, SPDM_USE_CHALLENGE, args->roots, spdm_challenge_alone);
	return ret == -ENOENT ? 0 : ret;
}

/* Takes the fewest signatures that will do. The key of conn->chain always makes one itself. */
int spdm_prove(struct spdm_conn *conn, const struct spdm_attest_args *args)
{
	const u16 uses = spdm_slot_uses(conn, conn->slot);
	const bool sign = uses & SPDM_USE_MEASUREMENT;
	const bool summary = !sign && (conn->caps & SPDM_MEAS_CAP);
	/* Only a multi-key handshake covers DIGESTS. */
	const bool exchange_covers_slots = conn->multi_key && (uses & SPDM_USE_KEY_EXCHANGE);
	bool exchange;
	int ret;

	if (args->nonce && !sign)
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "the device signs no measurements");

	ret = spdm_challenge_if_needed(conn, args, uses);
	if (ret)
		return ret;
	if (!conn->digests_signed &&
	    (args->always_challenge || (args->also_holds && !exchange_covers_slots)))
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "the device takes no CHALLENGE");
	exchange = uses == SPDM_USE_KEY_EXCHANGE || (args->also_holds && !conn->digests_signed);

	if (sign)
		ret = spdm_get_measurements(conn, true, args->nonce);
	else if (summary && !exchange)
		ret = spdm_get_measurements(conn, false, NULL) ?:
		      spdm_prove_blocks(conn, args->roots);
	return ret ?: exchange ? spdm_prove_by_key_exchange(conn, summary, args->roots) : 0;
}

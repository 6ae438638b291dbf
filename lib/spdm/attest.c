// SPDX-License-Identifier: GPL-2.0
/* An attestation: the sequence of requests, and the choice of the chain that signs. */

#include <linux/export.h>

#include "internal.h"

static bool spdm_can_challenge(const struct spdm_conn *conn, u8 slot)
{
	return (conn->caps & SPDM_CHAL_CAP) && (conn->key_usage[slot] & SPDM_USE_CHALLENGE);
}

static bool spdm_slot_can_prove(const struct spdm_conn *conn, u8 slot)
{
	return (conn->slots & BIT(slot)) &&
	       (spdm_can_challenge(conn, slot) || spdm_can_sign_measurements(conn, slot));
}

/* Validates the chain in @slot. It becomes conn->chain if it is the first or is anchored. */
static int spdm_consider_slot(struct spdm_conn *conn, u8 slot, const struct spdm_attest_args *args)
{
	struct spdm_chain *chain;
	int ret;

	if (args->held && spdm_slot_holds(conn, slot, args->held->chain))
		ret = spdm_chain_rebuild(args->held->chain, &conn->portions);
	else
		ret = spdm_get_certificate(conn, slot);
	if (ret)
		return ret;

	chain = spdm_chain_validate(conn, slot, &conn->portions, args->roots);
	if (IS_ERR(chain))
		return PTR_ERR(chain);

	if (!conn->chain || chain->root) {
		swap(conn->chain, chain);
		conn->slot = slot;
	}
	spdm_chain_put(chain);
	return 0;
}

/*
 * Chooses the first anchored chain, else the first valid one. The slot that was
 * anchored last time goes first, to spare fetching the others again.
 */
static int spdm_choose_chain(struct spdm_conn *conn, const struct spdm_attest_args *args)
{
	const u8 start = args->held && args->held->chain->root ? args->held->slot : 0;
	struct spdm_error first_error;
	int ret, first_ret = 0;
	unsigned int i;

	for (i = 0; i < SPDM_SLOTS && !(conn->chain && conn->chain->root); i++) {
		const u8 slot = (start + i) % SPDM_SLOTS;

		if (!spdm_slot_can_prove(conn, slot) || (args->skip_slots & BIT(slot)))
			continue;
		ret = spdm_consider_slot(conn, slot, args);
		if (ret && ret != -EKEYREJECTED && ret != -EREMOTEIO)
			return ret;
		if (ret && !first_ret) {
			first_ret = ret;
			first_error = conn->transport->error;
		}
	}

	if (conn->chain)
		return 0;
	if (!first_ret)
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "no slot has a chain that may sign");
	conn->transport->error = first_error;
	return first_ret;
}

static int spdm_check_other_slot(struct spdm_conn *conn, const struct spdm_evidence *other)
{
	if (!other || spdm_slot_holds(conn, other->slot, other->chain))
		return 0;
	return spdm_conn_fail(conn, SPDM_IDENTITY_CHANGED, "slot %u does not hold the same chain",
			      other->slot);
}

/* Gets proof that the device holds the key of conn->chain, with the fewest signatures. */
static int spdm_prove(struct spdm_conn *conn, const struct spdm_attest_args *args)
{
	const bool can_challenge = spdm_can_challenge(conn, conn->slot);
	const bool sign = spdm_can_sign_measurements(conn, conn->slot);
	const bool measure = conn->caps & SPDM_MEAS_CAP;
	const bool must_challenge = args->always_challenge || args->also_holds;
	/* Before 1.2, only CHALLENGE_AUTH covers the negotiation. */
	const bool challenge = can_challenge &&
			       (!sign || conn->version < SPDM_V12 || must_challenge ||
				conn->quirks->needs_challenge);
	int ret;

	if (must_challenge && !can_challenge)
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "the device takes no CHALLENGE");
	if (args->nonce && !sign)
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "the device signs no measurements");

	if (challenge) {
		ret = spdm_challenge(conn, measure && !sign);
		if (ret || !measure)
			return ret;
	}

	ret = spdm_get_measurements(conn, sign, args->nonce);
	if (ret == -EREMOTEIO && can_challenge && !challenge) {
		/* GET_MEASUREMENTS has reset M1, so CHALLENGE needs a new connection. */
		conn->quirks->needs_challenge = true;
		return spdm_conn_fail(conn, SPDM_RESTART, "the device wants a CHALLENGE first");
	}
	return ret;
}

static struct spdm_evidence *spdm_attest_once(struct spdm_transport *transport,
					      const struct spdm_attest_args *args)
{
	struct spdm_conn *conn __free(spdm_conn_free) = spdm_conn_alloc(transport, args->quirks);
	int ret;

	if (!conn)
		return ERR_PTR(-ENOMEM);

	ret = spdm_negotiate(conn) ?:
	      spdm_get_digests(conn) ?:
	      spdm_check_other_slot(conn, args->also_holds) ?:
	      spdm_choose_chain(conn, args) ?:
	      spdm_prove(conn, args);
	return ret ? ERR_PTR(ret) : spdm_take_evidence(conn);
}

/**
 * spdm_attest() - have a device prove its identity and report its measurements
 * @transport: the device's transport, which nothing else may use meanwhile
 * @args: the roots and the options
 *
 * Starts again from GET_VERSION, a few times, if the device asks for that or
 * loses its state. Evidence says that the device holds the key of a valid chain.
 * It is to be trusted only if &spdm_chain.root is set too.
 *
 * Context: sleeps.
 * Return: the evidence, or an error pointer with the reason in @transport's error.
 */
struct spdm_evidence *spdm_attest(struct spdm_transport *transport,
				  const struct spdm_attest_args *args)
{
	struct spdm_evidence *evidence;
	unsigned int restarts = 0;
	int ret;

	do {
		evidence = spdm_attest_once(transport, args);
		if (!IS_ERR(evidence))
			return evidence;
		ret = PTR_ERR(evidence);
	} while (spdm_may_restart(transport, &ret, &restarts));

	spdm_error_complete(&transport->error, ret);
	return ERR_PTR(ret);
}
EXPORT_SYMBOL_GPL(spdm_attest);

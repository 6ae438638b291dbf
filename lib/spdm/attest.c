// SPDX-License-Identifier: GPL-2.0
/* An attestation: the requests of one connection, and as many connections as the device needs. */

#include <linux/export.h>

#include "attest.h"
#include "session.h"

static int spdm_check_other_slot(struct spdm_conn *conn, const struct spdm_evidence *other)
{
	if (!other || spdm_slot_holds(conn, other->slot, other->chain))
		return 0;
	return spdm_conn_fail(conn, SPDM_IDENTITY_CHANGED, "slot %u does not hold the same chain",
			      other->slot);
}

/* No signature is spent on an unanchored chain while another algorithm may have a better one. */
static int spdm_choose_anchored(struct spdm_conn *conn, const struct spdm_attest_args *args,
				const struct spdm_search *search)
{
	const int ret = spdm_choose_chain(conn, args);

	if (ret || !spdm_seeks_anchor(search, conn))
		return ret;
	return spdm_conn_fail(conn, SPDM_NO_COMMON_ALGORITHM, "no chain for %s is anchored",
			      conn->asym->name);
}

static int spdm_attest_once(struct spdm_conn *conn, const struct spdm_attest_args *args,
			    const struct spdm_search *search)
{
	int ret;

	if (conn->quirks->needs_key_exchange)
		conn->offer.caps = SPDM_SESSION_CAPS;

	ret = spdm_negotiate(conn) ?:
	      spdm_get_digests(conn) ?:
	      spdm_check_other_slot(conn, args->also_holds) ?:
	      spdm_choose_anchored(conn, args, search) ?:
	      spdm_prove(conn, args);
	/* Only a remembered fallback had them read one by one. All at once they may be proved. */
	if (!ret && search->remembered && conn->blocks_changed && conn->unproved.len)
		return spdm_conn_fail(conn, SPDM_BAD_MEASUREMENTS, "the measurements have changed");
	return ret;
}

/* The evidence is always the last connection's, so no reset can lie between it and the verdict. */
static struct spdm_evidence *spdm_search_for_proof(struct spdm_transport *transport,
						   const struct spdm_attest_args *args,
						   struct spdm_search *search)
{
	unsigned int restarts = 0;

	for (;;) {
		struct spdm_conn *conn __free(spdm_conn_free) =
			spdm_conn_alloc(transport, &search->quirks);
		int ret;

		if (!conn)
			return ERR_PTR(-ENOMEM);
		ret = spdm_attest_once(conn, args, search);
		if (!ret)
			return spdm_take_evidence(conn);
		if (!spdm_fall_back(search, conn, &ret) &&
		    !spdm_may_restart(transport, &ret, &restarts))
			return ERR_PTR(ret);
	}
}

/**
 * spdm_attest() - have a device prove its identity and report its measurements
 * @transport: the device's transport, which nothing else may use meanwhile
 * @args: the roots and the options
 *
 * Starts again from GET_VERSION, a few times, if the device asks for that or
 * loses its state, and with a fallback if it refuses the usual way to ask.
 * Evidence says that the device holds the key of a valid chain.
 * It is to be trusted only if &spdm_chain.root is set too.
 *
 * Context: sleeps.
 * Return: the evidence, or an error pointer with the reason in @transport's error.
 */
struct spdm_evidence *spdm_attest(struct spdm_transport *transport,
				  const struct spdm_attest_args *args)
{
	struct spdm_evidence *evidence;
	struct spdm_search search;

	spdm_search_begin(&search, args->quirks);
	evidence = spdm_search_for_proof(transport, args, &search);
	if (IS_ERR(evidence)) {
		/* Fallbacks are slow, and no time is left to repeat this without them. */
		if (evidence == ERR_PTR(-ETIMEDOUT))
			spdm_forget(args->quirks);
		spdm_error_complete(&transport->error, PTR_ERR(evidence));
		return evidence;
	}

	if (search.quirks.needs_key_exchange)
		spdm_prepare_groups();
	/* A root for any algorithm's chain may be added later. */
	if (!evidence->chain->root)
		search.quirks.avoid_asym = 0;
	/* What suits some of the slots need not suit the one that is usually chosen. */
	if (!args->skip_slots)
		*args->quirks = search.quirks;
	return evidence;
}
EXPORT_SYMBOL_GPL(spdm_attest);

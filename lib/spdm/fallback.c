// SPDX-License-Identifier: GPL-2.0
/*
 * What to try on a new connection, after one has failed.
 *
 * A fallback looks at how the connection has ended. If it can help, it changes the search's quirks
 * and returns true. Each can do so only a fixed number of times, so the search ends. None accepts
 * less as proof, since an interposer can bring about any of them.
 */

#include <linux/array_size.h>
#include <linux/bitmap.h>

#include "attest.h"

#define SPDM_MAX_SILENCES	3

void spdm_search_begin(struct spdm_search *search, const struct spdm_quirks *quirks)
{
	*search = (struct spdm_search){
		.quirks = *quirks,
		.remembered = quirks->needs_challenge || quirks->large_transfers ||
			      quirks->needs_time || quirks->needs_key_exchange ||
			      quirks->cert_length || quirks->avoid_asym ||
			      !bitmap_empty(quirks->indices, SPDM_INDICES),
	};
}

/* Keeps only what sessions have learnt. */
void spdm_forget(struct spdm_quirks *quirks)
{
	*quirks = (struct spdm_quirks){
		.second_layout = quirks->second_layout,
		.big_endian = quirks->big_endian,
	};
}

/* The device may have other firmware by now, or what it showed may have been an interposer's. */
static bool spdm_repeat_in_full(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	if (!search->remembered)
		return false;
	search->remembered = false;
	spdm_forget(&search->quirks);
	return true;
}

/*
 * A request that may have been carried out cannot be sent again on its connection, or the
 * device's transcript could have it twice. The same may be true of one that it said it had
 * discarded, so a bad signature after that proves nothing.
 */
static bool spdm_outlast_silence(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	if (*ret == -EKEYREJECTED && conn->resent &&
	    conn->transport->error.reason == SPDM_BAD_SIGNATURE)
		*ret = spdm_conn_fail(conn, SPDM_EMPTY_REPLY,
				      "the device dropped a request, and its signature then failed");
	else if (*ret != -EIO || conn->transport->silence == SPDM_NOT_SILENT)
		return false;

	/* Once may be chance. Twice, and our polling may be the cause. */
	if (search->silences++)
		search->quirks.needs_time = true;
	return search->silences < SPDM_MAX_SILENCES;
}

static bool spdm_make_room(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	const struct spdm_refusal *refusal = &conn->refusal;

	if (refusal->code != SPDM_ERR_RESPONSE_TOO_LARGE || search->quirks.large_transfers ||
	    spdm_both_have(conn, SPDM_CHUNK_CAP))
		return false;
	/* The limit is then the device's own. */
	if (refusal->size && refusal->size <= conn->recv_size)
		return false;
	search->quirks.large_transfers = true;
	return true;
}

/* GET_MEASUREMENTS has reset M1, so CHALLENGE needs a new connection. */
static bool spdm_challenge_first(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	if (*ret != -EREMOTEIO || conn->refusal.request != SPDM_GET_MEASUREMENTS ||
	    search->quirks.needs_challenge || conn->digests_signed ||
	    !spdm_any_slot_has(conn, SPDM_USE_CHALLENGE))
		return false;
	search->quirks.needs_challenge = true;
	return true;
}

/* ResponseTooLarge is new in 1.2, so any refusal of all measurements at once counts. */
static bool spdm_measure_by_index(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	const struct spdm_error error = conn->transport->error;
	DECLARE_BITMAP(indices, SPDM_INDICES) = {};
	int found;

	if (conn->refusal.request != SPDM_GET_MEASUREMENTS ||
	    conn->refusal.size > SPDM_MAX_MESSAGE_SIZE ||
	    !bitmap_empty(search->quirks.indices, SPDM_INDICES))
		return false;

	found = spdm_find_indices(conn, indices);
	if (!found)
		bitmap_copy(search->quirks.indices, indices, SPDM_INDICES);
	else if (spdm_is_answer(found))
		conn->transport->error = error;
	else
		*ret = found;
	return !found;
}

/* Other devices are offered no sessions in an attestation, which spares them the negotiation. */
static bool spdm_offer_key_exchange(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	if (!conn->wants_key_exchange || search->quirks.needs_key_exchange)
		return false;
	search->quirks.needs_key_exchange = true;
	return true;
}

/* Whether @conn has no anchored chain, and is not to be the last for that reason. */
bool spdm_seeks_anchor(const struct spdm_search *search, const struct spdm_conn *conn)
{
	return !search->settled && !spdm_is_anchored(conn) &&
	       (conn->wants_other_asym || search->quirks.avoid_asym);
}

/*
 * Leaves out one algorithm after another. If none has an anchored chain, goes back to the first
 * that had a valid one, or else to the device's own choice and its failure.
 */
static bool spdm_try_other_asym(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	u16 *avoid = &search->quirks.avoid_asym;

	if (!spdm_is_answer(*ret) || !spdm_seeks_anchor(search, conn))
		return false;
	if (conn->chain && !search->has_valid) {
		search->has_valid = true;
		search->valid_avoid_asym = *avoid;
	}

	if (conn->wants_other_asym && conn->offer.asym != conn->asym->bit) {
		*avoid |= conn->asym->bit;
	} else {
		*avoid = search->valid_avoid_asym;
		search->settled = true;
	}
	return true;
}

static bool (* const spdm_fallbacks[])(struct spdm_search *search, struct spdm_conn *conn,
				       int *ret) = {
	spdm_repeat_in_full,
	spdm_make_room,
	spdm_challenge_first,
	spdm_measure_by_index,
	spdm_offer_key_exchange,
	spdm_outlast_silence,
	spdm_try_other_asym,
};

/* Whether to try again with search->quirks after @conn has failed with *@ret, which may change. */
bool spdm_fall_back(struct spdm_search *search, struct spdm_conn *conn, int *ret)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(spdm_fallbacks) && (spdm_is_answer(*ret) || *ret == -EIO); i++)
		if (spdm_fallbacks[i](search, conn, ret))
			return true;
	return false;
}

// SPDX-License-Identifier: GPL-2.0
/* The choice of the chain to attest, and of another slot's key for what that may not sign. */

#include <linux/bitops.h>

#include "internal.h"

/* What the key in @slot can sign, as a key usage mask. */
u16 spdm_slot_uses(const struct spdm_conn *conn, u8 slot)
{
	const u16 possible = (conn->caps & SPDM_KEY_EX_CAP ? SPDM_USE_KEY_EXCHANGE : 0) |
			     (conn->caps & SPDM_CHAL_CAP ? SPDM_USE_CHALLENGE : 0) |
			     (spdm_can_sign_measurements(conn, slot) ? SPDM_USE_MEASUREMENT : 0);

	return conn->slots & BIT(slot) ? conn->key_usage[slot] & possible : 0;
}

bool spdm_any_slot_has(const struct spdm_conn *conn, u16 use)
{
	u8 slot;

	for (slot = 0; slot < SPDM_SLOTS; slot++)
		if (spdm_slot_uses(conn, slot) & use)
			return true;
	return false;
}

/* Validates the chain in @slot, which is fetched unless it is @held's. */
static struct spdm_chain *spdm_read_slot(struct spdm_conn *conn, u8 slot,
					 const struct spdm_evidence *held, struct key *roots)
{
	int ret;

	if (held && spdm_slot_holds(conn, slot, held->chain))
		ret = spdm_chain_rebuild(held->chain, &conn->portions);
	else
		ret = spdm_get_certificate(conn, slot);
	return ret ? ERR_PTR(ret) : spdm_chain_validate(conn, slot, &conn->portions, roots);
}

/* Whether a failure of spdm_read_slot() says nothing about the other slots. */
static bool spdm_is_slots_own(int ret)
{
	return ret == -EKEYREJECTED || ret == -EREMOTEIO;
}

/* The chain in @slot becomes conn->chain if it is valid, and is the first or is anchored. */
static int spdm_consider_slot(struct spdm_conn *conn, u8 slot, const struct spdm_attest_args *args)
{
	struct spdm_chain *chain __free(spdm_chain_put) =
		spdm_read_slot(conn, slot, args->held, args->roots);

	if (IS_ERR(chain))
		return PTR_ERR(chain);
	if (!conn->chain || chain->root) {
		swap(conn->chain, chain);
		conn->slot = slot;
	}
	return 0;
}

/*
 * Lists the slots that can sign at all, and returns their number. Those that can do what @args
 * asks come first. So does the one that was anchored last time, which spares fetching the others
 * and keeps the device's identity the same.
 */
static unsigned int spdm_order_slots(const struct spdm_conn *conn,
				     const struct spdm_attest_args *args, u8 order[SPDM_SLOTS])
{
	const bool known = args->held && args->held->chain->root;
	const u8 start = known ? args->held->slot : 0;
	u16 wanted = SPDM_USE_CHALLENGE | SPDM_USE_MEASUREMENT;
	unsigned int i, count = 0;

	if (args->nonce)
		wanted = SPDM_USE_MEASUREMENT;
	else if (args->always_challenge)
		wanted = SPDM_USE_CHALLENGE;

	for (i = 0; i < 2 * SPDM_SLOTS; i++) {
		const bool first_round = i < SPDM_SLOTS;
		const u8 slot = (start + i) % SPDM_SLOTS;
		const u16 uses = args->skip_slots & BIT(slot) ? 0 : spdm_slot_uses(conn, slot);
		const bool preferred = (uses & wanted) || (known && slot == start && !args->nonce);

		if (uses && preferred == first_round)
			order[count++] = slot;
	}
	return count;
}

/* Sets conn->chain to the first anchored chain, else to the first valid one. */
int spdm_choose_chain(struct spdm_conn *conn, const struct spdm_attest_args *args)
{
	u8 order[SPDM_SLOTS];
	const unsigned int count = spdm_order_slots(conn, args, order);
	struct spdm_error first_error;
	int ret, first_ret = 0;
	unsigned int i;

	for (i = 0; i < count && !spdm_is_anchored(conn); i++) {
		ret = spdm_consider_slot(conn, order[i], args);
		if (ret && !spdm_is_slots_own(ret))
			return ret;
		if (ret && !first_ret) {
			first_ret = ret;
			first_error = conn->transport->error;
		}
	}

	/* A device selects one algorithm for all its slots, whatever their keys are. */
	if (first_ret && hweight8(conn->slots) > 1)
		conn->wants_other_asym = true;
	if (conn->chain)
		return 0;
	if (!first_ret)
		return spdm_conn_fail(conn, SPDM_CANNOT_SIGN, "no slot has a chain that may sign");
	conn->transport->error = first_error;
	return first_ret;
}

/*
 * Whether @other, from one of the slots, is shown to belong to the device that has conn->chain.
 * That it is in a slot is not enough, since a device may let anybody store a chain.
 */
static bool spdm_is_same_device(const struct spdm_conn *conn, const struct spdm_chain *other)
{
	if (conn->digests_signed)
		return other->root || !conn->chain->root;
	return conn->chain->root && other->root && spdm_chain_same_device(conn->chain, other);
}

/*
 * Calls @sign with another slot's chain in place of conn->chain: the first that is for @use and
 * is the same device's. Returns -ENOENT, and records no failure, if there is none.
 */
int spdm_with_other_key(struct spdm_conn *conn, u16 use, struct key *roots,
			int (*sign)(struct spdm_conn *conn))
{
	const u8 own = conn->slot;
	u8 slot;
	int ret;

	for (slot = 0; slot < SPDM_SLOTS && conn->multi_key; slot++) {
		struct spdm_chain *chain __free(spdm_chain_put) = NULL;

		if (slot == own || !(spdm_slot_uses(conn, slot) & use))
			continue;
		chain = spdm_read_slot(conn, slot, NULL, roots);
		if (IS_ERR(chain) && !spdm_is_slots_own(PTR_ERR(chain)))
			return PTR_ERR(chain);
		if (IS_ERR(chain) || !spdm_is_same_device(conn, chain))
			continue;

		swap(conn->chain, chain);
		conn->slot = slot;
		ret = sign(conn);
		swap(conn->chain, chain);
		conn->slot = own;
		return ret;
	}
	return -ENOENT;
}

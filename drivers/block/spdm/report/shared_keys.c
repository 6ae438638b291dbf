// SPDX-License-Identifier: GPL-2.0
/*
 * Notices two drives that have proved one key: one of them relays to the other, or the
 * key has been copied. Nothing tells which is genuine, so this reports and decides nothing.
 */

#include <linux/hashtable.h>

#include "report.h"

/* The keys of every drive whose last verdict has evidence. The lock is a leaf. */
static DEFINE_HASHTABLE(blk_spdm_proved_keys, 10);
static DEFINE_SPINLOCK(blk_spdm_proved_keys_lock);

static u32 blk_spdm_bucket(const struct blk_spdm_proved_key *key)
{
	return get_unaligned_le32(key->digest);
}

static bool blk_spdm_key_is(const struct blk_spdm_proved_key *key, const u8 *digest)
{
	return key->report && !memcmp(key->digest, digest, sizeof(key->digest));
}

/*
 * Paths to one drive are known by what they claim, as they are to multipathing. A logical
 * unit other than 0 proves nothing of its own, and so never gets here.
 */
static bool blk_spdm_are_paths(const struct blk_spdm_info *a, const struct blk_spdm_info *b)
{
	return a->transport == b->transport && !strcmp(a->model, b->model) &&
	       !strcmp(a->serial, b->serial);
}

/* It stops at the first, so that a shelf of clones costs no more than a pair. */
static bool blk_spdm_find_sharer(const struct blk_spdm_proved_key *key,
				 struct blk_spdm_sharing *sharing)
{
	const struct blk_spdm_proved_key *other;

	hash_for_each_possible(blk_spdm_proved_keys, other, node, blk_spdm_bucket(key)) {
		if (!blk_spdm_key_is(other, key->digest) ||
		    blk_spdm_are_paths(key->report->info, other->report->info))
			continue;
		strscpy(sharing->other, dev_name(other->report->dev));
		sharing->digest = key->digest;
		return true;
	}
	return false;
}

static void blk_spdm_enter_key(struct blk_spdm_report *report, struct blk_spdm_proved_key *key,
			       const u8 *digest)
{
	hash_del(&key->node);
	key->report = report;
	memcpy(key->digest, digest, sizeof(key->digest));
	hash_add(blk_spdm_proved_keys, &key->node, blk_spdm_bucket(key));
}

/* One hold of the lock, so that of two drives that finish together exactly one finds the other. */
static bool blk_spdm_enter_keys(struct blk_spdm_report *report, const struct spdm_chain *chain,
				struct blk_spdm_sharing *sharing)
{
	bool shared;

	spin_lock(&blk_spdm_proved_keys_lock);
	blk_spdm_enter_key(report, &report->proved_identity, chain->device_identity);
	blk_spdm_enter_key(report, &report->proved_leaf, chain->leaf_key);
	shared = blk_spdm_find_sharer(&report->proved_identity, sharing) ||
		 blk_spdm_find_sharer(&report->proved_leaf, sharing);
	spin_unlock(&blk_spdm_proved_keys_lock);
	return shared;
}

static void blk_spdm_withdraw_keys(struct blk_spdm_report *report)
{
	spin_lock(&blk_spdm_proved_keys_lock);
	hash_del(&report->proved_identity.node);
	hash_del(&report->proved_leaf.node);
	report->proved_identity.report = NULL;
	report->proved_leaf.report = NULL;
	spin_unlock(&blk_spdm_proved_keys_lock);
}

/* Called with each verdict's evidence, or NULL. Only a key that is new to the drive is reported. */
void blk_spdm_compare_keys(struct blk_spdm_report *report, const struct spdm_evidence *evidence)
{
	struct blk_spdm_sharing sharing;

	if (!evidence) {
		blk_spdm_withdraw_keys(report);
		return;
	}
	if (blk_spdm_key_is(&report->proved_identity, evidence->chain->device_identity) &&
	    blk_spdm_key_is(&report->proved_leaf, evidence->chain->leaf_key))
		return;
	if (blk_spdm_enter_keys(report, evidence->chain, &sharing))
		blk_spdm_report_sharing(report, &sharing);
}

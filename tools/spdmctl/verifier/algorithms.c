// SPDX-License-Identifier: GPL-2.0
/*
 * Which algorithms signed a transcript. From SPDM 1.2 on the signature covers the negotiation, and
 * the file's names must agree with it. Below that they only narrow the search.
 *
 * SPDM negotiates one hash for signatures and another for measurements. Redfish has a single
 * HashingAlgorithm, and BMCs differ on which of the two they put there.
 */
#include "selection.h"

/* All that a transcript without the negotiation shows of the measurement hash is its size. */
static bool may_have_measured(const struct transcript *transcript, const struct algorithm *hash)
{
	bool any = false;

	if (transcript->version >= SPDM_V12)
		return hash == measurement_hash_selected(transcript->measurement_hash_sel);
	for_each(block, &transcript->measurements) {
		if (!block->raw && block->value.size != hash->size)
			return false;
		any |= !block->raw;
	}
	return any;
}

/* Leaves an algorithm NULL if nothing says which it is. */
struct error *algorithms_select(const struct claim *claim, struct appraisal *appraisal)
{
	const struct transcript *transcript = &appraisal->transcript;
	const struct algorithm *hash = claim->hash, *signature = claim->signature;

	if (hash && may_have_measured(transcript, hash))
		hash = NULL;
	appraisal->hash = hash;
	appraisal->signature = signature;
	if (transcript->version < SPDM_V12)
		return NULL;

	if ((hash && hash->bit != transcript->hash_sel) ||
	    (signature && signature->bit != transcript->asym_sel))
		return untrusted("the transcript selects other algorithms than the file says");
	appraisal->hash = algorithm_selected(hash_algorithms, transcript->hash_sel);
	appraisal->signature = algorithm_selected(signature_algorithms, transcript->asym_sel);
	if (appraisal->hash && appraisal->signature)
		return NULL;
	return failure("%s: %s does not support its algorithms (BaseAsymSel %#x, BaseHashSel %#x)",
		       claim->path, program_name, transcript->asym_sel, transcript->hash_sel);
}

static bool key_fits(const EVP_PKEY *key, const struct algorithm *signature)
{
	if (!key || EVP_PKEY_get_bits(key) != signature->key_bits)
		return false;
	if (EVP_PKEY_is_a(key, "RSA-PSS"))
		return signature->scheme == SCHEME_RSAPSS;
	return EVP_PKEY_is_a(key, signature->scheme == SCHEME_ECDSA ? "EC" : "RSA");
}

/* Tries each pair that algorithms_select() has left open, and records the one that verifies. */
struct error *algorithms_verify(EVP_PKEY *key, struct appraisal *appraisal)
{
	for_each_algorithm(signature, signature_algorithms) {
		if (signature != (appraisal->signature ?: signature) || !key_fits(key, signature))
			continue;
		for_each_algorithm(hash, hash_algorithms) {
			struct error *error;

			if (hash != (appraisal->hash ?: hash))
				continue;
			error = signature_verify(&appraisal->transcript, key, signature, hash,
						 &appraisal->signature_checked);
			if (error || appraisal->signature_checked) {
				appraisal->signature = signature;
				appraisal->hash = hash;
				return error;
			}
		}
	}
	return untrusted("the transcript was altered, or the chain's key did not sign it");
}

struct error *algorithms_check_digests(const struct appraisal *appraisal)
{
	char *flaw __free = transcript_digest_flaw(&appraisal->transcript);

	return flaw ? untrusted("%s; report this to the drive's maker", flaw) : NULL;
}

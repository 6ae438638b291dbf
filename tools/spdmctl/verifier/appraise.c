// SPDX-License-Identifier: GPL-2.0
/*
 * Judges evidence, one step after another, and stops at the first that fails. A step adds to the
 * result what it has established, so nothing appears there that no signature covers.
 */
#include <stdlib.h>
#include <string.h>

#include "reference.h"
#include "verifier.h"

struct appraisal {
	const struct claim *claim;
	const struct expectation *expected;
	struct transcript transcript;
	const struct algorithm *hash;		/* NULL while nothing has named it */
	const struct algorithm *signature;	/* likewise */
	struct chain chain;
	json_object *result;
};

/* Takes over @detail. */
static bool refuse(struct appraisal *appraisal, const char *reason, char *detail)
{
	set_text(appraisal->result, "reason", reason);
	set_text(appraisal->result, "detail", detail);
	free(detail);
	return false;
}

static bool bad_transcript(struct appraisal *appraisal, const char *flaw)
{
	return refuse(appraisal, "bad-transcript", format("the transcript %s", flaw));
}

static bool check_transcript(struct appraisal *appraisal)
{
	const struct claim *claim = appraisal->claim;
	const char *flaw = transcript_parse(&claim->transcript, &appraisal->transcript);

	if (appraisal->transcript.cut_short)
		die("%s: the transcript is cut short, or has a wrong length in it", claim->path);
	if (flaw)
		return bad_transcript(appraisal, flaw);
	if (claim->version && claim->version != appraisal->transcript.version)
		return bad_transcript(appraisal, "is of another SPDM version than the file says");
	return true;
}

/* From SPDM 1.2 on the signature covers the negotiation, so that outranks the file's word. */
static bool check_algorithms(struct appraisal *appraisal)
{
	const struct transcript *transcript = &appraisal->transcript;
	const struct claim *claim = appraisal->claim;

	appraisal->hash = claim->hash;
	appraisal->signature = claim->signature;
	if (transcript->version < SPDM_V12)
		return true;

	if ((claim->hash && claim->hash->bit != transcript->hash_sel) ||
	    (claim->signature && claim->signature->bit != transcript->asym_sel))
		return bad_transcript(appraisal, "selects other algorithms than the file says");
	appraisal->hash = algorithm_selected(hash_algorithms, transcript->hash_sel);
	appraisal->signature = algorithm_selected(signature_algorithms, transcript->asym_sel);
	if (!appraisal->hash || !appraisal->signature)
		die("%s: %s does not support its algorithms (BaseAsymSel %#x, BaseHashSel %#x)",
		    claim->path, program_name, transcript->asym_sel, transcript->hash_sel);
	return true;
}

static bool check_ending(struct appraisal *appraisal)
{
	const size_t size = appraisal->transcript.signature.size;

	for_each_algorithm(row, signature_algorithms) {
		if (row->signature_size == size)
			return true;
	}
	die("%s: the transcript ends in %zu bytes, not in a signature; is it cut short or padded?",
	    appraisal->claim->path, size);
}

static bool check_chain(struct appraisal *appraisal)
{
	const struct expectation *expected = appraisal->expected;
	char *flaw;

	chain_order(appraisal->claim->chain);
	flaw = chain_validate(&appraisal->chain, appraisal->claim->chain, expected->roots,
			      expected->when);
	return !flaw || refuse(appraisal, "bad-chain", flaw);
}

static void report_signed(struct appraisal *appraisal, const struct algorithm *signature,
			  const struct algorithm *hash)
{
	const struct transcript *transcript = &appraisal->transcript;
	json_object *result = appraisal->result, *certs = new_array();
	const struct chain *chain = &appraisal->chain;

	for (int i = 0; i < chain->count; i++)
		append(certs, cert_describe_at(chain->certs[i], appraisal->expected->when));

	set(result, "version", new_version(transcript->version));
	set_text(result, "signature_algorithm", signature->name);
	set_text(result, "hash_algorithm", hash->name);
	set(result, "slot", json_object_new_int(transcript->slot));
	set(result, "identity", new_hex(chain->identity, IDENTITY_SIZE));
	set(result, "nonce", new_hex(transcript->nonce, SPDM_NONCE_SIZE));
	set(result, "chain", certs);
	set(result, "measurements", json_object_get(transcript->measurements));
	set(result, "complete", json_object_new_boolean(transcript->complete));
}

/* A bare transcript of SPDM 1.0 or 1.1 names no algorithms, so all that fit the key are tried. */
static bool check_signature(struct appraisal *appraisal)
{
	const struct chain *chain = &appraisal->chain;
	const struct profile *leaf = &chain->profiles[chain->count - 1];
	EVP_PKEY *key = X509_get0_pubkey(chain->certs[chain->count - 1]);

	for_each_algorithm(signature, signature_algorithms) {
		if (signature != (appraisal->signature ?: signature) ||
		    leaf->rsa != (signature->scheme != SCHEME_ECDSA) ||
		    leaf->key_bits != signature->key_bits)
			continue;
		for_each_algorithm(hash, hash_algorithms) {
			if (hash == (appraisal->hash ?: hash) &&
			    signature_holds(&appraisal->transcript, key, signature, hash)) {
				report_signed(appraisal, signature, hash);
				return true;
			}
		}
	}
	return refuse(appraisal, "bad-signature",
		      format("the transcript was altered, or the chain's key did not sign it"));
}

static bool check_root(struct appraisal *appraisal)
{
	json_object *result = appraisal->result;

	if (!appraisal->chain.root)
		return refuse(appraisal, "unknown-root",
			      format("no usable root that was given has issued the chain from '%s'",
				     text_of(item_at(get(result, "chain"), 0), "issuer")));
	set(result, "root", cert_describe_at(appraisal->chain.root, appraisal->expected->when));
	return true;
}

static bool check_dates_of(struct appraisal *appraisal, json_object *cert)
{
	const char *validity = text_of(cert, "validity");

	if (!strcmp(validity, "valid"))
		return true;
	return refuse(appraisal, strcmp(validity, "unreadable") ? validity : "bad-chain",
		      format("certificate '%s' is valid from %s to %s", text_of(cert, "subject"),
			     text_of(cert, "not_before"), text_of(cert, "not_after")));
}

static bool check_dates(struct appraisal *appraisal)
{
	for_each(cert, get(appraisal->result, "chain")) {
		if (!check_dates_of(appraisal, cert))
			return false;
	}
	return check_dates_of(appraisal, get(appraisal->result, "root"));
}

static bool check_nonce(struct appraisal *appraisal)
{
	const uint8_t *nonce = appraisal->expected->nonce;
	const bool fresh = nonce && !memcmp(nonce, appraisal->transcript.nonce, SPDM_NONCE_SIZE);

	set(appraisal->result, "fresh", json_object_new_boolean(fresh));
	return !nonce || fresh ||
	       refuse(appraisal, "wrong-nonce", format("the drive signed another nonce"));
}

static bool check_identity(struct appraisal *appraisal)
{
	const uint8_t *identity = appraisal->expected->identity;

	return !identity || !memcmp(identity, appraisal->chain.identity, IDENTITY_SIZE) ||
	       refuse(appraisal, "wrong-identity", format("it is from another drive"));
}

/* The host chose what to ask for, so it may have left out the measurement that would not match. */
static json_object *compare_partial(json_object *reference, json_object *measurements)
{
	json_object *tolerant = new_array(), *comparison;

	for_each(firmware, reference) {
		if (get(firmware, "others"))
			append(tolerant, json_object_get(firmware));
	}
	comparison = reference_compare(tolerant, measurements);
	json_object_put(tolerant);
	return comparison;
}

static bool check_reference(struct appraisal *appraisal)
{
	json_object *reference = appraisal->expected->reference, *comparison;
	json_object *measurements = appraisal->transcript.measurements;

	if (!reference)
		return true;
	comparison = reference_compare(reference, measurements);
	if (!appraisal->transcript.complete && has_text(comparison, "matches", "true")) {
		json_object_put(comparison);
		comparison = compare_partial(reference, measurements);
		if (!has_text(comparison, "matches", "true")) {
			json_object_put(comparison);
			return refuse(appraisal, "incomplete-measurements",
				      format("not all measurements were asked for"));
		}
	}
	set(appraisal->result, "reference", comparison);
	return has_text(comparison, "matches", "true") ||
	       refuse(appraisal, "wrong-measurements",
		      format("%s", text_of(item_at(get(comparison, "differences"), 0), "text")));
}

static bool (*const steps[])(struct appraisal *appraisal) = {
	check_transcript,
	check_algorithms,
	check_ending,
	check_chain,
	check_signature,
	check_root,
	check_dates,
	check_nonce,
	check_identity,
	check_reference,
};

/*
 * @claim must have a chain, which is put in order. Returns the result that evidence.rst describes,
 * for the caller to put. Dies if the transcript is not whole, or has algorithms that we lack.
 */
json_object *appraise(const struct claim *claim, const struct expectation *expected)
{
	struct appraisal appraisal = { .claim = claim, .expected = expected };
	bool verified = true;

	appraisal.result = new_object();
	set(appraisal.result, "verified", json_object_new_boolean(false));
	set_text(appraisal.result, "reason", "none");
	for (size_t i = 0; verified && i < ARRAY_SIZE(steps); i++)
		verified = steps[i](&appraisal);
	set(appraisal.result, "verified", json_object_new_boolean(verified));
	json_object_put(appraisal.transcript.measurements);
	return appraisal.result;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Appraises evidence in steps, and stops at the first that fails. A step returns refuse() if the
 * evidence does not pass, and any other error if it could not be checked.
 */
#include <stdlib.h>
#include <string.h>

#include "selection.h"
#include "verifier.h"

struct context {
	const struct claim *claim;
	const struct expectation *expected;
	struct appraisal *out;
};

/* Sets the reason if @error is from untrusted(). Returns @error. */
static struct error *refuse(const struct context *context, const char *reason, struct error *error)
{
	if (is_untrusted(error))
		context->out->reason = reason;
	return error;
}

static struct error *bad_transcript(const struct context *context, const char *flaw)
{
	return refuse(context, "bad-transcript", untrusted("the transcript %s", flaw));
}

static struct error *check_transcript(const struct context *context)
{
	struct transcript *transcript = &context->out->transcript;
	const struct claim *claim = context->claim;
	const char *flaw = transcript_parse(&claim->transcript, transcript);

	if (transcript->cut_short)
		return failure("%s: the transcript is cut short, or has a wrong length in it",
			       claim->path);
	if (flaw)
		return bad_transcript(context, flaw);
	if (claim->version && claim->version != transcript->version)
		return bad_transcript(context, "is of another SPDM version than the file says");
	return NULL;
}

static struct error *check_algorithms(const struct context *context)
{
	return refuse(context, "bad-transcript", algorithms_select(context->claim, context->out));
}

static struct error *check_signature_size(const struct context *context)
{
	const size_t size = context->out->transcript.signature.size;

	for_each_algorithm(row, signature_algorithms) {
		if (row->signature_size == size)
			return NULL;
	}
	return failure("%s: the transcript ends in %zu bytes, not in a signature; %s",
		       context->claim->path, size, "is it cut short or padded?");
}

static struct error *check_chain(const struct context *context)
{
	const struct expectation *expected = context->expected;
	STACK_OF(X509) *certs = context->claim->chain;

	chain_order(certs);
	return refuse(context, "bad-chain",
		      path_build(certs, &expected->roots, expected->when, &context->out->path));
}

static struct error *check_signature(const struct context *context)
{
	struct appraisal *out = context->out;
	EVP_PKEY *key = X509_get0_pubkey(path_leaf(&out->path));

	return refuse(context, "bad-signature", algorithms_verify(key, out)) ?:
	       refuse(context, "bad-measurements", algorithms_check_digests(out));
}

static struct error *describe_chain(const struct context *context)
{
	STACK_OF(X509) *chain = context->claim->chain;
	struct error *error = NULL;

	for (int i = 0; !error && i < sk_X509_num(chain); i++)
		error = cert_describe_at(sk_X509_value(chain, i), context->expected->when,
					 list_add(&context->out->certs));
	return error;
}

static struct error *check_root(const struct context *context)
{
	struct appraisal *out = context->out;

	if (!out->path.anchor.cert)
		return refuse(context, "unknown-root",
			      untrusted("no usable root that was given has issued %s '%s'",
					"the chain from", out->certs.items[0].issuer));
	out->anchored = true;
	return cert_describe_at(out->path.anchor.cert, context->expected->when, &out->root);
}

static struct error *check_dates(const struct context *context)
{
	const time_t when = context->expected->when;
	X509 *cert = path_out_of_date(&context->out->path, when);
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert ? cert_describe_at(cert, when, &info) : NULL;
	const bool readable = info.validity != VALIDITY_UNREADABLE;

	if (error || !cert)
		return error;
	return refuse(context, readable ? validity_name(info.validity) : "bad-chain",
		      untrusted("certificate '%s' is valid from %s to %s", info.subject,
				info.not_before, info.not_after));
}

static struct error *check_revocation(const struct context *context)
{
	const struct expectation *expected = context->expected;
	const struct path *path = &context->out->path;
	const struct revocation_query query = {
		.lists = &expected->lists,
		.known = &expected->roots,
		.when = expected->when,
		.required = expected->lists_required,
	};

	return refuse(context, "revoked", path_check_revoked(path, &query)) ?:
	       refuse(context, "revocation-unknown", path_check_lists(path, &query));
}

static struct error *check_nonce(const struct context *context)
{
	const uint8_t *nonce = context->expected->nonce;
	struct appraisal *out = context->out;

	out->nonce_checked = true;
	out->fresh = nonce && !memcmp(nonce, out->transcript.nonce, SPDM_NONCE_SIZE);
	if (!nonce || out->fresh)
		return NULL;
	return refuse(context, "wrong-nonce", untrusted("the drive signed another nonce"));
}

static struct error *check_identity(const struct context *context)
{
	const uint8_t *identity = context->expected->identity;
	const struct path *path = &context->out->path;

	if (!identity || !memcmp(identity, path->identity, IDENTITY_SIZE) ||
	    !memcmp(identity, path->device_identity, IDENTITY_SIZE))
		return NULL;
	return refuse(context, "wrong-identity", untrusted("it is from another drive"));
}

static struct error *check_reference(const struct context *context)
{
	const struct reference *reference = context->expected->reference;
	const struct transcript *transcript = &context->out->transcript;
	struct comparison *comparison = &context->out->comparison;

	if (!reference)
		return NULL;
	if (!reference_compare(reference, &transcript->measurements, false, comparison))
		return refuse(context, "wrong-measurements",
			      untrusted("%s", comparison->differences.items[0].text));

	/* The host chose what to ask for, and may have left out a measurement that would differ. */
	if (transcript->complete ||
	    reference_compare(reference, &transcript->measurements, true, comparison))
		return NULL;
	comparison_free(comparison);
	return refuse(context, "incomplete-measurements",
		      untrusted("not all measurements were asked for"));
}

static struct error *(*const steps[])(const struct context *context) = {
	check_transcript,
	check_algorithms,
	check_signature_size,
	check_chain,
	check_signature,
	describe_chain,
	check_root,
	check_dates,
	check_revocation,
	check_nonce,
	check_identity,
	check_reference,
};

/*
 * @claim must have a chain, which is put in order. A refusal is a result, and no error. There is an
 * error if the transcript is not whole, or has algorithms that are not supported.
 */
struct error *appraise(const struct claim *claim, const struct expectation *expected,
		       struct appraisal *appraisal)
{
	const struct context context = { claim, expected, appraisal };
	struct error *error = NULL;

	appraisal->reason = "none";
	for (size_t i = 0; !error && i < ARRAY_SIZE(steps); i++)
		error = steps[i](&context);
	appraisal->verified = !error;
	if (!is_untrusted(error))
		return error;
	appraisal->detail = printable(error->text);
	error_free(error);
	return NULL;
}

void appraisal_free(struct appraisal *appraisal)
{
	free(appraisal->detail);
	measurements_free(&appraisal->transcript.measurements);
	cert_infos_free(&appraisal->certs);
	cert_info_free(&appraisal->root);
	comparison_free(&appraisal->comparison);
	*appraisal = (struct appraisal){};
}

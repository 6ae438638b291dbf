// SPDX-License-Identifier: GPL-2.0
/*
 * Validates one path: SPDM's profile, and then RFC 5280, 6.1, by X509_verify_cert(). That is given
 * the outlines of the certificates, and verifies the signatures on them as they came.
 */
#include "internal.h"

#define MAX_CONSTRAINED_NAMES	256

/* The path as OpenSSL counts it: the leaf at depth 0, and the anchor, if any, last. */
struct ladder {
	struct anchor rungs[MAX_CERTS + 1];
	int count;
};

/* The anchor with its constraints. A bare key has only those of a copy that it has signed. */
struct anchor path_top(const struct path *path)
{
	if (!path->anchor.cert && path->copy && anchor_has_issued(&path->anchor, path->copy))
		return anchor_of(path->copy);
	return path->anchor;
}

static struct ladder ladder_of(const struct path *path)
{
	const struct anchor top = path_top(path);
	struct ladder ladder = {};

	for (int i = path->count - 1; i >= 0; i--)
		ladder.rungs[ladder.count++] = anchor_of(path->certs[i]);
	if (top.key)
		ladder.rungs[ladder.count++] = top;
	return ladder;
}

static const char *role_flaw(const X509 *cert, const struct profile *profile, bool leaf)
{
	if (!leaf && !profile->ca)
		return "is not a CA";
	if (!leaf && !profile->may_sign_certs)
		return "lacks the keyCertSign usage";
	if (!leaf)
		return X509_NAME_entry_count(X509_get_subject_name(cert)) ? NULL :
		       "is a CA without a name";
	if (profile->ca)
		return "is a CA, which a leaf may not be";
	if (!profile->may_sign)
		return "lacks the digitalSignature usage";
	if (profile->for_requester && !profile->for_responder)
		return "is for an SPDM requester only";
	return NULL;
}

static const char *link_flaw(const X509 *cert, const struct anchor *issuer)
{
	const X509_NAME *named = X509_get_issuer_name(cert);
	const X509_ALGOR *outer;

	X509_get0_signature(NULL, &outer, cert);
	if (X509_ALGOR_cmp(outer, X509_get0_tbs_sigalg(cert)))
		return "names two different signature algorithms";
	if (!signature_is_strong(outer))
		return "is signed with a weak or unsupported algorithm";
	if (!X509_NAME_entry_count(named))
		return "names no issuer";
	if (issuer && X509_NAME_cmp(named, issuer->name))
		return "names another issuer than the one before it";
	return NULL;
}

/* The first @linked rungs are the drive's. */
static struct error *check_profiles(const struct ladder *ladder, int linked)
{
	bool constrained = false;

	for (int depth = ladder->count - 1; depth >= 0; depth--) {
		const struct anchor *issuer =
			depth + 1 < ladder->count ? &ladder->rungs[depth + 1] : NULL;
		X509 *cert = ladder->rungs[depth].cert;
		struct profile profile __cleanup(profile_free) = {};
		const char *flaw;

		if (!cert)
			continue;
		profile = profile_of(cert);
		flaw = profile.flaw ?: depth < linked ? link_flaw(cert, issuer) : NULL;
		flaw = flaw ?: role_flaw(cert, &profile, !depth);
		if (!flaw && constrained && profile.alt_names > MAX_CONSTRAINED_NAMES &&
		    (!depth || !cert_names_issuer(cert, cert)))
			flaw = "has over 256 alternative names under name constraints";
		if (flaw)
			return bad_cert(cert, "%s", flaw);
		constrained |= profile.constrains_names;
	}
	return NULL;
}

/* A CA that has changed its key may have signed the new one with the old. */
static struct error *check_self_signature(X509 *cert)
{
	const ASN1_OCTET_STRING *signer = X509_get0_authority_key_id(cert);
	const ASN1_OCTET_STRING *own = X509_get0_subject_key_id(cert);
	const struct anchor itself = anchor_of(cert);

	if (!cert_names_issuer(cert, cert) || anchor_has_issued(&itself, cert) ||
	    (signer && own && ASN1_OCTET_STRING_cmp(signer, own)))
		return NULL;
	return bad_cert(cert, "has a bad self-signature");
}

/* In place of OpenSSL's step for signatures and dates. Callers check the dates. */
static int verify_signatures(X509_STORE_CTX *context)
{
	const struct ladder *ladder = X509_STORE_CTX_get_app_data(context);

	for (int depth = 0; depth < ladder->count - 1; depth++) {
		if (anchor_has_issued(&ladder->rungs[depth + 1], ladder->rungs[depth].cert))
			continue;
		X509_STORE_CTX_set_error_depth(context, depth);
		X509_STORE_CTX_set_error(context, X509_V_ERR_CERT_SIGNATURE_FAILURE);
		return 0;
	}
	return 1;
}

static const struct refusal {
	int error;
	const char *words;
} refusals[] = {
	{ X509_V_ERR_CERT_SIGNATURE_FAILURE, "is not signed by its issuer" },
	/* The names agree, so the signature is of another kind than the issuer's key. */
	{ X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY, "is not signed by its issuer" },
	{ X509_V_ERR_PATH_LENGTH_EXCEEDED, "has more CAs below it than its path length allows" },
	{ X509_V_ERR_PERMITTED_VIOLATION, "has a name that the name constraints do not permit" },
	{ X509_V_ERR_EXCLUDED_VIOLATION, "has a name that the name constraints exclude" },
	{ X509_V_ERR_UNSUPPORTED_CONSTRAINT_TYPE,
	  "has a name of a form whose name constraints cannot be checked" },
	{ X509_V_ERR_UNSUPPORTED_NAME_SYNTAX, "has a malformed name under name constraints" },
};

static struct error *explain(const struct ladder *ladder, X509_STORE_CTX *context)
{
	const int error = X509_STORE_CTX_get_error(context);
	X509 *cert = ladder->rungs[X509_STORE_CTX_get_error_depth(context)].cert;

	if (error == X509_V_ERR_OUT_OF_MEM)
		out_of_memory();
	cert = cert ?: ladder->rungs[0].cert;
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		if (refusals[i].error == error)
			return bad_cert(cert, "%s", refusals[i].words);
	}
	return bad_cert(cert, "is not valid: %s", X509_verify_cert_error_string(error));
}

static struct error *verify(struct ladder *ladder)
{
	STACK_OF(X509) *below __cleanup(certs_free) = must(sk_X509_new_null());
	STACK_OF(X509) *top __cleanup(certs_free) = must(sk_X509_new_null());
	X509_STORE_CTX *context = must(X509_STORE_CTX_new());
	const struct anchor *rungs = ladder->rungs;
	const int last = ladder->count - 1;
	struct error *error;

	for (int depth = 0; depth < last; depth++)
		certs_add(below, outline_of(rungs[depth].cert, depth));
	certs_add(top, rungs[last].cert ? outline_of(rungs[last].cert, last) :
					  outline_of_key(&rungs[last], rungs[last - 1].cert, last));
	if (!X509_STORE_CTX_init(context, NULL, sk_X509_value(below, 0), below) ||
	    !X509_STORE_CTX_set_app_data(context, ladder))
		out_of_memory();
	X509_STORE_CTX_set0_trusted_stack(context, top);
	X509_STORE_CTX_set_verify(context, verify_signatures);
	X509_STORE_CTX_set_flags(context, X509_V_FLAG_PARTIAL_CHAIN | X509_V_FLAG_NO_CHECK_TIME);
	/* Otherwise a commonName with a dot in it is held to the constraints on DNS names. */
	X509_VERIFY_PARAM_set_hostflags(X509_STORE_CTX_get0_param(context),
					X509_CHECK_FLAG_NEVER_CHECK_SUBJECT);

	signatures_register();
	error = X509_verify_cert(context) == 1 ? NULL : explain(ladder, context);
	X509_STORE_CTX_free(context);
	return error;
}

/* An unanchored path is held to the constraints of its first certificate. */
struct error *path_validate(const struct path *path)
{
	struct ladder ladder = ladder_of(path);
	struct error *error = check_profiles(&ladder, path->count);

	if (!error && !path->anchor.key)
		error = check_self_signature(path->certs[0]);
	return error ?: ladder.count > 1 ? verify(&ladder) : NULL;
}

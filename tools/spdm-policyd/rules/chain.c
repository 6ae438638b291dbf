// SPDX-License-Identifier: GPL-2.0
/*
 * The checks of a chain that the kernel does not make: which root it has, dates and revocation.
 * The kernel has verified that each certificate was issued by the one before it.
 */
#include <openssl/x509v3.h>
#include <time.h>

#include "rules.h"

static bool is_stale(const X509_CRL *crl)
{
	const ASN1_TIME *next = X509_CRL_get0_nextUpdate(crl);

	return next && ASN1_TIME_cmp_time_t(next, time(NULL)) < 0;
}

void policy_warn_of_stale_lists(const struct policy *policy)
{
	for_each(list, &policy->crls) {
		if (is_stale(list->crl))
			complain("%s: the revocation list is out of date; get a newer one",
				 list->file);
	}
}

static bool has_issued(X509 *issuer, X509 *cert)
{
	return !X509_NAME_cmp(X509_get_subject_name(issuer), X509_get_issuer_name(cert)) &&
	       X509_verify(cert, X509_get0_pubkey(issuer)) == 1;
}

static X509 *find_issuer(const struct rule *rule, X509 *cert)
{
	for_each(root, &rule->roots) {
		if (has_issued(root->cert, cert))
			return root->cert;
	}
	return NULL;
}

/* The root of @rule whose key has signed a certificate of @chain, or NULL. */
X509 *chain_root(STACK_OF(X509) *chain, const struct rule *rule)
{
	X509 *root = NULL;

	for (int i = 0; !root && i < sk_X509_num(chain); i++)
		root = find_issuer(rule, sk_X509_value(chain, i));
	return root;
}

static struct error *check_dates(X509 *cert)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert_describe(cert, &info);

	if (error || info.validity == VALIDITY_VALID)
		return error;
	return untrusted("certificate '%.200s' is %s (from %s to %s); is the clock right?",
			 info.subject, validity_name(info.validity), info.not_before,
			 info.not_after);
}

/* @root, which may be NULL, need not be in @chain. */
struct error *chain_check_dates(STACK_OF(X509) *chain, X509 *root)
{
	struct error *error = root ? check_dates(root) : NULL;

	for (int i = 0; !error && i < sk_X509_num(chain); i++)
		error = check_dates(sk_X509_value(chain, i));
	return error;
}

/* For a certificate whose issuer the chain leaves out. Returns NULL if no rule has it either. */
static X509 *known_issuer(const struct policy *policy, X509 *cert)
{
	X509 *issuer = has_issued(cert, cert) ? cert : NULL;

	for_each(rule, &policy->rules)
		issuer = issuer ?: find_issuer(rule, cert);
	return issuer;
}

/* A CA that changes its key may keep its name. */
static bool names_other_key(const X509_CRL *crl, X509 *issuer)
{
	AUTHORITY_KEYID *named =
		X509_CRL_get_ext_d2i(crl, NID_authority_key_identifier, NULL, NULL);
	const ASN1_OCTET_STRING *own = X509_get0_subject_key_id(issuer);
	bool other = named && named->keyid && own && ASN1_OCTET_STRING_cmp(named->keyid, own);

	AUTHORITY_KEYID_free(named);
	return other;
}

/*
 * Returns why @list, which names @cert's issuer, denies @cert, or NULL. Without @issuer the list's
 * signature cannot be checked. The list is still used, since it can only deny.
 */
static const char *revocation_status(const struct revocation_list *list, X509 *cert, X509 *issuer)
{
	X509_CRL *crl = list->crl;
	X509_REVOKED *revoked;

	if (issuer && X509_CRL_verify(crl, X509_get0_pubkey(issuer)) != 1)
		return names_other_key(crl, issuer) ? NULL :
		       "cannot be checked: its issuer did not sign";
	/* A result of 2 is removeFromCRL, which takes a certificate off hold. */
	if (X509_CRL_get0_by_cert(crl, &revoked, cert) == 1)
		return "is revoked by";
	if (list->must_be_fresh && is_stale(crl))
		return "cannot be checked: an update is overdue for";
	return NULL;
}

static struct error *check_revocation(const struct policy *policy, X509 *cert, X509 *issuer)
{
	struct cert_info info __cleanup(cert_info_free) = {};

	for_each(list, &policy->crls) {
		const char *words;

		if (X509_NAME_cmp(X509_CRL_get_issuer(list->crl), X509_get_issuer_name(cert)))
			continue;
		issuer = issuer ?: known_issuer(policy, cert);
		words = revocation_status(list, cert, issuer);
		if (words)
			return cert_describe(cert, &info) ?:
			       untrusted("certificate '%.200s' %s %s", info.subject, words,
					 list->file);
	}
	return NULL;
}

struct error *chain_check_revocation(STACK_OF(X509) *chain, X509 *root, const struct policy *policy)
{
	struct error *error = root ? check_revocation(policy, root, NULL) : NULL;

	for (int i = 0; !error && i < sk_X509_num(chain); i++)
		error = check_revocation(policy, sk_X509_value(chain, i),
					 i ? sk_X509_value(chain, i - 1) : NULL);
	return error;
}

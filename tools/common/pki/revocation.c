// SPDX-License-Identifier: GPL-2.0
/*
 * What the host's lists say of the certificates of a path (RFC 5280, 6.3). Any list of the issuer's
 * name can deny, whoever signed it. Only the key that the path has for the issuer can clear.
 *
 * OpenSSL's own check does not serve. It consults the one list that it likes best, and takes a
 * TcbInfo entry's counter for a serial number.
 */
#include <stdlib.h>

#include "internal.h"

enum signer {
	SIGNER_ISSUER,
	SIGNER_UNCHECKED,	/* nothing tells the issuer's key */
	SIGNER_OTHER_KEY,	/* the list says so */
	SIGNER_FORGER,
};

struct candidate {
	const struct revocation_list *list;
	enum signer signer;
};

/* One certificate, and the lists that have its issuer's name. */
struct subject {
	X509 *cert;
	struct anchor issuer;	/* without a key if it is not known */
	bool vouched;		/* the issuer's key is the host's, or on a path from it */
	bool required;		/* it needs a current list */
	time_t when;
	struct { LIST_OF(struct candidate); } lists;
};

static void subject_free(struct subject *subject)
{
	free(subject->lists.items);
}

/* A CA that changes its key may keep its name, and may sign its lists with a key for just that. */
static bool names_other_key(const struct revocation_list *list, const struct subject *subject)
{
	X509 *issuer = subject->issuer.cert;
	const ASN1_OCTET_STRING *own = issuer ? X509_get0_subject_key_id(issuer) : NULL;

	own = own ?: X509_get0_authority_key_id(subject->cert);
	return own && list->signer && list->signer->keyid &&
	       ASN1_OCTET_STRING_cmp(list->signer->keyid, own);
}

static enum signer signer_of(const struct revocation_list *list, const struct subject *subject)
{
	if (!subject->issuer.key)
		return SIGNER_UNCHECKED;
	signatures_register();
	if (X509_CRL_verify(list->crl, subject->issuer.key) == 1)
		return SIGNER_ISSUER;
	return names_other_key(list, subject) ? SIGNER_OTHER_KEY : SIGNER_FORGER;
}

/* For a certificate at the top, whose issuer is on no path. */
static void find_issuer(struct subject *subject, const struct anchors *known)
{
	const struct anchor itself = anchor_of(subject->cert);

	for_each(anchor, known) {
		subject->vouched = anchor_has_issued(anchor, subject->cert);
		if (subject->vouched) {
			subject->issuer = *anchor;
			return;
		}
	}
	if (anchor_has_issued(&itself, subject->cert))
		subject->issuer = itself;
}

static struct subject subject_of(X509 *cert, const struct anchor *issuer, bool vouched,
				 const struct revocation_query *query)
{
	struct subject subject = { .cert = cert, .when = query->when };

	for_each(list, query->lists) {
		if (!X509_NAME_cmp(X509_CRL_get_issuer(list->crl), X509_get_issuer_name(cert)))
			list_add(&subject.lists)->list = list;
	}
	if (issuer->key) {
		subject.issuer = *issuer;
		subject.vouched = vouched;
	} else if (subject.lists.count) {
		find_issuer(&subject, query->known);
	}
	for_each(candidate, &subject.lists)
		candidate->signer = signer_of(candidate->list, &subject);
	return subject;
}

static bool issuer_may_sign_lists(const struct subject *subject)
{
	struct profile profile __cleanup(profile_free) = { .may_sign_lists = true };

	if (subject->issuer.cert)
		profile = profile_of(subject->issuer.cert);
	return profile.may_sign_lists;
}

static bool is_signed_weakly(const struct revocation_list *list)
{
	const X509_ALGOR *algorithm;

	X509_CRL_get0_signature(list->crl, NULL, &algorithm);
	return !signature_is_strong(algorithm);
}

/* Whether what @candidate leaves out, or takes back, can count at all. */
static bool is_in_force(const struct subject *subject, const struct candidate *candidate)
{
	return (candidate->signer == SIGNER_ISSUER || candidate->signer == SIGNER_UNCHECKED) &&
	       !is_signed_weakly(candidate->list) &&
	       list_validity(candidate->list, subject->when) != VALIDITY_NOT_YET_VALID;
}

/* RFC 5280, 5.2.4 */
static bool has_base(const struct subject *subject, const struct revocation_list *delta)
{
	for_each(candidate, &subject->lists) {
		const struct revocation_list *list = candidate->list;

		if (!list->base && list->number && lists_share_scope(list, delta) &&
		    ASN1_INTEGER_cmp(list->number, delta->base) >= 0 &&
		    ASN1_INTEGER_cmp(list->number, delta->number) <= 0 &&
		    is_in_force(subject, candidate))
			return true;
	}
	return false;
}

/* Whether @candidate, with its base if it is a delta, lists all in its scope that is revoked. */
static bool is_current(const struct subject *subject, const struct candidate *candidate)
{
	return list_validity(candidate->list, subject->when) == VALIDITY_VALID &&
	       is_in_force(subject, candidate) &&
	       (!candidate->list->base || has_base(subject, candidate->list));
}

static bool is_newer(const struct revocation_list *list, const struct revocation_list *than)
{
	if (list->number && than->number)
		return ASN1_INTEGER_cmp(list->number, than->number) > 0;
	return ASN1_TIME_compare(X509_CRL_get0_lastUpdate(list->crl),
				 X509_CRL_get0_lastUpdate(than->crl)) > 0;
}

static bool entry_names(const struct revocation_entry *entry, const X509 *cert)
{
	return (entry->firmware && cert_has_firmware(cert, entry->firmware)) ||
	       (!entry->serial_is_counter &&
		!ASN1_INTEGER_cmp(entry->serial, X509_get0_serialNumber(cert)));
}

static bool removes(const struct revocation_list *delta, const struct revocation_entry *hold,
		    const X509 *cert)
{
	for_each(entry, &delta->entries) {
		if (entry->reason == CRL_REASON_REMOVE_FROM_CRL &&
		    !ASN1_INTEGER_cmp(entry->serial, hold->serial) && entry_names(entry, cert))
			return true;
	}
	return false;
}

/*
 * A newer complete list replaces the hold, with its own entry if it has one. A delta must remove
 * it. Nothing ends any other revocation: a list drops an entry only when the certificate expires.
 */
static bool hold_has_ended(const struct subject *subject, const struct candidate *holder,
			   const struct revocation_entry *hold)
{
	if (!subject->vouched || holder->signer != SIGNER_ISSUER || !issuer_may_sign_lists(subject))
		return false;
	for_each(later, &subject->lists) {
		const struct revocation_list *list = later->list;

		if (lists_share_scope(list, holder->list) && is_newer(list, holder->list) &&
		    is_current(subject, later) &&
		    (!list->base || removes(list, hold, subject->cert)))
			return true;
	}
	return false;
}

static bool entry_denies(const struct subject *subject, const struct candidate *candidate,
			 const struct revocation_entry *entry)
{
	if (entry->reason == CRL_REASON_REMOVE_FROM_CRL || !entry_names(entry, subject->cert))
		return false;
	return entry->reason != CRL_REASON_CERTIFICATE_HOLD ||
	       !hold_has_ended(subject, candidate, entry);
}

static struct error *revoked_by(const struct subject *subject, const struct candidate *candidate,
				const struct revocation_entry *entry)
{
	static const char *const notes[] = {
		[SIGNER_ISSUER]		= "",
		[SIGNER_UNCHECKED]	= "",
		[SIGNER_OTHER_KEY]	= ", a list from another key of its issuer's name",
		[SIGNER_FORGER]		= ", which cannot be checked: its issuer did not sign it",
	};

	return bad_cert(subject->cert, "%sis revoked by %s%s%s",
			entry->serial_is_counter ? "has firmware that " : "", candidate->list->file,
			notes[candidate->signer],
			entry->reason == CRL_REASON_CERTIFICATE_HOLD ? " (on hold)" : "");
}

/* An entry counts whatever the list's distribution point, which a certificate need not name. */
static struct error *check_revoked(const struct subject *subject)
{
	for_each(candidate, &subject->lists) {
		const struct revocation_list *list = candidate->list;

		if (!list_is_for_kind(list, subject->cert))
			continue;
		for_each(entry, &list->entries) {
			if (entry_denies(subject, candidate, entry))
				return revoked_by(subject, candidate, entry);
		}
	}
	return NULL;
}

static bool has_current_list(const struct subject *subject)
{
	unsigned int reasons = 0;

	for_each(candidate, &subject->lists) {
		if (is_current(subject, candidate))
			reasons |= list_reasons(candidate->list, subject->cert);
	}
	return reasons == ALL_REASONS;
}

/* Why @candidate is no current list: the words before its file's name. */
static const char *shortcoming(const struct subject *subject, const struct candidate *candidate)
{
	const enum validity validity = list_validity(candidate->list, subject->when);

	if (candidate->signer == SIGNER_OTHER_KEY)
		return "another key of its issuer's name has signed";
	if (validity == VALIDITY_NOT_YET_VALID)
		return "the clock is behind the date of";
	if (validity == VALIDITY_EXPIRED)
		return "an update is overdue for";
	if (is_signed_weakly(candidate->list))
		return "a weak algorithm has signed";
	if (!is_current(subject, candidate))
		return "the complete list is missing for the delta in";
	return "it is not wholly within the scope of";
}

static struct error *uncheckable(const struct subject *subject, const char *words,
				 const struct candidate *candidate)
{
	return bad_cert(subject->cert, "cannot be checked: %s %s", words, candidate->list->file);
}

static struct error *check_lists(const struct subject *subject)
{
	const struct candidate *nearest = NULL;

	for_each(candidate, &subject->lists) {
		if (candidate->signer == SIGNER_FORGER)
			return uncheckable(subject, "its issuer did not sign", candidate);
		if (candidate->signer == SIGNER_ISSUER && !issuer_may_sign_lists(subject))
			return uncheckable(subject, "its issuer lacks the cRLSign usage to sign",
					   candidate);
		if ((subject->required || candidate->list->must_be_fresh) &&
		    (!nearest || candidate->signer != SIGNER_OTHER_KEY))
			nearest = candidate;
	}
	if (subject->required && !(subject->vouched && subject->lists.count))
		return bad_cert(subject->cert, "cannot be checked: %s",
				"no list is known to be from its issuer");
	if (!nearest || has_current_list(subject))
		return NULL;
	return uncheckable(subject, shortcoming(subject, nearest), nearest);
}

typedef struct error *check_t(const struct subject *subject);

static struct error *check_top(X509 *cert, const struct revocation_query *query, check_t *check)
{
	struct subject subject __cleanup(subject_free) =
		subject_of(cert, &(struct anchor){}, false, query);

	return check(&subject);
}

static struct error *check_below_anchor(const struct path *path,
					const struct revocation_query *query, check_t *check)
{
	struct error *error = NULL;

	for (int i = 0; !error && i < path->count; i++) {
		const struct anchor issuer = i ? anchor_of(path->certs[i - 1]) : path_top(path);
		struct subject subject __cleanup(subject_free) =
			subject_of(path->certs[i], &issuer, path->anchor.key, query);

		subject.required = query->required;
		error = check(&subject);
	}
	return error;
}

/* For a certificate that is on no path. */
struct error *cert_check_revoked(X509 *cert, const struct revocation_query *query)
{
	return check_top(cert, query, check_revoked);
}

/* An untrusted() error if a list revokes a certificate of @path, or its anchor. */
struct error *path_check_revoked(const struct path *path, const struct revocation_query *query)
{
	X509 *anchor = path->anchor.cert ?: path->copy;

	return (anchor ? cert_check_revoked(anchor, query) : NULL) ?:
	       check_below_anchor(path, query, check_revoked);
}

/* An untrusted() error if a list for @path is not genuine, or a current one is due and missing. */
struct error *path_check_lists(const struct path *path, const struct revocation_query *query)
{
	X509 *anchor = path->anchor.cert;
	/* A root's own lists are judged with the certificate below it. */
	const bool has_issuer = anchor && !cert_names_issuer(anchor, anchor);

	return (has_issuer ? check_top(anchor, query, check_lists) : NULL) ?:
	       check_below_anchor(path, query, check_lists);
}

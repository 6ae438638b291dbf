// SPDX-License-Identifier: GPL-2.0
/* Certificates that are to become roots: reading, checking and adding them. */
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "trust.h"

#define ADVICE_ANCHOR	"it can anchor no drive, so give the maker's root without it"

/* Takes over @cert. */
struct candidate *candidates_append(struct candidates *list, X509 *cert, const char *path)
{
	struct candidate *candidate = list_add(list);

	*candidate = (struct candidate){ .cert = cert, .path = format("%s", path) };
	return candidate;
}

/* Leaves the first @count. */
void candidates_truncate(struct candidates *list, size_t count)
{
	while (list->count > count) {
		struct candidate *last = &list->items[--list->count];

		X509_free(last->cert);
		free(last->path);
		free(last->description);
	}
}

void candidates_free(struct candidates *list)
{
	candidates_truncate(list, 0);
	free(list->items);
}

static struct error *check_anchor(X509 *cert, const char *path)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	struct error *error = cert_describe(cert, &info);

	if (error)
		return error;
	if (!cert_is_ca(cert))
		return failure("%s: '%s' is not a CA certificate; " ADVICE_ANCHOR, path,
			       info.subject);
	if (!(X509_get_key_usage(cert) & KU_KEY_CERT_SIGN))
		return failure("%s: '%s' may not sign certificates; " ADVICE_ANCHOR, path,
			       info.subject);
	if (X509_self_signed(cert, false) == 1 && X509_verify(cert, X509_get0_pubkey(cert)) == 0)
		return failure("%s: the signature of '%s' on itself is wrong; get a fresh copy",
			       path, info.subject);
	return NULL;
}

struct error *candidates_read(const char *path, struct candidates *list)
{
	STACK_OF(X509) *certs __cleanup(certs_free) = NULL;
	struct error *error = anchors_from_file(path, &certs);
	X509 *cert;

	while (!error && (cert = sk_X509_shift(certs))) {
		candidates_append(list, cert, path);
		error = check_anchor(cert, path);
	}
	return error;
}

/* Asks the kernel for the descriptions that are still missing. */
struct error *candidates_describe(struct candidates *list)
{
	struct error *error = NULL;

	for_each(next, list) {
		if (!error && !next->description)
			error = root_description(next->cert, next->path, &next->description);
	}
	return error;
}

bool candidate_is(const struct candidate *candidate, const struct root_key *root)
{
	char *shown __free = printable(candidate->description ?: "");

	return !strcmp(shown, root->description);
}

/* Of a root and its renewal, the kernel has room for one: the valid one that lasts longest. */
const struct candidate *best_of_its_name(const struct candidates *list,
					 const struct candidate *wanted)
{
	const struct candidate *best = NULL;
	bool best_valid = false;

	for_each(next, list) {
		const bool valid = cert_validity(next->cert, time(NULL)) == VALIDITY_VALID;

		if (strcmp(next->description, wanted->description) != 0)
			continue;
		if (best && (valid != best_valid ? best_valid :
			     ASN1_TIME_compare(X509_get0_notAfter(next->cert),
					       X509_get0_notAfter(best->cert)) < 0))
			continue;
		best = next;
		best_valid = valid;
	}
	return best;
}

void candidates_warn_of_dates(const struct candidates *list)
{
	for_each(next, list) {
		struct cert_info info __cleanup(cert_info_free) = {};

		if (!report(cert_describe(next->cert, &info)) && info.validity != VALIDITY_VALID)
			complain("%s: warning: '%s' is %s (from %s to %s), %s", next->path,
				 info.subject, validity_name(info.validity), info.not_before,
				 info.not_after, "which the kernel does not check");
	}
}

/*
 * A root that is present may lack its certificate, or have the one from before a renewal. It is
 * replaced unless the keyring is sealed, but not by one that is outside its dates.
 */
struct error *candidate_add(const struct candidate *candidate, const struct root_keys *known,
			    struct root_keys *added)
{
	const struct root_key *ours = roots_find(added, candidate->description);
	const struct root_key *present = ours ?: roots_find(known, candidate->description);
	const bool wanted = !present || (!root_holds(present, candidate->cert) &&
			    cert_validity(candidate->cert, time(NULL)) == VALIDITY_VALID);
	struct error *error = NULL;
	struct root_key *root;
	int32_t id = 0;

	if (wanted)
		error = root_add(candidate->cert, candidate->description, candidate->path, &id);
	if (error && !present)
		return error;
	if (!ours)
		roots_append(added, present ? present->id : id, candidate->description,
			     present ? ROOT_PRESENT : ROOT_ADDED);

	root = (struct root_key *)(ours ?: &added->items[added->count - 1]);
	if (wanted && !error) {
		root->id = id;
		root->replaced = present;
	}
	report(error_prefix(error, "warning: '%s' stays as it was", root->description));
	return NULL;
}

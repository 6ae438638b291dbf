// SPDX-License-Identifier: GPL-2.0
/* What a list's silence about a certificate is worth: its scope, by RFC 5280, 6.3.3 (b) and (d). */
#include "internal.h"

#define FULL_NAME	0	/* DIST_POINT_NAME's type; the other is relative to the issuer */

static void names_free(GENERAL_NAMES **names)
{
	GENERAL_NAMES_free(*names);
}

static unsigned int reasons_of(const ASN1_BIT_STRING *flags)
{
	unsigned int reasons = 0;

	for (int bit = 0; ALL_REASONS >> bit; bit++)
		reasons |= (unsigned int)(!flags || ASN1_BIT_STRING_get_bit(flags, bit)) << bit;
	return reasons & ALL_REASONS;
}

/* Adds @issuer, with the attributes of @relative, if any, as one more RDN. */
static void add_directory_name(GENERAL_NAMES *names, const X509_NAME *issuer,
			       const STACK_OF(X509_NAME_ENTRY) *relative)
{
	GENERAL_NAME *general = must(GENERAL_NAME_new());
	X509_NAME *name = must(X509_NAME_dup(issuer));

	for (int i = 0; i < sk_X509_NAME_ENTRY_num(relative); i++) {
		if (!X509_NAME_add_entry(name, sk_X509_NAME_ENTRY_value(relative, i), -1, -!!i))
			out_of_memory();
	}
	GENERAL_NAME_set0_value(general, GEN_DIRNAME, name);
	if (!sk_GENERAL_NAME_push(names, general))
		out_of_memory();
}

static GENERAL_NAMES *names_of(const DIST_POINT_NAME *point, const X509_NAME *issuer)
{
	GENERAL_NAMES *names;

	if (point->type == FULL_NAME)
		return must(sk_GENERAL_NAME_deep_copy(point->name.fullname, GENERAL_NAME_dup,
						      GENERAL_NAME_free));
	names = must(GENERAL_NAMES_new());
	add_directory_name(names, issuer, point->name.relativename);
	return names;
}

static bool names_meet(const GENERAL_NAMES *ours, const GENERAL_NAMES *theirs)
{
	for (int i = 0; i < sk_GENERAL_NAME_num(ours); i++) {
		for (int j = 0; j < sk_GENERAL_NAME_num(theirs); j++) {
			if (!GENERAL_NAME_cmp(sk_GENERAL_NAME_value(ours, i),
					      sk_GENERAL_NAME_value(theirs, j)))
				return true;
		}
	}
	return false;
}

/* Beside those that it lists, a certificate has a distribution point with its issuer's names. */
static bool names_issuer(const GENERAL_NAMES *wanted, const X509 *cert)
{
	GENERAL_NAMES *names __cleanup(names_free) =
		X509_get_ext_d2i(cert, NID_issuer_alt_name, NULL, NULL);

	names = names ?: must(GENERAL_NAMES_new());
	add_directory_name(names, X509_get_issuer_name(cert), NULL);
	return names_meet(wanted, names);
}

/* The reasons for which @cert refers to the distribution point @name. */
static unsigned int point_reasons(const DIST_POINT_NAME *name, const X509 *cert)
{
	const X509_NAME *issuer = X509_get_issuer_name(cert);
	GENERAL_NAMES *wanted __cleanup(names_free) = names_of(name, issuer);
	CRL_DIST_POINTS *points = X509_get_ext_d2i(cert, NID_crl_distribution_points, NULL, NULL);
	unsigned int reasons = names_issuer(wanted, cert) ? ALL_REASONS : 0;

	for (int i = 0; i < sk_DIST_POINT_num(points); i++) {
		const DIST_POINT *point = sk_DIST_POINT_value(points, i);
		GENERAL_NAMES *names __cleanup(names_free) = NULL;

		/* One with a cRLIssuer is served by an indirect list. */
		if (!point->distpoint || point->CRLissuer)
			continue;
		names = names_of(point->distpoint, issuer);
		if (names_meet(wanted, names))
			reasons |= reasons_of(point->reasons);
	}
	CRL_DIST_POINTS_free(points);
	return reasons;
}

/* A list may be only for CAs, only for leaves, or only for attribute certificates. */
bool list_is_for_kind(const struct revocation_list *list, const X509 *cert)
{
	const ISSUING_DIST_POINT *scope = list->scope;
	struct profile profile __cleanup(profile_free) = {};

	if (!scope)
		return true;
	profile = profile_of(cert);
	return scope->onlyattr <= 0 && (profile.ca ? scope->onlyuser : scope->onlyCA) <= 0;
}

/* The reasons for which @list, which names the issuer of @cert, would have listed it. */
unsigned int list_reasons(const struct revocation_list *list, const X509 *cert)
{
	const ISSUING_DIST_POINT *scope = list->scope;

	if (!scope)
		return ALL_REASONS;
	if (!list_is_for_kind(list, cert))
		return 0;
	return reasons_of(scope->onlysomereasons) &
	       (scope->distpoint ? point_reasons(scope->distpoint, cert) : ALL_REASONS);
}

static const ASN1_OCTET_STRING *scope_der(const struct revocation_list *list)
{
	const int at = X509_CRL_get_ext_by_NID(list->crl, NID_issuing_distribution_point, -1);

	return X509_EXTENSION_get_data(X509_CRL_get_ext(list->crl, at));
}

/* Only then do their numbers compare (RFC 5280, 5.2.3 and 5.2.4). */
bool lists_share_scope(const struct revocation_list *one, const struct revocation_list *other)
{
	if (!one->scope || !other->scope)
		return one->scope == other->scope;
	return !ASN1_OCTET_STRING_cmp(scope_der(one), scope_der(other));
}

// SPDX-License-Identifier: GPL-2.0
/*
 * X509_verify_cert() chooses its own path. It lets key identifiers refuse a link, takes a
 * self-issued certificate without them for a root, and knows no anchor that is only a key. So it is
 * given outlines: copies with the extensions that bind a path, and identifiers that spell out ours.
 * The leaf is at depth 0.
 */
#include <string.h>

#include "internal.h"

static void need(bool done)
{
	if (!done)
		out_of_memory();
}

static void set_extension(X509 *outline, int nid, void *value)
{
	need(X509_add1_ext_i2d(outline, nid, value, 0, X509V3_ADD_APPEND) > 0);
}

static ASN1_OCTET_STRING *identifier(uint8_t depth)
{
	ASN1_OCTET_STRING *id = must(ASN1_OCTET_STRING_new());

	need(ASN1_OCTET_STRING_set(id, &depth, sizeof(depth)));
	return id;
}

static X509 *without_extensions(const X509 *cert, int depth)
{
	AUTHORITY_KEYID signer = { .keyid = identifier(depth + 1) };
	ASN1_OCTET_STRING *own = identifier(depth);
	X509 *outline = must(X509_dup(cert));

	while (X509_get_ext_count(outline))
		X509_EXTENSION_free(X509_delete_ext(outline, 0));
	need(X509_set_version(outline, X509_VERSION_3));
	set_extension(outline, NID_subject_key_identifier, own);
	set_extension(outline, NID_authority_key_identifier, &signer);
	ASN1_OCTET_STRING_free(signer.keyid);
	ASN1_OCTET_STRING_free(own);
	return outline;
}

/*
 * OpenSSL 3.0 takes a URI's user for part of its host, and its path too if that has a colon. Either
 * would lead past a constraint, so only the host is left. Without a host name, nothing is.
 */
static void keep_host(ASN1_IA5STRING *uri)
{
	const int size = ASN1_STRING_length(uri);
	char *text __free = format("%.*s", size, ASN1_STRING_get0_data(uri));
	char *host = strchr(text, ':'), *kept __free = NULL;

	if (host && strlen(text) == (size_t)size && !strncmp(host, "://", strlen("://"))) {
		host += strlen("://");
		host[strcspn(host, "/?#")] = '\0';
		host = strchr(host, '@') ? strrchr(host, '@') + 1 : host;
		if (*host != '[')
			kept = format("uri://%.*s", (int)strcspn(host, ":"), host);
	}
	need(ASN1_STRING_set(uri, kept ?: "", -1));
}

static void add_alt_names(X509 *outline, const X509 *cert)
{
	GENERAL_NAMES *names = X509_get_ext_d2i(cert, NID_subject_alt_name, NULL, NULL);

	for (int i = 0; i < sk_GENERAL_NAME_num(names); i++) {
		GENERAL_NAME *name = sk_GENERAL_NAME_value(names, i);

		if (name->type == GEN_URI)
			keep_host(name->d.uniformResourceIdentifier);
	}
	if (names)
		set_extension(outline, NID_subject_alt_name, names);
	GENERAL_NAMES_free(names);
}

/* OpenSSL tells certificates apart by their encoding, which must be made anew. */
static X509 *encoded(X509 *outline)
{
	need(i2d_re_X509_tbs(outline, NULL) > 0);
	return outline;
}

/* @cert has no flaw by profile_of(). */
X509 *outline_of(const X509 *cert, int depth)
{
	static const int binding[] = { NID_basic_constraints, NID_key_usage, NID_name_constraints };
	X509 *outline = without_extensions(cert, depth);

	for (size_t i = 0; i < ARRAY_SIZE(binding); i++) {
		const int at = X509_get_ext_by_NID(cert, binding[i], -1);

		need(at < 0 || X509_add_ext(outline, X509_get_ext(cert, at), -1));
	}
	add_alt_names(outline, cert);
	return encoded(outline);
}

/* A CA without constraints. The fields that do not matter are from one that it has @issued. */
X509 *outline_of_key(const struct anchor *anchor, const X509 *issued, int depth)
{
	X509 *outline = without_extensions(issued, depth);
	BASIC_CONSTRAINTS constraints = { .ca = 0xff };

	need(X509_set_subject_name(outline, anchor->name) && X509_set_pubkey(outline, anchor->key));
	set_extension(outline, NID_basic_constraints, &constraints);
	return encoded(outline);
}

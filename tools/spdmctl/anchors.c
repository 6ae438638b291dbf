// SPDX-License-Identifier: GPL-2.0
/*
 * Which certificates of a file are meant as roots: all of them, unless it holds a drive's chain.
 * The CAs inside a chain must not become roots. They would outlive the removal of the real one, and
 * the lowest may be the drive's own.
 */
#include <stdlib.h>

#include "pki/path.h"
#include "roots.h"

/* Returns the index of a CA that has issued @cert, or -1 if there is none or it is self-issued. */
static int find_issuer(STACK_OF(X509) *certs, X509 *cert)
{
	for (int i = 0; i < sk_X509_num(certs) && !cert_names_issuer(cert, cert); i++) {
		X509 *issuer = sk_X509_value(certs, i);

		if (cert_names_issuer(cert, issuer) && cert_is_ca(issuer))
			return i;
	}
	return -1;
}

/* Marks the leaf at @at and the CAs above it but the top one. It stops at a mark, so loops end. */
static void mark_chain(STACK_OF(X509) *certs, int at, bool *inner)
{
	int issuer;

	while (!inner[at] && (issuer = find_issuer(certs, sk_X509_value(certs, at))) >= 0) {
		for (int i = 0; i < sk_X509_num(certs); i++)
			inner[i] |= !X509_cmp(sk_X509_value(certs, i), sk_X509_value(certs, at));
		at = issuer;
	}
}

static struct error *keep_anchors(const char *path, STACK_OF(X509) *certs)
{
	const int count = sk_X509_num(certs);
	bool *inner = must(calloc(count, sizeof(*inner)));

	for (int i = 0; i < count; i++) {
		if (!cert_is_ca(sk_X509_value(certs, i)))
			mark_chain(certs, i, inner);
	}
	for (int i = count - 1; i >= 0; i--) {
		if (inner[i])
			X509_free(sk_X509_delete(certs, i));
	}
	free(inner);

	if (!sk_X509_num(certs))
		return failure("%s: its CAs issue each other in a circle; give the maker's root",
			       path);
	if (sk_X509_num(certs) < count)
		complain("%s: holds a drive's chain; taking only the top of it", path);
	return NULL;
}

/* Gives at least one certificate. A leaf without its issuer stays, for the caller to refuse. */
struct error *anchors_from_file(const char *path, STACK_OF(X509) **anchors)
{
	return certs_from_file(path, anchors) ?: keep_anchors(path, *anchors);
}
